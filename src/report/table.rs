//! Tables of means with their intervals: for the page, for LaTeX and as CSV.

use super::latex;
use super::numbers::{Format, seeds};
use crate::analysis::{Estimate, Results, Sheet};
use crate::experiment::Unit;
use crate::report::presentation::table::{RowSpec, TableSpec};
use crate::sim::Better;
use serde::Serialize;
use std::io;

/// Only TeX knows the document's font and width. It sets the table tighter, and then smaller, until it fits.
const FIT_TO_THE_LINE: &str = r"\def\hopsweeptry#1{\ifdim\wd0>\linewidth#1\sbox0{\hopsweeptable}\fi}%
\sbox0{\hopsweeptable}%
\hopsweeptry{\setlength{\tabcolsep}{2pt}\thinmuskip=1mu\medmuskip=0mu}%
\hopsweeptry{\footnotesize}%
\hopsweeptry{\scriptsize}%
\hopsweeptry{\def\hopsweeplabel#1#2{\shortstack[l]{#1\\\ #2}}\setlength{\tabcolsep}{1.4pt}}%
\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\usebox0\endgroup
";

/// A longer label of a row may take two lines.
const LONG_LABEL: usize = 15;

#[derive(Serialize)]
pub(crate) struct MeansTable {
    pub name: String,
    caption: String,
    headings: Vec<String>,
    /// Empty when there is only one, without a label.
    groups: Vec<String>,
    columns: Vec<MeansColumn>,
    rows: Vec<MeansRow>,
    ranked: bool,
    /// What the numbers are.
    method: String,
    /// What a reader must know beside it.
    caveat: Option<String>,
}

#[derive(Serialize)]
struct MeansColumn {
    label: String,
    unit: String,
    metric: String,
    csv_group: String,
}

#[derive(Serialize)]
struct MeansRow {
    labels: Vec<String>,
    csv_labels: Vec<String>,
    cells: Vec<MeansCell>,
    mean_rank: Option<f64>,
}

#[derive(Serialize)]
struct MeansCell {
    #[serde(skip)]
    estimate: Option<Estimate>,
    /// Empty when undefined.
    mean: String,
    margin: String,
    rank: Option<usize>,
}

/// One more than the number of better means, so that equal means share a rank.
fn rank(estimate: Estimate, rivals: &[Option<Estimate>], better: Better) -> usize {
    let score = |estimate: &Estimate| better.score(estimate.mean);
    1 + rivals.iter().flatten().filter(|rival| score(rival) > score(&estimate)).count()
}

impl MeansTable {
    pub(crate) fn new(spec: &TableSpec, results: &Results) -> Self {
        let row = |row: &RowSpec| MeansRow {
            labels: row.labels.iter().map(|label| label.shown.clone()).collect(),
            csv_labels: row.labels.iter().map(|label| label.csv.clone()).collect(),
            cells: Vec::new(),
            mean_rank: None,
        };
        let mut rows: Vec<MeansRow> = spec.rows.iter().map(row).collect();
        let mut columns = Vec::new();
        for (at, group) in spec.groups.iter().enumerate() {
            for &(id, ref label) in &spec.metrics {
                let metric = results.experiment.metric(id);
                let ranked_by = if spec.ranked { metric.better } else { None };
                let estimates: Vec<_> =
                    spec.rows.iter().map(|row| results.estimate(row.points[at]?, id)).collect();
                let format = Format::new(estimates.iter().flatten().copied(), |size| {
                    Unit::of_metric(metric.measure, size, false)
                });
                for (row, &estimate) in rows.iter_mut().zip(&estimates) {
                    let shown = |value: Option<f64>| {
                        value.map(|value| format.plain(value)).unwrap_or_default()
                    };
                    row.cells.push(MeansCell {
                        estimate,
                        mean: shown(estimate.map(|estimate| estimate.mean)),
                        margin: shown(estimate.and_then(|estimate| estimate.half_width)),
                        rank: estimate
                            .zip(ranked_by)
                            .map(|(estimate, better)| rank(estimate, &estimates, better)),
                    });
                }
                columns.push(MeansColumn {
                    label: label.clone(),
                    unit: format.unit.name,
                    metric: metric.name.clone(),
                    csv_group: group.csv.clone(),
                });
            }
        }
        for row in &mut rows {
            let ranks: Vec<usize> = row.cells.iter().filter_map(|cell| cell.rank).collect();
            row.mean_rank = (!ranks.is_empty())
                .then(|| ranks.iter().sum::<usize>() as f64 / ranks.len() as f64);
        }
        rows.sort_by(|a, b| {
            a.mean_rank.unwrap_or(f64::MAX).total_cmp(&b.mean_rank.unwrap_or(f64::MAX))
        });
        let counts =
            || rows.iter().flat_map(|row| &row.cells).filter_map(|cell| Some(cell.estimate?.n));
        let method = match (counts().min().unwrap_or(0), counts().max().unwrap_or(0)) {
            (_, 0 | 1) => "Single runs (n = 1), so there are no intervals.".to_owned(),
            (fewest, most) => format!(
                "Means over {}; ± is the half-width of the 95 % Student-t interval.",
                seeds(fewest, most)
            ),
        };
        let metrics: Vec<_> = spec.metrics.iter().map(|metric| metric.0).collect();
        let side_by_side = |at: usize| spec.rows.iter().filter_map(|row| row.points[at]).collect();
        let caveat = results.unequal_shares(
            &metrics,
            &(0..spec.groups.len()).map(side_by_side).collect::<Vec<_>>(),
        );
        let groups = spec.groups.iter().map(|group| group.shown.clone());
        Self {
            method,
            caveat,
            name: spec.name.clone(),
            caption: spec.caption.clone(),
            headings: spec.headings.clone(),
            groups: if groups.clone().eq([""]) { Vec::new() } else { groups.collect() },
            columns,
            rows,
            ranked: spec.ranked,
        }
    }

    /// A row per cell, in base units.
    pub(crate) fn csv(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let rest = ["column", "metric", "n", "mean", "ci_low", "ci_high", "rank", "mean_rank"];
        let mut sheet =
            Sheet::new(&mut bytes, self.headings.iter().map(String::as_str).chain(rest))?;
        for row in &self.rows {
            for (cell, column) in row.cells.iter().zip(&self.columns) {
                row.csv_labels
                    .iter()
                    .chain([&column.csv_group])
                    .try_for_each(|label| sheet.text(label))?;
                sheet.text(&column.metric)?;
                sheet.count(cell.estimate.map_or(0, |estimate| estimate.n))?;
                sheet.estimate(cell.estimate)?;
                sheet.verbatim(&cell.rank.map(|rank| rank.to_string()).unwrap_or_default())?;
                sheet.derived(row.mean_rank)?;
                sheet.end_row()?;
            }
        }
        sheet.finish()?;
        Ok(bytes)
    }

    /// Mean, margin and rank are columns of their own, so that their digits line up.
    pub(crate) fn latex(&self, stamp: Option<&str>, math: bool) -> String {
        let escaped = |text: &str| latex::label(text, math);
        let (span, cell_format) = if self.ranked { (3, "r@{}l@{\\,}r") } else { (2, "r@{}l") };
        let lead = self.headings.len();
        let spanning =
            |count: usize, text: &str| format!("\\multicolumn{{{count}}}{{c}}{{{text}}}");
        let line = |cells: Vec<String>| cells.join(" & ") + " \\\\";
        let last = |text: &str| self.ranked.then(|| text.to_owned());
        let mut lines = vec![
            format!("% Made by hopsweep. {}", self.method),
            "% \\input this file; it needs \\usepackage{booktabs}, and graphicx to shrink a wide table.".to_owned(),
            r"\begingroup\def\hopsweeplabel#1#2{#1 #2}\def\hopsweeptable{%".to_owned(),
            format!(
                "\\begin{{tabular}}{{@{{}}{}{}{}@{{}}}}",
                "l".repeat(lead),
                cell_format.repeat(self.columns.len()),
                last("r").unwrap_or_default()
            ),
        ];
        let all = lead + span * self.columns.len() + usize::from(self.ranked);
        if let Some(stamp) = stamp {
            lines.push(line(vec![spanning(all, stamp)]));
        }
        lines.push("\\toprule".to_owned());
        if let Some(width) = (span * self.columns.len()).checked_div(self.groups.len()) {
            let groups = self.groups.iter().map(|group| spanning(width, &escaped(group)));
            lines.push(line(vec![String::new(); lead].into_iter().chain(groups).collect()));
            let rule = |at: usize| {
                format!("\\cmidrule(lr){{{}-{}}}", lead + at * width + 1, lead + (at + 1) * width)
            };
            lines.push((0..self.groups.len()).map(rule).collect());
        }
        let headings = self.headings.iter().map(|heading| escaped(heading));
        let titles = self.columns.iter().map(|column| spanning(span, &column.latex(math)));
        lines
            .push(line(headings.chain(titles).chain(last("\\shortstack{Mean\\\\rank}")).collect()));
        lines.push("\\midrule".to_owned());
        for row in &self.rows {
            let labels = row.labels.iter().map(|label| row_label(label, math));
            let cells = row.cells.iter().flat_map(|cell| cell.latex().into_iter().take(span));
            let mean_rank = row.mean_rank.map_or("--".to_owned(), |rank| format!("{rank:.1}"));
            lines.push(line(labels.chain(cells).chain(last(&mean_rank)).collect()));
        }
        lines.push("\\bottomrule\n\\end{tabular}}%".to_owned());
        lines.push(FIT_TO_THE_LINE.to_owned());
        lines.join("\n")
    }
}

/// A text as LaTeX, cut at the space that is nearest to its middle and in no formula.
fn halves(text: &str, math: bool) -> Option<[String; 2]> {
    let spaces = text.match_indices(' ').map(|(at, _)| at);
    let outside = spaces.filter(|&at| !math || text[..at].matches('$').count().is_multiple_of(2));
    let at = outside.min_by_key(|at| at.abs_diff(text.len() / 2))?;
    Some([&text[..at], &text[at + 1..]].map(|half| latex::label(half, math)))
}

fn row_label(label: &str, math: bool) -> String {
    match halves(label, math) {
        Some([first, second]) if label.chars().count() > LONG_LABEL => {
            format!(r"\hopsweeplabel{{{first}}}{{{second}}}")
        }
        _ => latex::label(label, math),
    }
}

impl MeansColumn {
    /// On two lines, which keeps the column as narrow as its numbers.
    fn latex(&self, math: bool) -> String {
        let title = Unit::new(&self.unit, 1.0).title(&self.label);
        match halves(&title, math) {
            Some([first, second]) => format!(r"\shortstack{{{first}\\{second}}}"),
            None => latex::label(&title, math),
        }
    }
}

impl MeansCell {
    fn latex(&self) -> [String; 3] {
        let mean = match (self.mean.as_str(), self.rank) {
            ("", _) => "--".to_owned(),
            (mean, Some(1)) => format!("$\\mathbf{{{mean}}}$"),
            (mean, _) => format!("${mean}$"),
        };
        let margin = if self.margin.is_empty() {
            String::new()
        } else {
            format!("$\\,\\pm\\,{}$", self.margin)
        };
        [
            mean,
            margin,
            self.rank.map(|rank| format!("{{\\scriptsize({rank})}}")).unwrap_or_default(),
        ]
    }
}
