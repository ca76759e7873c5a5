//! `report.html`.

use super::claim_rows::Claims;
use super::figure::{self, Figure};
use super::html;
use super::overview::{Findings, Overview};
use super::table::MeansTable;
use crate::analysis::{Results, Warning};
use crate::error::Error;
use crate::report::presentation::table;
use crate::scenario::{Link, Routing};
use crate::sim::Metric;
use minijinja::{Value, context};

/// A figure that is wider than so many font sizes takes the page's whole width.
const WIDE: f64 = 38.0;

pub(super) struct Contents<'a> {
    pub results: &'a Results<'a>,
    pub has_math: bool,
    /// Those that several sweeps share count once.
    pub runs: usize,
    pub findings: &'a Findings,
    pub claims: &'a Claims<'a>,
    pub figures: &'a [Figure<'a>],
    pub tables: &'a [MeansTable],
    /// One for each sweep.
    pub overviews: &'a [Overview<'a>],
    pub warnings: &'a [Warning],
}

impl Contents<'_> {
    pub(super) fn html(&self) -> Result<String, Error> {
        let experiment = self.results.experiment;
        let of_results = self.warnings.iter().map(|warning| &warning.text);
        let page = context! {
            title => experiment.title,
            description => experiment.description,
            quick => experiment.quick,
            overrides => experiment.narrowed.join(" "),
            runs => self.runs,
            links => self.links(),
            inputs => experiment.inputs,
            test => experiment.test.title(),
            findings => self.findings,
            claims => self.claims.for_page(),
            warnings => experiment.warnings.iter().chain(of_results).collect::<Vec<_>>(),
            figures => self.figures.iter().map(figure).collect::<Vec<_>>(),
            tables => self.tables,
            sweeps => self.overviews.iter().map(|overview| self.sweep(overview)).collect::<Vec<_>>(),
            assumed => self.provenance(true),
            published => self.provenance(false),
            command => self.command(),
            file => format!("{}.toml", experiment.name),
            source => experiment.source.text,
        };
        html::fill("report.html", page, self.has_math)
    }

    /// The values that the file marks as assumed, or those that it marks as published.
    fn provenance(&self, assumed: bool) -> Vec<Value> {
        let mut rows = Vec::new();
        for value in &self.results.experiment.provenance {
            if value.assumed == assumed {
                rows.push(context! {
                    key => value.key,
                    sweep => value.sweep,
                    value => value.value,
                    note => value.note,
                    others => Vec::from_iter(value.alternatives.iter().map(|other| &other.value)),
                    no_alternative => value.no_alternative,
                });
            }
        }
        rows
    }

    /// Outcomes that were kept from an earlier call take `--robust` to make again.
    fn command(&self) -> String {
        let command = &self.results.experiment.command;
        let is_tried = self.claims.lines.iter().any(|line| line.robustness.counts.tried > 0);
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
        let mut words = Vec::new();
        for (model, names) in models {
            words.push(match names[..] {
                _ if names.len() == sweeps.len() => model,
                [name] => format!("{model} in sweep {name}"),
                _ => format!("{model} in the sweeps {}", names.join(", ")),
            });
        }
        words
    }

    fn sweep(&self, overview: &Overview) -> Value {
        let experiment = self.results.experiment;
        let at = overview.sweep;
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
                let caveat = overview.caveat(metric.into());
                differences.push(context! { metric => metric.name(), baseline, table, caveat });
            }
        }
        context! {
            name => sweep.name,
            description => sweep.description,
            axes => axes.join(" × "),
            points => sweep.points.len(),
            fewest_seeds => seeds().min(),
            most_seeds => seeds().max(),
            table => table::overview(self.results.experiment, at).map(|spec| MeansTable::new(&spec, self.results)),
            place => overview.place(),
            differences,
        }
    }
}

fn figure(figure: &Figure) -> Value {
    let spec = figure.spec;
    let width = spec.width / spec.style.font_size;
    context! {
        name => spec.name,
        label => figure::label(&spec.name),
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
