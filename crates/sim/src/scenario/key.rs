//! The one description of a key: its kind, default and bounds, and what it needs to have an effect.

use super::lists;
use super::units::{self, Step};
use super::value::{Kind, Value};
use crate::problem::Problem;
use std::collections::BTreeMap;

/// Declares keys as constants, and lists them as `KEYS` for the parser, `list keys` and the schema.
macro_rules! keys {
    ($($name:ident = $key:expr;)*) => {
        $(pub(crate) const $name: Key = $key;)*
        pub(super) const KEYS: &[Key] = &[$($name),*];
    };
}
pub(super) use keys;

/// What must hold for a key to affect a run. A key that is named here must have an effect itself.
#[derive(Clone, Copy, Debug)]
pub enum Need {
    /// That key is one of these words.
    Word(&'static Key, &'static [&'static str]),
    /// That key is more than this.
    Above(&'static Key, f64),
    Given(&'static Key),
    Absent(&'static Key),
    /// The keys that were set pass this test. The first text is the key that decides, and the second says how.
    Holds(fn(&BTreeMap<String, Value>) -> bool, &'static str, &'static str),
    /// The scheme passes this test; the text says how to get such a scheme.
    Scheme(fn(&Uses) -> bool, &'static str),
}

/// The parts of a scenario that its scheme may read, of those that only some schemes do.
#[derive(Clone, Copy, Debug)]
pub struct Uses {
    /// Nodes may store copies.
    pub cache: bool,
    /// `cache.policy` decides what is evicted.
    pub policy: bool,
    /// The policy that decides, whether by `cache.policy` or by the scheme's own choice.
    pub evicts_by: Option<&'static str>,
    pub resources: bool,
    /// Nodes may listen to packets that are meant for others.
    pub overhearing: bool,
    /// Nodes may discard such packets.
    pub discarding: bool,
}

/// An option of a scheme. It becomes the key `scheme.<scheme>.<option>`, which files can set and sweep.
///
/// The default is written as in an experiment file, with its unit:
///
/// ```
/// # use hopsweep_sim::scheme::Key;
/// const WAIT: Key = Key::duration("wait", "20 ms", "How long a node waits for an offer").positive();
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Key {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub kind: Kind,
    /// Empty when the key is unset by default.
    #[doc(hidden)]
    pub default: &'static str,
    #[doc(hidden)]
    pub about: &'static str,
    /// The title of a figure's axis, without a unit.
    #[doc(hidden)]
    pub label: &'static str,
    #[doc(hidden)]
    pub min: f64,
    #[doc(hidden)]
    pub max: f64,
    pub(crate) refuses_zero: bool,
    /// All of these. A key that lacks one gets a warning, and is left out of the stored run's key.
    #[doc(hidden)]
    pub needs: &'static [Need],
    /// Another key, and the word that is the default while that key is given.
    pub(crate) default_with: Option<(&'static str, &'static str)>,
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $function:ident: $kind:ident up to $max:expr;)*) => {$(
        $(#[$doc])*
        pub const fn $function(name: &'static str, default: &'static str, about: &'static str) -> Self {
            Self::new(name, Kind::$kind, default, about).within(0.0, $max)
        }
    )*};
}

impl Key {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        kind: Kind,
        default: &'static str,
        about: &'static str,
    ) -> Self {
        Self {
            name,
            kind,
            default,
            about,
            label: name,
            min: 0.0,
            max: 1e12,
            refuses_zero: false,
            needs: &[],
            default_with: None,
        }
    }

    /// The time between two things that repeat, which is at least a millisecond.
    pub(super) const fn period(
        name: &'static str,
        default: &'static str,
        about: &'static str,
    ) -> Self {
        Self::duration(name, default, about).within(1e-3, 1e8)
    }

    pub(super) const fn path(name: &'static str, about: &'static str) -> Self {
        Self::new(name, Kind::Path, "", about)
    }

    /// One of an enum's variants; the first is the default.
    pub(super) const fn one_of<Enum: strum::VariantNames>(
        name: &'static str,
        about: &'static str,
    ) -> Self {
        Self::choice(name, Enum::VARIANTS, about)
    }

    pub(super) const fn without_default(mut self) -> Self {
        self.default = "";
        self
    }

    pub(super) const fn default_with(mut self, key: &'static str, word: &'static str) -> Self {
        self.default_with = Some((key, word));
        self
    }

    pub(super) const fn needs(mut self, needs: &'static [Need]) -> Self {
        self.needs = needs;
        self
    }

    constructors! {
        /// A time, read in seconds.
        duration: Duration up to 1e8;
        /// A distance, read in metres.
        length: Length up to 1e7;
        /// A size, read in bytes.
        bytes: Bytes up to 1e9;
        /// Events per second.
        rate: Rate up to 1e6;
        /// A fraction from 0 to 1, also written in percent.
        share: Share up to 1.0;
        /// A whole number.
        count: Count up to 1e9;
        /// A number without a unit.
        number: Number up to 1e9;
        /// `true` or `false`.
        switch: Switch up to 1.0;
    }

    /// One of some words; the first is the default.
    pub const fn choice(
        name: &'static str,
        words: &'static [&'static str],
        about: &'static str,
    ) -> Self {
        Self::new(name, Kind::Choice(words), words[0], about)
    }

    /// Refuses zero.
    #[must_use]
    pub const fn positive(mut self) -> Self {
        self.refuses_zero = true;
        self
    }

    /// Refuses values outside `min..=max`, in the base unit.
    #[must_use]
    pub const fn within(mut self, min: f64, max: f64) -> Self {
        self.min = min;
        self.max = max;
        self
    }

    /// Names the axis of a figure over this key.
    #[must_use]
    pub const fn label(mut self, label: &'static str) -> Self {
        self.label = label;
        self
    }

    #[doc(hidden)]
    pub fn default_value(&self) -> Result<Value, Problem> {
        if self.default.is_empty() { Ok(Value::Unset) } else { self.parse(self.default) }
    }

    /// Reads a value as users write it. The error says what to write instead.
    #[doc(hidden)]
    pub fn parse(&self, text: &str) -> Result<Value, Problem> {
        let word = text.trim();
        if self.default.is_empty() && word.eq_ignore_ascii_case("none") {
            return Ok(Value::Unset);
        }
        match self.kind {
            Kind::Path => Ok(Value::Text(text.to_owned())),
            Kind::Places | Kind::Nodes | Kind::Columns(_) => lists::parse(self.kind, word),
            Kind::Scheme => Ok(Value::Text(word.to_lowercase())),
            Kind::Switch => match word.to_lowercase().as_str() {
                "true" | "on" | "yes" => Ok(Value::Switch(true)),
                "false" | "off" | "no" => Ok(Value::Switch(false)),
                _ => Err(Problem::new(format!("`{word}` is not a switch; write true or false"))),
            },
            Kind::Choice(words) => {
                match words.iter().find(|known| known.eq_ignore_ascii_case(word)) {
                    Some(known) => Ok(Value::Text((*known).to_owned())),
                    None => Err(Problem::new(format!(
                        "`{word}` is not known; write one of {}",
                        words.join(", ")
                    ))),
                }
            }
            kind => {
                let value = units::parse(kind, word)?;
                self.check(&value)?;
                Ok(value)
            }
        }
    }

    /// What else a value that `parse` accepts may have meant.
    #[doc(hidden)]
    pub fn doubt(&self, text: &str) -> Option<String> {
        units::doubt(self.kind, text)
    }

    /// Reads a range as a list of at most `most` values.
    #[doc(hidden)]
    pub fn steps(&self, ends: [&str; 2], step: Step, most: u64) -> Result<Vec<Value>, Problem> {
        if self.kind.is_text() || self.kind == Kind::Switch {
            return Err(Problem::new("a range needs numbers; write a list such as [a, b]"));
        }
        let values = units::steps(self.kind, ends, step, most)?;
        values.iter().try_for_each(|value| self.check(value))?;
        Ok(values)
    }

    /// A value as `parse` reads it back.
    #[doc(hidden)]
    pub fn write(&self, value: &Value) -> String {
        let is_size = matches!(self.kind, Kind::Bytes | Kind::CacheSize);
        match value {
            Value::Number(bytes) if is_size && *bytes > 0.0 && bytes % 1e3 == 0.0 => {
                format!("{}kB", bytes / 1e3)
            }
            Value::Number(number) => format!("{number}{}", self.kind.base_unit()),
            Value::Items(items) => format!("{items}items"),
            Value::Switch(switch) => switch.to_string(),
            Value::Text(text) => text.clone(),
            Value::Unset => "none".to_owned(),
        }
    }

    /// Checks a number against the bounds.
    pub(crate) fn check(&self, value: &Value) -> Result<(), Problem> {
        let (&Value::Number(number) | &Value::Items(number)) = value else { return Ok(()) };
        let whole = matches!(self.kind, Kind::Count | Kind::Bytes | Kind::CacheSize);
        let bound = |bound: f64| format!("{bound} {}", self.kind.base_unit()).trim_end().to_owned();
        if !number.is_finite() {
            Err(Problem::new("it must be a finite number"))
        } else if self.refuses_zero && number <= 0.0 {
            Err(Problem::new("it must be more than 0"))
        } else if number < self.min {
            Err(Problem::new(format!("it must be at least {}", bound(self.min))))
        } else if number > self.max && self.kind == Kind::Share {
            Err(Problem::new(format!(
                "it must be at most {}; for percent write \"{number} %\"",
                self.max
            )))
        } else if number > self.max {
            Err(Problem::new(format!("it must be at most {}", bound(self.max))))
        } else if whole && number.fract() != 0.0 {
            Err(Problem::new(format!("it must be a whole number, not {}", bound(number))))
        } else {
            Ok(())
        }
    }
}
