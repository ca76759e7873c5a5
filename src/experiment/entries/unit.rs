//! The units in which keys and metrics are shown.

use crate::experiment::document::Node;
use crate::problem::Problem;
use crate::scenario::{FullKey, Kind, Value};
use crate::sim::Measure;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unit {
    pub name: String,
    /// In base units.
    pub size: f64,
}

impl Unit {
    pub(crate) fn new(name: &str, size: f64) -> Self {
        Self { name: name.to_owned(), size }
    }

    pub(crate) fn percent() -> Self {
        Self::new("%", 0.01)
    }

    /// A unit in which these values of a key are short numbers.
    pub(crate) fn of_key<'a>(kind: Kind, values: impl IntoIterator<Item = &'a Value>) -> Self {
        let mut numbers = Vec::new();
        for value in values {
            if let Value::Number(number) = value {
                numbers.push(*number);
            }
        }
        let largest = numbers.iter().copied().fold(0.0, f64::max);
        let short = |size: f64| numbers.iter().all(|n| decimals(n / size) <= 5);
        let whole = |size: f64| numbers.iter().all(|n| n % size == 0.0);
        let (name, size) = match kind {
            Kind::CacheSize if numbers.is_empty() => ("items", 1.0),
            Kind::Bytes | Kind::CacheSize if whole(1024.0) && !whole(1e3) => ("KiB", 1024.0),
            Kind::Bytes | Kind::CacheSize if largest >= 1e7 => ("MB", 1e6),
            Kind::Bytes | Kind::CacheSize if largest >= 2e3 => ("kB", 1e3),
            Kind::Duration if largest > 0.0 && largest < 1.0 => ("ms", 1e-3),
            Kind::Length if largest >= 1e4 => ("km", 1e3),
            Kind::Speed if !short(1.0) && short(1.0 / 3.6) => ("km/h", 1.0 / 3.6),
            Kind::Rate if !short(1.0) && short(1.0 / 60.0) => ("/min", 1.0 / 60.0),
            Kind::Bandwidth if largest >= 1e6 => ("Mbit/s", 1e6),
            Kind::Bandwidth => ("kbit/s", 1e3),
            Kind::Share => ("%", 0.01),
            _ => (kind.base_unit(), 1.0),
        };
        Self::new(name, size)
    }

    /// The unit in which a sweep writes a rate or a speed, where the numbers alone cannot tell what suits.
    pub(crate) fn written(sweep: &Node, column: &FullKey) -> Option<Self> {
        let (name, size) = match column.kind {
            Kind::Rate => ("/min", 1.0 / 60.0),
            Kind::Speed => ("km/h", 1.0 / 3.6),
            _ => return None,
        };
        let leaves = sweep.table().ok()?.leaves();
        let is_value =
            |leaf: &str| matches!(leaf.strip_prefix(&column.name), Some("" | ".value" | ".from"));
        let first = leaves.iter().find(|leaf| is_value(&leaf.name))?.node.list().first()?;
        first.text().ok()?.contains(name).then(|| Self::new(name, size))
    }

    /// The unit that a file names for a key.
    pub(crate) fn named(node: &Node, kind: Kind) -> Result<Self, Problem> {
        let name = node.text()?.trim();
        let name = name.strip_prefix('1').unwrap_or(name);
        match FullKey::unnamed(kind, 0.0, 1e12).parse(&format!("1 {name}")) {
            Ok(Value::Number(size) | Value::Items(size)) => Ok(Self::new(name, size)),
            Ok(_) => Err(node.problem("this key's values have no unit; remove this line")),
            Err(problem) => Err(node.problem(problem)),
        }
    }

    /// A unit for a metric's values up to `largest`, or for differences between them.
    pub(crate) fn of_metric(measure: Measure, largest: f64, difference: bool) -> Self {
        let (name, size) = match measure {
            Measure::Share if difference => ("points", 0.01),
            Measure::Share => ("%", 0.01),
            Measure::Seconds if largest >= 2.0 => ("s", 1.0),
            Measure::Seconds => ("ms", 1e-3),
            Measure::Bytes if largest >= 2e6 => ("MB", 1e6),
            Measure::Bytes if largest >= 2e3 => ("kB", 1e3),
            Measure::Bytes => ("B", 1.0),
            Measure::Joules if largest >= 2.0 => ("J", 1.0),
            Measure::Joules => ("mJ", 1e-3),
            Measure::Count if largest >= 2e4 => ("thousands", 1e3),
            Measure::Count | Measure::Plain => ("", 1.0),
        };
        Self::new(name, size)
    }

    /// A value of a key without the unit, as on an axis.
    pub(crate) fn bare(&self, value: &Value) -> String {
        match value {
            Value::Number(number) => plain(number / self.size),
            Value::Items(count) if self.name == "items" => plain(*count),
            Value::Items(count) => format!("{count} items"),
            Value::Switch(on) => (if *on { "on" } else { "off" }).to_owned(),
            Value::Text(word) => word.clone(),
            Value::Unset => "none".to_owned(),
        }
    }

    /// A value of a key with the unit.
    pub(crate) fn show(&self, value: &Value) -> String {
        match value {
            Value::Number(_) => self.after(&self.bare(value)),
            Value::Items(count) => format!("{count} items"),
            Value::Switch(_) | Value::Text(_) | Value::Unset => self.bare(value),
        }
    }

    /// "Cache size (kB)".
    pub(crate) fn title(&self, quantity: &str) -> String {
        match self.name.as_str() {
            "" => quantity.to_owned(),
            _ if quantity.ends_with(&format!("({})", self.name)) => quantity.to_owned(),
            name if name.starts_with('/') => format!("{quantity} (1{name})"),
            name => format!("{quantity} ({name})"),
        }
    }

    /// "600 kB", from a number that is in this unit already.
    pub(crate) fn after(&self, number: &str) -> String {
        let space = if self.name.is_empty() || self.name.starts_with('/') { "" } else { " " };
        format!("{number}{space}{}", self.name)
    }
}

/// A number to 9 digits without trailing zeros, which hides the noise of a change of unit.
pub(crate) fn plain(number: f64) -> String {
    let rounded = format!("{number:.8e}").parse().unwrap_or(number) + 0.0;
    if rounded == 0.0 || (1e-5..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

fn decimals(number: f64) -> usize {
    plain(number).split_once('.').map_or(0, |(_, decimals)| decimals.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_get_the_unit_that_people_would_write() {
        let unit = |kind, numbers: &[f64]| {
            Unit::of_key(kind, &numbers.iter().map(|&n| Value::Number(n)).collect::<Vec<_>>()).name
        };
        assert_eq!(unit(Kind::CacheSize, &[2e5, 1.4e6]), "kB");
        assert_eq!(unit(Kind::CacheSize, &[65536.0, 131072.0]), "KiB");
        assert_eq!(unit(Kind::Speed, &[6.0 / 3.6, 8.0 / 3.6]), "km/h");
        assert_eq!(unit(Kind::Speed, &[5.0, 10.0]), "m/s");
        assert_eq!(unit(Kind::Duration, &[0.005, 0.02]), "ms");
        assert_eq!(Unit::of_key(Kind::CacheSize, &[Value::Items(50.0)]).name, "items");
    }
}
