//! Placeholder.
use crate::experiment::{Experiment, Run};
pub struct Estimate {
    pub mean: f64,
    pub half_width: Option<f64>,
}
pub fn interval(_: &[f64]) -> Option<Estimate> {
    None
}
pub fn runs_table(
    _: &Experiment,
    _: &[Run],
) -> polars::prelude::PolarsResult<polars::frame::DataFrame> {
    Ok(polars::frame::DataFrame::empty())
}
