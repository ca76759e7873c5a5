//! `validate`: the table and the plot of hopsweep beside its references.

use super::terminal;
use crate::Error;
use crate::sweep::Staged;
use crate::validation::{self, Agreement};
use std::path::{Path, PathBuf};

const TABLE_START: &str = "<!-- hopsweep validate -->\n";
const TABLE_END: &str = "<!-- end -->\n";

#[derive(clap::Args)]
#[command(after_help = "Example, in hopsweep's source folder:\n  hopsweep validate --out docs")]
pub(super) struct Args {
    /// The stored figures: the folder of this name in hopsweep's source
    #[arg(default_value = "validation")]
    folder: PathBuf,
    /// Write validation.svg there, and the table in validation.md; without it, print the table
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<(), Error> {
    if !args.folder.join("ns2").is_dir() {
        return Err(Error::input(format!(
            "{} holds no stored figures; name the folder `validation` of hopsweep's source",
            args.folder.display()
        )));
    }
    let page = args.out.as_ref().map(|out| out.join("validation.md"));
    let (before, after) = match &page {
        Some(page) => around_table(page)?,
        None => Default::default(),
    };
    let findings = validation::findings(&args.folder)?;
    let table = validation::table(&findings);
    if let Some(page) = &page {
        let plot = validation::plot(&findings);
        let picture = page.with_extension("svg");
        let staged = [
            Staged::write(page, |out| {
                write!(out, "{before}{TABLE_START}{table}{TABLE_END}{after}")
            })?,
            Staged::write(&picture, |out| out.write_all(plot.as_bytes()))?,
        ];
        staged.into_iter().try_for_each(Staged::commit)?;
        terminal::print(&format!("Wrote {} and {}\n", page.display(), picture.display()));
    } else {
        terminal::print(&table);
    }
    let count = |verdict| findings.iter().filter(|finding| finding.agreement() == verdict).count();
    let summary = format!(
        "of {} cases, {} agree, {} agree only like for like, and {} differ",
        findings.len(),
        count(Agreement::Agrees),
        count(Agreement::AgreesLikeForLike),
        count(Agreement::Differs)
    );
    if count(Agreement::Differs) > 0 {
        return Err(Error::failed(summary));
    }
    terminal::print(&format!("{summary}\n"));
    Ok(())
}

/// The page's own text, which is kept. A page that has no table yet gets it at its end.
fn around_table(page: &Path) -> Result<(String, String), Error> {
    let text = match crate::text::read(page, 10_000_000) {
        Ok(text) => text,
        Err(_) if page.try_exists().is_ok_and(|exists| !exists) => String::new(),
        Err(cause) => return Err(Error::input(format!("{}: {cause}", page.display()))),
    };
    let (before, rest) = text.split_once(TABLE_START).unwrap_or((&text, ""));
    let after = rest.split_once(TABLE_END).map_or(rest, |(_, after)| after);
    Ok((before.to_owned(), after.to_owned()))
}
