//! Results as plain text.

use super::file::QUICK_STAMP;
use super::numbers::NumberFormat;
use super::overview::{self, Findings, Overview, TextTable};
use super::verdicts::{Totals, VerdictLine};
use crate::analysis::comparison::Comparison;
use crate::analysis::{Results, RunTable};
use crate::problem::counted;
use crate::report::presentation::math;
use crate::sim::Metric;

const WIDTH: usize = 120;

/// How much of the results a command prints. The report always has it all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Who wins, and the count of verdicts.
    Brief,
    /// A table of means and differences, and a line for each main claim.
    Usual,
    /// Also every repeat, alternative and caveat.
    Verbose,
}

/// A paragraph that fits a terminal, with its later lines indented further.
pub(crate) fn wrapped(indent: &str, text: &str) -> String {
    let further = format!("{indent}  ");
    let options = textwrap::Options::new(WIDTH)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .initial_indent(indent)
        .subsequent_indent(&further);
    textwrap::fill(&text.replace(char::is_control, " "), options) + "\n"
}

/// Names stand left and numbers right. A column with no values is dropped.
fn aligned(table: &TextTable) -> String {
    let all = || [&table.header].into_iter().chain(&table.rows);
    let mut widths = Vec::new();
    for column in 0..table.header.len() {
        if table.rows.iter().any(|row| !row[column].is_empty()) {
            widths.push((column, all().map(|row| row[column].chars().count()).max().unwrap_or(0)));
        }
    }
    let mut text = String::new();
    for row in all() {
        let mut line = String::new();
        for &(column, width) in &widths {
            let cell = row[column].replace(char::is_control, " ");
            line += &if column < table.names {
                format!("{cell:<width$}  ")
            } else {
                format!("{cell:>width$}  ")
            };
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

pub(super) fn summary(
    results: &Results,
    overview: &Overview,
    findings: &Findings,
    lines: &[VerdictLine],
    has_math: bool,
    detail: Detail,
) -> String {
    match (detail, results.experiment.quick) {
        (Detail::Brief, true) => String::new(),
        (Detail::Brief, false) => brief(findings, lines, has_math),
        (_, true) => format!("{}{QUICK_STAMP}\n", means(results, overview)),
        (_, false) => means(results, overview) + &differences(overview) + &verdicts(lines, detail),
    }
}

fn brief(findings: &Findings, lines: &[VerdictLine], has_math: bool) -> String {
    let mut text = String::new();
    if !findings.lines.is_empty() && !findings.place.is_empty() {
        text += &wrapped("  ", &format!("{}:", math::plain_text(&findings.place, has_math)));
    }
    for finding in &findings.lines {
        text += &wrapped("    ", &math::plain_text(&finding.text, has_math));
    }
    let totals = Totals::of(lines);
    if totals.claims > 0 {
        text += &wrapped("  ", &totals.words());
    }
    text
}

/// A few metrics at one place of a sweep.
fn means(results: &Results, overview: &Overview) -> String {
    let points = overview.shown_points();
    let rows = points.iter().map(|&id| vec![overview.name(id)]).collect();
    let mut means = TextTable { header: vec![String::new()], rows, names: 1 };
    for metric in [Metric::HitRatio, Metric::Accessibility, Metric::Latency] {
        let estimates: Vec<_> = points.iter().map(|&id| results.estimate(id, metric)).collect();
        let format = NumberFormat::of_metric(estimates.iter().flatten().copied(), metric.measure());
        means.header.push(format.unit.title(metric.name()));
        for (row, estimate) in means.rows.iter_mut().zip(estimates) {
            row.push(format.with_margin(estimate));
        }
    }
    let mut notes = String::new();
    for note in results.experiment.vocabulary.labels.global_views(results.experiment, points) {
        notes += &wrapped("", &note);
    }
    format!(
        "Sweep {} ({} of {}); means with 95 % intervals:\n{}{notes}",
        overview.place(),
        points.len(),
        counted(results.experiment.sweeps[overview.sweep].points.len(), "point"),
        aligned(&means)
    )
}

fn differences(overview: &Overview) -> String {
    let Some((baseline, table)) = overview.differences(Metric::HitRatio.into()) else {
        return String::new();
    };
    format!("\nhit_ratio against {baseline}, paired by seed:\n{}", aligned(&table))
}

fn verdicts(lines: &[VerdictLine], detail: Detail) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let listed = if detail == Detail::Verbose { all_claims(lines) } else { main_claims(lines) };
    let totals = Totals::of(lines);
    let counted = if totals.claims > 0 { totals.words() + "\n" } else { String::new() };
    format!("\n{listed}{counted}")
}

fn claim_name(line: &VerdictLine) -> String {
    if line.under.is_empty() { line.id.clone() } else { format!("{} ({})", line.id, line.under) }
}

fn main_claims(lines: &[VerdictLine]) -> String {
    let header = ["claim", "verdict", "effect", "robustness"].map(str::to_owned).to_vec();
    let mut table = TextTable { names: header.len(), header, rows: Vec::new() };
    for line in lines.iter().filter(|line| line.has_own_row(lines)) {
        table.rows.push(vec![
            claim_name(line),
            line.verdict.clone(),
            line.effects.first().cloned().unwrap_or_default(),
            line.robustness_in_words(),
        ]);
    }
    aligned(&table)
}

/// Each repeat stands beneath its claim.
fn all_claims(lines: &[VerdictLine]) -> String {
    let mut text = String::new();
    for line in lines {
        let indent = if line.has_own_row(lines) { "" } else { "  " };
        let mut said = vec![format!("{}: {}", claim_name(line), line.points)];
        if !line.effects.is_empty() {
            said.push(line.effects.join("; "));
        }
        said.push(format!("alternatives: {}", line.robustness.words));
        let overall = line.robustness_in_words();
        if line.has_own_row(lines) && !overall.is_empty() {
            said.push(overall);
        }
        said.extend(line.warnings.iter().map(|warning| format!("({warning})")));
        for (at, words) in said.iter().enumerate() {
            let verdict = if at == 0 { line.verdict.as_str() } else { "" };
            text += &format!("{indent}{verdict:14} {}\n", words.replace(char::is_control, " "));
        }
    }
    text
}

/// A row for each comparison of one metric. `name` names a point by its value of the compared key, and `show`
/// words a cell of another key.
pub(crate) fn comparisons(
    runs: &RunTable,
    comparisons: &[Comparison],
    name: impl Fn(usize) -> String,
    show: impl Fn(usize, &str) -> String,
) -> String {
    aligned(&overview::differences(runs, comparisons, name, show))
}
