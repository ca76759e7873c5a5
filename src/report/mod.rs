//! Everything that is written about finished runs: tables, figures and pages.

mod claim_rows;
mod claims;
mod figure;
mod file;
mod html;
mod index;
mod latex;
mod numbers;
mod overview;
mod page;
pub(crate) mod presentation;
mod robustness;
mod table;
pub(crate) mod terminal;
#[cfg(test)]
mod tests;
mod verdicts;

pub(crate) use figure::{Parity, network_picture, parity_plot};
pub(crate) use file::QUICK_STAMP;
pub(crate) use index::index;

use crate::analysis::comparison::{self, Comparer, Pairs};
use crate::analysis::robustness::Record;
use crate::analysis::verdict::Judgement;
use crate::analysis::{Results, Warning, caveats, tables};
use crate::error::Error;
use crate::folder::{File, ROBUSTNESS_RECORD, ROBUSTNESS_TABLE};
use claim_rows::Claims;
use figure::{Figure, Palette};
use file::failed;
use overview::{Findings, Overview};
use presentation::Presentation;
use rayon::prelude::*;
use table::MeansTable;
use terminal::Detail;

pub(crate) struct Rendered<'a> {
    pub files: Vec<File<'a>>,
    pub warnings: Vec<Warning>,
    /// A few lines for the terminal.
    pub text: String,
}

/// The files that hold the runs themselves, and what `--robust` found in its own, now or earlier.
pub(crate) fn run_files<'a>(results: &'a Results, record: Option<&'a Record>) -> Vec<File<'a>> {
    let mut files = vec![
        File::streamed("runs.csv", |out| tables::write_runs(&results.runs, out)),
        File::streamed("runs.parquet", |out| {
            out.write_all(&tables::parquet(results).map_err(std::io::Error::other)?)
        }),
    ];
    if results.windows.count() > 0 {
        files.push(File::streamed("windows.csv", |out| tables::write_runs(&results.windows, out)));
    }
    if let Some(record) = record {
        files.push(File::streamed(ROBUSTNESS_RECORD, |out| record.write(out)));
    }
    files
}

/// All that is derived from the runs, of which there are `runs` distinct ones. Writes nothing.
pub(crate) fn render<'a>(
    results: &'a Results<'a>,
    presentation: &'a Presentation,
    runs: usize,
    record: Option<&Record>,
    detail: Detail,
) -> Result<Rendered<'a>, Error> {
    let experiment = results.experiment;
    let has_math = presentation.style.math;
    let mut warnings = caveats(results, &presentation.plotted_metrics());
    let summary = File::streamed("summary.csv", |out| {
        tables::write_summary(&results.runs, &results.measured, out)
    });
    let mut files = vec![summary, comparisons(results, &mut warnings)];

    let mut claims = Claims::new(results, record, &presentation.style)?;
    for tornado in claims.tornadoes.iter_mut().flatten() {
        files.extend(std::mem::take(&mut tornado.files));
    }
    let Claims { judgements, standings, lines, .. } = &claims;
    files.push(File::made("claims.csv", |out| {
        claims::write_claims(judgements, lines, results.experiment, out)
    })?);
    files.push(File::made("claim-checks.csv", |out| {
        claims::write_checks(judgements, experiment, out)
    })?);
    if let Some(record) = record {
        files.push(File::made(ROBUSTNESS_TABLE, |out| {
            robustness::write(judgements, standings, out)
        })?);
        warnings.extend(robustness::warnings(judgements, standings, record));
    }

    let palette = Palette::new(presentation);
    let figures = presentation.figures.par_iter().map(|spec| Figure::new(spec, results, &palette));
    let mut figures: Vec<Figure> = figures.collect::<Result<_, _>>()?;
    for figure in &mut figures {
        files.extend(std::mem::take(&mut figure.files));
        warnings.extend(figure.warnings.drain(..).map(Warning::from));
    }

    let tables: Vec<MeansTable> =
        presentation.tables.iter().map(|spec| MeansTable::new(spec, results)).collect();
    for table in &tables {
        let latex = table.latex(experiment.quick.then_some(QUICK_STAMP), has_math);
        files.push(File::of(format!("tables/{}.tex", table.name), latex.into_bytes()));
        files.push(File::of(format!("tables/{}.csv", table.name), table.csv().map_err(failed)?));
    }

    let overviews: Vec<_> =
        (0..experiment.sweeps.len()).map(|sweep| Overview::new(results, sweep)).collect();
    let findings = Findings::new(results, presentation);
    let page = page::Contents {
        results,
        has_math,
        runs,
        findings: &findings,
        claims: &claims,
        figures: &figures,
        tables: &tables,
        overviews: &overviews,
        warnings: &warnings,
    };
    files.push(File::of("report.html", page.html()?.into_bytes()));
    files.push(File::of(
        index::DIGEST,
        index::digest(experiment, presentation, runs, &findings, claims.shown())?,
    ));
    if !experiment.quick {
        warnings.extend(unequal_shares(judgements, &figures, detail));
    }
    let text =
        terminal::summary(results, &overviews[0], &findings, claims.shown(), has_math, detail);
    Ok(Rendered { files, warnings, text })
}

fn comparisons<'a>(results: &'a Results, warnings: &mut Vec<Warning>) -> File<'a> {
    let families: Vec<_> =
        (0..results.experiment.sweeps.len()).flat_map(|sweep| results.families(sweep)).collect();
    let baselines = comparison::affordable_baselines(&results.runs, &families);
    if baselines < usize::MAX {
        warnings.push(Warning::from(format!(
            "all pairs of schemes would be over {} rows, so comparisons.csv holds {}; `hopsweep compare` gives any other pair",
            comparison::MOST_ROWS,
            if baselines == 0 { "none" } else { "only those with each sweep's first scheme" }
        )));
    }
    let test = results.experiment.test;
    let comparer = Comparer {
        runs: &results.runs,
        metrics: &results.measured,
        test,
        pairs: Pairs::WithFirst(baselines),
    };
    File::streamed("comparisons.csv", move |out| comparer.write(&families, out))
}

/// For the terminal, what the page has beside each verdict and figure. Equal warnings share a line, and
/// unless all are asked for, the first stands for them all.
fn unequal_shares(judgements: &[Judgement], figures: &[Figure], detail: Detail) -> Vec<Warning> {
    let of_claims = judgements
        .iter()
        .map(|judged| (format!("claim {}", judged.claim.id), &judged.unequal_shares));
    let of_figures =
        figures.iter().map(|figure| (format!("figure {}", figure.spec.name), &figure.caveat));
    let mut lines: Vec<(Vec<String>, &String)> = Vec::new();
    for (name, warning) in of_claims.chain(of_figures) {
        let Some(warning) = warning else { continue };
        match lines.iter_mut().find(|line| line.1 == warning) {
            Some((names, _)) => names.push(name),
            None => lines.push((vec![name], warning)),
        }
    }
    let count: usize = lines.iter().map(|(names, _)| names.len()).sum();
    let texts = match (detail, lines.first()) {
        (Detail::Brief | Detail::Usual, Some((names, warning))) if count > 1 => {
            vec![format!("{} and {} more, which the report marks: {warning}", names[0], count - 1)]
        }
        _ => lines
            .iter()
            .map(|(names, warning)| format!("{}: {warning}", names.join(", ")))
            .collect(),
    };
    let gist =
        "latency or cost is compared between sides that answer different shares of the requests";
    texts.into_iter().map(|text| Warning::with_gist(gist, text)).collect()
}
