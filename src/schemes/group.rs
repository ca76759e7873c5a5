//! Trambadiya, Ghosh and Rathod: "Group Caching: A novel Cooperative Caching scheme for Mobile Ad Hoc Networks".

use super::parts::beacons;
use super::parts::group_tables::{GroupTables, Member};
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId};

/// An item's id, its source, the time of its last use and that of its version.
const STATUS_ENTRY_BYTES: u32 = 16;

pub struct Group {
    tables: GroupTables,
}

impl Scheme for Group {
    const NAME: &str = "group";
    const ABOUT: &str = "Group Caching: a node and its neighbours share their cache status, and look up and place as one";
    const OPTIONS: &[Key] = &[beacons::INTERVAL, beacons::MISSED_HELLOS];
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        let expiry_bytes = if setup.scenario.consistency.expires_copies() { 4 } else { 0 };
        Self { tables: GroupTables::new(setup, STATUS_ENTRY_BYTES + expiry_bytes, true) }
    }

    #[inline]
    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        self.tables.look_up(net, request);
    }

    #[inline]
    fn on_reply(&mut self, net: &mut Net<Self>, Reply { node, copy, .. }: Reply) {
        let group = net.heard(node).map(Member::from);
        if let Some(member) = self.tables.choose_place(net, node, copy, group, std::iter::empty()) {
            member.receive(net, node, copy);
        }
    }

    #[inline]
    fn on_beacon(&mut self, net: &mut Net<Self>, node: NodeId, round: u32) -> u32 {
        self.tables.send_status(net, node, round)
    }

    fn on_stored(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
        self.tables.note(net, node, item, true);
    }

    fn on_dropped(&mut self, net: &mut Net<Self>, node: NodeId, item: ItemId) {
        self.tables.note(net, node, item, false);
    }
}
