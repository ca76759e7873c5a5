//! From what a grid sets at one point to that point's checked scenario.

use super::fixed_nodes::FixedNodes;
use super::grid::Grid;
use super::input_files::{Files, MovementId};
use super::scheme_warnings::SchemeWarnings;
use super::small_caches::SmallCaches;
use super::unused_keys::{Narrowing, UnusedKeys};
use super::values::{Assignment, EACH_SEED, GivenAt};
use super::{FullKey, Point, SCHEME_COLUMN, VARIANT, limits};
use crate::problem::{Place, Problem};
use crate::scenario::{self, Extent, GivenKeys, Scenario, Value};
use crate::schemes::Registry;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

const FILE: &str = "mobility.file";
const MODEL: &str = "mobility.model";
const NODES: &str = "network.nodes";
const GEOMETRY: [&str; 4] =
    ["network.range", "network.range_sd", "network.width", "network.height"];

pub(super) struct Resolver<'a> {
    columns: &'a [FullKey],
    defaults: Vec<Value>,
    files: &'a mut Files,
    unused: UnusedKeys,
    of_schemes: SchemeWarnings,
    fixed_nodes: FixedNodes,
    /// Keys of the experiment file that gave way to a movement file from the command line.
    pub displaced: BTreeSet<&'static str>,
    small_caches: SmallCaches,
    warnings: Vec<String>,
    registry: &'a Registry,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(
        columns: &'a [FullKey],
        files: &'a mut Files,
        registry: &'a Registry,
    ) -> Self {
        let default = |column: &FullKey| column.default_value().unwrap_or(Value::Unset);
        Self {
            defaults: columns.iter().map(default).collect(),
            columns,
            files,
            unused: UnusedKeys::default(),
            of_schemes: SchemeWarnings::default(),
            fixed_nodes: FixedNodes::default(),
            displaced: BTreeSet::new(),
            small_caches: SmallCaches::default(),
            warnings: Vec::new(),
            registry,
        }
    }

    /// What is refused lies mostly at the ends of the axes, so a huge grid is refused at once.
    pub(super) fn corners(&mut self, grids: &[Grid]) -> Result<(), Problem> {
        for grid in grids {
            for assignments in grid.corners().into_iter().filter_map(|index| grid.point(index)) {
                self.point(grid, &assignments)?;
            }
        }
        Ok(())
    }

    /// Each seed's files make a scenario of their own, since they may differ in their nodes and their area.
    pub(super) fn point(
        &mut self,
        grid: &Grid,
        assignments: &[&Assignment],
    ) -> Result<Point, Problem> {
        if !assignments.iter().any(|set| path_by_seed(set).is_some()) {
            return self.resolve(grid, assignments, None, 0..grid.seeds.max);
        }
        // Only a class's `at` refers to the origin.
        let has_places = assignments.iter().any(|set| set.key.ends_with(".at"));
        let file = last(assignments, FILE);
        let first_file = file.filter(|_| has_places).map(|set| at_seed(set, grid.first_seed));
        let mut by_seed = BTreeMap::new();
        for index in 0..grid.seeds.max {
            let seed = grid.seeds.nth(index);
            let own = Vec::from_iter(assignments.iter().map(|set| at_seed(set, seed)));
            let own = Vec::from_iter(&own);
            by_seed.insert(seed, self.resolve(grid, &own, first_file.as_ref(), index..index + 1)?);
        }
        let mut point = by_seed[&grid.seeds.nth(0)].clone();
        for (value, column) in point.values.iter_mut().zip(self.columns) {
            if let Some(path) = last(assignments, &column.name).and_then(path_by_seed) {
                *value = Value::Text(path.to_owned());
            }
        }
        Ok(Point { by_seed, ..point })
    }

    /// `first_file` is the movement file of the first seed, where each has its own.
    /// `seeds` are those of the grid that run this scenario, counted from 0.
    fn resolve(
        &mut self,
        grid: &Grid,
        assignments: &[&Assignment],
        first_file: Option<&Assignment>,
        seeds: Range<u64>,
    ) -> Result<Point, Problem> {
        let mut settings = GivenKeys::new();
        for set in assignments {
            settings.insert(set.key.to_string(), set.value.clone());
        }
        let columns = self.columns;
        let blame = |problem| self::blame(problem, grid, assignments, columns);
        let name = match settings.get("scheme.name") {
            Some(Value::Text(name)) => name,
            _ => columns[SCHEME_COLUMN].default,
        };
        let Some(scheme) = self.registry.get(name) else {
            return Err(blame(Problem::of_key("scheme.name", "unknown scheme")));
        };

        let (trace_options, log_options) = scenario::file_options(&settings);
        let file = last(assignments, FILE);
        let activity = last(assignments, "mobility.activity");
        let movement = self.files.movement(file, activity, &trace_options)?;
        let first_map = match first_file {
            Some(file) => self.files.map_of(file, &trace_options)?,
            None => None,
        };
        let extent = movement.map(|id| Extent { first_map, ..self.files.extent(id) });
        if let (Some(extent), Some(Assignment { at: GivenAt::Flag(_), .. })) = (extent, file) {
            self.displace_model(grid, assignments, &mut settings);
            self.displace_nodes(extent.nodes, grid, assignments, &mut settings);
        }
        let log = self.files.log(last(assignments, "requests.file"), &log_options)?;
        if let Some(log) = log
            && log_options.fold
        {
            let items = Value::Number(self.files.item_count(log).into());
            settings.entry("data.items".to_owned()).or_insert(items);
        }

        let mut scenario = Scenario::resolve(&settings, &scheme.options, extent).map_err(blame)?;
        let mut inputs = self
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
        if scenario.placement.has_file
            && let Some(file) = self.files.preload(last(assignments, "cache.preload_file"))?
        {
            let seeds = seeds.map(|index| grid.seeds.nth(index));
            inputs = Arc::new(file.added_to(&inputs, &scenario, seeds).map_err(blame)?);
        }
        self.of_schemes.at_point(&grid.name, scheme, &scenario);
        self.fixed_nodes.at_point(&scenario.setting, &inputs.content);
        self.small_caches.at_point(&scenario);
        if scenario.setting.follows_contacts {
            self.warn_of_contacts(grid, assignments, movement);
        }

        let mut values = Vec::new();
        for (column, default) in columns.iter().zip(&self.defaults) {
            values.push(column_value(column, settings.get(&column.name), default, &scenario));
        }
        Ok(Point { values, scenario, inputs, by_seed: BTreeMap::new() })
    }

    /// A movement file from the command line wins over the experiment file's model.
    fn displace_model(
        &mut self,
        grid: &Grid,
        assignments: &[&Assignment],
        settings: &mut GivenKeys,
    ) {
        let trace = Value::Text("trace".to_owned());
        if value_in_file(assignments, MODEL).is_none_or(|model| *model == trace) {
            return;
        }
        // A sweep that compares the trace with other models goes on doing so.
        for axis in &grid.axes {
            if axis.has(MODEL) && axis.assignments().any(|set| set.value == trace) {
                return;
            }
        }
        settings.insert(MODEL.to_owned(), trace);
        self.displaced.insert(MODEL);
        if grid.sweeps(MODEL) {
            self.warnings.push(format!(
                "sweep `{}` varies {MODEL}, but --set mobility.file holds at all its points",
                grid.name
            ));
        }
    }

    /// It also wins over a number of nodes that it does not have.
    fn displace_nodes(
        &mut self,
        in_file: u32,
        grid: &Grid,
        assignments: &[&Assignment],
        settings: &mut GivenKeys,
    ) {
        if let Some(&Value::Number(nodes)) = value_in_file(assignments, NODES)
            && nodes > in_file.into()
            && !grid.sweeps(NODES)
        {
            settings.remove(NODES);
            self.displaced.insert(NODES);
            self.warnings.push(format!(
                "{NODES} is {nodes}, but the movement file has only {in_file}, and those are run; \
                 add --set {NODES}={in_file}"
            ));
        }
    }

    fn warn_of_contacts(
        &mut self,
        grid: &Grid,
        assignments: &[&Assignment],
        movement: Option<MovementId>,
    ) {
        if let Some(id) = movement
            && last(assignments, NODES).is_none()
        {
            self.warnings.extend(self.files.only_seen(id));
        }
        if grid.sweeps(FILE) || grid.sweeps(MODEL) {
            return;
        }
        for key in GEOMETRY {
            if last(assignments, key).is_some() {
                self.warnings.push(format!(
                    "{key} has no effect: the contact trace gives the links themselves"
                ));
            }
        }
    }

    /// About all the points that it has resolved.
    pub(super) fn into_warnings(self, narrowing: &Narrowing) -> Vec<String> {
        let mut warnings = self.unused.warnings(narrowing);
        warnings.extend(self.small_caches.warnings());
        warnings.extend(self.of_schemes.into_lines());
        warnings.extend(self.fixed_nodes.warnings.into_values());
        warnings.extend(self.warnings);
        warnings
    }
}

/// The assignment of a key that counts.
fn last<'a>(assignments: &[&'a Assignment], key: &str) -> Option<&'a Assignment> {
    assignments.iter().copied().rfind(|set| *set.key == *key)
}

/// A key's value, unless it comes from the command line.
fn value_in_file<'a>(assignments: &[&'a Assignment], key: &str) -> Option<&'a Value> {
    let set = last(assignments, key)?;
    matches!(set.at, GivenAt::File(_)).then_some(&set.value)
}

fn at_seed(set: &Assignment, seed: u64) -> Assignment {
    let mut own = set.clone();
    if let Some(path) = path_by_seed(set) {
        own.value = Value::Text(path.replace(EACH_SEED, &seed.to_string()));
    }
    own
}

/// The path that this sets, if it has `{seed}` in it.
fn path_by_seed(set: &Assignment) -> Option<&str> {
    let Value::Text(path) = &set.value else { return None };
    (*set.key != *VARIANT && path.contains(EACH_SEED)).then_some(path)
}

/// A column's value, where the scenario knows better than the key's default.
fn column_value(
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
    let mut message = problem.to_string();
    if !grid.axes.is_empty() {
        let mut swept = Vec::new();
        for set in &assignments[grid.fixed.len()..] {
            if let Some(column) = columns.iter().find(|column| column.name == *set.key) {
                swept.push(format!("{}={}", set.key, column.write(&set.value)));
            }
        }
        message += &format!(" (in sweep `{}` at {})", grid.name, swept.join(" "));
    }
    if let Place::Keys(keys) = &problem.place {
        for key in keys {
            if let Some(set) = last(assignments, key) {
                return set.at.problem(message);
            }
        }
    }
    Problem::new(message)
}
