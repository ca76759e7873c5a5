//! Requests of nodes that are rarely active, at a cost that does not depend on their periods.
//!
//! A Poisson process that is switched on and off for exponential times is a renewal process: each gap
//! is one of two exponentials, a short one within a burst or a long one between bursts.

use super::{NodeId, Purpose, Stream};
use crate::scenario::Periods;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy)]
struct Gaps {
    short_mean: f64,
    long_mean: f64,
    long_chance: f64,
}

impl Gaps {
    /// `rate` is the mean over both periods.
    fn new(rate: f64, periods: Periods) -> Self {
        let active_rate = rate * (periods.active + periods.idle) / periods.active;
        let stops = 1.0 / periods.active;
        let resumes = 1.0 / periods.idle;
        // The two rates are the roots of x² - (active_rate + stops + resumes) x + active_rate × resumes.
        // These forms subtract no nearly equal numbers.
        let sum = active_rate + stops + resumes;
        let fast = (sum + (sum * sum - 4.0 * active_rate * resumes).sqrt()) / 2.0;
        let slow = active_rate * resumes / fast;
        let long_chance = active_rate * stops / (active_rate - slow) / (fast - slow);
        Self { short_mean: 1.0 / fast, long_mean: 1.0 / slow, long_chance }
    }

    /// From a random instant to the next request. That instant falls in a gap in proportion to its length.
    fn remaining(self) -> Self {
        let long = self.long_chance * self.long_mean;
        Self { long_chance: long / (long + (1.0 - self.long_chance) * self.short_mean), ..self }
    }

    fn draw(self, random: &mut Stream) -> f64 {
        let is_long = random.unit() < self.long_chance;
        random.exponential(if is_long { self.long_mean } else { self.short_mean })
    }
}

pub(super) struct Bursts {
    random: Stream,
    gaps: [Gaps; 2],
    /// Each node's next time, the node and its class. The bits of positive floats sort as the floats do.
    next: BinaryHeap<Reverse<(u64, NodeId, usize)>>,
}

impl Bursts {
    /// Each class is some nodes, and the mean rate of each.
    pub(super) fn new(seed: u64, periods: Periods, classes: [(&[NodeId], f64); 2]) -> Self {
        let mut random = Stream::new(seed, Purpose::Periods, 0);
        let gaps = classes.map(|(_, rate)| Gaps::new(rate, periods));
        let mut next = BinaryHeap::new();
        for (class, (nodes, _)) in classes.into_iter().enumerate() {
            for &node in nodes {
                let time = gaps[class].remaining().draw(&mut random).abs();
                next.push(Reverse((time.to_bits(), node, class)));
            }
        }
        Self { random, gaps, next }
    }

    pub(super) fn next_before(&mut self, end: f64) -> Option<(f64, NodeId)> {
        let mut earliest = self.next.peek_mut()?;
        let Reverse((bits, node, class)) = *earliest;
        let time = f64::from_bits(bits);
        if time >= end {
            return None;
        }
        let later = time + self.gaps[class].draw(&mut self.random);
        *earliest = Reverse((later.to_bits(), node, class));
        Some((time, node))
    }
}
