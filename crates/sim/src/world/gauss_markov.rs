//! Movement whose speed and direction each keep a part of their last value. The border is a mirror.

use super::{Fix, Stream};
use crate::scenario::GaussMarkov;
use std::f64::consts::TAU;

/// It moves on an endless plane, which is folded into the area.
pub(super) struct GaussMarkovWalk {
    law: GaussMarkov,
    area: (f64, f64),
    random: Stream,
    unfolded: Fix,
    mean_direction: f64,
    /// How many deviations each lies from its mean.
    speed: f64,
    direction: f64,
}

impl GaussMarkovWalk {
    /// In the stationary state.
    pub(super) fn new(law: GaussMarkov, area: (f64, f64), mut random: Stream) -> Self {
        Self {
            law,
            area,
            unfolded: Fix { time: 0.0, x: area.0 * random.unit(), y: area.1 * random.unit() },
            mean_direction: TAU * random.unit(),
            speed: random.gaussian(),
            direction: random.gaussian(),
            random,
        }
    }

    pub(super) fn fix(&self) -> Fix {
        let Fix { time, x, y } = self.unfolded;
        Fix { time, x: fold(x, self.area.0), y: fold(y, self.area.1) }
    }

    pub(super) fn go_on(&mut self) -> Fix {
        let GaussMarkov { min_speed, max_speed, step, memory, direction_sd } = self.law;
        // The bounds of the speed lie two deviations from its mean.
        let speed = min_speed + (max_speed - min_speed) * (0.5 + self.speed / 4.0).clamp(0.0, 1.0);
        let (north, east) = libm::sincos(self.mean_direction + direction_sd * self.direction);
        self.unfolded.time += step;
        self.unfolded.x += east * speed * step;
        self.unfolded.y += north * speed * step;
        let novelty = (1.0 - memory * memory).sqrt();
        self.speed = memory * self.speed + novelty * self.random.gaussian();
        self.direction = memory * self.direction + novelty * self.random.gaussian();
        self.fix()
    }
}

fn fold(coordinate: f64, side: f64) -> f64 {
    side - (coordinate.rem_euclid(2.0 * side) - side).abs()
}
