//! What every format's parser gives for a node, and the words and numbers that it is made from.

use crate::problem::Problem;
use crate::world::paths::Fix;
use crate::world::reading::quoted;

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
