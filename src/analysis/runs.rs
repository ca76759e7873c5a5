//! The one frame of runs that summaries, pairs, figures, tables and claims are made from.
//!
//! It knows keys and metrics by name only, so a sweep and any release's `runs.csv` fill it alike.

use super::estimate::Estimate;
use super::paired::{Match, Paired};
use crate::experiment::MetricSpec;
use crate::schemes::bound;
use polars::prelude::*;
use std::ops::Range;
use std::sync::OnceLock;

/// The columns before the metrics. The spaces keep them apart from any metric's name.
const POINT: &str = "point of run";
const SEED: &str = "seed of run";
/// Beyond this, the squares in a deviation and the arithmetic of an axis would overflow.
const LARGEST: f64 = 1e100;
const WELL_FORMED: &str = "the frame's own columns have the types that are asked for";

pub(crate) struct RunTable {
    pub keys: Vec<String>,
    pub metrics: Vec<MetricSpec>,
    /// Those of one sweep are adjacent.
    pub points: Vec<PointRuns>,
    /// A row per run, by point and ascending seed: the point's number, the seed, and the metrics.
    frame: DataFrame,
    /// By metric and point.
    estimates: OnceLock<Vec<Vec<Option<Estimate>>>>,
}

pub(crate) struct PointRuns {
    pub sweep: String,
    /// One for each key, as `runs.csv` has it.
    pub cells: Vec<String>,
    pub rows: Range<usize>,
    /// Whether it has several seeds, and all gave the same run. They are then one observation.
    pub is_one_run: bool,
    pub is_bound: bool,
}

/// Collects runs point by point.
pub(super) struct RunsBuilder {
    keys: Vec<String>,
    metrics: Vec<MetricSpec>,
    pub points: Vec<PointRuns>,
    seeds: Vec<u64>,
    columns: Vec<Vec<f64>>,
}

impl RunsBuilder {
    pub(super) fn new(keys: Vec<String>, metrics: Vec<MetricSpec>) -> Self {
        let columns = vec![Vec::new(); metrics.len()];
        Self { keys, metrics, points: Vec::new(), seeds: Vec::new(), columns }
    }

    pub(super) fn add_point(&mut self, sweep: &str, cells: Vec<String>) {
        let rows = self.seeds.len()..self.seeds.len();
        let mut settings = self.keys.iter().zip(&cells);
        let is_bound = settings.any(|(key, cell)| key == "scheme.name" && cell == bound::NAME);
        let sweep = sweep.to_owned();
        self.points.push(PointRuns { sweep, cells, rows, is_one_run: false, is_bound });
    }

    /// Adds a run to the latest point. What is not finite, or too large, is undefined.
    pub(super) fn add_run(&mut self, seed: u64, values: impl IntoIterator<Item = f64>) {
        let point = self.points.last_mut().expect("a point comes before its runs");
        // The bound is an expectation, which may well be the same in worlds that differ.
        let mut is_like_the_first = !point.is_bound;
        for (column, value) in self.columns.iter_mut().zip(values) {
            let value = if value.abs() <= LARGEST { value } else { f64::NAN };
            column.push(value);
            is_like_the_first &= column[point.rows.start].to_bits() == value.to_bits();
        }
        self.seeds.push(seed);
        point.rows.end += 1;
        point.is_one_run = is_like_the_first && (point.rows.len() == 2 || point.is_one_run);
    }

    pub(super) fn finish(self) -> PolarsResult<RunTable> {
        let mut numbers = Vec::with_capacity(self.seeds.len());
        for (point, number) in self.points.iter().zip(0_u32..) {
            numbers.resize(point.rows.end, number);
        }
        let height = numbers.len();
        let mut columns = vec![
            UInt32Chunked::from_vec(POINT.into(), numbers).into_column(),
            UInt64Chunked::from_vec(SEED.into(), self.seeds).into_column(),
        ];
        for (metric, values) in self.metrics.iter().zip(self.columns) {
            // An undefined value is null to polars, and stays NaN underneath for `RunTable::values`.
            let has_gaps = values.iter().any(|value| value.is_nan());
            let defined = has_gaps.then(|| values.iter().map(|value| !value.is_nan()).collect());
            columns.push(
                Float64Chunked::from_vec_validity(metric.name.as_str().into(), values, defined)
                    .into_column(),
            );
        }
        let frame = DataFrame::new(height, columns)?;
        Ok(RunTable {
            keys: self.keys,
            metrics: self.metrics,
            points: self.points,
            frame,
            estimates: OnceLock::new(),
        })
    }
}

impl RunTable {
    pub(crate) fn count(&self) -> usize {
        self.frame.height()
    }

    pub(crate) fn key(&self, name: &str) -> Option<usize> {
        self.keys.iter().position(|key| key == name)
    }

    pub(crate) fn metric(&self, name: &str) -> Option<usize> {
        self.metrics.iter().position(|metric| metric.name == name)
    }

    /// By row, the number of its point.
    pub(super) fn point_numbers(&self) -> &UInt32Chunked {
        self.frame.columns()[0].u32().expect(WELL_FORMED)
    }

    pub(crate) fn seeds(&self) -> &[u64] {
        self.frame.columns()[1].u64().expect(WELL_FORMED).downcast_as_array().values()
    }

    pub(super) fn column(&self, metric: usize) -> &Column {
        &self.frame.columns()[2 + metric]
    }

    /// By row; NaN where the metric is undefined.
    pub(crate) fn values(&self, metric: usize) -> &[f64] {
        self.column(metric).f64().expect(WELL_FORMED).downcast_as_array().values()
    }

    /// The rows of a point that are observations of their own.
    pub(super) fn observations(&self, point: usize) -> Range<usize> {
        let PointRuns { rows, is_one_run, .. } = &self.points[point];
        if *is_one_run { rows.start..rows.start + 1 } else { rows.clone() }
    }

    /// A metric's mean over the seeds of a point.
    pub(crate) fn estimate(&self, point: usize, metric: usize) -> Option<Estimate> {
        if let Some(estimates) = self.estimates.get() {
            return estimates[metric][point];
        }
        // Outside the lock: while polars works, rayon may give this thread a figure that comes here too.
        let estimates = self.summarise().expect(WELL_FORMED);
        self.estimates.get_or_init(|| estimates)[metric][point]
    }

    #[expect(
        deprecated,
        reason = "the lazy engine that replaces these aggregations triples the build time"
    )]
    fn summarise(&self) -> PolarsResult<Vec<Vec<Option<Estimate>>>> {
        let mut estimates = vec![vec![None; self.points.len()]; self.metrics.len()];
        if self.count() == 0 {
            return Ok(estimates);
        }
        // Each group is summed by one thread in the order of its seeds, whatever the pool's size.
        let points = vec![self.frame.columns()[0].clone()];
        let names = self.metrics.iter().map(|metric| metric.name.as_str());
        let groups = self.frame.group_by_with_series(points, false, true)?.select(names);
        let means = groups.mean()?;
        let deviations = groups.std(1)?;
        let points: Vec<u32> = means.columns()[0].u32()?.into_no_null_iter().collect();
        for (metric, estimates) in estimates.iter_mut().enumerate() {
            let values = self.values(metric);
            let moments = means.columns()[1 + metric]
                .f64()?
                .iter()
                .zip(deviations.columns()[1 + metric].f64()?.iter());
            for (&point, (mean, sd)) in points.iter().zip(moments) {
                let observed = &values[self.observations(point as usize)];
                let n = observed.iter().filter(|value| !value.is_nan()).count();
                estimates[point as usize] = mean.map(|mean| Estimate::new(n, mean, sd));
            }
        }
        Ok(estimates)
    }

    /// For each pair of a point and its baseline, the runs that have the same seed, ascending.
    pub(super) fn matches(&self, pairs: &[(usize, usize)]) -> Vec<Vec<Match>> {
        let mut matches = self.join(pairs).expect(WELL_FORMED);
        for (matches, &(point, baseline)) in matches.iter_mut().zip(pairs) {
            matches.sort_unstable_by_key(|found| found.seed);
            if self.points[point].is_one_run && self.points[baseline].is_one_run {
                matches.truncate(1);
            }
        }
        matches
    }

    /// Joins the runs of the points with those of their baselines, on the baseline and the seed.
    /// Only row numbers are joined, so one join serves all metrics.
    fn join(&self, pairs: &[(usize, usize)]) -> PolarsResult<Vec<Vec<Match>>> {
        let mut baselines: Vec<usize> = pairs.iter().map(|pair| pair.1).collect();
        baselines.sort_unstable();
        baselines.dedup();
        let left = self.side(pairs.iter().copied())?;
        let right = self.side(baselines.iter().map(|&baseline| (baseline, baseline)))?;
        let mut matches = vec![Vec::new(); pairs.len()];
        if left.height() == 0 || right.height() == 0 {
            return Ok(matches);
        }
        let joined =
            left.join(&right, [POINT, SEED], [POINT, SEED], JoinArgs::new(JoinType::Inner), None)?;
        let numbers = |name: &str| -> PolarsResult<Vec<u32>> {
            Ok(joined.column(name)?.u32()?.into_no_null_iter().collect())
        };
        let seeds = self.seeds();
        for ((pair, row), baseline_row) in
            numbers("pair")?.into_iter().zip(numbers("row")?).zip(numbers("row_right")?)
        {
            let row = row as usize;
            let baseline_row = baseline_row as usize;
            matches[pair as usize].push(Match { seed: seeds[row], row, baseline_row });
        }
        Ok(matches)
    }

    /// One side of the join: the runs of each pair's first point, under the number of its second.
    fn side(&self, pairs: impl Iterator<Item = (usize, usize)>) -> PolarsResult<DataFrame> {
        let mut places = Vec::new();
        let mut rows = Vec::new();
        let mut baselines = Vec::new();
        let mut seeds = Vec::new();
        let all_seeds = self.seeds();
        for ((point, baseline), place) in pairs.zip(0_u32..) {
            for row in self.points[point].rows.clone() {
                places.push(place);
                rows.push(row as u32);
                baselines.push(baseline as u32);
                seeds.push(all_seeds[row]);
            }
        }
        let numbers = |name: &str, numbers: Vec<u32>| {
            UInt32Chunked::from_vec(name.into(), numbers).into_column()
        };
        let height = seeds.len();
        let seeds = UInt64Chunked::from_vec(SEED.into(), seeds).into_column();
        DataFrame::new(
            height,
            vec![numbers(POINT, baselines), seeds, numbers("pair", places), numbers("row", rows)],
        )
    }

    /// One metric at matched runs.
    pub(super) fn paired(&self, matches: &[Match], metric: usize) -> Paired {
        let values = self.values(metric);
        Paired::new(matches, values, |row| values[row])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::estimate::interval;
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    fn runs(points: &[BTreeMap<u64, f64>]) -> RunTable {
        let mut builder = RunsBuilder::new(Vec::new(), vec![MetricSpec::stored("m")]);
        for point in points {
            builder.add_point("s", Vec::new());
            for (&seed, &value) in point {
                builder.add_run(seed, [value]);
            }
        }
        builder.finish().unwrap()
    }

    #[test]
    fn only_seeds_that_all_agree_are_one_observation() {
        let point = |values: [f64; 3]| (1..).zip(values).collect();
        let runs = runs(&[[2.0; 3], [2.0, 3.0, 2.0], [5.0; 3]].map(point));
        assert_eq!([0, 1, 2].map(|point| runs.estimate(point, 0).unwrap().n), [1, 3, 1]);
        assert_eq!(
            runs.matches(&[(0, 1), (0, 2)]).iter().map(Vec::len).collect::<Vec<_>>(),
            [3, 1]
        );
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(60))]

        #[test]
        fn polars_agrees_with_plain_loops(
            points in prop::collection::vec(
                prop::collection::btree_map(
                    prop_oneof![0..9_u64, Just(u64::MAX)],
                    prop_oneof![4 => -9.0..9.0, 1 => Just(f64::NAN)],
                    0..8,
                ),
                1..5,
            ),
        ) {
            let runs = runs(&points);
            let pairs: Vec<_> = (0..points.len().pow(2)).map(|at| (at / points.len(), at % points.len())).collect();
            let close = |a: Option<Estimate>, b: Option<Estimate>| {
                let numbers = |estimate: Estimate| estimate.n as f64 + estimate.mean + 7.0 * estimate.sd.unwrap_or(-1.0);
                (a.map_or(-99.0, numbers) - b.map_or(-99.0, numbers)).abs() < 1e-9
            };
            for (matches, (a, b)) in runs.matches(&pairs).iter().zip(pairs) {
                let differences: Vec<f64> =
                    points[a].iter().filter_map(|(seed, value)| Some(value - points[b].get(seed)?)).collect();
                prop_assert!(close(runs.paired(matches, 0).difference(), interval(&differences)));
                let values: Vec<f64> = points[a].values().copied().collect();
                prop_assert!(close(runs.estimate(a, 0), interval(&values)));
            }
        }
    }
}
