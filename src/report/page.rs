//! `report.html`.

use super::claims::{VerdictLine, robustness_totals};
use super::figure::{Figure, Tornado};
use super::html;
use super::numbers::{Format, p_value};
use super::overview::Overview;
use super::table::MeansTable;
use crate::analysis::verdict::Judgement;
use crate::analysis::{Estimate, Results};
use crate::error::Error;
use crate::experiment::Provenance;
use crate::presentation::claim::Expectation;
use crate::presentation::{MetricId, Unit, plain, table};
use crate::scenario::{Link, Routing};
use crate::sim::Metric;
use minijinja::{Value, context};

/// `claim-checks.csv` has them all.
const MOST_CHECKS_SHOWN: usize = 200;
const MOST_BASELINES_SHOWN: usize = 8;
const MOST_FINDINGS: usize = 3;
/// A figure that is wider than so many font sizes takes the page's whole width.
const WIDE: f64 = 38.0;

pub(super) struct Contents<'a> {
    pub results: &'a Results<'a>,
    pub judgements: &'a [Judgement<'a>],
    /// These two have one for each judgement.
    pub lines: &'a [VerdictLine],
    pub tornadoes: &'a [Option<Tornado>],
    pub figures: &'a [Figure<'a>],
    pub tables: &'a [MeansTable],
    /// One for each sweep.
    pub overviews: &'a [Overview<'a>],
    pub warnings: &'a [String],
}

impl Contents<'_> {
    pub(super) fn html(&self) -> Result<String, Error> {
        let Results { experiment, presentation, .. } = self.results;
        let values = |assumed: bool| -> Vec<Value> {
            let row = |value: &Provenance| {
                let others: Vec<&str> =
                    value.alternatives.iter().map(|other| other.value.as_str()).collect();
                context! { key => value.key, sweep => value.sweep, value => value.value, note => value.note, others, no_alternative => value.no_alternative }
            };
            experiment.provenance.iter().filter(|value| value.assumed == assumed).map(row).collect()
        };
        let page = context! {
            title => experiment.title,
            description => experiment.description,
            quick => experiment.quick,
            overrides => experiment.narrowed.join(" "),
            runs => self.results.runs.count(),
            links => self.links(),
            inputs => experiment.inputs,
            test => presentation.test.title(),
            findings => self.findings(),
            claims => (0..self.judgements.len()).map(|at| self.claim(at)).collect::<Vec<_>>(),
            robustness => robustness_totals(self.lines),
            warnings => experiment.warnings.iter().chain(self.warnings).collect::<Vec<_>>(),
            figures => self.figures.iter().map(figure).collect::<Vec<_>>(),
            tables => self.tables,
            sweeps => self.overviews.iter().map(|overview| self.sweep(overview)).collect::<Vec<_>>(),
            assumed => values(true),
            published => values(false),
            command => self.command(),
            file => format!("{}.toml", experiment.name),
            source => experiment.source.text,
        };
        html::fill("report.html", page, presentation.style.math)
    }

    /// Outcomes that were kept from an earlier call take `--robust` to make again.
    fn command(&self) -> String {
        let command = &self.results.experiment.command;
        let is_tried = self.lines.iter().any(|line| line.robustness.is_tried());
        let flag = if is_tried && !command.ends_with(" --robust") { " --robust" } else { "" };
        format!("{command}{flag}")
    }

    /// Each pairing of link and routing in words, with the sweeps that use it unless all do.
    fn links(&self) -> Vec<String> {
        let sweeps = &self.results.experiment.sweeps;
        let mut models: Vec<(String, Vec<&str>)> = Vec::new();
        for sweep in sweeps {
            for point in &sweep.points {
                let link = match point.scenario.radio.link {
                    Link::Ideal => "the ideal link, which has no contention or collisions,",
                    Link::Csma { .. } => "a shared 802.11 channel (`csma`)",
                };
                let routing = match point.scenario.radio.routing {
                    Routing::Shortest => "shortest paths at no cost",
                    Routing::Aodv => "AODV",
                    Routing::Dsdv => "DSDV",
                };
                let model = format!("{link} with {routing}");
                match models.iter_mut().find(|known| known.0 == model) {
                    Some((_, names)) if names.last() == Some(&sweep.name.as_str()) => {}
                    Some((_, names)) => names.push(&sweep.name),
                    None => models.push((model, vec![&sweep.name])),
                }
            }
        }
        let in_words = |(model, names): (String, Vec<&str>)| match names.len() {
            count if count == sweeps.len() => model,
            1 => format!("{model} in sweep {}", names[0]),
            _ => format!("{model} in the sweeps {}", names.join(", ")),
        };
        models.into_iter().map(in_words).collect()
    }

    /// A few sentences on the sweep and the metrics of the central figure, and on hit ratio and latency.
    fn findings(&self) -> Value {
        let central = self.figures.iter().take(1).flat_map(|figure| &figure.spec.panels);
        let sweep = central.clone().next().map_or(0, |panel| panel.series[0].marks[0].point.sweep);
        let drawn =
            central.flat_map(|panel| [panel.series[0].metric].into_iter().chain(panel.x_metric));
        let overview = &self.overviews[sweep];
        let (mut seen, mut lines) = (Vec::new(), Vec::new());
        for metric in drawn.chain([Metric::HitRatio, Metric::Latency].map(MetricId::from)) {
            if lines.len() < MOST_FINDINGS && !seen.contains(&metric) {
                seen.push(metric);
                lines.extend(
                    overview
                        .finding(metric)
                        .map(|text| context! { text, caveat => overview.caveat(metric) }),
                );
            }
        }
        context! { place => overview.place(), lines }
    }

    fn sweep(&self, overview: &Overview) -> Value {
        let (experiment, at) = (self.results.experiment, overview.sweep);
        let sweep = &experiment.sweeps[at];
        let seeds = || experiment.points_of(at).map(|id| self.results.seed_count(id));
        let axes: Vec<&str> = experiment
            .leading_columns(at)
            .into_iter()
            .map(|column| experiment.columns[column].name.as_str())
            .collect();
        let mut differences = Vec::new();
        for metric in [Metric::HitRatio, Metric::Latency] {
            if let Some((baseline, table)) = overview.differences(metric.into()) {
                differences.push(context! { metric => metric.name(), baseline, table, caveat => overview.caveat(metric.into()) });
            }
        }
        context! {
            name => sweep.name,
            description => sweep.description,
            axes => axes.join(" × "),
            points => sweep.points.len(),
            fewest_seeds => seeds().min(),
            most_seeds => seeds().max(),
            table => table::overview(self.results.scope(), at).map(|spec| MeansTable::new(&spec, self.results)),
            place => overview.place(),
            differences,
        }
    }

    fn claim(&self, at: usize) -> Value {
        let judgement = &self.judgements[at];
        let claim = judgement.claim;
        let metric = self.results.scope().metric(claim.metric);
        let unit = |size| claim.unit(metric.measure, size);
        let format =
            Format::new(judgement.findings.iter().filter_map(|finding| finding.effect), unit);
        let typeset = |numbers: String| numbers.replace('-', "−");
        let effect = |effect: Option<Estimate>| {
            effect.map(|effect| typeset(format.unit.after(&format.signed(effect.mean))))
        };
        let in_words = |(low, high): (f64, f64)| {
            let (low, high) = (format.signed(low), format.signed(high));
            typeset(format.unit.after(&if low == high { low } else { format!("{low} to {high}") }))
        };
        let mut checks = Vec::new();
        for (check, finding) in claim.checks.iter().zip(&judgement.findings).take(MOST_CHECKS_SHOWN)
        {
            checks.push(context! {
                sweep => self.results.experiment.sweeps[check.sweep].name,
                subject => check.subject,
                against => check.against,
                effect => effect(finding.effect),
                interval => typeset(format.ends(finding.effect)),
                p => p_value(finding.p),
                p_holm => p_value(finding.p_holm),
                outcome => finding.outcome.name(),
            });
        }
        // A mean over several baselines would hide the one that refutes the claim.
        let mut baselines = Vec::new();
        for baseline in judgement.by_baseline() {
            if let Some(range) = baseline.range {
                baselines.push(format!("{} against {}", in_words(range), baseline.name));
            }
        }
        if claim.is_along_key || !(2..=MOST_BASELINES_SHOWN).contains(&baselines.len()) {
            baselines.clear();
        }
        context! {
            baselines,
            source => claim.source,
            metric => metric.name,
            expected => format!("{} {}", expected(claim.expectation, &format.unit), claim.reference),
            is_largest => matches!(claim.expectation, Expectation::Equal { .. }),
            effect => effect(judgement.effect),
            interval => typeset(format.ends(judgement.effect)),
            range => if claim.checks.len() > 1 { judgement.range().map(in_words) } else { None },
            count => claim.checks.len(),
            checks,
            tornado => self.tornadoes[at].as_ref().map(|tornado| context! {
                svg => Value::from_safe_string(tornado.svg.clone()),
                method => tornado.method,
                // As for a figure, but with text no larger than that around it.
                least_width => (9.0 * tornado.width).round() as u32,
                most_width => (13.0 * tornado.width).round() as u32,
            }),
            ..Value::from_serialize(&self.lines[at])
        }
    }
}

fn figure(figure: &Figure) -> Value {
    let spec = figure.spec;
    let width = spec.width / spec.style.font_size;
    context! {
        name => spec.name,
        caption => spec.caption,
        math => spec.style.math,
        method => figure.method,
        caveat => figure.caveat,
        wide => width > WIDE,
        // In pixels, so that its text is from 9 to 16 pixels high on any screen.
        least_width => (9.0 * width).round() as u32,
        most_width => (16.0 * width).round() as u32,
        svg => Value::from_safe_string(figure.svg.clone()),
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
