//! What each cache holds when its node enters the network.

mod demand;
mod file;
mod greedy;
mod rules;
mod shelves;

pub use demand::SAMPLES;
pub use file::check_file;

use crate::scenario::{Preload, Scenario};
use crate::world::{ItemId, NodeId, World};
use shelves::Shelves;

/// Each node's items, its first choice first. Empty if the scenario has no preload.
pub(crate) fn by_node(scenario: &Scenario, world: &World) -> Vec<Vec<ItemId>> {
    if scenario.placement.preloading_key().is_none() {
        return Vec::new();
    }
    let mut shelves = Shelves::new(scenario, world);
    for copy in world.placed_copies() {
        shelves.offer(copy.node, copy.item);
    }
    let classes = scenario.setting.classes.iter();
    let of_classes = world.by_node(classes.map(|class| Some(class.name.as_str())));
    let caches_with = |preload: Preload| {
        let mut caches: Vec<NodeId> = Vec::new();
        for (node, &class) in (0..).zip(&of_classes) {
            if scenario.placement.preload_of(class) == preload && shelves.room(node) > 0 {
                caches.push(node);
            }
        }
        caches
    };
    let [popular, spread, random, greedy] =
        [Preload::Popular, Preload::Spread, Preload::Random, Preload::Greedy].map(caches_with);
    if !popular.is_empty() || !spread.is_empty() {
        let ranking = demand::ranking(scenario, world);
        rules::popular(&mut shelves, &popular, &ranking);
        rules::spread(&mut shelves, &spread, &ranking);
    }
    rules::random(&mut shelves, &random, world.seed());
    // It comes last, so that it counts on the copies of the others.
    if !greedy.is_empty() {
        greedy::fill(&mut shelves, &greedy, scenario, world);
    }
    shelves.items
}
