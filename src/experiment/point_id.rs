//! An experiment's points, by sweep and place.

use super::{Experiment, Point, SCHEME_COLUMN, VARIANT};
use crate::scenario::{Kind, Value};
use rustc_hash::FxHashMap;
use std::hash::Hash;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PointId {
    pub sweep: usize,
    pub point: usize,
}

impl Experiment {
    pub(crate) fn column_names(&self) -> Vec<&str> {
        self.columns.iter().map(|column| column.name.as_str()).collect()
    }

    pub(crate) fn point(&self, id: PointId) -> &Point {
        &self.sweeps[id.sweep].points[id.point]
    }

    pub(crate) fn points_of(&self, sweep: usize) -> impl Iterator<Item = PointId> + use<> {
        (0..self.sweeps[sweep].points.len()).map(move |point| PointId { sweep, point })
    }

    pub(crate) fn all_points(&self) -> impl Iterator<Item = PointId> {
        (0..self.sweeps.len()).flat_map(|sweep| self.points_of(sweep))
    }

    pub(crate) fn value(&self, id: PointId, column: usize) -> &Value {
        &self.point(id).values[column]
    }

    /// Whether the tables hold a column as whole numbers.
    pub(crate) fn is_whole(&self, column: usize) -> bool {
        matches!(self.columns[column].kind, Kind::Count | Kind::Bytes | Kind::CacheSize)
    }

    /// A value as `runs.csv` has it.
    pub(crate) fn cell(&self, id: PointId, column: usize) -> String {
        match self.value(id, column) {
            Value::Number(number) if self.is_whole(column) => (*number as i64).to_string(),
            Value::Number(number) => format!("{number:?}"),
            Value::Items(items) => self.point(id).bytes_of(*items).to_string(),
            Value::Switch(on) => on.to_string(),
            Value::Text(text) => text.clone(),
            Value::Unset => String::new(),
        }
    }

    pub(crate) fn cells(&self, id: PointId) -> Vec<String> {
        (0..self.columns.len()).map(|column| self.cell(id, column)).collect()
    }

    /// The points that agree in these columns, in order of appearance.
    pub(crate) fn grouped(&self, points: &[PointId], columns: &[usize]) -> Vec<Vec<PointId>> {
        grouped(points, |id| self.values(id, columns))
    }

    pub(crate) fn values(&self, id: PointId, columns: &[usize]) -> Vec<&Value> {
        columns.iter().map(|&column| self.value(id, column)).collect()
    }

    /// Whether the column is another scheme's option, so that the point stands for all its values.
    pub(crate) fn ignores(&self, id: PointId, column: usize) -> bool {
        self.columns[column]
            .owner()
            .scheme()
            .is_some_and(|owner| owner != self.point(id).scenario.scheme)
    }

    /// Whether the point is the bound, which is nobody's rival.
    pub(crate) fn is_bound(&self, id: PointId) -> bool {
        self.point(id).scenario.scheme == crate::schemes::bound::NAME
    }

    /// The points that are not the bound, or all where there are no others.
    pub(crate) fn without_bound(&self, points: &[PointId]) -> Vec<PointId> {
        let schemes = Vec::from_iter(points.iter().copied().filter(|&id| !self.is_bound(id)));
        if schemes.is_empty() { points.to_vec() } else { schemes }
    }

    /// Whether the column is `scheme.name` or `variant`.
    pub(crate) fn names_rivals(&self, column: usize) -> bool {
        column == SCHEME_COLUMN || self.columns[column].name == VARIANT
    }

    /// The columns that tell a sweep's points apart, one for each axis that has several values.
    pub(crate) fn leading_columns(&self, sweep: usize) -> Vec<usize> {
        let points: Vec<PointId> = self.points_of(sweep).collect();
        let mut columns = Vec::new();
        for axis in &self.sweeps[sweep].axes {
            columns.extend(axis.iter().find(|&&column| self.varies(&points, column)));
        }
        columns
    }

    pub(crate) fn varies(&self, points: &[PointId], column: usize) -> bool {
        let heeding = points.iter().filter(|&&id| !self.ignores(id, column));
        let mut values = heeding.map(|&id| self.value(id, column));
        values.next().is_some_and(|first| values.any(|value| value != first))
    }
}

/// The members that have equal keys, in order of appearance.
pub(crate) fn grouped<T: Copy, K: Eq + Hash>(members: &[T], key: impl Fn(T) -> K) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    let mut places = FxHashMap::default();
    for &member in members {
        let place = *places.entry(key(member)).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(member);
    }
    groups
}
