//! What must hold under every scheme, checked in seeded random scenarios.

use super::network::{Network, Played, built_in};
use super::scenarios::{SCENARIOS, random_network, varied_world};
use crate::legacy;
use crate::scenario::{Link, Scenario};
use crate::scheme::{FRAGMENT_BYTES, Scheme};
use crate::schemes::Entry;
use crate::sim::{Measure, Metric, Outcome};
use crate::world::{Behaviour, NodeId, World};
use hopsweep_sim::declared;
use hopsweep_sim::fast_paths::{self, FastPath};
use hopsweep_sim::observer::bytes_carried;

/// Runs your scheme in small random scenarios with mobility, churn, updates, mixed sizes, frames,
/// malicious nodes, classes, wires, vehicles, contacts, and every policy on every link and routing, and checks that:
///
/// - a run is repeatable, and meets the same requests as under any other scheme, but for those that
///   a restrained greedy node does without;
/// - every request ends once and in time, and the metrics agree with the endings;
/// - every hop of every answer was paid for, in bytes and in time;
/// - no cache exceeds its size or holds its node's own items;
/// - a small, connected, quiet network answers every request.
///
/// Scenarios that [`Scheme::check`] refuses are skipped.
///
/// # Panics
/// When a property fails, with the scenario.
pub fn check_scheme<S: Scheme>() {
    check(&Entry::of::<S>());
}

/// The same for a scheme on the legacy API.
#[doc(hidden)]
pub fn check_properties<S: legacy::Scheme>() {
    check(&legacy::entry::<S>());
}

/// [`check_scheme`] for a scheme of `hopsweep list schemes`.
pub fn check_built_in_properties(scheme: &str) {
    check(&built_in(scheme));
}

fn check(scheme: &Entry) {
    let count = match std::env::var("HOPSWEEP_SCENARIOS") {
        Ok(count) => count.parse().unwrap_or(SCENARIOS),
        Err(_) => SCENARIOS,
    };
    let quiet = Network::drawn("0 1 2 3\n4 5 6 7\n8 . . 9")
        .set("data.items", 30)
        .set("requests.rate", 0.1)
        .set("time.duration", 300);
    let mut checked = 0;
    let random = (0..count).map(random_network).chain((0..count / 2).map(varied_world));
    // A user's scheme may read values that it has called spent, which only sparse tables drop.
    let is_built_in = scheme.fingerprint != hopsweep_sim::Fingerprint::Executable;
    let slow: &[FastPath] = if is_built_in { &FastPath::ALL } else { &[] };
    for (network, must_answer) in random.map(|network| (network, false)).chain([(quiet, true)]) {
        let (scenario, world) = network.prepare(scheme);
        if scheme.check(&scenario).is_err() {
            continue;
        }
        let played = fast_paths::without(slow, || Played::of(scheme, &scenario, &world));
        let mut broken = Broken::default();
        check_metrics(&played, &scenario, &mut broken);
        check_answers(&played, &scenario, &world, &mut broken);
        check_caches(&played, &scenario, &world, &mut broken);
        broken.unless(
            meets_the_same_requests(&played, &network, &forgoing_nodes(scheme, &scenario, &world)),
            "all schemes meet the same requests",
        );
        if must_answer {
            broken.unless(played.metric("failed") == 0.0, "a quiet network answers every request");
        }
        let world = if checked % 3 == 0 { world } else { world.recorded() };
        broken.unless(
            are_equal(&played, &Played::of(scheme, &scenario, &world)),
            "a run is repeatable, by any path through the simulator",
        );
        assert!(broken.0.is_empty(), "`{}` breaks {:?} in {network:?}", scheme.name, broken.0);
        checked += 1;
    }
    assert!(checked > 0, "`{}` refuses every scenario of the suite", scheme.name);
}

/// The properties that a run has broken.
#[derive(Default)]
struct Broken(Vec<&'static str>);

impl Broken {
    fn unless(&mut self, holds: bool, property: &'static str) {
        if !holds && !self.0.contains(&property) {
            self.0.push(property);
        }
    }
}

fn are_equal(one: &Played, other: &Played) -> bool {
    one.endings == other.endings
        && one.metrics.values.map(f64::to_bits) == other.metrics.values.map(f64::to_bits)
}

/// The greedy nodes, if the scheme restrains them.
fn forgoing_nodes(scheme: &Entry, scenario: &Scenario, world: &World) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    if scheme
        .code
        .abilities(scenario)
        .is_some_and(|abilities| declared::needs(&abilities).restrains_greedy)
    {
        for (node, &behaviour) in (0..).zip(world.behaviours().iter()) {
            if behaviour == Behaviour::Greedy {
                nodes.push(node);
            }
        }
    }
    nodes
}

fn meets_the_same_requests(played: &Played, network: &Network, may_forgo: &[NodeId]) -> bool {
    let plain = network.clone().set("network.link", "ideal").set("network.routing", "shortest");
    let mut met =
        played.endings.iter().map(|ending| (ending.time, ending.node, ending.item)).peekable();
    for usual in plain.run_built_in("none").endings {
        let is_met = met.next_if_eq(&(usual.time, usual.node, usual.item)).is_some();
        if !is_met && !may_forgo.contains(&usual.node) {
            return false;
        }
    }
    met.next().is_none()
}

fn check_metrics(played: &Played, scenario: &Scenario, broken: &mut Broken) {
    let adds_up = "the outcomes add up to the requests";
    broken.unless(played.metric("requests") == played.endings.len() as f64, adds_up);
    for (name, outcome) in [
        ("local_hits", Outcome::Local),
        ("path_hits", Outcome::Path),
        ("adjacent_hits", Outcome::Adjacent),
        ("source_answers", Outcome::Source),
        ("failed", Outcome::Failed),
    ] {
        let count = played.endings.iter().filter(|ending| ending.outcome == outcome).count();
        broken.unless(played.metric(name) == count as f64, adds_up);
    }
    if scenario.setting.data.update_interval.is_none()
        && let Some(stale) = played.metrics.get(Metric::StaleRatio)
    {
        broken.unless(stale == 0.0, "nothing is stale without updates");
    }
    for &metric in Metric::ALL.iter() {
        if metric.measure() == Measure::Share
            && !matches!(metric, Metric::TransferRatio | Metric::HitRatioDrift)
            && let Some(share) = played.metrics.get(metric)
        {
            broken.unless((0.0..=1.0).contains(&share), "shares lie between 0 and 1");
        }
    }
}

fn check_answers(played: &Played, scenario: &Scenario, world: &World, broken: &mut Broken) {
    let catalogue = world.catalogue();
    let wires = world.by_node(scenario.setting.classes.iter().map(|class| class.backhaul));
    let deadline = scenario.timeout * f64::from(scenario.retries + 1);
    let mut carried = 0.0;
    for ending in &played.endings {
        let (Some(by), Some(hops), Some(latency)) =
            (ending.answered_by, ending.hops, ending.latency)
        else {
            continue;
        };
        let item = catalogue[ending.item as usize];
        broken.unless(latency <= deadline, "answers come in time");
        broken.unless(
            (ending.outcome == Outcome::Source) == (by == item.owner)
                && (by == ending.node) == (hops == 0),
            "the outcome names who answered",
        );

        // Only on `csma` can fragments take different ways, and `hops` is then that of the last.
        let travels_whole = scenario.radio.link == Link::Ideal || item.size <= FRAGMENT_BYTES;
        let size = u64::from(item.size);
        let fits_its_hops = if hops == 0 || travels_whole {
            bytes_carried(ending) == u64::from(hops) * size
        } else {
            bytes_carried(ending) >= size + u64::from(hops - 1)
        };
        broken.unless(fits_its_hops, "an answer's hops are those of its fragments");

        let may_be_wired = wires[ending.node as usize].is_some() && latency > 0.0;
        let airtime = f64::from(item.size) * 8.0 / scenario.radio.bandwidth;
        broken.unless(
            hops == 0 || may_be_wired || latency >= airtime,
            "an item takes time to travel",
        );
        carried += bytes_carried(ending) as f64;
    }
    let is_paid_for = carried == 0.0 || item_bytes(played) >= carried * (1.0 - 1e-9);
    broken.unless(is_paid_for, "every hop is paid for");
}

/// What the run has charged for items, on the air and on wires.
fn item_bytes(played: &Played) -> f64 {
    let requests = played.metric("requests");
    let on_air = played.metric("bytes") * requests * (1.0 - played.metric("control_share"));
    // With nothing on the air, `control_share` is undefined.
    on_air.max(0.0) + played.metric("backhaul_bytes") * requests
}

fn check_caches(played: &Played, scenario: &Scenario, world: &World, broken: &mut Broken) {
    let catalogue = world.catalogue();
    let capacities = world.by_node(scenario.class_cache_bytes.iter().copied());
    for (node, cache) in played.caches.iter().enumerate() {
        let mut bytes = 0;
        for copy in cache {
            bytes += u64::from(copy.size);
            let owner = catalogue[copy.item as usize].owner;
            broken.unless(owner as usize != node, "no owner caches its own item");
        }
        let capacity = capacities[node].unwrap_or(scenario.cache_bytes);
        broken.unless(bytes <= capacity, "no cache exceeds its size");
    }
}
