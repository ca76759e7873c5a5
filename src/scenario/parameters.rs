//! A run's parameters in base units. A key that cannot affect the run is left out,
//! so two scenarios that describe the same run are equal and serialise alike.

use super::Value;
use serde::Serialize;
use std::collections::BTreeMap;

/// Everything that decides a run, apart from the seed and the content of its input files.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scenario {
    pub setting: Setting,
    pub warmup: f64,
    pub window: Option<f64>,
    pub timeout: f64,
    pub retries: u32,
    pub deadline: f64,
    pub radio: Radio,
    pub energy: Energy,
    pub consistency: Consistency,
    pub cache_bytes: u64,
    pub policy: Policy,
    /// Weights of frequency, size and recency in the `value` policy.
    pub value_weights: [f64; 3],
    pub scheme: String,
    /// All options of this scheme, by their short names.
    pub options: BTreeMap<&'static str, Value>,
}

/// The part of a scenario that decides its world. Runs with equal settings, inputs and seed share one.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Setting {
    pub duration: f64,
    pub tick: f64,
    pub nodes: u32,
    pub width: f64,
    pub height: f64,
    pub range: f64,
    pub range_sd: f64,
    pub mobility: Mobility,
    pub churn: Option<Churn>,
    pub data: Data,
    /// `None` when the requests come from a file.
    pub demand: Option<Demand>,
    pub behaviour: Behaviours,
    pub battery: f64,
    pub poorest: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Mobility {
    Static,
    Waypoint(Waypoint),
    Group { reference: Waypoint, size: u32, radius: f64 },
    Trace,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Waypoint {
    pub min_speed: f64,
    pub max_speed: f64,
    pub pause: f64,
    pub fixed_pause: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Churn {
    pub nodes: u32,
    pub interval: f64,
    pub downtime: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Data {
    /// `data.items`. Each content is `frames` cacheable items.
    pub contents: u32,
    pub size: u32,
    pub size_max: u32,
    pub server: bool,
    pub frames: u32,
    pub frame_interval: f64,
    pub update_interval: Option<f64>,
}

impl Data {
    pub fn items(&self) -> u32 {
        self.contents * self.frames
    }

    pub fn mean_size(&self) -> f64 {
        (f64::from(self.size) + f64::from(self.size_max)) / 2.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Demand {
    /// Requests per second of one ordinary node.
    pub node_rate: f64,
    pub popularity: Popularity,
    pub periods: Option<Periods>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Popularity {
    Hot { items: f64, share: f64 },
    Zipf { alpha: f64 },
    Uniform,
}

/// Mean lengths of a node's alternating periods.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Periods {
    pub active: f64,
    pub idle: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Behaviours {
    pub selfish: f64,
    pub lazy: f64,
    pub greedy: f64,
    pub greedy_factor: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Radio {
    /// Bits per second.
    pub bandwidth: f64,
    pub timing: Timing,
    pub link: Link,
    pub routing: Routing,
    /// `Gone` unless the routing is AODV.
    pub breaks: Breaks,
}

/// Which failed transmissions AODV takes for a broken link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Breaks {
    /// Those to a neighbour that is out of range or has left.
    Gone,
    /// Those lost to congestion too, and a relay may repair the route: ns-2 with CBR traffic.
    Any,
    /// None: ns-2 with packets of a type that its AODV does not know as data.
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Timing {
    Dsss,
    Ofdm,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Link {
    Ideal,
    Csma { sense_range: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Routing {
    Shortest,
    Aodv,
    Dsdv,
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Consistency {
    None,
    Ttl { ttl: f64 },
    AdaptiveTtl { factor: f64, longest: f64 },
    Invalidate,
    Validate,
    Poll { interval: f64 },
}

impl Consistency {
    pub fn expires_copies(self) -> bool {
        matches!(self, Consistency::Ttl { .. } | Consistency::AdaptiveTtl { .. })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Policy {
    Lru,
    Lfu,
    Fifo,
    Sieve,
    Random,
    Value,
    Sxo,
    Luv,
}
