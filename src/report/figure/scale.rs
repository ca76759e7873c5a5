//! The axis of a metric: wide enough for its values and their intervals, or cut where the file says.

use super::axis::{PlotAxis, extremes};
use crate::report::presentation::figure::Mean;

#[derive(Default)]
pub(super) struct MetricScale {
    pub title: String,
    pub log: bool,
    /// Where it is cut.
    pub range: Option<(f64, f64)>,
    /// Values that it must reach.
    pub reach: Vec<f64>,
    /// Whether bars stand on it.
    pub from_zero: bool,
    pub is_difference: bool,
    /// The most that the metric can be.
    pub ceiling: Option<f64>,
}

impl MetricScale {
    pub(super) fn axis(&self, means: &[Mean]) -> PlotAxis {
        if let Some((low, high)) = self.range {
            return PlotAxis::cut(&self.title, low, high, self.log);
        }
        // Intervals may reach past what a metric can be, but its axis need not.
        let is_never_negative = !self.is_difference && means.iter().all(|mean| mean.value >= 0.0);
        let floor = if is_never_negative { 0.0 } else { f64::MIN };
        let ceiling = match self.ceiling {
            Some(ceiling) if means.iter().all(|mean| mean.value <= ceiling + 1e-9) => ceiling,
            _ => f64::MAX,
        };
        let mut ends = Vec::new();
        for mean in means {
            let (low, high) = mean.interval.unwrap_or((mean.value, mean.value));
            ends.extend([
                low.max(if self.log { mean.value / 3.0 } else { floor }),
                high.min(ceiling),
            ]);
        }
        let reach = self.reach.iter().filter(|&&value| !self.log || value > 0.0);
        let (mut low, mut high) = extremes(ends.iter().chain(reach).copied()).unwrap_or((1.0, 1.0));
        if self.log {
            // The shortest bar needs some length.
            low /= if self.from_zero { 1.5 } else { 1.0 };
        } else if self.from_zero || self.is_difference || (0.0..0.25 * high).contains(&low) {
            low = low.min(0.0);
            high = high.max(0.0);
        } else if high > 0.0 && high - low <= 1e-6 * high {
            low *= 0.9;
            high = (1.1 * high).min(ceiling);
        }
        let mut axis = PlotAxis::measured(&self.title, low, high, self.log);
        // Bars stand on the frame, but markers and caps would be lost in it.
        let caps = ends.iter().copied().filter(|&end| end != floor && end != ceiling);
        for value in means.iter().map(|mean| mean.value).chain(caps) {
            if !self.from_zero || value != 0.0 {
                axis.keep_clear_of(value, self.from_zero);
            }
        }
        axis
    }
}
