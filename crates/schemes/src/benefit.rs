//! Tang, Gupta and Das: "Benefit-Based Data Caching in Ad Hoc Networks".

use hopsweep::parts::benefit::{self, Benefits};
use hopsweep::parts::demand;
use hopsweep::parts::nearest_table::{self, Notice};
use hopsweep::scheme::*;

pub(crate) struct Benefit {
    benefits: Benefits,
}

impl Scheme for Benefit {
    const NAME: &str = "benefit";
    const TITLE: &str = "Benefit";
    const ABOUT: &str = "Benefit-based caching: nearest-copy tables, and placement by requests seen times hops saved";
    const OPTIONS: &[Key] = &[benefit::THRESHOLD, demand::MEMORY, nearest_table::REFRESH];
    const COST: Cost = benefit::COST;
    const LOOK: Option<Look> = Some(Look::hollow(Colour::SKY, Marker::Hourglass, Dash::Dashed));
    type Message = Notice;
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        benefit::abilities()
    }

    fn new(setup: &mut Setup) -> Self {
        Self { benefits: Benefits::new(setup) }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        self.benefits.demand.see(node, &request);
        if !node.try_answer(request) {
            self.benefits.nearest.forward(node, request);
        }
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        self.benefits.learn(node, reply);
        self.benefits.consider(node, reply, |_, _, distance| distance as f32);
    }

    #[inline]
    fn on_message(&self, node: &mut Node<Self>, from: NodeId, notice: &Notice) {
        self.benefits.nearest.keep_register(node, from, notice);
    }

    #[inline]
    fn on_flood(&self, node: &mut Node<Self>, from: NodeId, hops: u32, notice: &Notice) -> bool {
        self.benefits.hear_flood(node, from, hops, notice)
    }

    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {
        self.benefits.nearest.refresh(node);
    }

    fn on_stored(&self, node: &mut Node<Self>, item: ItemId) {
        self.benefits.nearest.announce_stored(node, item);
    }

    fn on_dropped(&self, node: &mut Node<Self>, item: ItemId) {
        self.benefits.nearest.announce_dropped(node, item);
    }
}
