//! What must hold under every scheme, checked in seeded random scenarios.

use super::network::{Network, Played, built_in};
use super::scenarios::{SCENARIOS, random_network, varied_world};
use crate::legacy;
use crate::scenario::{Link, Scenario};
use crate::scheme::{FRAGMENT_BYTES, Scheme};
use crate::schemes::Entry;
use crate::sim::{Ending, Measure, Metric, Outcome};
use crate::world::{Behaviour, NodeId, World};
use hopsweep_sim::fast_paths::{self, FastPath};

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
    let count = std::env::var("HOPSWEEP_SCENARIOS")
        .ok()
        .and_then(|count| count.parse().ok())
        .unwrap_or(SCENARIOS);
    let quiet = Network::drawn("0 1 2 3\n4 5 6 7\n8 . . 9")
        .set("data.items", 30)
        .set("requests.rate", 0.1)
        .set("time.duration", 300);
    let mut checked = 0;
    let random = (0..count).map(random_network).chain((0..count / 2).map(varied_world));
    // A user's scheme may read values that it has called spent, which only sparse tables drop.
    let slow: &[FastPath] = if scheme.built_in { &FastPath::ALL } else { &[] };
    for (network, must_answer) in random.map(|network| (network, false)).chain([(quiet, true)]) {
        let (scenario, world) = network.prepare(scheme);
        if scheme.check(&scenario).is_err() {
            continue;
        }
        let played = fast_paths::without(slow, || Played::of(scheme, &scenario, &world));
        let mut broken = broken_properties(&played, &scenario, &world);
        let behaviours = world.behaviours();
        let world = if checked % 3 == 0 { world } else { world.recorded() };
        let again = Played::of(scheme, &scenario, &world);
        let bits = |played: &Played| played.metrics.values.map(f64::to_bits);
        if again.endings != played.endings || bits(&again) != bits(&played) {
            broken.push("a run is repeatable, by any path through the simulator");
        }
        let plain = network.clone().set("network.link", "ideal").set("network.routing", "shortest");
        let restrains =
            (scheme.abilities)(&scenario).is_some_and(|abilities| abilities.needs.restrains_greedy);
        let may_forgo = |node| restrains && behaviours[node as usize] == Behaviour::Greedy;
        if !meets_the_same_requests(&played, &plain.run_built_in("none"), may_forgo) {
            broken.push("all schemes meet the same requests");
        }
        if must_answer && played.metric("failed") > 0.0 {
            broken.push("a quiet network answers every request");
        }
        assert!(broken.is_empty(), "`{}` breaks {broken:?} in {network:?}", scheme.name);
        checked += 1;
    }
    assert!(checked > 0, "`{}` refuses every scenario of the suite", scheme.name);
}

fn meets_the_same_requests(
    played: &Played,
    plain: &Played,
    may_forgo: impl Fn(NodeId) -> bool,
) -> bool {
    let mut met = played.endings.iter().peekable();
    for usual in &plain.endings {
        let is_it = |ending: &&Ending| {
            (ending.time, ending.node, ending.item) == (usual.time, usual.node, usual.item)
        };
        if met.next_if(is_it).is_none() && !may_forgo(usual.node) {
            return false;
        }
    }
    met.next().is_none()
}

fn broken_properties(played: &Played, scenario: &Scenario, world: &World) -> Vec<&'static str> {
    let catalogue = world.catalogue();
    let counted =
        |outcome| played.endings.iter().filter(|ending| ending.outcome == outcome).count() as f64;
    let columns = [
        ("local_hits", Outcome::Local),
        ("path_hits", Outcome::Path),
        ("adjacent_hits", Outcome::Adjacent),
        ("source_answers", Outcome::Source),
        ("failed", Outcome::Failed),
    ];
    let answers = || {
        played.endings.iter().filter_map(|ending| {
            Some((
                ending,
                catalogue[ending.item as usize],
                ending.answered_by?,
                ending.hops?,
                ending.latency?,
            ))
        })
    };
    let wires = world.by_node(scenario.setting.classes.iter().map(|class| class.backhaul));
    let capacities = world.by_node(scenario.class_cache_bytes.iter().copied());
    let carried: f64 = answers().map(|(ending, ..)| ending.carried as f64).sum();
    // Only on `csma` can fragments take different ways, and `hops` is then that of the last.
    let travels_whole = |size| scenario.radio.link == Link::Ideal || size <= FRAGMENT_BYTES;
    let item_bytes =
        played.metric("bytes") * played.metric("requests") * (1.0 - played.metric("control_share"));
    // With nothing on the air, `control_share` is undefined.
    let item_bytes =
        item_bytes.max(0.0) + played.metric("backhaul_bytes") * played.metric("requests");
    let deadline = scenario.timeout * f64::from(scenario.retries + 1);
    let is_share = |metric: &&Metric| {
        metric.measure() == Measure::Share
            && ![Metric::TransferRatio, Metric::HitRatioDrift].contains(metric)
    };
    let properties = [
        (
            "the outcomes add up to the requests",
            columns.iter().all(|&(name, outcome)| played.metric(name) == counted(outcome))
                && played.metric("requests") == played.endings.len() as f64,
        ),
        ("answers come in time", answers().all(|(.., latency)| latency <= deadline)),
        (
            "the outcome names who answered",
            answers().all(|(ending, item, by, hops, _)| {
                (ending.outcome == Outcome::Source) == (by == item.owner)
                    && (by == ending.node) == (hops == 0)
            }),
        ),
        (
            "an answer's hops are those of its fragments",
            answers().all(|(ending, item, _, hops, _)| {
                let size = u64::from(item.size);
                if hops == 0 || travels_whole(item.size) {
                    ending.carried == u64::from(hops) * size
                } else {
                    ending.carried >= size + u64::from(hops - 1)
                }
            }),
        ),
        ("every hop is paid for", carried == 0.0 || item_bytes >= carried * (1.0 - 1e-9)),
        (
            "an item takes time to travel",
            answers().all(|(ending, item, _, hops, latency)| {
                hops == 0
                    || wires[ending.node as usize].is_some() && latency > 0.0
                    || latency >= f64::from(item.size) * 8.0 / scenario.radio.bandwidth
            }),
        ),
        (
            "no cache exceeds its size",
            played.caches.iter().zip(capacities).all(|(cache, own)| {
                cache.iter().map(|copy| u64::from(copy.size)).sum::<u64>()
                    <= own.unwrap_or(scenario.cache_bytes)
            }),
        ),
        (
            "no owner caches its own item",
            (0..).zip(&played.caches).all(|(node, cache)| {
                cache.iter().all(|copy| catalogue[copy.item as usize].owner != node)
            }),
        ),
        (
            "nothing is stale without updates",
            scenario.setting.data.update_interval.is_some()
                || played.metrics.get(Metric::StaleRatio).is_none_or(|stale| stale == 0.0),
        ),
        (
            "shares lie between 0 and 1",
            Metric::ALL
                .iter()
                .filter(is_share)
                .filter_map(|&metric| played.metrics.get(metric))
                .all(|share| (0.0..=1.0).contains(&share)),
        ),
    ];
    properties.into_iter().filter(|(_, holds)| !holds).map(|(name, _)| name).collect()
}
