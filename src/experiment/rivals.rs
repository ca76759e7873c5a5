//! Which points of a sweep are rivals, and so are compared seed by seed.
//!
//! Rivals differ in the keys that are compared, and in what goes with those. They meet the same
//! world, unless the compared key is itself part of the world or is `variant`: then the file has
//! named that difference as the thing to measure.

use crate::experiment::{Experiment, Point, SCHEME_COLUMN, VARIANT};
use std::collections::HashSet;

/// The keys, and with a final dot the sections, that leave movement, links and requests as they are.
const OUTSIDE_THE_WORLD: &[&str] = &[
    "scheme.",
    "cache.",
    "consistency.",
    "energy.",
    "time.warmup",
    "time.window",
    "network.bandwidth",
    "network.radio",
    "network.link",
    "network.sense_range",
    "network.routing",
    "network.breaks",
    "network.buffering",
    "network.reply",
    "requests.timeout",
    "requests.retries",
    "requests.deadline",
    "requests.no_path",
];

/// Goes by names alone, so that it serves the results of any release. `keys` are all that are set.
pub(crate) fn changes_world(key: &str, keys: &[impl AsRef<str>]) -> bool {
    let covers = |name: &&str| key == *name || name.ends_with('.') && key.starts_with(name);
    // A class leaves the other nodes' movement and requests alone. Only its own rate counts, and who has that.
    let of_class = key.strip_prefix("class.").and_then(|rest| rest.split_once('.'));
    let is_paired_class = of_class.is_some_and(|(class, short)| {
        let rate = format!("class.{class}.requests.rate");
        let decides_who_asks = ["requests.rate", "at", "count", "nodes", "share"].contains(&short);
        !(decides_who_asks && keys.iter().any(|key| key.as_ref() == rate))
    });
    key != VARIANT && !is_paired_class && !OUTSIDE_THE_WORLD.iter().any(covers)
}

/// An axis with more values is a range, and its points are not compared pair by pair.
const MOST_RIVALS: usize = 24;

/// What a sweep of one scheme without variants compares: its first short axis that leaves the world alone.
pub(crate) fn compared_without_schemes(experiment: &Experiment, sweep: usize) -> Option<usize> {
    let points: Vec<_> = experiment.points_of(sweep).collect();
    let mut swept = experiment.sweeps[sweep].axes.iter().flatten();
    if swept.any(|&column| experiment.names_rivals(column) && experiment.varies(&points, column)) {
        return None;
    }
    let keys = experiment.column_names();
    experiment.leading_columns(sweep).into_iter().find(|&column| {
        let values = points.iter().map(|&id| format!("{:?}", experiment.value(id, column)));
        !changes_world(keys[column], &keys) && values.collect::<HashSet<_>>().len() <= MOST_RIVALS
    })
}

/// The scheme whose option a key is.
pub(crate) fn owner(key: &str) -> Option<&str> {
    Some(key.strip_prefix("scheme.")?.split_once('.')?.0)
}

/// The keys in which rivals agree.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rivals {
    pub(crate) shared: Vec<usize>,
    /// Options with their schemes. One need only agree where both sides run that scheme.
    options: Vec<(usize, String)>,
}

impl Rivals {
    /// `goes_along` says whether a key takes its value with the compared ones, as in a zip.
    pub(crate) fn new(
        keys: &[&str],
        compared: &[usize],
        schemes_differ: bool,
        goes_along: impl Fn(usize) -> bool,
    ) -> Self {
        let crosses_worlds =
            compared.iter().any(|&key| keys[key] == VARIANT || changes_world(keys[key], keys));
        let mut rivals = Self::default();
        for (key, name) in keys.iter().enumerate() {
            let may_differ = crosses_worlds || !changes_world(name, keys);
            if compared.contains(&key) || may_differ && goes_along(key) {
                continue;
            }
            match owner(name) {
                Some(scheme) if schemes_differ => rivals.options.push((key, scheme.to_owned())),
                _ => rivals.shared.push(key),
            }
        }
        rivals
    }

    pub(crate) fn in_sweep(experiment: &Experiment, sweep: usize, compared: &[usize]) -> Self {
        let keys = experiment.column_names();
        let axes = &experiment.sweeps[sweep].axes;
        let goes_along = |key: usize| may_go_along(axes, compared, key);
        let schemes_differ = compared.contains(&SCHEME_COLUMN) || goes_along(SCHEME_COLUMN);
        Self::new(&keys, compared, schemes_differ, goes_along)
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
pub(crate) fn may_go_along(axes: &[Vec<usize>], compared: &[usize], key: usize) -> bool {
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
