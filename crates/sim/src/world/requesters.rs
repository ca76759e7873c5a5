//! The generated requests of all nodes, which may differ by their class's rate, by their interests, or by
//! being on the road.

use super::churn::{ChurnProcess, Presence};
use super::classes::name_key;
use super::generator::Generator;
use super::interests::Rankings;
use super::random::mix;
use super::{Behaviour, LoggedRequest, NodeId, Time, World, nanos, seconds};
use crate::scenario::Demand;

/// The network's own nodes, or a class with a rate of its own.
struct Source {
    generator: Generator,
    /// In ascending order.
    nodes: Vec<NodeId>,
    drawn: Option<LoggedRequest>,
}

impl Source {
    fn new(
        world: &World,
        seed: u64,
        demand: Demand,
        nodes: Vec<NodeId>,
        all: &[Behaviour],
    ) -> Self {
        let generator = Generator::new(world, seed, demand, nodes.iter().copied(), all);
        Self { generator, nodes, drawn: None }
    }
}

/// Follows a movement file's nodes tick by tick, so that only those that are there cost draws.
struct TracedNodes {
    churn: ChurnProcess,
    presence: Presence,
    next_tick: Time,
    tick: Time,
}

pub(super) struct Requesters {
    /// The first draws for the nodes of the others too, so that a class changes no request but its own.
    sources: Vec<Source>,
    class_rates: Vec<Option<f64>>,
    behaviours: Vec<Behaviour>,
    traced: Option<TracedNodes>,
    rankings: Option<Rankings>,
    end: f64,
    /// Until when the same nodes are there.
    end_of_span: f64,
}

impl Requesters {
    pub(super) fn new(world: &World, demand: Demand) -> Self {
        let classes = &world.setting.classes;
        let behaviours = world.behaviours();
        let clients = world.clients().collect();
        let mut sources = vec![Source::new(world, world.seed, demand, clients, &behaviours)];
        for (class, members) in classes.iter().zip(world.members()) {
            if let Some(node_rate) = class.rate
                && node_rate > 0.0
            {
                let seed = mix(name_key(class), world.seed);
                let demand = Demand { node_rate, ..demand };
                sources.push(Source::new(world, seed, demand, members, &behaviours));
            }
        }
        let traced = world.inputs.presence.is_some().then(|| TracedNodes {
            churn: ChurnProcess::new(world),
            presence: Presence::of_all(world.setting.nodes),
            next_tick: 0,
            tick: nanos(world.setting.tick),
        });
        let mut requesters = Self {
            sources,
            class_rates: world.by_node(classes.iter().map(|class| class.rate)),
            behaviours,
            traced,
            rankings: Rankings::new(world, demand),
            end: world.setting.duration,
            end_of_span: world.setting.duration,
        };
        requesters.begin_span();
        requesters
    }

    fn begin_span(&mut self) {
        if let Some(traced) = &mut self.traced {
            let mut events = Vec::new();
            traced.churn.until(traced.next_tick, &mut events);
            traced.presence.apply(&events);
            for Source { generator, nodes, .. } in &mut self.sources {
                let present = traced.presence.nodes.iter().copied();
                let members = present.filter(|node| nodes.binary_search(node).is_ok());
                generator.go_on_with(seconds(traced.next_tick), members, &self.behaviours);
            }
            traced.next_tick += traced.tick;
            self.end_of_span = seconds(traced.next_tick).min(self.end);
        }
        for source in &mut self.sources {
            source.drawn = source.generator.next_before(self.end_of_span);
        }
    }

    /// The earliest request that is drawn, and the place of its source.
    fn earliest(&self) -> Option<(usize, LoggedRequest)> {
        let mut earliest: Option<(usize, LoggedRequest)> = None;
        for (place, source) in self.sources.iter().enumerate() {
            if let Some(request) = source.drawn
                && earliest.is_none_or(|(_, other)| request.time < other.time)
            {
                earliest = Some((place, request));
            }
        }
        earliest
    }
}

impl Iterator for Requesters {
    type Item = LoggedRequest;

    fn next(&mut self) -> Option<LoggedRequest> {
        loop {
            let Some((place, mut request)) = self.earliest() else {
                if self.end_of_span >= self.end {
                    return None;
                }
                self.begin_span();
                continue;
            };
            let source = &mut self.sources[place];
            source.drawn = source.generator.next_before(self.end_of_span);
            if place > 0 || self.class_rates[request.node as usize].is_none() {
                if let Some(rankings) = &mut self.rankings {
                    request.item = rankings.item(request);
                }
                return Some(request);
            }
        }
    }
}
