//! `network.*`: the nodes, the area, the link and the routing.

use super::key::{Key, Need, keys};
use super::settings::{KeyReader, require};
use super::value::Kind;
use crate::problem::Problem;
use serde::Serialize;
use strum::{EnumString, VariantNames};

const SHADOWED: &[Need] = &[Need::Above(&SHADOWING, 0.0)];

keys! {
    NODES = Key::count("network.nodes", "100", "Number of nodes, with the server of `data.owners` but without those that classes add. Unless you give it, a movement file sets it").within(1.0, 1e5).label("Nodes");
    WIDTH = Key::length("network.width", "1500 m", "Width of the simulated area. Unless you give it, a movement file sets it").within(0.01, 1e7).label("Width");
    HEIGHT = Key::length("network.height", "500 m", "Height of the simulated area. Unless you give it, a movement file sets it").within(0.01, 1e7).label("Height");
    RANGE = Key::length("network.range", "100 m", "Transmission range (unit disc); two nodes are linked within the smaller of their ranges").positive().label("Radio range");
    RANGE_SD = Key::length("network.range_sd", "0 m", "Gives each node its own range, Gaussian with this standard deviation and cut off at two of them").label("Deviation of the range");
    SHADOWING = Key::new("network.shadowing", Kind::Decibels, "0 dB", "Standard deviation of log-normal shadowing; two nodes exactly one range apart are then linked with probability 1/2").within(0.0, 30.0).label("Shadowing");
    PATH_LOSS = Key::number("network.path_loss", "3", "Path-loss exponent under shadowing").within(1.0, 10.0).label("Path-loss exponent")
        .needs(SHADOWED);
    SHADOW_SIZE = Key::length("network.shadow_size", "20 m", "Decorrelation distance of shadowing: a pair's value is drawn anew when either node enters another grid square of this side").within(0.01, 1e7).label("Size of a shadow")
        .needs(SHADOWED);
    BANDWIDTH = Key::new("network.bandwidth", Kind::Bandwidth, "2 Mbit/s", "Data rate of a link").within(1e3, 1e12).label("Bandwidth").outside_world();
    RADIO = Key::one_of::<Timing>("network.radio", "The PHY whose timing applies, 802.11b (DSSS) or 802.11a (OFDM)").label("Radio").outside_world();
    LINK = Key::one_of::<LinkKind>("network.link", "The MAC: an ideal link without contention or collisions, or 802.11 DCF (CSMA/CA with RTS/CTS)").label("Link").outside_world();
    SENSE_RANGE = Key::length("network.sense_range", "", "Carrier-sense range of the 802.11 MAC (`csma`); 2.2 times the transmission range unless given").positive().label("Carrier-sense range")
        .needs(&[Need::Word(&LINK, &["csma"])]).outside_world();
    ROUTING = Key::one_of::<Routing>("network.routing", "Routing: exact shortest paths without overhead, or the protocol AODV or DSDV").label("Routing").outside_world();
    REPLY = Key::one_of::<Replies>("network.reply", "The way of replies: each scheme's own, back along the request's path, or by the routing. Give it to compare schemes under AODV or DSDV").label("Way of replies").outside_world();
    BREAKS = Key::one_of::<Breaks>("network.breaks", "AODV's link-layer feedback. A failed transmission counts as a broken link only if the neighbour is really gone; always, with local repair; or never").label("Link breaks")
        .needs(&[Need::Word(&ROUTING, &["aodv"])]).outside_world();
    BUFFERING = Key::one_of::<Buffering>("network.buffering", "What the buffers of ARP and DSDV count: whole messages, or packets as in ns-2, which loses fragments of large messages").label("Buffering")
        .needs(&[Need::Word(&LINK, &["csma"]), Need::Word(&ROUTING, &["aodv", "dsdv"])]).outside_world();
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Radio {
    /// Bits per second.
    pub bandwidth: f64,
    pub timing: Timing,
    pub link: Link,
    pub routing: Routing,
    pub replies: Replies,
    /// `Gone` unless the routing is AODV.
    pub breaks: Breaks,
    pub buffering: Buffering,
}

impl Radio {
    pub(super) fn read(keys: &KeyReader) -> Result<Self, Problem> {
        let link = match keys.choice(&LINK) {
            LinkKind::Ideal => Link::Ideal,
            LinkKind::Csma => {
                let range = keys.number(&RANGE);
                let sense_range = keys.optional(&SENSE_RANGE).unwrap_or(range * 11.0 / 5.0);
                require(sense_range >= range, &SENSE_RANGE, "it must be at least network.range")?;
                Link::Csma { sense_range }
            }
        };
        let routing = keys.choice(&ROUTING);
        Ok(Self {
            bandwidth: keys.number(&BANDWIDTH),
            timing: keys.choice(&RADIO),
            link,
            routing,
            replies: keys.choice(&REPLY),
            breaks: if routing == Routing::Aodv { keys.choice(&BREAKS) } else { Breaks::Gone },
            buffering: keys.choice(&BUFFERING),
        })
    }

    /// Whether messages go to the packet-level network, and not whole over each hop.
    pub fn sends_packets(&self) -> bool {
        self.link != Link::Ideal || self.routing != Routing::Shortest
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Shadowing {
    /// In decibels.
    pub deviation: f64,
    pub path_loss: f64,
    pub size: f64,
}

impl Shadowing {
    /// No draw lies more deviations from the mean.
    pub const CUT: f64 = 4.1;

    pub(super) fn read(keys: &KeyReader) -> Option<Self> {
        let deviation = keys.number(&SHADOWING);
        (deviation > 0.0).then(|| Self {
            deviation,
            path_loss: keys.number(&PATH_LOSS),
            size: keys.number(&SHADOW_SIZE),
        })
    }

    /// By what factor a draw of so many deviations lengthens a link.
    pub fn stretch(self, deviations: f64) -> f64 {
        libm::exp10(deviations * self.deviation / (10.0 * self.path_loss))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Replies {
    Scheme,
    Retrace,
    Routed,
}

/// What ARP holds one of, and DSDV five of, until they can send.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Buffering {
    Message,
    Packet,
}

/// Which failed transmissions AODV takes for a broken link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Breaks {
    /// Those to a neighbour that is out of range or has left.
    Gone,
    /// Those lost to congestion too, and a relay may repair the route: ns-2 with CBR traffic.
    Any,
    /// None: ns-2 with packets of a type that its AODV does not know as data.
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Timing {
    Dsss,
    Ofdm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum LinkKind {
    Ideal,
    Csma,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Link {
    Ideal,
    Csma { sense_range: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Routing {
    Shortest,
    Aodv,
    Dsdv,
}
