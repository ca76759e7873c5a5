//! Nearest-copy tables, kept by ADD and DEL notices.

use crate::cache::Table;
use crate::sim::{CONTROL_BYTES, Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId, Time};

/// How many of an item's holders its owner names in a cache list.
const LISTED: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct CacheList {
    nodes: [NodeId; LISTED],
    count: u8,
}

impl CacheList {
    fn nodes(&self) -> &[NodeId] {
        &self.nodes[..self.count.into()]
    }

    fn message_bytes(&self) -> u32 {
        CONTROL_BYTES + 4 * u32::from(self.count)
    }
}

#[derive(Clone, Copy)]
pub enum Notice {
    /// Flooded, but passed on only by the nodes whose tables it changes; so is `Delete`.
    Add(ItemId),
    Delete(ItemId, CacheList),
    /// To the owner.
    Register(ItemId),
    /// To the owner, which answers with the other holders.
    Deregister(ItemId),
    Others(ItemId, CacheList),
}

/// The nearest copy that a node knows of, other than its own.
#[derive(Clone, Copy, Default, PartialEq)]
struct Nearest {
    /// `None` for the owner.
    holder: Option<NodeId>,
    /// As of when it was learnt; 0 if unknown.
    hops: u32,
    /// When a notice last told of it.
    announced: Time,
}

pub struct NearestTables {
    nearest: Table<Nearest>,
    /// At each item's owner, the latest last.
    registered: Vec<Vec<NodeId>>,
}

impl NearestTables {
    pub fn new(setup: &mut Setup) -> Self {
        setup.watch_caches();
        Self { nearest: setup.table(), registered: vec![Vec::new(); setup.items() as usize] }
    }

    #[inline]
    pub fn distance(&self, node: NodeId, item: ItemId) -> u32 {
        self.nearest.get(node, item).hops
    }

    /// Sends the request on, to a nearer copy if this node knows one. After a miss it goes to the owner.
    #[inline]
    pub fn forward<S: Scheme>(&self, net: &mut Net<S>, request: Request) {
        let Request { node, item, target, .. } = request;
        let has_missed = request.redirected && (node == target || target == net.owner(item));
        if let Nearest { holder: Some(holder), hops, .. } = self.nearest.get(node, item)
            && !has_missed
            && ![target, request.requester, request.previous].contains(&holder)
            && net.may_reach(node, holder)
            && net.hops(node, holder).unwrap_or(hops) < net.hops(node, target).unwrap_or(u32::MAX)
        {
            return net.redirect(request, holder);
        }
        net.forward(request);
    }

    /// The request went to the best copy that any node on its way knew, so the reply corrects stale entries.
    #[inline]
    pub fn learn<S: Scheme>(&mut self, net: &mut Net<S>, reply: &Reply) {
        let (node, item) = (reply.node, reply.copy.item);
        let known = self.nearest.get(node, item);
        if known.holder.is_some()
            && known.hops <= reply.hops
            && known.announced >= net.issued(reply)
        {
            // A notice has overtaken the reply.
            return;
        }
        if !reply.second_hand && reply.answered_by != node {
            let holder = Some(reply.answered_by).filter(|&holder| holder != net.owner(item));
            self.nearest.set(node, item, Nearest { holder, hops: reply.hops, announced: 0 });
        } else if known.hops == 0 {
            let hops = net.hops(node, net.owner(item)).unwrap_or(reply.copy.hops);
            self.nearest.set(node, item, Nearest { holder: None, hops, announced: 0 });
        }
    }

    pub fn announce_stored<S: Scheme<Message = Notice>>(
        net: &mut Net<S>,
        node: NodeId,
        item: ItemId,
    ) {
        net.flood(node, u32::MAX, CONTROL_BYTES, Notice::Add(item));
        net.send_routed(node, net.owner(item), CONTROL_BYTES, Notice::Register(item));
    }

    pub fn announce_dropped<S: Scheme<Message = Notice>>(
        net: &mut Net<S>,
        node: NodeId,
        item: ItemId,
    ) {
        if net.may_reach(node, net.owner(item)) {
            net.send_routed(node, net.owner(item), CONTROL_BYTES, Notice::Deregister(item));
        } else {
            net.flood(node, u32::MAX, CONTROL_BYTES, Notice::Delete(item, CacheList::default()));
        }
    }

    /// `holder`, `hops` away, has stored the item. Returns whether that changes this node's entry.
    #[inline]
    pub fn hear_add<S: Scheme>(
        &mut self,
        net: &mut Net<S>,
        node: NodeId,
        item: ItemId,
        holder: NodeId,
        hops: u32,
    ) -> bool {
        let known = self.nearest.get(node, item);
        let so_far = known.holder.unwrap_or(net.owner(item));
        let remembered = (known.hops > 0 && net.may_reach(node, so_far)).then_some(known.hops);
        let is_nearer =
            so_far == holder || hops < net.hops(node, so_far).or(remembered).unwrap_or(u32::MAX);
        if is_nearer {
            self.nearest.set(
                node,
                item,
                Nearest { holder: Some(holder), hops, announced: net.clock() },
            );
        }
        is_nearer
    }

    /// `holder` has dropped the item. Returns whether that changes this node's entry.
    #[inline]
    pub fn hear_delete<S: Scheme>(
        &mut self,
        net: &mut Net<S>,
        node: NodeId,
        item: ItemId,
        holder: NodeId,
        others: &CacheList,
    ) -> bool {
        let (known, owner) = (self.nearest.get(node, item), net.owner(item));
        if known.holder != Some(holder) {
            return false;
        }
        let candidates =
            [&owner].into_iter().chain(others.nodes().iter().filter(|&&other| other != node));
        let routed = candidates.filter_map(|&other| Some((net.hops(node, other)?, other)));
        let (hops, next) = routed.min_by_key(|&(hops, _)| hops).unwrap_or((known.hops, owner));
        self.nearest.set(
            node,
            item,
            Nearest {
                holder: Some(next).filter(|&next| next != owner),
                hops,
                announced: net.clock(),
            },
        );
        true
    }

    /// The notices between a holder and the item's owner.
    pub fn keep_register<S: Scheme<Message = Notice>>(
        &mut self,
        net: &mut Net<S>,
        node: NodeId,
        from: NodeId,
        notice: Notice,
    ) {
        match notice {
            Notice::Register(item) => {
                self.registered[item as usize].retain(|&holder| holder != from);
                self.registered[item as usize].push(from);
            }
            Notice::Deregister(item) => {
                let holders = &mut self.registered[item as usize];
                holders.retain(|&holder| holder != from);
                let latest = &holders[holders.len().saturating_sub(LISTED)..];
                let mut others = CacheList { count: latest.len() as u8, ..CacheList::default() };
                others.nodes[..latest.len()].copy_from_slice(latest);
                net.send_routed(node, from, others.message_bytes(), Notice::Others(item, others));
            }
            Notice::Others(item, others) if !net.holds(node, item) => {
                net.flood(node, u32::MAX, others.message_bytes(), Notice::Delete(item, others));
            }
            _ => {}
        }
    }

    pub fn clear<S: Scheme>(&mut self, net: &Net<S>, node: NodeId) {
        self.nearest.clear(node);
        let own = self.registered.iter_mut().zip(0..).filter(|(_, item)| net.owner(*item) == node);
        own.for_each(|(holders, _)| holders.clear());
    }
}
