//! One run's parameters, in base units.

use super::cache::Placement;
use super::churn::Churn;
use super::class::{Class, Members};
use super::consistency::Consistency;
use super::data::Data;
use super::energy::Energy;
use super::mobility::Mobility;
use super::network::{Radio, Shadowing};
use super::population::Behaviours;
use super::requests::Demand;
use super::value::Value;
use serde::Serialize;
use std::collections::BTreeMap;

/// Everything that decides a run, apart from the seed and the content of its input files.
// Manifests hold its serialised form, so its fields and those of its parts keep their names.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scenario {
    pub setting: Setting,
    pub warmup: f64,
    pub timeout: f64,
    pub retries: u32,
    pub waits_for_links: bool,
    pub deadline: f64,
    pub window: Option<f64>,
    pub radio: Radio,
    pub energy: Energy,
    pub consistency: Consistency,
    pub ttl_max: Option<f64>,
    pub cache_bytes: u64,
    /// For each of the setting's classes, if it has a size of its own.
    pub class_cache_bytes: Vec<Option<u64>>,
    pub policy: String,
    /// The options of policies that were given, by their full names.
    pub policy_options: BTreeMap<String, Value>,
    #[serde(skip_serializing_if = "Placement::is_plain")]
    pub placement: Placement,
    pub scheme: String,
    /// All options of this scheme, by their short names.
    pub options: BTreeMap<&'static str, Value>,
}

impl Scenario {
    /// The policy of a class's caches, or of the ordinary ones.
    pub fn policy_of(&self, class: Option<&str>) -> &str {
        class.and_then(|class| self.placement.class_policies.get(class)).unwrap_or(&self.policy)
    }

    /// The capacity of a class's caches, or of the ordinary ones. A cache that no item fits is none,
    /// so that no scheme counts on it.
    pub fn capacity(&self, of_class: Option<u64>) -> u64 {
        let bytes = of_class.unwrap_or(self.cache_bytes);
        if bytes < self.setting.data.smallest_item().into() { 0 } else { bytes }
    }
}

/// The part of a scenario that decides its world. Runs with equal settings, inputs and seed share one.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Setting {
    pub duration: f64,
    pub tick: f64,
    /// All of them.
    pub nodes: u32,
    /// `network.nodes`. Those that classes add are numbered from here.
    pub network_nodes: u32,
    /// In alphabetical order.
    pub classes: Vec<Class>,
    pub width: f64,
    pub height: f64,
    /// Where the part of the area begins over which a class's `place` spreads its nodes.
    pub corner: (f64, f64),
    pub range: f64,
    pub range_sd: f64,
    pub shadowing: Option<Shadowing>,
    pub mobility: Mobility,
    /// The movement file is a contact trace.
    pub follows_contacts: bool,
    pub churn: Option<Churn>,
    pub data: Data,
    /// `None` when the requests come from a file.
    pub demand: Option<Demand>,
    pub behaviour: Behaviours,
    pub battery: f64,
    pub poorest: f64,
}

impl Setting {
    pub(crate) fn has_backhaul(&self) -> bool {
        self.classes.iter().any(|class| class.backhaul.is_some())
    }

    /// The node that owns all items at every seed, if there is one.
    pub(crate) fn server(&self) -> Option<u32> {
        let node_0_owns = self.data.server && self.classes.iter().all(|class| !class.owns);
        let mut owners = Vec::from_iter(node_0_owns.then_some(0));
        let mut first_added = self.network_nodes;
        for class in &self.classes {
            match &class.members {
                _ if !class.owns => {}
                Members::Drawn(1..) => return None,
                Members::Listed(nodes) => owners.extend(nodes),
                _ => owners.extend(first_added..first_added + class.added()),
            }
            first_added += class.added();
        }
        (owners.len() == 1).then(|| owners[0])
    }

    /// No radio link is longer.
    pub fn longest_link(&self) -> f64 {
        let of_classes = self.classes.iter().filter_map(|class| class.range);
        let longest = of_classes.fold(self.range + 2.0 * self.range_sd, f64::max);
        longest * self.shadowing.map_or(1.0, |shadowing| shadowing.stretch(Shadowing::CUT))
    }
}
