//! The one place where a run reports what happens.
//!
//! Events are kept, and passed on once a tick, so that the event loop neither borrows the observer nor
//! is compiled for it. A run that nobody observes pays one branch for each.

use super::ending::{Answer, RequestKind, RequestRecord};
use super::event::{DropReason, Event, EventKind, Label, Sending};
use super::meter::Transmission;
use super::tally::Tally;
use super::{MaybeObserver, Observer};
use crate::scenario::Scenario;
use crate::world::{Behaviour, ItemId, NodeId, Time, Topology};

pub(crate) struct Monitor {
    pub tally: Tally,
    /// Those that the observer has not had yet; `None` unless it wants them.
    events: Option<Vec<Event>>,
}

impl Monitor {
    pub(crate) fn new(scenario: &Scenario, behaviours: &[Behaviour], nodes_overhear: bool) -> Self {
        Self { tally: Tally::new(scenario, behaviours, nodes_overhear), events: None }
    }

    pub(crate) fn keep_events(&mut self) {
        self.events = Some(Vec::new());
        self.tally.meter.count_energy_by_node();
    }

    #[inline]
    pub(crate) fn keeps_events(&self) -> bool {
        self.events.is_some()
    }

    pub(crate) fn pass_events_to(&mut self, observer: &mut dyn Observer) {
        let Some(events) = &mut self.events else { return };
        // A failure is noticed up to a tick after its time.
        events.sort_by_key(|event| event.time);
        for event in events.drain(..) {
            observer.event(&event);
        }
    }

    #[inline]
    pub(crate) fn issued(&mut self, request: &RequestRecord) {
        self.keep_of_request(request.issue.time, EventKind::Request(request.kind), request);
    }

    #[inline(always)]
    pub(crate) fn sent(&mut self, now: Time, topology: &Topology, sent: Transmission) {
        self.tally.meter.count(topology, sent);
        let kind = EventKind::Send(sent.label.kind, sent.sending);
        self.keep_of_message(now, kind, sent.from, sent.to, sent.label);
    }

    pub(crate) fn sent_by_wire(&mut self, now: Time, from: NodeId, to: NodeId, label: Label) {
        self.tally.meter.count_wire(label.bytes);
        let kind = EventKind::Send(label.kind, Sending::ByWire);
        self.keep_of_message(now, kind, from, Some(to), label);
    }

    #[inline]
    pub(crate) fn received(&mut self, now: Time, node: NodeId, from: NodeId, label: Label) {
        self.keep_of_message(now, EventKind::Receive(label.kind), node, Some(from), label);
    }

    #[inline]
    pub(crate) fn overheard(&mut self, now: Time, node: NodeId, from: NodeId, label: Label) {
        self.keep_of_message(now, EventKind::Overhear(label.kind), node, Some(from), label);
    }

    #[inline]
    pub(crate) fn dropped(&mut self, now: Time, node: NodeId, label: Label, reason: DropReason) {
        self.keep_of_message(now, EventKind::Drop(label.kind, reason), node, None, label);
    }

    #[inline]
    pub(crate) fn cache_changed(&mut self, time: Time, node: NodeId, item: ItemId, stored: bool) {
        if let Some(events) = &mut self.events {
            let kind = if stored { EventKind::Store } else { EventKind::Evict };
            let item = Some(item);
            keep(events, Event { time, kind, node, peer: None, request: None, item, bytes: 0 });
        }
    }

    #[inline]
    pub(crate) fn answered(&mut self, now: Time, request: &mut RequestRecord, answer: Answer) {
        request.answer = Some(answer);
        self.keep_of_request(now, EventKind::Answer(answer.outcome), request);
    }

    /// The request's time was up at `deadline`.
    #[inline]
    pub(crate) fn ended(
        &mut self,
        deadline: Time,
        request: &RequestRecord,
        observer: &mut MaybeObserver,
    ) {
        self.tally.ended(request);
        if request.answer.is_none() {
            self.keep_of_request(deadline, EventKind::Fail, request);
        }
        if let Some(observer) = observer
            && request.kind == RequestKind::Measured
        {
            observer.ending(&request.ending());
        }
    }

    #[inline(always)]
    fn keep_of_message(
        &mut self,
        time: Time,
        kind: EventKind,
        node: NodeId,
        peer: Option<NodeId>,
        Label { request, item, bytes, .. }: Label,
    ) {
        if let Some(events) = &mut self.events {
            keep(events, Event { time, kind, node, peer, request, item, bytes });
        }
    }

    #[inline]
    fn keep_of_request(&mut self, time: Time, kind: EventKind, record: &RequestRecord) {
        if let Some(events) = &mut self.events {
            let event = Event {
                time,
                kind,
                node: record.issue.node,
                peer: record.answer.map(|answer| answer.by),
                request: Some(record.id),
                item: Some(record.issue.item),
                bytes: 0,
            };
            keep(events, event);
        }
    }
}

#[cold]
fn keep(events: &mut Vec<Event>, event: Event) {
    events.push(event);
}
