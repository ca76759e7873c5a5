//! What every format's parser gives for a node, and the words and numbers that it is made from.

use crate::names;
use hopsweep_sim::problem::{Problem, quoted};
use hopsweep_sim::world::Fix;
use std::collections::BTreeMap;

/// No time, coordinate or speed is larger; this keeps all arithmetic on them finite.
pub(super) const LARGEST_NUMBER: f64 = 1e12;

pub(super) struct Track {
    pub id: String,
    pub path: Vec<Fix>,
    /// `None` for a node that is only placed.
    pub sampled: Option<Sampled>,
}

/// The time over which a file speaks of a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampled {
    pub first: f64,
    pub last: f64,
    /// The time of its last line. In ns-2's format the leg that starts then runs on until `last`.
    pub last_line: f64,
    /// The node seems to be there only over this time, as a vehicle is on its trip.
    pub is_trip: bool,
}

impl Sampled {
    /// From a path's first sample to its last.
    pub(super) fn over(path: &[Fix], is_trip: bool) -> Self {
        let last = path[path.len() - 1].time;
        Self { first: path[0].time, last, last_line: last, is_trip }
    }
}

/// The nodes in the order of their ids, and each one's samples in that of their times.
pub(super) fn in_order(mut paths: BTreeMap<&str, Vec<Fix>>) -> Vec<Track> {
    let ids: Vec<&str> = paths.keys().copied().collect();
    let mut ordered = Vec::new();
    for (_, id) in names::in_order(&ids) {
        let mut path = paths.remove(id).expect("one of its keys");
        path.sort_by(|a, b| a.time.total_cmp(&b.time));
        ordered.push((id.to_owned(), path));
    }
    tracks(ordered, |_, _| true)
}

/// `is_trip` gets a path and the file's first time. A node whose one sample is at that time is only placed.
pub(super) fn tracks(
    paths: Vec<(String, Vec<Fix>)>,
    is_trip: fn(&[Fix], f64) -> bool,
) -> Vec<Track> {
    let start = paths.iter().map(|(_, path)| path[0].time).fold(f64::INFINITY, f64::min);
    let mut tracks = Vec::new();
    for (id, path) in paths {
        let is_only_placed = path[path.len() - 1].time <= start;
        let sampled =
            if is_only_placed { None } else { Some(Sampled::over(&path, is_trip(&path, start))) };
        tracks.push(Track { id, path, sampled });
    }
    tracks
}

/// The lines that say something, with their numbers and without comments.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(|line| line.split('#').next().unwrap_or(line).trim()))
        .filter(|(_, line)| !line.is_empty())
}

pub(super) fn number(line: usize, word: &str) -> Result<f64, Problem> {
    let complaint = match word.parse::<f64>() {
        // Adding zero turns -0 into 0, so that it sorts with 0.
        Ok(number) if number.abs() <= LARGEST_NUMBER => return Ok(number + 0.0),
        Ok(_) => "is no usable number; give seconds and metres",
        Err(_) => "is not a number; write it like 1234.5",
    };
    Err(Problem::in_line(line, format!("{} {complaint}", quoted(word))))
}

pub(super) fn not_negative(line: usize, word: &str, what: &str) -> Result<f64, Problem> {
    let number = number(line, word)?;
    if number < 0.0 {
        let message = format!("the {what} {number} is negative; it must be 0 or more");
        return Err(Problem::in_line(line, message));
    }
    Ok(number)
}
