//! Each scheme's rules on small drawn networks, in which node 0 is the server.

mod baselines;
mod gro_coca;
mod group;
mod hara;
mod hop;
mod overhearing;
mod replies;
mod retries;
mod tcca;
mod unequal_nodes;

use hopsweep::testing::{Network, Played, check_built_in_properties};
use hopsweep::{NodeId, Outcome};
use rayon::prelude::*;

/// Outcome, answering node and hops of a request.
pub fn answer(played: &Played, index: usize) -> (Outcome, NodeId, u32) {
    let ending = played.endings[index];
    (ending.outcome, ending.answered_by.unwrap_or(NodeId::MAX), ending.hops.unwrap_or(0))
}

/// The sum of a metric that is given per request.
pub fn total(played: &Played, metric: &str) -> f64 {
    (played.metric(metric) * played.metric("requests")).round()
}

#[track_caller]
pub fn assert_latency(played: &Played, index: usize, expected: f64) {
    let latency = played.endings[index].latency.unwrap();
    assert!((latency - expected).abs() < 1e-9, "{latency} s, not {expected} s");
}

/// Seconds for one hop at 2 Mbit/s: 1542 µs + 8 × (32 + 48) / 2 µs, and so on.
pub const REQUEST: f64 = 0.001_862;
pub const ITEM: f64 = 0.005_734;
pub const BROADCAST: f64 = 0.000_872;
/// No nodes, or no items.
pub const NONE: [u32; 0] = [];
pub const FAR_AWAY: (f64, f64) = (5000.0, 5000.0);

/// Requests one second apart, from `start`.
pub fn asking(network: Network, start: f64, requests: &[(NodeId, u32)]) -> Network {
    (0..).zip(requests).fold(network, |network, (index, &(node, item))| {
        network.request(start + f64::from(index), node, item)
    })
}

pub fn scheme_names() -> Vec<&'static str> {
    hopsweep_schemes::built_in().into_iter().map(|(entry, _)| &*entry.name.leak()).collect()
}

#[test]
fn every_scheme_has_the_common_properties() {
    scheme_names().par_iter().for_each(|scheme| check_built_in_properties(scheme));
}
