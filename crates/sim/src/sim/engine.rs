//! One run: merges the world's requests, ticks and updates with the events that they cause.

use super::delivery::Dispatcher;
use super::hooks::Hooks;
use super::manet::Manet;
use crate::observer::{MaybeObserver, RequestKind};
use crate::scenario::Scenario;
use crate::world::{ChurnEvent, Issue, NEVER, NodeId, Time, Topology, Updates, Way, World, nanos};

const REDUNDANCY_SAMPLES: u64 = 16;
/// So few that what is loaded ahead for them stays in the CPU's nearest cache.
const REQUESTS_AHEAD: usize = 32;

/// Runs the scheme to the end, and gives it back with its network.
pub(crate) fn run<H: Hooks>(
    mut hooks: H,
    scenario: &Scenario,
    world: &World,
    observer: MaybeObserver,
) -> H {
    if observer.as_ref().is_some_and(|observer| observer.wants_events()) {
        hooks.manet().keep_events();
    }
    let mut engine = Engine {
        dispatcher: Dispatcher::new(hooks),
        observer,
        updates: world.updates(),
        next_tick: 0,
        next_clock_event: 0,
        samples_taken: 0,
        warmup: nanos(scenario.warmup),
        duration: nanos(scenario.setting.duration),
    };
    engine.run(world);
    engine.dispatcher.hooks
}

struct Engine<'a, H> {
    dispatcher: Dispatcher<H>,
    observer: MaybeObserver<'a>,
    updates: Updates,
    next_tick: Time,
    next_clock_event: Time,
    samples_taken: u64,
    warmup: Time,
    duration: Time,
}

impl<H: Hooks> Engine<'_, H> {
    fn manet(&mut self) -> &mut Manet {
        self.dispatcher.hooks.manet()
    }

    fn topology(&mut self) -> &mut Topology {
        &mut self.manet().transport.topology
    }

    fn run(&mut self, world: &World) {
        let mut feed = world.feed();
        while let Some(time) = feed.next_time() {
            self.follow_clock_through(time);
            for requests in feed.next_batch(self.topology()).chunks(REQUESTS_AHEAD) {
                self.dispatcher.hooks.load_ahead(requests);
                for &(issue, way) in requests {
                    self.follow_clock_through(issue.time);
                    self.dispatcher.run_until(issue.time);
                    self.issue(issue, way);
                }
            }
        }
        if let Some(last) = self.duration.checked_sub(1) {
            self.follow_clock_through(last);
        }
        self.finish_open_requests();
    }

    #[inline]
    fn issue(&mut self, Issue { time, node, item }: Issue, way: Way) {
        let kind = if time >= self.warmup { RequestKind::Measured } else { RequestKind::WarmUp };
        let manet = self.manet();
        let transport = &mut manet.transport;
        if !transport.topology.is_present(node) || transport.behaviours.forgoes_request(node) {
            return;
        }
        let request = manet.open_request(node, item, way, kind);
        manet.plan_retry(request, time);
        self.dispatcher.hooks.on_request(request);
        let manet = self.manet();
        if let Some(waiting) = &mut manet.waiting {
            waiting.watch(request, &manet.tickets, &mut manet.transport);
        }
        self.dispatcher.report_cache_changes();
    }

    /// Nodes keep moving meanwhile, but start nothing periodic: the measured time has paid for its share.
    fn finish_open_requests(&mut self) {
        self.dispatcher.run_until(self.duration);
        self.sample_redundancy();
        loop {
            self.dispatcher.run_until(self.next_tick);
            self.retire_tickets();
            let manet = self.manet();
            let is_quiet = manet.waiting.is_none() && manet.transport.is_idle();
            if is_quiet || !manet.tickets.any_unanswered() {
                break;
            }
            self.enter_tick();
        }
        self.manet().transport.now = NEVER;
        self.retire_tickets();
    }

    #[inline(always)]
    fn follow_clock_through(&mut self, time: Time) {
        while self.next_clock_event <= time {
            self.next_clock_event = self.clock_event_at(self.next_clock_event);
        }
    }

    /// Does what the clock, rather than a message, makes due at `time`. Returns the next such time.
    fn clock_event_at(&mut self, time: Time) -> Time {
        self.dispatcher.run_until(time);
        let transport = &mut self.dispatcher.hooks.manet().transport;
        let tally = &mut transport.monitor.tally;
        if self.warmup == time {
            tally.meter.end_warm_up();
            if self.next_tick != time {
                tally.sample_links(&transport.topology);
            }
        }
        if tally.next_window() == time {
            tally.begin_window();
        }
        if self.next_tick == time {
            self.tick();
        }
        if self.manet().beacons.next_time() == time {
            self.beacon_round();
        }
        let manet = self.dispatcher.hooks.manet();
        while self.updates.next_time() == time {
            manet.consistency.update(self.updates.take(), &manet.catalogue, &mut manet.transport);
        }
        self.next_tick
            .min(manet.beacons.next_time())
            .min(manet.transport.monitor.tally.next_window())
            .min(self.updates.next_time())
            .min(if time < self.warmup { self.warmup } else { NEVER })
    }

    fn tick(&mut self) {
        self.enter_tick();
        self.retire_tickets();
        let manet = self.manet();
        manet.consistency.tick(&manet.catalogue, &mut manet.caches, &mut manet.transport);
        self.dispatcher.report_cache_changes();
        self.dispatcher.hooks.on_tick();
        // After the scheme's tick, so that it has set itself up when it hears of the copies.
        self.manet().preload_newcomers();
        for place in 0..self.topology().next_churn_events().len() {
            if let ChurnEvent::Leaves(node) = self.topology().next_churn_events()[place]
                && self.topology().is_present(node)
            {
                self.dispatcher.hooks.on_leaving(node);
            }
        }
        self.dispatcher.report_cache_changes();
        self.take_samples();
    }

    /// Moves the nodes on, and switches off those that leave.
    fn enter_tick(&mut self) {
        let manet = self.dispatcher.hooks.manet();
        let topology = &mut manet.transport.topology;
        if self.next_tick > 0 {
            topology.advance();
            manet.sensors.follow(topology);
        }
        self.next_tick = topology.next_tick();
        manet.beacons.neighbours.follow(topology);
        for place in 0..self.topology().churn_events().len() {
            if let ChurnEvent::Leaves(node) = self.topology().churn_events()[place] {
                self.switch_off(node);
            }
        }
        let manet = self.manet();
        manet.transport.tick();
        if let Some(waiting) = &mut manet.waiting {
            waiting.retry_at_new_links(&manet.tickets, &mut manet.transport);
        }
    }

    fn switch_off(&mut self, node: NodeId) {
        let manet = self.manet();
        manet.beacons.neighbours.reset(&manet.transport.topology, node);
        manet.caches.clear(node);
        manet.transport.set_muted(true);
        self.dispatcher.report_cache_changes();
        self.dispatcher.hooks.on_left(node);
        let manet = self.manet();
        manet.transport.set_muted(false);
        manet.transport.reset(node);
        manet.avoided.reset(node);
        if let Some(waiting) = &mut manet.waiting {
            waiting.reset(node);
        }
    }

    fn take_samples(&mut self) {
        let transport = &mut self.dispatcher.hooks.manet().transport;
        let Some(measured) = transport.now.checked_sub(self.warmup) else { return };
        transport.monitor.tally.sample_links(&transport.topology);
        // The last sample is taken at the end.
        let spacing = (self.duration - self.warmup) / REDUNDANCY_SAMPLES;
        if measured / (self.samples_taken + 1) > spacing {
            self.sample_redundancy();
        }
    }

    fn sample_redundancy(&mut self) {
        self.samples_taken += 1;
        let Manet { transport, caches, .. } = self.manet();
        transport.monitor.tally.sample_redundancy(&transport.topology, caches);
    }

    fn beacon_round(&mut self) {
        if self.manet().beacons.are_sent_at_once() {
            let round = self.manet().beacons.next_round();
            for place in 0..self.topology().present_nodes().len() {
                let node = self.topology().present_nodes()[place];
                let bytes = self.dispatcher.compose_beacon(node, round);
                self.manet().transport.send_beacon_at_once(node, bytes);
            }
        }
        let manet = self.manet();
        manet.beacons.begin_round(&mut manet.transport);
        self.dispatcher.report_cache_changes();
    }

    fn retire_tickets(&mut self) {
        let Manet { tickets, transport, .. } = self.dispatcher.hooks.manet();
        while let Some((deadline, request)) = tickets.retire(transport.now) {
            transport.monitor.ended(deadline, request, &mut self.observer);
        }
        if let Some(observer) = &mut self.observer {
            transport.monitor.pass_events_to(*observer);
        }
    }
}
