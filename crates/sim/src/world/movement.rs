//! Where all nodes are, as time advances.

use super::gauss_markov::GaussMarkovWalk;
use super::manhattan::ManhattanWalk;
use super::paths::position;
use super::walk::{Region, Walk, WaypointWalk};
use super::{Fix, NodeId, Purpose, Stream, Trace, World};
use crate::scenario::{Mobility, Setting, Waypoint};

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
        self.start[index] = from.time;
        self.x[index] = from.x;
        self.y[index] = from.y;
        self.speed_x[index] = (to.x - from.x) * pace;
        self.speed_y[index] = (to.y - from.y) * pace;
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
        let width = self.setting.width;
        let height = self.setting.height;
        let area = Region::Rectangle { left: 0.0, bottom: 0.0, width, height };
        match self.setting.mobility {
            Mobility::Static | Mobility::Trace => still(area.point(&mut random)),
            Mobility::Waypoint(law) | Mobility::Group { reference: law, .. } => {
                WaypointWalk::walk(law, area, random)
            }
            Mobility::Manhattan(law) => {
                Walk::Manhattan(Box::new(ManhattanWalk::new(law, (width, height), random)))
            }
            Mobility::GaussMarkov(law) => {
                Walk::GaussMarkov(Box::new(GaussMarkovWalk::new(law, (width, height), random)))
            }
        }
    }

    fn movement_stream(&self, purpose: Purpose, index: usize) -> Stream {
        Stream::new(self.seed, purpose, index as u64)
    }

    /// The walks of the groups' reference points, and of the members around them.
    fn group_walks(&self, reference: Waypoint, size: usize, radius: f64) -> (Vec<Walk>, Vec<Walk>) {
        let Setting { width, height, network_nodes, .. } = self.setting;
        // The reference points keep off the border, so that no member leaves the area.
        let radius = radius.min(0.49 * width.min(height));
        let inner = Region::Rectangle {
            left: radius,
            bottom: radius,
            width: width - 2.0 * radius,
            height: height - 2.0 * radius,
        };
        // A member's stroll adds to the speed of its reference point, and both must fit max_speed.
        let pace = reference.min_speed.min((reference.max_speed - reference.min_speed) / 2.0);
        let lead = Waypoint { max_speed: reference.max_speed - pace, ..reference };
        let stroll = Waypoint { min_speed: pace, max_speed: pace, ..reference };

        let mut points = Vec::new();
        for group in 0..(network_nodes as usize).div_ceil(size) {
            points.push(WaypointWalk::walk(
                lead,
                inner,
                self.movement_stream(Purpose::Movement, group),
            ));
        }
        let disc = Region::Disc { radius };
        let mut members = Vec::new();
        for node in 0..network_nodes as usize {
            let mut random = self.movement_stream(Purpose::Straying, node);
            members.push(if radius < 1.0 || pace == 0.0 {
                still(disc.point(&mut random))
            } else {
                WaypointWalk::walk(stroll, disc, random)
            });
        }
        (points, members)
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
        let nodes = world.setting.network_nodes as usize;
        let mut groups = None;
        let mut own = Vec::new();
        match world.setting.mobility {
            Mobility::Static
            | Mobility::Waypoint(_)
            | Mobility::Manhattan(_)
            | Mobility::GaussMarkov(_) => {
                for node in 0..nodes {
                    own.push(world.lone_walk(world.movement_stream(Purpose::Movement, node)));
                }
            }
            Mobility::Group { reference, size, radius } => {
                let (points, members) = world.group_walks(reference, size as usize, radius);
                groups = Some((Legs::new(points), size as usize));
                own = members;
            }
            Mobility::Trace => {
                let trace =
                    world.inputs.trace.as_ref().expect("a trace, checked with the scenario");
                let start = world.inputs.start;
                for node in 0..nodes {
                    own.push(Walk::Traced { trace: trace.clone(), node, start, next: 0 });
                }
            }
        }
        for class in &world.setting.classes {
            for (place, random) in world.added(class) {
                own.push(match place {
                    Some(place) => still(place),
                    None => world.lone_walk(random),
                });
            }
        }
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
            x += reference.0;
            y += reference.1;
        }
        self.x[node] = x;
        self.y[node] = y;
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
            for (group, first) in (0..self.first_added).step_by(*size).enumerate() {
                let (x, y) = points.at(group, time);
                for member in first..self.first_added.min(first + size) {
                    self.x[member] += x;
                    self.y[member] += y;
                }
            }
        }
        true
    }

    fn into_trace(mut self, until: f64) -> Trace {
        let mut paths: Vec<_> = (0..self.x.len()).map(|node| self.own.path(node, until)).collect();
        if let Some((mut points, size)) = self.groups {
            for (group, members) in paths[..self.first_added].chunks_mut(size).enumerate() {
                let reference = points.path(group, until);
                for path in members {
                    *path = sum_of_paths(path, &reference);
                }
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
    let mut sum = Vec::new();
    for time in times {
        let first = position(a, time);
        let second = position(b, time);
        sum.push(Fix { time, x: first.x + second.x, y: first.y + second.y });
    }
    sum
}
