//! The keys that were set, read over their defaults.

use super::key::{Key, Need, Uses};
use super::value::Value;
use crate::problem::Problem;
use rustc_hash::FxHashMap;
use std::{collections::BTreeMap, str::FromStr};

/// The keys that were set, by full name, each already checked by its [`Key`].
pub type GivenKeys = BTreeMap<String, Value>;
pub(super) type Defaults = FxHashMap<&'static str, Value>;

/// What a key lacks to have an effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Switch {
    /// The key that switches it on.
    pub key: &'static str,
    /// Completes "it needs".
    pub need: String,
}

pub(super) fn require(holds: bool, key: &Key, message: &str) -> Result<(), Problem> {
    if holds { Ok(()) } else { Err(Problem::of_key(key.name, message)) }
}

pub(super) struct KeyReader<'a> {
    pub settings: &'a GivenKeys,
    pub defaults: &'a Defaults,
}

impl KeyReader<'_> {
    pub(super) fn value(&self, key: &Key) -> &Value {
        self.settings.get(key.name).unwrap_or_else(|| &self.defaults[key.name])
    }

    pub(super) fn has(&self, key: &Key) -> bool {
        *self.value(key) != Value::Unset
    }

    pub(super) fn optional(&self, key: &Key) -> Option<f64> {
        if let Value::Number(number) = self.value(key) { Some(*number) } else { None }
    }

    pub(super) fn number(&self, key: &Key) -> f64 {
        self.optional(key).expect("a numeric key with a default")
    }

    pub(super) fn count(&self, key: &Key) -> u32 {
        self.number(key) as u32
    }

    pub(super) fn switch(&self, key: &Key) -> bool {
        *self.value(key) == Value::Switch(true)
    }

    pub(super) fn word(&self, key: &Key) -> Option<&str> {
        let is_set =
            |name: &str| self.settings.get(name).is_some_and(|value| *value != Value::Unset);
        if let Some((other, word)) = key.default_with
            && is_set(other)
            && !is_set(key.name)
        {
            return Some(word);
        }
        if let Value::Text(word) = self.value(key) { Some(word) } else { None }
    }

    pub(super) fn optional_choice<Enum: FromStr>(&self, key: &Key) -> Option<Enum> {
        self.word(key)?.parse().ok()
    }

    pub(super) fn choice<Enum: FromStr>(&self, key: &Key) -> Enum {
        self.optional_choice(key).expect("a key made by `Key::one_of` with this enum")
    }

    pub(super) fn missing_switch(&self, key: &Key, uses: &Uses) -> Option<Switch> {
        key.needs.iter().find_map(|need| self.unmet(need, uses))
    }

    fn unmet(&self, need: &Need, uses: &Uses) -> Option<Switch> {
        let (other, holds) = match *need {
            Need::Scheme(test, text) => {
                return (!test(uses)).then(|| Switch { key: "scheme.name", need: text.to_owned() });
            }
            Need::Holds(test, key, text) => {
                return (!test(self.settings)).then(|| Switch { key, need: text.to_owned() });
            }
            Need::Absent(other) => {
                let need = || format!("{} to be unset", other.name);
                return self.has(other).then(|| Switch { key: other.name, need: need() });
            }
            Need::Word(other, words) => {
                (other, self.word(other).is_some_and(|word| words.contains(&word)))
            }
            Need::Above(other, least) => (other, self.number(other) > least),
            Need::Given(other) => (other, self.has(other)),
        };
        if holds {
            return self.missing_switch(other, uses);
        }
        let need = match *need {
            Need::Word(_, words) => format!("{} = \"{}\"", other.name, words.join("\" or \"")),
            Need::Above(_, least) => format!("{} above {least}", other.name),
            _ => other.name.to_owned(),
        };
        Some(Switch { key: other.name, need })
    }
}
