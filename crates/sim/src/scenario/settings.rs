//! The keys that were set, read over their defaults.

use super::key::{Key, Need, Uses};
use super::value::Value;
use crate::problem::Problem;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::str::FromStr;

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

    /// Whether it was set, if only to its default.
    pub(super) fn is_given(&self, key: &Key) -> bool {
        self.settings.contains_key(key.name)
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
        let (key, need) = match *need {
            Need::Scheme(test, _) if test(uses) => return None,
            Need::Scheme(_, text) => ("scheme.name", text.to_owned()),
            Need::Holds(test, ..) if test(self.settings) => return None,
            Need::Holds(_, key, text) => (key, text.to_owned()),
            Need::Absent(other) if !self.has(other) => return None,
            Need::Absent(other) => (other.name, format!("{} to be unset", other.name)),
            Need::Word(other, words) => {
                if self.word(other).is_some_and(|word| words.contains(&word)) {
                    return self.missing_switch(other, uses);
                }
                (other.name, format!("{} = \"{}\"", other.name, words.join("\" or \"")))
            }
            Need::Above(other, least) => {
                if self.number(other) > least {
                    return self.missing_switch(other, uses);
                }
                (other.name, format!("{} above {least}", other.name))
            }
            Need::Given(other) if self.has(other) => return self.missing_switch(other, uses),
            Need::Given(other) => (other.name, other.name.to_owned()),
        };
        Some(Switch { key, need })
    }
}
