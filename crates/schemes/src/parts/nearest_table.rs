//! Nearest-copy tables, kept by ADD and DEL notices.
//!
//! The scheme's `Message` is [`Notice`], and it needs
//! [`Abilities::watches_cache`](hopsweep::scheme::Abilities::watches_cache).

use hopsweep::parts::turns::Turns;
use hopsweep::scheme::{
    CONTROL_BYTES, FRAGMENT_BYTES, ItemId, ItemTable, Key, Node, NodeId, NodeState, Payload,
};
use hopsweep::scheme::{Reply, Request, Scheme, Setup, Time};
use std::collections::BTreeMap;
use std::hint::select_unpredictable;
use std::rc::Rc;

/// The option `refresh`.
pub const REFRESH: Key = Key::duration(
    "refresh",
    "60 s",
    "Where links change, each owner floods the holders of its items this often",
)
.within(0.1, 1e8)
.label("Refresh interval");

/// How many of an item's holders its owner names in a cache list.
const LISTED: usize = 8;
const WHOLE_NETWORK: u32 = u32::MAX;
const NO_ROUTE: u32 = u32::MAX;

/// The holders of an item that registered last.
#[derive(Clone, Copy, Debug, Default)]
pub struct CacheList([Option<NodeId>; LISTED]);

impl CacheList {
    #[inline]
    fn holders(&self) -> impl Iterator<Item = NodeId> {
        self.0.iter().map_while(|&holder| holder)
    }
}

/// What nodes tell each other about their copies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Notice {
    /// The sender has stored the item. It is flooded, but passed on only by nodes whose tables it changes.
    Add(ItemId),
    /// The sender has dropped the item, and these others have it. It travels like `Add`.
    Delete(ItemId, CacheList),
    /// Tells the owner of a new copy.
    Register(ItemId),
    /// Tells the owner of a dropped copy.
    Deregister(ItemId),
    /// The owner's answer to that: the other holders.
    Others(ItemId, CacheList),
    /// From an owner to all nodes: who holds these of its items.
    Holders(Rc<Vec<(ItemId, Vec<NodeId>)>>),
}

impl Payload for Notice {
    #[inline]
    fn bytes(&self) -> u32 {
        match self {
            Notice::Add(_) | Notice::Register(_) | Notice::Deregister(_) => CONTROL_BYTES,
            Notice::Delete(_, list) | Notice::Others(_, list) => {
                CONTROL_BYTES + 4 * list.holders().count() as u32
            }
            Notice::Holders(lists) => CONTROL_BYTES + lists.bytes(),
        }
    }
}

/// The nearest copy that a node knows of, other than its own.
#[derive(Clone, Copy, Default, PartialEq)]
struct NearestCopy {
    /// `None` for the owner.
    holder: Option<NodeId>,
    /// As of when it was learnt; 0 if unknown.
    hops: u32,
    /// When a notice last told of it.
    announced: Time,
}

/// Each node's table, and each owner's register of holders.
pub struct NearestTable {
    nearest: ItemTable<NearestCopy>,
    /// The latest last.
    registered: NodeState<BTreeMap<ItemId, Vec<NodeId>>>,
    /// `None` where links never change.
    refresh: Option<Turns>,
}

impl NearestTable {
    /// Needs [`REFRESH`].
    pub fn new(setup: &mut Setup) -> Self {
        Self {
            nearest: setup.table(),
            registered: setup.state(BTreeMap::new()),
            refresh: setup.links_change().then(|| Turns::new(setup, setup.time("refresh"))),
        }
    }

    /// Hops to the nearest other copy that the node knows of; 0 if it knows of none.
    #[inline]
    pub fn distance<S: Scheme>(&self, node: &Node<S>, item: ItemId) -> u32 {
        self.nearest.get(node, item).hops
    }

    #[inline]
    fn note<S: Scheme>(
        &self,
        node: &Node<S>,
        item: ItemId,
        holder: NodeId,
        hops: u32,
        announced: Time,
    ) {
        let holder = (holder != node.owner(item)).then_some(holder);
        self.nearest.set(node, item, NearestCopy { holder, hops, announced });
    }

    /// Sends the request on, to a nearer copy if this node knows one. After a miss it goes to the owner.
    #[inline]
    pub fn forward<S: Scheme>(&self, node: &mut Node<S>, request: Request) {
        let item = request.item();
        let target = request.target();
        let has_missed =
            request.is_redirected() && (node.id() == target || target == node.owner(item));
        if let NearestCopy { holder: Some(holder), hops, .. } = self.nearest.get(node, item)
            && !has_missed
            && ![target, request.requester(), request.previous()].contains(&holder)
            && node.may_reach(holder)
            && node.hops(holder).unwrap_or(hops) < node.hops(target).unwrap_or(u32::MAX)
        {
            return node.redirect(request, holder);
        }
        node.forward(request);
    }

    /// The request went to the best copy that any node on its way knew, so its reply corrects stale entries.
    #[inline]
    pub fn learn<S: Scheme>(&self, node: &mut Node<S>, reply: Reply) {
        let item = reply.item();
        let known = self.nearest.get(node, item);
        let (holder, hops) = reply.last_copy();
        if known.holder.is_some()
            && known.hops <= hops
            && known.announced >= node.issued(reply.id()).unwrap_or(Time::ZERO)
        {
            // A notice has overtaken the reply.
            return;
        }
        let has_a_copy = !reply.is_second_hand() || holder != reply.answered_by();
        if has_a_copy && holder != node.id() {
            self.note(node, item, holder, hops, Time::ZERO);
        } else if known.hops == 0 {
            let owner = node.owner(item);
            let hops = node.hops(owner).unwrap_or(reply.copy().hops_from_owner());
            self.note(node, item, owner, hops, Time::ZERO);
        }
    }

    /// For `on_stored`. A node that would not serve its copy keeps quiet.
    pub fn announce_stored<S: Scheme<Message = Notice>>(&self, node: &mut Node<S>, item: ItemId) {
        if node.is_willing() {
            node.flood(WHOLE_NETWORK, Notice::Add(item));
            node.send_routed(node.owner(item), Notice::Register(item));
        }
    }

    /// For `on_dropped`.
    pub fn announce_dropped<S: Scheme<Message = Notice>>(&self, node: &mut Node<S>, item: ItemId) {
        let owner = node.owner(item);
        if !node.is_willing() {
            return;
        }
        if node.may_reach(owner) {
            node.send_routed(owner, Notice::Deregister(item));
        } else {
            node.flood(WHOLE_NETWORK, Notice::Delete(item, CacheList::default()));
        }
    }

    /// For `on_flood`: returns whether to pass the notice on. `changed` is told of each entry that it changes.
    #[inline]
    pub fn hear_flood<S: Scheme<Message = Notice>>(
        &self,
        node: &mut Node<S>,
        from: NodeId,
        hops: u32,
        notice: &Notice,
        changed: impl Fn(&Node<S>, ItemId),
    ) -> bool {
        match *notice {
            Notice::Add(item) if self.hear_add(node, item, from, hops) => {
                changed(node, item);
                // Beyond a holder, that holder is nearer anyway.
                !node.holds(item)
            }
            Notice::Delete(item, ref others)
                if self.nearest.get(node, item).holder == Some(from) =>
            {
                self.choose_among(node, item, others.holders());
                changed(node, item);
                true
            }
            Notice::Holders(ref lists) => {
                self.hear_holders(node, from, lists, changed);
                true
            }
            _ => false,
        }
    }

    /// Returns whether the new holder changes the node's entry.
    #[inline]
    fn hear_add<S: Scheme>(
        &self,
        node: &mut Node<S>,
        item: ItemId,
        holder: NodeId,
        hops: u32,
    ) -> bool {
        let known = self.nearest.get(node, item);
        let so_far = known.holder.unwrap_or(node.owner(item));
        let remembered = (known.hops > 0 && node.may_reach(so_far)).then_some(known.hops);
        let is_nearer =
            so_far == holder || hops < node.hops(so_far).or(remembered).unwrap_or(u32::MAX);
        if is_nearer {
            self.note(node, item, holder, hops, node.now());
        }
        is_nearer
    }

    /// Notes the nearest of the owner and these holders, by the routing table.
    #[inline]
    fn choose_among<S: Scheme>(
        &self,
        node: &mut Node<S>,
        item: ItemId,
        holders: impl Iterator<Item = NodeId>,
    ) {
        let owner = node.owner(item);
        let mut nearest = owner;
        let mut least = node.hops(owner).unwrap_or(NO_ROUTE);
        let known = self.nearest.get(node, item);
        // AODV has a route only while it is in use.
        let remembered = known.holder.filter(|&holder| node.may_reach(holder));
        for holder in holders {
            // As branches, these would often be mispredicted, and `benefit` would be 4 % slower.
            let otherwise = select_unpredictable(remembered == Some(holder), known.hops, NO_ROUTE);
            let hops = node.hops(holder).unwrap_or(otherwise);
            let is_nearer = (hops < least) & (holder != node.id());
            (nearest, least) = select_unpredictable(is_nearer, (holder, hops), (nearest, least));
        }
        let hops = if least == NO_ROUTE { known.hops } else { least };
        self.note(node, item, nearest, hops, node.now());
    }

    /// For `on_tick`. Notices go only as far as they change tables at the time, so moving nodes need
    /// to be told again.
    #[inline]
    pub fn refresh<S: Scheme<Message = Notice>>(&self, node: &mut Node<S>) {
        if self.refresh.as_ref().is_some_and(|turns| turns.is_due(node)) && node.is_willing() {
            self.flood_holders(node);
        }
    }

    /// In messages of one packet, since a broadcast of several is lost with any one of them.
    fn flood_holders<S: Scheme<Message = Notice>>(&self, node: &mut Node<S>) {
        let mut lists = Vec::new();
        let mut bytes = CONTROL_BYTES;
        for (&item, holders) in self.registered.of(node).iter() {
            let list = (item, holders.clone());
            if bytes + list.bytes() > FRAGMENT_BYTES && !lists.is_empty() {
                node.flood(WHOLE_NETWORK, Notice::Holders(Rc::new(std::mem::take(&mut lists))));
                bytes = CONTROL_BYTES;
            }
            bytes += list.bytes();
            lists.push(list);
        }
        if !lists.is_empty() {
            node.flood(WHOLE_NETWORK, Notice::Holders(Rc::new(lists)));
        }
    }

    #[inline(never)]
    fn hear_holders<S: Scheme<Message = Notice>>(
        &self,
        node: &mut Node<S>,
        owner: NodeId,
        lists: &[(ItemId, Vec<NodeId>)],
        changed: impl Fn(&Node<S>, ItemId),
    ) {
        for &(item, ref holders) in lists {
            if self.distance(node, item) > 0 {
                self.choose_among(node, item, holders.iter().copied());
                changed(node, item);
            }
            // A notice to the owner may have been lost, or the node may have been away.
            match (node.can_serve(item), holders.contains(&node.id())) {
                (true, false) => node.send_routed(owner, Notice::Register(item)),
                (false, true) => node.send_routed(owner, Notice::Deregister(item)),
                _ => {}
            }
        }
    }

    /// For `on_message`: the notices between a holder and the item's owner.
    pub fn keep_register<S: Scheme<Message = Notice>>(
        &self,
        node: &mut Node<S>,
        from: NodeId,
        notice: &Notice,
    ) {
        let mut registered = self.registered.of(node);
        match *notice {
            Notice::Register(item) => {
                let holders = registered.entry(item).or_default();
                holders.retain(|&holder| holder != from);
                holders.push(from);
            }
            Notice::Deregister(item) => {
                let holders = registered.entry(item).or_default();
                holders.retain(|&holder| holder != from);
                let latest = &holders[holders.len().saturating_sub(LISTED)..];
                let others = CacheList(std::array::from_fn(|place| latest.get(place).copied()));
                node.send_routed(from, Notice::Others(item, others));
            }
            Notice::Others(item, others) if !node.holds(item) => {
                node.flood(WHOLE_NETWORK, Notice::Delete(item, others));
            }
            _ => {}
        }
    }
}
