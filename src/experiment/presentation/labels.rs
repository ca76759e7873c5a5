//! The words in which figures and tables name keys, values and metrics.

use super::{Unit, plain};
use crate::experiment::{Column, Problem, VARIANT, document::Node};
use crate::scenario::Value;
use crate::sim::Metric;
use std::collections::BTreeMap;

/// A file's own names for things, by ours in lower case.
#[derive(Clone, Debug, Default)]
pub struct Labels(BTreeMap<String, String>);

impl Labels {
    /// These labels, overridden by those of a `labels` table.
    pub(super) fn with(&self, node: Option<&Node>) -> Result<Self, Problem> {
        let mut labels = self.clone();
        for leaf in
            node.map(Node::table).transpose()?.map(|table| table.leaves()).unwrap_or_default()
        {
            labels.0.insert(leaf.name, leaf.node.text()?.to_owned());
        }
        Ok(labels)
    }

    fn or(&self, name: &str, usual: &str) -> String {
        self.0.get(&name.to_lowercase()).map_or(usual, String::as_str).to_owned()
    }

    pub fn metric(&self, metric: Metric) -> String {
        self.or(metric.name(), metric.label())
    }

    pub fn key(&self, column: &Column) -> String {
        self.or(&column.name, if column.name == VARIANT { "Variant" } else { column.key.label })
    }

    /// A value without its unit, as on an axis.
    pub fn bare(&self, value: &Value, unit: &Unit) -> String {
        match value {
            Value::Number(number) => plain(number / unit.size),
            Value::Items(count) if unit.name == "items" => plain(*count),
            Value::Items(count) => format!("{count} items"),
            Value::Switch(on) => (if *on { "on" } else { "off" }).to_owned(),
            Value::Text(word) => self.or(word, word),
            Value::Unset => "none".to_owned(),
        }
    }

    /// A value with its unit.
    pub fn value(&self, value: &Value, unit: &Unit) -> String {
        let bare = self.bare(value, unit);
        match value {
            Value::Number(_) => unit.after(&bare),
            Value::Items(count) => format!("{count} items"),
            _ => bare,
        }
    }

    /// A value that stands alone, as in a legend: "zone", or "Cache size = 600 kB".
    pub fn setting(&self, column: &Column, value: &Value, unit: &Unit) -> String {
        let shown = self.value(value, unit);
        match value {
            Value::Text(_) => shown,
            Value::Switch(_) => format!("{} {shown}", self.key(column)),
            _ => format!("{} = {shown}", self.key(column)),
        }
    }
}
