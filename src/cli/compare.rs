//! `hopsweep compare`: paired comparisons from a stored `runs.csv`.

use super::terminal;
use crate::analysis::answered::unequal_shares;
use crate::analysis::comparison::{Comparer, Pairs};
use crate::analysis::{Family, PointRuns, RunTable};
use crate::experiment::rivals::changes_world;
use crate::experiment::{Catalog, Test, Unit, marked_name, preload_mark};
use crate::problem::unknown;
use crate::scenario::Value;
use crate::schemes::Registry;
use crate::sweep::{manifest, redraw, say};
use crate::table::canonical;
use crate::{Error, report};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A results folder, such as results/group-caching
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The scheme, the variant's label or the value of --by that the others are compared with
    #[arg(long, value_name = "VALUE")]
    baseline: String,
    /// Compare the values of this key, such as cache.policy; it must leave the world alone
    #[arg(long, value_name = "KEY")]
    by: Option<String>,
    /// Repeatable, or a list with commas
    #[arg(long, value_name = "M", value_delimiter = ',', default_value = "hit_ratio")]
    metric: Vec<String>,
    /// Only this sweep
    #[arg(long, value_name = "NAME")]
    sweep: Option<String>,
    /// The test behind p
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    test: Test,
    /// Print the columns of comparisons.csv, in base units
    #[arg(long)]
    csv: bool,
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Result<(), Error> {
    let runs = read(&args.folder)?;
    let known: Vec<&str> = runs.metrics.iter().map(|metric| metric.name.as_str()).collect();
    let mut metrics = Vec::new();
    for name in &args.metric {
        metrics.push(find("metric", name, &known)?);
    }
    let by = match &args.by {
        Some(name) => Some(compared_key(name, &runs)?),
        None => None,
    };
    let mut families = runs.families(by);
    if let Some(name) = &args.sweep {
        let sweeps = distinct(runs.points.iter().map(|point| point.sweep.as_str()));
        let sweep = sweeps[find("sweep", name, &sweeps)?];
        families.retain(|family| family.sweep() == sweep);
    }
    if families.is_empty() {
        let problem = match by {
            Some(key) => format!("no two points in one world differ in {} alone; make it an axis", runs.keys[key]),
            None => "no point has two schemes to compare; make scheme.name an axis of a sweep, give it variants, \
                     or name another axis with --by"
                .to_owned(),
        };
        return Err(Error::input(format!("{}: {problem}", args.folder.display())));
    }
    let names = distinct(families.iter().flat_map(Family::names));
    let baseline = baseline(&args.baseline, by, &names, &runs, registry)?;
    let comparer = Comparer {
        runs: &runs,
        metrics: &metrics,
        test: args.test,
        pairs: Pairs::Against(baseline),
    };
    if args.csv {
        let mut bytes = Vec::new();
        comparer.write(&families, &mut bytes).map_err(Error::failed)?;
        terminal::print(&String::from_utf8_lossy(&bytes));
    } else {
        terminal::print(&tables(comparer, &families, baseline, registry));
    }
    warn(comparer, &families);
    Ok(())
}

fn compared_key(name: &str, runs: &RunTable) -> Result<usize, Error> {
    let key = find("swept key", name, &runs.keys)?;
    if changes_world(&runs.keys[key], &runs.keys) {
        return Err(Error::input(format!(
            "{} changes the world, so its points are no rivals; --by takes a key that leaves movement and \
             requests alone, such as cache.policy, and a claim with `rises` or `falls` tests any key",
            runs.keys[key]
        )));
    }
    Ok(key)
}

/// The stored cell that a value means. That of a key may be written with its unit.
fn baseline<'a>(
    written: &str,
    key: Option<usize>,
    cells: &[&'a str],
    runs: &RunTable,
    registry: &Registry,
) -> Result<&'a str, Error> {
    let catalog = Catalog::new(registry);
    let column = key.and_then(|key| catalog.get(&runs.keys[key]));
    let wanted = match column.map(|column| column.parse(written)) {
        Some(Ok(Value::Number(number))) => canonical(&number.to_string()),
        Some(Ok(Value::Switch(on))) => on.to_string(),
        Some(Ok(Value::Unset)) => String::new(),
        _ => return Ok(cells[find("baseline", written, cells)?]),
    };
    if let Some(cell) = cells.iter().find(|cell| canonical(cell) == wanted) {
        return Ok(cell);
    }
    let unit = key.and_then(|key| unit_of(key, runs.points.iter(), runs, &catalog));
    let known = cells.iter().map(|cell| shown(cell, unit.as_ref()));
    Err(Error::input(unknown("baseline", written, known)))
}

/// The unit that suits a key's values at these points; `None` for words, and for a key of another program.
fn unit_of<'a>(
    key: usize,
    points: impl Iterator<Item = &'a PointRuns>,
    runs: &RunTable,
    catalog: &Catalog,
) -> Option<Unit> {
    let kind = catalog.get(&runs.keys[key])?.kind;
    let numbers: Vec<Value> = points.filter_map(|point| number(&point.cells[key])).collect();
    (!kind.is_text()).then(|| Unit::of_key(kind, &numbers))
}

/// A spreadsheet may have saved it with a decimal comma.
fn number(cell: &str) -> Option<Value> {
    cell.trim().replace(',', ".").parse().ok().map(Value::Number)
}

/// "200 kB" for a cell that has 200000.
fn shown(cell: &str, unit: Option<&Unit>) -> String {
    match (unit, number(cell)) {
        (Some(unit), Some(number)) => unit.show(&number),
        _ => cell.to_owned(),
    }
}

fn read(path: &Path) -> Result<RunTable, Error> {
    let (folder, file) = match path.parent() {
        Some(folder) if path.is_file() => (folder, path.to_owned()),
        _ => (path, path.join("runs.csv")),
    };
    if !file.is_file() || file.extension().is_some_and(|ending| ending == "toml") {
        let fix = "name the folder that `hopsweep run` wrote, such as results/NAME";
        return Err(Error::input(format!("{}: there is no runs.csv here; {fix}", path.display())));
    }
    manifest::check_format(folder)?;
    redraw::read_table(&file, RunTable::read)
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::BTreeSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

/// A name as it is written, or else in another letter case.
fn find(what: &str, name: &str, known: &[impl AsRef<str>]) -> Result<usize, Error> {
    if let Some(exact) = known.iter().position(|known| known.as_ref() == name) {
        return Ok(exact);
    }
    let lower = name.trim().to_lowercase();
    let alike = known.iter().position(|known| known.as_ref().to_lowercase() == lower);
    alike.ok_or_else(|| Error::input(unknown(what, name, known)))
}

fn tables(comparer: Comparer, families: &[Family], baseline: &str, registry: &Registry) -> String {
    let runs = comparer.runs;
    let catalog = Catalog::new(registry);
    let mut text = String::new();
    for &metric in comparer.metrics {
        for families in families.chunk_by(|a, b| a.sweep() == b.sweep()) {
            let sweep = families[0].sweep();
            let key = families[0].key;
            let points = runs.points.iter().filter(|point| point.sweep == sweep);
            let units: Vec<Option<Unit>> = (0..runs.keys.len())
                .map(|key| unit_of(key, points.clone(), runs, &catalog))
                .collect();
            let show = |key: usize, cell: &str| {
                shown(cell, units[key].as_ref()) + preload_mark(&runs.keys[key], cell)
            };
            let name = |cell: &str| match cell {
                "" => "none".to_owned(),
                _ if runs.keys[key] == "scheme.name" => marked_name(registry, cell),
                _ => show(key, cell),
            };
            let comparisons = Comparer { metrics: &[metric], ..comparer }.compare(families);
            if comparisons.is_empty() {
                text += &format!("Sweep {sweep} has no {}.\n\n", name(baseline));
                continue;
            }
            let rival = |point| name(families[0].name(point));
            let table = report::terminal::comparisons(runs, &comparisons, rival, show);
            let title = &runs.metrics[metric].name;
            text += &format!(
                "Sweep {sweep}: {title} against {}, paired by seed\n{table}",
                name(baseline)
            );
            let pairs: Vec<Vec<usize>> =
                comparisons.iter().map(|pair| vec![pair.point, pair.baseline]).collect();
            if let Some(warning) = unequal_shares(runs, &[metric], &pairs) {
                text += &format!("({warning})\n");
            }
            text.push('\n');
        }
    }
    let test = comparer.test.title();
    text + &format!(
        "p: two-sided {test}. p_holm: Holm's correction over all pairs at one point, for one metric.\n"
    )
}

/// Of seeds that are too few for the test, or that are all alike.
fn warn(comparer: Comparer, families: &[Family]) {
    let points = &comparer.runs.points;
    if families.iter().flat_map(Family::points).any(|point| points[point].is_one_run) {
        say("warning: at some points all seeds give the same run, so they are one observation");
    }
    let mut needed = 0;
    for family in families {
        let seeds = family.points().map(|point| points[point].rows.len()).max().unwrap_or(0);
        let enough = comparer.test.seeds_needed(family.pair_count(usize::MAX));
        if (seeds as u64) < enough {
            needed = needed.max(enough);
        }
    }
    if needed > 0 {
        let test = comparer.test.title();
        say(&format!(
            "warning: with these seeds the {test} cannot reach significance after Holm's correction; it needs {needed} seeds"
        ));
    }
}
