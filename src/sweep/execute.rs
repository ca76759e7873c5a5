//! Simulates runs on a pool of threads.
//!
//! A thread takes a batch and keeps its recorded world until the batch is done, so there are never
//! more worlds than threads. When no batch is left to start, it helps with the longest remaining one.

use super::key::{Job, RunKey};
use super::plan::Plan;
use super::{guard, progress::Progress, record::StoredRun, schedule};
use crate::{Error, problem::Problem, world::World};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};
use std::time::Instant;

pub(crate) fn thread_pool(threads: usize) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(16 << 20).build();
    pool.map_err(|error| {
        Error::failed(format!("cannot start {threads} threads: {error}; lower --threads"))
    })
}

/// The CPUs that this process may use.
pub(crate) fn available_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

struct Batch {
    jobs: Vec<Job>,
    taken: AtomicUsize,
    world: Mutex<Weak<World>>,
}

impl Batch {
    fn new(jobs: Vec<Job>) -> Self {
        Self { jobs, taken: AtomicUsize::new(0), world: Mutex::default() }
    }

    fn take(&self) -> Option<&Job> {
        self.jobs.get(self.taken.fetch_add(1, Relaxed))
    }

    fn cost_left(&self) -> u64 {
        self.jobs.iter().skip(self.taken.load(Relaxed)).map(|job| job.cost).sum()
    }

    fn world(&self, plan: &Plan) -> Arc<World> {
        let mut shared = self.world.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(world) = shared.upgrade() {
            return world;
        }
        let seed = self.jobs[0].key.seed;
        let point = plan.points[self.jobs[0].point].point.at(seed);
        let world = World::new(&point.scenario.setting, &point.inputs.content, seed);
        let world = Arc::new(if self.jobs.len() > 1 { world.recorded() } else { world });
        *shared = Arc::downgrade(&world);
        world
    }
}

/// One that no thread has started, or else the one with the most work left.
fn next_batch<'a>(batches: &'a [Batch], started: &AtomicUsize) -> Option<&'a Batch> {
    if let Some(batch) = batches.get(started.fetch_add(1, Relaxed)) {
        return Some(batch);
    }
    let longest = batches.iter().max_by_key(|batch| batch.cost_left())?;
    (longest.cost_left() > 0).then_some(longest)
}

/// Hands each finished run to `keep`, and stops early only if that fails. A run that panics is
/// reported at once, and makes the whole an error once the others are done.
pub(super) fn execute(
    plan: &Plan,
    jobs: &[Job],
    pool: &rayon::ThreadPool,
    progress: &Progress,
    keep: impl FnMut(RunKey, StoredRun) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let batches: Vec<Batch> = schedule::batches(jobs).into_iter().map(Batch::new).collect();
    let started = AtomicUsize::new(0);
    let keep = Mutex::new(keep);
    let keep_error = OnceLock::new();
    let first_panic = OnceLock::new();
    let panics = AtomicUsize::new(0);

    pool.broadcast(|_| {
        while let Some(batch) = next_batch(&batches, &started) {
            let mut world = None;
            while let Some(job) = batch.take() {
                if keep_error.get().is_some() {
                    return;
                }
                let planned = &plan.points[job.point];
                let start = Instant::now();
                let outcome = guard::catch(|| {
                    let world = world.get_or_insert_with(|| batch.world(plan));
                    planned.scheme.run(&planned.point.at(job.key.seed).scenario, world)
                });
                let seconds = start.elapsed().as_secs_f64();
                match outcome {
                    Ok(metrics) => {
                        let finished = StoredRun { metrics, seconds };
                        let mut keep = keep.lock().unwrap_or_else(PoisonError::into_inner);
                        if let Err(error) = keep(job.key, finished) {
                            keep_error.get_or_init(|| error);
                        }
                    }
                    Err(Problem { message, .. }) => {
                        progress.say(&format!("error: {}", describe_panic(plan, job, &message)));
                        first_panic.get_or_init(|| format!("{}: {message}", parameters(plan, job)));
                        panics.fetch_add(1, Relaxed);
                    }
                }
                progress.advance(job, seconds);
            }
        }
    });
    match (keep_error.into_inner(), first_panic.into_inner()) {
        (Some(error), _) => Err(error),
        (None, Some(first)) => Err(Error::failed(format!(
            "{} of {} runs panicked, so no tables were made; the others finished. The first was {first}",
            panics.into_inner(),
            jobs.len()
        ))),
        (None, None) => Ok(()),
    }
}

fn parameters(plan: &Plan, job: &Job) -> String {
    format!("{}, seed {}", plan.points[job.point].describe(), job.key.seed)
}

fn describe_panic(plan: &Plan, job: &Job, message: &str) -> String {
    let repeat = plan.points[job.point].inspect_command(job.key.seed);
    format!("a run panicked: {message}\n  at {}\n  repeat it with: {repeat}", parameters(plan, job))
}
