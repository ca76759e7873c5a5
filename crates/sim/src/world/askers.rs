//! Generated requests where nodes differ: by their class's rate, by their interests, or by being on the road.

use super::churn::{Attendance, ChurnProcess};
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

/// Follows a movement file's nodes tick by tick, so that only those that are there cost draws.
struct Roll {
    changes: ChurnProcess,
    attendance: Attendance,
    next_tick: Time,
    tick: Time,
}

pub(super) struct Askers {
    /// The first draws for the nodes of the others too, so that a class changes no request but its own.
    sources: Vec<Source>,
    class_rates: Vec<Option<f64>>,
    behaviours: Vec<Behaviour>,
    roll: Option<Roll>,
    rankings: Option<Rankings>,
}

impl Askers {
    /// `None` where all nodes ask alike.
    pub(super) fn new(
        world: &World,
        demand: Demand,
        behaviours: &[Behaviour],
    ) -> Option<Box<Self>> {
        let classes = &world.setting.classes;
        let rankings = Rankings::new(world, demand);
        let roll = world.inputs.presence.is_some().then(|| Roll {
            changes: ChurnProcess::new(world),
            attendance: Attendance::of_all(world.setting.nodes),
            next_tick: 0,
            tick: nanos(world.setting.tick),
        });
        if rankings.is_none() && roll.is_none() && classes.iter().all(|class| class.rate.is_none())
        {
            return None;
        }
        let source = |seed, demand, nodes: Vec<NodeId>| Source {
            generator: Generator::new(world, seed, demand, nodes.iter().copied(), behaviours),
            nodes,
            drawn: None,
        };
        let mut sources = vec![source(world.seed, demand, world.clients().collect())];
        for (class, members) in classes.iter().zip(world.members()) {
            if let Some(node_rate) = class.rate.filter(|&rate| rate > 0.0) {
                sources.push(source(
                    mix(name_key(class), world.seed),
                    Demand { node_rate, ..demand },
                    members,
                ));
            }
        }
        let class_rates = world.by_node(classes.iter().map(|class| class.rate));
        let mut askers =
            Self { sources, class_rates, behaviours: behaviours.to_vec(), roll, rankings };
        askers.begin_span(world.setting.duration);
        Some(Box::new(askers))
    }

    #[inline(never)]
    pub(super) fn next_before(&mut self, end: f64) -> Option<LoggedRequest> {
        loop {
            let until = self.end_of_span(end);
            let drawn = self
                .sources
                .iter()
                .enumerate()
                .filter_map(|(place, source)| Some((place, source.drawn?)));
            let Some((place, mut request)) = drawn.min_by(|a, b| a.1.time.total_cmp(&b.1.time))
            else {
                if until >= end {
                    return None;
                }
                self.begin_span(end);
                continue;
            };
            self.sources[place].drawn = self.sources[place].generator.next_before(until);
            if place > 0 || self.class_rates[request.node as usize].is_none() {
                if let Some(rankings) = &mut self.rankings {
                    request.item = rankings.item(request);
                }
                return Some(request);
            }
        }
    }

    /// Until when the same nodes are there.
    fn end_of_span(&self, end: f64) -> f64 {
        self.roll.as_ref().map_or(end, |roll| seconds(roll.next_tick).min(end))
    }

    fn begin_span(&mut self, end: f64) {
        if let Some(roll) = &mut self.roll {
            let mut changes = Vec::new();
            roll.changes.until(roll.next_tick, &mut changes);
            roll.attendance.apply(&changes);
            for Source { generator, nodes, .. } in &mut self.sources {
                let present = roll
                    .attendance
                    .nodes
                    .iter()
                    .copied()
                    .filter(|node| nodes.binary_search(node).is_ok());
                generator.go_on_with(seconds(roll.next_tick), present, &self.behaviours);
            }
            roll.next_tick += roll.tick;
        }
        let until = self.end_of_span(end);
        for source in &mut self.sources {
            source.drawn = source.generator.next_before(until);
        }
    }
}
