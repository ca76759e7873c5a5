//! `requests.*`: generated requests, and how a request file is read.

use super::key::{Key, Need, keys};
use super::mobility;
use super::settings::Reader;
use serde::Serialize;
use strum::{EnumString, VariantNames};

const GENERATED: &[Need] = &[Need::Absent(&FILE)];
const HOT: &[Need] = &[Need::Word(&POPULARITY, &["hot"])];
const BY_PLACE: &[Need] = &[Need::Word(&INTERESTS, &["place"])];
const FROM_FILE: &[Need] = &[Need::Given(&FILE)];

keys! {
    RATE = Key::rate("requests.rate", "0.2 /s", "Mean rate of the Poisson requests").positive().label("Request rate")
        .needs(GENERATED);
    RATE_PER = Key::one_of::<RatePer>("requests.rate_per", "Whether the rate is each node's or the sum of all").label("Rate per")
        .needs(GENERATED);
    POPULARITY = Key::one_of::<Law>("requests.popularity", "Which items are asked for; item 0 is the most popular").label("Popularity")
        .needs(GENERATED);
    HOT_ITEMS = Key::share("requests.hot_items", "20 %", "Share of the items that are hot").positive().label("Hot items")
        .needs(HOT);
    HOT_SHARE = Key::share("requests.hot_share", "80 %", "Share of the requests that ask for hot items").label("Requests for hot items")
        .needs(HOT);
    ZIPF_ALPHA = Key::number("requests.zipf_alpha", "0.8", "Exponent of the Zipf law").within(0.0, 20.0).label("Zipf exponent")
        .needs(&[Need::Word(&POPULARITY, &["zipf"])]);
    INTERESTS = Key::one_of::<Ranker>("requests.interests", "Who ranks the items in a way of their own").label("Interests")
        .needs(GENERATED);
    SIMILARITY = Key::share("requests.similarity", "0", "Share of the requests that follow the shared ranking all the same").label("Similarity of interests")
        .needs(&[Need::Word(&INTERESTS, &["node", "group", "place"])]);
    PLACE_COLUMNS = Key::count("requests.place_columns", "5", "Places with their own interests, from west to east").within(1.0, 1e4).label("Columns of places")
        .needs(BY_PLACE);
    PLACE_ROWS = Key::count("requests.place_rows", "2", "Places with their own interests, from south to north").within(1.0, 1e4).label("Rows of places")
        .needs(BY_PLACE);
    SHIFT_INTERVAL = Key::period("requests.shift_interval", "", "Time between two shifts of popularity").label("Shift interval")
        .needs(GENERATED);
    SHIFT_SHARE = Key::share("requests.shift_share", "10 %", "Share of the items that change rank in a shift").label("Shifted items")
        .needs(&[Need::Given(&SHIFT_INTERVAL)]);
    ACTIVE = Key::period("requests.active", "60 s", "Mean length of a node's active periods").label("Active period")
        .needs(&[Need::Given(&IDLE)]);
    IDLE = Key::period("requests.idle", "", "Mean length of a node's idle periods, in which it asks nothing; the mean rate stays").label("Idle period")
        .needs(GENERATED);
    TIMEOUT = Key::period("requests.timeout", "10 s", "How long a node waits for an answer").label("Timeout");
    DEADLINE = Key::duration("requests.deadline", "1 s", "An answer within this time counts for `answered_in_time`; no node acts on it").label("Deadline");
    RETRIES = Key::count("requests.retries", "0", "Further attempts after a timeout").within(0.0, 100.0).label("Retries");
    NO_PATH = Key::one_of::<NoPath>("requests.no_path", "Whether a request with no path to the owner fails, or is tried again at each new link of its node until the timeout").label("Without a path");
    FILE = Key::path("requests.file", "CSV with the columns time, node and item, or a web server's log; replaces the generated requests").label("Request file");
    FOLD = Key::switch("requests.fold", "false", "Deals the request file's users out to the nodes, and numbers its items from 0").label("Folding")
        .needs(FROM_FILE);
    SPEEDUP = Key::number("requests.speedup", "1", "How many times as fast as it was logged the request file is played").within(1e-9, 1e12).label("Speed-up of the log")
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
pub(crate) enum Interests {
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
pub(crate) struct Shift {
    pub interval: f64,
    pub share: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Demand {
    /// Requests per second of one ordinary node.
    pub node_rate: f64,
    pub popularity: Popularity,
    pub periods: Option<Periods>,
    pub interests: Interests,
    pub similarity: f64,
    pub shift: Option<Shift>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) enum Popularity {
    Hot { items: f64, share: f64 },
    Zipf { alpha: f64 },
    Uniform,
}

/// Mean lengths of a node's alternating periods.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Periods {
    pub active: f64,
    pub idle: f64,
}

impl Demand {
    /// `None` when the requests come from a file.
    pub(super) fn read(keys: &Reader, clients: u32) -> Option<Self> {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum NodeIds {
    Index,
    Movement,
}

/// How to read a request file. A run depends on what comes of that, and not on these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LogOptions {
    pub fold: bool,
    pub speedup: f64,
    pub node_ids: Option<NodeIds>,
}

impl LogOptions {
    pub(super) fn read(keys: &Reader) -> Self {
        Self {
            fold: keys.switch(&FOLD),
            speedup: keys.number(&SPEEDUP),
            node_ids: keys.optional_choice(&NODE_IDS),
        }
    }
}
