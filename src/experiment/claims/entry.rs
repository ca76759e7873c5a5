//! Reads a `[[claim]]` entry.

use super::baseline::{Baseline, subjects};
use super::{Check, ClaimSpec, Expectation, Operand};
use crate::experiment::Experiment;
use crate::experiment::document::{Content, Node, Table};
use crate::experiment::entries::selection::{Selection, are_numbers, ascending};
use crate::experiment::entries::{EntryKey, EntryProblem, Shape, amount, misfit, only, some};
use crate::experiment::metric::{MetricId, MetricSource};
use crate::problem::Problem;
use crate::sim::{Measure, Metric};

pub(crate) const FORMS: [&str; 5] = ["above", "below", "rises", "falls", "independent_of"];
const MOST_CHECKS: usize = 100_000;
/// Independence compares every value with every other.
const MOST_VALUES: usize = 100;

/// The metrics that the bound has.
const BOUNDED: [Metric; 5] = [
    Metric::LocalHitRatio,
    Metric::GroupHitRatio,
    Metric::HitRatio,
    Metric::Accessibility,
    Metric::Hops,
];

const SIZE: &[EntryKey] =
    &[("from", Shape::Scalar, "The least size"), ("to", Shape::Scalar, "The greatest size")];
pub(crate) const SETTINGS: &[EntryKey] = &[
    ("id", Shape::Scalar, "A short name"),
    ("statement", Shape::Text, "The claim in words"),
    ("source", Shape::Text, "Where it was made"),
    ("sweep", Shape::Many(&Shape::Scalar), "The sweeps that it covers"),
    ("where", Shape::Where, "Keeps the points with these values"),
    ("metric", Shape::Metric, "What is measured"),
    ("of", Shape::Many(&Shape::Side), "Whose metric: schemes, variants or selections"),
    (
        "above",
        Shape::Many(&Shape::Side),
        "Schemes, variants, selections, metrics or constants that it is above",
    ),
    (
        "below",
        Shape::Many(&Shape::Side),
        "Schemes, variants, selections, metrics or constants that it is below",
    ),
    ("rises", Shape::Key, "A key along which the metric rises"),
    ("falls", Shape::Key, "A key along which the metric falls"),
    ("independent_of", Shape::Key, "A key that leaves the metric within `margin`"),
    ("by", Shape::Table(&[SIZE], &[]), "The size of the effect"),
    ("margin", Shape::Scalar, "The largest difference that counts as none"),
    ("repeats", Shape::Scalar, "The id of the claim that this one repeats, and inherits from"),
    ("under", Shape::Text, "The setting or reading, in words"),
];

/// The size of an effect.
#[derive(Clone, Copy)]
struct Amount {
    size: f64,
    relative: bool,
}

impl Amount {
    fn read(node: &Node, measure: Measure) -> Result<Self, Problem> {
        let relative = node.scalar()?.trim_end().ends_with('%');
        let size = amount::value(node, if relative { Measure::Share } else { measure })?;
        if size < 0.0 {
            return Err(
                node.problem("write the size without a sign; the claim gives the direction")
            );
        }
        Ok(Self { size, relative })
    }
}

pub(crate) fn parse(
    id: &str,
    entry: &Table,
    experiment: &Experiment,
) -> Result<ClaimSpec, EntryProblem> {
    let mut forms = FORMS.iter().filter_map(|&form| Some((form, entry.get(form)?)));
    only(entry, &[SETTINGS])?;
    let (Some((form, node)), None) = (forms.next(), forms.next()) else {
        let message = format!("a claim takes exactly one of {}", FORMS.join(", "));
        return Err(Problem::at(&entry.span, message).into());
    };
    let statement =
        entry.require("statement", "\"Larger caches give more hits.\"")?.text()?.to_owned();
    let source = entry.text("source")?.unwrap_or_default().to_owned();
    let metric = experiment.metric_at(entry.require("metric", "\"hit_ratio\"")?)?;
    let (expectation, relative) = expectation(form, entry, experiment.metric(metric).measure)?;
    let is_along_key = !matches!(form, "above" | "below");
    let mut checks = Vec::new();
    for sweep in experiment.sweeps_at(entry.get("sweep"), &entry.span)? {
        let selection = Selection::new(
            experiment,
            &experiment.vocabulary.labels,
            sweep,
            entry.get("where").as_slice(),
        )?;
        let selection = selection.narrowed_to(subjects(&selection, entry.get("of"))?);
        if is_along_key {
            checks.extend(along(node, &selection, metric, form == "independent_of")?);
        } else {
            for item in some(node)? {
                let baseline = Baseline::read(item, &selection, metric)?;
                checks.extend(baseline.checks(&selection, metric, MOST_CHECKS)?);
            }
        }
    }
    if checks.len() >= MOST_CHECKS {
        return Err(misfit(
            &entry.span,
            format!("a claim takes fewer than {MOST_CHECKS} checks; narrow it with `where`"),
        ));
    }
    require_bounded(&checks, entry, experiment)?;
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
        is_along_key,
        repeats: entry.get("repeats").map(Node::scalar).transpose()?.map(str::to_owned),
        under: entry.text("under")?.unwrap_or_default().to_owned(),
    })
}

/// Refuses a check that asks the bound for a metric that it lacks, and so could never be decided.
fn require_bounded(
    checks: &[Check],
    entry: &Table,
    experiment: &Experiment,
) -> Result<(), EntryProblem> {
    // A formula only refers to earlier metrics.
    let mut is_bounded: Vec<bool> = Vec::new();
    for metric in experiment.metrics() {
        is_bounded.push(match &metric.source {
            MetricSource::Simulator(metric) => BOUNDED.contains(metric),
            MetricSource::Formula(formula) => formula.metrics().all(|at| is_bounded[at]),
            MetricSource::Scheme(..) | MetricSource::Stored => false,
        });
    }
    for operand in checks.iter().flat_map(|check| &check.operands) {
        if let Operand::Measured(id, metric) = *operand
            && experiment.is_bound(id)
            && !is_bounded[metric.0]
        {
            let message = format!(
                "the bound has no `{}`; leave it out of the claim, or choose one of {}",
                experiment.metric(metric).name,
                BOUNDED.map(Metric::name).join(", ")
            );
            return Err(misfit(&entry.span, message));
        }
    }
    Ok(())
}

/// A name, constant or selection as the file has it.
fn written(node: &Node) -> String {
    match &node.content {
        Content::Table(table) => {
            let mut settings = Vec::new();
            for leaf in table.leaves() {
                settings.push(format!("{} = {}", leaf.name, written(&leaf.node)));
            }
            format!("at {}", settings.join(" and "))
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
    only(range, &[SIZE])?;
    let end = |name| range.get(name).map(|node| Amount::read(node, measure)).transpose();
    let least = end("from")?;
    let most = end("to")?;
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
    metric: MetricId,
    all_pairs: bool,
) -> Result<Vec<Check>, EntryProblem> {
    let experiment = selection.experiment;
    let column = experiment.column_at(node)?;
    let key = &experiment.columns[column].name;
    let sweep = selection.sweep;
    let fixed = selection.columns_apart_from(&[column]);
    let mut landmarks = experiment.landmarks(sweep);
    landmarks.retain(|(landmark, _)| fixed.contains(landmark));
    let unit = experiment.unit(sweep, column);
    let mut checks = Vec::new();
    for line in experiment.grouped(&selection.points, &fixed) {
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
            levels.sort_by_key(|level| selection.is_last(column, &level.value));
        }
        let mut operands = Vec::new();
        for level in &levels {
            let point = selection.only(&level.points, &node.span, "name it in `of`")?;
            operands.push(Operand::Measured(point, metric));
        }
        let end = |at: usize| unit.show(&levels[at].value);
        let against = format!("{key} from {} to {}", end(0), end(levels.len() - 1));
        checks.push(Check {
            sweep,
            point: 0,
            subject: experiment.name_point(line[0], &landmarks),
            against_label: against.clone(),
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
