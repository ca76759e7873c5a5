//! Under `requests.no_path = "wait"`: requests that found no path, and wait for a new link of their node.

use super::Manet;
use crate::sim::envelope::Body;
use crate::sim::request::Request;
use crate::sim::waiting::Waiting;
use crate::world::{ChurnEvent, LinkChange};
use std::collections::VecDeque;

impl Manet {
    pub(in crate::sim) fn is_open(&mut self, request: Request) -> bool {
        self.tickets.live(request.ticket, self.now).is_some_and(|ticket| ticket.answer.is_none())
    }

    /// Keeps an eye on a request that has just been issued.
    #[inline(never)]
    pub(in crate::sim) fn watch_path(&mut self, request: Request) {
        let Some(mut waiting) = self.waiting.take() else { return };
        self.sort_in(request, &mut waiting);
        self.waiting = Some(waiting);
    }

    fn sort_in(&mut self, request: Request, waiting: &mut Waiting) {
        if !self.is_open(request) {
            return;
        }
        if self.topology.hops(request.node, request.target).is_some() {
            return waiting.under_way.push(request);
        }
        let stranded = &mut waiting.stranded[request.node as usize];
        while stranded.pop_front_if(|oldest| !self.is_open(*oldest)).is_some() {}
        stranded.push_back(request);
    }

    /// At the start of a tick.
    pub(in crate::sim) fn retry_at_new_links(&mut self) {
        let Some(mut waiting) = self.waiting.take() else { return };
        for &change in self.topology.churn_events() {
            if let ChurnEvent::Leaves(node) = change {
                waiting.stranded[node as usize] = VecDeque::new();
                waiting.under_way.retain(|request| request.node != node);
            }
        }
        let mut last_met = None;
        for place in 0..self.topology.link_changes().len() {
            let LinkChange { node, is_linked, .. } = self.topology.link_changes()[place];
            if !is_linked || last_met.replace(node) == Some(node) {
                continue;
            }
            let stranded = &mut waiting.stranded[node as usize];
            stranded.retain(|&request| self.is_open(request));
            for &request in stranded.iter() {
                self.schedule(node, 0, Body::Again(request));
                // A scheme with beacons knows the new neighbour only when it has heard one.
                if let Some(beacons) = self.needs.beacons {
                    self.schedule(node, beacons.interval, Body::Again(request));
                }
            }
        }
        let watched = waiting.under_way.len();
        for place in 0..watched {
            self.sort_in(waiting.under_way[place], &mut waiting);
        }
        waiting.under_way.drain(..watched);
        self.waiting = Some(waiting);
    }
}
