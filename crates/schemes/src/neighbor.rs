//! Cho, Oh, Kim, Lee and Lee: "Neighbor Caching in Multi-Hop Wireless Ad Hoc Networks".

use hopsweep::parts::beacons;
use hopsweep::parts::idleness::{self, Idleness};
use hopsweep::scheme::*;

pub(crate) struct Neighbor {
    idleness: Idleness,
    parked_at: ItemTable<Option<NodeId>>,
}

impl Scheme for Neighbor {
    const NAME: &str = "neighbor";
    const TITLE: &str = "Neighbor Caching";
    const ABOUT: &str = "Neighbor Caching: an evicted item is parked at an idle neighbour, and fetched back from there";
    const OPTIONS: &[Key] = &[idleness::IDLE_AFTER, beacons::INTERVAL, beacons::MISSED_HELLOS];
    const LOOK: Option<Look> = Some(Look::hollow(Colour::SKY, Marker::Diamond, Dash::DashDotDot));
    type Message = ();
    type Beacon = bool;

    fn abilities(setup: &Setup) -> Abilities {
        beacons::abilities(setup)
    }

    fn new(setup: &mut Setup) -> Self {
        Self { idleness: Idleness::new(setup), parked_at: setup.table() }
    }

    /// Whether the node takes others' items.
    fn beacon(&self, node: &mut Node<Self>) -> bool {
        self.idleness.is_idle(node) && node.is_willing() && node.capacity() > 0
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        self.idleness.see(node, &request);
        if node.try_answer(request) {
            return;
        }
        if request.at_requester()
            && let Some(host) = self.parked_at.get(node, request.item())
            && node.neighbours().any(|neighbour| neighbour.id() == host)
        {
            self.parked_at.set(node, request.item(), None);
            node.ask(request, host);
        } else {
            node.forward(request);
        }
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let copy = reply.copy();
        if !reply.at_requester() {
            return;
        }
        while node.could_store(copy)
            && node.room() < copy.size()
            && let Some(evicted) = node.evict()
        {
            let owner = node.owner(evicted.item());
            let idle = node.neighbours().filter(|other| *other.said() && other.id() != owner);
            if let Some(host) = node.pick(idle).map(Neighbour::id) {
                self.parked_at.set(node, evicted.item(), Some(host));
                node.push(host, evicted);
            }
        }
        node.store(copy);
    }
}
