//! Tells the formats apart, and says where the content leaves a doubt.

use super::samples::{cells, find_header, has_heights, is_bounds, rows};
use super::track::lines;
use super::{contact_format, fcd};
use crate::problem::Problem;
use crate::scenario::Format;
use crate::world::reading::quoted;
use std::collections::{HashMap, HashSet};

pub(super) fn no_nodes() -> Problem {
    Problem::new(
        "it holds no node's position; name a movement file of ns-2, BonnMotion, The ONE or SUMO",
    )
}

/// The format, and a warning if that is a guess.
pub(super) fn recognise(text: &str) -> Result<(Format, Option<String>), Problem> {
    let (line, first) = lines(text).next().ok_or_else(no_nodes)?;
    let second = lines(text).nth(1).map_or("", |(_, row)| row);
    if fcd::is_xml(first.as_bytes()) {
        return Ok((Format::Fcd, None));
    }
    let is_ns2 = |(_, line): (usize, &str)| line.contains("$n") || line.contains("new Simulator");
    if text.contains(['$', '[']) && lines(text).any(is_ns2) {
        return Ok((Format::Ns2, None));
    }
    if has_heights(text) {
        return Ok((Format::BonnMotion, None));
    }
    if is_bounds(first) && matches!(second.split_whitespace().count(), 4 | 5) {
        if !has_ids_first(text) {
            return Ok((Format::One, None));
        }
        let doubt = "its rows were read as `id time x y`, since the second column holds the header's times; \
                     set mobility.format = \"id-time-x-y\" if so, or \"one\" for `time id x y`";
        return Ok((Format::IdFirst, Some(doubt.to_owned())));
    }
    if let Some(found) = contact_format::recognise(text)
        && find_header(text).is_err()
    {
        return Ok(found);
    }
    let words = cells(first);
    let is_number = |word: &&str| word.parse::<f64>().is_ok();
    let could_be_bonnmotion =
        first.split_whitespace().all(|word| is_number(&word)) && words.len().is_multiple_of(3);
    if !could_be_bonnmotion {
        match find_header(text) {
            Ok(_) => return Ok((Format::Table, None)),
            // A header that lacks a column is told which.
            Err(problem)
                if words.len() > 2
                    && !words.iter().any(is_number)
                    && first.contains([',', ';']) =>
            {
                return Err(problem);
            }
            Err(_) => {}
        }
    }
    let message = if matches!(words.len(), 4 | 5)
        && cells(second).len() == words.len()
        && words[2..].iter().all(is_number)
    {
        "this is a table with no names for its columns; \
         set mobility.format = \"time-id-x-y\" or \"id-time-x-y\", or for contacts \"id-id-start-end\" or \"time-id-id\""
            .to_owned()
    } else if !first.split_whitespace().next().is_some_and(|word| is_number(&word)) {
        format!(
            "{} starts no movement file; expected ns-2's `$node_(0) set X_ 10.5`, BonnMotion's \
             `t x y t x y ...`, The ONE's `minT maxT minX maxX minY maxY` or a header `time,id,x,y`",
            quoted(first)
        )
    } else {
        return Ok((Format::BonnMotion, other_table(text)));
    };
    Err(Problem::in_line(line, message))
}

/// Under The ONE's header: whole numbers come first, and the second column rises for each up to `maxT`.
fn has_ids_first(text: &str) -> bool {
    let mut rows = rows(text).map(|(_, row)| {
        let mut words = row.split_whitespace();
        (words.next().unwrap_or(""), words.next().unwrap_or(""))
    });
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
             If it is BonnMotion's, set mobility.format = \"bonnmotion\""
        )
    })
}
