//! Warns of caches that no item fits, as when a size lacks its unit.

use crate::scenario::Scenario;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(super) struct SmallCaches {
    /// By class and by the size of the smallest item, the sizes of the caches that cannot hold it.
    sizes: BTreeMap<(Option<String>, u32), BTreeSet<u64>>,
}

impl SmallCaches {
    pub(super) fn at_point(&mut self, scenario: &Scenario) {
        let item = scenario.setting.data.smallest_item();
        self.note(None, scenario.cache_bytes, item);
        for (class, bytes) in scenario.setting.classes.iter().zip(&scenario.class_cache_bytes) {
            if let Some(bytes) = *bytes {
                self.note(Some(&class.name), bytes, item);
            }
        }
    }

    fn note(&mut self, class: Option<&str>, bytes: u64, item: u32) {
        // A size of 0 is the usual way to switch caching off.
        if bytes > 0 && bytes < u64::from(item) {
            self.sizes.entry((class.map(str::to_owned), item)).or_default().insert(bytes);
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for ((class, item), caches) in &self.sizes {
            let key = match class {
                Some(name) => format!("class.{name}.cache.size"),
                None => "cache.size".to_owned(),
            };
            let mut sizes: Vec<String> = caches.iter().copied().map(with_unit).collect();
            if sizes.len() > 4 {
                sizes.splice(2..sizes.len() - 1, ["...".to_owned()]);
            }
            warnings.push(format!(
                "{key}: a cache of {} holds no {} item, and stays empty; \
                 a bare number counts bytes, so give each value its unit, such as \"200 kB\" or \"20 items\"",
                sizes.join(" or "),
                with_unit((*item).into())
            ));
        }
        warnings
    }
}

fn with_unit(bytes: u64) -> String {
    if bytes.is_multiple_of(1_000_000) {
        format!("{} MB", bytes / 1_000_000)
    } else if bytes.is_multiple_of(1000) {
        format!("{} kB", bytes / 1000)
    } else {
        format!("{bytes} B")
    }
}
