//! The record of each request, from its issue until its time is up.

use super::request::{Ending, Flags, OFF_TRAIL, Outcome, Request};
use crate::world::{Issue, NodeId, Time, seconds};

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub node: NodeId,
    /// The step before, or `OFF_TRAIL` at the requester.
    pub parent: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub outcome: Outcome,
    pub by: NodeId,
    pub hops: u32,
    /// Bytes times hops, fragment by fragment.
    pub carried: u64,
    pub latency: Time,
    pub stale: bool,
    pub second_hand: bool,
    pub from_group: bool,
}

/// Why a request was issued, which decides where it counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Measured,
    WarmUp,
    Prefetch,
}

pub(super) struct Ticket {
    pub issue: Issue,
    pub reason: Reason,
    pub owner_hops: Option<u32>,
    pub answer: Option<Answer>,
    pub stored_on_overhearing: Vec<NodeId>,
    /// A tree, since a request may fork or be tried again.
    pub trail: Vec<Step>,
    /// Where nodes are keeping it waiting.
    pub held: Vec<Request>,
}

impl Ticket {
    fn blank() -> Self {
        Self {
            issue: Issue { time: 0, node: 0, item: 0 },
            reason: Reason::WarmUp,
            owner_hops: None,
            answer: None,
            stored_on_overhearing: Vec::new(),
            trail: Vec::new(),
            held: Vec::new(),
        }
    }

    /// The request as it is one hop on, at `node`.
    #[inline]
    pub(super) fn arrive(&mut self, request: Request, node: NodeId) -> Request {
        let mut parent = request.step;
        if request.is(Flags::REDIRECTED) && request.detour() == 0 {
            // A redirected request may come back the way it went. Its reply need not.
            parent = self
                .way_back(request.step)
                .find(|step| step.node == node)
                .map_or(parent, |step| step.parent);
        }
        self.trail.push(Step { node, parent });
        Request {
            node,
            previous: request.node,
            step: self.trail.len() as u32 - 1,
            hops: request.hops + 1,
            ..request
        }
    }

    /// The request as it was one hop earlier on its detour.
    pub(super) fn step_back(&self, request: Request) -> Request {
        let step = self.trail[request.step as usize].parent;
        let Step { node, parent } = self.trail[step as usize];
        let previous = self.trail.get(parent as usize).map_or(node, |before| before.node);
        Request { node, previous, step, hops: request.hops - 1, ..request }
            .with_detour(request.detour() - 1)
    }

    /// From `step` to the requester, both included.
    pub(super) fn way_back(&self, step: u32) -> impl Iterator<Item = &Step> {
        std::iter::successors(self.trail.get(step as usize), |step| {
            self.trail.get(step.parent as usize)
        })
    }

    pub(super) fn note_overheard_store(&mut self, node: NodeId, answering_node: NodeId) {
        let answered_at =
            self.trail.iter().rposition(|step| step.node == answering_node).unwrap_or(0);
        let is_on_the_way = self.way_back(answered_at as u32).any(|step| step.node == node);
        if !is_on_the_way && !self.stored_on_overhearing.contains(&node) {
            self.stored_on_overhearing.push(node);
        }
    }

    pub(super) fn ending(&self) -> Ending {
        Ending {
            time: seconds(self.issue.time),
            node: self.issue.node,
            item: self.issue.item,
            outcome: self.answer.map_or(Outcome::Failed, |answer| answer.outcome),
            answered_by: self.answer.map(|answer| answer.by),
            hops: self.answer.map(|answer| answer.hops),
            latency: self.answer.map(|answer| seconds(answer.latency)),
            carried: self.answer.map_or(0, |answer| answer.carried),
        }
    }
}

/// A ring in order of issue. Tickets are used again, so their trails stop allocating.
pub(super) struct Tickets {
    ring: Vec<Ticket>,
    first: u32,
    count: u32,
    /// The timeout of all attempts together.
    pub lifetime: Time,
}

impl Tickets {
    pub(super) fn new(lifetime: Time) -> Self {
        Self { ring: vec![Ticket::blank()], first: 0, count: 0, lifetime }
    }

    #[inline]
    fn place(&self, id: u32) -> usize {
        id as usize & (self.ring.len() - 1)
    }

    #[inline]
    pub(super) fn open(&mut self, issue: Issue) -> (u32, &mut Ticket) {
        if self.count as usize == self.ring.len() {
            self.grow();
        }
        let id = self.first.wrapping_add(self.count);
        self.count += 1;
        let place = self.place(id);
        let ticket = &mut self.ring[place];
        (ticket.issue, ticket.answer) = (issue, None);
        ticket.stored_on_overhearing.clear();
        ticket.held.clear();
        ticket.trail.clear();
        ticket.trail.push(Step { node: issue.node, parent: OFF_TRAIL });
        (id, ticket)
    }

    #[cold]
    fn grow(&mut self) {
        let old_size = self.ring.len();
        self.ring.resize_with(2 * old_size, Ticket::blank);
        for id in (0..self.count).map(|offset| self.first.wrapping_add(offset)) {
            let place = self.place(id);
            self.ring.swap(place, place % old_size);
        }
    }

    /// `None` once the request's time is up: its messages carry the deadline, and are dropped after it.
    #[inline]
    pub(super) fn live(&mut self, id: u32, now: Time) -> Option<&mut Ticket> {
        let place = self.place(id);
        let ticket = &mut self.ring[place];
        (id.wrapping_sub(self.first) < self.count && now - ticket.issue.time <= self.lifetime)
            .then_some(ticket)
    }

    /// When a live ticket's request was issued.
    #[inline]
    pub(super) fn issued(&self, id: u32, now: Time) -> Option<Time> {
        let time = self.ring[self.place(id)].issue.time;
        (id.wrapping_sub(self.first) < self.count && now - time <= self.lifetime).then_some(time)
    }

    /// The oldest ticket, if its time was up before `now`.
    #[inline]
    pub(super) fn retire(&mut self, now: Time) -> Option<&Ticket> {
        let ticket = &self.ring[self.place(self.first)];
        if self.count == 0 || now - ticket.issue.time <= self.lifetime {
            return None;
        }
        self.first = self.first.wrapping_add(1);
        self.count -= 1;
        Some(ticket)
    }

    pub(super) fn any_unanswered(&self) -> bool {
        (0..self.count)
            .any(|offset| self.ring[self.place(self.first.wrapping_add(offset))].answer.is_none())
    }
}
