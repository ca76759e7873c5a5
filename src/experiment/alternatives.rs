//! The experiment as it would be with one `or` value written in place of its mark's value.

use super::document::Table;
use super::input_files::Files;
use super::limits::MOST_POINTS;
use super::load::Reading;
use super::{Alternative, Catalog, Experiment, expand, file};
use crate::{Error, problem::Problem, schemes::Registry};
use std::collections::HashSet;

impl Experiment {
    /// In the file's order. A mark that an override has replaced has none.
    pub(crate) fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.provenance.iter().flat_map(|mark| &mark.alternatives)
    }

    /// One experiment for each alternative. Their further warnings are added to this one's.
    pub(crate) fn under_each_alternative(
        &mut self,
        registry: &Registry,
    ) -> Result<Vec<Self>, Error> {
        let (count, points) = (self.alternatives().count(), self.sweeps.iter());
        let points: usize = points.map(|sweep| sweep.points.len()).sum();
        if (count * points) as u64 > MOST_POINTS {
            return Err(Error::input(format!(
                "{}: {count} alternatives of {points} points each are past the limit of {MOST_POINTS} points; \
                 shorten an `or` or an axis, or choose a sweep with --sweep",
                self.source.label()
            )));
        }
        // They all share one copy of each input file.
        let mut files = Files::new(&self.source);
        let mut said: HashSet<String> = self.warnings.iter().cloned().collect();
        let (mut experiments, mut warnings) = (Vec::new(), Vec::new());
        for alternative in self.alternatives() {
            let reading = Reading::Under(alternative);
            let experiment =
                Self::build(&self.source, &self.overrides, registry, reading, &mut files)
                    .map_err(|problem| self.refusal(alternative, &problem))?;
            for warning in experiment.warnings.iter().filter(|&new| said.insert(new.clone())) {
                warnings.push(format!("under the alternative {}: {warning}", alternative.name()));
            }
            experiments.push(experiment);
        }
        self.warnings.append(&mut warnings);
        Ok(experiments)
    }

    /// For a call that does not run them: refuses an alternative that conflicts with the file's other
    /// values. It looks only at the ends of the axes, which takes no time however large the grid is.
    pub(crate) fn check_alternatives(&self, registry: &Registry) -> Result<(), Error> {
        // An override may conflict with an alternative that this call has no use for.
        if self.quick || !self.narrowed.is_empty() {
            return Ok(());
        }
        let (catalog, mut files) = (Catalog::new(registry), Files::new(&self.source));
        let mut check = |alternative| {
            let document = Table::parse(&self.source.text)?;
            let mut grids = file::read(&document, &catalog, Some(alternative))?.sweeps;
            for (grid, sweep) in grids.iter_mut().zip(&self.sweeps) {
                grid.seeds = sweep.seeds.clone();
            }
            expand::check_corners(&grids, &mut files, &catalog, registry)
        };
        self.alternatives().try_for_each(|alternative| {
            check(alternative).map_err(|problem| self.refusal(alternative, &problem))
        })
    }

    pub(crate) fn refusal(&self, alternative: &Alternative, problem: &Problem) -> Error {
        Error::input(self.source.show(&alternative.blame(problem)))
    }
}
