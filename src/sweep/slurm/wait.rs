//! Waits for a job's runs. The store is read often, and Slurm's controller is asked seldom.

use super::job::{ArrayJob, Task, Tasks, logs, ranges};
use crate::Error;
use crate::sweep::{interrupt, key::Job, progress::Progress, store::Store};
use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{io, thread};

/// How long the controller may be out of reach before we stop waiting.
const PATIENCE: Duration = Duration::from_secs(300);

/// As long again as has been waited, up to a minute.
fn until_next_question(waited: Duration) -> Duration {
    waited.clamp(Duration::from_secs(1), Duration::from_secs(60))
}

/// What Ctrl-C prints.
pub(super) fn interrupt_message(job: &ArrayJob) -> Box<dyn Fn() -> String + Send> {
    let job = job.clone();
    Box::new(move || {
        let states = match job.tasks() {
            Ok(tasks) => format!(
                " (tasks running: {}; still queued: {})",
                listed(&tasks, |task| task.is_active() && !task.is_pending()),
                listed(&tasks, Task::is_pending)
            ),
            Err(_) => String::new(),
        };
        format!(
            "{job} goes on{states}. Cancel it with `{}`, or repeat this command to wait for it and assemble the results",
            job.cancel_command()
        )
    })
}

fn listed(tasks: &Tasks, is_chosen: fn(&Task) -> bool) -> String {
    let chosen: Vec<usize> =
        tasks.iter().filter(|(_, task)| is_chosen(task)).map(|(&index, _)| index).collect();
    if chosen.is_empty() { "none".to_owned() } else { ranges(&chosen) }
}

/// Until no run of the round is missing, or the job has ended. Returns each task's last known state.
pub(super) fn wait(
    name: &str,
    job: &ArrayJob,
    round: &[Job],
    folder: &Path,
    store: &mut Store,
) -> Result<Tasks, Error> {
    *interrupt::hold() = Some(interrupt_message(job));
    let mut waiting = store.missing(round);
    let progress = Progress::new(name, &waiting);
    let mut known = Tasks::new();
    let mut reasons = BTreeSet::new();
    let started = Instant::now();
    let mut answered = started;
    let mut next_question = started;
    let mut has_ended = false;
    loop {
        store.refresh()?;
        for done in waiting.extract_if(.., |run| store.results.contains_key(&run.key)) {
            progress.advance(&done, store.results[&done.key].seconds);
        }
        if waiting.is_empty() || has_ended {
            break;
        }
        if Instant::now() < next_question {
            thread::sleep(
                (started.elapsed() / 20).clamp(Duration::from_millis(250), Duration::from_secs(10)),
            );
            continue;
        }
        match job.tasks() {
            Ok(tasks) => {
                answered = Instant::now();
                has_ended = !tasks.values().any(Task::is_active);
                if !has_ended {
                    report_failures(&tasks, &known, folder, &progress);
                    report_standstill(name, job, &tasks, &mut reasons, &progress);
                }
                known.extend(tasks);
            }
            Err(error)
                if error.kind() == io::ErrorKind::NotFound || answered.elapsed() > PATIENCE =>
            {
                *interrupt::hold() = None;
                return Err(Error::failed(format!(
                    "squeue does not answer: {error}. {job} may go on; repeat this command later"
                )));
            }
            Err(_) => {}
        }
        next_question = Instant::now() + until_next_question(started.elapsed());
    }
    *interrupt::hold() = None;
    if has_ended {
        job.forget(folder);
    } else if !reasons.is_empty()
        && job.tasks().is_ok_and(|tasks| tasks.values().any(Task::is_pending))
    {
        progress.say(&format!(
            "{name}: no run is missing, but {job} is still queued; `{}` ends it",
            job.cancel_command()
        ));
    }
    Ok(known)
}

fn report_failures(tasks: &Tasks, known: &Tasks, folder: &Path, progress: &Progress) {
    let mut failed = Vec::new();
    for (index, task) in tasks {
        if !task.is_active()
            && task.state != "COMPLETED"
            && known.get(index).is_none_or(Task::is_active)
        {
            failed.push(*index);
        }
    }
    if !failed.is_empty() {
        progress.say(&format!(
            "warning: tasks {} failed and the others go on; see {}",
            ranges(&failed),
            logs(folder).display()
        ));
    }
}

/// Says each of Slurm's reasons once, while no task runs.
fn report_standstill(
    name: &str,
    job: &ArrayJob,
    tasks: &Tasks,
    said: &mut BTreeSet<String>,
    progress: &Progress,
) {
    if tasks.values().any(|task| task.is_active() && !task.is_pending()) {
        return;
    }
    for task in tasks.values().filter(|task| task.is_pending()) {
        if !["", "None"].contains(&task.reason.as_str()) && said.insert(task.reason.clone()) {
            progress.say(&format!(
                "{name}: {job} is not running, and Slurm gives the reason {}; `{}` ends it",
                task.reason,
                job.cancel_command()
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_controller_is_asked_7_times_in_the_first_minute_and_then_once_a_minute() {
        let times = std::iter::successors(Some(Duration::ZERO), |&time| {
            Some(time + until_next_question(time))
        });
        let seconds: Vec<u64> = times.take(10).map(|time| time.as_secs()).collect();
        assert_eq!(seconds, [0, 1, 2, 4, 8, 16, 32, 64, 124, 184]);
    }
}
