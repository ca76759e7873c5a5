//! The `[[claim]]` entries of an experiment file, each expanded into its checks.

use super::comparand::{Comparand, subjects};
use super::selection::{Selection, column_at, misfit, sweeps};
use super::series::{are_numbers, ascending};
use super::{Labels, PointId, Refusal, metric, some};
use crate::experiment::document::{Content, Node, Table};
use crate::experiment::{Experiment, Problem};
use crate::scenario::{Key, Kind, Value};
use crate::sim::{Measure, Metric};

pub(super) const FORMS: [&str; 5] = ["above", "below", "rises", "falls", "independent_of"];
const MOST_CHECKS: usize = 100_000;
/// Independence compares every value with every other.
const MOST_VALUES: usize = 100;

#[derive(Clone, Debug)]
pub struct ClaimSpec {
    pub id: String,
    pub statement: String,
    pub source: String,
    pub metric: Metric,
    pub expectation: Expectation,
    /// What completes the expectation in words: "than zone", "as cache.size grows".
    pub reference: String,
    /// Whether the expectation's numbers are fractions of the baseline.
    pub relative: bool,
    pub checks: Vec<Check>,
    /// How many points the checks belong to. Along a key, each line counts as one.
    pub points: usize,
    pub is_along_key: bool,
    /// The id of the claim that this one repeats.
    pub repeats: Option<String>,
    /// The setting or reading under which it is judged.
    pub under: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expectation {
    /// Each check's last operand is above (`sign` 1) or below (-1) its first, by a size in a range.
    Differs { sign: f64, least: Option<f64>, most: Option<f64> },
    /// No two operands of a check differ by the margin.
    Equal { margin: f64 },
}

#[derive(Clone, Debug)]
pub struct Check {
    pub sweep: usize,
    /// Which of the claim's points it belongs to, from 0.
    pub point: usize,
    /// Which points, in words.
    pub subject: String,
    pub against: String,
    /// A baseline and what is compared with it, or the points along a key.
    pub operands: Vec<Operand>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Measured(PointId, Metric),
    Constant(f64),
}

impl Operand {
    pub fn point(&self) -> Option<PointId> {
        match self {
            Operand::Measured(id, _) => Some(*id),
            Operand::Constant(_) => None,
        }
    }
}

/// The size of an effect.
#[derive(Clone, Copy)]
pub(super) struct Amount {
    size: f64,
    relative: bool,
}

impl Amount {
    /// A value of a metric in its base unit, such as "50 %" or "20 ms".
    pub fn value(node: &Node, measure: Measure) -> Result<f64, Problem> {
        let text = node.scalar()?.trim();
        let scaled =
            |suffix: &str, size: f64| Some((text.strip_suffix(suffix)?, Kind::Number, size));
        let (text, kind, size) = match measure {
            Measure::Share => {
                scaled("points", 0.01).or(scaled("point", 0.01)).unwrap_or((text, Kind::Share, 1.0))
            }
            Measure::Joules => {
                scaled("mJ", 1e-3).or(scaled("J", 1.0)).unwrap_or((text, Kind::Number, 1.0))
            }
            Measure::Seconds => (text, Kind::Duration, 1.0),
            Measure::Bytes => (text, Kind::Bytes, 1.0),
            Measure::Count | Measure::Plain => (text, Kind::Number, 1.0),
        };
        match Key::new("", kind, "0", "").within(-1e12, 1e12).parse(text) {
            Ok(Value::Number(number))
                if kind == Kind::Share && number.abs() > 1.0 && !text.contains('%') =>
            {
                Err(node.problem(format!(
                    "a share is at most 1; write \"{number} %\" or \"{number} points\""
                )))
            }
            Ok(Value::Number(number)) => Ok(number * size),
            Ok(_) => Err(node.problem("write a number here")),
            Err(problem) => Err(node.problem(problem)),
        }
    }

    fn read(node: &Node, measure: Measure) -> Result<Self, Problem> {
        let relative = node.scalar()?.trim_end().ends_with('%');
        let size = Self::value(node, if relative { Measure::Share } else { measure })?;
        if size < 0.0 {
            return Err(
                node.problem("write the size without a sign; the claim gives the direction")
            );
        }
        Ok(Self { size, relative })
    }
}

pub(super) fn parse(
    id: &str,
    entry: &Table,
    experiment: &Experiment,
) -> Result<ClaimSpec, Refusal> {
    let general =
        ["id", "statement", "source", "sweep", "where", "metric", "of", "repeats", "under"];
    let mut forms = FORMS.iter().filter_map(|&form| Some((form, entry.get(form)?)));
    entry.only(&[&general[..], &FORMS, &["by", "margin"]].concat())?;
    let (Some((form, node)), None) = (forms.next(), forms.next()) else {
        return Err(Problem::at(
            &entry.span,
            format!("a claim takes exactly one of {}", FORMS.join(", ")),
        )
        .into());
    };
    let statement =
        entry.require("statement", "\"Larger caches give more hits.\"")?.text()?.to_owned();
    let source = entry.text("source")?.unwrap_or_default().to_owned();
    let metric = metric(entry.require("metric", "\"hit_ratio\"")?)?;
    let (expectation, relative) = expectation(form, entry, metric.measure())?;
    let mut checks = Vec::new();
    for sweep in sweeps(entry.get("sweep"), &entry.span, experiment)? {
        let selection = Selection::new(experiment, sweep, entry.get("where").as_slice())?;
        let selection = selection.narrowed_to(subjects(&selection, entry.get("of"))?);
        if matches!(form, "above" | "below") {
            for item in some(node)? {
                checks.extend(Comparand::read(item, &selection, metric)?.checks(
                    &selection,
                    metric,
                    MOST_CHECKS,
                )?);
            }
        } else {
            checks.extend(along(node, &selection, metric, form == "independent_of")?);
        }
    }
    if checks.len() >= MOST_CHECKS {
        return Err(misfit(
            &entry.span,
            format!("a claim takes fewer than {MOST_CHECKS} checks; narrow it with `where`"),
        ));
    }
    let mut points = rustc_hash::FxHashMap::default();
    for check in &mut checks {
        let next = points.len();
        check.point = *points.entry(check.operands.last().and_then(Operand::point)).or_insert(next);
    }
    let reference = match form {
        "above" | "below" => {
            format!("than {}", node.list().iter().map(written).collect::<Vec<_>>().join(", "))
        }
        "independent_of" => format!("over {}", written(node)),
        _ => format!("as {} grows", written(node)),
    };
    Ok(ClaimSpec {
        id: id.to_owned(),
        statement,
        source,
        metric,
        expectation,
        reference,
        relative,
        checks,
        points: points.len(),
        is_along_key: !matches!(form, "above" | "below"),
        repeats: entry.get("repeats").map(Node::scalar).transpose()?.map(str::to_owned),
        under: entry.text("under")?.unwrap_or_default().to_owned(),
    })
}

/// A name, constant or selection as the file has it.
fn written(node: &Node) -> String {
    match &node.content {
        Content::Table(table) => {
            let settings = table
                .leaves()
                .into_iter()
                .map(|leaf| format!("{} = {}", leaf.name, written(&leaf.node)));
            format!("at {}", settings.collect::<Vec<_>>().join(" and "))
        }
        Content::List(items) => items.iter().map(written).collect::<Vec<_>>().join(" or "),
        _ => node.scalar().unwrap_or_default().to_owned(),
    }
}

fn expectation(
    form: &str,
    entry: &Table,
    measure: Measure,
) -> Result<(Expectation, bool), Problem> {
    let (wanted, unwanted) =
        if form == "independent_of" { ("margin", "by") } else { ("by", "margin") };
    if let Some(node) = entry.get(unwanted) {
        return Err(
            node.problem(format!("a claim with `{form}` takes `{wanted}`, not `{unwanted}`"))
        );
    }
    if form == "independent_of" {
        let node = entry.require("margin", "\"5 %\"")?;
        let margin = Amount::read(node, measure)?;
        if margin.size == 0.0 {
            return Err(
                node.problem("no test can show a difference of exactly 0; write a margin above 0")
            );
        }
        return Ok((Expectation::Equal { margin: margin.size }, margin.relative));
    }
    let sign = if matches!(form, "above" | "rises") { 1.0 } else { -1.0 };
    let Some(node) = entry.get("by") else {
        return Ok((Expectation::Differs { sign, least: None, most: None }, false));
    };
    let shape = || {
        node.problem("write a range such as { from = \"3 %\", to = \"30 %\" }, or one of its ends")
    };
    let Content::Table(range) = &node.content else { return Err(shape()) };
    range.only(&["from", "to"])?;
    let end = |name| range.get(name).map(|node| Amount::read(node, measure)).transpose();
    let (least, most) = (end("from")?, end("to")?);
    if let (Some(least), Some(most)) = (least, most) {
        if least.relative != most.relative {
            return Err(node.problem(
                "one end is relative and the other absolute; write both in % or neither",
            ));
        } else if least.size > most.size {
            return Err(node.problem("`from` is above `to`; swap them"));
        }
    }
    let relative = least.or(most).ok_or_else(shape)?.relative;
    let size = |amount: Option<Amount>| amount.map(|amount| amount.size);
    Ok((Expectation::Differs { sign, least: size(least), most: size(most) }, relative))
}

/// A check for each line of points along a key.
fn along(
    node: &Node,
    selection: &Selection,
    metric: Metric,
    all_pairs: bool,
) -> Result<Vec<Check>, Refusal> {
    let experiment = selection.experiment;
    let column = column_at(node, experiment)?;
    let (key, sweep) = (&experiment.columns[column].name, selection.sweep);
    let fixed = selection.columns_apart_from(&[column]);
    let mut landmarks = experiment.landmarks(sweep);
    landmarks.retain(|(landmark, _)| fixed.contains(landmark));
    let unit = experiment.unit(sweep, column);
    let mut checks = Vec::new();
    for line in selection.group(&selection.points, &fixed) {
        let mut levels = selection.split(&line, column);
        if levels.len() < 2 {
            continue;
        } else if all_pairs && levels.len() > MOST_VALUES {
            return Err(misfit(
                &node.span,
                format!("`{key}` has over {MOST_VALUES} values; choose some with `where`"),
            ));
        }
        if are_numbers(levels.iter().map(|level| &level.value)) {
            levels.sort_by(|a, b| ascending(&a.value, &b.value));
        }
        let mut operands = Vec::new();
        for level in &levels {
            operands.push(Operand::Measured(
                selection.only(&level.points, &node.span, "name it in `of`")?,
                metric,
            ));
        }
        let end = |at: usize| Labels::default().value(&levels[at].value, &unit);
        let against = format!("{key} from {} to {}", end(0), end(levels.len() - 1));
        checks.push(Check {
            sweep,
            point: 0,
            subject: experiment.name_point(line[0], &landmarks),
            against,
            operands,
        });
    }
    if checks.is_empty() {
        let sweep = &experiment.sweeps[sweep].name;
        return Err(misfit(
            &node.span,
            format!(
                "`{key}` has one value at these points of sweep `{sweep}`; name a key that varies"
            ),
        ));
    }
    Ok(checks)
}
