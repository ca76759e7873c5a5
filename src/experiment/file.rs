//! Reads the scenario and the sweeps of an experiment file, without expanding them.

use super::document::{Content, Node, Table, check_file_name};
use super::file_keys::{self, singles};
use super::grid::{Axis, Grid, Quick};
use super::values::{Assignment, Given, GivenAt};
use super::{Alternative, Catalog, Provenance, Seeds, VARIANT, zip};
use crate::problem::{Problem, Span};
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
const UNNAMED: &str = "a sweep has a name: write [sweep.NAME]";

pub(super) struct WrittenExperiment {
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
) -> Result<WrittenExperiment, Problem> {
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
            return Err(node.problem(UNNAMED));
        };
        for field in &table.fields {
            check_file_name(&field.name, &field.span)?;
            if sweeps.iter().any(|sweep| sweep.is_named(&field.name)) {
                return Err(Problem::at(&field.span, "two sweeps have this name; rename one"));
            }
            match &field.node.content {
                Content::Table(table) if !is_section(&field.name, table, catalog) => {
                    sweeps.push(reader.sweep(&field.name, &field.span, table, &base)?);
                }
                _ => {
                    return Err(Problem::at(&field.span, UNNAMED));
                }
            }
        }
    }
    if sweeps.is_empty() {
        sweeps.push(base.clone());
    }
    Ok(WrittenExperiment { quick, base, sweeps, provenance: reader.provenance })
}

struct FileReader<'a> {
    catalog: &'a Catalog,
    chosen: Option<&'a Alternative>,
    provenance: Vec<Provenance>,
    sweep: Option<String>,
}

impl FileReader<'_> {
    fn marked_keys(
        &mut self,
        table: &Table,
        reserved: &[&str],
        variant: &str,
    ) -> Result<Vec<Given>, Problem> {
        let mut keys = file_keys::read(self.catalog, table, reserved)?;
        for given in &mut keys {
            if let Some(mark) = &given.mark {
                self.provenance.push(mark.clone().placed(self.sweep.as_deref(), variant));
            }
            if let Some(chosen) = self.chosen {
                given.adopt(chosen);
            }
        }
        Ok(keys)
    }

    fn quick(&self, table: &Table) -> Result<Quick, Problem> {
        let Some(node) = table.once("quick")? else { return Ok(Quick::default()) };
        let keys = file_keys::read(self.catalog, node.table()?, &["seeds"])?;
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
        let mut lists = Vec::new();
        let mut fixed = base.fixed.clone();
        for given in self.marked_keys(table, SWEEP_FIELDS, "")? {
            if given.is_axis {
                lists.push(given);
            } else {
                fixed.extend(given.values);
            }
        }
        let mut axes = zip::axes(&lists, table.once("zip")?)?;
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
        if !is_robust && let Some(Alternative { key, span, .. }) = own {
            let problem = "`or` has no effect in a sweep with robust = false; remove one";
            return Err(Problem::at(span, format!("{key}: {problem}")));
        }
        let seeds = Seeds::read(table)?.unwrap_or(base.seeds.clone());
        let description = table.text("description")?.unwrap_or("").to_owned();
        let quick = self.quick(table)?;
        let mut exclusions = Vec::new();
        for node in table.all("exclude").flat_map(Node::list) {
            exclusions.push(self.exclusion(node, &axes)?);
        }
        Ok(Grid {
            name: name.to_owned(),
            span: Some(table.get("seeds").map_or(span, |node| &node.span).clone()),
            description,
            first_seed: seeds.nth(0),
            seeds,
            is_robust,
            quick,
            fixed,
            exclusions,
            axes,
        })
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
            let column = self
                .catalog
                .find_column(&leaf.name)
                .map_err(|problem| Problem::at(&leaf.span, problem))?;
            let given = Given::read(self.catalog, &column, &leaf.node)?;
            given.refuse_alternatives("in `exclude`; remove it")?;
            let mut swept = axes.iter().flat_map(Axis::assignments);
            if !swept.any(|set| set.key == given.key && given.contains(&set.value)) {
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

/// Whether a sweep's name is that of a section, as in `sweep.cache.size = [1, 2]`.
fn is_section(name: &str, table: &Table, catalog: &Catalog) -> bool {
    table.leaves().iter().any(|leaf| catalog.get(&format!("{name}.{}", leaf.name)).is_some())
}
