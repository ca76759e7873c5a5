//! Kim and Park: "Cooperative Caching Technique for Multimedia Streaming Service in Mobile Ad-hoc Networks".

use hopsweep::scheme::*;

/// The tag of a request that its node has sent to the parent, and for which it now awaits offers.
const SENT: u32 = 1;

#[derive(Clone, Copy)]
pub enum Message {
    Tree {
        round: u32,
        depth: u32,
    },
    /// From the parent: it has the frame and is sending it.
    Serving(RequestId),
    /// From a neighbour that overheard the request and has the frame.
    Offer {
        request: RequestId,
        to: NodeId,
    },
    Cancel(RequestId),
}

impl Payload for Message {
    fn bytes(&self) -> u32 {
        CONTROL_BYTES
    }
}

#[derive(Clone, Copy)]
struct Place {
    round: u32,
    depth: u32,
    parent: NodeId,
    /// A node that misses a round or two is off the tree.
    until: Time,
}

pub struct Hop {
    server: Option<NodeId>,
    deepest: u32,
    wait: Time,
    interval: Time,
    places: NodeState<Option<Place>>,
}

impl Hop {
    #[inline]
    fn place(&self, node: &Node<Self>) -> Option<Place> {
        self.places.of(node).filter(|place| place.until > node.now())
    }

    fn send_to_parent(&self, node: &mut Node<Self>, request: Request) {
        match self.place(node) {
            Some(place) => node.forward_by(request, place.parent),
            None => node.forward(request),
        }
        node.hold(request.with_tag(SENT), self.wait);
    }

    /// The parent is the lowest-numbered of the shallowest neighbours in the newest round. A selfish node
    /// joins in, as it does in any routing.
    #[inline]
    fn join(&self, node: &mut Node<Self>, parent: NodeId, round: u32, depth: u32) {
        match &mut *self.places.of(node) {
            Some(place)
                if round < place.round || (round == place.round && depth >= place.depth) =>
            {
                if (round, depth) == (place.round, place.depth) {
                    place.parent = place.parent.min(parent);
                }
            }
            place => {
                *place =
                    Some(Place { round, depth, parent, until: node.now() + self.interval * 2 });
                node.broadcast(Message::Tree { round, depth });
            }
        }
    }
}

impl Scheme for Hop {
    const NAME: &str = "hop";
    const TITLE: &str = "Hop-based";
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
    const COST: Cost = Cost::times(8.0);
    const LOOK: Option<Look> = Some(Look::filled(Colour::RED, Marker::Cross, Dash::Solid));
    type Message = Message;
    type Beacon = ();

    fn check(setup: &Setup) -> Result<(), String> {
        let problem = "`hop` builds its tree from one server; set data.owners = \"server\"";
        if setup.server().is_some() { Ok(()) } else { Err(problem.to_owned()) }
    }

    fn abilities(_: &Setup) -> Abilities {
        Abilities::new().overhears().replies(ReplyRoute::Retrace)
    }

    fn new(setup: &mut Setup) -> Self {
        let interval = setup.time("interval").nanos().next_multiple_of(setup.tick().nanos());
        Self {
            server: setup.server(),
            deepest: setup.count("hc"),
            wait: setup.time("wait"),
            interval: Time::from_nanos(interval),
            places: setup.state(None),
        }
    }

    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {
        if Some(node.id()) == self.server {
            let rounds = self.places.of(node).map_or(0, |place| place.round);
            if node.now() >= self.interval * rounds {
                self.join(node, node.id(), rounds + 1, 1);
            }
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if !request.at_requester() && node.can_serve(request.item()) {
            node.send(request.previous(), Message::Serving(request.id()));
        }
        if node.try_answer(request) {
            return;
        }
        if request.at_requester() {
            self.send_to_parent(node, request)
        } else {
            node.hold(request, self.wait)
        }
    }

    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        if request.tag() != SENT {
            self.send_to_parent(node, request);
        }
    }

    fn on_miss(&self, node: &mut Node<Self>, request: Request) {
        self.send_to_parent(node, request);
    }

    /// The offer is held back a little, so that a parent that has the frame is heard first.
    #[inline]
    fn on_overheard_request(&self, node: &mut Node<Self>, request: RequestHeader) {
        if node.can_serve(request.item()) {
            let offer = Message::Offer { request: request.id(), to: request.node() };
            node.set_timer(Time::from_seconds(self.wait.seconds() / 4.0), offer);
        }
    }

    fn on_timer(&self, node: &mut Node<Self>, offer: &Message) {
        if let Message::Offer { to, .. } = *offer {
            node.send(to, *offer);
        }
    }

    #[inline(always)]
    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Message) {
        match *message {
            Message::Tree { round, depth } => self.join(node, from, round, depth + 1),
            Message::Serving(request) | Message::Cancel(request) => {
                node.release(request);
            }
            Message::Offer { request, .. } => {
                let Some(request) = node.release(request) else { return };
                if let Some(place) = self.place(node) {
                    node.send(place.parent, Message::Cancel(request.id()));
                }
                node.ask(request.with_tag(0), from);
            }
        }
    }

    #[inline]
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if self.deepest == 0 || self.place(node).is_some_and(|place| place.depth <= self.deepest) {
            node.store(reply.copy());
        }
    }

    #[inline]
    fn on_overheard_reply(&self, node: &mut Node<Self>, reply: Reply) {
        self.on_reply(node, reply);
    }
}
