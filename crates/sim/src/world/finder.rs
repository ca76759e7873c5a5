//! Moves the nodes, and finds which links come and go.

use super::churn::Presence;
use super::contacts::ContactLinks;
use super::links::{Difference, Graph, Grid, Layout, LinkChange, LinkRule, Matrix};
use super::movement::Movement;
use super::shadowing::Shadows;
use super::{ChurnEvent, Time, World, seconds};
use crate::scenario::Setting;

/// Beyond so many nodes of a movement file, those that are away are neither moved nor measured.
const MANY_TRACED: u32 = 128;

enum Method {
    /// Serves any rule and size.
    Grid(Grid),
    /// Faster for a small network with plain links.
    Matrix(Matrix),
    Contacts(ContactLinks),
}

pub(super) struct LinkFinder {
    pub movement: Movement,
    /// Whether the nodes that are away stay where they left.
    skips_absent: bool,
    rule: LinkRule,
    method: Method,
    difference: Difference,
}

fn has_plain_links(setting: &Setting) -> bool {
    let has_class_ranges = setting.classes.iter().any(|class| class.range.is_some());
    !has_class_ranges && !setting.has_backhaul() && setting.shadowing.is_none()
}

impl LinkFinder {
    pub(super) fn new(world: &World, graph: &Graph) -> Self {
        let setting = &world.setting;
        let rule = LinkRule {
            ranges: world.ranges(),
            class_ranges: world.by_node(setting.classes.iter().map(|class| class.range)),
            shadows: setting.shadowing.map(|law| Shadows::new(law, world.seed)),
            longest_link: setting.longest_link(),
        };
        let is_traced = world.inputs.presence.is_some();
        let suits_matrix = has_plain_links(setting) && !(is_traced && setting.nodes > MANY_TRACED);
        let skips_absent = is_traced && !suits_matrix;
        let method = if let Some(contacts) = world.inputs.contacts.clone() {
            Method::Contacts(ContactLinks::new(contacts, world.inputs.start, setting.network_nodes))
        } else if suits_matrix && graph.is_small() {
            Method::Matrix(Matrix::new(graph.nodes()))
        } else {
            Method::Grid(Grid::default())
        };
        let difference = Difference::new(graph.nodes());
        Self { movement: Movement::new(world), skips_absent, rule, method, difference }
    }

    /// Moves on to the tick that begins at `time`, and returns whether the links may have changed.
    pub(super) fn advance(&mut self, time: Time, presence: &Presence) -> bool {
        let have_met = match &mut self.method {
            Method::Contacts(contacts) => contacts.advance(time),
            _ => false,
        };
        if self.skips_absent && time > 0 {
            for &node in &presence.nodes {
                self.movement.follow(node, seconds(time));
            }
            return true;
        }
        self.movement.advance(seconds(time)) || have_met
    }

    /// Puts into `changes`, in order, how the links differ from those of the last tick in `graph`.
    pub(super) fn find(
        &mut self,
        presence: &Presence,
        churn_events: &[ChurnEvent],
        graph: &Graph,
        changes: &mut Vec<LinkChange>,
    ) {
        let Movement { x, y, .. } = &self.movement;
        let layout = Layout { x, y, presence, rule: &self.rule };
        // Those that have just left still have their links.
        let nodes = presence.nodes.iter().copied().chain(churn_events.iter().map(ChurnEvent::node));
        match &mut self.method {
            Method::Matrix(matrix) => matrix.find(&layout, graph, changes),
            Method::Grid(grid) => {
                grid.find(&layout);
                let is_pair = |a, b| grid.is_pair(&layout, a, b);
                self.difference.find(grid.pairs(), is_pair, nodes, graph, changes);
            }
            Method::Contacts(contacts) => {
                let pairs = contacts.pairs(&layout);
                let is_pair = |a: u32, b: u32| pairs.binary_search(&(a.min(b), a.max(b))).is_ok();
                self.difference.find(pairs, is_pair, nodes, graph, changes);
            }
        }
    }
}
