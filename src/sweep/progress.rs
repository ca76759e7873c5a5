//! Progress on standard error: a bar on a terminal, and elsewhere a line now and then.

use super::{forecast::Forecast, key::Job};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const BETWEEN_LINES: Duration = Duration::from_secs(30);

/// Writes a line to standard error, whose being closed is no reason to stop a sweep.
pub(crate) fn say(line: &str) {
    std::io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
}

/// The steps of a bar. It counts work, not runs, since the long runs come first.
const STEPS: u64 = 1 << 20;
/// A forecast passes over all points, so one is not made after every run.
const BETWEEN_FORECASTS: Duration = Duration::from_millis(200);

struct State {
    forecast: Forecast,
    runs_done: usize,
    /// The time left by the last forecast, in words.
    left: String,
    last_forecast: Instant,
    last_line: Instant,
}

/// Clears its bar when dropped.
pub(super) struct Progress {
    /// `None` when silent.
    bar: Option<ProgressBar>,
    runs: usize,
    state: Mutex<State>,
}

impl Progress {
    pub(super) fn silent() -> Self {
        Self::with(None, &[])
    }

    pub(super) fn new(name: &str, jobs: &[Job]) -> Self {
        let style =
            ProgressStyle::with_template("{prefix} {wide_bar} {msg}").expect("a valid template");
        let bar = ProgressBar::new(STEPS)
            .with_style(style)
            .with_prefix(name.to_owned())
            .with_message(format!("0/{} runs", jobs.len()));
        bar.enable_steady_tick(Duration::from_millis(500));
        Self::with(Some(bar), jobs)
    }

    fn with(bar: Option<ProgressBar>, jobs: &[Job]) -> Self {
        let forecast = Forecast::new(jobs);
        let now = Instant::now();
        let state = State {
            forecast,
            runs_done: 0,
            left: String::new(),
            last_forecast: now,
            last_line: now,
        };
        Self { bar, runs: jobs.len(), state: Mutex::new(state) }
    }

    /// One more run is done, and has taken so long.
    pub(super) fn advance(&self, job: &Job, seconds: f64) {
        let Some(bar) = &self.bar else { return };
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.runs_done += 1;
        state.forecast.learn(job, seconds);
        if state.last_forecast.elapsed() >= BETWEEN_FORECASTS {
            state.last_forecast = Instant::now();
            let (done, is_known) = state.forecast.share_done();
            state.left = if is_known { time_left(bar.elapsed(), done) } else { String::new() };
            bar.set_position((done * STEPS as f64) as u64);
        }
        bar.set_message(format!("{}/{} runs{}", state.runs_done, self.runs, state.left));
        if bar.is_hidden() && state.last_line.elapsed() > BETWEEN_LINES {
            state.last_line = Instant::now();
            say(&format!("{}: {}", bar.prefix(), bar.message()));
        }
    }

    pub(super) fn say(&self, line: &str) {
        if let Some(bar) = &self.bar {
            bar.suspend(|| say(line));
        }
    }
}

/// The time so far tells how many runs go on at once, here or on a cluster.
fn time_left(elapsed: Duration, share_done: f64) -> String {
    match Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - share_done) / share_done) {
        Ok(left) => format!(", {} left", HumanDuration(left)),
        Err(_) => String::new(),
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
