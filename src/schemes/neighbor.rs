use super::parts::beacons::{self, Beacons, HELLO_BYTES};
use crate::cache::Table;
use crate::scenario::Key;
use crate::sim::{Net, Reply, Request, Scheme, Setup};
use crate::world::{NodeId, Stream};

pub struct Neighbor {
    idle_after: f64,
    last_request: Vec<f64>,
    said_idle: Beacons<bool>,
    parked_at: Table<Option<NodeId>>,
    random: Stream,
}

impl Scheme for Neighbor {
    const NAME: &str = "neighbor";
    const ABOUT: &str = "Neighbor Caching: an evicted item is parked at an idle neighbour, and fetched back from there";
    const OPTIONS: &[Key] = &[
        Key::duration(
            "idle_after",
            "15 s",
            "A node calls itself idle after this time without a request",
        )
        .label("Idle after"),
        beacons::INTERVAL,
        beacons::MISSED_HELLOS,
    ];
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        Self {
            idle_after: setup.number("idle_after"),
            last_request: vec![f64::NEG_INFINITY; setup.nodes() as usize],
            said_idle: Beacons::new(setup),
            parked_at: setup.table(),
            random: setup.stream(),
        }
    }

    fn on_beacon(&mut self, net: &mut Net<Self>, node: NodeId, round: u32) -> u32 {
        let is_idle = net.now() - self.last_request[node as usize] >= self.idle_after;
        *self.said_idle.draft(node, round) = is_idle && net.serves(node);
        HELLO_BYTES
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        let Request { node, item, .. } = request;
        if request.at_requester() {
            self.last_request[node as usize] = net.now();
        }
        if net.try_answer(request) {
            return;
        }
        match self.parked_at.get(node, item).filter(|_| request.at_requester()) {
            Some(host) if net.heard(node).any(|heard| heard.node == host) => {
                self.parked_at.set(node, item, None);
                net.ask(request, host);
            }
            _ => net.forward(request),
        }
    }

    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        let Reply { node, copy, .. } = reply;
        if !reply.at_requester() {
            return;
        }
        while net.could_store(node, copy)
            && net.room(node) < copy.size.into()
            && let Some(evicted) = net.evict(node)
        {
            let idle = net.heard(node).filter(|&heard| {
                *self.said_idle.of(heard) && heard.node != net.owner(evicted.item)
            });
            if let Some(host) = self.random.pick(idle) {
                self.parked_at.set(node, evicted.item, Some(host.node));
                net.push(node, host.node, evicted);
            }
        }
        net.store(node, copy);
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: NodeId) {
        self.parked_at.clear(node);
        self.last_request[node as usize] = f64::NEG_INFINITY;
    }
}
