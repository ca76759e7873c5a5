//! Whether the rows of `cache.preload_file` fit a world.

use super::shelves::Shelves;
use crate::problem::Problem;
use crate::scenario::Scenario;
use crate::world::{PlacedCopy, World};

/// Returns the line of the first row that is left out because its node owns the item.
pub fn check_file(scenario: &Scenario, world: &World) -> Result<Option<usize>, Problem> {
    let nodes = scenario.setting.nodes;
    let items = scenario.setting.data.items();
    let mut shelves = Shelves::new(scenario, world);
    let capacities = Vec::from_iter((0..nodes).map(|node| shelves.room(node)));
    let mut first_owned = None;
    for &PlacedCopy { node, item, line } in world.placed_copies() {
        let message = if node >= nodes {
            format!("there is no node {node}; the nodes are numbered 0 to {}", nodes - 1)
        } else if item >= items {
            format!("there is no item {item}; the items are numbered 0 to {}", items - 1)
        } else if shelves.owns(node, item) {
            first_owned = first_owned.or(Some(line));
            continue;
        } else if capacities[node as usize] == 0 {
            format!("node {node} has no cache; give it a cache.size, or remove its rows")
        } else if shelves.offer(node, item) {
            continue;
        } else {
            format!(
                "item {item} takes {} B, and the rows above leave node {node} only {} B of {} B; \
                 raise its cache.size, or remove rows",
                shelves.size(item),
                shelves.room(node),
                capacities[node as usize]
            )
        };
        return Err(Problem::in_line(line, message));
    }
    Ok(first_owned)
}
