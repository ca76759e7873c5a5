//! From grids to checked points.

use super::fixed_nodes::FixedNodes;
use super::grid::{self, Grid};
use super::input_files::Files;
use super::rivals::Rivals;
use super::scheme_warnings::SchemeWarnings;
use super::unused_keys::{Narrowing, UnusedKeys};
use super::values::{Assignment, EACH_SEED, GivenAt};
use super::{Catalog, FullKey, Point, Sweep, VARIANT, limits};
use crate::problem::{Place, Problem};
use crate::scenario::{self, Extent, GivenKeys, Scenario, Value};
use crate::schemes::Registry;
use std::collections::{BTreeMap, BTreeSet, HashSet};

const MODEL: &str = "mobility.model";
const NODES: &str = "network.nodes";
const GEOMETRY: [&str; 4] =
    ["network.range", "network.range_sd", "network.width", "network.height"];

pub(super) struct Expansion {
    pub columns: Vec<FullKey>,
    pub sweeps: Vec<Sweep>,
    /// A line for each input file.
    pub inputs: Vec<String>,
    pub warnings: Vec<String>,
    /// Keys of the experiment file that gave way to a movement file from the command line.
    pub displaced: BTreeSet<&'static str>,
}

pub(super) fn expand(
    grids: &[Grid],
    narrowing: &Narrowing,
    files: &mut Files,
    catalog: &Catalog,
    registry: &Registry,
) -> Result<Expansion, Problem> {
    grid::check_size(grids)?;
    let columns = columns(grids, catalog);
    let mut resolver = Resolver::new(&columns, files, registry);
    resolver.corners(grids)?;
    let mut sweeps = Vec::new();
    for grid in grids {
        let mut seen = HashSet::new();
        let mut points = Vec::new();
        for assignments in (0..grid.size()).filter_map(|index| grid.point(index)) {
            let point = resolver.point(grid, &assignments)?;
            if seen.insert(point.values.clone()) {
                points.push(point);
            }
        }
        let index = |key: &str| columns.iter().position(|column| column.name == key);
        let axes =
            grid.axes.iter().map(|axis| axis.keys().iter().flat_map(|key| index(key)).collect());
        sweeps.push(Sweep {
            name: grid.name.clone(),
            description: grid.description.clone(),
            seeds: grid.seeds.clone(),
            is_robust: grid.is_robust,
            digest: grid.digest(),
            axes: axes.collect(),
            points,
            rivals: Rivals::default(),
        });
    }
    let (inputs, mut warnings) = resolver.files.review();
    warnings.extend(resolver.unused.warnings(narrowing));
    warnings.extend(resolver.small_cache_warnings());
    warnings.extend(resolver.of_schemes.into_lines());
    warnings.extend(resolver.fixed_nodes.warnings.into_values());
    warnings.append(&mut resolver.warnings);
    for set in grids.iter().flat_map(Grid::assignments) {
        if let Some(doubt) = &set.doubt {
            warnings.push(format!("{}: {doubt}", set.key));
        }
    }
    let displaced = resolver.displaced;
    Ok(Expansion { columns, sweeps, inputs, warnings, displaced })
}

/// Finds most of what [`expand`] would refuse, in far less time.
pub(super) fn check_corners(
    grids: &[Grid],
    files: &mut Files,
    catalog: &Catalog,
    registry: &Registry,
) -> Result<(), Problem> {
    grid::check_size(grids)?;
    Resolver::new(&columns(grids, catalog), files, registry).corners(grids)
}

fn columns(grids: &[Grid], catalog: &Catalog) -> Vec<FullKey> {
    let mut names = vec!["scheme.name".into()];
    if grids.iter().any(|grid| grid.sweeps(VARIANT)) {
        names.push(VARIANT.into());
    }
    for key in grids.iter().flat_map(|grid| &grid.axes).flat_map(|axis| axis.keys()) {
        if !names.contains(&key) {
            names.push(key);
        }
    }
    names.iter().flat_map(|name| catalog.find_column(name)).collect()
}

struct Resolver<'a> {
    columns: &'a [FullKey],
    defaults: Vec<Value>,
    default_scheme: &'a str,
    files: &'a mut Files,
    unused: UnusedKeys,
    of_schemes: SchemeWarnings,
    fixed_nodes: FixedNodes,
    displaced: BTreeSet<&'static str>,
    /// By class and by the size of the smallest item, the sizes of the caches that cannot hold it.
    small_caches: BTreeMap<(Option<String>, u32), BTreeSet<u64>>,
    warnings: Vec<String>,
    registry: &'a Registry,
}

impl<'r> Resolver<'r> {
    fn new(columns: &'r [FullKey], files: &'r mut Files, registry: &'r Registry) -> Self {
        let default = |column: &FullKey| column.default_value().unwrap_or(Value::Unset);
        Self {
            defaults: columns.iter().map(default).collect(),
            columns,
            default_scheme: columns[0].default,
            files,
            unused: UnusedKeys::default(),
            of_schemes: SchemeWarnings::default(),
            fixed_nodes: FixedNodes::default(),
            displaced: BTreeSet::new(),
            small_caches: BTreeMap::new(),
            warnings: Vec::new(),
            registry,
        }
    }

    /// What is refused lies mostly at the ends of the axes, so a huge grid is refused at once.
    fn corners(&mut self, grids: &[Grid]) -> Result<(), Problem> {
        for grid in grids {
            for assignments in grid.corners().into_iter().filter_map(|index| grid.point(index)) {
                self.point(grid, &assignments)?;
            }
        }
        Ok(())
    }

    /// Each seed's files make a scenario of their own, since they may differ in their nodes and their area.
    fn point(&mut self, grid: &Grid, assignments: &[&Assignment]) -> Result<Point, Problem> {
        if !assignments.iter().any(|set| path_by_seed(set).is_some()) {
            return self.resolve(grid, assignments, None);
        }
        let at_seed = |set: &Assignment, seed: u64| {
            let path = path_by_seed(set).map(|path| path.replace(EACH_SEED, &seed.to_string()));
            Assignment { value: path.map_or(set.value.clone(), Value::Text), ..set.clone() }
        };
        // Only a class's `at` refers to the origin.
        let has_places = assignments.iter().any(|set| set.key.ends_with(".at"));
        let file = assignments.iter().rfind(|set| *set.key == *"mobility.file");
        let first_file = file.filter(|_| has_places).map(|set| at_seed(set, grid.first_seed));
        let mut by_seed = BTreeMap::new();
        for seed in (0..grid.seeds.max).map(|index| grid.seeds.nth(index)) {
            let own = Vec::from_iter(assignments.iter().map(|set| at_seed(set, seed)));
            by_seed.insert(seed, self.resolve(grid, &Vec::from_iter(&own), first_file.as_ref())?);
        }
        let mut point = by_seed[&grid.seeds.nth(0)].clone();
        for (value, column) in point.values.iter_mut().zip(self.columns) {
            let set = assignments.iter().rfind(|set| *set.key == column.name);
            if let Some(path) = set.and_then(|set| path_by_seed(set)) {
                *value = Value::Text(path.to_owned());
            }
        }
        Ok(Point { by_seed, ..point })
    }

    /// `first_file` is the movement file of the first seed, where each has its own.
    fn resolve(
        &mut self,
        grid: &Grid,
        assignments: &[&Assignment],
        first_file: Option<&Assignment>,
    ) -> Result<Point, Problem> {
        let mut settings = GivenKeys::new();
        settings.extend(assignments.iter().map(|set| (set.key.to_string(), set.value.clone())));
        let columns = self.columns;
        let blame = |problem| self::blame(problem, grid, assignments, columns);
        let last = |key: &str| assignments.iter().copied().rfind(|set| *set.key == *key);
        let name = match settings.get("scheme.name") {
            Some(Value::Text(name)) => name,
            _ => self.default_scheme,
        };
        let scheme = self
            .registry
            .get(name)
            .ok_or_else(|| blame(Problem::of_key("scheme.name", "unknown scheme")))?;

        let (trace_options, log_options) = scenario::file_options(&settings);
        let file = last("mobility.file");
        let movement =
            self.files.movement(file, last("mobility.activity"), trace_options.clone())?;
        let first_map =
            first_file.map_or(Ok(None), |file| self.files.map_of(file, &trace_options))?;
        let extent = movement.map(|id| Extent { first_map, ..self.files.extent(id) });
        if let (Some(extent), Some(Assignment { at: GivenAt::Flag(_), .. })) = (extent, file) {
            self.make_way(extent, grid, last, &mut settings);
        }
        let log = self.files.log(last("requests.file"), &log_options)?;
        if let Some(log) = log
            && log_options.fold
        {
            let items = Value::Number(self.files.item_count(log).into());
            settings.entry("data.items".to_owned()).or_insert(items);
        }

        let mut scenario = Scenario::resolve(&settings, &scheme.options, extent).map_err(blame)?;
        let inputs = self
            .files
            .combine(movement, log, &log_options, &scenario.setting)
            .map_err(|problem| blame(problem.or_key("requests.file")))?;
        scheme.check(&scenario).map_err(blame)?;
        limits::check_run(&scenario, &inputs.content, scheme).map_err(blame)?;
        let unused = self.unused.at_point(grid, assignments, &settings, scheme, &scenario);
        if !unused.is_empty() {
            // Points that differ only in such keys become equal, and share their runs.
            let mut used = settings.clone();
            used.retain(|name, _| !unused.iter().any(|key| **key == **name));
            scenario = Scenario::resolve(&used, &scheme.options, extent).map_err(blame)?;
        }
        self.of_schemes.at_point(&grid.name, scheme, &scenario);
        self.fixed_nodes.at_point(&scenario.setting, &inputs.content);
        let smallest_item = scenario.setting.data.smallest_item();
        // A size of 0 is the usual way to switch caching off.
        let of_classes = scenario.setting.classes.iter().zip(&scenario.class_cache_bytes);
        let sizes = of_classes.filter_map(|(class, bytes)| Some((Some(&class.name), (*bytes)?)));
        for (class, bytes) in sizes.chain([(None, scenario.cache_bytes)]) {
            if (1..smallest_item.into()).contains(&bytes) {
                self.small_caches.entry((class.cloned(), smallest_item)).or_default().insert(bytes);
            }
        }
        if scenario.setting.follows_contacts {
            let unsaid = movement.filter(|_| last(NODES).is_none());
            self.warnings.extend(unsaid.and_then(|id| self.files.only_seen(id)));
            for key in GEOMETRY.into_iter().filter(|key| {
                last(key).is_some() && !grid.sweeps("mobility.file") && !grid.sweeps(MODEL)
            }) {
                self.warnings.push(format!(
                    "{key} has no effect: the contact trace gives the links themselves"
                ));
            }
        }

        let mut values = Vec::new();
        for (column, default) in self.columns.iter().zip(&self.defaults) {
            values.push(resolved(column, settings.get(&column.name), default, &scenario));
        }
        Ok(Point { values, scenario, inputs, by_seed: BTreeMap::new() })
    }

    /// A movement file from the command line wins over what the experiment file says against it.
    fn make_way<'a>(
        &mut self,
        extent: Extent,
        grid: &Grid,
        last: impl Fn(&str) -> Option<&'a Assignment>,
        settings: &mut GivenKeys,
    ) {
        let of_file = |key: &str| last(key).filter(|set| matches!(set.at, GivenAt::File(_)));
        let trace = Value::Text("trace".to_owned());
        let mut swept = grid
            .axes
            .iter()
            .filter(|axis| axis.has(MODEL))
            .flat_map(|axis| axis.rows.iter().flatten());
        // A sweep that compares the trace with other models goes on doing so.
        if of_file(MODEL).is_some_and(|set| set.value != trace)
            && !swept.any(|set| set.value == trace)
        {
            settings.insert(MODEL.to_owned(), trace);
            self.displaced.insert(MODEL);
            if grid.sweeps(MODEL) {
                self.warnings.push(format!(
                    "sweep `{}` varies {MODEL}, but --set mobility.file holds at all its points",
                    grid.name
                ));
            }
        }
        if let Some(&Value::Number(nodes)) = of_file(NODES).map(|set| &set.value)
            && nodes > extent.nodes.into()
            && !grid.sweeps(NODES)
        {
            settings.remove(NODES);
            self.displaced.insert(NODES);
            let in_file = extent.nodes;
            self.warnings.push(format!("{NODES} is {nodes}, but the movement file has only {in_file}, and those are run; add --set {NODES}={in_file}"));
        }
    }

    fn small_cache_warnings(&self) -> Vec<String> {
        let with_unit = |bytes: u64| match bytes {
            _ if bytes.is_multiple_of(1_000_000) => format!("{} MB", bytes / 1_000_000),
            _ if bytes.is_multiple_of(1000) => format!("{} kB", bytes / 1000),
            _ => format!("{bytes} B"),
        };
        let mut warnings = Vec::new();
        for ((class, item), caches) in &self.small_caches {
            let class = class.as_ref().map_or(String::new(), |name| format!("class.{name}."));
            let mut sizes: Vec<String> = caches.iter().map(|&bytes| with_unit(bytes)).collect();
            if sizes.len() > 4 {
                sizes.splice(2..sizes.len() - 1, ["...".to_owned()]);
            }
            warnings.push(format!(
                "{class}cache.size: a cache of {} holds no {} item, and stays empty; \
                 a bare number counts bytes, so give each value its unit, such as \"200 kB\" or \"20 items\"",
                sizes.join(" or "),
                with_unit((*item).into())
            ));
        }
        warnings
    }
}

/// The path that this sets, if it has `{seed}` in it.
fn path_by_seed(set: &Assignment) -> Option<&str> {
    let Value::Text(path) = &set.value else { return None };
    (*set.key != *VARIANT && path.contains(EACH_SEED)).then_some(path)
}

/// A column's value, where the scenario knows better than the key's default.
fn resolved(
    column: &FullKey,
    given: Option<&Value>,
    default: &Value,
    scenario: &Scenario,
) -> Value {
    match given {
        _ if column.owner().scheme().is_some_and(|owner| owner != scenario.scheme) => Value::Unset,
        Some(value) if *value != Value::Unset => value.clone(),
        _ if column.name == VARIANT => Value::Unset,
        _ => scenario.derived_value(&column.name).unwrap_or(given.unwrap_or(default).clone()),
    }
}

/// Points at the first of the blamed keys that was given.
fn blame(
    problem: Problem,
    grid: &Grid,
    assignments: &[&Assignment],
    columns: &[FullKey],
) -> Problem {
    let swept = assignments[grid.fixed.len()..].iter().filter_map(|set| {
        let column = columns.iter().find(|column| column.name == *set.key)?;
        Some(format!("{}={}", set.key, column.write(&set.value)))
    });
    let mut message = problem.to_string();
    if !grid.axes.is_empty() {
        message +=
            &format!(" (in sweep `{}` at {})", grid.name, swept.collect::<Vec<_>>().join(" "));
    }
    if let Place::Keys(keys) = &problem.place {
        for key in keys {
            if let Some(set) = assignments.iter().rfind(|set| *set.key == **key) {
                return set.at.problem(message);
            }
        }
    }
    Problem::new(message)
}
