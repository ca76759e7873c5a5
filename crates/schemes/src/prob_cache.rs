//! Psaras, Chai and Pavlou: ProbCache, as Icarus reads their paper of 2014.

use hopsweep::scheme::*;

/// The caches on a part of a request's way. It fits a tag: 8 bits of count, and 24 of capacity in items.
#[derive(Clone, Copy)]
struct CachesOnWay {
    caches: u32,
    slots: u32,
}

impl CachesOnWay {
    const MOST_CACHES: u32 = (1 << 8) - 1;
    const MOST_SLOTS: u32 = (1 << 24) - 1;

    fn from_tag(tag: u32) -> Self {
        Self { caches: tag >> 24, slots: tag & Self::MOST_SLOTS }
    }

    fn tag(self) -> u32 {
        self.caches.min(Self::MOST_CACHES) << 24 | self.slots.min(Self::MOST_SLOTS)
    }
}

pub(crate) struct ProbCache {
    time_window: f64,
    mean_size: f64,
    /// For each request that the node has forwarded, the way from the requester up to and with itself.
    forwarded: NodeState<Vec<(RequestId, CachesOnWay)>>,
}

impl ProbCache {
    fn slots(&self, node: &Node<Self>) -> u32 {
        (node.capacity() as f64 / self.mean_size).ceil().min(CachesOnWay::MOST_SLOTS.into()) as u32
    }
}

impl Scheme for ProbCache {
    const NAME: &str = "prob-cache";
    const TITLE: &str = "ProbCache";
    const ABOUT: &str = "ProbCache: a node stores by chance, the likelier the nearer it is to the requester and the more room the way has";
    const OPTIONS: &[Key] = &[Key::number("time_window", "10", "ProbCache's target time window: a relay's probability of storing an item is divided by this")
        .positive()
        .label("Time window")];
    const LOOK: Option<Look> = Some(Look::filled(Colour::SKY, Marker::Hourglass, Dash::DashDot));
    type Message = ();
    type Beacon = ();

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().replies(ReplyRoute::Retrace)
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            time_window: setup.number("time_window"),
            mean_size: setup.mean_item_size(),
            forwarded: setup.state(Vec::new()),
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        let mut way = CachesOnWay::from_tag(request.tag());
        let slots = self.slots(node);
        if slots > 0 && node.owner(request.item()) != node.id() {
            way = CachesOnWay { caches: way.caches + 1, slots: way.slots + slots };
        }
        let request = request.with_tag(way.tag());
        if !node.try_answer(request) {
            let mut forwarded = self.forwarded.of(node);
            forwarded.retain(|&(id, _)| node.is_open(id) && id != request.id());
            forwarded.push((request.id(), way));
            node.forward(request);
        }
    }

    /// The reply's tag has the caches of the whole way, and the capacity from its last sender on.
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let mut forwarded = self.forwarded.of(node);
        let Some(place) = forwarded.iter().position(|&(id, _)| id == reply.id()) else { return };
        let whole = CachesOnWay::from_tag(reply.tag());
        let (_, from_here) = forwarded.swap_remove(place);
        node.retag_reply(CachesOnWay { slots: from_here.slots, ..whole }.tag());
        let slots = self.slots(node);
        if slots == 0 {
            return;
        }
        let is_from_a_cache = reply.answered_by() != node.owner(reply.item());
        let rank = (whole.caches + 1).saturating_sub(from_here.caches + u32::from(is_from_a_cache));
        let nearness = f64::from(rank) / f64::from(whole.caches);
        // Not `powi`, whose last bit may differ between CPUs.
        let mut weight = 1.0;
        for _ in 0..whole.caches {
            weight *= nearness;
        }
        if node.random() < f64::from(whole.slots) / (self.time_window * f64::from(slots)) * weight {
            node.store(reply.copy());
        }
    }
}
