//! A claim as the file makes it, expanded into its checks.

mod baseline;
pub(crate) mod entry;
pub(super) mod power;
mod repeats;

use super::document::Table;
use super::entries::Entries;
use super::{Experiment, MetricId, PointId, Unit};
use crate::problem::Problem;
use crate::sim::Measure;

/// The file's claims, each repeat after its main claim.
pub(super) fn read(
    root: &Table,
    experiment: &Experiment,
    warnings: &mut Vec<String>,
) -> Result<Vec<ClaimSpec>, Problem> {
    let claims = Entries { root, experiment, warnings }.read("claim", "id", |id, written| {
        entry::parse(id, &repeats::completed(written, root)?, experiment)
    })?;
    Ok(repeats::arrange(claims))
}

#[derive(Clone, Debug)]
pub(crate) struct ClaimSpec {
    pub id: String,
    pub statement: String,
    pub source: String,
    pub metric: MetricId,
    pub expectation: Expectation,
    /// What completes the expectation in words: "than zone", "as cache.size grows".
    pub reference: String,
    /// Whether the expectation's numbers are fractions of the baseline.
    pub relative: bool,
    pub checks: Vec<Check>,
    /// How many points the checks belong to. Along a key, each line counts as one.
    pub points: usize,
    pub is_along_key: bool,
    /// The id of the claim that this one repeats.
    pub repeats: Option<String>,
    /// The setting or reading under which it is judged.
    pub under: String,
}

impl ClaimSpec {
    /// The points whose runs decide it, check by check.
    pub(crate) fn measured(&self) -> impl Iterator<Item = PointId> {
        self.checks.iter().flat_map(|check| &check.operands).filter_map(Operand::point)
    }

    /// The unit for effects of about this size.
    pub(crate) fn unit(&self, measure: Measure, size: f64) -> Unit {
        if self.relative { Unit::percent() } else { Unit::of_metric(measure, size, true) }
    }

    /// The first of its sweeps that has `robust = false`.
    pub(crate) fn exempt_sweep<'a>(&self, experiment: &'a Experiment) -> Option<&'a str> {
        let mut sweeps = self.checks.iter().map(|check| &experiment.sweeps[check.sweep]);
        sweeps.find(|sweep| !sweep.is_robust).map(|sweep| sweep.name.as_str())
    }
}

/// Its `Debug` text is hashed into stored `robustness.json` files, and must not change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Expectation {
    /// Each check's last operand is above (`sign` 1) or below (-1) its first, by a size in a range.
    Differs { sign: f64, least: Option<f64>, most: Option<f64> },
    /// No two operands of a check differ by the margin.
    Equal { margin: f64 },
}

impl Expectation {
    /// How far an effect lies inside what is claimed; negative outside.
    pub(crate) fn lead(self, effect: f64) -> f64 {
        match self {
            Self::Equal { margin } => margin - effect.abs(),
            Self::Differs { sign, least, most } => {
                let size = sign * effect;
                (size - least.unwrap_or(0.0)).min(most.map_or(f64::INFINITY, |most| most - size))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub sweep: usize,
    /// Which of the claim's points it belongs to, from 0.
    pub point: usize,
    /// Which points, in words.
    pub subject: String,
    pub against: String,
    /// The same in the words of figures.
    pub against_label: String,
    /// A baseline and what is compared with it, or the points along a key.
    pub operands: Vec<Operand>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operand {
    Measured(PointId, MetricId),
    Constant(f64),
}

impl Operand {
    pub(crate) fn point(&self) -> Option<PointId> {
        match self {
            Operand::Measured(id, _) => Some(*id),
            Operand::Constant(_) => None,
        }
    }
}
