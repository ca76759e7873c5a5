//! Runs the shards of a round as a Slurm job array, and waits for them.

mod job;
mod sbatch;
mod wait;

use super::key::Job;
use super::progress::say;
use super::staging::unique_word;
use super::store::Store;
use super::{interrupt, schedule};
use crate::{Error, problem::counted, shell};
use job::{ArrayJob, Task, Tasks, logs, ranges};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

/// How long a shared file system may take to show what a task wrote.
const LAG: Duration = Duration::from_secs(30);
/// Seconds before each further question about an earlier job, while `squeue` fails.
const RETRIES: [u64; 3] = [1, 2, 4];

pub(crate) struct Slurm {
    pub tasks: usize,
    pub sbatch_arguments: Vec<String>,
    /// For each task; by default the CPUs that Slurm gives it.
    pub threads: Option<usize>,
    /// The arguments that make this program run the same experiment into the same folder.
    pub arguments: Vec<String>,
}

impl Slurm {
    /// Waits for the job of an interrupted call, if it is still there, so that nothing runs twice.
    pub(super) fn rejoin(
        &self,
        name: &str,
        round: &[Job],
        folder: &Path,
        store: &mut Store,
    ) -> Result<(), Error> {
        let Some(job) = ArrayJob::remembered(folder) else { return Ok(()) };
        let mut answer = job.tasks();
        for seconds in RETRIES {
            if answer.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::NotFound) {
                thread::sleep(Duration::from_secs(seconds));
                answer = job.tasks();
            }
        }
        let tasks = answer.map_err(|error| {
            Error::failed(format!(
                "squeue does not answer: {error}. {job} of an earlier call may still be there, so no other is submitted; \
                 repeat this command later, or remove {} if that job has ended",
                ArrayJob::file(folder).display()
            ))
        })?;
        if tasks.values().any(Task::is_active) {
            say(&format!(
                "{name}: waiting for {job} of an earlier call; `{}` ends it",
                job.cancel_command()
            ));
            wait::wait(name, &job, round, folder, store)?;
        } else {
            job.forget(folder);
            // It may have ended since the store was read.
            store.refresh()?;
        }
        Ok(())
    }

    pub(super) fn run(
        &self,
        name: &str,
        round: &[Job],
        folder: &Path,
        store: &mut Store,
    ) -> Result<(), Error> {
        let shards = schedule::shards(round, self.tasks);
        let lacking = |store: &Store| -> Vec<usize> {
            (0..self.tasks).filter(|&task| !store.missing(&shards[task]).is_empty()).collect()
        };
        let tasks = lacking(store);
        let job = self.submit(name, &tasks, folder, store)?;
        let runs = counted(store.missing(round).len(), "run");
        say(&format!(
            "{name}: submitted {runs} as {job}, tasks {} of {}",
            ranges(&tasks),
            self.tasks
        ));
        let states = wait::wait(name, &job, round, folder, store)?;

        // A task that Slurm has forgotten between two questions may have completed too.
        let may_have_completed = |task: &usize| {
            states
                .get(task)
                .is_some_and(|task| task.state == "COMPLETED" || task.state == "RUNNING")
        };
        let ended = Instant::now();
        while lacking(store).iter().any(may_have_completed) && ended.elapsed() < LAG {
            thread::sleep(Duration::from_secs(1));
            store.refresh()?;
        }
        let failed = lacking(store);
        if failed.is_empty() {
            // Whatever is left of the job has nothing to do.
            job.forget(folder);
            return Ok(());
        }
        for &task in &failed {
            let log = tail(&logs(folder).join(format!("{}_{task}.log", job.id)));
            let missing = counted(store.missing(&shards[task]).len(), "run");
            say(&format!(
                "error: Slurm task {}_{task} {} with {missing} missing; {log}",
                job.id,
                ending(&states, task)
            ));
        }
        Err(Error::failed(format!(
            "tasks {} of {job} did not finish; finished runs are kept, and the same command submits only the rest",
            ranges(&failed)
        )))
    }

    fn submit(
        &self,
        name: &str,
        tasks: &[usize],
        folder: &Path,
        store: &Store,
    ) -> Result<ArrayJob, Error> {
        let logs =
            std::path::absolute(logs(folder)).map_err(|error| Error::unwritable(folder, error))?;
        let script = logs.join(format!("{}.sh", unique_word()));
        let written =
            fs::create_dir_all(&logs).and_then(|()| fs::write(&script, self.script(store, &logs)?));
        written.map_err(|error| Error::unwritable(&script, error))?;

        let threads = self.threads.map(|threads| format!("--cpus-per-task={threads}"));
        let arguments: Vec<String> =
            threads.into_iter().chain(self.sbatch_arguments.clone()).collect();
        // Ctrl-C waits, so that it can name the job.
        let mut on_interrupt = interrupt::hold();
        let submitted = sbatch::submit(name, &script, tasks, &logs, &arguments);
        fs::remove_file(&script).ok();
        let job = submitted?;
        *on_interrupt = Some(wait::interrupt_message(&job));
        if let Err(error) = job.remember(folder) {
            say(&format!(
                "warning: cannot note {job} for a later call, which would submit another: {error}"
            ));
        }
        Ok(job)
    }

    fn script(&self, store: &Store, logs: &Path) -> io::Result<String> {
        let quoted = |path: PathBuf| shell::quote(&path.to_string_lossy());
        let threads = self
            .threads
            .map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".to_owned(), |count| count.to_string());
        Ok(format!(
            "#!/bin/sh\n{}cd {} || exit 1\nexec {} {} --call {}{} --threads {threads} --shard \"$SLURM_ARRAY_TASK_ID/{}\"\n",
            sbatch::redirection(logs),
            quoted(env::current_dir()?),
            quoted(env::current_exe()?),
            shell::join(&self.arguments),
            store.call,
            if store.fresh { " --fresh" } else { "" },
            self.tasks,
        ))
    }
}

fn ending(states: &Tasks, task: usize) -> String {
    match states.get(&task) {
        Some(task) if task.state == "COMPLETED" => {
            "ended (was the experiment or the program changed meanwhile?)".to_owned()
        }
        Some(task) if !task.is_active() => format!("ended as {}", task.state),
        _ => "was cancelled or lost".to_owned(),
    }
}

fn tail(log: &Path) -> String {
    let Ok(bytes) = fs::read(log) else { return format!("it left no log at {}", log.display()) };
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().collect();
    let last: String =
        lines[lines.len().saturating_sub(8)..].iter().map(|line| format!("\n  | {line}")).collect();
    format!("its log is {}{last}", log.display())
}
