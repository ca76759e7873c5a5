//! Nodes that leave and come back: at random, or as a movement file says.

use super::{ChurnEvent, NEVER, NodeId, Purpose, Stream, Time, World, nanos};
use std::collections::VecDeque;
use std::{ops::Range, sync::Arc};

pub(super) struct ChurnProcess {
    random: Stream,
    per_round: u32,
    interval: Time,
    downtime: Time,
    next_round: Time,
    may_leave: Vec<NodeId>,
    away: VecDeque<(Time, NodeId)>,
    traced: Arc<Vec<(f64, ChurnEvent)>>,
    next_traced: usize,
    clients: Range<NodeId>,
}

impl ChurnProcess {
    pub(super) fn new(world: &World) -> Self {
        let (per_round, interval, downtime) = match world.setting.churn {
            Some(churn) => (churn.nodes, nanos(churn.interval), nanos(churn.downtime)),
            None => (0, NEVER, 0),
        };
        Self {
            random: Stream::new(world.seed, Purpose::Churn, 0),
            per_round,
            interval,
            downtime,
            next_round: interval,
            may_leave: world.clients().collect(),
            away: VecDeque::new(),
            traced: world.inputs.presence.clone().unwrap_or_default(),
            next_traced: 0,
            clients: world.clients(),
        }
    }

    /// Appends, in order, what happens up to and at `time`.
    pub(super) fn until(&mut self, time: Time, events: &mut Vec<ChurnEvent>) {
        while let Some(&(due, event)) = self.traced.get(self.next_traced)
            && nanos(due) <= time
        {
            if self.clients.contains(&event.node()) {
                events.push(event);
            }
            self.next_traced += 1;
        }
        loop {
            let due = time.min(self.next_round);
            while let Some((_, node)) = self.away.pop_front_if(|(back, _)| *back <= due) {
                self.may_leave.push(node);
                events.push(ChurnEvent::Returns(node));
            }
            if self.next_round > time {
                return;
            }
            for _ in 0..self.may_leave.len().min(self.per_round as usize) {
                let node = self.random.take(&mut self.may_leave);
                self.away.push_back((self.next_round + self.downtime, node));
                events.push(ChurnEvent::Leaves(node));
            }
            self.next_round += self.interval;
        }
    }
}

/// Who is there.
pub(super) struct Presence {
    pub is_present: Vec<bool>,
    /// In ascending order.
    pub nodes: Vec<NodeId>,
}

impl Presence {
    pub(super) fn of_all(nodes: u32) -> Self {
        Self { is_present: vec![true; nodes as usize], nodes: (0..nodes).collect() }
    }

    #[inline]
    pub(super) fn apply(&mut self, events: &[ChurnEvent]) {
        if events.is_empty() {
            return;
        }
        for &event in events {
            let node = event.node();
            self.is_present[node as usize] = event == ChurnEvent::Returns(node);
            self.nodes.push(node);
        }
        self.nodes.retain(|&node| self.is_present[node as usize]);
        self.nodes.sort();
        self.nodes.dedup();
    }
}
