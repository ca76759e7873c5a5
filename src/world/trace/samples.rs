//! The formats that list timed positions: BonnMotion's, The ONE's, and tables of four columns.

use super::track::{LARGEST_NUMBER, Sampled, Track, lines, not_negative, number};
use crate::problem::Problem;
use crate::world::names;
use crate::world::paths::Fix;
use crate::world::reading::quoted;
use crate::world::table::{self, FileColumn, Header, Times, Wanted, decimal};
use std::collections::BTreeMap;

/// A line per node, in groups of `t x y`, or of `t x y z` under `#3D`.
pub(super) fn parse_bonnmotion(text: &str) -> Result<Vec<Track>, Problem> {
    let per_fix = if has_heights(text) { 4 } else { 3 };
    let mut paths = Vec::new();
    for (line, content) in lines(text) {
        let words: Vec<&str> = content.split_whitespace().collect();
        if !words.len().is_multiple_of(per_fix) {
            let expected = match per_fix {
                3 => "BonnMotion's `t x y` (`t x y z` needs `#3D` on the first line)",
                _ => "`t x y z`, as the `#3D` on top says",
            };
            let message = format!("these {} values are no whole groups of {expected}", words.len());
            return Err(Problem::in_line(line, message));
        }
        let mut path: Vec<Fix> = Vec::new();
        for group in words.chunks(per_fix) {
            let time = not_negative(line, group[0], "time")?;
            if let Some(before) = path.last()
                && before.time > time
            {
                let message =
                    format!("time {time} follows {}; a node's times must rise", before.time);
                return Err(Problem::in_line(line, message));
            }
            if let Some(height) = group.get(3) {
                number(line, height)?;
            }
            path.push(Fix { time, x: number(line, group[1])?, y: number(line, group[2])? });
        }
        paths.push((paths.len().to_string(), path));
    }
    // A line may end as soon as its node comes to rest, so only a late start shows a trip.
    Ok(tracks(paths, |path, start| path[0].time > start))
}

pub(super) fn has_heights(text: &str) -> bool {
    let mut comments =
        text.lines().map(str::trim).take_while(|line| line.is_empty() || line.starts_with('#'));
    comments.any(|line| line.eq_ignore_ascii_case("#3D"))
}

/// The rows of a table, with their lines. An id is any word, so only a `#` in front starts a comment.
pub(super) fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, row)| !row.is_empty() && !row.starts_with('#'))
}

/// Blanks separate the cells, or else semicolons or commas do.
pub(super) fn cells(row: &str) -> Vec<&str> {
    let by_blanks: Vec<&str> = row.split_whitespace().collect();
    if by_blanks.len() >= 4 && !by_blanks[0].ends_with([',', ';']) {
        return by_blanks;
    }
    let separator = if row.contains(';') { ';' } else { ',' };
    if !row.contains(separator) {
        return by_blanks;
    }
    row.split(separator).map(|cell| cell.trim().trim_matches('"')).collect()
}

/// The ONE's `minT maxT minX maxX minY maxY`, perhaps with the heights' bounds.
pub(super) fn is_bounds(row: &str) -> bool {
    matches!(row.split('#').next().unwrap_or(row).split_whitespace().count(), 6 | 8)
}

const ID: Wanted = Wanted {
    name: "id",
    other_names: &[&["node", "nodeid", "vehicle", "vehicleid", "device", "user"]],
};

const COLUMNS: [Wanted; 4] = [
    Wanted::TIME,
    ID,
    Wanted { name: "x", other_names: &[] },
    Wanted { name: "y", other_names: &[] },
];

const GLOBE_COLUMNS: [Wanted; 4] = [
    Wanted::TIME,
    ID,
    Wanted { name: "lon", other_names: &[&["longitude", "long", "lng"]] },
    Wanted { name: "lat", other_names: &[&["latitude"]] },
];

/// A header that names x and y, or else longitude and latitude, and the text below it.
pub(super) fn find_header(text: &str) -> Result<(Header<4>, &str), Problem> {
    Header::find(text, &COLUMNS)
        .or_else(|problem| Header::find(text, &GLOBE_COLUMNS).map_err(|_| problem))
}

/// A table whose header names the columns, and whether those are longitude and latitude.
pub(super) fn parse_named(text: &str) -> Result<(Vec<Track>, bool), Problem> {
    let (header, body) = find_header(text)?;
    let [times, ids, xs, ys] = table::columns(&header, body)?;
    let times = Times::read(&times, header.delimiter, header.time_units_per_second)?.seconds;
    let coordinates = |column: &FileColumn| -> Result<Vec<f64>, Problem> {
        let mark = column.decimal_mark(header.delimiter)?;
        let read = |(line, cell)| match decimal(cell, mark) {
            Some(metres) if metres.abs() <= LARGEST_NUMBER => Ok(metres + 0.0),
            _ => Err(Problem::in_line(
                line,
                format!("{} is no coordinate; write it like 1234{mark}5", quoted(cell)),
            )),
        };
        column.cells().map(read).collect()
    };
    let (xs, ys) = (coordinates(&xs)?, coordinates(&ys)?);
    let mut paths: BTreeMap<&str, Vec<Fix>> = BTreeMap::new();
    for (row, (line, id)) in ids.cells().enumerate() {
        if times[row] > LARGEST_NUMBER {
            return Err(Problem::in_line(line, "this time is too late to be usable; give seconds"));
        }
        paths.entry(id).or_default().push(Fix { time: times[row], x: xs[row], y: ys[row] });
    }
    Ok((in_order(paths), header.wanted[2].name == "lon"))
}

/// Rows of `time id x y` or `id time x y`. Under bounds, time counts from `minT`, as in The ONE.
pub(super) fn parse_rows(text: &str, id_first: bool) -> Result<Vec<Track>, Problem> {
    let mut rows = rows(text).peekable();
    let mut start = None;
    if let Some((line, bounds)) = rows.next_if(|(_, row)| is_bounds(row)) {
        for word in bounds.split_whitespace().take(6) {
            start.get_or_insert(number(line, word)?);
        }
    }
    let mut width = None;
    let mut paths: BTreeMap<&str, Vec<Fix>> = BTreeMap::new();
    for (line, row) in rows {
        let words = cells(row);
        // Among commas, one more cell is more likely a mark within a number than a height.
        if *width.get_or_insert(words.len()) != words.len() && row.contains(',') {
            let message =
                "this row has another count of cells than the first; write numbers like 1234.5";
            return Err(Problem::in_line(line, message));
        }
        let (&[first, second, x, y] | &[first, second, x, y, _]) = &words[..] else {
            let order = if id_first { "id time" } else { "time id" };
            return Err(Problem::in_line(
                line,
                format!("expected `{order} x y`, not {}", quoted(row)),
            ));
        };
        if let Some(height) = words.get(4) {
            number(line, height)?;
        }
        let (id, time) = if id_first { (first, second) } else { (second, first) };
        let time = match start {
            None => not_negative(line, time, "time")?,
            Some(start) => number(line, time)? - start,
        };
        if time < 0.0 {
            return Err(Problem::in_line(
                line,
                "this time is before the header's minT; lower that",
            ));
        }
        paths.entry(id).or_default().push(Fix { time, x: number(line, x)?, y: number(line, y)? });
    }
    Ok(in_order(paths))
}

/// The nodes in the order of their ids, and each one's samples in that of their times.
pub(super) fn in_order(paths: BTreeMap<&str, Vec<Fix>>) -> Vec<Track> {
    let ids: Vec<&str> = paths.keys().copied().collect();
    let mut numbered: Vec<_> = names::numbers(&ids).into_iter().zip(paths).collect();
    numbered.sort_by_key(|&(number, _)| number);
    let mut paths = Vec::new();
    for (_, (id, mut path)) in numbered {
        path.sort_by(|a, b| a.time.total_cmp(&b.time));
        paths.push((id.to_owned(), path));
    }
    tracks(paths, |_, _| true)
}

/// `is_trip` gets a path and the file's first time. A node whose one sample is at that time is only placed.
fn tracks(paths: Vec<(String, Vec<Fix>)>, is_trip: fn(&[Fix], f64) -> bool) -> Vec<Track> {
    let start = paths.iter().map(|(_, path)| path[0].time).fold(f64::INFINITY, f64::min);
    let mut tracks = Vec::new();
    for (id, path) in paths {
        let (first, last) = (path[0].time, path[path.len() - 1].time);
        let sampled = (last > start).then(|| Sampled {
            first,
            last,
            last_line: last,
            is_trip: is_trip(&path, start),
        });
        tracks.push(Track { id, path, sampled });
    }
    tracks
}
