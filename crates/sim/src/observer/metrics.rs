//! The table of metrics, and one run's values of them.

/// What a metric's values measure, which decides how figures scale them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// A whole number.
    Count,
    /// A fraction, shown in percent.
    Share,
    Seconds,
    Bytes,
    Joules,
    Plain,
}

/// Which values of a metric come first in a ranking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Better {
    High,
    Low,
    NearZero,
}

impl Better {
    /// The larger, the better the value.
    pub fn score(self, value: f64) -> f64 {
        match self {
            Better::High => value,
            Better::Low => -value,
            Better::NearZero => -value.abs(),
        }
    }
}

macro_rules! metrics {
    ($($variant:ident $name:literal $measure:ident $better:ident $label:literal $about:literal,)*) => {
        /// A column of the results.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Metric { $($variant,)* }

        impl Metric {
            /// In the order of the columns. A new metric goes at the end.
            pub const ALL: &[Metric] = &[$(Metric::$variant,)*];

            pub fn name(self) -> &'static str { [$($name,)*][self as usize] }
            pub fn measure(self) -> Measure { [$(Measure::$measure,)*][self as usize] }
            pub fn better(self) -> Better { [$(Better::$better,)*][self as usize] }
            /// The title of a figure's axis, without a unit.
            pub fn label(self) -> &'static str { [$($label,)*][self as usize] }
            pub fn about(self) -> &'static str { [$($about,)*][self as usize] }
        }
    };
}

metrics! {
    Requests "requests" Count High "Requests" "Requests issued after the warm-up; the sum of the next five",
    LocalHits "local_hits" Count High "Local hits" "Answered by the requester's cache",
    PathHits "path_hits" Count High "Path hits" "Answered by a cache on the request's way",
    AdjacentHits "adjacent_hits" Count High "Adjacent hits" "Answered by a cache off the request's way",
    SourceAnswers "source_answers" Count Low "Source answers" "Answered by the item's owner",
    Failed "failed" Count Low "Failed requests" "Not answered in time",
    HitRatio "hit_ratio" Share High "Hit ratio" "Answered by any cache, of all requests",
    LocalHitRatio "local_hit_ratio" Share High "Local hits" "Local hits, of all requests",
    PathHitRatio "path_hit_ratio" Share High "Path hits" "Path hits, of all requests",
    AdjacentHitRatio "adjacent_hit_ratio" Share High "Adjacent hits" "Adjacent hits, of all requests",
    GroupHitRatio "group_hit_ratio" Share High "Group hit ratio" "Answered by a cache at most one hop from the requester, of all requests",
    Accessibility "accessibility" Share High "Accessibility" "Answered, of all requests",
    Latency "latency" Seconds Low "Mean latency" "Mean seconds to an answer, over answered requests; a local hit takes 0",
    LatencyP50 "latency_p50" Seconds Low "Median latency" "Median of the same, to within 1 %",
    LatencyP95 "latency_p95" Seconds Low "95th percentile latency" "95th percentile of the same, to within 1 %",
    Hops "hops" Plain Low "Mean hop count" "Mean hops that the data travelled, over answered requests",
    Messages "messages" Plain Low "Messages per request" "Messages sent per request, once for each hop, control traffic included",
    Bytes "bytes" Bytes Low "Traffic per request" "Payload bytes sent per request, control traffic included",
    Energy "energy" Joules Low "Energy per request" "Joules spent on sending, receiving and overhearing, per request",
    ControlShare "control_share" Share Low "Control traffic" "Of the bytes, those that carry no item",
    StaleRatio "stale_ratio" Share Low "Stale answers" "Answers older than the owner's version when given, of answered requests",
    TransferRatio "transfer_ratio" Share Low "Transfer ratio" "Data hops, over the hops from the owner, for answered requests whose owner was in reach",
    PathNodeShare "path_node_share" Share Low "Path nodes" "Per delivery over the network, the share of all nodes that relayed it",
    AdjacentNodeShare "adjacent_node_share" Share High "Adjacent nodes" "Per delivery over the network, the share of all nodes that stored or renewed it on overhearing, relays apart",
    Redundancy "redundancy" Plain Low "Copies per item in a group" "Copies per distinct item within a one-hop group, sampled 16 times",
    Fairness "fairness" Plain High "Fairness" "Jain's index of the bytes that each node sent",
    CooperationOrdinary "cooperation_ordinary" Share High "Ordinary nodes' cooperation" "Of others' requests that reached ordinary nodes, the share they served or relayed; a server and added nodes are left out",
    CooperationMalicious "cooperation_malicious" Share High "Malicious nodes' cooperation" "The same for selfish, lazy and greedy nodes",
    WorkloadOrdinary "workload_ordinary" Share High "Ordinary nodes' workload" "Of all work that came to ordinary nodes, own requests too, the share completed",
    WorkloadMalicious "workload_malicious" Share High "Malicious nodes' workload" "The same for selfish, lazy and greedy nodes",
    Degree "degree" Plain High "Mean degree" "Mean neighbours of a node that is present",
    Reachability "reachability" Share High "Reachability" "Share of the pairs of present nodes that have a path",
    AdjacentShare "adjacent_share" Share High "Adjacent share of hits" "Adjacent hits, of all hits",
    LateRatio "late_ratio" Share Low "Late frames" "Frames that failed or took more than a frame interval, of all frames; empty without frames",
    NoPathRatio "no_path_ratio" Share Low "Requests without a path" "Issued while the requester had no path to the owner, of all requests",
    HitRatioDrift "hit_ratio_drift" Share NearZero "Drift of the hit ratio" "Hit ratio in the second half of the measured time, less that in the first",
    LatencyDrift "latency_drift" Seconds NearZero "Drift of the latency" "Mean latency in the second half of the measured time, less that in the first",
    PendedRatio "pended_ratio" Share High "Pended requests" "Answered by a relay from another request's reply, of all requests; they count as hits",
    BytesPerAnswer "bytes_per_answer" Bytes Low "Traffic per answer" "Payload bytes sent per answered request, control traffic included",
    EnergyPerAnswer "energy_per_answer" Joules Low "Energy per answer" "Joules spent per answered request",
    LatencyAll "latency_all" Seconds Low "Mean wait" "Mean seconds over all requests; a failed one counts as `requests.timeout` times its attempts",
    AnsweredInTime "answered_in_time" Share High "Answered in time" "Answered within `requests.deadline`, of all requests",
    BackhaulBytes "backhaul_bytes" Bytes Low "Backhaul traffic per request" "Payload bytes sent over wires per request; `bytes`, `messages` and `energy` count the radio alone",
    Age "age" Seconds Low "Age of the answers" "Mean seconds since the answer's version was made, over answered requests; empty without updates",
}

impl Metric {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|metric| metric.name().eq_ignore_ascii_case(name))
    }
}

/// The latency distribution is kept at 0 %, 2 %, ... 100 % of the answered requests.
pub const QUANTILES: usize = 51;

/// The result of one run. NaN stands for "undefined".
#[derive(Clone, Debug)]
pub struct Metrics {
    /// In the order of [`Metric::ALL`].
    pub values: [f64; Metric::ALL.len()],
    /// Seconds.
    pub latency_quantiles: [f32; QUANTILES],
    /// The scheme's own metrics, in the order in which it declares them.
    pub own: Vec<f64>,
    /// Window k begins at k × `time.window`. Its values are in the order of [`WINDOW_METRICS`].
    pub windows: Vec<[f64; WINDOW_METRICS.len()]>,
}

/// A request counts in the window in which it was issued, and traffic in that in which it was sent.
/// Stored runs rest on this order.
pub const WINDOW_METRICS: [Metric; 18] = [
    Metric::Requests,
    Metric::HitRatio,
    Metric::LocalHitRatio,
    Metric::PathHitRatio,
    Metric::AdjacentHitRatio,
    Metric::GroupHitRatio,
    Metric::Accessibility,
    Metric::Latency,
    Metric::Hops,
    Metric::Messages,
    Metric::Bytes,
    Metric::Energy,
    Metric::ControlShare,
    Metric::StaleRatio,
    Metric::BytesPerAnswer,
    Metric::EnergyPerAnswer,
    Metric::LatencyAll,
    Metric::AnsweredInTime,
];

impl Metrics {
    pub fn get(&self, metric: Metric) -> Option<f64> {
        Some(self.values[metric as usize]).filter(|value| !value.is_nan())
    }
}
