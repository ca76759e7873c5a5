//! Under `requests.no_path = "wait"`: requests that found no path, and wait for a new link of their node.

use super::envelope::Body;
use super::request::Request;
use super::tickets::Tickets;
use super::transport::Transport;
use crate::world::{LinkChange, NodeId, Time};
use std::collections::VecDeque;

pub(super) struct Waiting {
    /// Open requests that have had a path to the owner so far.
    under_way: Vec<Request>,
    /// By requester, as they were issued.
    stranded: Vec<VecDeque<Request>>,
    beacon_interval: Option<Time>,
}

impl Waiting {
    pub(super) fn new(nodes: u32, beacon_interval: Option<Time>) -> Self {
        let stranded = vec![VecDeque::new(); nodes as usize];
        Self { under_way: Vec::new(), stranded, beacon_interval }
    }

    /// Files a request as under way or stranded, unless it is over.
    pub(super) fn watch(&mut self, request: Request, tickets: &Tickets, transport: &mut Transport) {
        let now = transport.now;
        if !tickets.awaits_answer(request.ticket, now) {
            return;
        }
        if transport.topology.hops(request.node, request.target).is_some() {
            return self.under_way.push(request);
        }
        let stranded = &mut self.stranded[request.node as usize];
        while stranded.pop_front_if(|old| !tickets.awaits_answer(old.ticket, now)).is_some() {}
        stranded.push_back(request);
    }

    /// At the start of a tick.
    pub(super) fn retry_at_new_links(&mut self, tickets: &Tickets, transport: &mut Transport) {
        let mut last_met = None;
        for place in 0..transport.topology.link_changes().len() {
            let LinkChange { node, is_linked, .. } = transport.topology.link_changes()[place];
            if is_linked && last_met.replace(node) != Some(node) {
                self.retry(node, tickets, transport);
            }
        }
        let watched = self.under_way.len();
        for place in 0..watched {
            self.watch(self.under_way[place], tickets, transport);
        }
        self.under_way.drain(..watched);
    }

    fn retry(&mut self, node: NodeId, tickets: &Tickets, transport: &mut Transport) {
        let stranded = &mut self.stranded[node as usize];
        stranded.retain(|request| tickets.awaits_answer(request.ticket, transport.now));
        for &request in &*stranded {
            transport.schedule(node, 0, Body::NewLink(request));
            // A scheme with beacons knows the new neighbour only when it has heard one.
            if let Some(interval) = self.beacon_interval {
                transport.schedule(node, interval, Body::NewLink(request));
            }
        }
    }

    pub(super) fn reset(&mut self, node: NodeId) {
        self.stranded[node as usize] = VecDeque::new();
        self.under_way.retain(|request| request.node != node);
    }
}
