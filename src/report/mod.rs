//! Everything that is written about finished runs: tables, figures and pages.

mod claims;
mod figure;
mod index;
mod latex;
mod numbers;
mod page;
mod table;
pub mod terminal;

pub use figure::{Parity, network_picture, parity_plot};
pub use index::index;

use crate::analysis::verdict::Judgement;
use crate::analysis::{Grid, Results, Summary, caveats, comparison, runs_table};
use crate::error::Error;
use crate::experiment::{Experiment, Run};
use figure::{Figure, Wardrobe};
use polars::prelude::{ParquetCompression, ParquetWriter};
use rayon::prelude::*;
use std::io::{self, Write};
use std::sync::Arc;
use table::Table;

const QUICK_STAMP: &str = "Quick run: few seeds and a short time. Not for publication.";

type Content<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + Send + Sync + 'a>;

/// A file of the results. The large tables are only made as they are written, so they never sit in memory.
pub struct File<'a> {
    /// Relative to the results folder, with `/`.
    pub path: String,
    content: Content<'a>,
}

impl<'a> File<'a> {
    pub fn of(path: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self::streamed(path, move |out| out.write_all(&bytes))
    }

    fn streamed(
        path: impl Into<String>,
        content: impl Fn(&mut dyn Write) -> io::Result<()> + Send + Sync + 'a,
    ) -> Self {
        Self { path: path.into(), content: Box::new(content) }
    }

    fn made(
        path: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        content(&mut bytes).map_err(failed)?;
        Ok(Self::of(path, bytes))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        (self.content)(out)
    }
}

pub struct Rendered<'a> {
    /// All of the results folder but the manifest.
    pub files: Vec<File<'a>>,
    pub warnings: Vec<String>,
    /// A few lines for the terminal.
    pub table: String,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::failed(format!("cannot make the report: {cause}"))
}

/// Writes nothing. `runs` are ordered by sweep, point and seed.
pub fn render<'a>(experiment: &'a Experiment, runs: &'a [Run]) -> Result<Rendered<'a>, Error> {
    let presentation = &experiment.presentation;
    let results = Results::new(experiment, runs);
    let grid = Arc::new(Grid::new(&results));
    let mut warnings = caveats(&results);
    let mut files = data_files(&results, &grid, &mut warnings)?;

    let judgements: Vec<Judgement> =
        presentation.claims.iter().map(|claim| Judgement::new(claim, &results)).collect();
    files.push(File::made("claims.csv", |out| claims::write_claims(&judgements, out))?);
    files.push(File::made("claim-checks.csv", |out| {
        claims::write_checks(&judgements, experiment, out)
    })?);

    let wardrobe = Wardrobe::new(&presentation.figures);
    let figures =
        presentation.figures.par_iter().map(|spec| Figure::new(spec, &results, &wardrobe));
    let mut pictures = Vec::new();
    let mut unequal = Vec::new();
    for (figure, spec) in
        figures.collect::<Result<Vec<_>, _>>()?.into_iter().zip(&presentation.figures)
    {
        unequal.extend(figure.caveat.iter().map(|caveat| (spec.name.as_str(), caveat.clone())));
        files.extend(figure.files);
        warnings.extend(figure.warnings);
        pictures.push((figure.svg, figure.caveat));
    }

    let tables: Vec<Table> =
        presentation.tables.iter().map(|spec| Table::new(spec, &results)).collect();
    for table in &tables {
        let latex = table.latex(experiment.quick.then_some(QUICK_STAMP));
        files.push(File::of(format!("tables/{}.tex", table.name), latex.into_bytes()));
        files.push(File::of(format!("tables/{}.csv", table.name), table.csv().map_err(failed)?));
    }

    let page = page::Contents {
        results: &results,
        judgements: &judgements,
        pictures: &pictures,
        tables: &tables,
        warnings: &warnings,
    };
    files.push(File::of("report.html", page.html()?.into_bytes()));
    files.push(File::of(index::DIGEST, index::digest(&results, &judgements)?));
    // The page has these beside the verdicts and figures.
    for judgement in &judgements {
        let id = &judgement.claim.id;
        warnings
            .extend(judgement.unequal_shares.iter().map(|caveat| format!("claim {id}: {caveat}")));
    }
    warnings.extend(unequal.iter().map(|(name, caveat)| format!("figure {name}: {caveat}")));
    Ok(Rendered { files, warnings, table: terminal::summary(&results, &grid, &judgements) })
}

fn data_files(
    results: &Results,
    grid: &Arc<Grid>,
    warnings: &mut Vec<String>,
) -> Result<Vec<File<'static>>, Error> {
    let mut table = runs_table(results.experiment, results.runs).map_err(failed)?;
    let summary = Summary::new(results, &table).map_err(failed)?;
    let mut parquet = Vec::new();
    let writer = ParquetWriter::new(&mut parquet)
        .with_compression(ParquetCompression::Snappy)
        .set_parallel(false);
    writer.finish(&mut table).map_err(failed)?;

    let baselines = comparison::affordable_baselines(grid);
    if baselines < usize::MAX {
        warnings.push(format!(
            "all pairs of schemes would be over {} rows, so comparisons.csv holds {}; `hopsweep compare` gives any other pair",
            comparison::MOST_ROWS,
            if baselines == 0 { "none" } else { "only those with each sweep's first scheme" }
        ));
    }
    let test = results.experiment.presentation.test;
    let [for_runs, for_summary, for_comparisons] = [(); 3].map(|()| Arc::clone(grid));
    Ok(vec![
        File::streamed("runs.csv", move |out| for_runs.write(out)),
        File::of("runs.parquet", parquet),
        File::streamed("summary.csv", move |out| summary.write(&for_summary, out)),
        File::streamed("comparisons.csv", move |out| {
            comparison::write(&for_comparisons, test, baselines, out)
        }),
    ])
}
