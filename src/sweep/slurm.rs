//! Runs the shards of a round as a Slurm job array, and waits for them.

use super::plan::Job;
use super::progress::{Progress, say};
use super::store::{Store, unique_word};
use super::{interrupt, schedule};
use crate::{Error, shell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

const ENDED: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];
/// How long the controller may be out of reach before we stop waiting.
const PATIENCE: Duration = Duration::from_secs(300);
/// How long a shared file system may take to show what a task wrote.
const LAG: Duration = Duration::from_secs(30);

pub struct Slurm {
    pub tasks: usize,
    pub sbatch_arguments: Vec<String>,
    /// For each task; by default the CPUs that Slurm gives it.
    pub threads: Option<usize>,
    /// The arguments that make this program run the same experiment into the same folder.
    pub arguments: Vec<String>,
}

/// Slurm's state of each task.
type States = BTreeMap<usize, String>;

fn is_active(state: &str) -> bool {
    !ENDED.contains(&state)
}

impl Slurm {
    /// Waits for the job of an interrupted call, if it is still there, so that nothing runs twice.
    pub fn rejoin(
        &self,
        name: &str,
        round: &[Job],
        folder: &Path,
        store: &mut Store,
    ) -> Result<(), Error> {
        let Ok(id) = fs::read_to_string(job_file(folder)) else { return Ok(()) };
        if squeue(&id).is_ok_and(|states| states.values().any(|state| is_active(state))) {
            say(&format!(
                "{name}: waiting for Slurm job {id} of an earlier call; `scancel {id}` ends it"
            ));
            wait(name, &id, round, folder, store)?;
        }
        Ok(())
    }

    pub fn run(
        &self,
        name: &str,
        round: &[Job],
        folder: &Path,
        store: &mut Store,
    ) -> Result<(), Error> {
        let shards = schedule::shards(round, self.tasks);
        let missing = |task: usize, store: &Store| store.missing(&shards[task]).len();
        let tasks: Vec<usize> = (0..self.tasks).filter(|&task| missing(task, store) > 0).collect();
        let id = self.submit(name, &tasks, folder, store)?;
        let runs = store.missing(round).len();
        say(&format!(
            "{name}: submitted {runs} runs as Slurm job {id}, tasks {} of {}",
            ranges(&tasks),
            self.tasks
        ));
        let states = wait(name, &id, round, folder, store)?;

        let state =
            |task: &usize| states.get(task).filter(|state| !is_active(state)).map(String::as_str);
        let ended = Instant::now();
        while tasks.iter().any(|task| state(task) == Some("COMPLETED") && missing(*task, store) > 0)
            && ended.elapsed() < LAG
        {
            thread::sleep(Duration::from_secs(1));
            store.refresh()?;
        }
        let failed: Vec<usize> =
            tasks.iter().copied().filter(|&task| missing(task, store) > 0).collect();
        for task in &failed {
            let how = match state(task) {
                Some("COMPLETED") => {
                    "ended (was the experiment or the program changed meanwhile?)".to_owned()
                }
                Some(state) => format!("ended as {state}"),
                None => "was cancelled or lost".to_owned(),
            };
            let log = tail(&logs(folder).join(format!("{id}_{task}.log")));
            say(&format!(
                "error: Slurm task {id}_{task} {how} with {} runs missing; {log}",
                missing(*task, store)
            ));
        }
        if failed.is_empty() {
            return Ok(());
        }
        Err(Error::failed(format!(
            "tasks {} of Slurm job {id} did not finish; finished runs are kept, and the same command submits only the rest",
            ranges(&failed)
        )))
    }

    fn submit(
        &self,
        name: &str,
        tasks: &[usize],
        folder: &Path,
        store: &Store,
    ) -> Result<String, Error> {
        let logs =
            std::path::absolute(logs(folder)).map_err(|error| Error::unwritable(folder, error))?;
        let script = logs.join(format!("{}.sh", unique_word()));
        let write =
            || fs::create_dir_all(&logs).and_then(|()| fs::write(&script, self.script(store)?));
        write().map_err(|error| Error::unwritable(&script, error))?;

        let mut sbatch = Command::new("sbatch");
        sbatch
            .args([
                "--parsable",
                &format!("--job-name=hopsweep-{name}"),
                &format!("--array={}", ranges(tasks)),
            ])
            .arg(format!("--output={}/%A_%a.log", logs.to_string_lossy().replace('%', "%%")))
            .args(self.threads.map(|threads| format!("--cpus-per-task={threads}")))
            .args(&self.sbatch_arguments)
            .arg(&script);
        // Ctrl-C waits, so that it can name the job.
        let mut last_words = interrupt::hold();
        let output = sbatch.stdin(Stdio::null()).output();
        fs::remove_file(&script).ok();
        let output = output.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::input(
                "--slurm needs Slurm's `sbatch`, which is not on the PATH; run this on a cluster's \
                 login node, or use --shard I/N under another scheduler",
            ),
            _ => Error::failed(format!("cannot start sbatch: {error}")),
        })?;
        let answer = String::from_utf8_lossy(&output.stdout);
        let is_id = |word: &&str| word.parse::<u64>().is_ok();
        let id = answer.lines().rev().flat_map(|line| line.split([';', ' '])).find(is_id);
        let Some(id) = id.filter(|_| output.status.success()) else {
            let complaint = String::from_utf8_lossy(&output.stderr);
            return Err(Error::failed(format!(
                "sbatch did not accept the job: {}{answer}",
                complaint.trim()
            )));
        };
        *last_words = Some(farewell(id));
        // Without this file a later call only submits some runs twice.
        fs::write(job_file(folder), id).ok();
        Ok(id.to_owned())
    }

    fn script(&self, store: &Store) -> io::Result<String> {
        let quoted = |path: PathBuf| shell::quote(&path.to_string_lossy());
        let threads = self
            .threads
            .map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".to_owned(), |count| count.to_string());
        Ok(format!(
            "#!/bin/sh\ncd {} || exit 1\nexec {} {} --call {}{} --threads {threads} --shard \"$SLURM_ARRAY_TASK_ID/{}\"\n",
            quoted(env::current_dir()?),
            quoted(env::current_exe()?),
            shell::join(&self.arguments),
            store.call,
            if store.fresh { " --fresh" } else { "" },
            self.tasks,
        ))
    }
}

fn logs(folder: &Path) -> PathBuf {
    folder.join("slurm")
}

fn job_file(folder: &Path) -> PathBuf {
    logs(folder).join("job")
}

fn farewell(id: &str) -> Box<dyn Fn() -> String + Send> {
    let id = id.to_owned();
    Box::new(move || {
        let states = squeue(&id).unwrap_or_default();
        let tasks = |running: bool| {
            let chosen = states
                .iter()
                .filter(|(_, state)| is_active(state) && (*state == "RUNNING") == running);
            let tasks: Vec<usize> = chosen.map(|(&task, _)| task).collect();
            if tasks.is_empty() { "none".to_owned() } else { ranges(&tasks) }
        };
        format!(
            "Slurm job {id} goes on (tasks running: {}; still queued: {}). Cancel it with `scancel {id}`, \
             or repeat this command to wait for it and assemble the results",
            tasks(true),
            tasks(false)
        )
    })
}

/// Returns each task's last known state.
fn wait(
    name: &str,
    id: &str,
    round: &[Job],
    folder: &Path,
    store: &mut Store,
) -> Result<States, Error> {
    *interrupt::hold() = Some(farewell(id));
    let mut waiting = store.missing(round);
    let progress = Progress::new(name, &waiting);
    let mut known = States::new();
    let (started, mut answered) = (Instant::now(), Instant::now());
    loop {
        let answer = squeue(id);
        store.refresh()?;
        let done = waiting.extract_if(.., |job| store.results.contains_key(&job.key));
        done.for_each(|job| progress.advance(job.cost));
        match answer {
            Ok(states) => {
                let active = states.values().any(|state| is_active(state));
                let failed = states.iter().filter(|&(task, state)| {
                    !is_active(state) && state != "COMPLETED" && known.get(task) != Some(state)
                });
                let failed: Vec<usize> = failed.map(|(&task, _)| task).collect();
                if active && !failed.is_empty() {
                    let (tasks, logs) = (ranges(&failed), logs(folder));
                    progress.say(&format!(
                        "warning: tasks {tasks} failed and the others go on; see {}",
                        logs.display()
                    ));
                }
                known.extend(states);
                if !active {
                    break;
                }
                answered = Instant::now();
            }
            Err(_) if waiting.is_empty() => break,
            Err(error)
                if error.kind() == io::ErrorKind::NotFound || answered.elapsed() > PATIENCE =>
            {
                return Err(Error::failed(format!(
                    "squeue does not answer: {error}. Slurm job {id} may go on; repeat this command later"
                )));
            }
            Err(_) => {}
        }
        // A long job's controller is asked less often.
        thread::sleep(
            (started.elapsed() / 20).clamp(Duration::from_millis(500), Duration::from_secs(30)),
        );
    }
    *interrupt::hold() = None;
    fs::remove_file(job_file(folder)).ok();
    Ok(known)
}

/// Empty when Slurm has forgotten the job.
fn squeue(id: &str) -> io::Result<States> {
    let arguments =
        ["--noheader", "--array", "--states=all", "--format=%K %T", &format!("--jobs={id}")];
    let mut squeue = Command::new("squeue");
    // A user's default filters would hide the job.
    for (name, _) in
        env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
    {
        squeue.env_remove(name);
    }
    let output = squeue.args(arguments).stdin(Stdio::null()).output()?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() && !complaint.contains("Invalid job id") {
        return Err(io::Error::other(complaint.trim().to_owned()));
    }
    let task = |line: &str| {
        let (task, state) = line.trim().split_once(' ')?;
        Some((task.parse().ok()?, state.to_owned()))
    };
    Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(task).collect())
}

/// Ascending numbers as `--array` takes them: `0-2,5`.
fn ranges(tasks: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    tasks.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

fn tail(log: &Path) -> String {
    let Ok(bytes) = fs::read(log) else { return format!("it left no log at {}", log.display()) };
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().collect();
    let last: String =
        lines[lines.len().saturating_sub(8)..].iter().map(|line| format!("\n  | {line}")).collect();
    format!("its log is {}{last}", log.display())
}

#[test]
fn tasks_are_listed_in_ranges() {
    assert_eq!(ranges(&[0, 1, 2, 5, 7, 8]), "0-2,5,7-8");
}
