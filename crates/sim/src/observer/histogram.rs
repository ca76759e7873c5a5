//! Quantiles of latencies in constant memory.

use crate::world::Time;

/// Each doubling has 128 bins, so a bin is less than 1 % wide.
const BIN_BITS: u32 = 7;

/// It stands for its mean, which is exact when all its values are equal.
#[derive(Clone, Copy, Default)]
struct Bin {
    count: u64,
    sum: f64,
}

pub(super) struct Histogram {
    bins: Vec<Bin>,
}

impl Histogram {
    pub(super) fn new() -> Self {
        Self { bins: vec![Bin::default(); 64 << BIN_BITS] }
    }

    #[inline]
    pub(super) fn add(&mut self, value: Time) {
        let shift = (value | 1 << BIN_BITS).ilog2() - BIN_BITS;
        let bin = &mut self.bins[((shift as usize) << BIN_BITS) + (value >> shift) as usize];
        bin.count += 1;
        // Through i64, which converts in one instruction.
        bin.sum += value as i64 as f64;
    }

    /// In seconds, for ascending `percents`: the least value that so many of the values do not exceed.
    pub(super) fn quantiles<const N: usize>(&self, percents: [u64; N]) -> [f64; N] {
        let total: u64 = self.bins.iter().map(|bin| bin.count).sum();
        let mut bins = self.bins.iter();
        let mut seen = 0;
        let mut value = f64::NAN;
        percents.map(|percent| {
            while seen < (total * percent).div_ceil(100).max(1) {
                let Some(bin) = bins.next() else { break };
                seen += bin.count;
                value = bin.sum / bin.count as f64 / 1e9;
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
