//! Tables of means with their intervals: for the page, for LaTeX and as CSV.

use super::latex;
use super::numbers::{NumberFormat, seeds};
use crate::analysis::{Estimate, Results, Sheet};
use crate::experiment::Unit;
use crate::report::presentation::table::TableSpec;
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
    /// Which of its schemes and preloads have a global view. Empty if none has.
    notes: String,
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

fn method(rows: &[MeansRow]) -> String {
    let cells = rows.iter().flat_map(|row| &row.cells);
    let counts = Vec::from_iter(cells.filter_map(|cell| Some(cell.estimate?.n)));
    match (counts.iter().min(), counts.iter().max()) {
        (Some(&fewest), Some(&most)) if most > 1 => format!(
            "Means over {}; ± is the half-width of the 95 % Student-t interval.",
            seeds(fewest, most)
        ),
        _ => "Single runs (n = 1), so there are no intervals.".to_owned(),
    }
}

fn notes(spec: &TableSpec, results: &Results) -> String {
    let points = Vec::from_iter(spec.rows.iter().flat_map(|row| &row.points).flatten().copied());
    results.experiment.vocabulary.labels.global_views(results.experiment, &points).join(" ")
}

fn caveat(spec: &TableSpec, results: &Results) -> Option<String> {
    let metrics: Vec<_> = spec.metrics.iter().map(|metric| metric.0).collect();
    let mut side_by_side = Vec::new();
    for at in 0..spec.groups.len() {
        side_by_side.push(spec.rows.iter().filter_map(|row| row.points[at]).collect());
    }
    results.unequal_shares(&metrics, &side_by_side)
}

impl MeansTable {
    pub(crate) fn new(spec: &TableSpec, results: &Results) -> Self {
        let mut rows = Vec::new();
        for row in &spec.rows {
            rows.push(MeansRow {
                labels: row.labels.iter().map(|label| label.shown.clone()).collect(),
                csv_labels: row.labels.iter().map(|label| label.csv.clone()).collect(),
                cells: Vec::new(),
                mean_rank: None,
            });
        }
        let mut columns = Vec::new();
        for (at, group) in spec.groups.iter().enumerate() {
            for &(id, ref label) in &spec.metrics {
                let metric = results.experiment.metric(id);
                let ranked_by = if spec.ranked { metric.better } else { None };
                let estimates: Vec<_> =
                    spec.rows.iter().map(|row| results.estimate(row.points[at]?, id)).collect();
                let format =
                    NumberFormat::of_metric(estimates.iter().flatten().copied(), metric.measure);
                let mut rivals = estimates.clone();
                for (rival, row) in rivals.iter_mut().zip(&spec.rows) {
                    if row.points[at].is_some_and(|point| results.experiment.is_bound(point)) {
                        *rival = None;
                    }
                }
                for (place, row) in rows.iter_mut().enumerate() {
                    let mut cell = MeansCell::new(estimates[place], &format);
                    if let (Some(estimate), Some(better)) = (rivals[place], ranked_by) {
                        cell.rank = Some(rank(estimate, &rivals, better));
                    }
                    row.cells.push(cell);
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
            if !ranks.is_empty() {
                row.mean_rank = Some(ranks.iter().sum::<usize>() as f64 / ranks.len() as f64);
            }
        }
        rows.sort_by(|a, b| {
            a.mean_rank.unwrap_or(f64::MAX).total_cmp(&b.mean_rank.unwrap_or(f64::MAX))
        });
        let groups = spec.groups.iter().map(|group| group.shown.clone());
        Self {
            method: method(&rows),
            notes: notes(spec, results),
            caveat: caveat(spec, results),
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
                for label in &row.csv_labels {
                    sheet.text(label)?;
                }
                sheet.text(&column.csv_group)?;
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
        let cell_format = if self.ranked { "r@{}l@{\\,}r" } else { "r@{}l" };
        let lead = self.headings.len();
        let mut lines = vec![
            format!("% Made by hopsweep. {}", self.method),
            "% \\input this file; it needs \\usepackage{booktabs}, and graphicx to shrink a wide table.".to_owned(),
            r"\begingroup\def\hopsweeplabel#1#2{#1 #2}\def\hopsweeptable{%".to_owned(),
            format!(
                "\\begin{{tabular}}{{@{{}}{}{}{}@{{}}}}",
                "l".repeat(lead),
                cell_format.repeat(self.columns.len()),
                if self.ranked { "r" } else { "" }
            ),
        ];
        if !self.notes.is_empty() {
            lines.insert(1, format!("% For the caption: {}", latex::label(&self.notes, false)));
        }
        if let Some(stamp) = stamp {
            let all = lead + self.span() * self.columns.len() + usize::from(self.ranked);
            lines.push(latex_row(&[spanning(all, stamp)]));
        }
        lines.push("\\toprule".to_owned());
        if !self.groups.is_empty() {
            lines.extend(self.latex_groups(math));
        }
        lines.push(self.latex_titles(math));
        lines.push("\\midrule".to_owned());
        for row in &self.rows {
            lines.push(self.latex_means(row, math));
        }
        lines.push("\\bottomrule\n\\end{tabular}}%".to_owned());
        lines.push(FIT_TO_THE_LINE.to_owned());
        lines.join("\n")
    }

    /// How many of LaTeX's columns one of ours takes.
    fn span(&self) -> usize {
        if self.ranked { 3 } else { 2 }
    }

    /// The groups' names, and a rule under each.
    fn latex_groups(&self, math: bool) -> [String; 2] {
        let lead = self.headings.len();
        let width = self.span() * self.columns.len() / self.groups.len();
        let mut cells = vec![String::new(); lead];
        let mut rules = String::new();
        for (at, group) in self.groups.iter().enumerate() {
            cells.push(spanning(width, &latex::label(group, math)));
            rules +=
                &format!("\\cmidrule(lr){{{}-{}}}", lead + at * width + 1, lead + (at + 1) * width);
        }
        [latex_row(&cells), rules]
    }

    fn latex_titles(&self, math: bool) -> String {
        let mut cells = Vec::new();
        for heading in &self.headings {
            cells.push(latex::label(heading, math));
        }
        for column in &self.columns {
            cells.push(spanning(self.span(), &column.latex(math)));
        }
        if self.ranked {
            cells.push("\\shortstack{Mean\\\\rank}".to_owned());
        }
        latex_row(&cells)
    }

    fn latex_means(&self, row: &MeansRow, math: bool) -> String {
        let mut cells = Vec::new();
        for label in &row.labels {
            cells.push(row_label(label, math));
        }
        for cell in &row.cells {
            cells.extend(cell.latex().into_iter().take(self.span()));
        }
        if self.ranked {
            cells.push(row.mean_rank.map_or("--".to_owned(), |rank| format!("{rank:.1}")));
        }
        latex_row(&cells)
    }
}

fn latex_row(cells: &[String]) -> String {
    cells.join(" & ") + " \\\\"
}

fn spanning(columns: usize, text: &str) -> String {
    format!("\\multicolumn{{{columns}}}{{c}}{{{text}}}")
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
    fn new(estimate: Option<Estimate>, format: &NumberFormat) -> Self {
        let mut cell = Self { estimate, mean: String::new(), margin: String::new(), rank: None };
        if let Some(estimate) = estimate {
            cell.mean = format.plain(estimate.mean);
            if let Some(half_width) = estimate.half_width {
                cell.margin = format.plain(half_width);
            }
        }
        cell
    }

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
