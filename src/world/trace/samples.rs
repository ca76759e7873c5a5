//! The formats that list timed positions: BonnMotion's and The ONE's.

use super::{Fix, Flaw, lines, not_negative, number, quoted};
use crate::world::names;
use std::collections::BTreeMap;

/// A line per node, in groups of `per_fix` numbers: `t x y`, or `t x y z`.
pub fn parse_bonnmotion(text: &str, per_fix: usize) -> Result<Vec<Vec<Fix>>, Flaw> {
    let parse_path = |(line, content): (usize, &str)| {
        let words: Vec<&str> = content.split_whitespace().collect();
        if !words.len().is_multiple_of(per_fix) {
            let expected = match per_fix {
                3 => {
                    "`t x y` (`t x y z` needs `#3D` on the first line, and The ONE's `time id x y` \
                     needs its header `minT maxT minX maxX minY maxY`)"
                }
                _ => "`t x y z`, as the `#3D` on top says",
            };
            let problem = format!("these {} values are no whole groups of {expected}", words.len());
            return Err(Flaw::at(line, problem));
        }
        let mut path: Vec<Fix> = Vec::new();
        for group in words.chunks(per_fix) {
            let time = not_negative(line, group[0], "time")?;
            if let Some(before) = path.last().filter(|before| before.time > time) {
                let problem =
                    format!("time {time} follows {}; a node's times must rise", before.time);
                return Err(Flaw::at(line, problem));
            }
            group.get(3).map(|height| number(line, height)).transpose()?;
            path.push(Fix { time, x: number(line, group[1])?, y: number(line, group[2])? });
        }
        Ok(path)
    };
    lines(text).map(parse_path).collect()
}

/// A header, then `time id x y` rows. Time counts from the header's `minT`, as it does in The ONE.
pub fn parse_one(text: &str) -> Result<Vec<Vec<Fix>>, Flaw> {
    // An id is any word, so here a `#` starts a comment only at the start of a line.
    let mut rows = (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, row)| !row.is_empty() && !row.starts_with('#'));
    let mut bounds = Vec::new();
    if let Some((line, header)) = rows.next() {
        for word in header.split_whitespace().take(6) {
            bounds.push(number(line, word)?);
        }
    }
    let start = bounds.first().copied().unwrap_or(0.0);
    let mut paths: BTreeMap<&str, Vec<Fix>> = BTreeMap::new();
    for (line, row) in rows {
        let words: Vec<&str> = row.split_whitespace().collect();
        let (&[time, id, x, y] | &[time, id, x, y, _]) = &words[..] else {
            return Err(Flaw::at(line, format!("expected `time id x y`, not {}", quoted(row))));
        };
        words.get(4).map(|height| number(line, height)).transpose()?;
        let time = number(line, time)?;
        if time < start {
            let problem = format!("time {time} is before the header's minT, {start}; lower that");
            return Err(Flaw::at(line, problem));
        }
        let fix = Fix { time: time - start, x: number(line, x)?, y: number(line, y)? };
        paths.entry(id).or_default().push(fix);
    }
    let ids: Vec<&str> = paths.keys().copied().collect();
    let mut numbered: Vec<_> = names::numbers(&ids).into_iter().zip(paths.into_values()).collect();
    numbered.sort_by_key(|&(number, _)| number);
    let in_time_order = |(_, mut path): (u32, Vec<Fix>)| {
        path.sort_by(|a, b| a.time.total_cmp(&b.time));
        path
    };
    Ok(numbered.into_iter().map(in_time_order).collect())
}
