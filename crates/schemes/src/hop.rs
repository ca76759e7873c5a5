//! Kim and Park: "Cooperative Caching Technique for Multimedia Streaming Service in Mobile Ad-hoc Networks".

use hopsweep::scheme::*;
use std::hint::select_unpredictable;

const PATH_NODES: OwnMetric = OwnMetric::mean("path_nodes", "Path nodes")
    .about("Share of the nodes that relay a frame in a routing interval")
    .in_percent()
    .lower_is_better();
const ADJACENT_NODES: OwnMetric = OwnMetric::mean("adjacent_nodes", "Adjacent nodes")
    .about(
        "Share of the nodes that store an overheard frame in a routing interval, and receive none",
    )
    .in_percent()
    .lower_is_better();

// A request's tag says what it is waiting for.
/// On the air: neighbours may offer the frame. At a relay: its sender may still cancel it.
const OPEN: u32 = 0;
/// On the air: it goes to the server, or by the routing, and its sender takes no offers.
const CLOSED: u32 = 1;
/// At its sender, until an offer comes.
const SENT: u32 = 2;
/// At a parent that has the frame, until its child accepts or cancels.
const OFFERED: u32 = 3;

#[derive(Clone, Copy)]
pub(crate) enum Message {
    Tree {
        round: u32,
        depth: u32,
    },
    /// From a neighbour that overheard the request and has the frame.
    Offer {
        request: RequestId,
        to: NodeId,
    },
    /// From the parent, which has the frame too. It waits for an answer, since a neighbour's offer can
    /// overtake this one, and the frame must be sent only once.
    ParentOffer(RequestId),
    Accept(RequestId),
    Cancel(RequestId),
}

impl Payload for Message {
    fn bytes(&self) -> u32 {
        CONTROL_BYTES
    }
}

#[derive(Clone, Copy)]
struct TreePlace {
    round: u32,
    depth: u32,
    parent: NodeId,
    /// A node that misses a round or two is off the tree.
    until: Time,
}

/// What a node has done with frames in this routing interval.
#[derive(Clone, Copy, Default)]
struct Roles {
    received: bool,
    relayed: bool,
    stored_overheard: bool,
}

pub(crate) struct Hop {
    server: Option<NodeId>,
    deepest: u32,
    way_stores: bool,
    timeout: Time,
    wait: Time,
    interval: Time,
    places: NodeState<Option<TreePlace>>,
    roles: NodeState<Roles>,
}

impl Hop {
    #[inline]
    fn place(&self, node: &Node<Self>) -> Option<TreePlace> {
        self.places.of(node).filter(|place| place.until > node.now())
    }

    #[inline]
    fn is_within_hc(&self, node: &Node<Self>) -> bool {
        self.deepest == 0 || self.place(node).is_some_and(|place| place.depth <= self.deepest)
    }

    fn send_to_parent(&self, node: &mut Node<Self>, request: Request) {
        match self.place(node) {
            Some(TreePlace { parent, .. }) if Some(parent) == self.server => {
                node.forward_by(request.with_tag(CLOSED), parent)
            }
            Some(TreePlace { parent, .. }) => {
                node.forward_by(request.with_tag(OPEN), parent);
                node.hold(request.with_tag(SENT), self.wait);
            }
            None => node.forward(request.with_tag(CLOSED)),
        }
    }

    /// Settles who sends the frame: the one whose offer the request's sender hears first.
    fn negotiate(&self, node: &mut Node<Self>, from: NodeId, message: Message) {
        match message {
            Message::Offer { request, .. } => {
                let Some(request) = node.release(request) else { return };
                if let Some(place) = self.place(node) {
                    node.send(place.parent, Message::Cancel(request.id()));
                }
                node.ask(request, from);
            }
            // If the node has cancelled already, that reaches the parent before this does.
            Message::ParentOffer(request) => {
                node.release(request);
                node.send(from, Message::Accept(request));
            }
            Message::Accept(request) => {
                if let Some(request) = node.release(request)
                    && !node.try_answer(request)
                {
                    self.send_to_parent(node, request);
                }
            }
            Message::Cancel(request) => {
                node.release(request);
            }
            Message::Tree { .. } => {}
        }
    }

    /// The parent is the lowest-numbered of the shallowest neighbours in the newest round. A selfish node
    /// joins in, as it does in any routing.
    #[inline]
    fn join(&self, node: &mut Node<Self>, parent: NodeId, round: u32, depth: u32) {
        // A later round is better, and then a lesser depth. One number spares mispredicted branches.
        let merit = |round: u32, depth: u32| u64::from(round) << 32 | u64::from(!depth);
        if let Some(place) = &mut *self.places.of(node)
            && merit(round, depth) <= merit(place.round, place.depth)
        {
            let is_as_good = merit(round, depth) == merit(place.round, place.depth);
            place.parent = select_unpredictable(is_as_good, place.parent.min(parent), place.parent);
            return;
        }
        self.take_place(node, parent, round, depth);
    }

    #[inline(never)]
    fn take_place(&self, node: &mut Node<Self>, parent: NodeId, round: u32, depth: u32) {
        let until = node.now() + self.interval * 2;
        *self.places.of(node) = Some(TreePlace { round, depth, parent, until });
        node.broadcast(Message::Tree { round, depth });
        // A wired parent has told all other wired nodes already.
        if node.wired_peers().all(|peer| peer != parent) {
            for peer in node.wired_peers() {
                node.send(peer, Message::Tree { round, depth });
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
            "The greatest depth in the routing tree at which nodes store frames; the server has depth 1, and 0 means no limit",
        )
        .label("Hc"),
        Key::switch("way_stores", "false", "The requester and the relays store at any depth, and Hc limits only those who overhear").label("Way stores"),
        Key::duration("wait", "10 ms", "How long a relay holds a request, in case its sender finds the frame at a neighbour and cancels").label("Wait"),
        Key::duration("interval", "1 s", "Time between two rebuilds of the tree, in whole ticks")
            .within(1e-3, 1e8)
            .label("Routing interval"),
    ];
    const METRICS: &[OwnMetric] = &[PATH_NODES, ADJACENT_NODES];
    const COST: Cost = Cost::times(5.0);
    const LOOK: Option<Look> = Some(Look::filled(Colour::RED, Marker::Right, Dash::Solid));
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
            way_stores: setup.switch("way_stores"),
            timeout: setup.timeout(),
            wait: setup.time("wait"),
            interval: Time::from_nanos(interval),
            places: setup.state(None),
            roles: setup.state(Roles::default()),
        }
    }

    #[inline]
    fn on_tick(&self, node: &mut Node<Self>) {
        let rounds = node.now().nanos() / self.interval.nanos();
        let into_round = node.now().nanos() % self.interval.nanos();
        if into_round != 0 {
            return;
        }
        if Some(node.id()) == self.server {
            self.join(node, node.id(), rounds as u32 + 1, 1);
        } else if rounds > 0 {
            let roles = std::mem::take(&mut *self.roles.of(node));
            node.record(PATH_NODES, roles.relayed.into());
            node.record(ADJACENT_NODES, (roles.stored_overheard && !roles.received).into());
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if request.at_requester() || request.tag() == CLOSED {
            if !node.try_answer(request) {
                self.send_to_parent(node, request);
            }
        } else if node.can_serve(request.item()) {
            node.send(request.previous(), Message::ParentOffer(request.id()));
            node.hold(request.with_tag(OFFERED), self.timeout);
        } else {
            node.hold(request, self.wait);
        }
    }

    /// A frame may have come meanwhile.
    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        if request.tag() == OPEN && !node.try_answer(request) {
            self.send_to_parent(node, request);
        }
    }

    fn on_miss(&self, node: &mut Node<Self>, request: Request) {
        self.send_to_parent(node, request);
    }

    /// The offer is held back a little, so that a parent that has the frame is heard first.
    #[inline]
    fn on_overheard_request(&self, node: &mut Node<Self>, request: RequestHeader) {
        if request.tag() == OPEN && node.can_serve(request.item()) {
            let offer = Message::Offer { request: request.id(), to: request.node() };
            node.set_timer(Time::from_nanos(self.wait.nanos() / 4), offer);
        }
    }

    fn on_timer(&self, node: &mut Node<Self>, offer: &Message) {
        if let Message::Offer { to, .. } = *offer {
            node.send(to, *offer);
        }
    }

    #[inline]
    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &Message) {
        match *message {
            Message::Tree { round, depth } => self.join(node, from, round, depth + 1),
            _ => self.negotiate(node, from, *message),
        }
    }

    #[inline]
    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        let mut roles = self.roles.of(node);
        roles.received = true;
        roles.relayed |= !reply.at_requester();
        if self.way_stores || self.is_within_hc(node) {
            node.store(reply.copy());
        }
    }

    #[inline]
    fn on_overheard_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if self.is_within_hc(node) {
            node.store(reply.copy());
            self.roles.of(node).stored_overheard |= node.holds(reply.item());
        }
    }
}
