//! The schemes that a program knows, by name.

use crate::problem::Problem;
use crate::scenario::{Key, Policy, Scenario, Uses};
use crate::sim::{Ending, Finished, Log, Metrics, Scheme, Setup, simulate};
use crate::world::World;

/// A scheme, with the event loop compiled for it.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub options: &'static [Key],
    pub built_in: bool,
    /// False if the scheme always chooses its own victims.
    pub uses_policy: bool,
    /// False if its nodes never listen to what is meant for others.
    pub may_overhear: bool,
    check: fn(&Setup) -> Result<(), String>,
    set_up: fn(&mut Setup),
    pub simulate: fn(&Scenario, &World, Log) -> Finished,
}

impl Entry {
    pub fn of<S: Scheme>() -> Self {
        Self {
            name: S::NAME,
            about: S::ABOUT,
            options: S::OPTIONS,
            built_in: false,
            uses_policy: S::USES_POLICY,
            may_overhear: true,
            check: S::check,
            set_up: |setup| drop(S::new(setup)),
            simulate: simulate::<S>,
        }
    }

    pub fn check(&self, scenario: &Scenario) -> Result<(), Problem> {
        (self.check)(&Setup::new(scenario, 0))
            .map_err(|message| Problem::of_key("scheme.name", message))
    }

    /// What its runs read, which may depend on the scheme's options and `cache.policy`, but on no other key.
    pub fn uses(&self, scenario: &Scenario) -> Uses {
        // A user's code runs only inside a run, where a panic is caught.
        let mut setup = Setup::new(scenario, 0);
        if self.built_in {
            (self.set_up)(&mut setup);
        }
        let needs = setup.needs;
        Uses {
            policy: self.uses_policy && needs.policy.is_none(),
            value_policy: self.uses_policy
                && needs.policy.unwrap_or(scenario.policy) == Policy::Value,
            resources: needs.batteries || !self.built_in,
            overhearing: self.may_overhear && (needs.overhearing || !self.built_in),
            discarding: !needs.overhearing,
        }
    }

    pub fn run(&self, scenario: &Scenario, world: &World) -> Metrics {
        (self.simulate)(scenario, world, None).metrics
    }

    pub fn run_logged(
        &self,
        scenario: &Scenario,
        world: &World,
        log: &mut dyn FnMut(&Ending),
    ) -> Metrics {
        (self.simulate)(scenario, world, Some(log)).metrics
    }
}

#[derive(Clone, Debug)]
pub struct Registry {
    entries: Vec<Entry>,
}

impl Registry {
    pub fn builtin() -> Self {
        Self {
            entries: super::built_in()
                .into_iter()
                .map(|entry| Entry { built_in: true, ..entry })
                .collect(),
        }
    }

    /// Replaces a scheme of the same name, so that a later release's new scheme cannot break a user's.
    pub fn register<S: Scheme>(&mut self) {
        self.entries.retain(|entry| entry.name != S::NAME);
        self.entries.push(Entry::of::<S>());
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter()
    }

    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.iter().find(|entry| entry.name == name)
    }
}
