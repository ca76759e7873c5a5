//! A scenario built in code, for tests and checks. It panics on a bad drawing.

use crate::policy::{Policy, PolicyEntry};
use crate::problem::Problem;
use crate::scenario::{Extent, GivenKeys, Key, Scenario};
use crate::world::{Fix, Inputs, ItemId, LoggedRequest, NodeId, PlacedCopy, Trace, World};
use crate::{Entry, Registry};
use std::fmt;
use std::sync::Arc;

/// Metres between two cells of a drawing. At the default range of 100 m, diagonals are not linked.
const CELL: f64 = 80.0;

#[derive(Clone)]
#[must_use]
pub struct ScenarioBuilder {
    settings: Vec<(String, String)>,
    pub paths: Vec<Vec<Fix>>,
    /// All that a movement file says, in place of `paths`.
    pub file: Option<(Extent, Inputs)>,
    pub requests: Vec<LoggedRequest>,
    /// The rows of a preload file.
    pub preload: Vec<PlacedCopy>,
    seed: u64,
    /// Has the policies.
    pub registry: Registry,
}

impl fmt::Debug for ScenarioBuilder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Network");
        fields.field("settings", &self.settings).field("paths", &self.paths);
        fields.field("requests", &self.requests).field("seed", &self.seed).finish()
    }
}

impl ScenarioBuilder {
    pub fn generated() -> Self {
        Self {
            settings: Vec::new(),
            paths: Vec::new(),
            file: None,
            requests: Vec::new(),
            preload: Vec::new(),
            seed: 1,
            registry: Registry::new([]),
        }
    }

    pub fn at(positions: &[(f64, f64)]) -> Self {
        let paths = positions.iter().map(|&(x, y)| vec![Fix { time: 0.0, x, y }]).collect();
        Self { paths, ..Self::generated() }
            .set("data.owners", "server")
            .set("data.items", "100")
            .set("data.size", "1000 B")
            .set("cache.size", "10 items")
            .set("time.duration", "100 s")
    }

    pub fn drawn(drawing: &str) -> Self {
        let mut nodes: Vec<(NodeId, (f64, f64))> = Vec::new();
        for (row, line) in (0..).zip(drawing.trim().lines()) {
            for (column, cell) in (0..).zip(line.split_whitespace()) {
                if cell == "." {
                    continue;
                }
                let Ok(node) = cell.parse() else {
                    panic!("`{cell}` is neither a node's number nor `.`")
                };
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

    pub fn set(mut self, key: &str, value: impl ToString) -> Self {
        self.settings.push((key.to_owned(), value.to_string()));
        self
    }

    pub fn with_policy<P: Policy>(mut self) -> Self {
        self.registry.register_policy(PolicyEntry::of::<P>());
        self.set("cache.policy", P::NAME)
    }

    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    pub fn request(mut self, time: f64, node: NodeId, item: ItemId) -> Self {
        self.requests.push(LoggedRequest { time, node, item });
        self
    }

    pub fn jump(mut self, time: f64, node: NodeId, (x, y): (f64, f64)) -> Self {
        let path = self.paths.get_mut(node as usize).expect("a node of the drawing");
        let last = path[path.len() - 1];
        assert!(time >= last.time, "give a node's jumps in order of time");
        path.extend([Fix { time, ..last }, Fix { time, x, y }]);
        self
    }

    /// For a check of something below the schemes.
    pub fn prepare_plain(&self) -> (Scenario, World) {
        self.resolve("simple", &[], &self.registry).unwrap_or_else(|problem| panic!("{problem}"))
    }

    pub fn prepare(&self, scheme: &Entry) -> Result<(Scenario, World), Problem> {
        let mut registry = self.registry.clone();
        registry.register(scheme.clone());
        self.resolve(&scheme.name, &scheme.options, &registry)
    }

    fn resolve(
        &self,
        scheme: &str,
        options: &[Key],
        registry: &Registry,
    ) -> Result<(Scenario, World), Problem> {
        let mut given = self.settings.clone();
        given.push(("scheme.name".to_owned(), scheme.to_owned()));
        let mut inputs = Inputs::default();
        let mut extent = None;
        if !self.paths.is_empty() {
            let trace = Trace { paths: self.paths.clone() };
            extent = Some(trace.extent());
            inputs.trace = Some(Arc::new(trace));
            given.push(("mobility.file".to_owned(), "drawn".to_owned()));
        }
        if let Some((file_extent, file_inputs)) = &self.file {
            extent = Some(*file_extent);
            inputs = file_inputs.clone();
            given.push(("mobility.file".to_owned(), "read".to_owned()));
        }
        if !self.requests.is_empty() {
            let mut requests = self.requests.clone();
            requests.sort_by(|a, b| a.time.total_cmp(&b.time));
            inputs.requests = Some(Arc::new(requests));
            given.push(("requests.file".to_owned(), "scripted".to_owned()));
        }
        if !self.preload.is_empty() {
            inputs.preload = Some(Arc::new(self.preload.clone()));
            given.push(("cache.preload_file".to_owned(), "listed".to_owned()));
        }
        let keys = registry.keys();
        let mut settings = GivenKeys::new();
        for (name, text) in given {
            let Some(key) = keys.get(&name) else {
                let message = format!("it is not a key under the scheme `{scheme}`");
                return Err(Problem::of_key(&name, message));
            };
            let value = key.parse(&text).map_err(|problem| Problem::of_key(&name, problem))?;
            settings.insert(name, value);
        }
        let scenario = Scenario::resolve(&settings, options, extent)?;
        inputs.check(&scenario.setting)?;
        let world = World::new(&scenario.setting, &inputs, self.seed);
        Ok((scenario, world))
    }
}

/// For the tests of schemes' parts. A scheme itself gets ids only from what reaches its node.
pub fn node_id(number: NodeId) -> crate::scheme::NodeId {
    crate::scheme::NodeId::new(number)
}

pub fn item_id(number: ItemId) -> crate::scheme::ItemId {
    crate::scheme::ItemId::new(number)
}
