//! One run: merges the world's requests, ticks and updates with the events that they cause.

use super::envelope::Body;
use super::hellos::Heard;
use super::tickets::Reason;
use super::transport::Address;
use super::{Ending, Metrics, Net, Scheme, Setup};
use crate::cache::{Caches, Change};
use crate::scenario::Scenario;
use crate::world::{Issue, NEVER, NodeId, Purpose, Stream, Time, Turnover, Updates, World, nanos};

const REDUNDANCY_SAMPLES: u64 = 16;

/// Is told of each measured request, in order of issue.
pub type Log<'a> = Option<&'a mut dyn FnMut(&Ending)>;

pub struct Finished {
    pub metrics: Metrics,
    pub caches: Caches,
}

pub fn simulate<S: Scheme>(scenario: &Scenario, world: &World, log: Log) -> Finished {
    let mut setup = Setup::new(scenario, world.seed());
    let scheme = S::new(&mut setup);
    let beacon_interval = setup.needs.beacons.map(|(interval, _)| nanos(interval));
    let (warmup, duration) = (nanos(scenario.warmup), nanos(scenario.setting.duration));
    let mut engine = Engine {
        scheme,
        net: Net::new(scenario, world, setup.needs),
        log,
        listeners: Vec::new(),
        changes: Vec::new(),
        updates: world.updates(),
        beacon_jitter: Stream::new(world.seed(), Purpose::Beacons, 0),
        beacon_interval: beacon_interval.unwrap_or(NEVER),
        next_beacon: beacon_interval.map_or(NEVER, |_| 0),
        next_tick: 0,
        start_of_measuring: Some(warmup),
        samples_taken: 0,
        warmup,
        duration,
    };
    engine.run(world);
    Finished { metrics: engine.net.tally.metrics(&engine.net.meter), caches: engine.net.caches }
}

pub(super) struct Engine<'a, S: Scheme> {
    pub scheme: S,
    pub net: Net<S>,
    /// Scratch space for the neighbours of a sender.
    pub listeners: Vec<NodeId>,
    changes: Vec<Change>,
    log: Log<'a>,
    updates: Updates,
    beacon_jitter: Stream,
    beacon_interval: Time,
    next_beacon: Time,
    next_tick: Time,
    start_of_measuring: Option<Time>,
    samples_taken: u64,
    warmup: Time,
    duration: Time,
}

impl<S: Scheme> Engine<'_, S> {
    fn run(&mut self, world: &World) {
        let mut next_chore = 0;
        for issue in world.issues() {
            while next_chore <= issue.time {
                next_chore = self.chore_at(next_chore);
            }
            self.run_until(issue.time);
            self.issue(issue);
        }
        while next_chore < self.duration {
            next_chore = self.chore_at(next_chore);
        }
        self.finish_open_requests();
    }

    /// Nodes keep moving meanwhile, but start nothing periodic: the measured time has paid for its share.
    fn finish_open_requests(&mut self) {
        self.run_until(self.duration);
        self.sample_redundancy();
        loop {
            self.run_until(self.next_tick);
            self.retire_tickets();
            let is_quiet = self.net.radio.queue.next_time() == NEVER
                && self
                    .net
                    .radio
                    .packets
                    .as_ref()
                    .is_none_or(|packets| packets.next_time() == NEVER);
            if is_quiet || !self.net.tickets.any_unanswered() {
                break;
            }
            self.enter_tick();
        }
        self.net.now = NEVER;
        self.retire_tickets();
    }

    /// Does what the clock, rather than a message, makes due at `time`. Returns the next such time.
    fn chore_at(&mut self, time: Time) -> Time {
        self.run_until(time);
        if self.start_of_measuring.take_if(|start| *start == time).is_some() {
            self.net.meter.restart();
            if self.next_tick != time {
                self.net.tally.sample_links(&self.net.topology);
            }
        }
        if self.net.tally.next_window() == time {
            self.net.tally.begin_window(&self.net.meter);
        }
        if self.next_tick == time {
            self.tick();
        }
        if self.next_beacon == time {
            self.beacon_round();
        }
        while self.updates.next_time() == time {
            self.net.update(self.updates.take());
        }
        self.next_tick
            .min(self.next_beacon)
            .min(self.net.tally.next_window())
            .min(self.updates.next_time())
            .min(self.start_of_measuring.unwrap_or(NEVER))
    }

    fn enter_tick(&mut self) {
        if self.next_tick > 0 {
            self.net.topology.advance();
        }
        self.next_tick = self.net.topology.next_tick();
        for index in 0..self.net.topology.turnover().len() {
            if let Turnover::Leaves(node) = self.net.topology.turnover()[index] {
                self.net.hellos.clear(node);
                self.net.caches.clear(node);
                self.net.radio.is_muted = true;
                self.report_cache_changes();
                self.scheme.on_left(&mut self.net, node);
                self.net.radio.is_muted = false;
                self.net.radio.reset_node(self.net.now, node);
            }
        }
        let now = self.net.now;
        self.net.with_packets(|packets, around| packets.tick(now, around));
    }

    fn tick(&mut self) {
        self.enter_tick();
        self.retire_tickets();
        self.net.review_copies();
        self.report_cache_changes();
        self.scheme.on_tick(&mut self.net);
        for index in 0..self.net.topology.next_turnover().len() {
            if let Turnover::Leaves(node) = self.net.topology.next_turnover()[index]
                && self.net.is_present(node)
            {
                self.scheme.on_leaving(&mut self.net, node);
            }
        }
        self.report_cache_changes();
        if let Some(measured) = self.net.now.checked_sub(self.warmup) {
            self.net.tally.sample_links(&self.net.topology);
            // The last sample is taken at the end.
            if measured / (self.samples_taken + 1)
                > (self.duration - self.warmup) / REDUNDANCY_SAMPLES
            {
                self.sample_redundancy();
            }
        }
    }

    fn sample_redundancy(&mut self) {
        self.samples_taken += 1;
        self.net.tally.sample_redundancy(&self.net.topology, &self.net.caches);
    }

    fn beacon_round(&mut self) {
        self.next_beacon += self.beacon_interval;
        let (round, in_bulk) = (self.net.hellos.round + 1, self.net.radio.packets.is_none());
        for node in 0..self.net.nodes() {
            if !self.net.is_present(node) {
                continue;
            }
            if in_bulk {
                let bytes = self.scheme.on_beacon(&mut self.net, node, round);
                self.net.count_beacon(node, bytes);
            } else {
                // Beacons sent all at once would collide all at once.
                let delay = self.beacon_jitter.unit() * self.beacon_interval as f64;
                self.net.remind(node, delay as Time, Body::BeaconDue { round });
            }
        }
        // Only now, so that no beacon rests on another of its own round.
        self.net.hellos.round = round;
        if in_bulk {
            self.net.hellos.deliver_round(&self.net.topology);
        } else {
            self.net.hellos.drop_silent(round - 1);
        }
        self.report_cache_changes();
    }

    pub fn send_beacon(&mut self, node: NodeId, round: u32) {
        let bytes = self.scheme.on_beacon(&mut self.net, node, round);
        self.net.transmit(node, Address::Broadcast, bytes, Body::Beacon { round });
    }

    pub fn hear_beacon(&mut self, node: NodeId, from: NodeId, round: u32) {
        self.net.hellos.hear(node, Heard { node: from, round });
    }

    #[inline]
    fn issue(&mut self, Issue { time, node, item }: Issue) {
        if self.net.is_present(node) {
            let reason = if time >= self.warmup { Reason::Measured } else { Reason::WarmUp };
            let request = self.net.open_request(node, item, reason);
            self.net.plan_retry(request, time);
            self.scheme.on_request(&mut self.net, request);
            self.report_cache_changes();
        }
    }

    fn retire_tickets(&mut self) {
        while let Some(ticket) = self.net.tickets.retire(self.net.now) {
            self.net.tally.ended(ticket);
            if let Some(log) = &mut self.log
                && ticket.reason == Reason::Measured
            {
                log(&ticket.ending());
            }
        }
    }

    #[inline]
    pub fn report_cache_changes(&mut self) {
        while let Some(pending) =
            self.net.caches.changes.as_mut().filter(|pending| !pending.is_empty())
        {
            std::mem::swap(pending, &mut self.changes);
            for Change { node, item, stored } in self.changes.drain(..) {
                if stored {
                    self.scheme.on_stored(&mut self.net, node, item);
                } else {
                    self.scheme.on_dropped(&mut self.net, node, item);
                }
            }
        }
    }
}
