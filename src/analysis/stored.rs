//! Gives an experiment's points the runs of a results folder, whichever release wrote it.

use super::results::{Results, ResultsBuilder};
use super::runs::RunTable;
use crate::experiment::{Experiment, MetricId, MetricSource, PointId, SCHEME_COLUMN};
use crate::problem::Problem;
use crate::sim::QUANTILES;
use crate::table::{canonical, spelling};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a results folder holds.
pub(crate) struct Stored {
    pub runs: RunTable,
    /// From `windows.csv`.
    pub windows: Option<RunTable>,
    /// Of the latency, by row, where the store has them.
    pub distributions: Vec<Option<[f32; QUANTILES]>>,
}

impl RunTable {
    /// For each key, how its cells are spelt so that equal values are equal texts.
    pub(crate) fn spellings(&self) -> Vec<fn(&str) -> String> {
        let cells = |key: usize| self.points.iter().map(move |point| point.cells[key].as_str());
        (0..self.keys.len()).map(|key| spelling(cells(key))).collect()
    }
}

impl Stored {
    pub(crate) fn results<'a>(
        &'a self,
        experiment: &'a Experiment,
    ) -> Result<Results<'a>, Problem> {
        let found = self.points(experiment)?;
        let spellings = self.runs.spellings();
        let spelt = |cells: &[String]| {
            Vec::from_iter(cells.iter().zip(&spellings).map(|(cell, spell)| spell(cell)))
        };
        let mut windows_of: FxHashMap<(&str, Vec<String>), Vec<usize>> = FxHashMap::default();
        for (at, window) in self.windows.iter().flat_map(|windows| &windows.points).enumerate() {
            let cells = spelt(&window.cells[..window.cells.len() - 1]);
            windows_of.entry((&window.sweep, cells)).or_default().push(at);
        }

        let columns = columns_of(&self.runs, experiment);
        let window_columns = self.windows.as_ref().map(|windows| columns_of(windows, experiment));
        let mut builder = ResultsBuilder::new(experiment);
        for (id, point) in experiment.all_points().zip(found) {
            builder.add_point(id);
            let Some(point) = point.map(|point| &self.runs.points[point]) else { continue };
            for row in point.rows.clone() {
                let quantiles = self.distributions.get(row).and_then(Option::as_ref);
                builder.add_run(self.runs.seeds()[row], |at| value(&columns, at, row), quantiles);
            }
            let (Some(windows), Some(columns)) = (&self.windows, &window_columns) else { continue };
            let cells = spelt(&point.cells);
            if let Some(own) = windows_of.get(&(point.sweep.as_str(), cells)) {
                add_windows(&mut builder, windows, own, columns)?;
            }
        }
        let mut results = builder.finish().map_err(|error| Problem::new(error.to_string()))?;
        results.measured.retain(|&at| {
            columns[at].is_some()
                || matches!(experiment.metrics()[at].source, MetricSource::Formula(_))
        });
        Ok(results)
    }

    /// For each of the experiment's points, the stored one.
    fn points(&self, experiment: &Experiment) -> Result<Vec<Option<usize>>, Problem> {
        let mut found = Vec::new();
        for sweep in 0..experiment.sweeps.len() {
            found.extend(self.points_of(experiment, sweep)?);
        }
        Ok(found)
    }

    /// For each point of a sweep, the stored point that has its values.
    fn points_of(
        &self,
        experiment: &Experiment,
        sweep: usize,
    ) -> Result<Vec<Option<usize>>, Problem> {
        let runs = &self.runs;
        let name = &experiment.sweeps[sweep].name;
        let stored: Vec<usize> = (0..runs.points.len())
            .filter(|&at| runs.points[at].sweep.to_lowercase() == name.to_lowercase())
            .collect();
        let points: Vec<PointId> = experiment.points_of(sweep).collect();
        // A key that neither side varies is left out, so that a release may change its default.
        let mut keys = Vec::new();
        for (column, key) in experiment.columns.iter().enumerate() {
            let cells_differ = |at: usize| {
                stored
                    .iter()
                    .any(|&point| runs.points[point].cells[at] != runs.points[stored[0]].cells[at])
            };
            let is_swept = column == SCHEME_COLUMN
                || experiment.sweeps[sweep].axes.iter().any(|axis| axis.contains(&column));
            match runs.key(&key.name) {
                Some(at) if is_swept || cells_differ(at) => keys.push((column, at)),
                None if experiment.varies(&points, column) => return Ok(vec![None; points.len()]),
                _ => {}
            }
        }
        let spellings = self.runs.spellings();
        let mut by_cells: FxHashMap<Vec<String>, Vec<usize>> = FxHashMap::default();
        for point in stored {
            let cells = keys.iter().map(|&(_, at)| spellings[at](&runs.points[point].cells[at]));
            by_cells.entry(cells.collect()).or_default().push(point);
        }
        let mut found = Vec::new();
        for id in points {
            let cells: Vec<String> = keys
                .iter()
                .map(|&(column, at)| spellings[at](&experiment.cell(id, column)))
                .collect();
            found.push(match by_cells.get(&cells).map_or(&[][..], Vec::as_slice) {
                [] => None,
                [point] => Some(*point),
                [a, b, ..] => {
                    let differs =
                        |&at: &usize| runs.points[*a].cells[at] != runs.points[*b].cells[at];
                    let key = &runs.keys[(0..runs.keys.len()).find(differs).unwrap_or(0)];
                    return Err(Problem::new(format!(
                        "its sweep `{name}` varies `{key}`, and the experiment's does not; \
                         make it an axis again, or use `hopsweep run`"
                    )));
                }
            });
        }
        Ok(found)
    }

    /// Warnings about what the file and the folder do not have in common. Figures and tables have the `shown` metrics.
    pub(crate) fn mismatches(
        &self,
        experiment: &Experiment,
        shown: &[MetricId],
    ) -> Result<Vec<String>, Problem> {
        let found = &self.points(experiment)?;
        let used: FxHashSet<usize> = found.iter().flatten().copied().collect();
        if used.is_empty() {
            return Err(Problem::new(
                "it has none of the experiment's points; `hopsweep run` simulates them",
            ));
        }
        let mut warnings = Vec::new();
        let mut missing = Vec::new();
        for (id, stored) in experiment.all_points().zip(found) {
            if stored.is_none() {
                missing.push(id);
            }
        }
        if let Some(&id) = missing.first() {
            warnings.push(format!(
                "runs.csv lacks {} of the {} points, such as {} in sweep {}; `hopsweep run` simulates them",
                missing.len(),
                found.len(),
                experiment.describe(experiment.point(id)),
                experiment.sweeps[id.sweep].name
            ));
        }
        if used.len() < self.runs.points.len() {
            let count = self.runs.points.len() - used.len();
            warnings.push(format!(
                "the experiment lacks {count} of the points in runs.csv; such points are left out"
            ));
        }
        let mut shown = shown.to_vec();
        shown.extend(experiment.claims.iter().map(|claim| claim.metric));
        let metrics = experiment.metrics();
        let mut is_needed: Vec<bool> =
            (0..metrics.len()).map(|at| shown.iter().any(|id| id.0 == at)).collect();
        for (at, metric) in metrics.iter().enumerate().rev() {
            if let MetricSource::Formula(formula) = &metric.source {
                for earlier in formula.metrics() {
                    is_needed[earlier] = true;
                }
            } else if is_needed[at] && self.runs.metric(&metric.name).is_none() {
                let name = &metric.name;
                warnings.push(format!("runs.csv has no column `{name}`, so it is undefined; `hopsweep run` measures it"));
            }
        }
        Ok(warnings)
    }
}

/// Gives the latest point its `own` windows, in the order of time.
fn add_windows(
    builder: &mut ResultsBuilder,
    windows: &RunTable,
    own: &[usize],
    columns: &[Option<&[f64]>],
) -> Result<(), Problem> {
    let mut starts = Vec::new();
    for &at in own {
        let cell = &windows.points[at].cells[windows.keys.len() - 1];
        let Ok(start) = canonical(cell).parse::<f64>() else {
            return Err(Problem::new(format!("`{cell}` in windows.csv is not a time")));
        };
        starts.push((start, at));
    }
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (start, at) in starts {
        builder.add_window(start);
        for row in windows.points[at].rows.clone() {
            builder.add_to_window(windows.seeds()[row], |metric| value(columns, metric, row));
        }
    }
    Ok(())
}

/// For each of the experiment's metrics, its stored values.
fn columns_of<'a>(runs: &'a RunTable, experiment: &Experiment) -> Vec<Option<&'a [f64]>> {
    experiment
        .metrics()
        .iter()
        .map(|metric| Some(runs.values(runs.metric(&metric.name)?)))
        .collect()
}

fn value(columns: &[Option<&[f64]>], metric: usize, row: usize) -> f64 {
    columns[metric].map_or(f64::NAN, |values| values[row])
}
