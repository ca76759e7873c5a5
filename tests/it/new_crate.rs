//! `init --scheme`. CI also builds such a crate, and compares its runs with the original's.

use crate::workspace::Workspace;

#[test]
fn it_writes_a_crate_and_never_overwrites() {
    let here = Workspace::with("");
    here.call("init --scheme mine --from hop").exits(0).says("cargo run --release -- run");
    let manifest: toml::Table = here.read("mine/Cargo.toml").parse().unwrap();
    assert_eq!(manifest["profile"]["release"]["package"]["*"]["opt-level"].as_integer(), Some(0));
    let simulator = &manifest["profile"]["release"]["package"]["hopsweep-sim"];
    assert_eq!(simulator["opt-level"].as_integer(), Some(3));
    assert!(here.read("mine/src/main.rs").contains("with_scheme::<MineScheme>()"));
    assert!(here.read("mine/experiment.toml").contains("data.owners = \"server\""));
    here.call("init --scheme mine").exits(2).says("mine exists already");
    assert!(here.read("mine/src/main.rs").contains("a copy of `hop`"));
}

#[test]
fn a_name_that_would_not_work_is_refused_with_the_fix() {
    let here = Workspace::with("");
    here.call("init --scheme Mine").exits(2).says("lower-case letters");
    here.call("init --scheme ../mine").exits(2).says("lower-case letters");
    here.call("init --scheme 2nd").exits(2).says("begin it with a letter");
    here.call("init --scheme group").exits(2).says("--scheme my-group --from group");
    here.call("init --scheme mine --from grup").exits(2).says("did you mean `group`");
    here.call("init --from group").exits(2).says("--scheme");
    assert!(!here.path("mine").exists());
}
