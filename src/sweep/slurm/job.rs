//! A submitted job array, and what `squeue` says of it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt, fs, io};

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

/// Where a results folder keeps its jobs' logs.
pub(super) fn logs(folder: &Path) -> PathBuf {
    folder.join("slurm")
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ArrayJob {
    pub id: u64,
    /// Named by `sbatch` when it was given `--clusters`.
    cluster: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Task {
    pub state: String,
    /// Why it is not running.
    pub reason: String,
}

impl Task {
    /// From a line of `squeue`, with its index in the array.
    fn parse(line: &str) -> Option<(usize, Self)> {
        let (index, rest) = line.trim().split_once(' ')?;
        let (state, reason) = rest.split_once(' ').unwrap_or((rest, ""));
        Some((index.parse().ok()?, Self { state: state.to_owned(), reason: reason.to_owned() }))
    }

    pub(super) fn is_active(&self) -> bool {
        !ENDED.contains(&self.state.as_str())
    }

    pub(super) fn is_pending(&self) -> bool {
        self.state == "PENDING"
    }
}

pub(super) type Tasks = BTreeMap<usize, Task>;

impl ArrayJob {
    /// From `101` or `101;big`; or, where a site's wrapper drops `--parsable`, from `Submitted batch job 101 on cluster big`.
    pub(super) fn parse(answer: &str) -> Option<Self> {
        if let Some(job) = answer.lines().rev().find_map(Self::of_line) {
            return Some(job);
        }
        for line in answer.lines().rev() {
            for word in line.split(' ') {
                if let Ok(id) = word.parse() {
                    return Some(Self { id, cluster: None });
                }
            }
        }
        None
    }

    fn of_line(line: &str) -> Option<Self> {
        let line = line.trim().trim_start_matches("Submitted batch job ");
        let (id, cluster) =
            line.split_once(';').or(line.split_once(" on cluster ")).unwrap_or((line, ""));
        Some(Self {
            id: id.parse().ok()?,
            cluster: (!cluster.is_empty()).then(|| cluster.to_owned()),
        })
    }

    pub(super) fn file(folder: &Path) -> PathBuf {
        logs(folder).join("job")
    }

    /// The folder's last job, unless it was seen to end.
    pub(super) fn remembered(folder: &Path) -> Option<Self> {
        Self::parse(&fs::read_to_string(Self::file(folder)).ok()?)
    }

    pub(super) fn remember(&self, folder: &Path) -> io::Result<()> {
        let cluster = self.cluster.as_ref().map_or(String::new(), |name| format!(";{name}"));
        fs::write(Self::file(folder), format!("{}{cluster}", self.id))
    }

    pub(super) fn forget(&self, folder: &Path) {
        // Another call may have submitted a job since.
        if Self::remembered(folder).as_ref() == Some(self) {
            fs::remove_file(Self::file(folder)).ok();
        }
    }

    fn cluster_argument(&self) -> Option<String> {
        self.cluster.as_ref().map(|name| format!("--clusters={name}"))
    }

    pub(super) fn cancel_command(&self) -> String {
        let words = ["scancel".to_owned()].into_iter().chain(self.cluster_argument());
        crate::shell::join(words.chain([self.id.to_string()]))
    }

    /// Empty when Slurm has forgotten the job.
    pub(super) fn tasks(&self) -> io::Result<Tasks> {
        let mut squeue = Command::new("squeue");
        // A user's default filters would hide the job.
        for (name, _) in env::vars_os() {
            if name.to_string_lossy().starts_with("SQUEUE_") {
                squeue.env_remove(name);
            }
        }
        squeue.args(["--noheader", "--array", "--states=all", "--format=%K %T %r"]);
        squeue.arg(format!("--jobs={}", self.id)).args(self.cluster_argument());
        let output = squeue.stdin(Stdio::null()).output()?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        if !output.status.success() && !complaint.contains("Invalid job id") {
            return Err(io::Error::other(complaint.trim().to_owned()));
        }

        Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(Task::parse).collect())
    }
}

impl fmt::Display for ArrayJob {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(out, "Slurm job {} on cluster {cluster}", self.id),
            None => write!(out, "Slurm job {}", self.id),
        }
    }
}

/// Ascending numbers as `--array` takes them: `0-2,5`.
pub(super) fn ranges(tasks: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    tasks.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tasks_are_listed_in_ranges() {
        assert_eq!(ranges(&[0, 1, 2, 5, 7, 8]), "0-2,5,7-8");
    }

    #[test]
    fn the_job_is_found_among_a_sites_notices() {
        for answer in [
            "101;big\n",
            "You have 5 days left\n101;big\nQuota: 80 %\n",
            "Submitted batch job 101 on cluster big",
        ] {
            assert_eq!(
                ArrayJob::parse(answer).unwrap().cancel_command(),
                "scancel --clusters=big 101"
            );
        }
    }
}
