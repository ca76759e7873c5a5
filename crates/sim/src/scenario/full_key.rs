//! A key under its full name: whose it is, and how its values are read and written.

use super::class::{self, class_key};
use super::key::{ChangesWorld, Key};
use super::lists;
use super::resolve::KEYS;
use super::units::{self, RangeStep};
use super::value::{Kind, Value};
use crate::problem::Problem;

/// Whose a key is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner<'a> {
    Scenario,
    /// `class.NAME.*`.
    Class(&'a str),
    /// `scheme.NAME.*`.
    Scheme(&'a str),
    /// `cache.NAME.*`.
    Policy(&'a str),
}

impl<'a> Owner<'a> {
    /// It goes by the name, for results name keys of schemes that this program may not have.
    pub fn of(key: &'a str) -> Self {
        let mut parts = key.splitn(3, '.');
        match (parts.next(), parts.next(), parts.next()) {
            (Some("class"), Some(name), Some(_)) => Self::Class(name),
            (Some("scheme"), Some(name), Some(_)) => Self::Scheme(name),
            (Some("cache"), Some(name), Some(_)) => Self::Policy(name),
            _ => Self::Scenario,
        }
    }

    pub fn scheme(self) -> Option<&'a str> {
        if let Self::Scheme(name) = self { Some(name) } else { None }
    }
}

/// A key of the scenario or of a class.
pub(super) fn built_in(name: &str) -> Option<&'static Key> {
    match class_key(name) {
        Some((_, key)) => Some(key),
        None => KEYS.iter().find(|key| key.name == name),
    }
}

/// Whether points that differ in a key meet other movement or requests. `keys` are all that are set.
pub fn changes_world(key: &str, keys: &[impl AsRef<str>]) -> bool {
    let effect = built_in(key).map_or(ChangesWorld::Yes, |key| key.changes_world);
    match (Owner::of(key), effect) {
        (Owner::Scheme(_) | Owner::Policy(_), _) | (_, ChangesWorld::No) => false,
        (Owner::Class(class), ChangesWorld::WithOwnRate) => {
            let rate = FullKey::of(class::RATE).in_class(class).name;
            keys.iter().any(|key| key.as_ref() == rate)
        }
        _ => true,
    }
}

#[derive(Clone, Debug)]
pub struct FullKey {
    pub name: String,
    pub kind: Kind,
    /// Empty when the key is unset by default.
    pub default: &'static str,
    pub about: &'static str,
    /// The title of a figure's axis, without a unit.
    pub label: &'static str,
    pub min: f64,
    pub max: f64,
    /// The values of a choice, or the names of the program's schemes or policies.
    pub words: Vec<String>,
    key: Key,
}

impl FullKey {
    pub fn of(key: Key) -> Self {
        let words = match key.kind {
            Kind::Choice(words) => words.iter().map(|&word| word.to_owned()).collect(),
            _ => Vec::new(),
        };
        let Key { kind, default, about, label, min, max, .. } = key;
        Self { name: key.name.to_owned(), kind, default, about, label, min, max, words, key }
    }

    /// For reading a quantity that is no key's value.
    pub fn unnamed(kind: Kind, min: f64, max: f64) -> Self {
        Self::of(Key::new("", kind, "0", "").within(min, max))
    }

    /// A column whose values are any texts.
    pub fn of_texts(name: &'static str, label: &'static str) -> Self {
        Self::of(Key::new(name, Kind::Path, "-", "").label(label))
    }

    pub(crate) fn of_scheme(scheme: &str, option: Key) -> Self {
        Self { name: format!("scheme.{scheme}.{}", option.name), ..Self::of(option) }
    }

    pub(crate) fn of_policy(policy: &str, option: Key) -> Self {
        Self { name: format!("cache.{policy}.{}", option.name), ..Self::of(option) }
    }

    /// A key such as `class.NAME.count`, for one class.
    pub fn in_class(&self, class: &str) -> Self {
        Self { name: self.key.name.replace("NAME", class), ..self.clone() }
    }

    pub fn owner(&self) -> Owner<'_> {
        Owner::of(&self.name)
    }

    /// Of an option, as its scheme or policy knows it.
    pub fn short_name(&self) -> &'static str {
        self.key.name
    }

    pub fn default_value(&self) -> Result<Value, Problem> {
        match self.kind {
            _ if self.default.is_empty() => Ok(Value::Unset),
            Kind::Policy => Ok(Value::Text(self.default.to_owned())),
            _ => self.parse(self.default),
        }
    }

    /// Reads a value as users write it. The error says what to write instead.
    pub fn parse(&self, text: &str) -> Result<Value, Problem> {
        let word = text.trim();
        // A class's `none` must be able to override the scenario's choice.
        let is_choice = matches!(self.kind, Kind::Choice(words) if words.contains(&"none"));
        if self.default.is_empty() && word.eq_ignore_ascii_case("none") && !is_choice {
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
            Kind::Choice(_) | Kind::Policy => {
                match self.words.iter().find(|known| known.eq_ignore_ascii_case(word)) {
                    Some(known) => Ok(Value::Text(known.clone())),
                    None => Err(Problem::new(format!(
                        "`{word}` is not known; write one of {}",
                        self.words.join(", ")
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
    pub fn doubt(&self, text: &str) -> Option<String> {
        units::doubt(self.kind, text)
    }

    /// Reads a range as a list of at most `most` values.
    pub fn steps(
        &self,
        ends: [&str; 2],
        step: RangeStep,
        most: u64,
    ) -> Result<Vec<Value>, Problem> {
        if self.kind.is_text() || self.kind == Kind::Switch {
            return Err(Problem::new("a range needs numbers; write a list such as [a, b]"));
        }
        let values = units::steps(self.kind, ends, step, most)?;
        values.iter().try_for_each(|value| self.check(value))?;
        Ok(values)
    }

    /// A value as `parse` reads it back.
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
    fn check(&self, value: &Value) -> Result<(), Problem> {
        let (&Value::Number(number) | &Value::Items(number)) = value else { return Ok(()) };
        let whole = matches!(self.kind, Kind::Count | Kind::Bytes | Kind::CacheSize);
        let bound = |bound: f64| format!("{bound} {}", self.kind.base_unit()).trim_end().to_owned();
        if !number.is_finite() {
            Err(Problem::new("it must be a finite number"))
        } else if self.key.refuses_zero && number <= 0.0 {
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
