//! A user's program with a scheme of its own, which panics on demand. It starts itself to be tested.

#[allow(dead_code, reason = "the other test binary uses the rest")]
#[path = "it/workspace.rs"]
mod workspace;

use hopsweep::{Hopsweep, Key, Scheme, Setup};
use std::{env, fs, io::Write, path::Path, process::ExitCode};
use workspace::{Call, Workspace};

const AS_PROGRAM: &str = "HOPSWEEP_TEST_AS_PROGRAM";
const EXPERIMENT: &str = "
    seeds = 2
    time.duration = 20
    network.nodes = 10
    [sweep.s]
    scheme.name = ['simple', 'fragile']
    scheme.fragile.load = [1, 9, 2]";

struct Fragile;

impl Scheme for Fragile {
    const NAME: &str = "fragile";
    const ABOUT: &str = "Breaks under load";
    const OPTIONS: &[Key] = &[Key::count("load", "1", "More than 5 is too much")];
    type Message = ();

    fn new(setup: &mut Setup) -> Self {
        assert!(setup.number("load") <= 5.0, "too heavy");
        Self
    }
}

fn program() -> Hopsweep {
    Hopsweep::new().scheme::<Fragile>()
}

fn call(here: &Workspace, executable: &Path, arguments: &str) -> Call {
    Call::of(here.command_of(executable, arguments).env(AS_PROGRAM, "1"))
}

fn a_panic_is_reported_with_its_command_and_the_other_runs_are_kept(this: &Path) {
    let here = Workspace::with(EXPERIMENT);
    let failed = call(&here, this, "run e.toml --set cache.size=5kB").exits(1).says("too heavy");
    let failed = failed
        .says("scheme.name=fragile scheme.fragile.load=9, seed 2")
        .says("2 of 8 runs panicked");
    assert!(!here.path("results/e/runs.csv").exists());
    let repeat =
        failed.stderr.lines().find_map(|line| line.split_once("repeat it with: ")).unwrap().1;
    call(&here, this, repeat.split_once(' ').unwrap().1).exits(1).says("too heavy");
    call(&here, this, "run e.toml --set cache.size=5kB").exits(1).says("6 stored, 2 to simulate");
}

fn another_build_reuses_only_the_runs_of_built_in_schemes(this: &Path) {
    let here = Workspace::with(&EXPERIMENT.replace('9', "3"));
    call(&here, this, "run e.toml").exits(0);
    let rebuilt = here.path(&format!("rebuilt{}", env::consts::EXE_SUFFIX));
    fs::copy(this, &rebuilt).unwrap();
    call(&here, &rebuilt, "run e.toml --dry-run").says("8 stored");
    fs::File::options().append(true).open(&rebuilt).unwrap().write_all(b"edited").unwrap();
    call(&here, &rebuilt, "run e.toml --dry-run").says("2 stored");
}

fn a_program_gets_a_data_frame_or_an_error(_: &Path) {
    let runs = program().run_str(&EXPERIMENT.replace('9', "3")).unwrap();
    assert_eq!(runs.height(), 8);
    assert_eq!(runs.column("scheme.fragile.load").unwrap().null_count(), 2);
    let panicked = program().run_str(EXPERIMENT).unwrap_err();
    assert!(!panicked.is_bad_input() && panicked.to_string().contains("too heavy"), "{panicked}");
    assert!(Hopsweep::new().run_str(EXPERIMENT).unwrap_err().is_bad_input());
}

fn main() -> ExitCode {
    if env::var_os(AS_PROGRAM).is_some() {
        return program().main();
    }
    // How test runners ask for the names of the tests.
    if env::args().any(|argument| argument == "--list") {
        if !env::args().any(|argument| argument == "--ignored") {
            println!("own_program: test");
        }
        return ExitCode::SUCCESS;
    }
    let tests = [
        a_panic_is_reported_with_its_command_and_the_other_runs_are_kept,
        another_build_reuses_only_the_runs_of_built_in_schemes,
        a_program_gets_a_data_frame_or_an_error,
    ];
    tests.iter().for_each(|test| test(&env::current_exe().unwrap()));
    println!("{} passed, 0 failed", tests.len());
    ExitCode::SUCCESS
}
