//! `energy.*`: what a packet costs.

use super::key::{Key, Need, keys};
use super::settings::KeyReader;
use serde::Serialize;

const OVERHEARING: &[Need] =
    &[Need::Scheme(|uses| uses.overhearing, "a scheme.name that overhears")];
const DISCARDING: &[Need] =
    &[Need::Scheme(|uses| uses.discarding, "a scheme.name that does not overhear")];

keys! {
    all outside_world;
    SEND_PER_BYTE = Key::number("energy.send_per_byte", "1.9", "Microjoules to send a unicast byte");
    SEND = Key::number("energy.send", "420", "Microjoules to send a unicast packet");
    RECEIVE_PER_BYTE = Key::number("energy.receive_per_byte", "0.42", "Microjoules to receive a unicast byte");
    RECEIVE = Key::number("energy.receive", "330", "Microjoules to receive a unicast packet");
    BROADCAST_SEND_PER_BYTE = Key::number("energy.broadcast_send_per_byte", "1.9", "Microjoules to send a broadcast byte");
    BROADCAST_SEND = Key::number("energy.broadcast_send", "250", "Microjoules to send a broadcast packet");
    BROADCAST_RECEIVE_PER_BYTE = Key::number("energy.broadcast_receive_per_byte", "0.5", "Microjoules to receive a broadcast byte");
    BROADCAST_RECEIVE = Key::number("energy.broadcast_receive", "56", "Microjoules to receive a broadcast packet");
    OVERHEAR_PER_BYTE = Key::number("energy.overhear_per_byte", "0.388", "Microjoules to overhear a byte, under a scheme that listens")
        .needs(OVERHEARING);
    OVERHEAR = Key::number("energy.overhear", "136", "Microjoules to overhear a packet, under a scheme that listens")
        .needs(OVERHEARING);
    DISCARD_PER_BYTE = Key::number("energy.discard_per_byte", "0", "Microjoules to discard a byte meant for another node, under any other scheme")
        .needs(DISCARDING);
    DISCARD = Key::number("energy.discard", "97.2", "Microjoules to discard a packet meant for another node, under any other scheme")
        .needs(DISCARDING);
}

/// Microjoules for one packet.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Cost {
    pub per_byte: f64,
    pub per_packet: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Energy {
    pub send: Cost,
    pub receive: Cost,
    pub broadcast_send: Cost,
    pub broadcast_receive: Cost,
    pub overhear: Cost,
    pub discard: Cost,
}

impl Energy {
    pub(super) fn read(keys: &KeyReader) -> Self {
        let cost = |per_byte: &Key, per_packet: &Key| Cost {
            per_byte: keys.number(per_byte),
            per_packet: keys.number(per_packet),
        };
        Self {
            send: cost(&SEND_PER_BYTE, &SEND),
            receive: cost(&RECEIVE_PER_BYTE, &RECEIVE),
            broadcast_send: cost(&BROADCAST_SEND_PER_BYTE, &BROADCAST_SEND),
            broadcast_receive: cost(&BROADCAST_RECEIVE_PER_BYTE, &BROADCAST_RECEIVE),
            overhear: cost(&OVERHEAR_PER_BYTE, &OVERHEAR),
            discard: cost(&DISCARD_PER_BYTE, &DISCARD),
        }
    }
}
