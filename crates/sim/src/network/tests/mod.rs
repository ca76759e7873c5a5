//! The packet-level network on its own, driven as the engine drives it.

mod channel;
mod contract;
mod routing;

use super::Packets;
use crate::builder::ScenarioBuilder;
use crate::network::datagram::{Address, Arrival, Datagram, Surroundings, Willingness};
use crate::observer::{Label, MessageKind, Monitor, Traffic};
use crate::world::{ChurnEvent, NodeId, Time, Topology, nanos, seconds};

struct Rig {
    packets: Packets,
    topology: Topology,
    monitor: Monitor,
    willingness: Vec<Willingness>,
    now: Time,
    datagrams: Vec<Datagram>,
    log: Vec<(Time, Arrival)>,
}

impl Rig {
    fn new(network: ScenarioBuilder, link: &str, routing: &str) -> Self {
        let network = network
            .set("network.link", link)
            .set("network.routing", routing)
            .set("time.duration", 300);
        let (scenario, world) = network.prepare_plain();
        let nodes = scenario.setting.nodes;
        Self {
            packets: Packets::new(&scenario, world.seed()),
            topology: world.topology(),
            monitor: Monitor::new(&scenario, &world.behaviours(), true),
            willingness: vec![Willingness::Helps; nodes as usize],
            now: 0,
            datagrams: Vec::new(),
            log: Vec::new(),
        }
    }

    fn act(&mut self, act: impl FnOnce(&mut Packets, &mut Surroundings)) {
        let Self { packets, topology, monitor, willingness, .. } = self;
        act(packets, &mut Surroundings { topology, monitor, willingness });
        while let Some(arrival) = self.packets.arrival() {
            self.log.push((self.now, arrival));
        }
    }

    fn traffic(&self) -> Traffic {
        self.monitor.tally.meter.measured()
    }

    fn send(&mut self, from: NodeId, address: Address, bytes: u32) -> u32 {
        self.send_by(from, address, bytes, &[])
    }

    fn send_by(&mut self, from: NodeId, address: Address, bytes: u32, way: &[NodeId]) -> u32 {
        let id = self.datagrams.len() as u32;
        let now = self.now;
        let datagram = Datagram {
            id,
            from,
            address,
            origin: from,
            hops: 0,
            label: Label::plain(MessageKind::Reply, bytes),
            report_overhearing: true,
            retraces: false,
        };
        self.datagrams.push(datagram);
        self.act(|packets, around| packets.send(now, datagram, way, around));
        id
    }

    fn run_until(&mut self, end: f64) {
        loop {
            let event = self.packets.next_time();
            let tick = self.topology.next_tick();
            assert!(event >= self.now, "time runs backwards");
            self.now = event.min(tick).min(nanos(end));
            let now = self.now;
            if now == tick {
                self.topology.advance();
                for &change in self.topology.churn_events() {
                    if let ChurnEvent::Leaves(node) = change {
                        self.packets.reset_node(now, node, &mut self.monitor);
                    }
                }
                self.act(|packets, around| packets.tick(now, around));
            } else if now == nanos(end) {
                return;
            } else {
                self.act(|packets, around| {
                    assert_eq!(packets.run_before(now + 1, around), Some(now))
                });
            }
        }
    }

    /// When, in seconds, and after how many hops the datagram reached `node`.
    fn received(&self, id: u32, node: NodeId) -> Option<(f64, u32)> {
        self.log.iter().find_map(|&(time, arrival)| match arrival {
            Arrival::Received(at) if (at.id, at.node) == (id, node) => {
                Some((seconds(time), at.hops))
            }
            _ => None,
        })
    }

    /// Sends 100 bytes at `time`, and waits 0.9 s. Gives the hops, if they arrived, and the messages.
    fn probe(&mut self, time: f64, from: NodeId, to: NodeId) -> (Option<u32>, u64) {
        self.run_until(time);
        let before = self.traffic().messages;
        let id = self.send(from, Address::Stream(to), 100);
        self.run_until(time + 0.9);
        (self.received(id, to).map(|(_, hops)| hops), self.traffic().messages - before)
    }
}
