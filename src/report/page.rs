//! `report.html`.

use super::claims::VerdictLine;
use super::numbers::{Format, counted, p_value};
use super::table::Table;
use super::{QUICK_STAMP, failed};
use crate::analysis::verdict::{Judgement, Verdict};
use crate::analysis::{Estimate, Finding, Results};
use crate::error::Error;
use crate::experiment::Provenance;
use crate::experiment::presentation::claim::{Check, Expectation};
use crate::experiment::presentation::figure::FigureSpec;
use crate::experiment::presentation::{Unit, plain, table};
use minijinja::{Environment, HtmlEscape, Value, context};

/// `claim-checks.csv` has them all.
const MOST_CHECKS_SHOWN: usize = 200;
const MOST_BASELINES_SHOWN: usize = 8;

/// Fills a template. Their names end in `.html`, so every value is escaped unless it is marked safe.
pub fn fill(template: &str, values: Value) -> Result<String, Error> {
    let mut templates = Environment::new();
    templates.set_trim_blocks(true);
    templates.set_keep_trailing_newline(true);
    templates.set_undefined_behavior(minijinja::UndefinedBehavior::Strict);
    for (name, source) in [
        ("frame.html", include_str!("templates/frame.html")),
        ("verdict.html", include_str!("templates/verdict.html")),
        ("report.html", include_str!("templates/report.html")),
        ("index.html", include_str!("templates/index.html")),
    ] {
        templates.add_template(name, source).map_err(failed)?;
    }
    templates.add_filter("url", url_part);
    templates.add_filter("prose", prose);
    templates.add_filter("counted", |count: usize, thing: &str| counted(count, thing));
    templates.add_global("version", env!("CARGO_PKG_VERSION"));
    templates.add_global("stamp", QUICK_STAMP);
    templates.add_global("verdicts", Verdict::ALL.map(Verdict::name).to_vec());
    templates.get_template(template).and_then(|template| template.render(values)).map_err(failed)
}

/// A user's text, with what stands between backticks as code.
fn prose(text: &str) -> Value {
    let parts: Vec<&str> = text.split('`').collect();
    let part = |(at, part): (usize, &&str)| match (at % 2, at + 1 == parts.len()) {
        (0, _) => HtmlEscape(part).to_string(),
        (_, true) => format!("`{}", HtmlEscape(part)),
        (_, false) => format!("<code>{}</code>", HtmlEscape(part)),
    };
    Value::from_safe_string(parts.iter().enumerate().map(part).collect())
}

/// A file's name as a part of a link.
fn url_part(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    name.bytes()
        .map(
            |byte| {
                if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") }
            },
        )
        .collect()
}

pub struct Contents<'a> {
    pub results: &'a Results<'a>,
    pub judgements: &'a [Judgement<'a>],
    /// The SVG of each figure.
    pub pictures: &'a [(String, Option<String>)],
    pub tables: &'a [Table],
    pub warnings: &'a [String],
}

impl Contents<'_> {
    pub fn html(&self) -> Result<String, Error> {
        let experiment = self.results.experiment;
        let figure = |(spec, (svg, caveat)): (&FigureSpec, &(String, Option<String>))| {
            context! { name => spec.name, caption => spec.caption, wide => spec.wide, caveat, svg => Value::from_safe_string(svg.clone()) }
        };
        let values = |assumed: bool| -> Vec<Value> {
            let row = |value: &Provenance| context! { key => value.key, sweep => value.sweep, value => value.value, note => value.note };
            experiment.provenance.iter().filter(|value| value.assumed == assumed).map(row).collect()
        };
        let page = context! {
            title => experiment.title,
            description => experiment.description,
            quick => experiment.quick,
            overrides => experiment.narrowed.join(" "),
            runs => self.results.runs.len(),
            test => experiment.presentation.test.title(),
            claims => self.judgements.iter().map(|judgement| self.claim(judgement)).collect::<Vec<_>>(),
            warnings => experiment.warnings.iter().chain(self.warnings).collect::<Vec<_>>(),
            figures => experiment.presentation.figures.iter().zip(self.pictures).map(figure).collect::<Vec<_>>(),
            tables => self.tables,
            sweeps => (0..experiment.sweeps.len()).map(|sweep| self.sweep(sweep)).collect::<Vec<_>>(),
            assumed => values(true),
            published => values(false),
            command => experiment.command,
            file => format!("{}.toml", experiment.name),
            source => experiment.source.text,
        };
        fill("report.html", page)
    }

    fn sweep(&self, at: usize) -> Value {
        let experiment = self.results.experiment;
        let sweep = &experiment.sweeps[at];
        let seeds = || experiment.points_of(at).map(|id| self.results.at(id).len());
        let axes: Vec<&str> = experiment
            .leading_columns(at)
            .into_iter()
            .map(|column| experiment.columns[column].name.as_str())
            .collect();
        context! {
            name => sweep.name,
            description => sweep.description,
            axes => axes.join(" × "),
            points => sweep.points.len(),
            fewest_seeds => seeds().min(),
            most_seeds => seeds().max(),
            table => table::overview(experiment, at).map(|spec| Table::new(&spec, self.results)),
        }
    }

    fn claim(&self, judgement: &Judgement) -> Value {
        let claim = judgement.claim;
        let unit = |size| {
            if claim.relative {
                Unit::percent()
            } else {
                Unit::of_metric(claim.metric.measure(), size, true)
            }
        };
        let format =
            Format::new(judgement.findings.iter().filter_map(|finding| finding.effect), unit);
        let typeset = |numbers: String| numbers.replace('-', "−");
        let effect = |effect: Option<Estimate>| {
            effect.map(|effect| typeset(format.unit.after(&format.signed(effect.mean))))
        };
        let check = |(check, finding): (&Check, &Finding)| {
            context! {
                sweep => self.results.experiment.sweeps[check.sweep].name,
                subject => check.subject,
                against => check.against,
                effect => effect(finding.effect),
                interval => typeset(format.ends(finding.effect)),
                p => p_value(finding.p),
                p_holm => p_value(finding.p_holm),
                outcome => finding.outcome.name(),
            }
        };
        let range = judgement.range().filter(|_| claim.checks.len() > 1);
        let in_words = |(low, high): (f64, f64)| {
            let (low, high) = (format.signed(low), format.signed(high));
            typeset(format.unit.after(&if low == high { low } else { format!("{low} to {high}") }))
        };
        // A mean over several baselines would hide the one that refutes the claim.
        let mut baselines = Vec::new();
        if !claim.is_along_key {
            for share in judgement.by_baseline() {
                baselines.extend(
                    share.range.map(|range| format!("{} against {}", in_words(range), share.name)),
                );
            }
        }
        if !(2..=MOST_BASELINES_SHOWN).contains(&baselines.len()) {
            baselines.clear();
        }
        context! {
            baselines,
            source => claim.source,
            metric => claim.metric.name(),
            expected => format!("{} {}", expected(claim.expectation, &format.unit), claim.reference),
            is_largest => matches!(claim.expectation, Expectation::Equal { .. }),
            effect => effect(judgement.effect),
            interval => typeset(format.ends(judgement.effect)),
            range => range.map(in_words),
            count => claim.checks.len(),
            checks => claim.checks.iter().zip(&judgement.findings).take(MOST_CHECKS_SHOWN).map(check).collect::<Vec<_>>(),
            ..Value::from_serialize(VerdictLine::new(judgement, self.judgements))
        }
    }
}

/// What a claim says of the effect, in its unit.
fn expected(expectation: Expectation, unit: &Unit) -> String {
    let amount = |size: f64| unit.after(&plain(size / unit.size));
    match expectation {
        Expectation::Equal { margin } => format!("within {}", amount(margin)),
        Expectation::Differs { sign, least, most } => {
            let direction = if sign > 0.0 { "higher" } else { "lower" };
            match (least, most) {
                (None, None) => direction.to_owned(),
                (Some(least), None) => format!("at least {} {direction}", amount(least)),
                (None, Some(most)) => format!("up to {} {direction}", amount(most)),
                (Some(least), Some(most)) => {
                    format!("{} to {} {direction}", plain(least / unit.size), amount(most))
                }
            }
        }
    }
}
