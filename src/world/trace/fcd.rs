//! SUMO's floating car data. An hour of a city is gigabytes of XML, so it is read tag by tag.

use super::samples::in_order;
use super::track::{Sampled, Track, not_negative, number};
use crate::problem::Problem;
use crate::world::paths::Fix;
use crate::world::reading::quoted;
use std::collections::HashMap;
use std::io::{BufRead, Read};

/// They take about 1.2 GB.
const MOST_SAMPLES: usize = 50_000_000;
const LONGEST_TAG: u64 = 1 << 20;

/// Whether a file that begins with these bytes is XML.
pub(super) fn is_xml(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
    // In UTF-16 a zero byte follows, and such a file must be decoded first.
    start.starts_with(b"<") && start.get(1) != Some(&0)
}

/// The tracks, and whether SUMO's note on top says that they are in degrees.
pub(super) fn parse(source: impl BufRead) -> Result<(Vec<Track>, bool), Problem> {
    let mut tags = Tags { source, bytes: Vec::new(), line: 1 };
    let mut paths: HashMap<String, Vec<Fix>> = HashMap::new();
    let (mut time, mut samples) = (None, 0);
    let (mut is_open, mut has_ended, mut is_in_degrees) = (false, false, false);
    while let Some(line) = tags.next()? {
        let tag = String::from_utf8_lossy(&tags.bytes);
        let name =
            tag.split(|letter: char| letter.is_whitespace() || letter == '>').next().unwrap_or("");
        match name.trim_end_matches('/') {
            _ if name.starts_with("!--") => {
                is_in_degrees |= tag.contains("<fcd-output.geo value=\"true\"")
            }
            _ if name.starts_with(['?', '!']) => {}
            "fcd-export" => (is_open, has_ended) = (true, tag.ends_with("/>")),
            "/fcd-export" => has_ended = true,
            other if !is_open => {
                let fix = "write the vehicles' positions with `sumo --fcd-output FILE`";
                let message = format!(
                    "this is XML of the kind {}, and not SUMO's `fcd-export`; {fix}",
                    quoted(other)
                );
                return Err(Problem::in_line(line, message));
            }
            "timestep" => {
                let [written] = attributes(&tag, ["time"], line)?;
                time = Some(seconds(line, written)?);
            }
            kind @ ("vehicle" | "person" | "container") => {
                let time =
                    time.ok_or_else(|| Problem::in_line(line, "this stands in no `timestep`"))?;
                let [id, x, y] = attributes(&tag, ["id", "x", "y"], line)?;
                let fix = Fix { time, x: number(line, x)?, y: number(line, y)? };
                // A person may have the id of a vehicle.
                let id = if kind == "vehicle" { id.to_owned() } else { format!("{kind}:{id}") };
                paths.entry(id).or_default().push(fix);
                samples += 1;
                if samples > MOST_SAMPLES {
                    let fix = "export a shorter time, or fewer with `--device.fcd.period`";
                    return Err(Problem::in_line(
                        line,
                        format!("it has more than {MOST_SAMPLES} positions; {fix}"),
                    ));
                }
            }
            _ => {}
        }
    }
    if !has_ended {
        return Err(Problem::in_line(
            tags.line,
            "it ends before `</fcd-export>`; is it cut short, or is SUMO still writing it?",
        ));
    }
    let (ids, paths): (Vec<String>, Vec<Vec<Fix>>) = paths.into_iter().unzip();
    let mut tracks = in_order(ids.iter().map(String::as_str).zip(paths).collect());
    for track in &mut tracks {
        // SUMO places nobody for good: one sample is a trip too.
        let (first, last) = (track.path[0].time, track.path[track.path.len() - 1].time);
        track.sampled = Some(Sampled { first, last, last_line: last, is_trip: true });
        track.path.shrink_to_fit();
    }
    Ok((tracks, is_in_degrees))
}

/// Seconds, or with `--human-readable-time`, `[days:]hours:minutes:seconds`.
fn seconds(line: usize, written: &str) -> Result<f64, Problem> {
    let mut units = [1.0, 60.0, 3600.0, 86_400.0].into_iter();
    let mut time = 0.0;
    for part in written.rsplitn(4, ':') {
        time += not_negative(line, part, "time")? * units.next().unwrap_or(1.0);
    }
    Ok(time)
}

/// The values of these attributes.
fn attributes<'a, const N: usize>(
    tag: &'a str,
    names: [&str; N],
    line: usize,
) -> Result<[&'a str; N], Problem> {
    let mut values = [None; N];
    let mut rest = tag;
    while let Some(missing) = values.iter().position(Option::is_none) {
        let Some((name, value, after)) = first_attribute(rest) else {
            let fix = "leave `--fcd-output.attributes` out, or name x and y in it";
            return Err(Problem::in_line(
                line,
                format!("this tag has no `{}`; {fix}", names[missing]),
            ));
        };
        if let Some(place) = names.iter().position(|&wanted| wanted == name) {
            values[place] = Some(value);
        }
        rest = after;
    }
    Ok(values.map(Option::unwrap_or_default))
}

/// Its name, its value, and what follows.
fn first_attribute(text: &str) -> Option<(&str, &str, &str)> {
    let (before, after) = text.split_once('=')?;
    let after = after.trim_start();
    let quote = after.chars().next().filter(|letter| matches!(letter, '"' | '\''))?;
    let (value, rest) = after[1..].split_once(quote)?;
    Some((before.split_whitespace().next_back()?, value, rest))
}

struct Tags<R> {
    source: R,
    /// The last tag, without its `<`.
    bytes: Vec<u8>,
    line: usize,
}

impl<R: BufRead> Tags<R> {
    /// Reads the next tag, and returns the line on which it begins.
    fn next(&mut self) -> Result<Option<usize>, Problem> {
        self.bytes.clear();
        if !self.read_through(b'<')? {
            return Ok(None);
        }
        let line = self.line;
        self.bytes.clear();
        while self.read_through(b'>')? {
            // SUMO escapes a `>` in a value, so only a comment has one inside.
            if !self.bytes.starts_with(b"!--") || self.bytes.ends_with(b"-->") {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Appends all up to this byte, and returns whether it came.
    fn read_through(&mut self, end: u8) -> Result<bool, Problem> {
        let start = self.bytes.len();
        let room = LONGEST_TAG - start as u64;
        let read =
            self.source.by_ref().take(room).read_until(end, &mut self.bytes).map_err(|error| {
                Problem::in_line(
                    self.line,
                    format!("it is damaged or cut short ({error}); copy or export it again"),
                )
            })?;
        self.line += self.bytes[start..].iter().filter(|&&byte| byte == b'\n').count();
        if read as u64 == room {
            return Err(Problem::in_line(self.line, "this tag never ends; export the file again"));
        }
        Ok(self.bytes[start..].ends_with(&[end]))
    }
}
