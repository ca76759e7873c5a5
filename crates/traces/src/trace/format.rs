//! Tells the formats apart, and says where the content leaves a doubt.

use super::track::lines;
use super::{bonnmotion, contact_format, fcd, positions};
use crate::table;
use hopsweep_sim::problem::{Problem, quoted};
use hopsweep_sim::scenario::Format;
use std::collections::{HashMap, HashSet};

pub(super) fn no_nodes() -> Problem {
    Problem::new(
        "it holds no node's position; name a movement file of ns-2, BonnMotion, The ONE or SUMO",
    )
}

/// The format, and a warning if that is a guess. `advise` completes the refusal of a table.
pub(super) fn recognise(
    text: &str,
    advise: impl Fn(Problem) -> Problem,
) -> Result<(Format, Option<String>), Problem> {
    let (line, first) = table::first_row(text).ok_or_else(no_nodes)?;
    if fcd::is_xml(first.as_bytes()) {
        return Ok((Format::Fcd, None));
    }
    let is_ns2 = |(_, line): (usize, &str)| line.contains("$n") || line.contains("new Simulator");
    if text.contains(['$', '[']) && lines(text).any(is_ns2) {
        return Ok((Format::Ns2, None));
    }
    if bonnmotion::has_heights(text) {
        return Ok((Format::BonnMotion, None));
    }
    if is_of_the_one(text) {
        if !has_ids_first(text) {
            return Ok((Format::One, None));
        }
        let doubt = "its rows were read as `id time x y`, since the second column holds the header's times; \
                     set mobility.format = \"id-time-x-y\" if so, or \"one\" for `time id x y`";
        return Ok((Format::IdFirst, Some(doubt.to_owned())));
    }
    let header = positions::named(text).map(drop);
    if header.is_ok() || positions::sumo_header(text).is_some() {
        return Ok((Format::Table, None));
    }
    if let Some(found) = contact_format::recognise(text) {
        return Ok(found);
    }

    let is_number = |word: &str| word.parse::<f64>().is_ok();
    let widths = Vec::from_iter(lines(text).take(8).map(|(_, row)| row.split_whitespace().count()));
    if lines(text).take(8).filter(|(_, row)| is_number(row)).count() == 8 {
        let message = "it has one number on each line, as BonnMotion's DisasterArea model writes them; \
                       give each node one line of `t x y t x y ...`, without the status";
        return Err(Problem::in_line(line, message));
    }
    let is_of_numbers =
        lines(text).next().is_some_and(|(_, row)| row.split_whitespace().all(is_number));
    if is_of_numbers && !matches!(widths[..], [4, 4, ..] | [5, 5, ..]) {
        return Ok((Format::BonnMotion, other_table(text)));
    }
    let cells = table::unnamed_rows(text).next().unwrap_or_default().1;
    let has_numbers = cells.iter().any(|cell| table::any_decimal(cell).is_some());
    Err(advise(match header {
        _ if cells.len() > 2 && has_numbers => Problem::in_line(
            line,
            "this is a table with no names for its columns; put a header on top, \
             or set mobility.format = \"time-id-x-y\" or \"id-time-x-y\"",
        ),
        // A header that lacks a column is told which.
        Err(problem) if problem.place != hopsweep_sim::problem::Place::Unknown => problem,
        _ => Problem::in_line(
            line,
            format!(
                "{} starts no movement file; expected ns-2's `$node_(0) set X_ 10.5`, BonnMotion's \
                 `t x y t x y ...`, The ONE's `minT maxT minX maxX minY maxY` or a header `time,id,x,y`",
                quoted(first.trim())
            ),
        ),
    }))
}

/// Bounds on top, and then rows of four or five words.
pub(super) fn is_of_the_one(text: &str) -> bool {
    let words = |row: Vec<&str>| row.iter().take_while(|word| !word.starts_with('#')).count();
    let second = || table::unnamed_rows(text).nth(1).map(|(_, row)| words(row));
    positions::bounds(text).is_some() && matches!(second(), Some(4 | 5))
}

/// Under The ONE's header: whole numbers come first, and the second column rises for each up to `maxT`.
fn has_ids_first(text: &str) -> bool {
    let mut rows =
        table::unnamed_rows(text).map(|(_, row)| (row[0], row.get(1).copied().unwrap_or("")));
    let Some((Ok(start), Ok(end))) = rows.next().map(|(a, b)| (a.parse::<f64>(), b.parse::<f64>()))
    else {
        return false;
    };
    let mut latest: HashMap<u32, f64> = HashMap::new();
    let mut has_decimals = false;
    for (first, second) in rows {
        let (Ok(id), Ok(time)) = (first.parse(), second.parse::<f64>()) else { return false };
        if !(start..=end).contains(&time)
            || latest.insert(id, time).is_some_and(|before| before > time)
        {
            return false;
        }
        has_decimals |= second.contains('.');
    }
    let miss = |largest: f64| (largest - end).abs();
    let of_first = miss(latest.keys().copied().max().unwrap_or(0).into());
    let of_second = miss(latest.values().copied().fold(start, f64::max));
    of_second < of_first && (has_decimals || of_second == 0.0)
}

/// BonnMotion's lines start at one time, or differ in length. The rows of a table do neither.
fn other_table(text: &str) -> Option<String> {
    let mut width = None;
    let mut starts = HashSet::new();
    let mut devices = HashSet::new();
    let mut is_contacts = true;
    for (_, line) in lines(text) {
        let words: Vec<&str> = line.split_whitespace().take(13).collect();
        if words.len() > 12 || *width.get_or_insert(words.len()) != words.len() {
            return None;
        }
        let number = |column: usize| words.get(column)?.parse::<f64>().ok();
        starts.insert(number(0)?.to_bits());
        is_contacts &= number(3).is_some() && number(2) <= number(3);
        for word in words.iter().take(2) {
            is_contacts &= word.parse::<u64>().is_ok();
            if is_contacts {
                devices.insert(*word);
            }
        }
    }
    let contacts = if is_contacts {
        format!(
            " As contacts (id, id, start, end) these are {} devices; for that, set mobility.format = \"id-id-start-end\".",
            devices.len()
        )
    } else {
        String::new()
    };
    (starts.len() > 1).then(|| {
        format!(
            "it looks like a table, yet was taken for BonnMotion's, with a node for each line.{contacts} \
             If it is BonnMotion's, set mobility.format = \"bonnmotion\"; if not, state its mobility.columns"
        )
    })
}
