//! Results as plain text.

use super::claims::{VerdictLine, robustness_totals};
use super::numbers::{Format, counted};
use super::overview::{self, Overview, TextTable};
use crate::analysis::comparison::Comparison;
use crate::analysis::verdict::Verdict;
use crate::analysis::{Results, Runs};
use crate::presentation::Unit;
use crate::sim::Metric;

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

/// A few metrics at one place of a sweep, their paired comparison, and the verdicts.
pub(super) fn summary(results: &Results, overview: &Overview, lines: &[VerdictLine]) -> String {
    let points = overview.shown_points();
    let rows = points.iter().map(|&id| vec![overview.name(id)]).collect();
    let mut means = TextTable { header: vec![String::new()], rows, names: 1 };
    for metric in [Metric::HitRatio, Metric::Accessibility, Metric::Latency] {
        let estimates: Vec<_> = points.iter().map(|&id| results.estimate(id, metric)).collect();
        let format = Format::new(estimates.iter().flatten().copied(), |size| {
            Unit::of_metric(metric.measure(), size, false)
        });
        means.header.push(format.unit.title(metric.name()));
        for (row, estimate) in means.rows.iter_mut().zip(estimates) {
            row.push(format.with_margin(estimate));
        }
    }
    let mut text = format!(
        "Sweep {} ({} of {}); means with 95 % intervals:\n{}",
        overview.place(),
        points.len(),
        counted(results.experiment.sweeps[overview.sweep].points.len(), "point"),
        aligned(&means)
    );
    if let Some((baseline, table)) = overview.differences(Metric::HitRatio.into()) {
        text += &format!("\nhit_ratio against {baseline}, paired by seed:\n{}", aligned(&table));
    }
    text + &verdicts(lines)
}

/// A line for each claim, with its repeats beneath it, and the totals without them.
fn verdicts(lines: &[VerdictLine]) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let mut text = "\n".to_owned();
    let totals = robustness_totals(lines);
    for line in lines {
        let indent = if line.repeats.is_empty() { "" } else { "  " };
        let mut words = format!("{indent}{:14} {}", line.verdict, line.id);
        if !line.under.is_empty() {
            words += &format!(", under {}", line.under);
        }
        words += &format!(": {}", line.points);
        if !line.otherwise.is_empty() {
            words += &format!("; but {}", line.otherwise.join(", "));
        }
        text += &(words.replace(char::is_control, " ") + "\n");
        if totals.is_some() {
            let words = line.robustness.words.replace(char::is_control, " ");
            text += &format!("{indent}{:14} {words}\n", "");
        }
        for warning in &line.warnings {
            text += &format!("{indent}{:14} ({warning})\n", "");
        }
    }
    let main: Vec<_> = lines.iter().filter(|line| line.repeats.is_empty()).collect();
    let counts = Verdict::ALL.map(|verdict| {
        let count = main.iter().filter(|line| line.verdict == verdict.name()).count();
        format!("{} {count}", verdict.name())
    });
    text += &format!("{}: {}", counted(main.len(), "claim"), counts.join(", "));
    if main.len() < lines.len() {
        text += &format!("; {} not counted", counted(lines.len() - main.len(), "repeat"));
    }
    let totals = totals.as_deref().unwrap_or(
        "The verdicts were not tried under other assumptions: that takes values with `or`, and --robust",
    );
    format!("{text}\n{totals}\n")
}

/// A row for each comparison of one metric. `name` names a point by its value of the compared key, and `show`
/// words a cell of another key.
pub(crate) fn comparisons(
    runs: &Runs,
    comparisons: &[Comparison],
    name: impl Fn(usize) -> String,
    show: impl Fn(usize, &str) -> String,
) -> String {
    aligned(&overview::differences(runs, comparisons, name, show))
}
