//! Every key that a file may set: the scenario's, and the options of the registered schemes.

use super::{FullKey, VARIANT};
use crate::problem::{Problem, unknown};
use crate::scenario::{Kind, Owner, Value};
use crate::schemes::Registry;
use hopsweep_sim::Keys;

/// What other simulators and papers call some keys, where likeness would suggest another key or none.
const OTHER_NAMES: [(&str, &[&str]); 7] = [
    (
        "seeds",
        &[
            "replications",
            "replicates",
            "repetitions",
            "repeats",
            "repeat",
            "runs",
            "trials",
            "iterations",
        ],
    ),
    ("network.nodes", &["nodes", "hosts", "nn", "num_nodes", "n_nodes", "node_count"]),
    ("time.duration", &["sim_time", "simtime", "simulation_time", "stop"]),
    ("mobility.max_speed", &["speed", "velocity"]),
    ("mobility.file", &["trace", "movement"]),
    ("requests.zipf_alpha", &["zipf", "skew"]),
    ("cache.policy", &["replacement", "eviction"]),
];

#[derive(Debug)]
pub(crate) struct Catalog {
    pub keys: Keys,
}

impl Catalog {
    pub(crate) fn new(registry: &Registry) -> Self {
        Self { keys: registry.keys() }
    }

    pub(crate) fn get(&self, name: &str) -> Option<FullKey> {
        self.keys.get(&name.to_lowercase())
    }

    pub(crate) fn find(&self, name: &str) -> Result<FullKey, Problem> {
        if let Some(column) = self.get(name) {
            return Ok(column);
        }
        let lower = name.to_lowercase();
        if let Some(rest) = lower.strip_prefix("class.") {
            return Err(Problem::new(self.unknown_of_class(rest)));
        }
        let names = self.keys.iter().map(|column| column.name.as_str());
        if let Some(known) = names.clone().find(|known| known.starts_with(&format!("{lower}."))) {
            return Err(Problem::new(format!(
                "`{name}` is a section; set one of its keys, such as `{known}`"
            )));
        }
        let seeds = "seeds are set by `seeds = N` before the first [section] or in a sweep, or by --seeds N";
        Err(Problem::new(match other_name(&lower) {
            _ if lower.ends_with("seeds") => seeds.to_owned(),
            Some("seeds") => format!("unknown key `{name}`; did you mean `seeds`? The {seeds}"),
            Some(key) => format!("unknown key `{name}`; did you mean `{key}`?"),
            None => unknown("key", name, names) + " (`hopsweep list keys` shows all)",
        }))
    }

    /// Also finds `variant`, which can be selected by but not set.
    pub(crate) fn find_column(&self, name: &str) -> Result<FullKey, Problem> {
        if name.eq_ignore_ascii_case(VARIANT) {
            Ok(FullKey::of_texts(VARIANT, "Variant"))
        } else {
            self.find(name)
        }
    }

    pub(crate) fn parse(&self, column: &FullKey, text: &str) -> Result<Value, Problem> {
        if column.kind != Kind::Scheme {
            return column.parse(text).map_err(|problem| Problem::of_key(&column.name, problem));
        }
        match column.words.iter().find(|name| name.eq_ignore_ascii_case(text.trim())) {
            Some(name) => Ok(Value::Text(name.clone())),
            None => Err(Problem::of_key(&column.name, unknown("scheme", text, &column.words))),
        }
    }

    /// `rest` is what follows `class.` in a name that is no key.
    fn unknown_of_class(&self, rest: &str) -> String {
        let (class, short) = rest.split_once('.').unwrap_or((rest, ""));
        if short.is_empty() || self.get(&format!("class.{class}.count")).is_none() {
            return "a class has a name of letters, digits, `-` and `_`, and keys below it: \
                write [class.servers], and then for example count = 2"
                .to_owned();
        }
        let of_classes = self.keys.iter().filter(|key| matches!(key.owner(), Owner::Class(_)));
        unknown("key", &format!("class.{rest}"), of_classes.map(|key| key.in_class(class).name))
    }
}

/// The key that goes by this name elsewhere. The name may stand in a section, though not in a scheme's.
pub(super) fn other_name(name: &str) -> Option<&'static str> {
    let short = name.split_once('.').map_or(name, |(_, short)| short);
    OTHER_NAMES.iter().find(|(_, others)| others.contains(&short)).map(|&(key, _)| key)
}
