//! A scheme as a program knows it: what it declares, and its code.

use crate::cache::Evictor;
use crate::observer::MaybeObserver;
use crate::policy::{self, ByClass, FIXED, PolicyEntry};
use crate::problem::Problem;
use crate::scenario::{FullKey, Key, Placement, Replies, Routing, Scenario, Uses};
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
        self.check_placement(scenario)?;
        let name = self.policy_name(scenario);
        match self.policy(scenario) {
            Some(_) => Ok(()),
            None => Err(refusal(format!(
                "`{}` evicts by the policy `{name}`, which this program lacks; add it by `with_policy`",
                self.name
            ))),
        }
    }

    /// A scheme with a rule of its own would undo a placement.
    fn check_placement(&self, scenario: &Scenario) -> Result<(), Problem> {
        let Some(abilities) = self.code.abilities(scenario) else { return Ok(()) };
        let rule = match abilities.needs.policy {
            _ if abilities.stores_nothing => return Ok(()),
            _ if abilities.chooses_victims => "decides itself what to store and evict".to_owned(),
            Some(policy) => format!("evicts by `{policy}` whatever cache.policy says"),
            None => return Ok(()),
        };
        let mut key = scenario.placement.preloading_key();
        if scenario.policy == FIXED {
            key = Some("cache.policy".to_owned());
        }
        for (class, policy) in &scenario.placement.class_policies {
            if policy == FIXED {
                key = Some(format!("class.{class}.cache.policy"));
            }
        }
        let Some(key) = key else { return Ok(()) };
        let message = format!(
            "`{}` {rule}, so it would not keep to a placement; \
             remove this key, or choose a scheme that leaves eviction to cache.policy",
            self.name
        );
        Err(Problem::of_key(&key, message))
    }

    /// Whether the scenario's policies and preloads decide what its caches hold.
    fn follows_policy(&self, scenario: &Scenario) -> bool {
        let abilities = self.code.abilities(scenario);
        abilities.is_none_or(|own| !own.chooses_victims && own.needs.policy.is_none())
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

    /// That of [`Entry::policy`], and then the others that classes have, each once.
    pub fn policies_in(&self, scenario: &Scenario) -> Vec<&PolicyEntry> {
        let mut used = Vec::from_iter(self.policy(scenario));
        let of_classes = &scenario.placement.class_policies;
        if of_classes.is_empty() || !self.follows_policy(scenario) {
            return used;
        }
        for policy in self.policies.iter().filter(|policy| policy.name != scenario.policy) {
            if of_classes.values().any(|name| *name == policy.name) {
                used.push(policy);
            }
        }
        used
    }

    fn evictor_by_class(&self, scenario: &Scenario, world: &World) -> Box<dyn Evictor> {
        let policies = self.policies_in(scenario);
        if policies.len() < 2 {
            return self.evictor(scenario);
        }
        let mut of_classes = Vec::new();
        for class in &scenario.setting.classes {
            let name = scenario.policy_of(Some(&class.name));
            of_classes.push(policies.iter().position(|policy| policy.name == name));
        }
        Box::new(ByClass {
            evictors: policies.iter().map(|policy| (policy.evictor)(scenario)).collect(),
            chosen: world.by_node(of_classes).into_iter().map(|own| own.unwrap_or(0)).collect(),
        })
    }

    /// What a run of this scenario reads.
    pub fn uses(&self, scenario: &Scenario) -> Uses {
        let policies =
            self.policies_in(scenario).iter().map(|policy| policy.name.clone()).collect();
        let Some(abilities) = self.code.abilities(scenario) else {
            return Uses {
                cache: true,
                policy: true,
                evicts_by: policies,
                resources: true,
                overhearing: true,
                discarding: true,
            };
        };
        Uses {
            cache: !abilities.stores_nothing,
            policy: self.follows_policy(scenario),
            evicts_by: if abilities.chooses_victims { Vec::new() } else { policies },
            resources: abilities.needs.batteries,
            overhearing: abilities.needs.overhearing,
            discarding: !abilities.needs.overhearing,
        }
    }

    pub fn play(&self, scenario: &Scenario, world: &World, observer: MaybeObserver) -> Finished {
        if !scenario.placement.is_plain() && !self.follows_policy(scenario) {
            let plain = Scenario { placement: Placement::default(), ..scenario.clone() };
            return self.play(&plain, world, observer);
        }
        if self.code.abilities(scenario).is_some_and(|abilities| abilities.stores_nothing) {
            // Its runs are shared among all cache sizes, so that must hold whatever its hooks do.
            let roomless =
                Scenario { cache_bytes: 0, class_cache_bytes: Vec::new(), ..scenario.clone() };
            return self.code.simulate(&roomless, world, self.evictor(scenario), observer);
        }
        self.code.simulate(scenario, world, self.evictor_by_class(scenario, world), observer)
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
