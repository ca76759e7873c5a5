//! The discrete-event simulation.

mod metrics;

pub use metrics::{Measure, Metric, Metrics, QUANTILES};
