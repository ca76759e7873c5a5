use super::*;

fn position(path: &[Fix], time: f64) -> (f64, f64) {
    let next = path.partition_point(|fix| fix.time <= time);
    let (from, to) = (path[next.saturating_sub(1)], path[next.min(path.len() - 1)]);
    let share = if to.time > from.time { (time - from.time) / (to.time - from.time) } else { 0.0 };
    let micrometres = |metres: f64| (metres * 1e6).round() / 1e6;
    (micrometres(from.x + share * (to.x - from.x)), micrometres(from.y + share * (to.y - from.y)))
}

/// Node 0 waits 10 s, goes east at 2 m/s for 10 s and stays; node 1 stands at (5, 50).
fn assert_is_the_walk(text: &str) {
    let trace = parse(text).unwrap_or_else(|flaw| panic!("{flaw:?} in {text}"));
    assert_eq!(trace.extent(), Extent { nodes: 2, width: 20.0, height: 50.0 }, "{text}");
    for (time, x) in [(0.0, 0.0), (10.0, 0.0), (15.0, 10.0), (20.0, 20.0), (999.0, 20.0)] {
        assert_eq!(position(&trace.paths[0], time), (x, 0.0), "at {time} in {text}");
        assert_eq!(position(&trace.paths[1], time), (5.0, 50.0), "at {time} in {text}");
    }
}

const WALK: &str = r#"# nodes: 2
set god_ [God instance]
$node_(0) set X_ 0.0
$node_(0) set Y_ 0.0
$node_(0) set Z_ 0.0
$node_(1) set X_ 5
$node_(1) set Y_ 5e1
$god_ set-dist 0 1 1
$ns_ at 10.0 "$node_(0) setdest 20 0 2"
$ns_ at 12.0 "$god_ set-dist 0 1 2"
# $ns_ at 13.0 "$node_(0) setdest 20 0 0.0"
"#;

#[test]
fn ns2_scripts_are_read_in_any_order_and_dialect() {
    assert_is_the_walk(WALK);
    assert_is_the_walk(&WALK.lines().rev().collect::<Vec<_>>().join("\n"));
    assert_is_the_walk(&WALK.replace("(1)", "(2)").replace("(0)", "(1)"));
    assert_is_the_walk(&WALK.replace("(1)", "(10)").replace("(0)", "(9)"));
    assert_is_the_walk(&WALK.replace("\"$node_", "\"\\$node_"));
    assert_is_the_walk(&WALK.replace(" \"", " {").replace("\"\n", "} ;# a leg\n"));
    assert_is_the_walk(
        &WALK.replace("Y_ 0.0", "Y_ -30").replace("5e1", "20").replace("0 0 2", "0 -30 2"),
    );
}

#[test]
fn bonnmotion_and_one_files_give_the_same_walk() {
    assert_is_the_walk("0 0 0 10 0 0 20 20 0\n0.0 5 50\n");
    assert_is_the_walk("10 0 0 20 20 0\n\n7 5 50\n");
    assert_is_the_walk("#3D\n10 0 0 1 20 20 0 9\n0 5 50 1\n");
    assert_is_the_walk("10 500000 4e6 20 500020 4e6\n0 500005 4000050\n");
    assert_is_the_walk("0 20 0 20 0 50\n0 10 5 50\n0 9 0 0\n20 9 20 0\n10 9 0 0\n");
    assert_is_the_walk(
        "100 120 0 20 0 50\n100 walker0 0 0\n100 bus#1 5 50\n110 walker0 0 0\n120 walker0 20 0",
    );
}

const DETOURS: &str = r#"$ns_ at 0 "$node_(0) setdest 101 1 1"
$ns_ at 10 "$node_(0) setdest 11 101 2"
$ns_ at 20 "$node_(0) setdest 500 500 0"
$ns_ at 30 "$node_(0) setdest 300 310 1"
$ns_ at 30 "$node_(0) set X_ 300"
$ns_ at 30 "$node_(0) set Y_ 300"
$node_(0) set X_ 1
$node_(0) set Y_ 1
"#;

fn assert_takes_the_detours(trace: &Trace) {
    let expected = [
        (5.0, (6.0, 1.0)),
        (15.0, (11.0, 11.0)),
        (29.9, (11.0, 21.0)),
        (30.0, (300.0, 300.0)),
        (35.0, (300.0, 305.0)),
        (99.0, (300.0, 310.0)),
    ];
    for (time, place) in expected {
        assert_eq!(position(&trace.paths[0], time), place, "at {time}");
    }
}

#[test]
fn a_leg_replaces_an_unfinished_one_and_a_timed_position_is_a_jump() {
    assert_takes_the_detours(&parse(DETOURS).unwrap());
}

#[test]
fn an_exported_script_reads_back_as_the_same_movement() {
    let mut script = Vec::new();
    write_ns2(&parse(DETOURS).unwrap(), &mut script).unwrap();
    assert_takes_the_detours(&parse(str::from_utf8(&script).unwrap()).unwrap());
}

#[test]
fn a_bad_line_is_named_with_its_cause() {
    let cases = [
        (WALK.replace("20 0 2", "20 0 0 2"), 9, "four numbers"),
        (WALK.replace("20 0 2\"", "20 0 2"), 9, "cut short"),
        (WALK.replace("20 0 2", "20 0 -2"), 9, "negative"),
        (WALK.replace("X_ 5", "X_ 5,5"), 6, "`5,5` is not a number"),
        (WALK.replace("X_ 5", "X_ nan"), 6, "no usable number"),
        (WALK.replace("$node_(1) set Y_ 5e1", ""), 6, "$node_(1) set Y_"),
        (WALK.replace("set god_", "puts"), 2, "no movement"),
        ("0 1 1\n0 1 1 5 2 2 7".into(), 2, "7 values"),
        ("5 1 1 4 2 2".into(), 1, "must rise"),
        ("0 9 0 9 0 9\n0 a 1 1\n1 a 1".into(), 3, "time id x y"),
        ("\n<fcd-export>".into(), 2, "starts no movement file"),
    ];
    for (text, line, cause) in cases {
        let flaw = parse(&text).unwrap_err();
        assert!(flaw.line == Some(line) && flaw.problem.contains(cause), "{flaw:?} for {text}");
    }
    assert!(parse("# nothing\n").unwrap_err().problem.contains("no node"));
}

#[test]
fn an_error_names_the_file_and_the_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("walk.ns");
    std::fs::write(&path, WALK.replace("5e1", "fifty").replace('\n', "\r\n")).unwrap();
    let message = read(&path).unwrap_err().to_string();
    assert!(message.contains("walk.ns:7: `fifty`"), "{message}");
}
