//! Movement files: ns-2's, BonnMotion's and The ONE's, told apart by their content.

mod ns2;
mod samples;
#[cfg(test)]
mod tests;

pub use ns2::write as write_ns2;

use super::inputs::{Flaw, InputError, parse_file, quoted};
use crate::scenario::Extent;
use std::path::Path;

const MOST_NODES: usize = 100_000;
const WIDEST: f64 = 1e7;
/// Coordinates that all lie beyond this are map coordinates, not those of an area that starts at 0.
const FAR_FROM_ORIGIN: f64 = 1e5;
/// No time, coordinate or speed is larger; this keeps all arithmetic on them finite.
const LARGEST_NUMBER: f64 = 1e12;

/// Where a node is at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fix {
    pub time: f64,
    pub x: f64,
    pub y: f64,
}

/// The movement of every node.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// Per node at least one fix, with times that never decrease. A node moves evenly between two
    /// fixes, jumps between two of equal time, and stands before the first and after the last.
    /// No coordinate of a file's trace is negative.
    pub paths: Vec<Vec<Fix>>,
}

impl Trace {
    /// The nodes, and the area from the origin that holds every fix.
    pub fn extent(&self) -> Extent {
        let reach = |of: fn(&Fix) -> f64| self.paths.iter().flatten().map(of).fold(1.0, f64::max);
        Extent {
            nodes: self.paths.len() as u32,
            width: reach(|fix| fix.x).ceil(),
            height: reach(|fix| fix.y).ceil(),
        }
    }

    /// Moves an axis with negative or map coordinates to the origin, by whole metres.
    fn shift_to_origin(&mut self, axis: fn(&mut Fix) -> &mut f64) {
        let least = self.paths.iter_mut().flatten().map(|fix| *axis(fix)).fold(f64::MAX, f64::min);
        if !(0.0..FAR_FROM_ORIGIN).contains(&least) {
            self.paths.iter_mut().flatten().for_each(|fix| *axis(fix) -= least.floor());
        }
    }
}

/// Reads a movement file. Its nodes are numbered from 0 in the order of their ids.
pub fn read(path: &Path) -> Result<Trace, InputError> {
    parse_file(path, parse)
}

pub(super) fn parse(text: &str) -> Result<Trace, Flaw> {
    let mut start = lines(text);
    let (line, first) = start.next().ok_or_else(no_nodes)?;
    let words = |line: &str| line.split_whitespace().count();
    let has_heights = text.lines().take(line).any(|line| line.trim().eq_ignore_ascii_case("#3D"));
    let paths = if text.contains("$n") && lines(text).any(|(_, line)| line.contains("$n")) {
        ns2::parse(text)?
    } else if number(line, first.split_whitespace().next().unwrap_or(first)).is_err() {
        let problem = format!(
            "{} starts no movement file; expected ns-2's `$node_(0) set X_ 10.5`, BonnMotion's \
             `t x y t x y ...` or The ONE's `minT maxT minX maxX minY maxY`",
            quoted(first)
        );
        return Err(Flaw::at(line, problem));
    } else if has_heights {
        samples::parse_bonnmotion(text, 4)?
    } else if matches!(words(first), 6 | 8)
        && start.next().is_some_and(|(_, second)| matches!(words(second), 4 | 5))
    {
        samples::parse_one(text)?
    } else {
        samples::parse_bonnmotion(text, 3)?
    };
    if paths.is_empty() {
        return Err(no_nodes());
    }
    if paths.len() > MOST_NODES {
        let problem = format!("it has {} nodes; at most {MOST_NODES} can be run", paths.len());
        return Err(Flaw::of_file(problem));
    }
    let mut trace = Trace { paths };
    trace.shift_to_origin(|fix| &mut fix.x);
    trace.shift_to_origin(|fix| &mut fix.y);
    let extent = trace.extent();
    if extent.width.max(extent.height) > WIDEST {
        return Err(Flaw::of_file("it spans more than 10000 km; give coordinates in metres"));
    }
    Ok(trace)
}

fn no_nodes() -> Flaw {
    Flaw::of_file(
        "it holds no node's position; name a movement file of ns-2, BonnMotion or The ONE",
    )
}

/// The lines that say something, with their numbers and without comments.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(|line| line.split('#').next().unwrap_or(line).trim()))
        .filter(|(_, line)| !line.is_empty())
}

fn number(line: usize, word: &str) -> Result<f64, Flaw> {
    match word.parse::<f64>() {
        // Adding zero turns -0 into 0, so that it sorts with 0.
        Ok(number) if number.abs() <= LARGEST_NUMBER => Ok(number + 0.0),
        Ok(_) => Err(Flaw::at(line, format!("{} is no usable number", quoted(word)))),
        Err(_) => {
            let problem = format!("{} is not a number; write it like 1234.5", quoted(word));
            Err(Flaw::at(line, problem))
        }
    }
}

fn not_negative(line: usize, word: &str, what: &str) -> Result<f64, Flaw> {
    let number = number(line, word)?;
    if number < 0.0 {
        return Err(Flaw::at(
            line,
            format!("the {what} {number} is negative; it must be 0 or more"),
        ));
    }
    Ok(number)
}
