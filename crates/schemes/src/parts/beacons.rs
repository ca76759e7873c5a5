//! The options of a scheme that sends beacons.

use hopsweep::scheme::{Abilities, Key, Setup};

/// The option `interval`, of one second.
pub const INTERVAL: Key = interval("1 s");
/// The option `missed_hellos`.
pub const MISSED_HELLOS: Key =
    Key::count("missed_hellos", "2", "A node drops a neighbour from its table after missing this many of its beacons (hello messages) in a row")
        .within(1.0, 12.0)
        .label("Missed hellos");

/// The option `interval`, with another default.
pub const fn interval(default: &'static str) -> Key {
    Key::duration("interval", default, "Time between two beacons (hello messages) of a node")
        .within(0.01, 1e8)
        .label("Beacon interval")
}

/// Beacons as those two options set them.
pub fn abilities(setup: &Setup) -> Abilities {
    Abilities::new().beacons(setup.time("interval"), setup.count("missed_hellos"))
}
