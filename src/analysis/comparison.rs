//! Paired comparisons within families of rivals, and `comparisons.csv`.

use super::estimate::Estimate;
use super::family::Family;
use super::paired::Paired;
use super::runs::RunTable;
use super::sheet::Sheet;
use super::significance::holm;
use crate::experiment::{Test, VARIANT};
use std::io::{self, Write};

/// The rows of `comparisons.csv` above which only the pairs with the first scheme are kept.
pub(crate) const MOST_ROWS: usize = 5_000_000;
/// So many families share a join, which spreads its fixed cost and bounds its memory.
const FAMILIES_IN_A_JOIN: usize = 256;

pub(crate) struct Comparison<'a> {
    pub family: &'a Family<'a>,
    pub metric: usize,
    pub point: usize,
    pub baseline: usize,
    pub difference: Option<Estimate>,
    /// The mean difference as a fraction of the baseline's mean.
    pub relative: Option<f64>,
    pub p: Option<f64>,
    /// Corrected over all pairs of the family that were tested, for this metric.
    pub p_holm: Option<f64>,
}

impl Comparison<'_> {
    pub(crate) fn count(&self) -> usize {
        self.difference.map_or(0, |difference| difference.n)
    }

    /// The value of a key at which the two were compared; empty if it is part of what is compared.
    pub(crate) fn cell(&self, key: usize) -> &str {
        self.family.shared_cell(self.point, self.baseline, key)
    }
}

/// Which pairs of a family are wanted.
#[derive(Clone, Copy)]
pub(crate) enum Pairs<'a> {
    /// Those whose baseline is among the first so many values of the compared key.
    WithFirst(usize),
    /// Those with this value, as their baseline. All pairs are tested, so that the correction stays the same.
    Against(&'a str),
}

#[derive(Clone, Copy)]
pub(crate) struct Comparer<'a> {
    pub runs: &'a RunTable,
    pub metrics: &'a [usize],
    pub test: Test,
    pub pairs: Pairs<'a>,
}

impl Comparer<'_> {
    /// By family, metric and pair.
    pub(crate) fn compare<'f>(self, families: &'f [Family]) -> Vec<Comparison<'f>> {
        let pairs: Vec<Vec<(usize, usize)>> =
            families.iter().map(|family| self.pairs_of(family)).collect();
        let mut matches = self.runs.matches(&pairs.concat()).into_iter();
        let columns: Vec<&[f64]> =
            self.metrics.iter().map(|&metric| self.runs.values(metric)).collect();
        let mut comparisons = Vec::new();
        for (family, pairs) in families.iter().zip(&pairs) {
            let matches: Vec<_> = matches.by_ref().take(pairs.len()).collect();
            for (&metric, values) in self.metrics.iter().zip(&columns) {
                let paired: Vec<Paired> = matches
                    .iter()
                    .map(|matches| Paired::new(matches, values, |row| values[row]))
                    .collect();
                let p: Vec<Option<f64>> = paired.iter().map(|paired| paired.p(self.test)).collect();
                for (at, p_holm) in self.corrected(pairs, &p).into_iter().enumerate() {
                    let (point, baseline) = pairs[at];
                    if matches!(self.pairs, Pairs::Against(name) if family.name(baseline) != name) {
                        continue;
                    }
                    let difference = paired[at].difference();
                    let relative = difference
                        .zip(paired[at].baseline_size())
                        .map(|(difference, size)| difference.mean / size);
                    comparisons.push(Comparison {
                        family,
                        metric,
                        point,
                        baseline,
                        difference,
                        relative,
                        p: p[at],
                        p_holm,
                    });
                }
            }
        }
        comparisons
    }

    /// The pairs with the bound are a family of their own, so that it changes nothing between the schemes.
    fn corrected(self, pairs: &[(usize, usize)], p: &[Option<f64>]) -> Vec<Option<f64>> {
        let points = &self.runs.points;
        let mut of_schemes = p.to_vec();
        let mut with_bound = vec![None; p.len()];
        for (at, &(point, baseline)) in pairs.iter().enumerate() {
            if points[point].is_bound || points[baseline].is_bound {
                with_bound[at] = of_schemes[at].take();
            }
        }
        holm(&of_schemes).into_iter().zip(holm(&with_bound)).map(|(a, b)| a.or(b)).collect()
    }

    fn pairs_of(self, family: &Family) -> Vec<(usize, usize)> {
        match self.pairs {
            Pairs::WithFirst(baselines) => family.pairs(baselines),
            Pairs::Against(name) => {
                let mut pairs = family.pairs(usize::MAX);
                for (point, baseline) in &mut pairs {
                    if family.name(*point) == name {
                        std::mem::swap(point, baseline);
                    }
                }
                pairs
            }
        }
    }

    /// In the columns of `comparisons.csv`, whose `scheme` and `baseline` hold the compared key's values.
    pub(crate) fn write(self, families: &[Family], out: &mut dyn Write) -> io::Result<()> {
        let runs = self.runs;
        let keys: Vec<usize> =
            (0..runs.keys.len()).filter(|&key| has_column(runs, families, key)).collect();
        let mut header = vec!["sweep"];
        header.extend(keys.iter().map(|&key| runs.keys[key].as_str()));
        header.extend([
            "metric",
            "scheme",
            "baseline",
            "n",
            "difference",
            "ci_low",
            "ci_high",
            "relative",
            "p",
            "p_holm",
        ]);
        let mut sheet = Sheet::new(out, header)?;
        for families in families.chunks(FAMILIES_IN_A_JOIN) {
            for comparison in self.compare(families) {
                sheet.text(comparison.family.sweep())?;
                for &key in &keys {
                    sheet.value(comparison.cell(key))?;
                }
                sheet.text(&runs.metrics[comparison.metric].name)?;
                sheet.text(comparison.family.name(comparison.point))?;
                sheet.text(comparison.family.name(comparison.baseline))?;
                sheet.count(comparison.count())?;
                sheet.estimate(comparison.difference)?;
                for number in [comparison.relative, comparison.p, comparison.p_holm] {
                    sheet.derived(number)?;
                }
                sheet.end_row()?;
            }
        }
        sheet.finish()
    }
}

/// A key that is compared has its values in the columns `scheme` and `baseline`, and needs no other.
fn has_column(runs: &RunTable, families: &[Family], key: usize) -> bool {
    match runs.keys[key].as_str() {
        "scheme.name" => families
            .iter()
            .any(|family| !matches!(runs.keys[family.key].as_str(), VARIANT | "scheme.name")),
        VARIANT => families.iter().any(|family| {
            family.key != key
                && family.points().any(|point| !runs.points[point].cells[key].is_empty())
        }),
        _ => families.is_empty() || families.iter().any(|family| family.key != key),
    }
}

/// How many sides of each family serve as baselines in `comparisons.csv`: all, the first, or none.
pub(crate) fn affordable_baselines(runs: &RunTable, families: &[Family]) -> usize {
    let rows = |baselines| {
        families.iter().map(|family| family.pair_count(baselines)).sum::<usize>()
            * runs.metrics.len()
    };
    if rows(usize::MAX) <= MOST_ROWS {
        usize::MAX
    } else {
        usize::from(rows(1) <= MOST_ROWS.max(runs.points.len() * runs.metrics.len()))
    }
}
