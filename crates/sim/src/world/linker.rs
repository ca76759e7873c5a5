//! Finds the linked pairs where the plain rule does not hold or would cost too much: under a class's own
//! range, shadowing, wires or a contact trace, and where many nodes of a movement file come and go.

use super::churn::Attendance;
use super::contacts::Meetings;
use super::links::{Graph, LinkChange};
use super::movement::Movement;
use super::shadowing::Shadows;
use super::{ChurnEvent, NodeId, Time, World, seconds};

/// Beyond so many nodes of a movement file, those that are away are neither moved nor measured.
const MANY_TRACED: usize = 128;

struct Radio {
    node: NodeId,
    x: f64,
    y: f64,
    range: f64,
    class_range: Option<f64>,
    spot: u64,
}

impl Radio {
    /// A class's range holds against an ordinary node's, and the longer of two classes'.
    #[inline]
    fn range_with(&self, other: &Self) -> f64 {
        match (self.class_range, other.class_range) {
            (None, None) => self.range.min(other.range),
            (Some(range), None) | (None, Some(range)) => range,
            (Some(first), Some(second)) => first.max(second),
        }
    }
}

pub(super) struct Linker {
    meetings: Option<Meetings>,
    shadows: Option<Shadows>,
    class_ranges: Vec<Option<f64>>,
    longest_link: f64,
    /// Whether the nodes that are away need not be moved.
    is_traced: bool,
    west_to_east: Vec<Radio>,
    pairs: Vec<(NodeId, NodeId)>,
}

impl Linker {
    /// `None` where the plain rule serves.
    pub(super) fn new(world: &World) -> Option<Box<Self>> {
        let setting = &world.setting;
        let is_traced = world.inputs.presence.is_some();
        let is_needed =
            setting.classes.iter().any(|class| class.range.is_some() || class.backhaul.is_some())
                || setting.shadowing.is_some()
                || world.inputs.contacts.is_some()
                || is_traced && setting.nodes as usize > MANY_TRACED;
        is_needed.then(|| {
            Box::new(Self {
                meetings: world.inputs.contacts.clone().map(|contacts| {
                    Meetings::new(contacts, world.inputs.start, setting.network_nodes)
                }),
                shadows: setting.shadowing.map(|law| Shadows::new(law, world.seed)),
                class_ranges: world.by_node(setting.classes.iter().map(|class| class.range)),
                longest_link: setting.longest_link() * 1.000_001,
                is_traced,
                west_to_east: Vec::new(),
                pairs: Vec::new(),
            })
        })
    }

    /// Moves on to a tick, and returns whether the links may have changed.
    pub(super) fn advance(
        &mut self,
        time: Time,
        movement: &mut Movement,
        present: &[NodeId],
    ) -> bool {
        let have_met = self.meetings.as_mut().is_some_and(|meetings| meetings.advance(time));
        if self.is_traced && time > 0 {
            for &node in present {
                movement.follow(node, seconds(time));
            }
            return true;
        }
        movement.advance(seconds(time)) || have_met
    }

    /// Each pair that has a radio link, once and sorted.
    pub(super) fn find_pairs(
        &mut self,
        movement: &Movement,
        ranges: &[f64],
        attendance: &Attendance,
    ) {
        self.pairs.clear();
        let is_on_air = |node: NodeId| {
            attendance.is_present[node as usize] && self.class_ranges[node as usize] != Some(0.0)
        };
        if let Some(meetings) = &self.meetings {
            return meetings.pairs(is_on_air, &mut self.pairs);
        }
        self.west_to_east.clear();
        for &node in attendance.nodes.iter().filter(|&&node| is_on_air(node)) {
            let (x, y) = (movement.x[node as usize], movement.y[node as usize]);
            self.west_to_east.push(Radio {
                node,
                x,
                y,
                range: ranges[node as usize],
                class_range: self.class_ranges[node as usize],
                spot: self.shadows.as_ref().map_or(0, |shadows| shadows.spot(node, x, y)),
            });
        }
        self.west_to_east.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
        for (place, radio) in self.west_to_east.iter().enumerate() {
            for other in &self.west_to_east[place + 1..] {
                let (across, up) = (other.x - radio.x, other.y - radio.y);
                if across > self.longest_link {
                    break;
                }
                let range = radio.range_with(other);
                let stretch = self
                    .shadows
                    .as_ref()
                    .map_or(1.0, |shadows| shadows.squared_stretch(radio.spot, other.spot));
                if across * across + up * up <= range * range * stretch {
                    self.pairs.push((radio.node.min(other.node), radio.node.max(other.node)));
                }
            }
        }
        self.pairs.sort_unstable();
    }

    /// Puts into `changes`, in order, how those pairs differ from the links of the last tick in `graph`.
    pub(super) fn compare(
        &self,
        attendance: &Attendance,
        churn_events: &[ChurnEvent],
        graph: &Graph,
        changes: &mut Vec<LinkChange>,
    ) {
        let mut pairs = self.pairs.iter().copied().peekable();
        for &node in &attendance.nodes {
            let is_later = |&other: &NodeId| other > node && attendance.is_present[other as usize];
            for other in graph.neighbours(node).filter(is_later) {
                while let Some((a, b)) = pairs.next_if(|&pair| pair < (node, other)) {
                    changes.extend(LinkChange::both_ends(a, b, true));
                }
                if pairs.next_if_eq(&(node, other)).is_none() {
                    changes.extend(LinkChange::both_ends(node, other, false));
                }
            }
        }
        changes.extend(pairs.flat_map(|(a, b)| LinkChange::both_ends(a, b, true)));
        for &(ChurnEvent::Leaves(node) | ChurnEvent::Returns(node)) in churn_events {
            if !attendance.is_present[node as usize] {
                let gone = |other| LinkChange::both_ends(node, other, false);
                changes.extend(graph.neighbours(node).flat_map(gone));
            }
        }
        changes.sort_unstable();
        // Both nodes of a link may have left.
        changes.dedup();
    }
}
