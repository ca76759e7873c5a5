//! Reads the scenario and the sweeps of an experiment file, without expanding them.

use super::catalog::other_name;
use super::document::{Content, Node, Table, check_file_name};
use super::grid::{Axis, Grid, Quick};
use super::values::{Assignment, Given, GivenAt};
use super::{Alternative, Catalog, Provenance, Seeds, VARIANT};
use crate::problem::{Problem, Span, unknown};
use crate::scenario::Value;

const FILE_FIELDS: &[&str] = &[
    "title",
    "description",
    "seeds",
    "quick",
    "sweep",
    "figure",
    "table",
    "claim",
    "labels",
    "metric",
    "style",
    "test",
];
const SWEEP_FIELDS: &[&str] =
    &["description", "seeds", "quick", "robust", "zip", "exclude", VARIANT];
const DEFAULT_SEEDS: u64 = 10;

pub(super) struct File {
    pub quick: Quick,
    /// The base scenario, as a sweep of one point.
    pub base: Grid,
    pub sweeps: Vec<Grid>,
    pub provenance: Vec<Provenance>,
}

/// The `chosen` alternative is read in place of its mark's value.
pub(super) fn read(
    document: &Table,
    catalog: &Catalog,
    chosen: Option<&Alternative>,
) -> Result<File, Problem> {
    let mut reader = FileReader { catalog, chosen, provenance: Vec::new(), sweep: None };
    let seeds = Seeds::read(document)?.unwrap_or(Seeds::exactly(DEFAULT_SEEDS));
    let fix = "a list or a range makes an axis, which stands in a sweep: put it under [sweep.NAME]";
    let base = Grid {
        name: "base".to_owned(),
        span: document.get("seeds").map(|node| node.span.clone()),
        description: String::new(),
        first_seed: seeds.nth(0),
        seeds,
        is_robust: true,
        quick: Quick::default(),
        fixed: singles(reader.marked_keys(document, FILE_FIELDS, "")?, fix)?,
        axes: Vec::new(),
        exclusions: Vec::new(),
    };
    let quick = reader.quick(document)?;
    let mut sweeps: Vec<Grid> = Vec::new();
    for node in document.all("sweep") {
        let Content::Table(table) = &node.content else {
            return Err(node.problem("a sweep has a name: write [sweep.NAME]"));
        };
        for field in &table.fields {
            check_file_name(&field.name, &field.span)?;
            if sweeps.iter().any(|sweep| sweep.is_named(&field.name)) {
                return Err(Problem::at(&field.span, "two sweeps have this name; rename one"));
            }
            let section = format!("{}.", field.name);
            let unnamed = |table: &Table| {
                table
                    .leaves()
                    .iter()
                    .any(|leaf| catalog.get(&(section.clone() + &leaf.name)).is_some())
            };
            match &field.node.content {
                Content::Table(table) if !unnamed(table) => {
                    sweeps.push(reader.sweep(&field.name, &field.span, table, &base)?);
                }
                _ => {
                    return Err(Problem::at(&field.span, "a sweep has a name: write [sweep.NAME]"));
                }
            }
        }
    }
    if sweeps.is_empty() {
        sweeps.push(base.clone());
    }
    Ok(File { quick, base, sweeps, provenance: reader.provenance })
}

struct FileReader<'a> {
    catalog: &'a Catalog,
    chosen: Option<&'a Alternative>,
    provenance: Vec<Provenance>,
    sweep: Option<String>,
}

impl FileReader<'_> {
    /// The scenario's keys in a table whose other fields are `reserved`.
    fn keys(&self, table: &Table, reserved: &[&str]) -> Result<Vec<Given>, Problem> {
        let is_leaf = |name: &str| reserved.contains(&name) || self.catalog.get(name).is_some();
        let mut keys: Vec<Given> = Vec::new();
        for leaf in table.leaves_until(&is_leaf) {
            if reserved.contains(&leaf.name.as_str()) {
                continue;
            }
            let column = self.catalog.find(&leaf.name).map_err(|message| {
                let distance = |name: &&&str| strsim::damerau_levenshtein(name, head(&leaf.name));
                let in_a_section =
                    self.catalog.keys.iter().any(|key| head(&key.name) == head(&leaf.name));
                let last = leaf.name.rsplit('.').next().unwrap_or("");
                let message =
                    match reserved.iter().filter(|name| distance(name) <= 2).min_by_key(distance) {
                        Some(near) if !in_a_section && other_name(&leaf.name).is_none() => {
                            unknown("key", head(&leaf.name), [near])
                        }
                        _ if ["title", "description"].contains(&last)
                            && reserved.contains(&last) =>
                        {
                            format!("`{last}` stands before the first [section] of the file")
                        }
                        _ => message.to_string(),
                    };
                Problem::at(&leaf.span, message)
            })?;
            if keys.iter().any(|given| *given.key == column.name) {
                let message = format!("`{}` is given twice; remove one", column.name);
                return Err(Problem::at(&leaf.span, message));
            }
            keys.push(Given::read(self.catalog, &column, &leaf.node)?);
        }
        Ok(keys)
    }

    fn marked_keys(
        &mut self,
        table: &Table,
        reserved: &[&str],
        variant: &str,
    ) -> Result<Vec<Given>, Problem> {
        let mut keys = self.keys(table, reserved)?;
        let marks = keys.iter().filter_map(|given| given.mark.clone());
        self.provenance.extend(marks.map(|mark| mark.placed(self.sweep.as_deref(), variant)));
        if let Some(chosen) = self.chosen {
            keys.iter_mut().for_each(|given| given.adopt(chosen));
        }
        Ok(keys)
    }

    fn quick(&self, table: &Table) -> Result<Quick, Problem> {
        let Some(node) = table.once("quick")? else { return Ok(Quick::default()) };
        let keys = self.keys(node.table()?, &["seeds"])?;
        for given in &keys {
            given.refuse_repeats()?;
            given.refuse_alternatives("under `quick`; remove it")?;
        }
        if self.sweep.is_none() {
            singles(keys.clone(), "write a single value; only a sweep's `quick` takes lists")?;
        }
        Ok(Quick { seeds: Seeds::read(node.table()?)?, keys })
    }

    fn sweep(
        &mut self,
        name: &str,
        span: &Span,
        table: &Table,
        base: &Grid,
    ) -> Result<Grid, Problem> {
        self.sweep = Some(name.to_owned());
        let earlier_marks = self.provenance.len();
        let (lists, fixed): (Vec<_>, Vec<_>) =
            self.marked_keys(table, SWEEP_FIELDS, "")?.into_iter().partition(|given| given.is_axis);
        let mut axes = self.zipped(lists, table.once("zip")?)?;
        if let Some(variants) = self.variants(table, &axes)? {
            axes.insert(0, variants);
        }
        let is_robust = match table.once("robust")? {
            None => true,
            Some(Node { content: Content::Switch(on), .. }) => *on,
            Some(node) => return Err(node.problem("robust: write true or false")),
        };
        let own =
            self.provenance[earlier_marks..].iter().find_map(|mark| mark.alternatives.first());
        if let Some(Alternative { key, span, .. }) = own.filter(|_| !is_robust) {
            let problem = "`or` has no effect in a sweep with robust = false; remove one";
            return Err(Problem::at(span, format!("{key}: {problem}")));
        }
        let exclusions = table.all("exclude").flat_map(Node::list);
        let seeds = Seeds::read(table)?.unwrap_or_else(|| base.seeds.clone());
        Ok(Grid {
            name: name.to_owned(),
            span: Some(table.get("seeds").map_or(span, |node| &node.span).clone()),
            description: table.text("description")?.unwrap_or("").to_owned(),
            first_seed: seeds.nth(0),
            seeds,
            is_robust,
            quick: self.quick(table)?,
            fixed: base
                .fixed
                .iter()
                .cloned()
                .chain(fixed.into_iter().flat_map(|given| given.values))
                .collect(),
            exclusions: exclusions
                .map(|node| self.exclusion(node, &axes))
                .collect::<Result<_, _>>()?,
            axes,
        })
    }

    /// An axis for each list, but one for all lists of a zip, where the first of them stands.
    fn zipped(&self, lists: Vec<Given>, zip: Option<&Node>) -> Result<Vec<Axis>, Problem> {
        let zips = match zip {
            Some(zip) if zip.list().iter().all(|item| item.scalar().is_err()) => zip.list(),
            Some(zip) => std::slice::from_ref(zip),
            None => &[],
        };
        let mut leaders: Vec<Option<usize>> = vec![None; lists.len()];
        for zip in zips {
            let mut members = Vec::new();
            for item in zip.list() {
                let name = item.text()?;
                let names = lists.iter().map(|given| &*given.key);
                let member = names.clone().position(|key| key.eq_ignore_ascii_case(name));
                let member = member.ok_or_else(|| item.problem(unknown("axis", name, names)))?;
                if leaders[member].is_some() || members.contains(&member) {
                    return Err(item.problem(format!("`{name}` is zipped twice; remove one")));
                }
                members.push(member);
            }
            if members.len() < 2 {
                return Err(zip.problem("a zip names two or more axes of its sweep"));
            }
            let lengths =
                members.iter().map(|&member| (&lists[member].key, lists[member].values.len()));
            if lengths.clone().any(|(_, length)| length != lists[members[0]].values.len()) {
                let lengths: Vec<_> =
                    lengths.map(|(key, length)| format!("{key} has {length}")).collect();
                let message =
                    format!("zipped axes need equally many values, but {}", lengths.join(" and "));
                return Err(zip.problem(message));
            }
            for &member in &members {
                leaders[member] = members.iter().min().copied();
            }
        }
        let mut axes = Vec::new();
        for (index, given) in lists.iter().enumerate() {
            if leaders[index].is_none() {
                given.refuse_repeats()?;
                axes.push(Axis::of(given));
            } else if leaders[index] == Some(index) {
                let members =
                    lists.iter().zip(&leaders).filter(|(_, leader)| **leader == Some(index));
                let row = |row: usize| {
                    members.clone().map(|(list, _)| list.values[row].clone()).collect()
                };
                axes.push(Axis { rows: (0..given.values.len()).map(row).collect() });
            }
        }
        Ok(axes)
    }

    fn variants(&mut self, sweep: &Table, axes: &[Axis]) -> Result<Option<Axis>, Problem> {
        let Some(variants) = sweep.once(VARIANT)? else { return Ok(None) };
        let mut rows: Vec<Vec<Assignment>> = Vec::new();
        for variant in variants.list() {
            let table = variant.table()?;
            let label = table.require("label", "\"Short wait\"")?;
            let value = Value::Text(table.text("label")?.unwrap_or("").to_owned());
            if label.text()?.trim().is_empty() || rows.iter().any(|row| row[0].value == value) {
                return Err(label.problem("give each variant a label of its own"));
            }
            let at = GivenAt::File(label.span.clone());
            let mut row = vec![Assignment { key: VARIANT.into(), value, at, doubt: None }];
            let fix = "a variant sets single values; put the list in the sweep, or add variants";
            row.extend(singles(self.marked_keys(table, &["label"], label.text()?)?, fix)?);
            if let Some(swept) = row.iter().find(|set| axes.iter().any(|axis| axis.has(&set.key))) {
                let message = format!("{} is an axis of this sweep too; remove one", swept.key);
                return Err(swept.at.problem(message));
            }
            rows.push(row);
        }
        if rows.is_empty() {
            return Err(variants.problem("the list of variants is empty; add one, or remove it"));
        }
        Ok(Some(Axis { rows }))
    }

    fn exclusion(&self, node: &Node, axes: &[Axis]) -> Result<Vec<Given>, Problem> {
        let mut conditions = Vec::new();
        for leaf in node.table()?.leaves_until(&|name| self.catalog.get(name).is_some()) {
            let column =
                self.catalog.find_column(&leaf.name).map_err(|m| Problem::at(&leaf.span, m))?;
            let given = Given::read(self.catalog, &column, &leaf.node)?;
            given.refuse_alternatives("in `exclude`; remove it")?;
            let swept = axes.iter().flat_map(|axis| axis.rows.iter().flatten());
            if !swept.filter(|set| set.key == given.key).any(|set| given.contains(&set.value)) {
                let message = format!(
                    "{}: no axis of this sweep has this value, so nothing is excluded",
                    given.key
                );
                return Err(leaf.node.problem(message));
            }
            conditions.push(given);
        }
        if conditions.is_empty() {
            return Err(
                node.problem("an exclusion names values, such as { scheme.name = \"zone\" }")
            );
        }
        Ok(conditions)
    }
}

fn head(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

fn singles(keys: Vec<Given>, fix: &str) -> Result<Vec<Assignment>, Problem> {
    match keys.iter().find(|given| given.is_axis) {
        Some(list) => Err(list.values[0].at.problem(format!("{}: {fix}", list.key))),
        None => Ok(keys.into_iter().flat_map(|given| given.values).collect()),
    }
}
