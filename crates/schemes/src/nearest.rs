//! A reference, not a protocol: it sees all caches and pays nothing for that. It is no bound, since a scheme
//! that places its copies better can beat it.

use hopsweep::scheme::*;
use std::cell::RefCell;

pub(crate) struct Nearest {
    network: WholeNetwork,
    /// By item. All nodes share it.
    holders: RefCell<Vec<Vec<NodeId>>>,
}

impl Scheme for Nearest {
    const NAME: &str = "nearest";
    const TITLE: &str = "Nearest copy";
    const ABOUT: &str =
        "A reference: the requester stores, and the nearest copy answers, found for free";
    const FREE_KNOWLEDGE: Option<&str> = Some("every cache and every distance");
    const LOOK: Option<Look> = Some(Look::filled(Colour::BLACK, Marker::Star, Dash::LongDash));
    type Message = ();
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().watches_cache().only_requesters_store()
    }

    fn new(setup: &mut Setup) -> Self {
        let holders = RefCell::new(vec![Vec::new(); setup.items().len()]);
        Self { network: setup.whole_network(), holders }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        let here = node.id();
        let item = request.item();
        if node.try_answer(request) {
            return;
        }
        if !request.at_requester() && here != request.target() {
            return node.forward(request);
        }
        let mut target = node.owner(item);
        let mut farthest = u32::MAX;
        if self.network.is_willing(node, target) {
            farthest = self.network.hops(node, here, target).unwrap_or(u32::MAX);
        }
        // A tie goes to a cache.
        for &holder in &self.holders.borrow()[item.number() as usize] {
            if let Some(hops) = self.network.hops(node, holder, here)
                && hops <= farthest
                && self.network.can_serve(node, holder, item)
            {
                farthest = hops.saturating_sub(1);
                target = holder;
            }
        }
        node.redirect(request, target);
    }

    fn on_stored(&self, node: &mut Node<Self>, item: ItemId) {
        self.holders.borrow_mut()[item.number() as usize].push(node.id());
    }

    fn on_dropped(&self, node: &mut Node<Self>, item: ItemId) {
        self.holders.borrow_mut()[item.number() as usize].retain(|&holder| holder != node.id());
    }
}
