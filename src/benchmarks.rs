//! Parts of the core, for `benches/` and the golden digests. Hidden, and no part of the public API.

use crate::cache::{Caches, Rank, lasting_copy};
use crate::scenario::{Scenario, TraceOptions};
use crate::schemes::Entry;
use crate::sim::{Metric, Queue};
use crate::testing::Network;
use crate::world::{NEVER, Purpose, Stream, World};
use hopsweep_traces::trace::TraceFile;

pub fn scheme_names() -> Vec<&'static str> {
    crate::schemes::registry().iter().map(|entry| entry.name).collect()
}

/// The network on a table of positions or contacts.
pub fn following(network: Network, table: &str) -> Network {
    network.following(TraceFile::parse(table, TraceOptions::default()).expect("a sound table"))
}

pub struct Prepared {
    scheme: Entry,
    scenario: Scenario,
    world: World,
}

impl Prepared {
    pub fn new(network: &Network, scheme: &str) -> Self {
        let scheme = *crate::schemes::registry().get(scheme).expect("a built-in scheme");
        let (scenario, world) = network.prepare(&scheme);
        Self { scheme, scenario, world }
    }

    #[must_use]
    pub fn recorded(self) -> Self {
        Self { world: self.world.recorded(), ..self }
    }

    /// A whole run as a sweep makes it. Returns the messages sent.
    pub fn run(&self) -> f64 {
        let metrics = self.scheme.run(&self.scenario, &self.world);
        metrics.values[Metric::Messages as usize] * metrics.values[Metric::Requests as usize]
    }

    /// Movement, links and components of so many ticks, with so many routes in each. Returns the hops.
    pub fn ticks(&self, ticks: u32, routes: u32) -> u32 {
        let (mut topology, mut hops) = (self.world.topology(), 0);
        let (nodes, mut random) = (topology.nodes(), Stream::new(1, Purpose::Requests, 0));
        for _ in 0..ticks {
            topology.advance();
            hops += (0..routes)
                .filter_map(|_| topology.hops(random.below(nodes), random.below(nodes)))
                .sum::<u32>();
        }
        hops
    }

    pub fn requested_items(&self) -> Vec<u32> {
        self.world.issues().map(|issue| issue.item).collect()
    }

    /// One node's cache under these requests. Returns the hits.
    pub fn replay(&self, items: &[u32]) -> usize {
        let mut caches = Caches::new(&self.scenario, self.scheme.evictor(&self.scenario), 1);
        let size = self.scenario.setting.data.size;
        let is_hit = |&(now, &item): &(u64, &u32)| {
            let is_hit = caches.read(0, item, now).is_some();
            if !is_hit {
                caches.insert(0, lasting_copy(item, size), Rank::Primary, now);
            }
            is_hit
        };
        (0..).zip(items).filter(is_hit).count()
    }
}

/// Keeps `pending` events in the queue while `delays.len()` pass through. Returns the last time.
pub fn churn_queue(pending: usize, delays: &[u64]) -> u64 {
    let (mut queue, mut now) = (Queue::default(), 0);
    for (index, delay) in delays.iter().enumerate() {
        queue.push(now + delay, 0, false);
        if index >= pending {
            now = queue.pop_before(NEVER).map_or(now, |(time, _)| time);
        }
    }
    now
}
