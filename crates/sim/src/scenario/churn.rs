//! `churn.*`: nodes that leave and come back.

use super::key::{Key, Need, keys};
use super::settings::{KeyReader, require};
use crate::problem::Problem;
use serde::Serialize;

const CHURNING: &[Need] = &[Need::Above(&NODES, 0.0)];

keys! {
    NODES = Key::count("churn.nodes", "0", "Number of random nodes that leave the network in each `churn.interval`, and rejoin later").label("Leaving nodes");
    INTERVAL = Key::period("churn.interval", "60 s", "Time between two rounds of departures").label("Join/leave interval")
        .needs(CHURNING);
    DOWNTIME = Key::period("churn.downtime", "", "How long a node stays away; one interval unless given").label("Downtime")
        .needs(CHURNING);
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Churn {
    pub nodes: u32,
    pub interval: f64,
    pub downtime: f64,
}

impl Churn {
    pub(super) fn read(keys: &KeyReader, clients: u32) -> Result<Option<Self>, Problem> {
        let nodes = keys.count(&NODES);
        let interval = keys.number(&INTERVAL);
        let downtime = keys.optional(&DOWNTIME).unwrap_or(interval);
        // The margin keeps a downtime of exactly n intervals from rounding up to n + 1.
        let away = f64::from(nodes) * (downtime / interval - 1e-9).ceil().max(1.0);
        let fix = format!(
            "{away} nodes would be away at once, but only {clients} can leave; lower this key or churn.downtime"
        );
        require(away <= clients.into(), &NODES, &fix)?;
        Ok((nodes > 0).then_some(Self { nodes, interval, downtime }))
    }
}
