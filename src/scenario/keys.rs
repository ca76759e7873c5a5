//! The table of keys. The parser, `list keys`, the JSON Schema and the manual are made from it.

use super::{Key, Kind};

/// A millisecond: the shortest period of anything that repeats.
const SHORTEST: f64 = 1e-3;
const LONGEST: f64 = 1e8;

const fn period(name: &'static str, default: &'static str, about: &'static str) -> Key {
    Key::duration(name, default, about).within(SHORTEST, LONGEST)
}

const fn speed(name: &'static str, default: &'static str, about: &'static str) -> Key {
    Key::new(name, Kind::Speed, default, about).within(0.0, 1e4)
}

/// Every key but the schemes' own options.
#[rustfmt::skip]
pub const KEYS: &[Key] = &[
    period("time.duration", "6000 s", "Simulated time, the warm-up included").label("Duration"),
    Key::duration("time.warmup", "0 s", "Requests and traffic before this time are not measured").label("Warm-up"),
    period("time.tick", "1 s", "Time between two computations of the links").label("Tick"),
    period("time.window", "", "Also measures each window of this length, the warm-up included, into windows.csv").label("Window"),

    Key::count("network.nodes", "100", "Nodes, a server included; a movement file sets it unless given").within(1.0, 1e5).label("Nodes"),
    Key::length("network.width", "1500 m", "Width of the area; a movement file sets it unless given").within(0.01, 1e7).label("Width"),
    Key::length("network.height", "500 m", "Height of the area; a movement file sets it unless given").within(0.01, 1e7).label("Height"),
    Key::length("network.range", "100 m", "Radio range; two nodes are linked within the smaller of their ranges").positive().label("Radio range"),
    Key::length("network.range_sd", "0 m", "Deviation of the nodes' Gaussian ranges, cut at two deviations").label("Deviation of the range"),
    Key::new("network.bandwidth", Kind::Bandwidth, "2 Mbit/s", "Data rate of a link").within(1e3, 1e12).label("Bandwidth"),
    Key::choice("network.radio", &["dsss", "ofdm"], "802.11 timing").label("Radio"),
    Key::choice("network.link", &["ideal", "csma"], "No interference, or a shared channel").label("Link"),
    Key::length("network.sense_range", "", "Carrier-sense range of `csma`; 2.2 times the range unless given").positive().label("Carrier-sense range"),
    Key::choice("network.routing", &["shortest", "aodv", "dsdv"], "Free and exact routes, or a routing protocol").label("Routing"),
    Key::choice("network.breaks", &["gone", "any", "ignored"], "Which failed transmissions `aodv` takes for a broken link: those to a neighbour that is gone; any, with local repair; none").label("Link breaks"),

    Key::choice("mobility.model", &["waypoint", "group", "static", "trace"], "How nodes move").label("Mobility"),
    speed("mobility.min_speed", "1 m/s", "Lowest speed of a leg").label("Minimum speed"),
    speed("mobility.max_speed", "10 m/s", "Highest speed of a leg").positive().label("Maximum speed"),
    Key::duration("mobility.pause", "10 s", "Mean pause between two legs").label("Pause time"),
    Key::choice("mobility.pause_law", &["uniform", "fixed"], "Pauses are uniform on 0 to twice the mean, or fixed").label("Pause law"),
    Key::count("mobility.group_size", "10", "Nodes that move together under `group`").positive().label("Group size"),
    Key::length("mobility.group_radius", "100 m", "How far a member strays from its group's reference point").label("Group radius"),
    Key::new("mobility.file", Kind::Path, "", "Movement file for `trace`: ns-2, BonnMotion or The ONE").label("Movement file"),

    Key::count("churn.nodes", "0", "Nodes that leave in each interval").label("Leaving nodes"),
    period("churn.interval", "60 s", "Time between two departures").label("Join/leave interval"),
    period("churn.downtime", "", "How long a node stays away; one interval unless given").label("Downtime"),

    Key::count("data.items", "1000", "Items, or contents when they have frames").within(1.0, 1e7).label("Items"),
    Key::bytes("data.size", "10 kB", "Size of an item, all its frames together").positive().label("Item size"),
    Key::bytes("data.size_max", "", "Makes sizes uniform between `data.size` and this").positive().label("Largest item size"),
    Key::choice("data.owners", &["spread", "server"], "Item i lives on node i mod nodes, or all on node 0").label("Owners"),
    Key::count("data.frames", "1", "Frames of a content; a request fetches them one by one").within(1.0, 1e5).label("Frames"),
    period("data.frame_interval", "1 s", "Time between the fetches of two frames").label("Frame interval"),
    period("data.update_interval", "", "Mean time between two updates of one item").label("Update interval"),

    Key::choice("consistency.mode", &["none", "ttl", "adaptive-ttl", "invalidate", "validate", "poll"], "How copies are kept fresh").label("Consistency"),
    period("consistency.ttl", "60 s", "Lifetime of a copy under `ttl`; its upper bound under `adaptive-ttl`").label("Time to live"),
    Key::number("consistency.ttl_factor", "0.5", "Under `adaptive-ttl` a copy lives this multiple of its version's age").positive().label("TTL factor"),
    period("consistency.poll_interval", "30 s", "Time between two checks of a copy under `poll`").label("Poll interval"),

    Key::rate("requests.rate", "0.2 /s", "Mean rate of the Poisson requests").positive().label("Request rate"),
    Key::choice("requests.rate_per", &["node", "network"], "Whether the rate is each node's or the sum of all").label("Rate per"),
    Key::choice("requests.popularity", &["hot", "zipf", "uniform"], "Which items are asked for; item 0 is the most popular").label("Popularity"),
    Key::share("requests.hot_items", "20 %", "Share of the items that are hot").positive().label("Hot items"),
    Key::share("requests.hot_share", "80 %", "Share of the requests that ask for hot items").label("Requests for hot items"),
    Key::number("requests.zipf_alpha", "0.8", "Exponent of the Zipf law").within(0.0, 20.0).label("Zipf exponent"),
    period("requests.active", "60 s", "Mean length of a node's active periods").label("Active period"),
    period("requests.idle", "", "Mean length of a node's idle periods, in which it asks nothing; the mean rate stays").label("Idle period"),
    period("requests.timeout", "10 s", "How long a node waits for an answer").label("Timeout"),
    Key::duration("requests.deadline", "1 s", "An answer within this time counts for `answered_in_time`; no node acts on it").label("Deadline"),
    Key::count("requests.retries", "0", "Further attempts after a timeout").within(0.0, 100.0).label("Retries"),
    Key::new("requests.file", Kind::Path, "", "CSV with the columns time, node and item; replaces the generated requests").label("Request file"),

    Key::share("behaviour.selfish", "0", "Share of the nodes that neither relay nor serve for others").label("Selfish nodes"),
    Key::share("behaviour.lazy", "0", "Share of the nodes that ask nothing and serve nothing").label("Lazy nodes"),
    Key::share("behaviour.greedy", "0", "Share of the nodes that ask more often").label("Greedy nodes"),
    Key::number("behaviour.greedy_factor", "4", "How many times as often a greedy node asks").within(1.0, 1e3).label("Greedy factor"),

    Key::number("resources.battery", "1000", "A full battery, in joules").positive().label("Battery (J)"),
    Key::share("resources.poorest", "20 %", "Charge, memory and processing power are uniform between this share and full").label("Poorest node"),

    Key::number("energy.send_per_byte", "1.9", "Microjoules to send a unicast byte"),
    Key::number("energy.send", "420", "Microjoules to send a unicast packet"),
    Key::number("energy.receive_per_byte", "0.42", "Microjoules to receive a unicast byte"),
    Key::number("energy.receive", "330", "Microjoules to receive a unicast packet"),
    Key::number("energy.broadcast_send_per_byte", "1.9", "Microjoules to send a broadcast byte"),
    Key::number("energy.broadcast_send", "250", "Microjoules to send a broadcast packet"),
    Key::number("energy.broadcast_receive_per_byte", "0.5", "Microjoules to receive a broadcast byte"),
    Key::number("energy.broadcast_receive", "56", "Microjoules to receive a broadcast packet"),
    Key::number("energy.overhear_per_byte", "0.388", "Microjoules to overhear a byte, under a scheme that listens"),
    Key::number("energy.overhear", "136", "Microjoules to overhear a packet, under a scheme that listens"),
    Key::number("energy.discard_per_byte", "0", "Microjoules to discard a byte meant for another node, under any other scheme"),
    Key::number("energy.discard", "97.2", "Microjoules to discard a packet meant for another node, under any other scheme"),

    Key::new("cache.size", Kind::CacheSize, "600 kB", "Capacity of each cache; an item counts as one of mean size").label("Cache size"),
    Key::choice("cache.policy", &["lru", "lfu", "fifo", "sieve", "random", "value", "sxo", "luv"], "What a full cache evicts").label("Replacement policy"),
    Key::number("cache.value.frequency", "1", "Weight of the access count under `value`").label("Weight of frequency"),
    Key::number("cache.value.size", "1", "Weight of the inverse size under `value`").label("Weight of size"),
    Key::number("cache.value.recency", "1", "Weight of the recency under `value`").label("Weight of recency"),

    Key::new("scheme.name", Kind::Scheme, "group", "The caching scheme").label("Scheme"),
];
