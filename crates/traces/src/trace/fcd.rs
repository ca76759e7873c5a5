//! SUMO's floating car data. An hour of a city is gigabytes of XML, so it is read tag by tag.

use super::parsed::Parsed;
use super::track::{Sampled, in_order, not_negative, number};
use hopsweep_sim::problem::{Problem, quoted};
use hopsweep_sim::scenario::Coordinates;
use hopsweep_sim::world::Fix;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, BufRead, Read};

/// What moves in it.
pub(super) const KINDS: [&str; 3] = ["vehicle", "person", "container"];
/// The whole message where the bytes are not UTF-8. The file may still be text in another encoding.
pub(super) const NOT_UTF_8: &str = "it is not UTF-8; save it as that";
/// They take about 1.2 GB.
const MOST_SAMPLES: usize = 50_000_000;
const LONGEST_TAG: usize = 1 << 20;

/// Whether a file that begins with these bytes is XML.
pub(super) fn is_xml(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
    // In UTF-16 a zero byte follows, and such a file must be decoded first.
    start.starts_with(b"<") && start.get(1) != Some(&0)
}

/// A person may have the id of a vehicle.
pub(super) fn node_id<'a>(kind: &str, id: &'a str) -> Cow<'a, str> {
    if kind == "vehicle" { id.into() } else { format!("{kind}:{id}").into() }
}

pub(super) fn parse(source: impl BufRead) -> Result<Parsed, Problem> {
    let mut reader = Reader::from_reader(LineCounter { source, line: 1, in_tag: 0 });
    let mut content = FcdContent::default();
    let mut bytes = Vec::new();
    let mut depth = 0_usize;
    loop {
        bytes.clear();
        reader.get_mut().in_tag = 0;
        let line = reader.get_ref().line;
        match reader.read_event_into(&mut bytes).map_err(|error| damaged(line, &error))? {
            Event::Start(tag) => {
                content.take(&tag, line)?;
                depth += 1;
            }
            Event::Empty(tag) => content.take(&tag, line)?,
            Event::End(_) => depth = depth.saturating_sub(1),
            // SUMO repeats its options in a comment on top.
            Event::Comment(text) => {
                if let Some((_, rest)) = text.split_once("<fcd-output.geo value=\"") {
                    content.is_in_degrees |= rest.split('"').next().is_some_and(is_true);
                }
            }
            Event::Eof if depth == 0 && content.has_begun => break,
            Event::Eof => {
                let message =
                    "it ends before `</fcd-export>`; is it cut short, or is SUMO still writing it?";
                return Err(Problem::in_line(line, message));
            }
            _ => {}
        }
    }
    let coordinates = content.is_in_degrees.then_some(Coordinates::LonLat);
    Ok(Parsed { coordinates, ..parsed(content.paths, content.steps) })
}

/// Of the XML or of the CSV.
pub(super) fn parsed(
    paths: impl IntoIterator<Item = (String, Vec<Fix>)>,
    mut steps: Vec<f64>,
) -> Parsed {
    let (ids, paths): (Vec<String>, Vec<Vec<Fix>>) = paths.into_iter().unzip();
    let mut tracks = in_order(ids.iter().map(String::as_str).zip(paths).collect());
    for track in &mut tracks {
        // SUMO places nobody for good: one sample is a trip too.
        track.sampled = Some(Sampled::over(&track.path, true));
        track.path.shrink_to_fit();
    }
    steps.sort_by(f64::total_cmp);
    steps.dedup();
    Parsed { tracks, steps, is_traced: true, ..Parsed::default() }
        .called("SUMO's floating car data")
}

#[derive(Default)]
struct FcdContent {
    paths: HashMap<String, Vec<Fix>>,
    steps: Vec<f64>,
    samples: usize,
    has_begun: bool,
    is_in_degrees: bool,
}

impl FcdContent {
    fn take(&mut self, tag: &BytesStart, line: usize) -> Result<(), Problem> {
        match tag.name().into_inner() {
            "fcd-export" => self.has_begun = true,
            other if !self.has_begun => {
                let message = format!(
                    "this is XML of the kind {}, and not SUMO's `fcd-export`; \
                     write the vehicles' positions with `sumo --fcd-output FILE`",
                    quoted(other)
                );
                return Err(Problem::in_line(line, message));
            }
            "fcd-output.geo" => {
                self.is_in_degrees |= is_true(&attributes(tag, ["value"], line)?[0])
            }
            "timestep" => self.steps.push(seconds(line, &attributes(tag, ["time"], line)?[0])?),
            kind if KINDS.contains(&kind) => {
                let Some(&time) = self.steps.last() else {
                    return Err(Problem::in_line(line, "this stands in no `timestep`"));
                };
                let [id, x, y] = attributes(tag, ["id", "x", "y"], line)?;
                let fix = Fix { time, x: number(line, &x)?, y: number(line, &y)? };
                self.paths.entry(node_id(kind, &id).into_owned()).or_default().push(fix);
                self.samples += 1;
                if self.samples > MOST_SAMPLES {
                    let message = format!(
                        "it has more than {MOST_SAMPLES} positions; \
                         export a shorter time, or fewer with `--device.fcd.period`"
                    );
                    return Err(Problem::in_line(line, message));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn is_true(value: &str) -> bool {
    ["true", "1", "yes", "on"].iter().any(|word| word.eq_ignore_ascii_case(value))
}

fn damaged(line: usize, error: &quick_xml::Error) -> Problem {
    match error {
        quick_xml::Error::Encoding(_) => Problem::in_line(line, NOT_UTF_8),
        _ => {
            let cause = error.to_string().replace(char::is_control, " ");
            let cause: String = cause.chars().take(160).collect();
            Problem::in_line(
                line,
                format!("it is damaged or cut short ({cause}); copy or export it again"),
            )
        }
    }
}

/// Seconds, or with `--human-readable-time`, `[days:]hours:minutes:seconds`.
fn seconds(line: usize, written: &str) -> Result<f64, Problem> {
    let mut time = 0.0;
    for (part, unit) in written.rsplitn(4, ':').zip([1.0, 60.0, 3600.0, 86_400.0]) {
        time += not_negative(line, part, "time")? * unit;
    }
    Ok(time)
}

/// The values of these attributes.
fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
    line: usize,
) -> Result<[Cow<'a, str>; N], Problem> {
    let mut values = [const { None }; N];
    let mut all = tag.attributes();
    all.with_checks(false);
    while let Some(missing) = values.iter().position(Option::is_none) {
        let Some(attribute) = all.next() else {
            let fix = "leave `--fcd-output.attributes` out, or name x and y in it";
            return Err(Problem::in_line(
                line,
                format!("this tag has no `{}`; {fix}", names[missing]),
            ));
        };
        let attribute = attribute.map_err(|error| damaged(line, &error.into()))?;
        if let Some(place) = names.iter().position(|&name| name == attribute.key.into_inner()) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            values[place] = Some(value.map_err(|error| damaged(line, &error))?);
        }
    }
    Ok(values.map(Option::unwrap_or_default))
}

/// Counts the lines that the XML reader takes, and ends a tag that would fill the memory.
struct LineCounter<R> {
    source: R,
    line: usize,
    /// Bytes since the last event.
    in_tag: usize,
}

impl<R: BufRead> Read for LineCounter<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: BufRead> BufRead for LineCounter<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.in_tag > LONGEST_TAG {
            return Err(io::Error::other("a tag never ends"));
        }
        self.source.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        let taken = self.source.fill_buf().ok().and_then(|bytes| bytes.get(..count));
        self.line += taken.unwrap_or_default().iter().filter(|&&byte| byte == b'\n').count();
        self.in_tag += count;
        self.source.consume(count);
    }
}
