//! One run: merges the world's requests, ticks and updates with the events that they cause.

use super::delivery::Dispatcher;
use super::envelope::Body;
use super::hooks::Hooks;
use super::listings::HISTORY;
use super::manet::Manet;
use super::request::Ending;
use super::tickets::Reason;
use crate::fast_paths::FastPath;
use crate::scenario::Scenario;
use crate::world::{
    ChurnEvent, Issue, NEVER, NodeId, Purpose, Stream, Time, Updates, Way, World, nanos,
};

const REDUNDANCY_SAMPLES: u64 = 16;
/// For so many requests at a time, the state of so many nodes on the way is loaded ahead.
const LOOK_AHEAD: usize = 32;
const STOPS_AHEAD: usize = 4;

/// Is told of each measured request, in order of issue.
pub(crate) type Log<'a> = Option<&'a mut dyn FnMut(&Ending)>;

/// Runs the scheme to the end, and gives it back with its network.
pub(crate) fn run<H: Hooks>(mut hooks: H, scenario: &Scenario, world: &World, log: Log) -> H {
    let beacon_interval = hooks.manet().needs.beacons.map(|plan| plan.interval);
    let warmup = nanos(scenario.warmup);
    let mut engine = Engine {
        dispatcher: Dispatcher::new(hooks),
        log,
        updates: world.updates(),
        beacon_jitter: Stream::new(world.seed(), Purpose::Beacons, 0),
        beacon_interval: beacon_interval.unwrap_or(NEVER),
        next_beacon: beacon_interval.map_or(NEVER, |_| 0),
        next_tick: 0,
        next_clock_event: 0,
        start_of_measuring: Some(warmup),
        samples_taken: 0,
        warmup,
        duration: nanos(scenario.setting.duration),
    };
    engine.run(world);
    engine.dispatcher.hooks
}

struct Engine<'a, H> {
    dispatcher: Dispatcher<H>,
    log: Log<'a>,
    updates: Updates,
    beacon_jitter: Stream,
    beacon_interval: Time,
    next_beacon: Time,
    next_tick: Time,
    next_clock_event: Time,
    start_of_measuring: Option<Time>,
    samples_taken: u64,
    warmup: Time,
    duration: Time,
}

impl<H: Hooks> Engine<'_, H> {
    #[inline(always)]
    fn manet(&mut self) -> &mut Manet {
        self.dispatcher.hooks.manet()
    }

    fn run(&mut self, world: &World) {
        let mut feed = world.feed();
        let loads_ahead = FastPath::LoadingAhead.is_on();
        while let Some(time) = feed.next_time() {
            self.follow_clock_through(time);
            for requests in feed.next_batch(&mut self.manet().topology).chunks(LOOK_AHEAD) {
                if loads_ahead {
                    self.load_ahead(requests);
                }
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

    #[inline(always)]
    fn follow_clock_through(&mut self, time: Time) {
        while self.next_clock_event <= time {
            self.next_clock_event = self.clock_event_at(self.next_clock_event);
        }
    }

    /// Has the CPU load the scheme's values for these requests at their first nodes. It waits for many
    /// loads at once hardly longer than for one.
    #[inline(never)]
    fn load_ahead(&mut self, requests: &[(Issue, Way)]) {
        let manet = self.dispatcher.hooks.manet();
        let mut cells = [[(0, 0); STOPS_AHEAD]; LOOK_AHEAD];
        for (&(Issue { item, .. }, way), cells) in requests.iter().zip(&mut cells) {
            *cells =
                std::array::from_fn(|hops| (manet.topology.stop(way.start + hops as u32), item));
        }
        self.dispatcher.hooks.load_ahead(cells[..requests.len()].as_flattened());
    }

    /// Nodes keep moving meanwhile, but start nothing periodic: the measured time has paid for its share.
    fn finish_open_requests(&mut self) {
        self.dispatcher.run_until(self.duration);
        self.sample_redundancy();
        loop {
            self.dispatcher.run_until(self.next_tick);
            self.retire_tickets();
            let manet = self.manet();
            let is_quiet = manet.waiting.is_none()
                && manet.air.queue.next_time() == NEVER
                && manet.air.packets.as_ref().is_none_or(|packets| packets.next_time() == NEVER);
            if is_quiet || !manet.tickets.any_unanswered() {
                break;
            }
            self.enter_tick();
        }
        self.manet().now = NEVER;
        self.retire_tickets();
    }

    /// Does what the clock, rather than a message, makes due at `time`. Returns the next such time.
    fn clock_event_at(&mut self, time: Time) -> Time {
        self.dispatcher.run_until(time);
        let manet = self.dispatcher.hooks.manet();
        if self.start_of_measuring.take_if(|start| *start == time).is_some() {
            manet.meter.restart();
            if self.next_tick != time {
                manet.tally.sample_links(&manet.topology);
            }
        }
        if manet.tally.next_window() == time {
            manet.tally.begin_window(&manet.meter);
        }
        if self.next_tick == time {
            self.tick();
        }
        if self.next_beacon == time {
            self.beacon_round();
        }
        let manet = self.dispatcher.hooks.manet();
        while self.updates.next_time() == time {
            manet.update(self.updates.take());
        }
        self.next_tick
            .min(self.next_beacon)
            .min(manet.tally.next_window())
            .min(self.updates.next_time())
            .min(self.start_of_measuring.unwrap_or(NEVER))
    }

    fn enter_tick(&mut self) {
        if self.next_tick > 0 {
            self.manet().advance();
        }
        let manet = self.dispatcher.hooks.manet();
        self.next_tick = manet.topology.next_tick();
        if let Some(watch) = &mut manet.neighbours.watch {
            watch.note(&manet.topology);
        }
        for index in 0..self.manet().topology.churn_events().len() {
            if let ChurnEvent::Leaves(node) = self.manet().topology.churn_events()[index] {
                self.switch_off(node);
            }
        }
        let now = self.manet().now;
        self.manet().with_packets(|packets, around| packets.tick(now, around));
        self.manet().retry_at_new_links();
    }

    fn switch_off(&mut self, node: NodeId) {
        let manet = self.manet();
        manet.neighbours.clear(&manet.topology, node);
        manet.caches.clear(node);
        let is_plain = std::mem::take(&mut manet.air.is_plain);
        manet.air.is_muted = true;
        self.dispatcher.report_cache_changes();
        self.dispatcher.hooks.on_left(node);
        let manet = self.manet();
        (manet.air.is_plain, manet.air.is_muted) = (is_plain, false);
        manet.air.reset_node(manet.now, node);
        manet.persuade(node, false);
        manet.restrain(node, false);
        manet.forget_avoided(node);
    }

    fn tick(&mut self) {
        self.enter_tick();
        self.retire_tickets();
        self.manet().review_copies();
        self.dispatcher.report_cache_changes();
        self.dispatcher.hooks.on_tick();
        for index in 0..self.manet().topology.next_churn_events().len() {
            if let ChurnEvent::Leaves(node) = self.manet().topology.next_churn_events()[index]
                && self.manet().is_present(node)
            {
                self.dispatcher.hooks.on_leaving(node);
            }
        }
        self.dispatcher.report_cache_changes();
        let manet = self.dispatcher.hooks.manet();
        if let Some(measured) = manet.now.checked_sub(self.warmup) {
            manet.tally.sample_links(&manet.topology);
            // The last sample is taken at the end.
            let spacing = (self.duration - self.warmup) / REDUNDANCY_SAMPLES;
            if measured / (self.samples_taken + 1) > spacing {
                self.sample_redundancy();
            }
        }
    }

    fn sample_redundancy(&mut self) {
        self.samples_taken += 1;
        let manet = self.manet();
        manet.tally.sample_redundancy(&manet.topology, &manet.caches);
    }

    fn beacon_round(&mut self) {
        self.next_beacon = self.next_beacon.saturating_add(self.beacon_interval);
        let round = self.manet().neighbours.round + 1;
        let in_bulk = self.manet().neighbours.are_told_in_bulk();
        for place in 0..self.manet().present_nodes().len() {
            let node = self.manet().present_nodes()[place];
            if in_bulk {
                let bytes = self.dispatcher.compose_beacon(node, round);
                self.manet().count_beacon(node, bytes);
            } else {
                // Beacons sent all at once would collide all at once.
                let delay = self.beacon_jitter.unit() * self.beacon_interval as f64;
                self.manet().schedule(node, delay as Time, Body::BeaconDue { round });
            }
        }
        let manet = self.manet();
        // Only now, so that no beacon rests on another of its own round.
        manet.neighbours.round = round;
        if in_bulk {
            manet.neighbours.deliver_round(&manet.topology);
        } else {
            manet.neighbours.drop_silent(round - 1);
        }
        if let Some(listings) = &mut manet.listings
            && round.is_multiple_of(HISTORY)
        {
            listings.prune(round, manet.now);
        }
        self.dispatcher.report_cache_changes();
    }

    #[inline]
    fn issue(&mut self, Issue { time, node, item }: Issue, way: Way) {
        let reason = if time >= self.warmup { Reason::Measured } else { Reason::WarmUp };
        let manet = self.manet();
        if manet.is_present(node) && !manet.forgoes_request(node) {
            let request = manet.open_request(node, item, way, reason);
            manet.plan_retry(request, time);
            self.dispatcher.hooks.on_request(request);
            if self.manet().waiting.is_some() {
                self.manet().watch_path(request);
            }
            self.dispatcher.report_cache_changes();
        }
    }

    fn retire_tickets(&mut self) {
        let manet = self.dispatcher.hooks.manet();
        while let Some(ticket) = manet.tickets.retire(manet.now) {
            manet.tally.ended(ticket);
            if let Some(log) = &mut self.log
                && ticket.reason == Reason::Measured
            {
                log(&ticket.ending());
            }
        }
    }
}
