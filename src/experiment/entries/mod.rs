//! What the readers of `[[claim]]`, `[[figure]]` and `[[table]]` share: the names that an entry can use,
//! and the points that it selects.

pub(crate) mod amount;
pub(crate) mod labels;
pub(crate) mod selection;
mod shape;
pub(crate) mod unit;
mod vocabulary;

pub(crate) use shape::{EntryKey, EntryProblem, Shape, misfit, one_of, only, some, switch, words};
pub(crate) use vocabulary::Vocabulary;

use super::Experiment;
use super::document::{Node, Table, check_file_name};
use crate::problem::Problem;
use std::collections::BTreeSet;

pub(crate) struct Entries<'a> {
    /// The whole file.
    pub root: &'a Table,
    pub experiment: &'a Experiment,
    pub warnings: &'a mut Vec<String>,
}

impl Entries<'_> {
    /// The entries of a section, each named by its `name_key`. Those that overrides have left without a
    /// meaning are skipped with a warning.
    pub(crate) fn read<Spec>(
        &mut self,
        section: &str,
        name_key: &str,
        parse: impl Fn(&str, &Table) -> Result<Spec, EntryProblem>,
    ) -> Result<Vec<Spec>, Problem> {
        let is_altered = self.experiment.vocabulary.is_altered;
        let mut specs = Vec::new();
        let mut names = BTreeSet::new();
        let mut misfits = Vec::new();
        let mut loose = Vec::new();
        for entry in self.root.all(section).flat_map(Node::list) {
            let misplaced = |_| entry.problem(format!("write each {section} under [[{section}]]"));
            let entry = entry.table().map_err(misplaced)?;
            let node = entry.require(name_key, &format!("\"{section}1\""))?;
            let name = node.scalar()?;
            check_file_name(name, &node.span)?;
            // Some file systems ignore letter case.
            if !names.insert(name.to_lowercase()) {
                return Err(
                    node.problem(format!("another {section} is called `{name}`; rename one"))
                );
            }
            match parse(name, entry) {
                Ok(spec) => specs.push(spec),
                Err(EntryProblem::OtherWorld) => self.warnings.push(format!(
                    "skipped {section} {name}, for it compares points that lie in different worlds; \
                     give both sides the same world, or make them labelled variants"
                )),
                Err(EntryProblem::Misfit(problem)) if is_altered => misfits.push((name, problem.message)),
                Err(EntryProblem::LooseAxis(problem)) if is_altered => loose.push((name, problem.message)),
                Err(
                    EntryProblem::Misfit(problem)
                    | EntryProblem::LooseAxis(problem)
                    | EntryProblem::Malformed(problem),
                ) => return Err(problem),
            }
        }
        for (left_out, cause) in [
            (misfits, "the sweeps as overridden do not fit"),
            (loose, "an axis is neither shown nor fixed"),
        ] {
            let Some((first, reason)) = left_out.first() else { continue };
            let names: Vec<&str> = left_out.iter().map(|(name, _)| *name).collect();
            self.warnings.push(format!(
                "skipped {section} {}, for {cause} ({first}: {reason})",
                names.join(", ")
            ));
        }
        Ok(specs)
    }
}
