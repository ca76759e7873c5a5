//! Numbers as people read them in tables and sentences.

use crate::analysis::Estimate;
use crate::experiment::Unit;
use crate::problem::counted;
use crate::sim::Measure;

/// The decimals that give a number of this size three digits.
pub(crate) fn decimals_for(size: f64) -> usize {
    if size > 0.0 { (2.0 - libm::log10(size).floor()).clamp(0.0, 6.0) as usize } else { 1 }
}

/// A unit and a number of decimals for a column of values.
pub(crate) struct NumberFormat {
    pub unit: Unit,
    decimals: usize,
}

impl NumberFormat {
    /// The median size decides unit and decimals, so that an outlier hides nothing.
    pub(crate) fn new(
        estimates: impl Iterator<Item = Estimate>,
        unit: impl FnOnce(f64) -> Unit,
    ) -> Self {
        let mut sizes: Vec<f64> =
            estimates.map(|estimate| estimate.mean.abs()).filter(|&size| size > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        let typical = sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
        let unit = unit(typical);
        let most = if matches!(unit.name.as_str(), "%" | "points") { 2 } else { 6 };
        Self { decimals: decimals_for(typical / unit.size).min(most), unit }
    }

    pub(crate) fn of_metric(
        estimates: impl IntoIterator<Item = Estimate>,
        measure: Measure,
    ) -> Self {
        Self::new(estimates.into_iter(), |size| Unit::of_metric(measure, size, false))
    }

    pub(crate) fn of_differences(
        estimates: impl IntoIterator<Item = Estimate>,
        measure: Measure,
    ) -> Self {
        Self::new(estimates.into_iter(), |size| Unit::of_metric(measure, size, true))
    }

    pub(crate) fn plain(&self, value: f64) -> String {
        format!("{:.*}", self.decimals, value / self.unit.size)
    }

    pub(crate) fn signed(&self, value: f64) -> String {
        let size = self.plain(value.abs());
        let is_zero = size.chars().all(|letter| matches!(letter, '0' | '.'));
        if is_zero { size } else { format!("{}{size}", if value < 0.0 { '-' } else { '+' }) }
    }

    /// "52.1 ± 0.4".
    pub(crate) fn with_margin(&self, estimate: Option<Estimate>) -> String {
        let Some(estimate) = estimate else { return String::new() };
        self.plain(estimate.mean) + &self.margin(estimate)
    }

    fn margin(&self, estimate: Estimate) -> String {
        match estimate.half_width {
            Some(half) => format!(" ± {}", self.plain(half)),
            None => String::new(),
        }
    }

    /// "−2.1 ± 0.4 ms", with no more than two digits of the margin.
    pub(crate) fn difference(&self, estimate: Estimate) -> String {
        let mut decimals = self.decimals;
        if let Some(half) = estimate.half_width
            && half > 0.0
        {
            decimals = decimals.min(decimals_for(10.0 * half / self.unit.size));
        }
        let format = Self { unit: self.unit.clone(), decimals };
        let mean = format.signed(estimate.mean).replace('-', "−");
        self.unit.after(&(mean + &format.margin(estimate)))
    }

    /// "+1.2 to +3.4"; empty without an interval.
    pub(crate) fn ends(&self, estimate: Option<Estimate>) -> String {
        let Some(estimate) = estimate else { return String::new() };
        match (estimate.low(), estimate.high()) {
            (Some(low), Some(high)) => format!("{} to {}", self.signed(low), self.signed(high)),
            _ => String::new(),
        }
    }
}

pub(crate) fn p_value(p: Option<f64>) -> String {
    match p {
        None => String::new(),
        Some(p) if p < 1e-4 => "<0.0001".to_owned(),
        Some(p) => format!("{p:.4}"),
    }
}

/// "n = 10 seeds", "n = 5 to 20 seeds".
pub(crate) fn seeds(fewest: usize, most: usize) -> String {
    if fewest == most {
        format!("n = {}", counted(most, "seed"))
    } else {
        format!("n = {fewest} to {most} seeds")
    }
}
