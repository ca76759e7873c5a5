//! `--slurm` against stand-ins for `sbatch` and `squeue`. `.ci/slurm-test` uses the real ones.
#![cfg(unix)]

use crate::workspace::{Call, SMALL, Workspace};

/// Runs the tasks there and then, in another folder, but for the one that `$LOST` names.
const SBATCH: &str = r#"#!/bin/sh
echo "$@" >>submitted
for argument; do
    case $argument in --array=*) tasks=${argument#*=} ;; esac
done
for range in $(echo "$tasks" | tr , ' '); do
    for task in $(seq "${range%-*}" "${range#*-}"); do
        [ "$task" = "$LOST" ] || (cd / && SLURM_ARRAY_TASK_ID=$task sh "$argument") >&2
    done
done
echo '42;cluster'
"#;
const SQUEUE: &str = "#!/bin/sh\n[ -z \"$LOST\" ] || echo \"$LOST TIMEOUT\"\n";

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

fn submit(here: &Workspace, arguments: &[&str], lost: &str) -> Call {
    let path = format!("{}:{}", here.path("bin").display(), std::env::var("PATH").unwrap());
    Call::of(here.command("run --slurm 4").args(arguments).env("PATH", path).env("LOST", lost))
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
