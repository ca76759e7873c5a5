//! Caching at the edge: the user's station, the stations that it has a wire to, and then the owner.
//! A station asks all its peers at once, as in the Internet Cache Protocol (ICP).

use hopsweep::scheme::*;

/// The tag of a request that has not reached a station yet.
const NO_STATION: u32 = 0;

/// The tag of a request that this station has taken up, and of its reply.
fn tag_of(station: NodeId) -> u32 {
    station.number() + 1
}

/// What stations say to each other.
#[derive(Clone, Copy)]
pub(crate) enum PeerMessage {
    Query(RequestId, ItemId),
    Hit(RequestId),
    Miss(RequestId),
}

impl Payload for PeerMessage {
    fn bytes(&self) -> u32 {
        CONTROL_BYTES
    }
}

/// A request that a station holds while its peers answer.
#[derive(Clone, Copy)]
struct OpenQuery {
    request: RequestId,
    answers_due: usize,
}

pub(crate) struct Edge {
    /// In ascending order.
    stations: Vec<NodeId>,
    asks_peers: bool,
    /// For a peer that has left. A fetch takes as long as a query, so a later hit would be of no use.
    longest_wait: Time,
    queries: NodeState<Vec<OpenQuery>>,
}

impl Edge {
    fn is_station(&self, node: NodeId) -> bool {
        self.stations.binary_search(&node).is_ok()
    }

    /// By the routing table; of equally near ones, that with the lowest address.
    fn nearest_station(&self, node: &mut Node<Self>) -> Option<NodeId> {
        let in_reach = self.stations.iter().filter_map(|&other| Some((node.hops(other)?, other)));
        in_reach.min().map(|(_, station)| station)
    }

    fn ask_peers(&self, node: &mut Node<Self>, request: Request) {
        let mut queries = self.queries.of(node);
        queries.retain(|query| node.is_open(query.request));
        // A retry has caught up with an earlier attempt, whose reply will do for both.
        if queries.iter().any(|query| query.request == request.id()) {
            return;
        }
        let owner = node.owner(request.item());
        let mut answers_due = 0;
        for peer in node.wired_peers() {
            if peer != owner && self.is_station(peer) {
                node.send(peer, PeerMessage::Query(request.id(), request.item()));
                answers_due += 1;
            }
        }
        if answers_due == 0 {
            return send_to_owner(node, request);
        }
        queries.push(OpenQuery { request: request.id(), answers_due });
        node.hold(request, self.longest_wait);
    }

    /// Returns whether no other peer is left to answer.
    fn count_miss(&self, node: &Node<Self>, request: RequestId) -> bool {
        let mut queries = self.queries.of(node);
        let Some(query) = queries.iter_mut().find(|query| query.request == request) else {
            return false;
        };
        query.answers_due -= 1;
        query.answers_due == 0
    }

    fn close_query(&self, node: &Node<Self>, request: RequestId) {
        self.queries.of(node).retain(|query| query.request != request);
    }
}

fn send_to_owner(node: &mut Node<Edge>, request: Request) {
    node.redirect(request, node.owner(request.item()));
}

impl Scheme for Edge {
    const NAME: &str = "edge";
    const TITLE: &str = "Edge caching";
    const ABOUT: &str = "Edge caching: a request goes to the nearest station, then to that station's wired peers, then to the owner";
    const OPTIONS: &[Key] = &[Key::switch(
        "peers",
        "true",
        "Whether a station that lacks an item asks the other stations before the owner",
    )
    .label("Stations cooperate")];
    const LOOK: Option<Look> = Some(Look::filled(Colour::GREEN, Marker::Diamond, Dash::DashDot));
    type Message = PeerMessage;
    type Beacon = ();

    fn caveat(setup: &Setup) -> Option<String> {
        if setup.has_stations() {
            return None;
        }
        Some(format!(
            "`{}` finds no station, so a request that its own node cannot answer goes to the owner; \
             give a class a backhaul and a cache",
            Self::NAME
        ))
    }

    fn abilities(setup: &Setup) -> Abilities {
        let abilities = Abilities::new().only_requesters_and_stations_store();
        if !setup.has_stations() {
            return abilities;
        }
        // A shorter way back would miss the user's station.
        abilities.replies(ReplyRoute::Retrace).replies_keep_loops()
    }

    fn new(setup: &mut Setup) -> Self {
        Self {
            stations: setup.stations().collect(),
            asks_peers: setup.switch("peers"),
            longest_wait: Time::from_seconds(setup.timeout().seconds() / 2.0),
            queries: setup.state(Vec::new()),
        }
    }

    fn on_request(&self, node: &mut Node<Self>, request: Request) {
        if request.tag() != NO_STATION {
            return node.forward(request);
        }
        if self.is_station(node.id()) {
            let request = request.with_tag(tag_of(node.id()));
            if node.try_answer(request) {
                return;
            }
            if self.asks_peers {
                self.ask_peers(node, request);
            } else {
                send_to_owner(node, request);
            }
        } else if !request.at_requester() {
            node.forward(request);
        } else if !node.try_answer(request) {
            match self.nearest_station(node) {
                Some(station) => node.redirect(request, station),
                None => node.forward(request),
            }
        }
    }

    fn on_message(&self, node: &mut Node<Self>, from: NodeId, message: &PeerMessage) {
        match *message {
            PeerMessage::Query(id, item) if node.can_serve(item) => {
                node.send(from, PeerMessage::Hit(id));
            }
            PeerMessage::Query(id, _) => node.send(from, PeerMessage::Miss(id)),
            PeerMessage::Hit(id) => {
                self.close_query(node, id);
                if let Some(request) = node.release(id) {
                    node.ask(request, from);
                }
            }
            PeerMessage::Miss(id) if self.count_miss(node, id) => {
                self.close_query(node, id);
                if let Some(request) = node.release(id) {
                    send_to_owner(node, request);
                }
            }
            PeerMessage::Miss(_) => {}
        }
    }

    fn on_miss(&self, node: &mut Node<Self>, request: Request) {
        send_to_owner(node, request);
    }

    fn on_waited(&self, node: &mut Node<Self>, request: Request) {
        self.close_query(node, request.id());
        send_to_owner(node, request);
    }

    fn on_reply(&self, node: &mut Node<Self>, reply: Reply) {
        if reply.at_requester() || reply.tag() == tag_of(node.id()) {
            node.store(reply.copy());
        }
    }
}
