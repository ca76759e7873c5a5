//! Quantiles of latencies in constant memory.

use crate::world::Time;

/// Each doubling has 128 bins, so a bin is less than 1 % wide.
const BIN_BITS: u32 = 7;

pub(super) struct Histogram {
    /// Count and sum. A bin stands for its mean, which is exact when all its values are equal.
    bins: Vec<(u64, f64)>,
}

impl Histogram {
    pub(super) fn new() -> Self {
        Self { bins: vec![(0, 0.0); 64 << BIN_BITS] }
    }

    #[inline]
    pub(super) fn add(&mut self, value: Time) {
        let shift = (value | 1 << BIN_BITS).ilog2() - BIN_BITS;
        let bin = &mut self.bins[((shift as usize) << BIN_BITS) + (value >> shift) as usize];
        *bin = (bin.0 + 1, bin.1 + value as i64 as f64);
    }

    /// In seconds, for ascending `percents`: the least value that so many of the values do not exceed.
    pub(super) fn quantiles<const N: usize>(&self, percents: [u64; N]) -> [f64; N] {
        let total: u64 = self.bins.iter().map(|bin| bin.0).sum();
        let (mut bins, mut seen, mut value) = (self.bins.iter(), 0, f64::NAN);
        percents.map(|percent| {
            while seen < (total * percent).div_ceil(100).max(1) {
                let Some(&(count, sum)) = bins.next() else { break };
                seen += count;
                value = sum / count as f64 / 1e9;
            }
            value
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_within_one_percent_of_the_sorted_values() {
        let values: Vec<Time> = (0..1000).map(|index| index * index * index * 37).collect();
        let mut histogram = Histogram::new();
        assert!(histogram.quantiles([50])[0].is_nan());
        values.iter().for_each(|&value| histogram.add(value));
        for (found, rank) in
            histogram.quantiles([0, 50, 95, 100]).into_iter().zip([0, 499, 949, 999])
        {
            let exact = values[rank] as f64 / 1e9;
            assert!((found - exact).abs() <= 0.01 * exact, "{found} for {exact}");
        }
    }
}
