//! A bound, not a protocol: it sees all caches and pays nothing for that.

use crate::sim::{Net, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId};

pub struct Nearest {
    holders: Vec<Vec<NodeId>>,
}

impl Scheme for Nearest {
    const NAME: &str = "nearest";
    const ABOUT: &str =
        "A bound: the requester stores, and the nearest copy answers, found for free";
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        setup.watch_caches();
        Self { holders: vec![Vec::new(); setup.items() as usize] }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        let Request { node, item, .. } = request;
        if net.try_answer(request) {
            return;
        } else if !request.at_requester() && node != request.target {
            return net.forward(request);
        }
        let owner = net.owner(item);
        let to_owner = net.true_hops(node, owner).filter(|_| net.serves(owner));
        // A tie goes to a cache.
        let (mut farthest, mut target) = (to_owner.unwrap_or(u32::MAX), owner);
        for &holder in &self.holders[item as usize] {
            if let Some(hops) = net.true_hops(holder, node)
                && hops <= farthest
                && net.can_serve(holder, item)
            {
                (farthest, target) = (hops.saturating_sub(1), holder);
            }
        }
        net.redirect(request, target);
    }

    fn on_stored(&mut self, _: &mut Net<Self>, node: NodeId, item: ItemId) {
        self.holders[item as usize].push(node);
    }

    fn on_dropped(&mut self, _: &mut Net<Self>, node: NodeId, item: ItemId) {
        self.holders[item as usize].retain(|&holder| holder != node);
    }
}
