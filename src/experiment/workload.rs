//! Estimates of a run's work and memory, and of the keys that they come from.

use crate::problem::{Place, Problem};
use crate::scenario::{
    Consistency, FullKey, Kind, Link, Mobility, Preload, Routing, Scenario, Value,
};
use crate::scheme::Cost;
use crate::schemes::Entry;
use crate::world::Inputs;
use hopsweep_sim::declared;
use hopsweep_sim::preload::SAMPLES;

/// Roughly proportional to the time that a run takes.
pub(crate) fn expected_cost(scenario: &Scenario, inputs: &Inputs, scheme: &Entry) -> f64 {
    // Measured times per estimated event, against the plain case.
    let link = match (scenario.radio.link, scenario.radio.routing) {
        (Link::Ideal, _) => 1.0,
        (_, Routing::Dsdv) => 0.4,
        _ => 3.0,
    };
    total(&Workload::of(scenario, inputs).events(scheme))
        * link
        * declared::time_factor(scheme.cost)
}

/// A key, and how many times its value raises a cost above that of the key's default.
type Factor = (String, f64);

/// One kind of work or memory.
pub(super) struct Term {
    amount: f64,
    what: &'static str,
    /// The keys that it depends on, besides the duration and the nodes.
    factors: Vec<Factor>,
}

pub(super) fn total(terms: &[Term]) -> f64 {
    terms.iter().map(|term| term.amount).sum()
}

fn term(amount: f64, what: &'static str, factors: &[(&str, f64)]) -> Term {
    let factors = factors.iter().map(|&(key, factor)| (key.to_owned(), factor)).collect();
    Term { amount, what, factors }
}

pub(super) struct Workload<'a> {
    scenario: &'a Scenario,
    /// Those that are there at once.
    nodes: f64,
    degree: f64,
    hops: f64,
    /// Of frames, in the whole run.
    fetches: f64,
    demand: [(&'static str, f64); 3],
}

impl<'a> Workload<'a> {
    pub(super) fn of(scenario: &'a Scenario, inputs: &Inputs) -> Self {
        let setting = &scenario.setting;
        let nodes = f64::from(inputs.most_present(setting));
        // The factor by which shadowing raises the degree is that of a draw of this many deviations.
        let stretch =
            setting.shadowing.map_or(1.0, |law| law.stretch(0.23 * law.deviation / law.path_loss));
        let covered_by = |range: f64| {
            let across = 2.0 * range * stretch;
            (across / setting.width).min(1.0) * (across / setting.height).min(1.0)
        };
        let mut degree = nodes * covered_by(setting.range);
        let mut class_rate = 0.0;
        for class in &setting.classes {
            let size = f64::from(class.size());
            degree += 2.0 * size * class.range.map_or(0.0, covered_by);
            class_rate += size * class.rate.unwrap_or(0.0);
        }
        if setting.follows_contacts {
            degree = 1.0;
        }
        let greed = 1.0 + setting.behaviour.greedy * (setting.behaviour.greedy_factor - 1.0);
        let requests = match (setting.demand, &inputs.requests) {
            (Some(demand), _) => (demand.node_rate * nodes + class_rate) * greed * setting.duration,
            (None, logged) => logged.as_ref().map_or(0, |requests| requests.len()) as f64,
        };
        let frames = f64::from(setting.data.frames);
        let rate_key = if setting.demand.is_some() { "requests.rate" } else { "requests.file" };
        let rate = requests / greed / nodes / setting.duration;
        Self {
            scenario,
            nodes,
            degree,
            hops: (1.0 + (setting.width + setting.height) / setting.range / 3.0).min(nodes.sqrt()),
            fetches: requests * frames,
            demand: [
                (rate_key, rate / 0.2),
                ("data.frames", frames),
                ("behaviour.greedy_factor", greed),
            ],
        }
    }

    pub(super) fn events(&self, scheme: &Entry) -> Vec<Term> {
        let mut terms = self.links_and_requests();
        terms.extend(self.movement());
        terms.extend(self.changes());
        terms.extend(self.consistency());
        terms.extend(self.routing());
        terms.extend(self.floods(scheme));
        terms.extend(self.beacons(scheme));
        terms.extend(self.preloads().into_iter().map(|(work, _)| work));
        terms
    }

    /// The work and the memory that it takes to choose each preload.
    fn preloads(&self) -> Vec<(Term, Term)> {
        let setting = &self.scenario.setting;
        let nodes = f64::from(setting.nodes);
        let pairs = nodes * f64::from(setting.data.items());
        let samples = SAMPLES as f64;
        let mut terms = Vec::new();
        for (key, preload) in self.scenario.placement.preloads() {
            let mut work = pairs / 4.0;
            let mut bytes = nodes * self.entries() * 4.0;
            if preload == Preload::Greedy {
                // A gain is a sum over all nodes. Each is found once, and many again after each choice.
                work = (pairs + nodes * nodes * self.entries()) * nodes / 16.0
                    + nodes * nodes * samples;
                bytes += pairs * (8.0 * samples + 32.0) + nodes * nodes * 4.0 * samples;
            }
            let causes = [(key.as_str(), f64::INFINITY), self.items()];
            terms.push((term(work, "the preload", &causes), term(bytes, "the preload", &causes)));
        }
        terms
    }

    fn links_and_requests(&self) -> Vec<Term> {
        let Scenario { setting, timeout, retries, .. } = self.scenario;
        let fragments =
            if self.shares_channel() { (self.frame_bytes() / 1460.0).ceil() } else { 1.0 };
        let per_fetch = self.hops * self.hearers() * (1.0 + fragments);
        let attempts = 1.0 + f64::from(*retries) / 4.0;
        let retrying = ("requests.retries", attempts);
        let causes = [self.range(), ("data.size", fragments / 7.0), retrying];
        let links = self.node_time() / setting.tick * (1.0 + self.degree / 64.0);
        // A run goes on until its last request has ended.
        let overtime = links * timeout * f64::from(retries + 1) / setting.duration;
        vec![
            term(overtime, "the last requests", &[("requests.timeout", timeout / 10.0), retrying]),
            term(links, "links", &[("time.tick", 1.0 / setting.tick), self.range()]),
            term(self.fetches * per_fetch * attempts, "requests", &[self.demand, causes].concat()),
        ]
    }

    fn movement(&self) -> Option<Term> {
        let setting = &self.scenario.setting;
        match setting.mobility {
            Mobility::Waypoint(walk) | Mobility::Group { reference: walk, .. } => {
                let leg = walk.pause + setting.width.max(setting.height) / 3.0 / walk.max_speed;
                let causes = [
                    ("mobility.max_speed", walk.max_speed / 10.0),
                    ("network.width", 1500.0 / setting.width),
                ];
                Some(term(self.node_time() / leg, "movement", &causes))
            }
            Mobility::Manhattan(law) => {
                let block = law.block.min(setting.width).min(setting.height);
                let causes = [
                    ("mobility.max_speed", law.max_speed / 10.0),
                    ("mobility.block", 100.0 / block),
                ];
                Some(term(self.node_time() * law.max_speed / block, "movement", &causes))
            }
            Mobility::GaussMarkov(law) => {
                let causes = [("mobility.step", 1.0 / law.step)];
                Some(term(self.node_time() / law.step, "movement", &causes))
            }
            Mobility::Static | Mobility::Trace => None,
        }
    }

    /// What else changes in the world.
    fn changes(&self) -> Vec<Term> {
        let setting = &self.scenario.setting;
        let mut terms = Vec::new();
        if setting.shadowing.is_some() {
            let candidates = self.nodes * (setting.longest_link() / setting.width).min(1.0);
            let draws = self.node_time() / setting.tick * candidates / 16.0;
            terms.push(term(draws, "shadowing", &[("network.shadowing", 2.0)]));
        }
        if let Some(demand) = setting.demand
            && let Some(shift) = demand.shift
        {
            let each = 1.0 + shift.share * f64::from(setting.data.contents);
            let moves = setting.duration / shift.interval * each;
            let causes = [("requests.shift_interval", 600.0 / shift.interval), self.items()];
            terms.push(term(moves, "shifts of popularity", &causes));
        }
        if let Some(churn) = setting.churn {
            let leaves = f64::from(churn.nodes) * setting.duration / churn.interval;
            terms.push(term(leaves * 10.0, "churn", &[("churn.interval", 60.0 / churn.interval)]));
        }
        terms
    }

    fn consistency(&self) -> Vec<Term> {
        let Scenario { setting, consistency, .. } = self.scenario;
        let mut terms = Vec::new();
        if let Some(interval) = setting.data.update_interval {
            let floods = *consistency == Consistency::Invalidate;
            let each = if floods { self.nodes * self.hearers() } else { 1.0 };
            let updates = f64::from(setting.data.items()) * setting.duration / interval;
            let causes = [("data.update_interval", 600.0 / interval), self.items()];
            terms.push(term(updates * each, "updates", &causes));
        }
        if let Consistency::Poll { interval } = *consistency {
            let polls = self.node_time() / interval * self.entries().max(1.0) * self.hops;
            terms.push(term(polls, "polls", &[("consistency.poll_interval", 30.0 / interval)]));
        }
        terms
    }

    fn routing(&self) -> Option<Term> {
        match self.scenario.radio.routing {
            Routing::Shortest => None,
            Routing::Aodv => {
                let packets = self.fetches * self.nodes * self.hearers() / 4.0;
                Some(term(packets, "route discovery", &self.demand))
            }
            Routing::Dsdv => {
                let entries = self.node_time() / 15.0 * self.nodes * self.degree;
                Some(term(entries, "route updates", &[self.range()]))
            }
        }
    }

    fn floods(&self, scheme: &Entry) -> Option<Term> {
        let period = declared::flood_period(&scheme.code.abilities(self.scenario)?)?;
        let rounds = (self.scenario.setting.duration / period.seconds().max(1e-9)).floor();
        let mut floods = term(rounds * self.nodes * self.nodes * self.hearers(), "floods", &[]);
        for option in scheme.keys() {
            if option.name.ends_with("period") {
                floods.factors.push((option.name, rounds));
            }
        }
        Some(floods)
    }

    fn beacons(&self, scheme: &Entry) -> Vec<Term> {
        let mut terms = Vec::new();
        for option in scheme.keys() {
            if is_period(&option)
                && let Some(&Value::Number(interval)) =
                    self.scenario.options.get(option.short_name())
                && interval >= f64::MIN_POSITIVE
            {
                let beacons = self.node_time() / interval * self.hearers();
                terms.push(term(
                    beacons,
                    "beacons",
                    &[(&option.name, 1.0 / interval), self.range()],
                ));
            }
        }
        terms
    }

    pub(super) fn memory(&self, cost: Cost) -> Vec<Term> {
        let Scenario { setting, timeout, retries, radio, .. } = self.scenario;
        let lifetime = timeout * f64::from(retries + 1);
        let open = self.fetches * (lifetime / setting.duration).min(1.0);
        let waits = [("requests.timeout", timeout / 10.0)];
        let cache = self.cache();
        let small = ("data.size", 1e4 / self.frame_bytes());
        // A table keeps its room when its node leaves, and has room for those that the node heard of.
        let heard_of = setting.nodes.min(4 * self.nodes as u32);
        let pairs = f64::from(setting.nodes) * f64::from(heard_of.next_power_of_two());
        let routes = if radio.routing == Routing::Shortest { 0.0 } else { pairs * 80.0 };
        let reach = match radio.link {
            Link::Csma { sense_range } => sense_range / setting.range,
            Link::Ideal => 1.0,
        };
        let links = self.nodes * (self.degree * reach * reach).min(self.nodes);
        let pairs_with_items = self.nodes * f64::from(setting.data.items());
        let known_copies = pairs_with_items.min(self.fetches * declared::entries_per_request(cost));
        let mut terms = vec![
            term(known_copies * 40.0, "tables of copies", &[self.items()]),
            term(self.nodes * self.entries() * 64.0, "caches", &[(&cache.0, cache.1), small]),
            term(links * 16.0, "links", &[self.range()]),
            term(f64::from(setting.data.items()) * 64.0, "items", &[self.items()]),
            term(open * 128.0, "open requests", &[&self.demand[..], &waits].concat()),
            term(routes, "routing tables", &[]),
        ];
        terms.extend(self.preloads().into_iter().map(|(_, memory)| memory));
        terms
    }

    fn node_time(&self) -> f64 {
        self.nodes * self.scenario.setting.duration
    }

    fn shares_channel(&self) -> bool {
        matches!(self.scenario.radio.link, Link::Csma { .. })
    }

    /// On a shared channel every fragment is an event at every node that hears it.
    fn hearers(&self) -> f64 {
        if self.shares_channel() { 1.0 + self.degree } else { 1.0 + self.degree / 64.0 }
    }

    fn frame_bytes(&self) -> f64 {
        let data = &self.scenario.setting.data;
        data.mean_size() / f64::from(data.frames)
    }

    /// In one full cache, on average over the nodes.
    fn entries(&self) -> f64 {
        let Scenario { setting, cache_bytes, class_cache_bytes, .. } = self.scenario;
        let held =
            |bytes: u64| (bytes as f64 / self.frame_bytes()).min(setting.data.items().into());
        let mut more = 0.0;
        for (class, bytes) in setting.classes.iter().zip(class_cache_bytes) {
            if let Some(bytes) = *bytes {
                more += f64::from(class.size()) * (held(bytes) - held(*cache_bytes));
            }
        }
        held(*cache_bytes) + more / f64::from(setting.nodes)
    }

    /// The key of the largest caches.
    fn cache(&self) -> Factor {
        let Scenario { setting, cache_bytes, class_cache_bytes, .. } = self.scenario;
        let mut largest = (*cache_bytes, String::new());
        for (class, bytes) in setting.classes.iter().zip(class_cache_bytes) {
            if let Some(bytes) = *bytes {
                largest = largest.max((bytes, format!("class.{}.", class.name)));
            }
        }
        let (bytes, section) = largest;
        (section + "cache.size", bytes as f64 / 6e5)
    }

    fn range(&self) -> (&'static str, f64) {
        ("network.range", self.scenario.setting.range / 100.0)
    }

    fn items(&self) -> (&'static str, f64) {
        ("data.items", f64::from(self.scenario.setting.data.contents) / 1000.0)
    }

    /// Blames the key of the largest term that is furthest from its default, and names the others.
    pub(super) fn blame(&self, terms: &[Term], excess: &str) -> Problem {
        let largest = terms.iter().max_by(|a, b| a.amount.total_cmp(&b.amount));
        let largest = largest.expect("every run has links");
        let mut factors = largest.factors.clone();
        factors.push(("time.duration".to_owned(), self.scenario.setting.duration / 6000.0));
        factors.push(("network.nodes".to_owned(), self.nodes / 100.0));
        factors.sort_by(|a, b| b.1.total_cmp(&a.1));
        let keys: Vec<&str> = factors.iter().take(3).map(|factor| factor.0.as_str()).collect();
        let what = largest.what;
        let message =
            format!("one run would take {excess}, mostly for {what}; change {}", keys.join(" or "));
        Problem { message, place: Place::Keys(keys.into_iter().map(str::to_owned).collect()) }
    }
}

/// By its name, an option that makes every node do something again and again.
fn is_period(option: &FullKey) -> bool {
    option.kind == Kind::Duration
        && ["interval", "period"].iter().any(|end| option.name.ends_with(end))
}
