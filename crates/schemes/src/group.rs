//! Trambadiya, Ghosh and Rathod: "Group Caching: A novel Cooperative Caching scheme for Mobile Ad Hoc Networks".

use hopsweep::parts::beacons;
use hopsweep::parts::group_table::{self, Storage};
use hopsweep::scheme::*;

/// An item's id, its source, the time of its last use and that of its version.
const ENTRY_BYTES: u32 = 16;
/// The paper has no time to live. Where the scenario has one, an entry also says when it ends.
const EXPIRY_BYTES: u32 = 4;

pub(crate) struct Group {
    /// The paper has two orders. Its figure 2 looks for a copy in the group first, and its section III B 5
    /// for free room.
    is_unique_first: bool,
}

impl Group {
    /// Where a copy that has reached the node should go, if anywhere.
    #[inline]
    fn choose_place(&self, node: &Node<Self>, copy: ItemCopy) -> Option<NodeId> {
        let item = copy.item();
        let fits = copy.size() <= node.capacity();
        if (fits && !node.could_store(copy))
            || (self.is_unique_first && group_table::group_has(node, item))
        {
            return None;
        }
        if node.room() >= copy.size() {
            return Some(node.id());
        }
        let owner = node.owner(item);
        let members = node.neighbours().filter(|member| member.id() != owner);
        let mut most_room = 0;
        let mut place = node.id();
        let mut oldest_use = if fits { node.oldest_use() } else { Time::NEVER };
        for member in members.clone() {
            let Storage { status, capacity, .. } = *member.said();
            most_room = most_room.max(status.room);
            if capacity >= copy.size() && status.oldest_use < oldest_use {
                place = member.id();
                oldest_use = status.oldest_use;
            }
        }
        if most_room >= copy.size() {
            let member =
                node.pick(members.filter(|member| member.said().status.room >= copy.size()))?;
            return (!member.lists(item)).then_some(member.id());
        }
        if !self.is_unique_first && group_table::group_has(node, item) {
            return None;
        }
        Some(place)
    }
}

impl Scheme for Group {
    const NAME: &str = "group";
    const TITLE: &str = "Group Caching";
    const ABOUT: &str = "Group Caching: a node and its neighbours share their cache status, and look up and place as one";
    const OPTIONS: &[Key] = &[
        group_table::placement(&["unique-first", "room-first"]),
        beacons::INTERVAL,
        beacons::MISSED_HELLOS,
    ];
    const LOOK: Option<Look> = Some(Look::filled(Colour::BLUE, Marker::Circle, Dash::Solid));
    type Message = ();
    type Beacon = Storage;

    fn abilities(setup: &Setup) -> Abilities {
        let expiry_bytes = if setup.copies_expire() { EXPIRY_BYTES } else { 0 };
        beacons::abilities(setup).lists_cache_with_expiry(ENTRY_BYTES + expiry_bytes)
    }

    fn new(setup: &mut Setup) -> Self {
        Self { is_unique_first: setup.word("placement") == "unique-first" }
    }

    #[inline]
    fn beacon(&self, node: &mut Node<Self>) -> Storage {
        Storage::of(node)
    }

    #[inline]
    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        group_table::look_up(node, request);
    }

    #[inline]
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        match self.choose_place(node, reply.copy()) {
            Some(place) if place == node.id() => {
                node.store(reply.copy());
            }
            Some(member) => node.push(member, reply.copy()),
            None => {}
        }
    }
}
