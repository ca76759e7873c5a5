//! Values that are lists themselves: places and node numbers. Each is kept as one text.

use super::units;
use super::value::{Kind, Value};

const FARTHEST: f64 = 1e7;

/// `0 0; 1500 320`, or with units, `0 m, 0 m; 1.5 km, 320 m`.
pub(super) fn places(text: &str) -> Result<Vec<(f64, f64)>, String> {
    let mut places = Vec::new();
    for place in text.split(';') {
        let parts: Vec<&str> = if place.contains(',') {
            place.split(',').collect()
        } else {
            place.split_whitespace().collect()
        };
        let [x, y] = parts[..] else {
            return Err(
                "a place has an x and a y; write [[\"0 m\", \"0 m\"], [\"1500 m\", \"320 m\"]]"
                    .to_owned(),
            );
        };
        places.push((coordinate(x)?, coordinate(y)?));
    }
    Ok(places)
}

fn coordinate(text: &str) -> Result<f64, String> {
    match units::parse(Kind::Length, text)? {
        Value::Number(metres) if (0.0..=FARTHEST).contains(&metres) => Ok(metres),
        _ => Err(format!("`{}` must lie between 0 m and {FARTHEST} m", text.trim())),
    }
}

/// `2 3 4`, with or without commas. They come back in ascending order.
pub(super) fn nodes(text: &str) -> Result<Vec<u32>, String> {
    let mut nodes = Vec::new();
    for word in text.split([',', ' ']).filter(|word| !word.is_empty()) {
        let complaint = |_| format!("`{word}` is no node's number; write a list such as [2, 3, 4]");
        nodes.push(word.parse().map_err(complaint)?);
    }
    nodes.sort_unstable();
    match nodes.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(twice) => Err(format!("node {} is listed twice; remove one", twice[0])),
        None if nodes.is_empty() => Err("the list is empty; give it a node".to_owned()),
        None => Ok(nodes),
    }
}

/// The one spelling of a list, so that equal lists are equal values.
pub(super) fn parse(kind: Kind, text: &str) -> Result<Value, String> {
    Ok(Value::Text(if kind == Kind::Places {
        Vec::from_iter(places(text)?.iter().map(|(x, y)| format!("{x} {y}"))).join("; ")
    } else {
        Vec::from_iter(nodes(text)?.iter().map(u32::to_string)).join(" ")
    }))
}
