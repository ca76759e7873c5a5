//! The true demand, as a preload knows it: by the law of the requests, or by the rows of their file.

use crate::scenario::{Demand, Interests, Scenario};
use crate::world::{ItemId, NodeId, Time, Topology, World, nanos};
use std::collections::BTreeMap;

/// At so many ticks a preload looks at the demand and the links.
pub const SAMPLES: usize = 8;

/// The middles of equal parts of the measured time.
fn sampled_time(scenario: &Scenario, sample: usize) -> Time {
    let measured = scenario.setting.duration - scenario.warmup;
    nanos(scenario.warmup + measured * (sample as f64 + 0.5) / SAMPLES as f64)
}

/// The items that anybody asks for, the most popular in the whole network first. Of equals, the lowest.
pub(super) fn ranking(scenario: &Scenario, world: &World) -> Vec<ItemId> {
    let popularity = popularity(scenario, world);
    let mut items = Vec::from_iter(0..popularity.len() as ItemId);
    items.retain(|&item| popularity[item as usize] > 0.0);
    items.sort_by(|&a, &b| popularity[b as usize].total_cmp(&popularity[a as usize]));
    items
}

/// By item, in proportion to its requests.
fn popularity(scenario: &Scenario, world: &World) -> Vec<f64> {
    let mut sums = vec![0.0; scenario.setting.data.items() as usize];
    let Some(mut demand) = world.expected_demand() else {
        for issue in world.issues() {
            sums[issue.item as usize] += 1.0;
        }
        return sums;
    };
    let mut topology = world.topology();
    let is_same_for_all = |law: Demand| law.interests == Interests::Shared && law.shift.is_none();
    if scenario.setting.demand.is_some_and(is_same_for_all) {
        // This saves moving the nodes through the whole run.
        return demand.chances(&topology, 0);
    }
    for sample in 0..SAMPLES {
        topology.advance_to(sampled_time(scenario, sample));
        // For each taste, a node that has it and the rate of all that do.
        let mut tastes = BTreeMap::new();
        for &node in topology.present_nodes() {
            tastes.entry(demand.taste(&topology, node)).or_insert((node, 0.0)).1 +=
                demand.rate(node);
        }
        for (node, rate) in tastes.into_values() {
            for (sum, chance) in sums.iter_mut().zip(demand.chances(&topology, node)) {
                *sum += rate * chance;
            }
        }
    }
    sums
}

/// Calls `visit` for each sample and each node that is there, with how often it asks for each item.
pub(super) fn sample(
    scenario: &Scenario,
    world: &World,
    mut visit: impl FnMut(usize, &mut Topology, NodeId, &[f64]),
) {
    let mut demand = world.expected_demand();
    let mut logged = vec![Vec::new(); scenario.setting.nodes as usize];
    if demand.is_none() {
        for issue in world.issues() {
            logged[issue.node as usize].push(issue.item);
        }
    }
    let mut topology = world.topology();
    let mut rates = vec![0.0; scenario.setting.data.items() as usize];
    for sample in 0..SAMPLES {
        topology.advance_to(sampled_time(scenario, sample));
        for place in 0..topology.present_nodes().len() {
            let node = topology.present_nodes()[place];
            if let Some(demand) = &mut demand {
                rates = demand.chances(&topology, node);
                for rate in &mut rates {
                    *rate *= demand.rate(node);
                }
            } else {
                rates.fill(0.0);
                for &item in &logged[node as usize] {
                    rates[item as usize] += 1.0;
                }
            }
            visit(sample, &mut topology, node, &rates);
        }
    }
}
