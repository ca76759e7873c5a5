//! Progress on standard error: a bar on a terminal, and elsewhere a line now and then.

use super::key::Job;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const BETWEEN_LINES: Duration = Duration::from_secs(30);

/// Writes a line to standard error, whose being closed is no reason to stop a sweep.
pub(crate) fn say(line: &str) {
    std::io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
}

/// Clears its bar when dropped.
pub(super) struct Progress {
    /// Counts cost, not runs, since the long runs come first. `None` when silent.
    bar: Option<ProgressBar>,
    runs: usize,
    /// The runs done, and the time of the last line.
    state: Mutex<(usize, Instant)>,
}

impl Progress {
    pub(super) fn silent() -> Self {
        Self { bar: None, runs: 0, state: Mutex::new((0, Instant::now())) }
    }

    pub(super) fn new(name: &str, jobs: &[Job]) -> Self {
        let left = |state: &indicatif::ProgressState, out: &mut dyn std::fmt::Write| {
            write!(out, "{}", time_left(state.elapsed(), state.pos(), state.len().unwrap_or(0)))
                .ok();
        };
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {msg}{left}")
            .expect("a valid template");
        let bar = ProgressBar::new(jobs.iter().map(|job| job.cost).sum())
            .with_style(style.with_key("left", left))
            .with_prefix(name.to_owned())
            .with_message(format!("0/{} runs", jobs.len()));
        bar.enable_steady_tick(Duration::from_millis(500));
        Self { bar: Some(bar), runs: jobs.len(), state: Mutex::new((0, Instant::now())) }
    }

    /// One more run is done.
    pub(super) fn advance(&self, cost: u64) {
        let Some(bar) = &self.bar else { return };
        let (done, last_line) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        bar.inc(cost);
        bar.set_message(format!("{done}/{} runs", self.runs));
        if bar.is_hidden() && last_line.elapsed() > BETWEEN_LINES {
            *last_line = Instant::now();
            let left = time_left(bar.elapsed(), bar.position(), bar.length().unwrap_or(0));
            say(&format!("{}: {}{left}", bar.prefix(), bar.message()));
        }
    }

    pub(super) fn say(&self, line: &str) {
        if let Some(bar) = &self.bar {
            bar.suspend(|| say(line));
        }
    }
}

/// From the mean rate so far: runs end too unevenly for a recent rate.
fn time_left(elapsed: Duration, done: u64, total: u64) -> String {
    let seconds = elapsed.as_secs_f64() * total.saturating_sub(done) as f64 / done as f64;
    Duration::try_from_secs_f64(seconds)
        .map_or(String::new(), |left| format!(", {} left", HumanDuration(left)))
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
