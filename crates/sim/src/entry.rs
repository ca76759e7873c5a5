//! A scheme as a program knows it: what it declares, and its code.

use crate::cache::Evictor;
use crate::observer::MaybeObserver;
use crate::policy::{self, PolicyEntry};
use crate::problem::Problem;
use crate::scenario::{FullKey, Key, Replies, Routing, Scenario, Uses};
use crate::scheme::{self, Abilities, Cost, Look, OwnMetric, ReplyRoute, Scheme, Setup};
use crate::sim::{Ending, Finished, Metrics};
use crate::world::World;
use std::marker::PhantomData;
use std::panic::catch_unwind;
use std::{fmt, sync::Arc};

/// What tells one version of a scheme or policy from another. Stored runs are reused only under the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fingerprint {
    /// Changes whenever its results may. Empty for code that the simulator's own hash covers.
    Text(String),
    /// Its source cannot be seen, so any rebuild of the program counts as a change.
    Executable,
}

pub trait SchemeCode: Send + Sync {
    /// `None` where they are not known before a run.
    fn abilities(&self, scenario: &Scenario) -> Option<Abilities>;
    fn check(&self, scenario: &Scenario) -> Result<(), Problem>;
    fn caveat(&self, scenario: &Scenario) -> Option<String>;
    fn simulate(
        &self,
        scenario: &Scenario,
        world: &World,
        evictor: Box<dyn Evictor>,
        observer: MaybeObserver,
    ) -> Finished;
}

/// The event loop, compiled for one scheme.
struct Compiled<S>(PhantomData<fn() -> S>);

impl<S: Scheme> SchemeCode for Compiled<S> {
    fn abilities(&self, scenario: &Scenario) -> Option<Abilities> {
        // If this panics, it does so again in the run, where that is reported with its command.
        catch_unwind(|| S::abilities(&Setup::new(scenario))).ok()
    }

    fn check(&self, scenario: &Scenario) -> Result<(), Problem> {
        S::check(&Setup::new(scenario)).map_err(Problem::new)
    }

    fn caveat(&self, scenario: &Scenario) -> Option<String> {
        S::caveat(&Setup::new(scenario))
    }

    fn simulate(
        &self,
        scenario: &Scenario,
        world: &World,
        evictor: Box<dyn Evictor>,
        observer: MaybeObserver,
    ) -> Finished {
        scheme::simulate::<S>(scenario, world, evictor, observer)
    }
}

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    pub title: String,
    pub about: String,
    pub options: Vec<Key>,
    pub metrics: Vec<OwnMetric>,
    pub look: Option<Look>,
    pub cost: Cost,
    pub free_knowledge: Option<String>,
    pub fingerprint: Fingerprint,
    pub code: Arc<dyn SchemeCode>,
    /// Those that its runs can evict by. A registry gives it all of its own.
    pub policies: Arc<[PolicyEntry]>,
}

impl fmt::Debug for Entry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Entry").field(&self.name).finish()
    }
}

impl Entry {
    pub fn new(name: &str, about: &str, code: impl SchemeCode + 'static) -> Self {
        Self {
            name: name.to_owned(),
            title: name.to_owned(),
            about: about.to_owned(),
            options: Vec::new(),
            metrics: Vec::new(),
            look: None,
            cost: Cost::PLAIN,
            free_knowledge: None,
            fingerprint: Fingerprint::Executable,
            code: Arc::new(code),
            policies: policy::built_in().into(),
        }
    }

    pub fn of<S: Scheme>() -> Self {
        Self {
            title: S::TITLE.to_owned(),
            options: S::OPTIONS.to_vec(),
            metrics: S::METRICS.to_vec(),
            look: S::LOOK,
            cost: S::COST,
            free_knowledge: S::FREE_KNOWLEDGE.map(str::to_owned),
            ..Self::new(S::NAME, S::ABOUT, Compiled::<S>(PhantomData))
        }
    }

    pub fn keys(&self) -> impl Iterator<Item = FullKey> {
        self.options.iter().map(|&option| FullKey::of_scheme(&self.name, option))
    }

    /// The columns of its own metrics.
    pub fn metric_names(&self) -> impl Iterator<Item = String> {
        self.metrics.iter().map(|metric| format!("{}.{}", self.name, metric.name))
    }

    pub fn check(&self, scenario: &Scenario) -> Result<(), Problem> {
        let refusal = |message| Problem::of_key("scheme.name", message);
        self.code.check(scenario).map_err(|problem| refusal(problem.message))?;
        if scenario.setting.follows_contacts
            && self.code.abilities(scenario).is_some_and(|abilities| abilities.needs.positions)
        {
            return Err(refusal(format!(
                "`{}` reads the nodes' positions, and a contact trace has none; choose another scheme",
                self.name
            )));
        }
        let way = self.code.abilities(scenario).map(|abilities| abilities.needs.reply_route);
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
        match self.policy(scenario) {
            Some(_) => Ok(()),
            None => Err(refusal(format!(
                "`{}` evicts by the policy `{name}`, which this program lacks; add it by `with_policy`",
                self.name
            ))),
        }
    }

    fn policy_name<'a>(&self, scenario: &'a Scenario) -> &'a str {
        let own = self.code.abilities(scenario).and_then(|abilities| abilities.needs.policy);
        own.unwrap_or(&scenario.policy)
    }

    /// That which a run evicts by, if the program has it.
    pub fn policy(&self, scenario: &Scenario) -> Option<&PolicyEntry> {
        let name = self.policy_name(scenario);
        self.policies.iter().find(|policy| policy.name == name)
    }

    pub fn evictor(&self, scenario: &Scenario) -> Box<dyn Evictor> {
        (self.policy(scenario).expect("a checked policy").evictor)(scenario)
    }

    /// What a run of this scenario reads.
    pub fn uses(&self, scenario: &Scenario) -> Uses {
        let policy = self.policy(scenario).map(|policy| policy.name.clone());
        let Some(abilities) = self.code.abilities(scenario) else {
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
        if self.code.abilities(scenario).is_some_and(|abilities| abilities.stores_nothing) {
            // Its runs are shared among all cache sizes, so that must hold whatever its hooks do.
            let roomless =
                Scenario { cache_bytes: 0, class_cache_bytes: Vec::new(), ..scenario.clone() };
            return self.code.simulate(&roomless, world, self.evictor(scenario), observer);
        }
        self.code.simulate(scenario, world, self.evictor(scenario), observer)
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
