//! From grids to checked points.

use super::grid::Grid;
use super::input_files::Library;
use super::problem::{Problem, Source};
use super::values::Assignment;
use super::{Catalog, Column, Point, Sweep, VARIANT, limits};
use crate::scenario::{Invalid, Link, Mobility, Scenario, Settings, Value};
use crate::schemes::Registry;
use std::collections::HashSet;

/// The columns of the results, and the sweeps that have any points.
pub fn expand(
    grids: &[Grid],
    source: &Source,
    catalog: &Catalog,
    registry: &Registry,
) -> Result<(Vec<Column>, Vec<Sweep>), Problem> {
    limits::check_size(grids)?;
    let columns = columns(grids, catalog);
    let mut resolver = Resolver {
        defaults: columns.iter().map(|c| c.key.default_value().unwrap_or(Value::Unset)).collect(),
        columns: &columns,
        default_scheme: columns[0].key.default,
        library: Library::new(source),
        registry,
    };
    // What is refused lies mostly at the ends of the axes, so a huge grid is refused at once.
    for grid in grids {
        for assignments in grid.corners().into_iter().filter_map(|index| grid.point(index)) {
            resolver.point(grid, &assignments)?;
        }
    }
    let mut sweeps = Vec::new();
    for grid in grids {
        let mut seen = HashSet::new();
        let mut points = Vec::new();
        for assignments in (0..grid.size()).filter_map(|index| grid.point(index)) {
            let point = resolver.point(grid, &assignments)?;
            if seen.insert(format!("{:?}", point.values)) {
                points.push(point);
            }
        }
        let index = |key: &str| columns.iter().position(|column| column.name == key);
        let axes =
            grid.axes.iter().map(|axis| axis.keys().iter().flat_map(|key| index(key)).collect());
        sweeps.push(Sweep {
            name: grid.name.clone(),
            description: grid.description.clone(),
            seeds: grid.seeds,
            axes: axes.collect(),
            points,
        });
    }
    Ok((columns, sweeps))
}

fn columns(grids: &[Grid], catalog: &Catalog) -> Vec<Column> {
    let mut names = vec!["scheme.name".into()];
    names.extend(grids.iter().any(|grid| grid.sweeps(VARIANT)).then(|| VARIANT.into()));
    for key in grids.iter().flat_map(|grid| &grid.axes).flat_map(|axis| axis.keys()) {
        if !names.contains(&key) {
            names.push(key);
        }
    }
    names.iter().flat_map(|name| catalog.find_column(name)).cloned().collect()
}

struct Resolver<'a> {
    columns: &'a [Column],
    defaults: Vec<Value>,
    default_scheme: &'a str,
    library: Library,
    registry: &'a Registry,
}

impl Resolver<'_> {
    fn point(&mut self, grid: &Grid, assignments: &[&Assignment]) -> Result<Point, Problem> {
        let mut settings = Settings::new();
        settings.extend(assignments.iter().map(|set| (set.key.to_string(), set.value.clone())));
        let blame = |invalid| self::blame(invalid, grid, assignments, self.columns);
        let last = |key: &str| assignments.iter().copied().rfind(|set| *set.key == *key);
        let name = match settings.get("scheme.name") {
            Some(Value::Text(name)) => name,
            _ => self.default_scheme,
        };
        let scheme = self
            .registry
            .get(name)
            .ok_or_else(|| blame(Invalid::new("scheme.name", "unknown scheme")))?;

        let movement = self.library.movement(last("mobility.file"))?;
        let extent = movement.as_ref().map(|movement| movement.extent);
        let scenario = Scenario::resolve(&settings, scheme.options, extent).map_err(blame)?;
        let movement = movement.filter(|_| scenario.setting.mobility == Mobility::Trace);
        let requests = self.library.requests(last("requests.file"))?;
        let inputs = self.library.combine(movement, requests, &scenario.setting).map_err(blame)?;
        scheme.check(&scenario).map_err(blame)?;
        limits::check_run(&scenario, &inputs.content, scheme.options).map_err(blame)?;

        let value = |(column, default): (&Column, &Value)| {
            let value = settings.get(&column.name).unwrap_or(default);
            resolved(&column.name, value, settings.contains_key(&column.name), &scenario)
        };
        let values = self.columns.iter().zip(&self.defaults).map(value).collect();
        Ok(Point { values, scenario, inputs })
    }
}

/// A column's value, where the scenario knows better than the key's default.
fn resolved(name: &str, value: &Value, is_given: bool, scenario: &Scenario) -> Value {
    let setting = &scenario.setting;
    let option_of = name.strip_prefix("scheme.").and_then(|rest| rest.split_once('.'));
    match (name, setting.churn, scenario.radio.link) {
        _ if option_of.is_some_and(|(scheme, _)| scheme != scenario.scheme) => Value::Unset,
        _ if is_given && *value != Value::Unset => value.clone(),
        (VARIANT, ..) => Value::Unset,
        ("network.nodes", ..) => Value::Number(setting.nodes.into()),
        ("network.width", ..) => Value::Number(setting.width),
        ("network.height", ..) => Value::Number(setting.height),
        ("mobility.model", ..) if setting.mobility == Mobility::Trace => {
            Value::Text("trace".into())
        }
        ("churn.downtime", Some(churn), _) => Value::Number(churn.downtime),
        ("network.sense_range", _, Link::Csma { sense_range }) => Value::Number(sense_range),
        _ => value.clone(),
    }
}

/// Points at the blamed key or, if that has its default, at another that the message names.
fn blame(
    invalid: Invalid,
    grid: &Grid,
    assignments: &[&Assignment],
    columns: &[Column],
) -> Problem {
    let swept = assignments[grid.fixed.len()..].iter().filter_map(|set| {
        let column = columns.iter().find(|column| column.name == *set.key)?;
        Some(format!("{}={}", set.key, column.key.write(&set.value)))
    });
    let mut message = invalid.to_string();
    if !grid.axes.is_empty() {
        message +=
            &format!(" (in sweep `{}` at {})", grid.name, swept.collect::<Vec<_>>().join(" "));
    }
    let blamed = assignments.iter().rfind(|set| *set.key == invalid.key);
    match blamed.or_else(|| assignments.iter().rfind(|set| invalid.problem.contains(&*set.key))) {
        Some(set) => set.place.problem(message),
        None => Problem::new(message),
    }
}
