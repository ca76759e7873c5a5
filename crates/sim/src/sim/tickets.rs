//! The record of each request, from its issue until its time is up.

use super::request::{Flags, OFF_TRAIL, Request};
use crate::observer::{RequestKind, RequestRecord};
use crate::scenario::Scenario;
use crate::world::{Issue, NodeId, Time, nanos};

#[derive(Clone, Copy)]
pub(super) struct TrailStep {
    pub node: NodeId,
    /// The step before, or `OFF_TRAIL` at the requester.
    parent: u32,
}

pub(super) struct Ticket {
    pub record: RequestRecord,
    /// A tree, since a request may fork or be tried again.
    trail: Vec<TrailStep>,
    /// Where nodes are keeping it waiting.
    pub held: Vec<Request>,
}

impl Ticket {
    fn blank() -> Self {
        let record = RequestRecord {
            id: 0,
            issue: Issue { time: 0, node: 0, item: 0 },
            kind: RequestKind::WarmUp,
            owner_hops: None,
            answer: None,
            stored_on_overhearing: Vec::new(),
        };
        Self { record, trail: Vec::new(), held: Vec::new() }
    }

    /// The request as it is one hop on, at `node`.
    #[inline]
    pub(super) fn arrive(&mut self, request: Request, node: NodeId, keeps_loops: bool) -> Request {
        let mut parent = request.step;
        // A redirected request may come back the way it went. Its reply need not.
        if request.is(Flags::REDIRECTED)
            && request.detour() == 0
            && !keeps_loops
            && let Some(earlier) = self.way_back(request.step).find(|step| step.node == node)
        {
            parent = earlier.parent;
        }
        self.trail.push(TrailStep { node, parent });
        Request {
            node,
            previous: request.node,
            step: self.trail.len() as u32 - 1,
            hops: request.hops + 1,
            ..request
        }
    }

    /// The step before this one and its node; `None` at the requester and off the trail.
    #[inline]
    pub(super) fn step_before(&self, step: u32) -> Option<(u32, NodeId)> {
        let parent = self.trail.get(step as usize)?.parent;
        Some((parent, self.trail.get(parent as usize)?.node))
    }

    /// The request as it was one hop earlier on its detour.
    pub(super) fn step_back(&self, request: Request) -> Request {
        let (step, node) = self.step_before(request.step).expect("a detour has a step before");
        let previous = self.step_before(step).map_or(node, |(_, before)| before);
        Request { node, previous, step, hops: request.hops - 1, ..request }
            .with_detour(request.detour() - 1)
    }

    /// From `step` to the requester, both included.
    pub(super) fn way_back(&self, step: u32) -> impl Iterator<Item = &TrailStep> {
        std::iter::successors(self.trail.get(step as usize), |step| {
            self.trail.get(step.parent as usize)
        })
    }

    /// Ends one of its waits.
    #[inline]
    pub(super) fn release(&mut self, is_it: impl Fn(&Request) -> bool) -> Option<Request> {
        let place = self.held.iter().position(is_it)?;
        Some(self.held.swap_remove(place))
    }

    pub(super) fn note_overheard_store(&mut self, node: NodeId, answering_node: NodeId) {
        let answered_at =
            self.trail.iter().rposition(|step| step.node == answering_node).unwrap_or(0);
        let is_on_the_way = self.way_back(answered_at as u32).any(|step| step.node == node);
        if !is_on_the_way && !self.record.stored_on_overhearing.contains(&node) {
            self.record.stored_on_overhearing.push(node);
        }
    }
}

/// A ring in order of issue. Tickets are used again, so their trails stop allocating.
pub(crate) struct Tickets {
    ring: Vec<Ticket>,
    first: u32,
    count: u32,
    /// Of one attempt.
    timeout: Time,
    /// Of all attempts together.
    lifetime: Time,
}

impl Tickets {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let timeout = nanos(scenario.timeout);
        let lifetime = timeout.saturating_mul(u64::from(scenario.retries) + 1);
        Self { ring: vec![Ticket::blank()], first: 0, count: 0, timeout, lifetime }
    }

    #[inline]
    fn place(&self, id: u32) -> usize {
        id as usize & (self.ring.len() - 1)
    }

    #[inline]
    pub(super) fn open(
        &mut self,
        issue: Issue,
        kind: RequestKind,
        owner_hops: Option<u32>,
    ) -> &RequestRecord {
        if self.count as usize == self.ring.len() {
            self.grow();
        }
        let id = self.first.wrapping_add(self.count);
        self.count += 1;
        let place = self.place(id);
        let Ticket { record, trail, held } = &mut self.ring[place];
        record.id = id;
        record.issue = issue;
        record.kind = kind;
        record.owner_hops = owner_hops;
        record.answer = None;
        record.stored_on_overhearing.clear();
        held.clear();
        trail.clear();
        trail.push(TrailStep { node: issue.node, parent: OFF_TRAIL });
        record
    }

    #[cold]
    fn grow(&mut self) {
        let old_size = self.ring.len();
        self.ring.resize_with(2 * old_size, Ticket::blank);
        for offset in 0..self.count {
            let place = self.place(self.first.wrapping_add(offset));
            self.ring.swap(place, place % old_size);
        }
    }

    /// `None` once the request's time is up: its messages carry the deadline, and are dropped after it.
    #[inline]
    pub(super) fn live(&mut self, id: u32, now: Time) -> Option<&mut Ticket> {
        self.issued(id, now)?;
        let place = self.place(id);
        Some(&mut self.ring[place])
    }

    /// When the request was issued; `None` once its time is up.
    #[inline]
    pub(crate) fn issued(&self, id: u32, now: Time) -> Option<Time> {
        let time = self.ring[self.place(id)].record.issue.time;
        (id.wrapping_sub(self.first) < self.count && now - time <= self.lifetime).then_some(time)
    }

    pub(super) fn awaits_answer(&self, id: u32, now: Time) -> bool {
        self.issued(id, now).is_some() && self.ring[self.place(id)].record.answer.is_none()
    }

    /// How long an attempt that begins at this age waits for the next, if one remains.
    #[inline]
    pub(super) fn next_attempt_in(&self, age: Time) -> Option<Time> {
        (age < self.lifetime - self.timeout).then_some(self.timeout)
    }

    /// The oldest request and its deadline, if that was before `now`.
    #[inline]
    pub(super) fn retire(&mut self, now: Time) -> Option<(Time, &RequestRecord)> {
        let record = &self.ring[self.place(self.first)].record;
        if self.count == 0 || now - record.issue.time <= self.lifetime {
            return None;
        }
        self.first = self.first.wrapping_add(1);
        self.count -= 1;
        Some((record.issue.time + self.lifetime, record))
    }

    pub(super) fn any_unanswered(&self) -> bool {
        let mut ids = (0..self.count).map(|offset| self.first.wrapping_add(offset));
        ids.any(|id| self.ring[self.place(id)].record.answer.is_none())
    }
}
