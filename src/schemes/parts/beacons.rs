//! What nodes said in their recent beacons.
//!
//! A beacon is kept once, by its sender and round. A listener reads the round that it last heard,
//! so it knows exactly what it was told, however stale.

use crate::scenario::Key;
use crate::sim::{Heard, Setup};
use crate::world::NodeId;

pub const INTERVAL: Key = interval("1 s");
pub const MISSED_HELLOS: Key =
    Key::count("missed_hellos", "2", "A neighbour is dropped after so many missed beacons")
        .within(1.0, 12.0)
        .label("Missed hellos");

pub const fn interval(default: &'static str) -> Key {
    Key::duration("interval", default, "Time between two beacons of a node")
        .within(0.01, 1e8)
        .label("Beacon interval")
}

/// A beacon with no list in it: sender, round and a few figures.
pub const HELLO_BYTES: u32 = 16;

/// Turns on beacons, and returns how many rounds old a listener's knowledge can be, even at second hand.
pub fn start(setup: &mut Setup) -> u32 {
    let missed = setup.number(MISSED_HELLOS.name) as u32;
    setup.needs.beacons = Some((setup.number(INTERVAL.name), missed));
    2 * missed + 3
}

pub struct Beacons<T> {
    said: Vec<T>,
    nodes: usize,
    round_mask: u32,
}

impl<T: Clone + Default> Beacons<T> {
    pub fn new(setup: &mut Setup) -> Self {
        let (rounds, nodes) = (start(setup).next_power_of_two(), setup.nodes() as usize);
        Self { said: vec![T::default(); rounds as usize * nodes], nodes, round_mask: rounds - 1 }
    }

    #[inline]
    pub fn draft(&mut self, node: NodeId, round: u32) -> &mut T {
        &mut self.said[(round & self.round_mask) as usize * self.nodes + node as usize]
    }

    #[inline]
    pub fn of(&self, heard: Heard) -> &T {
        &self.said[(heard.round & self.round_mask) as usize * self.nodes + heard.node as usize]
    }
}
