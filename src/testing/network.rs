//! A scenario built in code, and what happened in it.

use crate::cache::ItemCopy;
use crate::policy::{Policy, PolicyEntry};
use crate::problem::Problem;
use crate::scenario::{Extent, Scenario, Settings, class_key};
use crate::schemes::{Entry, Registry};
use crate::sim::{Ending, Metric, Metrics, Outcome};
use crate::world::trace::TraceFile;
use crate::world::{Fix, Inputs, ItemId, LoggedRequest, NodeId, Trace, World};
use crate::{legacy, scheme::Scheme};
use std::{fmt, sync::Arc};

/// Metres between two cells of a drawing. At the default range of 100 m, diagonals are not linked.
const CELL: f64 = 80.0;

/// A scenario for one run.
#[derive(Clone)]
#[must_use]
#[non_exhaustive]
pub struct Network {
    settings: Vec<(String, String)>,
    paths: Vec<Vec<Fix>>,
    file: Option<Arc<TraceFile>>,
    requests: Vec<LoggedRequest>,
    seed: u64,
    registry: Registry,
}

impl fmt::Debug for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Network");
        fields.field("settings", &self.settings).field("paths", &self.paths);
        fields.field("requests", &self.requests).field("seed", &self.seed).finish()
    }
}

impl Network {
    /// The default scenario of an experiment file, at seed 1.
    pub fn generated() -> Self {
        Self {
            settings: Vec::new(),
            paths: Vec::new(),
            file: None,
            requests: Vec::new(),
            seed: 1,
            registry: Registry::builtin(),
        }
    }

    /// Nodes that stand at these positions, in metres. Node 0 is a server with 100 items of 1000 bytes,
    /// and a cache holds 10. The run lasts 100 s.
    pub fn at(positions: &[(f64, f64)]) -> Self {
        let paths = positions.iter().map(|&(x, y)| vec![Fix { time: 0.0, x, y }]).collect();
        Self { paths, ..Self::generated() }
            .set("data.owners", "server")
            .set("data.items", "100")
            .set("data.size", "1000 B")
            .set("cache.size", "10 items")
            .set("time.duration", "100 s")
    }

    /// As [`Network::at`], from rows of node numbers with `.` for an empty cell. Cells are 80 m apart,
    /// and a node is linked to those directly beside, above and below it.
    pub fn drawn(drawing: &str) -> Self {
        let mut nodes: Vec<(NodeId, (f64, f64))> = Vec::new();
        for (row, line) in (0..).zip(drawing.trim().lines()) {
            for (column, cell) in
                (0..).zip(line.split_whitespace()).filter(|(_, cell)| *cell != ".")
            {
                let node = cell
                    .parse()
                    .unwrap_or_else(|_| panic!("`{cell}` is neither a node's number nor `.`"));
                nodes.push((node, (CELL * f64::from(column), CELL * f64::from(row))));
            }
        }
        nodes.sort_by_key(|&(node, _)| node);
        assert!(
            nodes.iter().map(|&(node, _)| node).eq(0..nodes.len() as NodeId),
            "number the nodes from 0, each once"
        );
        Self::at(&nodes.iter().map(|&(_, position)| position).collect::<Vec<_>>())
    }

    /// Sets a key as in an experiment file: `set("cache.size", "2 items")`.
    pub fn set(mut self, key: &str, value: impl ToString) -> Self {
        self.settings.push((key.to_owned(), value.to_string()));
        self
    }

    /// Has caches evict by a policy of your own.
    pub fn with_policy<P: Policy>(mut self) -> Self {
        self.registry.register_policy(PolicyEntry::of::<P>());
        self.set("cache.policy", P::NAME)
    }

    /// Chooses the seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Has the node ask for the item at this time. A network with such requests generates no others.
    pub fn request(mut self, time: f64, node: NodeId, item: ItemId) -> Self {
        self.requests.push(LoggedRequest { time, node, item });
        self
    }

    /// Moves a node of a drawn network at once to this position, in metres. Links follow at the next tick.
    pub fn jump(mut self, time: f64, node: NodeId, (x, y): (f64, f64)) -> Self {
        let path = self.paths.get_mut(node as usize).expect("a node of the drawing");
        let last = path[path.len() - 1];
        assert!(time >= last.time, "give a node's jumps in order of time");
        path.extend([Fix { time, ..last }, Fix { time, x, y }]);
        self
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
        Played::of(&self.registry.with_its_policies(*scheme), &scenario, &world)
    }

    /// For a check of something below the schemes.
    pub(crate) fn prepare_plain(&self) -> (Scenario, World) {
        self.prepare(&built_in("simple"))
    }

    pub(crate) fn prepare(&self, scheme: &Entry) -> (Scenario, World) {
        self.try_prepare(scheme).unwrap_or_else(|problem| panic!("{problem}"))
    }

    pub(crate) fn try_prepare(&self, scheme: &Entry) -> Result<(Scenario, World), Problem> {
        let mut given = self.settings.clone();
        given.push(("scheme.name".to_owned(), scheme.name.to_owned()));
        let (mut inputs, mut extent): (Inputs, Option<Extent>) = Default::default();
        if !self.paths.is_empty() {
            let trace = Trace { paths: self.paths.clone() };
            (extent, inputs.trace) = (Some(trace.extent()), Some(Arc::new(trace)));
            given.push(("mobility.file".to_owned(), "drawn".to_owned()));
        }
        if let Some(file) = &self.file {
            (extent, inputs) = (Some(file.extent()), file.inputs());
            given.push(("mobility.file".to_owned(), "read".to_owned()));
        }
        if !self.requests.is_empty() {
            let mut requests = self.requests.clone();
            requests.sort_by(|a, b| a.time.total_cmp(&b.time));
            inputs.requests = Some(Arc::new(requests));
            given.push(("requests.file".to_owned(), "scripted".to_owned()));
        }
        let mut registry = self.registry.clone();
        registry.register(*scheme);
        let keys = registry.keys();
        let own_options = format!("scheme.{}.", scheme.name);
        let mut settings = Settings::new();
        for (name, text) in given {
            let is_foreign = name.starts_with("scheme.")
                && name != "scheme.name"
                && !name.starts_with(&own_options);
            let known = keys.iter().find(|(known, _)| *known == name && !is_foreign);
            let Some(key) = known.map(|(_, key)| key).or(class_key(&name).map(|(_, key)| key))
            else {
                let message = format!("it is not a key under the scheme `{}`", scheme.name);
                return Err(Problem::of_key(&name, message));
            };
            let value = key.parse(&text).map_err(|message| Problem::of_key(&name, message))?;
            settings.insert(name, value);
        }
        let scenario = Scenario::resolve(&settings, scheme.options, extent)?;
        inputs.check(&scenario.setting)?;
        let world = World::new(&scenario.setting, &inputs, self.seed);
        Ok((scenario, world))
    }

    /// Takes the movement of a file in place of a drawing.
    pub(crate) fn moving(mut self, trace: Trace) -> Self {
        self.paths = trace.paths;
        self
    }

    /// The same with all that a file says: who is there when, or who meets whom.
    pub(crate) fn following(mut self, file: TraceFile) -> Self {
        self.file = Some(Arc::new(file));
        self
    }

    /// Takes the requests of a file.
    pub(crate) fn requesting(mut self, requests: Vec<LoggedRequest>) -> Self {
        self.requests = requests;
        self
    }

    pub(crate) fn has_movement(&self) -> bool {
        self.paths.iter().any(|path| path.len() > 1)
    }
}

pub(super) fn built_in(name: &str) -> Entry {
    *Registry::builtin().get(name).unwrap_or_else(|| panic!("`{name}` is not a built-in scheme"))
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
        let finished = scheme.play(scenario, world, Some(&mut |ending| endings.push(*ending)));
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
        self.metrics
            .get(Metric::named(name).unwrap_or_else(|| panic!("`{name}` is not a metric")))
            .unwrap_or(f64::NAN)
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
