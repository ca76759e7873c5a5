//! A request file, tied to the nodes, the items and the clock of each point that replays it.

use super::input_digest::digest;
use super::{InputFile, InputFiles};
use crate::problem::Problem;
use crate::scenario::{LogOptions, Mobility, Setting};
use crate::table::to_microseconds;
use crate::world::LoggedRequest;
use hopsweep_traces::request_file::{Numbering, RequestFile};
use hopsweep_traces::trace::{Clock, TraceFile};
use std::collections::HashMap;
use std::sync::Arc;

/// Seconds. Files that miss each other by less were meant to meet.
const DAY: f64 = 86_400.0;

pub(super) struct Log {
    pub content: RequestFile,
    pub file: InputFile,
    pub columns: Option<Vec<&'static str>>,
    pub warnings: Vec<String>,
    /// The time of its first row on the clock of the first movement file that it shares one with.
    pub offset: Option<f64>,
    numbered: HashMap<(Numbering, LogTiming), Numbered>,
    has_unused_rows: bool,
}

/// In the bits of floats.
#[derive(PartialEq, Eq, Hash)]
enum LogTiming {
    OwnClock {
        speedup: u64,
    },
    /// Only the rows within the run are held, since each `mobility.start` has others.
    SharedClock {
        offset: u64,
        duration: u64,
    },
}

struct Numbered {
    requests: Arc<Vec<LoggedRequest>>,
    content_digest: [u8; 32],
}

impl Log {
    pub(super) fn new(content: RequestFile, file: InputFile, options: &LogOptions) -> Self {
        Self {
            warnings: content.warnings.clone(),
            content,
            file,
            columns: options.columns.clone(),
            offset: None,
            numbered: HashMap::new(),
            has_unused_rows: false,
        }
    }

    pub(super) fn add_to(
        &mut self,
        inputs: &mut InputFiles,
        movement: Option<&TraceFile>,
        options: &LogOptions,
        setting: &Setting,
    ) -> Result<(), Problem> {
        let ids = movement.map(|movement| movement.ids.as_slice());
        let numbering = Numbering::new(&self.content, ids, setting, options, &mut self.warnings)?;
        let duration = setting.duration;
        let speedup = options.speedup;
        let mut offset = None;
        if setting.mobility == Mobility::Trace
            && let Some(clock) = movement.and_then(TraceFile::clock)
        {
            offset = self.offset_on(clock, speedup, duration);
        }
        self.offset = self.offset.or(offset);
        let in_run = |time: f64| match offset {
            Some(offset) => to_microseconds(time + offset),
            None => time / speedup,
        };
        self.note_unused_rows(in_run, offset.is_some(), duration)?;

        let timing = match offset {
            Some(offset) => {
                LogTiming::SharedClock { offset: offset.to_bits(), duration: duration.to_bits() }
            }
            None => LogTiming::OwnClock { speedup: speedup.to_bits() },
        };
        let numbered =
            self.numbered.entry((numbering, timing)).or_insert_with_key(|(numbering, _)| {
                let mut requests =
                    self.content.requests(&numbering.nodes, &numbering.items, in_run);
                if offset.is_some() {
                    requests.retain(|request| (0.0..duration).contains(&request.time));
                }
                requests.shrink_to_fit();
                let numbers =
                    requests.iter().flat_map(|row| [row.time, row.node.into(), row.item.into()]);
                Numbered { content_digest: digest(numbers), requests: Arc::new(requests) }
            });
        inputs.content.requests = Some(numbered.requests.clone());
        inputs
            .files
            .push(InputFile { content_digest: numbered.content_digest, ..self.file.clone() });
        Ok(())
    }

    /// When its first row comes in the run, if it is dated and falls into the movement file's time.
    fn offset_on(&mut self, clock: Clock, speedup: f64, duration: f64) -> Option<f64> {
        let origin = self.content.origin?;
        let first = origin.unix_time;
        let last = origin.unix_time + self.content.times().fold(0.0, f64::max);
        let apart =
            (first - clock.last.max(clock.zero + duration)).max(clock.first.min(clock.zero) - last);
        let own_clock = "so they count from their own first row, and not on its clock";
        let warning = match apart {
            DAY.. => return None,
            _ if apart > 0.0 => format!(
                "its times miss those of the movement file by {} s, {own_clock}; \
                 write both in one time zone, or these as seconds from the start",
                apart.ceil()
            ),
            _ if speedup != 1.0 => format!(
                "its times meet those of the movement file, but requests.speedup is set, {own_clock}; \
                 remove that key, or write them as seconds from the start"
            ),
            _ => {
                if origin.has_zone != clock.has_zone {
                    let warning = "only one of it and the movement file names a time zone, and the other's \
                                   dates were taken as UTC; add their zone, as in 2024-01-31 10:00:00+01:00";
                    self.warnings.push(warning.to_owned());
                }
                return Some(to_microseconds(first - clock.zero));
            }
        };
        self.warnings.push(warning);
        None
    }

    fn note_unused_rows(
        &mut self,
        in_run: impl Fn(f64) -> f64,
        shares_clock: bool,
        duration: f64,
    ) -> Result<(), Problem> {
        let rows = self.content.times().count();
        let unused =
            self.content.times().filter(|&time| !(0.0..duration).contains(&in_run(time))).count();
        if unused == 0 {
            return Ok(());
        }
        let last = self.content.times().fold(0.0, f64::max);
        let cause = if shares_clock {
            format!(
                "on the movement file's clock they run from {} s to {} s, and the run from 0 s to {duration} s; \
                 change mobility.start or time.duration",
                in_run(0.0).floor(),
                in_run(last).ceil()
            )
        } else {
            let speedup = (last / duration).floor() + 1.0;
            format!(
                "time.duration ends at {duration} s; raise it, or set requests.speedup = {speedup} to fit them in"
            )
        };
        if shares_clock && unused == rows {
            return Err(Problem::of_key(
                "requests.file",
                format!("no request falls into the run: {cause}"),
            ));
        }
        if !self.has_unused_rows {
            self.has_unused_rows = true;
            self.warnings
                .push(format!("{unused} of the request file's {rows} rows are left out: {cause}"));
        }
        Ok(())
    }
}
