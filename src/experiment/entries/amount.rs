//! Values of metrics and keys as an entry writes them, such as "50 %" or "20 ms".

use super::unit::Unit;
use crate::experiment::document::{Content, Node};
use crate::problem::Problem;
use crate::scenario::{FullKey, Kind, Value};
use crate::sim::Measure;

/// A value of a metric in its base unit.
pub(crate) fn value(node: &Node, measure: Measure) -> Result<f64, Problem> {
    let text = node.scalar()?.trim();
    let scaled = |suffix: &str, size: f64| Some((text.strip_suffix(suffix)?, Kind::Number, size));
    let (text, kind, size) = match measure {
        Measure::Share => {
            scaled("points", 0.01).or(scaled("point", 0.01)).unwrap_or((text, Kind::Share, 1.0))
        }
        Measure::Joules => {
            scaled("mJ", 1e-3).or(scaled("J", 1.0)).unwrap_or((text, Kind::Number, 1.0))
        }
        Measure::Seconds => (text, Kind::Duration, 1.0),
        Measure::Bytes => (text, Kind::Bytes, 1.0),
        Measure::Count | Measure::Plain => (text, Kind::Number, 1.0),
    };
    match FullKey::unnamed(kind, -1e12, 1e12).parse(text) {
        Ok(Value::Number(number))
            if kind == Kind::Share && number.abs() > 1.0 && !text.contains('%') =>
        {
            Err(node.problem(format!(
                "a share is at most 1; write \"{number} %\" or \"{number} points\""
            )))
        }
        Ok(Value::Number(number)) => Ok(number * size),
        Ok(_) => Err(node.problem("write a number here")),
        Err(problem) => Err(node.problem(problem)),
    }
}

/// A value of a key, in the unit of an axis.
pub(crate) fn of_key(node: &Node, kind: Kind, unit: &Unit) -> Result<f64, Problem> {
    let in_items = unit.name == "items";
    // The end of an axis need not be a whole number.
    let kind = if kind == Kind::Count { Kind::Number } else { kind };
    match FullKey::unnamed(kind, -1e12, 1e12).parse(node.scalar()?) {
        Ok(Value::Number(number)) if !in_items || number == 0.0 => Ok(number / unit.size),
        Ok(Value::Items(count)) if in_items => Ok(count),
        Ok(_) => Err(node.problem(format!("write this in {}, as the axis has it", unit.name))),
        Err(problem) => Err(node.problem(problem)),
    }
}

/// The two ends of an axis, each read by `end`.
pub(crate) fn range(
    node: &Node,
    is_logarithmic: bool,
    end: impl Fn(&Node) -> Result<f64, Problem>,
) -> Result<(f64, f64), Problem> {
    let [low, high] = node.list() else {
        return Err(node.problem("write the two ends as a list, such as [\"40 %\", \"70 %\"]"));
    };
    let low = end(low)?;
    let high = end(high)?;
    if high - low <= 1e-9 * low.abs().max(high.abs()) {
        Err(node.problem("the first end must be below the second; swap them, or widen the range"))
    } else if is_logarithmic && low <= 0.0 {
        Err(node.problem("a logarithmic axis cannot reach 0; raise the first end"))
    } else {
        Ok((low, high))
    }
}

/// The unit that a file names for a metric.
pub(crate) fn unit(node: &Node, measure: Measure) -> Result<Unit, Problem> {
    let name = node.text()?.trim();
    let one = Node { span: node.span.clone(), content: Content::Text(format!("1 {name}")) };
    match value(&one, measure)? {
        size if size > 0.0 => Ok(Unit::new(name, size)),
        _ => Err(node.problem("write a unit, such as \"ms\"")),
    }
}
