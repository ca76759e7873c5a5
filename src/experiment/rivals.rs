//! Which points of a sweep are rivals, and so are compared seed by seed.
//!
//! Rivals differ in the keys that are compared, and in what goes with those. They meet the same
//! world, unless the compared key is itself part of the world or is `variant`: then the file has
//! named that difference as the thing to measure.

use super::{Experiment, Point, PointId, SCHEME_COLUMN, VARIANT};
use crate::scenario::{self, Owner};
use rustc_hash::{FxHashMap, FxHashSet};

/// `keys` are all that are set. A variant's label changes nothing by itself.
pub(crate) fn changes_world(key: &str, keys: &[impl AsRef<str>]) -> bool {
    key != VARIANT && scenario::changes_world(key, keys)
}

/// An axis with more values is a range, and its points are not compared pair by pair.
const MOST_RIVALS: usize = 24;

/// The points of one sweep: for each, its value of every key as `runs.csv` has it.
pub(crate) struct Cells<'a> {
    pub keys: Vec<&'a str>,
    pub points: Vec<&'a [String]>,
    /// `runs.csv` does not hold them.
    pub axes: Option<&'a [Vec<usize>]>,
}

impl Cells<'_> {
    fn key(&self, name: &str) -> Option<usize> {
        self.keys.iter().position(|key| *key == name)
    }

    /// Whether points that agree in the first key agree in the second.
    fn decides(&self, key: usize, other: usize) -> bool {
        let mut values = FxHashMap::default();
        self.points
            .iter()
            .all(|cells| *values.entry(&cells[key]).or_insert(&cells[other]) == &cells[other])
    }

    fn count_of_values(&self, key: usize) -> usize {
        self.points.iter().map(|cells| &cells[key]).collect::<FxHashSet<_>>().len()
    }
}

/// The key in which rivals differ, and those in which they agree.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rivals {
    pub key: usize,
    pub shared: Vec<usize>,
    /// Under a precision, points that agree in these keys get the same seeds.
    pub seeds_go_by: Vec<usize>,
    /// Options with their schemes. One need only agree where both sides run that scheme.
    options: Vec<(usize, String)>,
    /// Where the key is a scheme's option, that scheme: the other schemes' points have no rivals.
    only_scheme: Option<String>,
}

impl Rivals {
    /// Along a key, or else along the variants if they decide the scheme, or else along the schemes.
    pub(crate) fn among(mut cells: Cells, by: Option<usize>) -> Self {
        let scheme = cells.key("scheme.name").unwrap_or(SCHEME_COLUMN);
        let only_scheme = by.and_then(|key| Owner::of(cells.keys[key]).scheme());
        if let Some(only) = only_scheme {
            cells.points.retain(|point| point[scheme] == only);
        }
        let variant = cells.key(VARIANT).filter(|&variant| {
            let is_set = cells.points.first().is_some_and(|first| !first[variant].is_empty());
            is_set && cells.decides(variant, scheme)
        });
        let key = by.or(variant).unwrap_or(scheme);
        let goes_along = |other: usize| {
            cells.decides(key, other)
                && cells.axes.is_none_or(|axes| may_go_along(axes, &[key], other))
        };
        let schemes_differ = goes_along(scheme) && cells.count_of_values(scheme) > 1;
        let rivals = Self::new(&cells.keys, &[key], schemes_differ, goes_along);
        Self { only_scheme: only_scheme.map(str::to_owned), ..rivals }
    }

    /// What a sweep compares unless told otherwise.
    pub(super) fn of_sweep(experiment: &Experiment, sweep: usize) -> Self {
        let ids: Vec<PointId> = experiment.points_of(sweep).collect();
        let points: Vec<Vec<String>> = ids.iter().map(|&id| experiment.cells(id)).collect();
        let cells = Cells {
            keys: experiment.column_names(),
            points: points.iter().map(Vec::as_slice).collect(),
            axes: Some(&experiment.sweeps[sweep].axes),
        };
        // A sweep of one scheme without variants compares its first short axis that leaves the world alone.
        let mut swept = experiment.sweeps[sweep].axes.iter().flatten();
        let mut by = None;
        if !swept.any(|&key| experiment.names_rivals(key) && experiment.varies(&ids, key)) {
            by = experiment.leading_columns(sweep).into_iter().find(|&key| {
                !changes_world(cells.keys[key], &cells.keys)
                    && cells.count_of_values(key) <= MOST_RIVALS
            });
        }
        let mut rivals = Self::among(cells, by);
        if by.is_none() {
            // Claims may compare schemes and variants at once, whichever of them the tables compare.
            let swept = experiment.sweeps[sweep].axes.iter().flatten().copied();
            let mut named: Vec<usize> = swept.filter(|&key| experiment.names_rivals(key)).collect();
            named.push(SCHEME_COLUMN);
            rivals.seeds_go_by = Self::along(experiment, sweep, &named).shared;
        }
        rivals
    }

    /// Where a claim or a figure names the keys in which its baseline differs.
    pub(crate) fn along(experiment: &Experiment, sweep: usize, compared: &[usize]) -> Self {
        let goes_along = |key: usize| may_go_along(&experiment.sweeps[sweep].axes, compared, key);
        let schemes_differ = compared.contains(&SCHEME_COLUMN) || goes_along(SCHEME_COLUMN);
        Self::new(&experiment.column_names(), compared, schemes_differ, goes_along)
    }

    /// `goes_along` says whether a key takes its value with the compared ones, as in a zip.
    fn new(
        keys: &[&str],
        compared: &[usize],
        schemes_differ: bool,
        goes_along: impl Fn(usize) -> bool,
    ) -> Self {
        let crosses_worlds =
            compared.iter().any(|&key| keys[key] == VARIANT || changes_world(keys[key], keys));
        let mut rivals =
            Self { key: compared.first().copied().unwrap_or(SCHEME_COLUMN), ..Self::default() };
        for (key, name) in keys.iter().enumerate() {
            let may_differ = crosses_worlds || !changes_world(name, keys);
            if compared.contains(&key) || may_differ && goes_along(key) {
                continue;
            }
            match Owner::of(name).scheme() {
                Some(scheme) if schemes_differ => rivals.options.push((key, scheme.to_owned())),
                _ => rivals.shared.push(key),
            }
        }
        rivals.seeds_go_by = rivals.shared.clone();
        rivals
    }

    pub(crate) fn has_scheme(&self, scheme: &str) -> bool {
        self.only_scheme.as_ref().is_none_or(|only| only == scheme)
    }

    pub(crate) fn is_option(&self, key: usize) -> bool {
        self.options.iter().any(|option| option.0 == key)
    }

    /// Each side is a point's scheme, and its value of every key.
    pub(crate) fn include<V: PartialEq>(&self, a: (&str, &[V]), b: (&str, &[V])) -> bool {
        let agree = |key: usize| a.1[key] == b.1[key];
        self.shared.iter().all(|&key| agree(key))
            && self
                .options
                .iter()
                .all(|(key, scheme)| a.0 != scheme || b.0 != scheme || agree(*key))
    }

    pub(crate) fn include_points(&self, a: &Point, b: &Point) -> bool {
        self.include((&a.scenario.scheme, &a.values), (&b.scenario.scheme, &b.values))
    }
}

/// Whether a key is on the axis of a compared one. So may be a key on no axis: it is fixed, or derived.
fn may_go_along(axes: &[Vec<usize>], compared: &[usize], key: usize) -> bool {
    let own = axes.iter().find(|axis| axis.contains(&key));
    own.is_none_or(|axis| compared.iter().any(|other| axis.contains(other)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_variant_or_a_key_of_the_world_takes_another_world_along() {
        let keys = ["scheme.name", VARIANT, "network.nodes", "cache.policy", "requests.rate"];
        let shared = |compared| Rivals::new(&keys, &[compared], true, |_| true).shared;
        assert_eq!([shared(0), shared(3)], [[2, 4], [2, 4]]);
        assert!(shared(1).is_empty() && shared(2).is_empty());
    }

    #[test]
    fn the_members_of_a_class_change_the_world_if_it_has_a_rate_of_its_own() {
        let keys = ["class.a.count", "class.a.range", "class.a.requests.rate", "class.b.count"];
        assert_eq!(keys.map(|key| changes_world(key, &keys)), [true, false, true, false]);
    }

    #[test]
    fn an_option_binds_only_two_points_of_its_scheme() {
        let rivals = Rivals::new(&[VARIANT, "scheme.zone.wait"], &[0], true, |_| false);
        assert!(rivals.include(("zone", &["a", "5"]), ("simple", &["b", ""])));
        assert!(!rivals.include(("zone", &["a", "5"]), ("zone", &["b", ""])));
    }
}
