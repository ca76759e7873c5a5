//! Yin and Cao: "Supporting Cooperative Caching in Ad Hoc Networks".

use hopsweep::parts::path_notes::{self, PathNotes};
use hopsweep::parts::popular_relay::{self, PopularRelay};
use hopsweep::scheme::*;

pub(crate) struct HybridCache {
    relays: PopularRelay,
    notes: PathNotes,
    largest_small: u64,
    stores_all_small: bool,
    long_life: Time,
}

impl Scheme for HybridCache {
    const NAME: &str = "hybrid-cache";
    const TITLE: &str = "HybridCache";
    const ABOUT: &str =
        "HybridCache: CacheData for small items, CachePath for large ones that live long";
    const OPTIONS: &[Key] = &[
        Key::share("small", "50 %", "An item counts as small, so that relays store it, if its size lies in this lowest share of the range of sizes")
            .label("Small items"),
        Key::duration(
            "long_life",
            "10 s",
            "A relay notes the path to a cached copy only if that copy has at least this much time to live (TTL) left",
        )
        .label("Long life"),
        Key::choice(
            "small_items",
            &["popular", "always"],
            "When a relay stores a small item: by CacheData's test, or always",
        )
        .label("Small items stored"),
        popular_relay::REQUESTS,
        popular_relay::WINDOW,
        path_notes::SAVING,
        path_notes::NOTE_LIFE,
    ];
    const LOOK: Option<Look> = Some(Look::filled(Colour::OLIVE, Marker::Down, Dash::DashDotDot));
    type Message = ();
    type Beacon = ();

    fn new(setup: &mut Setup) -> Self {
        let (least, greatest) = setup.content_sizes().into_inner();
        let content = f64::from(least) + setup.number("small") * f64::from(greatest - least);
        Self {
            relays: PopularRelay::new(setup),
            notes: PathNotes::new(setup),
            largest_small: (content / f64::from(setup.frames())).ceil() as u64,
            stores_all_small: setup.word("small_items") == "always",
            long_life: setup.time("long_life"),
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !node.try_answer(request) {
            self.relays.count(node, &request);
            self.notes.forward(node, request);
        }
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let copy = reply.copy();
        let is_small = copy.size() <= self.largest_small;
        let is_wanted = self.stores_all_small || self.relays.should_store(node, reply);
        if reply.at_requester() || (is_small && is_wanted) {
            node.store(copy);
        } else if !is_small && node.expiry(copy) - node.now() >= self.long_life {
            self.notes.note(node, reply);
        }
    }
}
