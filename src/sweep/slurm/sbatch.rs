//! Hands a script to `sbatch` as a job array.

use super::job::{ArrayJob, ranges};
use crate::{Error, shell};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

/// With the first `sbatch` keeps the job's id to itself, and with the second it does not return.
const DROPPED: [[&str; 2]; 2] = [["--quiet", "-Q"], ["--wait", "-W"]];

/// In a path with a backslash Slurm fills in no `%A` or `%a`, so it can write only one log for all tasks.
fn has_backslash(logs: &Path) -> bool {
    logs.to_string_lossy().contains('\\')
}

/// The line with which a task's script opens its own log, where Slurm cannot.
pub(super) fn redirection(logs: &Path) -> String {
    if !has_backslash(logs) {
        return String::new();
    }
    let folder = shell::quote(&logs.to_string_lossy());
    format!("exec >{folder}/\"${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\n")
}

/// `logs` is an absolute path.
pub(super) fn submit(
    name: &str,
    script: &Path,
    tasks: &[usize],
    logs: &Path,
    arguments: &[String],
) -> Result<ArrayJob, Error> {
    let mut sbatch = Command::new("sbatch");
    sbatch.env_remove("SBATCH_WAIT");
    sbatch.args([
        "--parsable",
        &format!("--job-name=hopsweep-{name}"),
        &format!("--array={}", ranges(tasks)),
    ]);
    let folder = logs.to_string_lossy();
    let log = if has_backslash(logs) {
        sbatch.arg("--open-mode=append");
        format!("{}/slurm.log", folder.replace('\\', "\\\\"))
    } else {
        format!("{}/%A_%a.log", folder.replace('%', "%%"))
    };
    // Without --error, SBATCH_ERROR would take the messages away from the log.
    sbatch.args([format!("--output={log}"), format!("--error={log}")]);
    sbatch.args(arguments.iter().filter(|word| !DROPPED.as_flattened().contains(&word.as_str())));
    let output =
        sbatch.arg(script).stdin(Stdio::null()).output().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::input(
                "--slurm needs Slurm's `sbatch`, which is not on the PATH; run this on a cluster's \
             login node, or use --shard I/N under another scheduler",
            ),
            _ => Error::failed(format!("cannot start sbatch: {error}")),
        })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    let complaint =
        format!("{}{}", String::from_utf8_lossy(&output.stderr).trim(), answer.trim_end());
    if !output.status.success() {
        let fix = if complaint.contains("Invalid job array") {
            array_advice(tasks)
        } else {
            String::new()
        };
        return Err(Error::failed(format!("sbatch did not accept the job: {complaint}{fix}")));
    }
    ArrayJob::parse(&answer).ok_or_else(|| {
        Error::failed(format!(
            "sbatch named no job, so none can be waited for; look for hopsweep-{name} in `squeue`, \
             and leave out any --sbatch-arg that silences sbatch. {complaint}"
        ))
    })
}

fn array_advice(tasks: &[usize]) -> String {
    let config = Command::new("scontrol").args(["show", "config"]).stdin(Stdio::null()).output();
    let config = config
        .map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
        .unwrap_or_default();
    let line = config.lines().find(|line| line.starts_with("MaxArraySize"));
    match line.and_then(|line| line.split_once('=')?.1.trim().parse::<usize>().ok()) {
        Some(0) => "; this cluster allows no job arrays (MaxArraySize is 0), so submit jobs with --shard I/N".to_owned(),
        Some(most) if tasks.last() >= Some(&most) => {
            format!("; this cluster's MaxArraySize is {most}, so lower --slurm to at most {most}")
        }
        _ => "; --slurm may be above the cluster's MaxArraySize, so lower it".to_owned(),
    }
}
