//! TCCA's equations 1 to 7: what a piece of work earns or costs.

use hopsweep::scheme::Resources;

/// α, β and γ of equations 1 and 5.
#[derive(Clone, Copy, Debug)]
pub struct Weights(pub [f64; 3]);

impl Weights {
    fn of(self, criteria: [f64; 3]) -> f64 {
        self.0.iter().zip(criteria).map(|(weight, criterion)| weight * criterion).sum()
    }

    /// Equation 1.
    pub fn resource_value(self, resources: Resources) -> f64 {
        self.of([resources.battery, resources.memory, resources.processing])
    }

    /// Equation 5. Each criterion is a share of its largest possible value.
    pub fn demand_value(self, size: f64, access_probability: f64, delay: f64) -> f64 {
        self.of([size, access_probability, delay])
    }
}

/// The mean distance of two uniform points in a rectangle. Equation 2 is their density up to the
/// shorter side; this closed form covers all distances, and gives equation 3 for a square.
pub fn mean_distance(width: f64, height: f64) -> f64 {
    let long = width.max(height);
    // The terms cancel in a thinner strip, which is a line for this purpose.
    let ratio = (width.min(height) / long).max(1e-3);
    let squared = ratio * ratio;
    let diagonal = (1.0 + ratio * ratio).sqrt();
    let logarithms =
        squared * libm::log((1.0 + diagonal) / ratio) + libm::log(ratio + diagonal) / ratio;
    long * (1.0 / squared
        + squared * ratio
        + diagonal * (3.0 - 1.0 / squared - squared)
        + 2.5 * logarithms)
        / 15.0
}

/// The change of credit by equations 6 and 7, with the μ of Table 1.
pub fn payoff(demand: f64, resource: f64, cooperated: bool) -> f64 {
    // An empty node would make the ratio infinite.
    let comparison = demand / resource.max(0.01);
    let for_reward = match comparison - 1.0 {
        excess if excess > 1e-9 => 0.8,
        excess if excess < -1e-9 => 0.2,
        _ => 0.5,
    };
    if cooperated { for_reward * comparison } else { -(1.0 - for_reward) * comparison }
}

#[cfg(test)]
mod tests {
    use super::*;
    use hopsweep_sim::world::{Purpose, Stream};

    #[test]
    fn table_1_comes_out() {
        // The paper prints 5.6 for 6 − 0.8 × 0.6, and the other values to one decimal.
        for (demand, resource, penalised, rewarded) in
            [(3.0, 3.0, 5.5, 6.5), (5.0, 3.0, 5.667, 7.333), (3.0, 5.0, 5.52, 6.12)]
        {
            assert!((6.0 + payoff(demand, resource, false) - penalised).abs() < 1e-3);
            assert!((6.0 + payoff(demand, resource, true) - rewarded).abs() < 1e-3);
        }
    }

    #[test]
    fn the_mean_distance_is_that_of_equation_3_and_of_random_points() {
        assert!((mean_distance(1000.0, 1000.0) - 521.4).abs() < 0.05);
        assert!((mean_distance(0.01, 3000.0) - 1000.0).abs() < 0.5);
        let mut random = Stream::new(1, Purpose::Scheme, 0);
        let mut gap = |side: f64| side * (random.unit() - random.unit());
        let sampled = (0..100_000).map(|_| gap(1500.0).hypot(gap(500.0))).sum::<f64>() / 100_000.0;
        assert!((mean_distance(1500.0, 500.0) - sampled).abs() < 4.0);
    }
}
