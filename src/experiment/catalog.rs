//! Every key that a file may set: the scenario's, and the options of the registered schemes.

use super::{Column, VARIANT};
use crate::problem::{Problem, unknown};
use crate::scenario::{CLASS_KEYS, Key, Kind, Value, class_key};
use crate::schemes::Registry;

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
    /// Those of classes stand here once, as `class.NAME.count`.
    pub keys: Vec<Column>,
    pub schemes: Vec<&'static str>,
    variant: Column,
}

impl Catalog {
    pub(crate) fn new(registry: &Registry) -> Self {
        let of_classes = CLASS_KEYS.iter().map(|&key| (key.name.to_owned(), key));
        let keys = registry
            .keys()
            .into_iter()
            .chain(of_classes)
            .map(|(name, key)| Column { name, key })
            .collect();
        // Like a path, a label is any text.
        let key = Key::new(VARIANT, Kind::Path, "-", "The label of a variant").label("Variant");
        let variant = Column { name: VARIANT.to_owned(), key };
        Self { keys, schemes: registry.iter().map(|scheme| scheme.name).collect(), variant }
    }

    pub(crate) fn get(&self, name: &str) -> Option<Column> {
        let lower = name.to_lowercase();
        match class_key(&lower) {
            Some((_, &key)) => Some(Column { name: lower, key }),
            None => self.keys.iter().find(|column| column.name.eq_ignore_ascii_case(name)).cloned(),
        }
    }

    pub(crate) fn find(&self, name: &str) -> Result<Column, Problem> {
        if let Some(column) = self.get(name) {
            return Ok(column);
        }
        let lower = name.to_lowercase();
        if let Some(rest) = lower.strip_prefix("class.") {
            return Err(Problem::new(unknown_of_class(rest)));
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
    pub(crate) fn find_column(&self, name: &str) -> Result<Column, Problem> {
        if name.eq_ignore_ascii_case(VARIANT) { Ok(self.variant.clone()) } else { self.find(name) }
    }

    pub(crate) fn parse(&self, column: &Column, text: &str) -> Result<Value, Problem> {
        if column.key.kind != Kind::Scheme {
            return column
                .key
                .parse(text)
                .map_err(|problem| Problem::of_key(&column.name, problem));
        }
        match self.schemes.iter().find(|name| name.eq_ignore_ascii_case(text.trim())) {
            Some(&name) => Ok(Value::Text(name.to_owned())),
            None => Err(Problem::of_key(&column.name, unknown("scheme", text, &self.schemes))),
        }
    }
}

/// `rest` is what follows `class.` in a name that is no key.
fn unknown_of_class(rest: &str) -> String {
    let (class, short) = rest.split_once('.').unwrap_or((rest, ""));
    if short.is_empty() || class_key(&format!("class.{class}.count")).is_none() {
        return "a class has a name of letters, digits, `-` and `_`, and keys below it: \
                write [class.servers], and then for example count = 2"
            .to_owned();
    }
    let names = CLASS_KEYS.iter().map(|key| key.name.replace("NAME", class));
    unknown("key", &format!("class.{rest}"), names.collect::<Vec<_>>())
}

/// The key that goes by this name elsewhere. The name may stand in a section, though not in a scheme's.
pub(super) fn other_name(name: &str) -> Option<&'static str> {
    let short = name.split_once('.').map_or(name, |(_, short)| short);
    OTHER_NAMES.iter().find(|(_, others)| others.contains(&short)).map(|&(key, _)| key)
}
