//! The handle through which a hook acts at its node.

mod cache;
mod messages;
mod requests;

use super::host::AllNodes;
use super::ids::{ItemId, NodeId};
use super::neighbour::{Listing, Neighbours};
use super::payload::Payload;
use super::time::Time;
use super::{OwnMetric, Resources, Scheme};

/// The node at which a hook happens: all that it knows, and all that it can do.
///
/// Every message sent through it takes time and is counted.
pub struct Node<'hook, S: Scheme> {
    pub(super) all: &'hook mut AllNodes<S>,
    pub(super) id: u32,
}

/// What the node knows.
impl<S: Scheme> Node<'_, S> {
    /// Its own address.
    #[inline]
    pub fn id(&self) -> NodeId {
        NodeId::new(self.id)
    }

    /// The `NAME` of its `class.NAME`; `None` for an ordinary node.
    #[inline]
    pub fn class(&self) -> Option<&str> {
        self.all.class_of(self.id)
    }

    /// The simulated time.
    #[inline]
    pub fn now(&self) -> Time {
        Time(self.all.manet.now())
    }

    /// The node that has the item's original. All nodes know it.
    #[inline]
    pub fn owner(&self, item: ItemId) -> NodeId {
        NodeId::new(self.all.manet.owner(item.number()))
    }

    /// The item's size in bytes. All nodes know it.
    #[inline]
    pub fn size(&self, item: ItemId) -> u64 {
        self.all.manet.size(item.number()).into()
    }

    /// The item of this number, if there is one. The next frame of a content has the next number.
    #[inline]
    pub fn item(&self, number: u32) -> Option<ItemId> {
        ((number as usize) < self.all.manet.catalogue.len()).then(|| ItemId::new(number))
    }

    /// The distance to `to` in the node's routing table, if it has a route.
    #[inline]
    pub fn hops(&mut self, to: NodeId) -> Option<u32> {
        self.all.manet.transport.hops(self.id, to.number())
    }

    /// Whether sending to `to` is worth trying: there is a route, or the routing would look for one.
    #[inline]
    pub fn may_reach(&mut self, to: NodeId) -> bool {
        let manet = &mut self.all.manet;
        manet.avoided.may_reach(self.id, to.number(), &mut manet.transport)
    }

    /// The nodes whose beacons it has heard lately, and what they said.
    ///
    /// # Panics
    /// Without [`Abilities::beacons`](super::Abilities::beacons).
    #[inline]
    pub fn neighbours(&self) -> Neighbours<'_, S> {
        Neighbours { all: self.all, heard: self.all.manet.beacons.neighbours.of(self.id) }
    }

    /// The nodes that it has a wire to. [`send`](Self::send) and [`ask`](Self::ask) take the wire and count
    /// in `backhaul_bytes`; a broadcast does not take it.
    pub fn wired_peers(&self) -> impl Iterator<Item = NodeId> + use<S> {
        self.all.manet.transport.wired_peers(self.id).into_iter().map(|(peer, _)| NodeId::new(peer))
    }

    /// Whether a list that a neighbour has repeated has the item.
    #[inline]
    pub fn is_listed(&self, listing: Listing, item: ItemId) -> bool {
        let manet = &self.all.manet;
        manet.beacons.once_listed(listing.heard, item.number(), manet.now()) && listing.bytes() > 0
    }

    /// Whether it answers others now; selfish and lazy nodes do not.
    #[inline]
    pub fn is_willing(&self) -> bool {
        self.all.manet.transport.behaviours.serves(self.id)
    }

    /// Whether it relays for others now; a selfish node does not.
    #[inline]
    pub fn relays(&self) -> bool {
        self.all.manet.transport.behaviours.relays(self.id)
    }

    /// Makes a selfish or lazy node help like an ordinary one, or lets it go back to its nature.
    #[inline]
    pub fn persuade(&mut self, helps: bool) {
        self.all.manet.transport.behaviours.persuade(self.id, helps);
    }

    /// Makes a greedy node ask only as often as an ordinary one, or lets it go back to its nature.
    ///
    /// # Panics
    /// Without [`Abilities::restrains_greedy_nodes`](super::Abilities::restrains_greedy_nodes).
    pub fn restrain(&mut self, is_restrained: bool) {
        self.all.manet.transport.behaviours.restrain(self.id, is_restrained);
    }

    /// What is left of its battery, and its memory and processing power.
    ///
    /// # Panics
    /// Without [`Abilities::reads_resources`](super::Abilities::reads_resources).
    #[inline]
    pub fn resources(&self) -> Resources {
        let manet = &self.all.manet;
        manet.sensors.resources(self.id, &manet.transport.monitor.tally.meter)
    }

    /// Where it is, in metres, as of the start of the tick.
    ///
    /// # Panics
    /// Without [`Abilities::reads_position`](super::Abilities::reads_position), as do `velocity` and `speed`.
    pub fn position(&self) -> (f64, f64) {
        self.all.manet.sensors.motion(self.id).position
    }

    /// In metres a second, over the last tick; zero in the first.
    pub fn velocity(&self) -> (f64, f64) {
        self.all.manet.sensors.motion(self.id).velocity
    }

    /// The length of its velocity.
    pub fn speed(&self) -> f64 {
        let (x, y) = self.velocity();
        (x * x + y * y).sqrt()
    }

    /// How long its radio needs for what is queued.
    #[inline]
    pub fn backlog(&self) -> Time {
        Time(self.all.manet.transport.backlog(self.id))
    }

    /// Uniform on [0, 1), from the run's seed. Drawing does not change the world.
    #[inline]
    pub fn random(&self) -> f64 {
        self.all.random.borrow_mut().unit()
    }

    /// One of `choices`, each as likely.
    #[inline]
    pub fn pick<T>(&self, mut choices: impl Iterator<Item = T> + Clone) -> Option<T> {
        let count = choices.clone().count() as u32;
        let place = self.all.random.borrow_mut().below(count);
        choices.nth(place as usize)
    }

    /// Adds a value to one of the scheme's own metrics, unless it is still the warm-up.
    ///
    /// # Panics
    /// If [`Scheme::METRICS`] does not have the metric.
    #[inline]
    pub fn record(&mut self, metric: OwnMetric, value: f64) {
        let Some(place) = S::METRICS.iter().position(|own| own.name == metric.name) else {
            panic!(
                "the scheme `{}` records `{}`, which is not in its METRICS",
                S::NAME,
                metric.name
            )
        };
        if self.all.manet.now() >= self.all.warmup {
            let recorded = &mut self.all.recorded[place];
            recorded.sum += value;
            recorded.count += 1;
        }
    }
}
