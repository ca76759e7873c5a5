//! A scenario built in code, and what happened in it.

use crate::cache::ItemCopy;
use crate::policy::Policy;
use crate::problem::Problem;
use crate::scenario::Scenario;
use crate::schemes::{self, Entry};
use crate::sim::{Ending, Metric, Metrics, Outcome};
use crate::world::{ItemId, LoggedRequest, NodeId, Trace, World};
use crate::{legacy, scheme::Scheme};
use hopsweep_sim::builder::ScenarioBuilder;
use hopsweep_traces::trace::TraceFile;
use std::fmt;

/// A scenario for one run.
#[derive(Clone)]
#[must_use]
#[non_exhaustive]
pub struct Network(ScenarioBuilder);

impl fmt::Debug for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Network {
    /// The default scenario of an experiment file, at seed 1.
    pub fn generated() -> Self {
        Self(ScenarioBuilder::generated())
    }

    /// Nodes that stand at these positions, in metres. Node 0 is a server with 100 items of 1000 bytes,
    /// and a cache holds 10. The run lasts 100 s.
    pub fn at(positions: &[(f64, f64)]) -> Self {
        Self(ScenarioBuilder::at(positions))
    }

    /// As [`Network::at`], from rows of node numbers with `.` for an empty cell. Cells are 80 m apart,
    /// and a node is linked to those directly beside, above and below it.
    pub fn drawn(drawing: &str) -> Self {
        Self(ScenarioBuilder::drawn(drawing))
    }

    /// Sets a key as in an experiment file: `set("cache.size", "2 items")`.
    pub fn set(self, key: &str, value: impl ToString) -> Self {
        Self(self.0.set(key, value))
    }

    /// Has caches evict by a policy of your own.
    pub fn with_policy<P: Policy>(self) -> Self {
        Self(self.0.with_policy::<P>())
    }

    /// Chooses the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self(self.0.seed(seed))
    }

    /// Has the node ask for the item at this time. A network with such requests generates no others.
    pub fn request(self, time: f64, node: NodeId, item: ItemId) -> Self {
        Self(self.0.request(time, node, item))
    }

    /// Moves a node of a drawn network at once to this position, in metres. Links follow at the next tick.
    pub fn jump(self, time: f64, node: NodeId, (x, y): (f64, f64)) -> Self {
        Self(self.0.jump(time, node, (x, y)))
    }

    /// Runs your own scheme.
    pub fn run_scheme<S: Scheme>(&self) -> Played {
        self.play(&Entry::of::<S>())
    }

    /// The same for a scheme on the legacy API.
    #[doc(hidden)]
    pub fn run<S: legacy::Scheme>(&self) -> Played {
        self.play(&legacy::entry::<S>())
    }

    /// Runs a scheme of `hopsweep list schemes`.
    pub fn run_built_in(&self, scheme: &str) -> Played {
        self.play(&built_in(scheme))
    }

    pub(crate) fn play(&self, scheme: &Entry) -> Played {
        let (scenario, world) = self.prepare(scheme);
        Played::of(&self.0.registry.with_its_policies(scheme.clone()), &scenario, &world)
    }

    /// For a check of something below the schemes.
    pub(crate) fn prepare_plain(&self) -> (Scenario, World) {
        self.0.prepare_plain()
    }

    pub(crate) fn prepare(&self, scheme: &Entry) -> (Scenario, World) {
        self.try_prepare(scheme).unwrap_or_else(|problem| panic!("{problem}"))
    }

    pub(crate) fn try_prepare(&self, scheme: &Entry) -> Result<(Scenario, World), Problem> {
        self.0.prepare(scheme)
    }

    /// Takes the movement of a file in place of a drawing.
    pub(crate) fn moving(mut self, trace: Trace) -> Self {
        self.0.paths = trace.paths;
        self
    }

    /// The same with all that a file says: who is there when, or who meets whom.
    pub(crate) fn following(mut self, file: TraceFile) -> Self {
        self.0.file = Some((file.extent(), file.inputs()));
        self
    }

    /// Takes the requests of a file.
    pub(crate) fn requesting(mut self, requests: Vec<LoggedRequest>) -> Self {
        self.0.requests = requests;
        self
    }

    pub(crate) fn has_movement(&self) -> bool {
        self.0.paths.iter().any(|path| path.len() > 1)
    }
}

pub(super) fn built_in(name: &str) -> Entry {
    schemes::registry()
        .get(name)
        .unwrap_or_else(|| panic!("`{name}` is not a built-in scheme"))
        .clone()
}

/// A finished run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Played {
    /// The requests after the warm-up, in order of issue.
    pub endings: Vec<Ending>,
    pub(crate) metrics: Metrics,
    own_metrics: Vec<String>,
    pub(crate) caches: Vec<Vec<ItemCopy>>,
}

impl Played {
    pub(super) fn of(scheme: &Entry, scenario: &Scenario, world: &World) -> Self {
        scheme.check(scenario).unwrap_or_else(|invalid| panic!("{invalid}"));
        let mut endings = Vec::new();
        let finished =
            scheme.play(scenario, world, Some(&mut |ending: &Ending| endings.push(*ending)));
        let cache = |node| finished.caches.copies(node).map(|(copy, _)| copy).collect();
        Self {
            endings,
            own_metrics: scheme.metric_names().collect(),
            caches: (0..scenario.setting.nodes).map(cache).collect(),
            metrics: finished.metrics,
        }
    }

    /// How each request ended.
    pub fn outcomes(&self) -> Vec<Outcome> {
        self.endings.iter().map(|ending| ending.outcome).collect()
    }

    /// A metric of `hopsweep list metrics`, or the scheme's own as `<scheme>.<metric>`; NaN where it is undefined.
    pub fn metric(&self, name: &str) -> f64 {
        if let Some(place) = self.own_metrics.iter().position(|own| own == name) {
            return self.metrics.own[place];
        }
        let Some(metric) = Metric::named(name) else { panic!("`{name}` is not a metric") };
        self.metrics.get(metric).unwrap_or(f64::NAN)
    }

    /// The items in the node's cache at the end, in ascending order.
    pub fn cached(&self, node: NodeId) -> Vec<ItemId> {
        let mut items: Vec<_> = self.caches[node as usize].iter().map(|copy| copy.item).collect();
        items.sort_unstable();
        items
    }

    /// The nodes that have the item in their caches at the end, in ascending order.
    pub fn holders(&self, item: ItemId) -> Vec<NodeId> {
        (0..self.caches.len() as NodeId).filter(|&node| self.cached(node).contains(&item)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::WINDOW_METRICS;

    #[test]
    fn each_window_has_its_own_requests_and_traffic_the_warm_up_included() {
        let network = Network::drawn("0 1 2").set("time.window", 40).set("time.warmup", 50);
        let network = network.request(1.0, 2, 7).request(45.0, 2, 7).request(60.0, 1, 8);
        let windows = network.run_built_in("simple").metrics.windows;
        let column = |metric| {
            let place = WINDOW_METRICS.iter().position(|&other| other == metric).unwrap();
            format!("{:?}", windows.iter().map(|window| window[place]).collect::<Vec<_>>())
        };
        assert_eq!(column(Metric::Requests), "[1.0, 2.0, 0.0]");
        assert_eq!(column(Metric::HitRatio), "[0.0, 0.5, NaN]");
        assert_eq!(column(Metric::Bytes), "[2064.0, 516.0, NaN]");
    }
}
