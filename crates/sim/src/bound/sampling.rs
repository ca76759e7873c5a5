//! Averages the nodes' prospects over the run, each in proportion to its request rate.

use super::prospects::{Prospect, Prospects};
use crate::scenario::{Interests, Scenario};
use crate::world::{Purpose, Stream, Time, Topology, World, nanos, seconds};
use std::ops::Range;

/// Up to so many nodes, a world in which nothing changes is worked out for each of them.
const MOST_EXACT: u32 = 1000;
/// However few requests there are, where all nodes are present.
const FEWEST_SAMPLES: f64 = 500.0;
/// A sample takes about as long as so many requests of a scheme take, in a small network.
const REQUESTS_PER_SAMPLE: f64 = 8.0;

#[derive(Default)]
pub(super) struct Totals {
    pub measured: Prospect,
    /// Empty without `time.window`.
    pub windows: Vec<Prospect>,
}

pub(super) fn totals(scenario: &Scenario, world: &World) -> Totals {
    let setting = &scenario.setting;
    let (Some(law), Some(demand)) = (setting.demand, world.expected_demand()) else {
        return Totals::default();
    };
    let mut prospects = Prospects::new(scenario, world, demand);
    let mut topology = match law.interests {
        Interests::Place { .. } => world.topology(),
        _ => world.topology_without_positions(),
    };
    let warmup = nanos(scenario.warmup);
    let duration = nanos(setting.duration);
    let window = scenario.window.map(nanos);
    let window_count = window.map_or(0, |length| duration.div_ceil(length)) as usize;
    let mut measured = Prospect::default();

    if !world.links_change() && law.shift.is_none() && setting.nodes <= MOST_EXACT {
        for &node in topology.present_nodes() {
            let rate = prospects.demand.rate(node);
            if rate > 0.0 {
                measured.add(prospects.of(&topology, node), rate);
            }
        }
        return Totals { measured, windows: vec![measured; window_count] };
    }

    let mut windows = vec![Prospect::default(); window_count];
    let first = if window.is_some() { 0 } else { warmup };
    for (index, span) in (0..).zip([first..warmup, warmup..duration]) {
        let random = Stream::new(world.seed(), Purpose::Scheme, index);
        let mut sampler = Sampler::new(scenario, &prospects, span.clone(), random);
        let mut time = span.start;
        while time < span.end {
            topology.advance_to(time);
            let end = topology.next_tick().min(span.end);
            sampler.sample(&topology, time..end, &mut prospects, |at, prospect, weight| {
                if at >= warmup {
                    measured.add(prospect, weight);
                }
                if let Some(length) = window {
                    windows[(at / length) as usize].add(prospect, weight);
                }
            });
            time = end;
        }
    }
    Totals { measured, windows }
}

/// Cuts the expected requests into strata, tick by tick and node by node, and draws one from each.
struct Sampler {
    random: Stream,
    /// The requests in a stratum, if the span is to have the fewest samples.
    widest: f64,
    /// The same as the number of items asks for it.
    for_items: f64,
    /// In strata, from here to the next sample, and from that to the end of its stratum.
    to_sample: f64,
    to_end: f64,
}

impl Sampler {
    fn new(
        scenario: &Scenario,
        prospects: &Prospects,
        span: Range<Time>,
        mut random: Stream,
    ) -> Self {
        let rate: f64 = (0..scenario.setting.nodes).map(|node| prospects.demand.rate(node)).sum();
        let to_sample = random.unit();
        // Where interests both differ and shift, nearly every sample sorts the items anew.
        let sorts_often = scenario
            .setting
            .demand
            .is_some_and(|law| law.interests != Interests::Shared && law.shift.is_some());
        let items_per_request = if sorts_often { 10.0 } else { 200.0 };
        Self {
            random,
            widest: rate * seconds(span.end - span.start) / FEWEST_SAMPLES,
            for_items: f64::from(scenario.setting.data.contents) / items_per_request,
            to_sample,
            to_end: 1.0 - to_sample,
        }
    }

    /// `span` lies within the topology's tick. `count` gets each sample's time, prospect and weight.
    fn sample(
        &mut self,
        topology: &Topology,
        span: Range<Time>,
        prospects: &mut Prospects,
        mut count: impl FnMut(Time, Prospect, f64),
    ) {
        // A search takes longer among more nodes and items, so there are fewer of them.
        let for_nodes = topology.present_nodes().len() as f64 / 15.0;
        let stratum = REQUESTS_PER_SAMPLE.max(for_nodes).max(self.for_items).min(self.widest);
        if stratum <= 0.0 {
            return;
        }
        let length = span.end - span.start;
        let strata_per_rate = seconds(length) / stratum;
        for &node in topology.present_nodes() {
            self.to_sample -= prospects.demand.rate(node) * strata_per_rate;
            if self.to_sample >= 0.0 {
                continue;
            }
            let prospect = prospects.of(topology, node);
            while self.to_sample < 0.0 {
                let offset = (self.random.unit() * length as f64) as Time;
                count(span.start + offset.min(length - 1), prospect, stratum);
                let place = self.random.unit();
                self.to_sample += self.to_end + place;
                self.to_end = 1.0 - place;
            }
        }
    }
}
