//! `requests.*`: generated requests, and how a request file is read.

use super::key::{Key, Need, keys};
use super::settings::KeyReader;
use super::value::Kind;
use super::{lists, mobility};
use serde::Serialize;
use strum::{EnumString, VariantNames};

const GENERATED: &[Need] = &[Need::Absent(&FILE)];
const HOT: &[Need] = &[Need::Word(&POPULARITY, &["hot"])];
const BY_PLACE: &[Need] = &[Need::Word(&INTERESTS, &["place"])];
const FROM_FILE: &[Need] = &[Need::Given(&FILE)];
const TABLES: &[&str] = &[
    "time node item",
    "time node item method",
    "time node item status",
    "time node item method status",
];

keys! {
    RATE = Key::rate("requests.rate", "0.2 /s", "Mean request (query) rate; requests arrive as a Poisson process").positive().label("Request rate")
        .needs(GENERATED);
    RATE_PER = Key::one_of::<RatePer>("requests.rate_per", "Whether `requests.rate` is that of each node or of the whole network").label("Rate per")
        .needs(GENERATED);
    POPULARITY = Key::one_of::<Law>("requests.popularity", "Access pattern, with item 0 the most popular: a hot set (80/20 by default), a Zipf distribution, or uniform").label("Popularity")
        .needs(GENERATED);
    HOT_ITEMS = Key::share("requests.hot_items", "20 %", "Share of the items that form the hot set").positive().label("Hot items")
        .needs(HOT);
    HOT_SHARE = Key::share("requests.hot_share", "80 %", "Share of the requests that go to the hot set").label("Requests for hot items")
        .needs(HOT);
    ZIPF_ALPHA = Key::number("requests.zipf_alpha", "0.8", "Skew of the Zipf distribution (alpha or theta): the item of rank k is requested in proportion to 1 / k^alpha").within(0.0, 20.0).label("Zipf exponent")
        .needs(&[Need::Word(&POPULARITY, &["zipf"])]);
    INTERESTS = Key::one_of::<Ranker>("requests.interests", "Whether all nodes find the same items popular, or each node, each group or each region of the area has its own ranking").label("Interests")
        .needs(GENERATED);
    SIMILARITY = Key::share("requests.similarity", "0", "Where interests differ, the share of the requests that still follow the common ranking").label("Similarity of interests")
        .needs(&[Need::Word(&INTERESTS, &["node", "group", "place"])]);
    PLACE_COLUMNS = Key::count("requests.place_columns", "5", "Columns of the grid of regions, if `requests.interests` is `place`").within(1.0, 1e4).label("Columns of places")
        .needs(BY_PLACE);
    PLACE_ROWS = Key::count("requests.place_rows", "2", "Rows of the grid of regions, if `requests.interests` is `place`").within(1.0, 1e4).label("Rows of places")
        .needs(BY_PLACE);
    SHIFT_INTERVAL = Key::period("requests.shift_interval", "", "If given, popularity changes over time: this often, some items exchange their ranks").label("Shift interval")
        .needs(GENERATED);
    SHIFT_SHARE = Key::share("requests.shift_share", "10 %", "Share of the items that exchange their ranks in each `requests.shift_interval`").label("Shifted items")
        .needs(&[Need::Given(&SHIFT_INTERVAL)]);
    ACTIVE = Key::period("requests.active", "60 s", "Mean length of a node's active (on) periods, if `requests.idle` is given").label("Active period")
        .needs(&[Need::Given(&IDLE)]);
    IDLE = Key::period("requests.idle", "", "If given, requests come in bursts: the mean length of a node's idle (off) periods. The mean request rate stays the same").label("Idle period")
        .needs(GENERATED);
    TIMEOUT = Key::period("requests.timeout", "10 s", "How long a node waits for an answer").label("Timeout").outside_world();
    DEADLINE = Key::duration("requests.deadline", "1 s", "An answer within this time counts for `answered_in_time`; no node acts on it").label("Deadline").outside_world();
    RETRIES = Key::count("requests.retries", "0", "How often a node repeats a request that has timed out").within(0.0, 100.0).label("Retries").outside_world();
    NO_PATH = Key::one_of::<NoPath>("requests.no_path", "In a partitioned network, whether a request with no path to the owner fails, or is tried again whenever its node gains a link, until the timeout").label("Without a path").outside_world();
    FILE = Key::path("requests.file", "Request trace that replaces the generated requests: a CSV file with the columns time, node and item, or a web server's log").label("Request file");
    COLUMNS = Key::new("requests.columns", Kind::Columns(TABLES), "", "What each column of the request file is, whatever its header says, such as \"node item - time\". The words are `time node item method status`, and `-` skips a column").label("Columns")
        .needs(FROM_FILE);
    FOLD = Key::switch("requests.fold", "false", "Fits a real log to the network: distributes its users over the nodes, and numbers its items from 0").label("Folding")
        .needs(FROM_FILE);
    SPEEDUP = Key::number("requests.speedup", "1", "Replays the request file this many times as fast as it was logged").within(1e-9, 1e12).label("Speed-up of the log")
        .needs(FROM_FILE);
    NODE_IDS = Key::one_of::<NodeIds>("requests.node_ids", "Whether the request file numbers its nodes from 0 or uses the movement file's ids; whichever fits unless given").label("Node ids")
        .without_default().needs(&[Need::Given(&FILE), Need::Given(&mobility::FILE)]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum RatePer {
    Node,
    Network,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Law {
    Hot,
    Zipf,
    Uniform,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Ranker {
    Shared,
    Node,
    Group,
    Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(super) enum NoPath {
    Fail,
    Wait,
}

/// Who has a ranking of the items of their own.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Interests {
    Shared,
    /// So many nodes with consecutive numbers.
    Group {
        size: u32,
    },
    Place {
        columns: u32,
        rows: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Shift {
    pub interval: f64,
    pub share: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Demand {
    /// Requests per second of one ordinary node.
    pub node_rate: f64,
    pub popularity: Popularity,
    pub periods: Option<Periods>,
    pub interests: Interests,
    pub similarity: f64,
    pub shift: Option<Shift>,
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

impl Demand {
    /// `None` when the requests come from a file.
    pub(super) fn read(keys: &KeyReader, clients: u32) -> Option<Self> {
        if keys.has(&FILE) {
            return None;
        }
        let node_rate = match keys.choice(&RATE_PER) {
            RatePer::Node => keys.number(&RATE),
            RatePer::Network => keys.number(&RATE) / f64::from(clients),
        };
        let popularity = match keys.choice(&POPULARITY) {
            Law::Hot => {
                Popularity::Hot { items: keys.number(&HOT_ITEMS), share: keys.number(&HOT_SHARE) }
            }
            Law::Zipf => Popularity::Zipf { alpha: keys.number(&ZIPF_ALPHA) },
            Law::Uniform => Popularity::Uniform,
        };
        let periods =
            keys.optional(&IDLE).map(|idle| Periods { active: keys.number(&ACTIVE), idle });
        let interests = match keys.choice(&INTERESTS) {
            Ranker::Shared => Interests::Shared,
            Ranker::Node => Interests::Group { size: 1 },
            Ranker::Group => Interests::Group { size: keys.count(&mobility::GROUP_SIZE) },
            Ranker::Place => Interests::Place {
                columns: keys.count(&PLACE_COLUMNS),
                rows: keys.count(&PLACE_ROWS),
            },
        };
        let shift = keys
            .optional(&SHIFT_INTERVAL)
            .map(|interval| Shift { interval, share: keys.number(&SHIFT_SHARE) });
        Some(Self {
            node_rate,
            popularity,
            periods,
            interests,
            similarity: keys.number(&SIMILARITY),
            shift,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum NodeIds {
    Index,
    Movement,
}

/// How to read a request file. A run depends on what comes of that, and not on these.
#[derive(Clone, Debug, PartialEq)]
pub struct LogOptions {
    pub columns: Option<Vec<&'static str>>,
    pub fold: bool,
    pub speedup: f64,
    pub node_ids: Option<NodeIds>,
}

impl LogOptions {
    pub(super) fn read(keys: &KeyReader) -> Self {
        Self {
            columns: keys.word(&COLUMNS).and_then(|words| lists::columns(TABLES, words).ok()),
            fold: keys.switch(&FOLD),
            speedup: keys.number(&SPEEDUP),
            node_ids: keys.optional_choice(&NODE_IDS),
        }
    }
}
