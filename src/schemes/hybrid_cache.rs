use super::parts::path_notes::{self, PathNotes};
use super::parts::popular_relay::{self, PopularRelay};
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::NodeId;

pub struct HybridCache {
    relays: PopularRelay,
    notes: PathNotes,
    largest_small: f64,
    long_life: f64,
}

impl Scheme for HybridCache {
    const NAME: &str = "hybrid-cache";
    const ABOUT: &str =
        "HybridCache: CacheData for small items, CachePath for large ones that live long";
    const OPTIONS: &[Key] = &[
        Key::share("small", "50 %", "Items in this lowest share of the range of sizes are small")
            .label("Small items"),
        Key::duration(
            "long_life",
            "10 s",
            "A path is noted only for a copy with this much time to live",
        )
        .label("Long life"),
        popular_relay::REQUESTS,
        popular_relay::WINDOW,
        path_notes::SAVING,
        path_notes::NOTE_LIFE,
    ];
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        let data = setup.scenario.setting.data;
        let content =
            f64::from(data.size) + setup.number("small") * f64::from(data.size_max - data.size);
        Self {
            relays: PopularRelay::new(setup),
            notes: PathNotes::new(setup),
            largest_small: (content / f64::from(data.frames)).ceil(),
            long_life: setup.number("long_life"),
        }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !net.try_answer(request) {
            self.relays.count(net, &request);
            self.notes.forward(net, request);
        }
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        let is_small = f64::from(reply.copy.size) <= self.largest_small;
        if reply.at_requester() || (is_small && self.relays.should_store(net, &reply)) {
            net.store(reply.node, reply.copy);
        } else if !is_small && net.life_left(&reply.copy) >= self.long_life {
            self.notes.note(net, &reply);
        }
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: NodeId) {
        self.relays.clear(node);
        self.notes.clear(node);
    }
}
