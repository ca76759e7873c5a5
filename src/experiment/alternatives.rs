//! The experiment as it would be with one `or` value written in place of its mark's value.

use super::document::Table;
use super::input_files::Files;
use super::limits::MOST_POINTS;
use super::load::Reading;
use super::{Alternative, Catalog, Experiment, expand, file};
use crate::Error;
use crate::problem::Problem;
use crate::schemes::Registry;
use std::collections::HashSet;

impl Experiment {
    /// In the file's order. A mark that an override has replaced has none.
    pub(crate) fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.provenance.iter().flat_map(|mark| &mark.alternatives)
    }

    /// With `--robust`, fills [`Self::under_alternatives`]. Without it, the alternatives are only checked.
    pub(crate) fn prepare_alternatives(&mut self, registry: &Registry) -> Result<(), Error> {
        let mut ids = Vec::new();
        for claim in &self.claims {
            if claim.exempt_sweep(self).is_none() {
                ids.push(claim.id.clone());
            }
        }
        if !self.overrides.robust || ids.is_empty() {
            return self.check_alternatives(registry);
        }
        self.build_alternatives(&ids, registry)
    }

    /// `ids` are those of the claims to judge again.
    pub(super) fn build_alternatives(
        &mut self,
        ids: &[String],
        registry: &Registry,
    ) -> Result<(), Error> {
        self.check_size_under_alternatives()?;
        // They all share one copy of each input file.
        let mut files = Files::new(&self.source);
        let mut said: HashSet<String> = self.warnings.iter().cloned().collect();
        let mut warnings = Vec::new();
        let mut experiments = Vec::new();
        for alternative in self.alternatives() {
            let refusal = |problem| self.refusal(alternative, &problem);
            let reading = Reading::Under(alternative);
            let mut changed =
                Self::build(&self.source, &self.overrides, registry, reading, &mut files)
                    .map_err(refusal)?;
            let mut news = std::mem::take(&mut changed.warnings);
            news.retain(|warning| said.insert(warning.clone()));
            let skipped = changed.read_metrics_and_claims(registry).map_err(refusal)?;
            changed.claims.retain(|claim| ids.contains(&claim.id));
            if changed.claims.len() < ids.len() {
                news.extend(skipped);
            }
            for warning in news {
                warnings.push(format!("under the alternative {}: {warning}", alternative.name()));
            }
            experiments.push(changed);
        }
        self.under_alternatives = experiments;
        self.warn(warnings);
        Ok(())
    }

    /// Of one of [`Self::under_alternatives`].
    pub(crate) fn alternative(&self) -> &Alternative {
        self.under.as_ref().expect("an experiment under an alternative")
    }

    fn check_size_under_alternatives(&self) -> Result<(), Error> {
        let count = self.alternatives().count();
        let points = self.all_points().count();
        if (count * points) as u64 > MOST_POINTS {
            return Err(Error::input(format!(
                "{}: {count} alternatives of {points} points each are past the limit of {MOST_POINTS} points; \
                 shorten an `or` or an axis, or choose a sweep with --sweep",
                self.source.label()
            )));
        }
        Ok(())
    }

    /// For a call that does not run them: refuses an alternative that conflicts with the file's other
    /// values. It looks only at the ends of the axes, which takes no time however large the grid is.
    fn check_alternatives(&self, registry: &Registry) -> Result<(), Error> {
        // An override may conflict with an alternative that this call has no use for.
        if self.quick || !self.narrowed.is_empty() {
            return Ok(());
        }
        let catalog = Catalog::new(registry);
        let mut files = Files::new(&self.source);
        for alternative in self.alternatives() {
            let refusal = |problem| self.refusal(alternative, &problem);
            let document = Table::parse(&self.source.text).map_err(refusal)?;
            let mut grids =
                file::read(&document, &catalog, Some(alternative)).map_err(refusal)?.sweeps;
            for (grid, sweep) in grids.iter_mut().zip(&self.sweeps) {
                grid.seeds = sweep.seeds.clone();
            }
            expand::check_corners(&grids, &mut files, &catalog, registry).map_err(refusal)?;
        }
        Ok(())
    }

    fn refusal(&self, alternative: &Alternative, problem: &Problem) -> Error {
        Error::input(self.source.show(&alternative.blame(problem)))
    }
}
