//! Finds the keys that were given and cannot affect any run.

use super::VARIANT;
use super::grid::Grid;
use super::values::{Assignment, GivenAt};
use crate::scenario::{GivenKeys, Scenario, Switch, Value, missing_switch};
use crate::schemes::Entry;
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

/// One place where a key is given. It gets a warning if it has an effect at none of its points.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Mention {
    key: Rc<str>,
    role: Role,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// Of this sweep.
    Axis(String),
    /// A single value, at this byte of the file.
    Value(usize),
    Flag,
}

#[derive(Default)]
pub(super) struct UnusedKeys {
    /// What each lacks at its first point; `None` once it has had an effect.
    mentions: BTreeMap<Mention, Option<Switch>>,
}

impl UnusedKeys {
    /// Notes one point, and returns the keys that have no effect there.
    pub(super) fn at_point(
        &mut self,
        grid: &Grid,
        assignments: &[&Assignment],
        settings: &GivenKeys,
        scheme: &Entry,
        scenario: &Scenario,
    ) -> Vec<Rc<str>> {
        let uses = scheme.uses(scenario);
        let mut unused = Vec::new();
        for (index, set) in assignments.iter().enumerate() {
            let is_overridden = assignments[index + 1..].iter().any(|later| later.key == set.key);
            if is_overridden || set.value == Value::Unset {
                continue;
            }
            let switch = missing_switch(&set.key, settings, &scheme.name, &uses);
            if switch.is_some() {
                unused.push(set.key.clone());
            }
            let is_axis = grid.axes.iter().any(|axis| !axis.is_variants() && axis.has(&set.key));
            let role = match &set.at {
                _ if is_axis => Role::Axis(grid.name.clone()),
                GivenAt::File(span) => Role::Value(span.start),
                GivenAt::Flag(_) => Role::Flag,
            };
            let mention = Mention { key: set.key.clone(), role };
            let lacks = self.mentions.entry(mention).or_insert(switch.clone());
            if switch.is_none() {
                *lacks = None;
            }
        }
        unused
    }

    /// A single value of the file is no mistake where this call has put its use aside.
    pub(super) fn warnings(&self, narrowing: &Narrowing) -> Vec<String> {
        if narrowing.is_alternative {
            return Vec::new();
        }
        let mut warnings = Vec::new();
        for (Mention { key, role }, lacks) in &self.mentions {
            let Some(switch) = lacks else {
                continue;
            };
            let subject = match role {
                Role::Axis(sweep) => format!("the axis {key} of sweep `{sweep}`"),
                Role::Value(_) if narrowing.excuses(switch) => continue,
                Role::Value(_) => key.to_string(),
                Role::Flag => format!("--set {key}"),
            };
            let lack = match role {
                _ if **key != *"mobility.file" => "has no effect: it needs",
                Role::Axis(_) => "sets only the nodes and the area: to move them, it needs",
                _ => "has no effect on the movement: it needs",
            };
            warnings.push(format!("{subject} {lack} {}", switch.need));
        }
        warnings
    }
}

/// How one call differs from the whole file.
#[derive(Default)]
pub(super) struct Narrowing {
    pub leaves_out_sweeps: bool,
    /// An alternative may leave other keys without an effect, which is no mistake of the file.
    pub is_alternative: bool,
    /// By `--set`, directly or by selecting rows of a zip or variants.
    pub changed_keys: HashSet<Rc<str>>,
}

impl Narrowing {
    pub(super) fn note_flag(&mut self, key: &Rc<str>, grids: &[Grid]) {
        self.changed_keys.insert(key.clone());
        if **key == *"mobility.file" {
            self.changed_keys.insert("mobility.model".into());
        }
        for axis in grids.iter().flat_map(|grid| &grid.axes).filter(|axis| axis.has(key)) {
            self.changed_keys.extend(axis.keys().into_iter().filter(|key| **key != *VARIANT));
        }
    }

    fn excuses(&self, switch: &Switch) -> bool {
        self.leaves_out_sweeps || self.changed_keys.contains(switch.key)
    }
}
