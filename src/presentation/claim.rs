//! A claim as the file makes it, expanded into its checks.

use super::metric::MetricId;
use super::points::PointId;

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Expectation {
    /// Each check's last operand is above (`sign` 1) or below (-1) its first, by a size in a range.
    Differs { sign: f64, least: Option<f64>, most: Option<f64> },
    /// No two operands of a check differ by the margin.
    Equal { margin: f64 },
}

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub sweep: usize,
    /// Which of the claim's points it belongs to, from 0.
    pub point: usize,
    /// Which points, in words.
    pub subject: String,
    pub against: String,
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
