//! Warns where a scheme, or a comparison of schemes, will not measure what the file seems to ask.

use crate::scenario::{Consistency, Preload, Replies, Routing, Scenario};
use crate::scheme::ReplyRoute;
use crate::schemes::{Entry, bound};
use hopsweep_sim::declared;
use hopsweep_sim::policy::FIXED;
use std::collections::{BTreeMap, BTreeSet};

type Schemes = BTreeSet<String>;

/// Schemes by the way that their replies take.
#[derive(Default)]
struct ReplyWays {
    routed: Schemes,
    retracing: Schemes,
}

impl ReplyWays {
    fn add(&mut self, scheme: &str, retraces: bool) {
        let schemes = if retraces { &mut self.retracing } else { &mut self.routed };
        schemes.insert(scheme.to_owned());
    }
}

#[derive(Default)]
pub(super) struct SchemeWarnings {
    caveats: BTreeSet<String>,
    /// By sweep, under AODV or DSDV.
    ways: BTreeMap<String, ReplyWays>,
    /// Where the file asks for routed replies, which some schemes cannot send.
    asked_to_route: ReplyWays,
    /// By class, the schemes that leave its caches empty.
    idle_caches: BTreeMap<String, Schemes>,
    /// By class with a preload of its own, whether any such point gives it a cache.
    has_room: BTreeMap<String, bool>,
    sweeps_with_bound: BTreeSet<String>,
    /// By sweep, the schemes under which greedy nodes ask less.
    restraining: BTreeMap<String, Schemes>,
}

impl SchemeWarnings {
    pub(super) fn at_point(&mut self, sweep: &str, scheme: &Entry, scenario: &Scenario) {
        if let Some(caveat) = scheme.code.caveat(scenario) {
            self.caveats.insert(format!("{}: {caveat}", scheme.name));
        }
        self.caveats.extend(fixed_caches(scenario).map(str::to_owned));
        for (class, &bytes) in scenario.setting.classes.iter().zip(&scenario.class_cache_bytes) {
            let own = scenario.placement.class_preloads.get(&class.name);
            if own.is_some_and(|&preload| preload != Preload::None) {
                *self.has_room.entry(class.name.clone()).or_default() |=
                    scenario.capacity(bytes) > 0;
            }
        }
        if scheme.name == bound::NAME {
            self.sweeps_with_bound.insert(sweep.to_owned());
        }
        let Some(abilities) = scheme.code.abilities(scenario) else { return };
        if declared::needs(&abilities).restrains_greedy && scenario.setting.behaviour.greedy > 0.0 {
            self.restraining.entry(sweep.to_owned()).or_default().insert(scheme.name.clone());
        }
        let radio = scenario.radio;
        if radio.routing != Routing::Shortest && radio.replies == Replies::Scheme {
            let ways = self.ways.entry(sweep.to_owned()).or_default();
            ways.add(&scheme.name, declared::needs(&abilities).retraces());
        }
        if radio.replies == Replies::Routed {
            let must_retrace = declared::needs(&abilities).reply_route == ReplyRoute::Retrace;
            self.asked_to_route.add(&scheme.name, must_retrace);
        }
        // A request file may name any node.
        if !declared::only_requesters_store(&abilities) || scenario.setting.demand.is_none() {
            return;
        }
        for (class, bytes) in scenario.setting.classes.iter().zip(&scenario.class_cache_bytes) {
            if class.backhaul.is_some() && declared::stations_store(&abilities) {
                continue;
            }
            let asks = class.rate.map_or(class.added() == 0, |rate| rate > 0.0);
            if is_preloaded(scenario, Some(&class.name)) {
                continue;
            }
            if scenario.capacity(*bytes) > 0 && class.size() > 0 && !asks && !class.owns {
                self.idle_caches.entry(class.name.clone()).or_default().insert(scheme.name.clone());
            }
        }
    }

    pub(super) fn into_lines(self) -> Vec<String> {
        let listed =
            |schemes: &Schemes| Vec::from_iter(schemes.iter().map(String::as_str)).join(", ");
        let mut lines = Vec::from_iter(self.caveats);
        for (sweep, ReplyWays { routed, retracing }) in &self.ways {
            if !routed.is_empty() && !retracing.is_empty() {
                lines.push(format!(
                    "sweep `{sweep}` compares two ways for replies, which differ even without caches: \
                     they retrace the request under {}, and are routed under {}; set network.reply",
                    listed(retracing),
                    listed(routed)
                ));
            }
        }
        let ReplyWays { routed, retracing } = &self.asked_to_route;
        if routed.is_empty() && !retracing.is_empty() {
            lines.push(format!(
                "network.reply has no effect: the replies of {} must retrace, for the relays to see them",
                listed(retracing)
            ));
        }
        for (sweep, schemes) in &self.restraining {
            if self.sweeps_with_bound.contains(sweep) {
                lines.push(format!(
                    "sweep `{sweep}`: {} can pass the bound, which counts the requests that \
                     restrained greedy nodes do without",
                    listed(schemes)
                ));
            }
        }
        for (class, schemes) in &self.idle_caches {
            lines.push(format!(
                "class.{class}.cache.size: these caches stay empty under {}, where only requesters \
                 store, and the class asks nothing; set it to 0, or choose a scheme such as lce",
                listed(schemes)
            ));
        }
        for (class, _) in self.has_room.iter().filter(|(_, has_room)| !**has_room) {
            lines.push(format!(
                "class.{class}.cache.preload has no effect, since the class has no cache; \
                 set class.{class}.cache.size, or remove the preload"
            ));
        }
        lines
    }
}

fn is_preloaded(scenario: &Scenario, class: Option<&str>) -> bool {
    scenario.placement.has_file || scenario.placement.preload_of(class) != Preload::None
}

/// Where caches under `fixed` are empty, or will be.
fn fixed_caches(scenario: &Scenario) -> Option<&'static str> {
    let mut caches = vec![(None, None)];
    for (class, &bytes) in scenario.setting.classes.iter().zip(&scenario.class_cache_bytes) {
        caches.push((Some(class.name.as_str()), bytes));
    }
    caches.retain(|&(class, bytes)| {
        scenario.policy_of(class) == FIXED && scenario.capacity(bytes) > 0
    });
    if caches.is_empty() {
        return None;
    }
    if !caches.iter().any(|&(class, _)| is_preloaded(scenario, class)) {
        return Some(
            "caches under the policy `fixed` stay empty without a preload; set cache.preload",
        );
    }
    let drops_copies = match scenario.consistency {
        Consistency::None => false,
        Consistency::Ttl { .. } | Consistency::AdaptiveTtl { .. } => true,
        _ => scenario.setting.data.update_interval.is_some(),
    };
    drops_copies.then_some(
        "caches under the policy `fixed` drain, since they never replace a copy that consistency.mode drops; \
         choose another policy to have them refilled",
    )
}
