//! Kim and Park: "Cooperative Caching Technique for Multimedia Streaming Service in Mobile Ad-hoc Networks".

use crate::scenario::Key;
use crate::sim::{CONTROL_BYTES, Net, Reply, Request, Scheme, Setup};
use crate::world::{NodeId, Time, nanos};

const SERVER: NodeId = 0;
/// The tag of a request that its node has sent to the parent, and for which it now awaits offers.
const SENT: u32 = 1;

#[derive(Clone, Copy)]
pub enum Message {
    Tree {
        round: u32,
        depth: u32,
    },
    /// From the parent: it has the frame and is sending it.
    Serving(Request),
    /// From a neighbour that overheard the request and has the frame.
    Offer(Request),
    Cancel(Request),
}

#[derive(Clone, Copy, Default)]
struct Place {
    round: u32,
    depth: u32,
    parent: NodeId,
    /// A node that misses a round or two is off the tree.
    until: Time,
}

pub struct Hop {
    deepest: u32,
    wait: f64,
    interval: Time,
    next_round: Time,
    places: Vec<Place>,
}

impl Hop {
    #[inline]
    fn place(&self, net: &Net<Self>, node: NodeId) -> Option<Place> {
        Some(self.places[node as usize]).filter(|place| place.until > net.clock())
    }

    fn send_to_parent(&self, net: &mut Net<Self>, request: Request) {
        match self.place(net, request.node) {
            Some(place) => net.forward_by(request, place.parent),
            None => net.forward(request),
        }
        net.hold(Request { tag: SENT, ..request }, self.wait);
    }

    /// The parent is the lowest-numbered of the shallowest neighbours in the newest round. A selfish node
    /// joins in, as it does in any routing.
    #[inline]
    fn join(&mut self, net: &mut Net<Self>, node: NodeId, parent: NodeId, round: u32, depth: u32) {
        let place = &mut self.places[node as usize];
        if round > place.round || (round == place.round && depth < place.depth) {
            *place = Place { round, depth, parent, until: net.clock() + 2 * self.interval };
            net.broadcast(node, CONTROL_BYTES, Message::Tree { round, depth });
        } else if (round, depth) == (place.round, place.depth) {
            place.parent = place.parent.min(parent);
        }
    }
}

impl Scheme for Hop {
    const NAME: &str = "hop";
    const ABOUT: &str =
        "Hop-based caching: nodes near the server store all that they receive or overhear";
    const OPTIONS: &[Key] = &[
        Key::count(
            "hc",
            "2",
            "The greatest depth at which nodes store; the server's is 1, and 0 means no limit",
        )
        .label("Hc"),
        Key::duration("wait", "10 ms", "How long a relay waits for a cancel").label("Wait"),
        Key::duration("interval", "1 s", "Time between two rebuilds of the tree, in whole ticks")
            .within(1e-3, 1e8)
            .label("Routing interval"),
    ];
    type Message = Message;

    fn check(setup: &Setup) -> Result<(), String> {
        let problem = "`hop` builds its tree from one server; set data.owners = \"server\"";
        if setup.has_server() { Ok(()) } else { Err(problem.to_owned()) }
    }

    fn new(setup: &mut Setup) -> Self {
        setup.overhear();
        setup.needs.retracing = true;
        let tick = nanos(setup.scenario.setting.tick);
        Self {
            deepest: setup.number("hc") as u32,
            wait: setup.number("wait"),
            interval: nanos(setup.number("interval")).next_multiple_of(tick),
            next_round: 0,
            places: vec![Place::default(); setup.nodes() as usize],
        }
    }

    fn on_tick(&mut self, net: &mut Net<Self>) {
        if net.clock() >= self.next_round {
            self.next_round += self.interval;
            self.join(net, SERVER, SERVER, self.places[SERVER as usize].round + 1, 1);
        }
    }

    fn on_request(&mut self, net: &mut Net<Self>, request: Request) {
        if !request.at_requester() && net.can_serve(request.node, request.item) {
            net.send(request.node, request.previous, CONTROL_BYTES, Message::Serving(request));
        }
        if net.try_answer(request) {
            return;
        }
        if request.at_requester() {
            self.send_to_parent(net, request)
        } else {
            net.hold(request, self.wait)
        }
    }

    fn on_waited(&mut self, net: &mut Net<Self>, request: Request) {
        if request.tag != SENT {
            self.send_to_parent(net, request);
        }
    }

    fn on_miss(&mut self, net: &mut Net<Self>, request: Request) {
        self.send_to_parent(net, request);
    }

    /// The offer is held back a little, so that a parent that has the frame is heard first.
    #[inline]
    fn on_overheard_request(&mut self, net: &mut Net<Self>, node: NodeId, request: Request) {
        if net.can_serve(node, request.item) {
            net.set_timer(node, self.wait / 4.0, Message::Offer(request));
        }
    }

    fn on_timer(&mut self, net: &mut Net<Self>, node: NodeId, offer: Message) {
        if let Message::Offer(request) = offer {
            net.send(node, request.node, CONTROL_BYTES, offer);
        }
    }

    #[inline(always)]
    fn on_message(&mut self, net: &mut Net<Self>, node: NodeId, from: NodeId, message: Message) {
        match message {
            Message::Tree { round, depth } => self.join(net, node, from, round, depth + 1),
            Message::Serving(request) | Message::Cancel(request) => {
                net.release(node, request);
            }
            Message::Offer(request) if net.release(node, request).is_some() => {
                if let Some(place) = self.place(net, node) {
                    net.send(node, place.parent, CONTROL_BYTES, Message::Cancel(request));
                }
                net.ask(request, from);
            }
            Message::Offer(_) => {}
        }
    }

    #[inline]
    fn on_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        if self.deepest == 0
            || self.place(net, reply.node).is_some_and(|place| place.depth <= self.deepest)
        {
            net.store(reply.node, reply.copy);
        }
    }

    #[inline]
    fn on_overheard_reply(&mut self, net: &mut Net<Self>, reply: Reply) {
        self.on_reply(net, reply);
    }

    fn on_left(&mut self, _: &mut Net<Self>, node: NodeId) {
        self.places[node as usize] = Place::default();
    }
}
