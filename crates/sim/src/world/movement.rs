//! Where all nodes are, as time advances.

use super::gauss_markov::Drifter;
use super::manhattan::Driver;
use super::paths::position;
use super::walk::{RandomWaypoint, Region, Walk};
use super::{Fix, NodeId, Purpose, Stream, Trace, World};
use crate::scenario::{Mobility, Waypoint};

/// The current legs of some walks, as arrays.
struct Legs {
    walks: Vec<Walk>,
    /// The fix at which each leg ends; its time is infinite after the last.
    ends: Vec<Fix>,
    start: Vec<f64>,
    x: Vec<f64>,
    y: Vec<f64>,
    speed_x: Vec<f64>,
    speed_y: Vec<f64>,
    first_end: f64,
    moving: bool,
}

impl Legs {
    fn new(mut walks: Vec<Walk>) -> Self {
        let ends: Vec<Fix> =
            walks.iter_mut().map(|walk| walk.next_fix(true).expect("a first fix")).collect();
        let zeros = vec![0.0; walks.len()];
        Self {
            start: zeros.clone(),
            x: ends.iter().map(|fix| fix.x).collect(),
            y: ends.iter().map(|fix| fix.y).collect(),
            speed_x: zeros.clone(),
            speed_y: zeros,
            first_end: f64::NEG_INFINITY,
            moving: false,
            walks,
            ends,
        }
    }

    fn next_leg(&mut self, index: usize) {
        let from = self.ends[index];
        let to = self.walks[index].next_fix(false).unwrap_or(Fix { time: f64::INFINITY, ..from });
        let pace = if to.time - from.time > 1e-12 { 1.0 / (to.time - from.time) } else { 0.0 };
        (self.start[index], self.x[index], self.y[index]) = (from.time, from.x, from.y);
        (self.speed_x[index], self.speed_y[index]) =
            ((to.x - from.x) * pace, (to.y - from.y) * pace);
        self.ends[index] = to;
    }

    /// Returns whether anything may have moved since the last call.
    fn advance(&mut self, time: f64) -> bool {
        if time < self.first_end {
            return self.moving;
        }
        self.first_end = f64::INFINITY;
        for index in 0..self.ends.len() {
            while self.ends[index].time <= time {
                self.next_leg(index);
            }
            if self.ends[index].time < self.first_end {
                self.first_end = self.ends[index].time;
            }
        }
        self.moving = self.speed_x.iter().chain(&self.speed_y).any(|&speed| speed != 0.0);
        true
    }

    fn at(&self, index: usize, time: f64) -> (f64, f64) {
        let elapsed = time - self.start[index];
        (
            self.x[index] + self.speed_x[index] * elapsed,
            self.y[index] + self.speed_y[index] * elapsed,
        )
    }

    /// Moves one walk on, and leaves the others behind.
    fn follow(&mut self, index: usize, time: f64) -> (f64, f64) {
        while self.ends[index].time <= time {
            self.next_leg(index);
        }
        self.at(index, time)
    }

    /// The walk's remaining fixes, from time 0 to `until`.
    fn path(&mut self, index: usize, until: f64) -> Vec<Fix> {
        let (x, y) = self.follow(index, 0.0);
        let mut path = vec![Fix { time: 0.0, x, y }];
        while self.ends[index].time < until {
            path.push(self.ends[index]);
            self.next_leg(index);
        }
        let (x, y) = self.at(index, until);
        path.push(Fix { time: until, x, y });
        path
    }
}

impl World {
    /// Every node's movement over the whole duration.
    pub fn paths(&self) -> Trace {
        Movement::new(self).into_trace(self.setting.duration)
    }

    /// The model's walk for a node that follows no file and no group.
    fn lone_walk(&self, mut random: Stream) -> Walk {
        let (width, height) = (self.setting.width, self.setting.height);
        let area = Region::Rectangle { left: 0.0, bottom: 0.0, width, height };
        match self.setting.mobility {
            Mobility::Static | Mobility::Trace => still(area.point(&mut random)),
            Mobility::Waypoint(law) | Mobility::Group { reference: law, .. } => {
                RandomWaypoint::walk(law, area, random)
            }
            Mobility::Manhattan(law) => {
                Walk::Manhattan(Box::new(Driver::new(law, (width, height), random)))
            }
            Mobility::GaussMarkov(law) => {
                Walk::GaussMarkov(Box::new(Drifter::new(law, (width, height), random)))
            }
        }
    }

    fn added_walks(&self) -> Vec<Walk> {
        let added = self.setting.classes.iter().flat_map(|class| self.added(class));
        added.map(|(place, random)| place.map_or_else(|| self.lone_walk(random), still)).collect()
    }
}

fn still((x, y): (f64, f64)) -> Walk {
    Walk::Still(Fix { time: 0.0, x, y })
}

pub(super) struct Movement {
    /// Each node's own walk; in a group, relative to the reference point.
    own: Legs,
    /// The groups' reference points, and the group size.
    groups: Option<(Legs, usize)>,
    /// The nodes from here on were added by classes, and are in no group.
    first_added: usize,
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
}

impl Movement {
    pub(super) fn new(world: &World) -> Self {
        let (width, height, nodes) =
            (world.setting.width, world.setting.height, world.setting.network_nodes as usize);
        let inset = |by: f64| Region::Rectangle {
            left: by,
            bottom: by,
            width: width - 2.0 * by,
            height: height - 2.0 * by,
        };
        let stream = |purpose, index: usize| Stream::new(world.seed, purpose, index as u64);
        let wander = |count: usize, law: Waypoint, region: Region, purpose: Purpose| -> Vec<Walk> {
            (0..count)
                .map(|index| RandomWaypoint::walk(law, region, stream(purpose, index)))
                .collect()
        };
        let mut groups = None;
        let mut own: Vec<Walk> = match world.setting.mobility {
            Mobility::Static
            | Mobility::Waypoint(_)
            | Mobility::Manhattan(_)
            | Mobility::GaussMarkov(_) => {
                (0..nodes).map(|node| world.lone_walk(stream(Purpose::Movement, node))).collect()
            }
            Mobility::Group { reference, size, radius } => {
                // The reference points keep off the border, so that no member leaves the area.
                let radius = radius.min(0.49 * width.min(height));
                // A member's stroll adds to the speed of its reference point, and both must fit max_speed.
                let pace =
                    reference.min_speed.min((reference.max_speed - reference.min_speed) / 2.0);
                let points = wander(
                    nodes.div_ceil(size as usize),
                    Waypoint { max_speed: reference.max_speed - pace, ..reference },
                    inset(radius),
                    Purpose::Movement,
                );
                groups = Some((Legs::new(points), size as usize));
                if radius < 1.0 || pace == 0.0 {
                    let disc = Region::Disc { radius };
                    (0..nodes)
                        .map(|node| still(disc.point(&mut stream(Purpose::Straying, node))))
                        .collect()
                } else {
                    let stroll = Waypoint { min_speed: pace, max_speed: pace, ..reference };
                    wander(nodes, stroll, Region::Disc { radius }, Purpose::Straying)
                }
            }
            Mobility::Trace => {
                let trace =
                    world.inputs.trace.as_ref().expect("a trace, checked with the scenario");
                let start = world.inputs.start;
                (0..nodes)
                    .map(|node| Walk::Traced { trace: trace.clone(), node, start, next: 0 })
                    .collect()
            }
        };
        own.extend(world.added_walks());
        let zeros = vec![0.0; own.len()];
        Self { own: Legs::new(own), groups, first_added: nodes, x: zeros.clone(), y: zeros }
    }

    /// Sets one node's `x` and `y`, and returns them. Time never goes back.
    pub(super) fn follow(&mut self, node: NodeId, time: f64) -> (f64, f64) {
        let node = node as usize;
        let (mut x, mut y) = self.own.follow(node, time);
        if let Some((points, size)) = &mut self.groups
            && node < self.first_added
        {
            let reference = points.follow(node / *size, time);
            (x, y) = (x + reference.0, y + reference.1);
        }
        (self.x[node], self.y[node]) = (x, y);
        (x, y)
    }

    /// Sets `x` and `y`, and returns whether they may have changed. Time never goes back.
    pub(super) fn advance(&mut self, time: f64) -> bool {
        let groups_moved = self.groups.as_mut().is_some_and(|(points, _)| points.advance(time));
        if !(self.own.advance(time) || groups_moved) {
            return false;
        }
        let own = &self.own;
        for (now, from, speeds) in
            [(&mut self.x, &own.x, &own.speed_x), (&mut self.y, &own.y, &own.speed_y)]
        {
            for (((now, from), speed), start) in
                now.iter_mut().zip(from).zip(speeds).zip(&own.start)
            {
                *now = from + speed * (time - start);
            }
        }
        if let Some((points, size)) = &self.groups {
            for (group, (xs, ys)) in self.x[..self.first_added]
                .chunks_mut(*size)
                .zip(self.y[..self.first_added].chunks_mut(*size))
                .enumerate()
            {
                let (x, y) = points.at(group, time);
                xs.iter_mut().for_each(|member| *member += x);
                ys.iter_mut().for_each(|member| *member += y);
            }
        }
        true
    }

    fn into_trace(mut self, until: f64) -> Trace {
        let mut paths: Vec<_> = (0..self.x.len()).map(|node| self.own.path(node, until)).collect();
        if let Some((mut points, size)) = self.groups {
            for (group, members) in paths[..self.first_added].chunks_mut(size).enumerate() {
                let reference = points.path(group, until);
                members.iter_mut().for_each(|path| *path = sum_of_paths(path, &reference));
            }
        }
        Trace { paths }
    }
}

/// Both paths span the same times and have no jumps.
fn sum_of_paths(a: &[Fix], b: &[Fix]) -> Vec<Fix> {
    let mut times: Vec<f64> = a.iter().chain(b).map(|fix| fix.time).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let sum = |time| {
        let (first, second) = (position(a, time), position(b, time));
        Fix { time, x: first.x + second.x, y: first.y + second.y }
    };
    times.into_iter().map(sum).collect()
}
