//! `--slurm` against stand-ins for `sbatch` and `squeue`. `.ci/slurm-test` uses the real ones.
#![cfg(unix)]

use crate::workspace::{Call, SMALL, Workspace, start, wait_until};
use std::process::{Child, Command};

/// Runs the tasks there and then, in another folder, but for the one that `$LOST` names.
const SBATCH: &str = r#"#!/bin/sh
echo "$@ wait=$SBATCH_WAIT" >>submitted
for argument; do
    case $argument in --array=*) tasks=${argument#*=} ;; esac
done
for range in $(echo "$tasks" | tr , ' '); do
    for task in $(seq "${range%-*}" "${range#*-}"); do
        [ "$task" = "$LOST" ] || (cd / && SLURM_ARRAY_TASK_ID=$task sh "$argument") >&2
    done
done
cp "$argument" script
echo '42;big'
"#;
/// Knows the job only on its cluster. The file `down` makes it fail, once unless that says `stays`.
const SQUEUE: &str = r#"#!/bin/sh
echo "$@" >>asked
if [ -e down ]; then grep -q stays down || rm down; echo 'Unable to contact slurm controller' >&2; exit 1; fi
case "$*" in *--clusters=big*) ;; *) echo 'Invalid job id specified' >&2; exit 1 ;; esac
echo 'CLUSTER: big'
if [ -e queue ]; then cat queue; elif [ -n "$LOST" ]; then echo "$LOST TIMEOUT TimeLimit"; fi
"#;

fn cluster(experiment: &str) -> Workspace {
    let here = Workspace::with(experiment);
    for (name, script) in [("sbatch", SBATCH), ("squeue", SQUEUE)] {
        // Copied by another process: a file that this one has open for writing cannot be started.
        here.write(name, script);
        Call::of(&mut here.command_of("mkdir", "-p bin")).exits(0);
        Call::of(&mut here.command_of("install", &format!("{name} bin"))).exits(0);
    }
    here
}

fn command(here: &Workspace, arguments: &[&str], lost: &str) -> Command {
    let path = format!("{}:{}", here.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = here.command("run --slurm 4");
    command.args(arguments).env("PATH", path).env("LOST", lost);
    command
}

fn submit(here: &Workspace, arguments: &[&str], lost: &str) -> Call {
    Call::of(&mut command(here, arguments, lost))
}

/// Starts a call whose task 2 stays queued, and returns when `squeue` has been asked this often.
fn start_waiting(here: &Workspace, arguments: &[&str], questions: usize) -> Child {
    here.write("queue", "2 PENDING ReqNodeNotAvail, Reserved for maintenance\n");
    here.write("asked", "");
    let child = start(&mut command(here, arguments, "2"));
    wait_until(|| here.read("asked").lines().count() >= questions);
    child
}

fn interrupt(here: &Workspace, child: Child) -> Call {
    Call::of(here.command_of("sh", "-c").arg(format!("kill -INT {}", child.id()))).exits(0);
    Call::end_of(child).exits(130)
}

fn run_task_2(here: &Workspace) {
    Call::of(here.command_of("sh", "script").env("SLURM_ARRAY_TASK_ID", "2")).exits(0);
}

#[test]
fn a_job_that_cannot_start_shows_its_reason_and_is_left_once_no_run_is_missing() {
    let here = cluster(SMALL);
    let child = start_waiting(&here, &["e.toml"], 2);
    here.ok("run e.toml --shard 2/4");
    let call = Call::end_of(child).exits(0).says("is still queued; `scancel --clusters=big 42`");
    assert_eq!(call.stderr.matches("ReqNodeNotAvail, Reserved for maintenance").count(), 1);
}

#[test]
fn a_repeat_submits_no_second_job_while_squeue_fails() {
    let here = cluster(SMALL);
    interrupt(&here, start_waiting(&here, &["e.toml"], 1)).says("scancel --clusters=big 42");
    here.write("down", "stays");
    submit(&here, &["e.toml"], "2").exits(1).says("no other is submitted");
    here.write("down", "once");
    let child = start_waiting(&here, &["e.toml"], 3);
    run_task_2(&here);
    Call::end_of(child).exits(0).says("waiting for Slurm job 42 on cluster big");
    assert_eq!(here.read("submitted").lines().count(), 1);
}

#[test]
fn a_repeated_fresh_call_goes_on_and_the_next_starts_anew() {
    let here = cluster(SMALL);
    here.ok("run e.toml");
    let fresh = ["e.toml", "--fresh"];
    interrupt(&here, start_waiting(&here, &fresh, 1));
    run_task_2(&here);
    here.write("queue", "");
    submit(&here, &fresh, "").exits(0).says("8 stored, 0 to simulate");
    assert_eq!(here.read("submitted").lines().count(), 1);
    submit(&here, &fresh, "").exits(0).says("0 stored, 8 to simulate");
}

#[test]
fn sbatch_is_never_told_to_be_quiet_or_to_wait() {
    let here = cluster(SMALL);
    let arguments =
        ["e.toml", "--sbatch-arg=--quiet", "--sbatch-arg=-W", "--sbatch-arg=--wait-all-nodes=1"];
    Call::of(command(&here, &arguments, "").env("SBATCH_WAIT", "1")).exits(0);
    let submitted = here.read("submitted");
    assert!(
        submitted.contains("%A_%a.log --wait-all-nodes=1 ") && submitted.ends_with(" wait=\n"),
        "{submitted}"
    );
}

#[test]
fn a_lost_task_is_reported_and_alone_submitted_again() {
    let here = cluster(SMALL);
    let (name, out) = ("it's \"a\" $x", "out `put`");
    here.write(&format!("{name}.toml"), SMALL);
    let arguments = [&format!("{name}.toml"), "--out", out, "--set", "data.size=5 kB"];
    let for_slurm = [&arguments[..], &["--sbatch-arg", "--time=5"]].concat();
    submit(&here, &for_slurm, "2")
        .exits(1)
        .says("task 42_2 ended as TIMEOUT with 2 runs missing")
        .says("42_2.log");
    submit(&here, &for_slurm, "").exits(0);
    let submitted = here.read("submitted");
    let lines: Vec<&str> = submitted.lines().collect();
    assert!(lines[0].contains("--array=0-3 ") && lines[0].contains("--time=5"), "{submitted}");
    assert!(lines[1].contains("--array=2 "), "{submitted}");

    Call::of(here.command("run").args([arguments[0], arguments[3], arguments[4]])).exits(0);
    here.assert_same_results(&format!("results/{name}"), &format!("{out}/{name}"));
}

#[test]
fn the_rounds_of_a_precision_are_jobs_of_their_own_even_when_fresh() {
    let rule = "seeds = { min = 2, max = 5, metric = 'hops', precision = 1e-6 }";
    let here = cluster(&SMALL.replace("seeds = 2", rule));
    here.ok("run e.toml");
    let alone = here.results("results/e");
    submit(&here, &["e.toml", "--fresh"], "").exits(0);
    assert_eq!(here.read("submitted").lines().count(), 3, "for 2, 3 and 5 seeds");
    assert!(here.results("results/e") == alone);
}

#[test]
fn a_missing_sbatch_is_named() {
    let here = Workspace::with(SMALL);
    Call::of(here.command("run e.toml --slurm 2").env("PATH", here.path("bin")))
        .exits(2)
        .says("`sbatch`");
}

#[test]
fn the_tasks_simulate_the_alternatives_too() {
    let here = cluster(crate::robustness::STUDY);
    submit(&here, &["e.toml", "--robust"], "").exits(0).says("submitted 84 runs");
    here.ok("run e.toml --robust --out local");
    here.assert_same_results("local/e", "results/e");
}
