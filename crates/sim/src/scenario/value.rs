//! The values of keys, and what they measure.

use serde::Serialize;
use std::hash::{Hash, Hasher};

/// What a key's values measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Duration,
    Length,
    Speed,
    Bytes,
    /// Bytes, or a count of items.
    CacheSize,
    Bandwidth,
    Rate,
    Share,
    Decibels,
    Count,
    Number,
    Switch,
    Choice(&'static [&'static str]),
    /// A name from the scheme registry.
    Scheme,
    /// The name of one of the program's policies.
    Policy,
    Path,
    /// A list of x and y.
    Places,
    /// A list of node numbers.
    Nodes,
    /// A word for each column of a table. They must make one of these sets.
    Columns(&'static [&'static str]),
}

impl Kind {
    /// Whether its values are [`Value::Text`].
    pub fn is_text(self) -> bool {
        matches!(self, Kind::Choice(_) | Kind::Scheme | Kind::Policy | Kind::Path) || self.is_list()
    }

    /// Whether one value is a list itself.
    pub fn is_list(self) -> bool {
        matches!(self, Kind::Places | Kind::Nodes | Kind::Columns(_))
    }
}

/// A key's value, in its base unit.
// The digests of sweeps in stored results hash its `Debug` text: rename no variant.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum Value {
    Number(f64),
    /// A cache size given in items.
    Items(f64),
    Switch(bool),
    Text(String),
    /// `"none"`, for a key that has no default.
    Unset,
}

/// No key accepts NaN.
impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            // The sum makes 0 of -0, which equals it.
            Value::Number(number) | Value::Items(number) => (number + 0.0).to_bits().hash(hasher),
            Value::Switch(on) => on.hash(hasher),
            Value::Text(text) => text.hash(hasher),
            Value::Unset => {}
        }
    }
}
