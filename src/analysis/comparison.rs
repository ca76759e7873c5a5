//! Paired comparisons between the schemes or variants that met the same worlds.

use super::grid::{Grid, GridPoint, write_value};
use super::significance::holm;
use super::{Estimate, Paired, Sheet};
use crate::experiment::presentation::rivals::{Rivals, on_one_axis};
use crate::experiment::{VARIANT, presentation::Test};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// The rows of `comparisons.csv` above which only the pairs with the first scheme are kept.
pub const MOST_ROWS: usize = 5_000_000;

/// The points of a sweep that differ only in the scheme or variant, and in the schemes' own options.
pub struct Family<'a> {
    pub sweep: &'a str,
    /// The key that names the contenders.
    pub key: usize,
    scheme: usize,
    rivals: Rivals,
    /// The points of each scheme or variant.
    contenders: Vec<Vec<&'a GridPoint>>,
}

pub struct Comparison<'a> {
    pub scheme: &'a GridPoint,
    pub baseline: &'a GridPoint,
    pub paired: Paired,
    pub p: Option<f64>,
    pub p_holm: Option<f64>,
}

/// Groups items by a key, in order of appearance.
fn grouped<'a, K: std::hash::Hash + Eq>(
    points: impl IntoIterator<Item = &'a GridPoint>,
    key: impl Fn(&'a GridPoint) -> K,
) -> Vec<Vec<&'a GridPoint>> {
    let mut groups: Vec<Vec<&GridPoint>> = Vec::new();
    let mut places = FxHashMap::default();
    for point in points {
        let place = *places.entry(key(point)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(point);
    }
    groups
}

impl Grid {
    pub fn key(&self, name: &str) -> Option<usize> {
        self.keys.iter().position(|key| key == name)
    }

    pub fn families(&self) -> Vec<Family<'_>> {
        let sweeps = self.points.chunk_by(|a, b| a.sweep == b.sweep);
        sweeps.flat_map(|points| self.families_of(points)).collect()
    }

    /// The axes are not stored, so a key counts as part of a scheme or variant when that decides its value.
    fn families_of<'a>(&self, points: &'a [GridPoint]) -> Vec<Family<'a>> {
        let by = |key: usize| grouped(points, move |point| &point.values[key]);
        let is_decided = |groups: &[Vec<&GridPoint>], key: usize| {
            groups
                .iter()
                .all(|group| group.iter().all(|point| point.values[key] == group[0].values[key]))
        };
        let scheme = self.key("scheme.name").unwrap_or(0);
        let has_variants =
            |&key: &usize| !points[0].values[key].is_empty() && is_decided(&by(key), scheme);
        let key = self.key(VARIANT).filter(has_variants).unwrap_or(scheme);
        let contenders = by(key);
        let keys: Vec<&str> = self.keys.iter().map(String::as_str).collect();
        let axes = self.axes.iter().find(|(sweep, _)| *sweep == points[0].sweep);
        let goes_along = |other: usize| {
            is_decided(&contenders, other)
                && axes.is_none_or(|(_, axes)| on_one_axis(axes, &[key], other))
        };
        let rivals = Rivals::new(&keys, &[key], by(scheme).len() > 1, goes_along);
        let shared = &rivals.shared;
        let place =
            |point: &'a GridPoint| shared.iter().map(|&key| &point.values[key]).collect::<Vec<_>>();
        let family = |members: Vec<&'a GridPoint>| Family {
            sweep: &points[0].sweep,
            key,
            scheme,
            rivals: rivals.clone(),
            contenders: grouped(members, |point| &point.values[key]),
        };
        grouped(points, place)
            .into_iter()
            .map(family)
            .filter(|family| family.contenders.len() > 1)
            .collect()
    }
}

impl<'a> Family<'a> {
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.contenders.iter().map(|points| points[0].values[self.key].as_str())
    }

    pub fn contains(&self, point: &GridPoint) -> bool {
        self.contenders.iter().flatten().any(|member| std::ptr::eq(*member, point))
    }

    /// At most this many pairs have one of the first `baselines` contenders as their baseline.
    pub fn pair_count(&self, baselines: usize) -> usize {
        let mut later: usize = self.contenders.iter().map(Vec::len).sum();
        let pairs = self.contenders.iter().take(baselines).map(|points| {
            later -= points.len();
            points.len() * later
        });
        pairs.sum()
    }

    /// Each of the first `baselines` contenders against all after it, with Holm's correction over these pairs.
    pub fn compare(&self, metric: usize, test: Test, baselines: usize) -> Vec<Comparison<'a>> {
        let sampled = |(place, points): (usize, &Vec<&'a GridPoint>)| {
            points.iter().map(|&point| (place, point, point.sample(metric))).collect::<Vec<_>>()
        };
        let members: Vec<_> = self.contenders.iter().enumerate().flat_map(sampled).collect();
        let mut comparisons = Vec::new();
        for (place, baseline, base) in members.iter().take_while(|member| member.0 < baselines) {
            for (_, scheme, sample) in
                &members[members.partition_point(|member| member.0 <= *place)..]
            {
                let side =
                    |point: &'a GridPoint| (point.values[self.scheme].as_str(), &point.values[..]);
                if self.rivals.include(side(scheme), side(baseline)) {
                    let paired = Paired::new(sample, base)
                        .once_if(scheme.is_one_run() && baseline.is_one_run());
                    comparisons.push(Comparison {
                        scheme,
                        baseline,
                        p: paired.p(test),
                        paired,
                        p_holm: None,
                    });
                }
            }
        }
        let corrected =
            holm(&comparisons.iter().map(|comparison| comparison.p).collect::<Vec<_>>());
        for (comparison, p_holm) in comparisons.iter_mut().zip(corrected) {
            comparison.p_holm = p_holm;
        }
        comparisons
    }

    /// Every other contender against the named one, corrected over all pairs as in `comparisons.csv`.
    pub fn against(&self, name: &str, metric: usize, test: Test) -> Vec<Comparison<'a>> {
        let mut comparisons = self.compare(metric, test, usize::MAX);
        comparisons.retain(|pair| {
            [pair.scheme, pair.baseline].iter().any(|point| point.values[self.key] == name)
        });
        for pair in comparisons.iter_mut().filter(|pair| pair.scheme.values[self.key] == name) {
            (pair.scheme, pair.baseline) = (pair.baseline, pair.scheme);
            pair.paired = Paired::new(&pair.scheme.sample(metric), &pair.baseline.sample(metric))
                .once_if(pair.scheme.is_one_run() && pair.baseline.is_one_run());
        }
        comparisons
    }
}

/// The value of a key that two points have in common; of an option, also one that only one of them has.
fn shared_value<'a>(
    a: &'a GridPoint,
    b: &'a GridPoint,
    key: usize,
    is_option: bool,
) -> Option<&'a str> {
    match (a.values[key].as_str(), b.values[key].as_str()) {
        (a, b) if a == b => Some(a),
        (only, "") | ("", only) if is_option => Some(only),
        _ => None,
    }
}

impl<'a> Comparison<'a> {
    /// The value of a key at which the two were compared; empty if it is part of what is compared.
    pub fn value(&self, family: &Family, key: usize) -> &'a str {
        shared_value(self.scheme, self.baseline, key, family.rivals.is_option(key)).unwrap_or("")
    }

    pub fn relative(&self) -> Option<f64> {
        self.paired.relative().map(|estimate: Estimate| estimate.mean)
    }
}

/// Writes comparisons in the columns of `comparisons.csv`.
pub struct ComparisonSheet<W: Write> {
    sheet: Sheet<W>,
    keys: Vec<usize>,
}

impl<W: Write> ComparisonSheet<W> {
    pub fn new(out: W, grid: &Grid, families: &[Family]) -> io::Result<Self> {
        let is_other = |&key: &usize| match grid.keys[key].as_str() {
            "scheme.name" => false,
            VARIANT => families
                .iter()
                .any(|family| family.key != key && !family.contenders[0][0].values[key].is_empty()),
            _ => true,
        };
        let keys: Vec<usize> = (0..grid.keys.len()).filter(is_other).collect();
        let rest = [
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
        ];
        let header = ["sweep"]
            .into_iter()
            .chain(keys.iter().map(|&key| grid.keys[key].as_str()))
            .chain(rest);
        Ok(Self { sheet: Sheet::new(out, header)?, keys })
    }

    pub fn row(
        &mut self,
        family: &Family,
        metric: &str,
        comparison: &Comparison,
    ) -> io::Result<()> {
        let sheet = &mut self.sheet;
        sheet.text(family.sweep)?;
        for &key in &self.keys {
            write_value(sheet, comparison.value(family, key))?;
        }
        sheet.text(metric)?;
        sheet.text(&comparison.scheme.values[family.key])?;
        sheet.text(&comparison.baseline.values[family.key])?;
        sheet.count(comparison.paired.count())?;
        sheet.estimate(comparison.paired.difference())?;
        for number in [comparison.relative(), comparison.p, comparison.p_holm] {
            sheet.derived(number)?;
        }
        sheet.end_row()
    }

    pub fn finish(self) -> io::Result<()> {
        self.sheet.finish()
    }
}

/// How many contenders of each family serve as baselines in `comparisons.csv`: all, the first, or none.
pub fn affordable_baselines(grid: &Grid) -> usize {
    let families = grid.families();
    let rows = |baselines| {
        families.iter().map(|family| family.pair_count(baselines)).sum::<usize>()
            * grid.metrics.len()
    };
    if rows(usize::MAX) <= MOST_ROWS {
        usize::MAX
    } else {
        usize::from(rows(1) <= MOST_ROWS.max(grid.points.len() * grid.metrics.len()))
    }
}

pub fn write(grid: &Grid, test: Test, baselines: usize, out: &mut dyn Write) -> io::Result<()> {
    let families = grid.families();
    let mut sheet = ComparisonSheet::new(out, grid, &families)?;
    for family in &families {
        for (metric, name) in grid.metrics.iter().enumerate() {
            for comparison in family.compare(metric, test, baselines) {
                sheet.row(family, name, &comparison)?;
            }
        }
    }
    sheet.finish()
}
