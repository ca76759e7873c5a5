//! Nearest-copy tables, kept by ADD and DEL notices.

use crate::cache::Table;
use crate::sim::{CONTROL_BYTES, Net, Reply, Request, Scheme, Setup};
use crate::world::{ItemId, NodeId};

/// How many of an item's holders its owner names in a cache list.
const LISTED: usize = 8;
/// Notices go no further, whatever the routing tables say.
const FARTHEST: u32 = 64;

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
    /// Broadcast, and again by each node whose table it changes.
    Add {
        item: ItemId,
        holder: NodeId,
        hops: u32,
    },
    Delete {
        item: ItemId,
        holder: NodeId,
        others: CacheList,
    },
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
        if let Nearest { holder: Some(holder), hops } = self.nearest.get(node, item)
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
        if !reply.second_hand && reply.answered_by != node {
            let holder = Some(reply.answered_by).filter(|&holder| holder != net.owner(item));
            self.nearest.set(node, item, Nearest { holder, hops: reply.hops });
        } else if self.distance(node, item) == 0 {
            let hops = net.hops(node, net.owner(item)).unwrap_or(reply.copy.hops);
            self.nearest.set(node, item, Nearest { holder: None, hops });
        }
    }

    pub fn announce_stored<S: Scheme<Message = Notice>>(
        net: &mut Net<S>,
        node: NodeId,
        item: ItemId,
    ) {
        net.broadcast(node, CONTROL_BYTES, Notice::Add { item, holder: node, hops: 1 });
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
            net.broadcast(
                node,
                CONTROL_BYTES,
                Notice::Delete { item, holder: node, others: CacheList::default() },
            );
        }
    }

    /// Returns the item whose entry the notice changed at this node.
    #[inline]
    pub fn hear<S: Scheme<Message = Notice>>(
        &mut self,
        net: &mut Net<S>,
        node: NodeId,
        from: NodeId,
        notice: Notice,
    ) -> Option<ItemId> {
        match notice {
            Notice::Add { item, holder, hops } => {
                let known = self.nearest.get(node, item);
                if holder == node || known.holder == Some(holder) {
                    return None;
                }
                let present = known.holder.unwrap_or(net.owner(item));
                let remembered =
                    Some(known.hops).filter(|&hops| hops > 0 && net.may_reach(node, present));
                if hops >= net.hops(node, present).or(remembered).unwrap_or(FARTHEST) {
                    return None;
                }
                self.nearest.set(node, item, Nearest { holder: Some(holder), hops });
                if net.relays(node) && !net.holds(node, item) && hops < FARTHEST {
                    net.broadcast(
                        node,
                        CONTROL_BYTES,
                        Notice::Add { item, holder, hops: hops + 1 },
                    );
                }
                return Some(item);
            }
            Notice::Delete { item, holder, others }
                if self.nearest.get(node, item).holder == Some(holder) =>
            {
                let owner = net.owner(item);
                let holders =
                    others.nodes().iter().filter(|&&other| other != node && other != holder);
                let routed = [&owner]
                    .into_iter()
                    .chain(holders)
                    .filter_map(|&other| Some((net.hops(node, other)?, other)));
                let (hops, next) = routed
                    .min_by_key(|&(hops, _)| hops)
                    .unwrap_or((self.distance(node, item), owner));
                self.nearest.set(
                    node,
                    item,
                    Nearest { holder: Some(next).filter(|&next| next != owner), hops },
                );
                if net.relays(node) {
                    net.broadcast(node, others.message_bytes(), notice);
                }
                return Some(item);
            }
            Notice::Delete { .. } => {}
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
                net.broadcast(
                    node,
                    others.message_bytes(),
                    Notice::Delete { item, holder: node, others },
                );
            }
            Notice::Others(..) => {}
        }
        None
    }

    pub fn clear<S: Scheme>(&mut self, net: &Net<S>, node: NodeId) {
        self.nearest.clear(node);
        let own = self.registered.iter_mut().zip(0..).filter(|(_, item)| net.owner(*item) == node);
        own.for_each(|(holders, _)| holders.clear());
    }
}
