//! Estimates of a run's work and memory, and the limits past which an experiment is refused.

use crate::problem::{Place, Problem};
use crate::scenario::{Consistency, FullKey, Kind, Link, Mobility, Routing, Scenario, Value};
use crate::world::Inputs;
use crate::{scheme::Cost, schemes::Entry};
use hopsweep_sim::declared;

pub(crate) const MOST_POINTS: u64 = 200_000;
pub(crate) const MOST_RUNS: u64 = 1_000_000;
pub(crate) const MOST_FILE_BYTES: u64 = 4_000_000;
const MOST_EVENTS: f64 = 2e10;
const MOST_BYTES: f64 = 8e9;
/// Measured: in the store, the tables and their summaries.
const BYTES_PER_WINDOW: f64 = 470.0;

pub(crate) fn check_run(
    scenario: &Scenario,
    inputs: &Inputs,
    scheme: &Entry,
) -> Result<(), Problem> {
    let size = Size::of(scenario, inputs);
    let events = size.events(scheme);
    if total(&events) > MOST_EVENTS {
        let excess =
            format!("about {:.0e} events, above the limit of {MOST_EVENTS:.0e}", total(&events));
        return Err(size.blame(&events, &excess));
    }
    let memory = size.memory(scheme.cost);
    if total(&memory) > MOST_BYTES {
        let (needed, most) = (total(&memory) / 1e9, MOST_BYTES / 1e9);
        return Err(
            size.blame(&memory, &format!("about {needed:.0} GB, above the limit of {most} GB"))
        );
    }
    Ok(())
}

/// For the windows of all runs of a call.
pub(crate) fn check_windows(count: f64) -> Result<(), Problem> {
    let (needed, most) =
        (count * BYTES_PER_WINDOW, address_space().unwrap_or(MOST_BYTES).min(MOST_BYTES));
    if needed <= most {
        return Ok(());
    }
    let message = format!(
        "the runs have {count:.0} windows in all, which would take about {:.1} GB of memory, above the limit of \
         {:.1} GB; make the windows longer, or run fewer seeds or points",
        needed / 1e9,
        most / 1e9
    );
    Err(Problem::of_key("time.window", message))
}

/// The bytes that `ulimit -v` allows, on Linux.
fn address_space() -> Option<f64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    line.split_whitespace().next()?.parse().ok()
}

/// Roughly proportional to the time that a run takes.
pub(crate) fn expected_cost(scenario: &Scenario, inputs: &Inputs, scheme: &Entry) -> f64 {
    // Measured times per estimated event, against the plain case.
    let link = match (scenario.radio.link, scenario.radio.routing) {
        (Link::Ideal, _) => 1.0,
        (_, Routing::Dsdv) => 0.4,
        _ => 3.0,
    };
    total(&Size::of(scenario, inputs).events(scheme)) * link * declared::time_factor(scheme.cost)
}

/// A key, and how many times its value raises a cost above that of the key's default.
type Factor = (String, f64);

/// One kind of work or memory.
struct Term {
    amount: f64,
    what: &'static str,
    /// The keys that it depends on, besides the duration and the nodes.
    factors: Vec<Factor>,
}

fn total(terms: &[Term]) -> f64 {
    terms.iter().map(|term| term.amount).sum()
}

fn term(amount: f64, what: &'static str, factors: &[(&str, f64)]) -> Term {
    let factors = factors.iter().map(|&(key, factor)| (key.to_owned(), factor)).collect();
    Term { amount, what, factors }
}

struct Size<'a> {
    scenario: &'a Scenario,
    /// Those that are there at once.
    nodes: f64,
    degree: f64,
    hops: f64,
    /// Of frames, in the whole run.
    fetches: f64,
    demand: [(&'static str, f64); 3],
}

impl<'a> Size<'a> {
    fn of(scenario: &'a Scenario, inputs: &Inputs) -> Self {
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

    fn events(&self, scheme: &Entry) -> Vec<Term> {
        let Scenario { setting, radio, .. } = self.scenario;
        let (nodes, duration, data) = (self.nodes, setting.duration, &setting.data);
        let node_time = nodes * duration;
        let range = ("network.range", setting.range / 100.0);
        let shared = matches!(radio.link, Link::Csma { .. });
        // On a shared channel every fragment is an event at every node that hears it.
        let hearers = if shared { 1.0 + self.degree } else { 1.0 + self.degree / 64.0 };
        let fragments = if shared { (self.frame_bytes() / 1460.0).ceil() } else { 1.0 };
        let per_fetch = self.hops * hearers * (1.0 + fragments);
        let attempts = 1.0 + f64::from(self.scenario.retries) / 4.0;
        let causes = [range, ("data.size", fragments / 7.0), ("requests.retries", attempts)];

        let links = node_time / setting.tick * (1.0 + self.degree / 64.0);
        // A run goes on until its last request has ended.
        let timeout = self.scenario.timeout;
        let overtime = links * timeout * f64::from(self.scenario.retries + 1) / duration;
        let mut terms = vec![
            term(overtime, "the last requests", &[("requests.timeout", timeout / 10.0), causes[2]]),
            term(links, "links", &[("time.tick", 1.0 / setting.tick), range]),
            term(self.fetches * per_fetch * attempts, "requests", &[self.demand, causes].concat()),
        ];
        if let Mobility::Waypoint(walk) | Mobility::Group { reference: walk, .. } = setting.mobility
        {
            let leg = walk.pause + setting.width.max(setting.height) / 3.0 / walk.max_speed;
            let causes = [
                ("mobility.max_speed", walk.max_speed / 10.0),
                ("network.width", 1500.0 / setting.width),
            ];
            terms.push(term(node_time / leg, "movement", &causes));
        }
        match setting.mobility {
            Mobility::Manhattan(law) => {
                let block = law.block.min(setting.width).min(setting.height);
                let causes = [
                    ("mobility.max_speed", law.max_speed / 10.0),
                    ("mobility.block", 100.0 / block),
                ];
                terms.push(term(node_time * law.max_speed / block, "movement", &causes));
            }
            Mobility::GaussMarkov(law) => {
                terms.push(term(
                    node_time / law.step,
                    "movement",
                    &[("mobility.step", 1.0 / law.step)],
                ));
            }
            _ => {}
        }
        if setting.shadowing.is_some() {
            let candidates = nodes * (setting.longest_link() / setting.width).min(1.0);
            terms.push(term(
                node_time / setting.tick * candidates / 16.0,
                "shadowing",
                &[("network.shadowing", 2.0)],
            ));
        }
        if let Some(shift) = setting.demand.and_then(|demand| demand.shift) {
            let moves = duration / shift.interval * (1.0 + shift.share * f64::from(data.contents));
            terms.push(term(
                moves,
                "shifts of popularity",
                &[("requests.shift_interval", 600.0 / shift.interval), self.items()],
            ));
        }
        if let Some(churn) = setting.churn {
            let leaves = f64::from(churn.nodes) * duration / churn.interval;
            terms.push(term(leaves * 10.0, "churn", &[("churn.interval", 60.0 / churn.interval)]));
        }
        if let Some(interval) = data.update_interval {
            let floods = self.scenario.consistency == Consistency::Invalidate;
            let each = if floods { nodes * hearers } else { 1.0 };
            let causes = [("data.update_interval", 600.0 / interval), self.items()];
            terms.push(term(
                f64::from(data.items()) * duration / interval * each,
                "updates",
                &causes,
            ));
        }
        if let Consistency::Poll { interval } = self.scenario.consistency {
            let polls = node_time / interval * self.entries().max(1.0) * self.hops;
            terms.push(term(polls, "polls", &[("consistency.poll_interval", 30.0 / interval)]));
        }
        match radio.routing {
            Routing::Shortest => {}
            Routing::Aodv => terms.push(term(
                self.fetches * nodes * hearers / 4.0,
                "route discovery",
                &self.demand,
            )),
            Routing::Dsdv => {
                terms.push(term(node_time / 15.0 * nodes * self.degree, "route updates", &[range]))
            }
        }
        if let Some(period) =
            scheme.code.abilities(self.scenario).as_ref().and_then(declared::flood_period)
        {
            let rounds = (duration / period.seconds().max(1e-9)).floor();
            let mut floods = term(rounds * nodes * nodes * hearers, "floods", &[]);
            for option in scheme.keys().filter(|option| option.name.ends_with("period")) {
                floods.factors.push((option.name, rounds));
            }
            terms.push(floods);
        }
        for option in scheme.keys().filter(is_period) {
            if let Some(&Value::Number(interval @ f64::MIN_POSITIVE..)) =
                self.scenario.options.get(option.short_name())
            {
                terms.push(term(
                    node_time / interval * hearers,
                    "beacons",
                    &[(&option.name, 1.0 / interval), range],
                ));
            }
        }
        terms
    }

    fn memory(&self, cost: Cost) -> Vec<Term> {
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
        vec![
            term(known_copies * 40.0, "tables of copies", &[self.items()]),
            term(self.nodes * self.entries() * 64.0, "caches", &[(&cache.0, cache.1), small]),
            term(links * 16.0, "links", &[("network.range", setting.range / 100.0)]),
            term(f64::from(setting.data.items()) * 64.0, "items", &[self.items()]),
            term(open * 128.0, "open requests", &[&self.demand[..], &waits].concat()),
            term(routes, "routing tables", &[]),
        ]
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
        let classes = setting.classes.iter().zip(class_cache_bytes);
        let more = classes.filter_map(|(class, &bytes)| {
            Some(f64::from(class.size()) * (held(bytes?) - held(*cache_bytes)))
        });
        held(*cache_bytes) + more.sum::<f64>() / f64::from(setting.nodes)
    }

    /// The key of the largest caches.
    fn cache(&self) -> Factor {
        let Scenario { setting, cache_bytes, class_cache_bytes, .. } = self.scenario;
        let classes = setting.classes.iter().zip(class_cache_bytes);
        let own =
            classes.filter_map(|(class, &bytes)| Some((bytes?, format!("class.{}.", class.name))));
        let (bytes, class) = own.fold((*cache_bytes, String::new()), Ord::max);
        (class + "cache.size", bytes as f64 / 6e5)
    }

    fn items(&self) -> (&'static str, f64) {
        ("data.items", f64::from(self.scenario.setting.data.contents) / 1000.0)
    }

    /// Blames the key of the largest term that is furthest from its default, and names the others.
    fn blame(&self, terms: &[Term], excess: &str) -> Problem {
        let largest = terms.iter().max_by(|a, b| a.amount.total_cmp(&b.amount));
        let mut factors = largest.map_or(Vec::new(), |term| term.factors.clone());
        factors.push(("time.duration".to_owned(), self.scenario.setting.duration / 6000.0));
        factors.push(("network.nodes".to_owned(), self.nodes / 100.0));
        factors.sort_by(|a, b| b.1.total_cmp(&a.1));
        let keys: Vec<&str> = factors.iter().take(3).map(|factor| factor.0.as_str()).collect();
        let what = largest.map_or("", |term| term.what);
        let problem =
            format!("one run would take {excess}, mostly for {what}; change {}", keys.join(" or "));
        Problem {
            message: problem,
            place: Place::Keys(keys.into_iter().map(str::to_owned).collect()),
        }
    }
}

/// By its name, an option that makes every node do something again and again.
fn is_period(option: &FullKey) -> bool {
    option.kind == Kind::Duration
        && ["interval", "period"].iter().any(|end| option.name.ends_with(end))
}
