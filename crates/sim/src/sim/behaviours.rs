//! What each node does for others and how much it asks: by its nature, or as a scheme has brought it to.

use crate::network::datagram::Willingness;
use crate::scenario::Scenario;
use crate::world::{Behaviour, NodeId, Purpose, Stream, World};

pub(crate) struct Behaviours {
    natures: Vec<Behaviour>,
    willingness: Vec<Willingness>,
    restraint: Option<Restraint>,
}

/// Which greedy nodes ask no more than ordinary ones.
struct Restraint {
    is_restrained: Vec<bool>,
    /// Of a greedy node's requests, the share that an ordinary node would make too.
    needed: f64,
    random: Stream,
}

impl Restraint {
    fn new(scenario: &Scenario, world: &World) -> Self {
        let setting = &scenario.setting;
        // A request file has no surplus: greed does not add to its rows.
        let greed = if setting.demand.is_some() { setting.behaviour.greedy_factor } else { 1.0 };
        Self {
            is_restrained: vec![false; setting.nodes as usize],
            needed: 1.0 / greed,
            random: Stream::new(world.seed(), Purpose::Scheme, 3),
        }
    }
}

impl Behaviours {
    pub(super) fn new(scenario: &Scenario, world: &World, can_restrain: bool) -> Self {
        let natures = world.behaviours();
        Self {
            willingness: natures.iter().copied().map(natural_willingness).collect(),
            natures,
            restraint: can_restrain.then(|| Restraint::new(scenario, world)),
        }
    }

    pub(super) fn natures(&self) -> &[Behaviour] {
        &self.natures
    }

    #[inline]
    pub(super) fn willingness(&self) -> &[Willingness] {
        &self.willingness
    }

    #[inline]
    pub(crate) fn serves(&self, node: NodeId) -> bool {
        self.willingness[node as usize] == Willingness::Helps
    }

    #[inline]
    pub(crate) fn relays(&self, node: NodeId) -> bool {
        self.willingness[node as usize] != Willingness::Refuses
    }

    #[inline]
    pub(crate) fn persuade(&mut self, node: NodeId, helps: bool) {
        let nature = natural_willingness(self.natures[node as usize]);
        self.willingness[node as usize] = if helps { Willingness::Helps } else { nature };
    }

    pub(crate) fn restrain(&mut self, node: NodeId, is_restrained: bool) {
        if let Some(restraint) = &mut self.restraint {
            let is_greedy = self.natures[node as usize] == Behaviour::Greedy;
            restraint.is_restrained[node as usize] = is_restrained && is_greedy;
        } else {
            assert!(!is_restrained, "`restrain` needs `Abilities::restrains_greedy_nodes`");
        }
    }

    /// Whether the node does without its next request. The draw knows nothing of the item, so a scheme
    /// cannot shed its misses this way.
    #[inline]
    pub(super) fn forgoes_request(&mut self, node: NodeId) -> bool {
        let Some(restraint) = &mut self.restraint else { return false };
        restraint.is_restrained[node as usize] && restraint.random.unit() >= restraint.needed
    }

    pub(super) fn reset(&mut self, node: NodeId) {
        self.persuade(node, false);
        self.restrain(node, false);
    }
}

#[inline]
fn natural_willingness(behaviour: Behaviour) -> Willingness {
    match behaviour {
        Behaviour::Selfish => Willingness::Refuses,
        Behaviour::Lazy => Willingness::OnlyRelays,
        Behaviour::Ordinary | Behaviour::Greedy => Willingness::Helps,
    }
}
