//! `hopsweep compare`: paired comparisons from a stored `runs.csv`.

use super::terminal;
use crate::analysis::Grid;
use crate::analysis::comparison::{ComparisonSheet, Family};
use crate::experiment::presentation::Test;
use crate::experiment::problem::unknown;
use crate::{Error, report, sweep::manifest, text};
use std::path::{Path, PathBuf};

/// Above the table of the largest sweep that can be run.
const MOST_BYTES: u64 = 4 << 30;

#[derive(clap::Args)]
pub struct Args {
    /// A results folder, such as results/group-caching
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The scheme, or the label of the variant, that the others are compared with
    #[arg(long, value_name = "SCHEME")]
    baseline: String,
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

pub fn run(args: &Args) -> Result<(), Error> {
    let grid = read(&args.folder)?;
    let metrics = args.metric.iter().map(|name| find("metric", name, &grid.metrics));
    let metrics: Vec<usize> = metrics.collect::<Result<_, _>>()?;
    let mut families = grid.families();
    if let Some(name) = &args.sweep {
        let sweeps = distinct(grid.points.iter().map(|point| point.sweep.as_str()));
        let sweep = sweeps[find("sweep", name, &sweeps)?];
        families.retain(|family| family.sweep == sweep);
    }
    let names = distinct(families.iter().flat_map(Family::names));
    if names.is_empty() {
        let fix = "make scheme.name an axis of a sweep, or give it variants";
        return Err(Error::input(format!(
            "{}: no point has two schemes to compare; {fix}",
            args.folder.display()
        )));
    }
    let baseline = names[find("baseline", &args.baseline, &names)?];
    let text = if args.csv {
        csv(&grid, &families, baseline, &metrics, args.test).map_err(Error::failed)?
    } else {
        tables(&grid, &families, baseline, &metrics, args.test)
    };
    terminal::print(&text);
    Ok(())
}

fn read(path: &Path) -> Result<Grid, Error> {
    let (folder, file) = match path.parent() {
        Some(folder) if path.is_file() => (folder, path.to_owned()),
        _ => (path, path.join("runs.csv")),
    };
    if !file.is_file() || file.extension().is_some_and(|ending| ending == "toml") {
        let fix = "name the folder that `hopsweep run` wrote, such as results/NAME";
        return Err(Error::input(format!("{}: there is no runs.csv here; {fix}", path.display())));
    }
    manifest::check_format(folder)?;
    let text = text::read(&file, MOST_BYTES).map_err(Error::input)?;
    Grid::read(&text.content).map_err(|problem| {
        Error::input(format!(
            "{}: {problem}; run the experiment again to write the file anew",
            file.display()
        ))
    })
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::BTreeSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

/// A name as it is written, or else in another letter case.
fn find(what: &str, name: &str, known: &[impl AsRef<str>]) -> Result<usize, Error> {
    let exact = known.iter().position(|known| known.as_ref() == name);
    let alike = || {
        known.iter().position(|known| known.as_ref().to_lowercase() == name.trim().to_lowercase())
    };
    exact.or_else(alike).ok_or_else(|| Error::input(unknown(what, name, known)))
}

fn csv(
    grid: &Grid,
    families: &[Family],
    baseline: &str,
    metrics: &[usize],
    test: Test,
) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    let mut sheet = ComparisonSheet::new(&mut bytes, grid, families)?;
    for family in families {
        for &metric in metrics {
            for comparison in family.against(baseline, metric, test) {
                sheet.row(family, &grid.metrics[metric], &comparison)?;
            }
        }
    }
    sheet.finish()?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn tables(
    grid: &Grid,
    families: &[Family],
    baseline: &str,
    metrics: &[usize],
    test: Test,
) -> String {
    let mut text = String::new();
    for &metric in metrics {
        let name = &grid.metrics[metric];
        for families in families.chunk_by(|a, b| a.sweep == b.sweep) {
            let pairs = families.iter().flat_map(|family| {
                family.against(baseline, metric, test).into_iter().map(move |pair| (family, pair))
            });
            let table = report::terminal::comparisons(grid, name, &pairs.collect::<Vec<_>>());
            let sweep = families[0].sweep;
            text += &match table.as_str() {
                "" => format!("Sweep {sweep} has no {baseline}.\n\n"),
                _ => format!("Sweep {sweep}: {name} against {baseline}, paired by seed\n{table}\n"),
            };
        }
    }
    text + &report::terminal::method(test) + "\n"
}
