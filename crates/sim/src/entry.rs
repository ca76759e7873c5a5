//! What a scheme declares, with the event loop compiled for it.

use crate::cache::Evictor;
use crate::observer::MaybeObserver;
use crate::policy::{BUILT_IN, PolicyEntry};
use crate::problem::Problem;
use crate::scenario::{Key, Replies, Routing, Scenario, Uses};
use crate::scheme::{self, Abilities, Cost, Look, OwnMetric, ReplyRoute, Scheme, Setup};
use crate::sim::{Ending, Finished, Metrics};
use crate::world::World;
use std::panic::catch_unwind;

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub name: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    pub options: &'static [Key],
    pub metrics: &'static [OwnMetric],
    pub look: Option<Look>,
    pub cost: Cost,
    pub free_knowledge: Option<&'static str>,
    pub built_in: bool,
    /// The policies that the program has added to the built-in ones.
    pub added_policies: &'static [PolicyEntry],
    /// `None` where they are not known before a run.
    pub abilities: fn(&Scenario) -> Option<Abilities>,
    pub check: fn(&Scenario) -> Result<(), String>,
    pub caveat: fn(&Scenario) -> Option<String>,
    pub simulate: fn(&Scenario, &World, Box<dyn Evictor>, MaybeObserver) -> Finished,
}

impl Entry {
    pub fn of<S: Scheme>() -> Self {
        Self {
            name: S::NAME,
            title: S::TITLE,
            about: S::ABOUT,
            options: S::OPTIONS,
            metrics: S::METRICS,
            look: S::LOOK,
            cost: S::COST,
            free_knowledge: S::FREE_KNOWLEDGE,
            built_in: false,
            added_policies: &[],
            // If this panics, it does so again in the run, where that is reported with its command.
            abilities: |scenario| catch_unwind(|| S::abilities(&Setup::new(scenario))).ok(),
            check: |scenario| S::check(&Setup::new(scenario)),
            caveat: |scenario| S::caveat(&Setup::new(scenario)),
            simulate: scheme::simulate::<S>,
        }
    }

    /// The columns of its own metrics.
    pub fn metric_names(&self) -> impl Iterator<Item = String> {
        self.metrics.iter().map(|metric| format!("{}.{}", self.name, metric.name))
    }

    pub fn check(&self, scenario: &Scenario) -> Result<(), Problem> {
        let refusal = |message| Problem::of_key("scheme.name", message);
        (self.check)(scenario).map_err(refusal)?;
        if scenario.setting.follows_contacts
            && (self.abilities)(scenario).is_some_and(|abilities| abilities.needs.positions)
        {
            return Err(refusal(format!(
                "`{}` reads the nodes' positions, and a contact trace has none; choose another scheme",
                self.name
            )));
        }
        let way = (self.abilities)(scenario).map(|abilities| abilities.needs.reply_route);
        if way == Some(ReplyRoute::Retrace)
            && scenario.radio.replies == Replies::Routed
            && scenario.radio.routing != Routing::Shortest
        {
            let message = format!(
                "the relays of `{}` must see the replies to the requests that they forward; \
                 write \"retrace\", or choose another scheme",
                self.name
            );
            return Err(Problem::of_key("network.reply", message));
        }
        let name = self.policy_name(scenario);
        match self.policy(name) {
            Some(_) => Ok(()),
            None => Err(refusal(format!(
                "`{}` evicts by the policy `{name}`, which this program lacks; add it by `with_policy`",
                self.name
            ))),
        }
    }

    fn policy_name<'a>(&self, scenario: &'a Scenario) -> &'a str {
        let own = (self.abilities)(scenario).and_then(|abilities| abilities.needs.policy);
        own.unwrap_or(&scenario.policy)
    }

    fn policy(&self, name: &str) -> Option<&'static PolicyEntry> {
        self.added_policies.iter().chain(BUILT_IN).find(|policy| policy.name == name)
    }

    pub fn evictor(&self, scenario: &Scenario) -> Box<dyn Evictor> {
        let policy = self.policy(self.policy_name(scenario)).expect("a checked policy");
        (policy.evictor)(scenario)
    }

    /// Whether the run evicts by a policy that the program has added.
    pub fn evicts_by_added_policy(&self, scenario: &Scenario) -> bool {
        self.added_policies.iter().any(|policy| policy.name == self.policy_name(scenario))
    }

    /// What a run of this scenario reads.
    pub fn uses(&self, scenario: &Scenario) -> Uses {
        let policy = self.policy(self.policy_name(scenario)).map(|policy| policy.name);
        let Some(abilities) = (self.abilities)(scenario) else {
            return Uses {
                cache: true,
                policy: true,
                evicts_by: policy,
                resources: true,
                overhearing: true,
                discarding: true,
            };
        };
        Uses {
            cache: !abilities.stores_nothing,
            policy: !abilities.chooses_victims && abilities.needs.policy.is_none(),
            evicts_by: if abilities.chooses_victims { None } else { policy },
            resources: abilities.needs.batteries,
            overhearing: abilities.needs.overhearing,
            discarding: !abilities.needs.overhearing,
        }
    }

    pub fn play(&self, scenario: &Scenario, world: &World, observer: MaybeObserver) -> Finished {
        if (self.abilities)(scenario).is_some_and(|abilities| abilities.stores_nothing) {
            // Its runs are shared among all cache sizes, so that must hold whatever its hooks do.
            let roomless =
                Scenario { cache_bytes: 0, class_cache_bytes: Vec::new(), ..scenario.clone() };
            return (self.simulate)(&roomless, world, self.evictor(scenario), observer);
        }
        (self.simulate)(scenario, world, self.evictor(scenario), observer)
    }

    pub fn run(&self, scenario: &Scenario, world: &World) -> Metrics {
        self.play(scenario, world, None).metrics
    }

    pub fn run_logged(
        &self,
        scenario: &Scenario,
        world: &World,
        mut log: &mut dyn FnMut(&Ending),
    ) -> Metrics {
        self.play(scenario, world, Some(&mut log)).metrics
    }
}
