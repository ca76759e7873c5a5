//! Values that are lists themselves: places, node numbers and columns. Each is kept as one text.

use super::units;
use super::value::{Kind, Value};
use crate::problem::Problem;

const FARTHEST: f64 = 1e7;

/// `0 0; 1500 320`, or with units, `0 m, 0 m; 1.5 km, 320 m`.
pub(super) fn places(text: &str) -> Result<Vec<(f64, f64)>, Problem> {
    let mut places = Vec::new();
    for place in text.split(';') {
        let parts: Vec<&str> = if place.contains(',') {
            place.split(',').collect()
        } else {
            place.split_whitespace().collect()
        };
        let [x, y] = parts[..] else {
            return Err(Problem::new(
                "a place has an x and a y; write [[\"0 m\", \"0 m\"], [\"1500 m\", \"320 m\"]]",
            ));
        };
        places.push((coordinate(x)?, coordinate(y)?));
    }
    Ok(places)
}

fn coordinate(text: &str) -> Result<f64, Problem> {
    match units::parse(Kind::Length, text)? {
        Value::Number(metres) if metres.abs() <= FARTHEST => Ok(metres),
        _ => Err(Problem::new(format!(
            "`{}` must lie within {FARTHEST} m of the origin",
            text.trim()
        ))),
    }
}

/// `2 3 4`, with or without commas. They come back in ascending order.
pub(super) fn nodes(text: &str) -> Result<Vec<u32>, Problem> {
    let mut nodes = Vec::new();
    for word in text.split([',', ' ']).filter(|word| !word.is_empty()) {
        let Ok(node) = word.parse() else {
            let message = format!("`{word}` is no node's number; write a list such as [2, 3, 4]");
            return Err(Problem::new(message));
        };
        nodes.push(node);
    }
    nodes.sort_unstable();
    match nodes.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(twice) => Err(Problem::new(format!("node {} is listed twice; remove one", twice[0]))),
        None if nodes.is_empty() => Err(Problem::new("the list is empty; give it a node")),
        None => Ok(nodes),
    }
}

/// `a b - time`, with or without commas. The words but `-` must make one of the `sets`.
pub(super) fn columns(sets: &[&'static str], text: &str) -> Result<Vec<&'static str>, Problem> {
    match known_words(sets, text) {
        Some(words) if sets.iter().any(|set| is_set(&words, set)) => Ok(words),
        _ => Err(Problem::new(format!(
            "`{text}` describes no table; give the words of `{}` in the columns' order, and `-` for any other column",
            sets.join("`, or `")
        ))),
    }
}

/// The words of `text` as the sets spell them; `None` if one is in no set.
fn known_words(sets: &[&'static str], text: &str) -> Option<Vec<&'static str>> {
    let mut words = Vec::new();
    for word in text.split([',', ';', ' ', '\t']).filter(|word| !word.is_empty()) {
        let mut known = sets.iter().flat_map(|set| set.split(' ')).chain(["-"]);
        words.push(known.find(|known| known.eq_ignore_ascii_case(word))?);
    }
    Some(words)
}

fn is_set(words: &[&str], set: &str) -> bool {
    let count = words.iter().filter(|word| **word != "-").count();
    set.split(' ').count() == count && set.split(' ').all(|word| words.contains(&word))
}

/// The one spelling of a list, so that equal lists are equal values.
pub(super) fn parse(kind: Kind, text: &str) -> Result<Value, Problem> {
    Ok(Value::Text(match kind {
        Kind::Places => {
            Vec::from_iter(places(text)?.iter().map(|(x, y)| format!("{x} {y}"))).join("; ")
        }
        Kind::Columns(sets) => columns(sets, text)?.join(" "),
        _ => Vec::from_iter(nodes(text)?.iter().map(u32::to_string)).join(" "),
    }))
}
