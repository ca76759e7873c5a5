//! One node's path, as a sequence of fixes made on demand.

use super::gauss_markov::GaussMarkovWalk;
use super::manhattan::ManhattanWalk;
use super::{Fix, Stream, Trace};
use crate::scenario::Waypoint;
use std::sync::Arc;

pub(super) enum Walk {
    Still(Fix),
    Waypoint(Box<WaypointWalk>),
    Manhattan(Box<ManhattanWalk>),
    GaussMarkov(Box<GaussMarkovWalk>),
    Traced { trace: Arc<Trace>, node: usize, start: f64, next: usize },
}

impl Walk {
    /// The next fix, or `None` when the node stays where it is. There is at least one.
    pub(super) fn next_fix(&mut self, is_first: bool) -> Option<Fix> {
        match self {
            Walk::Still(fix) => is_first.then_some(*fix),
            Walk::Waypoint(walk) => Some(if is_first { walk.start() } else { walk.go_on() }),
            Walk::Manhattan(walk) => Some(if is_first { walk.start() } else { walk.go_on() }),
            Walk::GaussMarkov(walk) => Some(if is_first { walk.fix() } else { walk.go_on() }),
            Walk::Traced { trace, node, start, next } => {
                let (fix, after) = if is_first {
                    trace.entry(*node, *start)
                } else {
                    (*trace.paths[*node].get(*next)?, *next + 1)
                };
                *next = after;
                Some(Fix { time: fix.time - *start, ..fix })
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Region {
    Rectangle {
        left: f64,
        bottom: f64,
        width: f64,
        height: f64,
    },
    /// Around the origin.
    Disc {
        radius: f64,
    },
}

impl Region {
    pub(super) fn point(self, random: &mut Stream) -> (f64, f64) {
        match self {
            Region::Rectangle { left, bottom, width, height } => {
                (left + width * random.unit(), bottom + height * random.unit())
            }
            Region::Disc { radius } => loop {
                let x = random.between(-1.0, 1.0);
                let y = random.between(-1.0, 1.0);
                if x * x + y * y <= 1.0 {
                    return (x * radius, y * radius);
                }
            },
        }
    }

    fn diameter(self) -> f64 {
        match self {
            Region::Rectangle { width, height, .. } => distance((0.0, 0.0), (width, height)),
            Region::Disc { radius } => 2.0 * radius,
        }
    }
}

fn distance(a: (f64, f64), b: (f64, f64)) -> f64 {
    ((a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1)).sqrt()
}

/// Random waypoint, in its stationary state from time 0.
pub(super) struct WaypointWalk {
    law: Waypoint,
    region: Region,
    random: Stream,
    /// Drawn, and the next to be handed out.
    ahead: Fix,
    pausing: bool,
}

impl WaypointWalk {
    pub(super) fn walk(law: Waypoint, region: Region, random: Stream) -> Walk {
        let ahead = Fix { time: 0.0, x: 0.0, y: 0.0 };
        Walk::Waypoint(Box::new(Self { law, region, random, ahead, pausing: false }))
    }

    /// A random instant falls in a leg or a pause in proportion to its length (Navidi and Camp).
    /// Legs are proposed as if they crossed the whole region and accepted by their true length.
    fn start(&mut self) -> Fix {
        let Waypoint { min_speed, max_speed, pause, fixed_pause } = self.law;
        let spread = libm::log(max_speed / min_speed);
        let mean_slowness =
            if spread > 1e-9 { spread / (max_speed - min_speed) } else { 1.0 / min_speed };
        let diameter = self.region.diameter();
        loop {
            let from = self.region.point(&mut self.random);
            if self.random.unit() * (pause + diameter * mean_slowness) < pause {
                let draw = self.random.unit();
                let left =
                    if fixed_pause { pause * draw } else { 2.0 * pause * (1.0 - draw.sqrt()) };
                self.ahead = Fix { time: left, x: from.0, y: from.1 };
                self.pausing = true;
                return Fix { time: 0.0, ..self.ahead };
            }
            let to = self.region.point(&mut self.random);
            if self.random.unit() * diameter < distance(from, to) {
                let speed = min_speed * libm::exp(spread * self.random.unit());
                let done = self.random.unit();
                let at = (from.0 + done * (to.0 - from.0), from.1 + done * (to.1 - from.1));
                self.ahead = Fix { time: distance(at, to) / speed, x: to.0, y: to.1 };
                return Fix { time: 0.0, x: at.0, y: at.1 };
            }
        }
    }

    fn go_on(&mut self) -> Fix {
        let Waypoint { min_speed, max_speed, pause, fixed_pause } = self.law;
        let fix = self.ahead;
        self.pausing = !self.pausing && pause > 0.0;
        if self.pausing {
            self.ahead.time +=
                if fixed_pause { pause } else { self.random.between(0.0, 2.0 * pause) };
        } else {
            let (x, y) = self.region.point(&mut self.random);
            let took = distance((fix.x, fix.y), (x, y)) / self.random.between(min_speed, max_speed);
            self.ahead = Fix { time: fix.time + took, x, y };
        }
        fix
    }
}
