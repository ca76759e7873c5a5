//! Metrics that a scheme reports itself.

use crate::sim::{Better, Measure};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Summary {
    PerRequest,
    Mean,
    Total,
}

/// A metric of one scheme, made from the values that its nodes [`record`](super::Node::record) after the
/// warm-up. It gets summaries, tests and figures like any other, as `<scheme>.<name>`.
///
/// ```
/// # use hopsweep_sim::scheme::OwnMetric;
/// const PUSHES: OwnMetric = OwnMetric::per_request("pushes", "Pushes per request").lower_is_better();
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct OwnMetric {
    pub(crate) name: &'static str,
    pub(crate) label: &'static str,
    pub(crate) about: &'static str,
    pub(crate) measure: Measure,
    pub(crate) better: Better,
    summary: Summary,
}

impl OwnMetric {
    const fn new(name: &'static str, label: &'static str, summary: Summary) -> Self {
        Self { name, label, about: label, measure: Measure::Plain, better: Better::High, summary }
    }

    /// The sum of the values over the number of requests. `label` titles a figure's axis.
    pub const fn per_request(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Summary::PerRequest)
    }

    /// The mean of the values; undefined if there are none.
    pub const fn mean(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Summary::Mean)
    }

    /// The sum of the values.
    pub const fn total(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Summary::Total)
    }

    /// Explains it in `hopsweep list metrics`, in place of its label.
    pub const fn about(mut self, about: &'static str) -> Self {
        self.about = about;
        self
    }

    /// Low values rank first.
    pub const fn lower_is_better(mut self) -> Self {
        self.better = Better::Low;
        self
    }

    /// It is a fraction, and is shown in percent.
    pub const fn in_percent(mut self) -> Self {
        self.measure = Measure::Share;
        self
    }

    /// It is a time, recorded in seconds.
    pub const fn in_seconds(mut self) -> Self {
        self.measure = Measure::Seconds;
        self
    }

    /// It is a size, recorded in bytes.
    pub const fn in_bytes(mut self) -> Self {
        self.measure = Measure::Bytes;
        self
    }

    /// NaN where it is undefined.
    pub(super) fn value(&self, recorded: Recorded, requests: f64) -> f64 {
        let divisor = match self.summary {
            Summary::PerRequest => requests,
            Summary::Mean => recorded.count as f64,
            Summary::Total => 1.0,
        };
        let value = recorded.sum / divisor;
        if value.is_finite() { value } else { f64::NAN }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Recorded {
    pub(super) sum: f64,
    pub(super) count: u64,
}
