//! The overhearing-aided algorithm that Padmapriya and Sivaraj describe in sections 5.1 to 5.5 of
//! "Distributed Cache Model with Stability and Storage Management for MANET".

use hopsweep::parts::nearest_table::{self, Notice};
use hopsweep::parts::overhearing::{self, Overhearing};
use hopsweep::parts::{benefit, demand, pending};
use hopsweep::scheme::*;

pub(crate) struct Overhear {
    base: Overhearing,
    is_listening: bool,
}

impl Overhear {
    /// The next copy of the reply's item is taken to be at most `farthest` hops away.
    fn consider(&self, node: &mut Node<Self>, reply: Reply, farthest: u32) {
        self.base.benefits.consider(node, reply, |node, item, distance| {
            let distance = if item == reply.item() { distance.min(farthest) } else { distance };
            self.base.pending.expected_hops(node, item, distance)
        });
    }
}

impl Scheme for Overhear {
    const NAME: &str = "overhear";
    const TITLE: &str = "Overhearing";
    const ABOUT: &str = "Benefit-based caching in which relays count overheard requests and answer from replies that they expect";
    const OPTIONS: &[Key] = &[
        Key::switch("overhearing", "true", "Whether nodes overhear their neighbours' messages; without that, the scheme is `benefit`")
            .label("Overhearing"),
        overhearing::store_overheard("false"),
        overhearing::OVERHEARD_WEIGHT,
        pending::PENDING_FOR,
        benefit::THRESHOLD,
        demand::MEMORY,
        nearest_table::REFRESH,
    ];
    const COST: Cost = benefit::COST;
    const LOOK: Option<Look> = Some(Look::filled(Colour::GREEN, Marker::Plus, Dash::DashDotDot));
    type Message = Notice;
    type Beacon = ();

    fn abilities(setup: &Setup) -> Abilities {
        if setup.switch("overhearing") {
            benefit::abilities().overhears().replies(ReplyRoute::Retrace)
        } else {
            benefit::abilities()
        }
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            base: Overhearing::new(setup).weighted(setup),
            is_listening: setup.switch("overhearing"),
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        self.base.on_request(node, request, self.is_listening);
    }

    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        self.base.on_waited(node, request);
    }

    #[inline]
    fn on_overheard_request(&self, node: &mut Node<Self>, request: RequestHeader) {
        self.base.on_overheard_request(node, &request);
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        self.base.on_reply(node, reply);
        self.consider(node, reply, u32::MAX);
    }

    /// All who overhear a reply decide at once, so each must expect a neighbour to store it too.
    #[inline]
    fn on_overheard_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if self.base.on_overheard_reply(node, reply) {
            self.consider(node, reply, 1);
        }
    }

    #[inline]
    fn on_message(&self, node: &mut Node<Self>, from: NodeId, notice: &Notice) {
        self.base.benefits.nearest.keep_register(node, from, notice);
    }

    #[inline]
    fn on_flood(&self, node: &mut Node<Self>, from: NodeId, hops: u32, notice: &Notice) -> bool {
        self.base.benefits.hear_flood(node, from, hops, notice)
    }

    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {
        self.base.benefits.nearest.refresh(node);
    }

    fn on_stored(&self, node: &mut Node<Self>, item: ItemId) {
        self.base.benefits.nearest.announce_stored(node, item);
    }

    fn on_dropped(&self, node: &mut Node<Self>, item: ItemId) {
        self.base.benefits.nearest.announce_dropped(node, item);
    }
}
