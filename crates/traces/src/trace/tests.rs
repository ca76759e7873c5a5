use super::*;
use hopsweep_sim::problem::{Place, Problem};
use hopsweep_sim::scenario::{Extent, Format, Presence, TraceOptions};
use hopsweep_sim::world::{ChurnEvent, Fix, Trace};

fn parse(text: &str) -> Result<Trace, Problem> {
    Ok(Trace::clone(&TraceFile::parse(text, TraceOptions::default())?.trace))
}

fn warnings(text: &str, duration: f64) -> String {
    let file = TraceFile::parse(text, TraceOptions::default()).unwrap();
    file.warnings(duration, duration).into_iter().map(|(_, warning)| warning).collect()
}

fn position(path: &[Fix], time: f64) -> (f64, f64) {
    let next = path.partition_point(|fix| fix.time <= time);
    let from = path[next.saturating_sub(1)];
    let to = path[next.min(path.len() - 1)];
    let share = if to.time > from.time { (time - from.time) / (to.time - from.time) } else { 0.0 };
    let micrometres = |metres: f64| (metres * 1e6).round() / 1e6;
    (micrometres(from.x + share * (to.x - from.x)), micrometres(from.y + share * (to.y - from.y)))
}

/// Node 0 waits 10 s, goes east at 2 m/s for 10 s and stays; node 1 stands at (5, 50).
fn assert_is_the_walk(text: &str) {
    let trace = parse(text).unwrap_or_else(|problem| panic!("{problem:?} in {text}"));
    assert_eq!(
        trace.extent(),
        Extent { nodes: 2, width: 20.0, height: 50.0, ..Extent::default() },
        "{text}"
    );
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
    assert_is_the_walk(
        "Monday\nY (m);Speed;X (m);Vehicle;Time (ms);\n0;1;0;a;10000\n;;;;\n0;1;20,0;a;20000\n50;0;5;b;0\n",
    );
    assert_is_the_walk("# t node x y\n1700000010 a 0 0\n1700000020 a 20 0\n1700000000 b 5 50\n");
    assert_is_the_walk("time,id,x,y\n10,a,0,0\n20,a,20,0\n0,b,5,50\n");
    assert_is_the_walk("\"ID\"; \"Time\"; X; Y\na; 10; 0; 0\na; 20; 20; 0\nb; 0; 5; 50\n");
    assert_is_the_walk("sep=;\nTaxiID;Time;X;Y\n1,0;10;0;−30\n1;20;20;−30\n2,0;0;5;20\n");
    assert_is_the_walk("10 0 0 20 20 0\n\n7 5 50\n");
    assert_is_the_walk("10 0 0 20 20 0\n0 5 50 # stands\n");
    assert_is_the_walk("# each node: time x y\n# per node: t x y ...\n10 0 0 20 20 0\n0 5 50\n");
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
    write_ns2(&parse(DETOURS).unwrap(), (1.0, 1.0), &mut script).unwrap();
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
        ("\n<routes>".into(), 2, "sumo --fcd-output"),
        ("<fcd-export>\n<timestep time=\"0\">".into(), 2, "cut short"),
        ("<fcd-export><timestep time='0'>\n<vehicle id='a' x='1'/>".into(), 2, "no `y`"),
        ("a,b,start,end\n1,2,9,5".into(), 2, "before its start"),
        ("time,id,x\n0,a,1".into(), 1, "no column is called `y`"),
        ("time,id,x,y\n0,a,1,200.5,3".into(), 2, "5 cells"),
        ("hello".into(), 1, "starts no movement file"),
        ("0 a 1 1\n1 a 2 2".into(), 1, "mobility.format = \"time-id-x-y\""),
        ("0.1 CONN 1 2 up\n5 CONN 1 2 do".into(), 2, "time CONN a b up"),
        ("1 2 10 0 1 0\n3 4 30 42 1 0".into(), 1, "looks like a table"),
        ("$ns_ at 0.0 \"$g(0) start\"".into(), 1, "mobility.activity"),
        (format!("if {{$argc}} {{\n}}\n{WALK}"), 1, "simulation script"),
        (
            "for {set i 0} {$i < 5} {incr i} {\n$node_($i) set X_ 1\n}".into(),
            1,
            "simulation script",
        ),
        ("0.0\n10.0\n10.0\n0\n5.0\n20.0\n10.0\n0\n".into(), 1, "DisasterArea"),
        ("set ns_ [new Simulator]\nsource $scen".into(), 1, "loads with `source`"),
        ("set ns_ [new Simulator]\n$node_($i) set X_ 1".into(), 1, "computes its positions"),
    ];
    for (text, line, cause) in cases {
        let problem = parse(&text).unwrap_err();
        assert!(
            problem.place == Place::Line(line) && problem.message.contains(cause),
            "{problem:?} for {text}"
        );
    }
    assert!(parse("# nothing\n").unwrap_err().message.contains("no node"));
}

#[test]
fn an_error_names_the_file_and_the_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("walk.ns");
    std::fs::write(&path, WALK.replace("5e1", "fifty").replace('\n', "\r\n")).unwrap();
    let message = read(&path).unwrap_err().to_string();
    assert!(message.contains("walk.ns:7: `fifty`"), "{message}");
}

#[test]
fn a_trace_that_suits_its_run_gets_no_warning() {
    for text in [
        "0 0 0 10 30 0 60 20 0\n0 5 50\n",
        "0 10 10\n0 90 10\n0 0.5 1.5\n",
        "0 60 0 20 0 50\n0 0 0 0\n0 1 5 50\n60 0 20 0\n60 1 5 50\n",
        // The ids reach maxT as well as the times do.
        "0 60 0 20 0 50\n0 0 0 0\n0 60 5 50\n60 0 20 0\n60 60 5 50\n",
        &WALK.replace("at 10.0", "at 1").replace("20 0 2", "120 0 2"),
    ] {
        assert_eq!(warnings(text, 60.0), "", "{text}");
    }
}

#[test]
fn a_trace_that_does_not_suit_its_run_names_the_key() {
    for (text, expected) in [
        ("10 0 0 60 20 0\n10 5 50", "starts only at 10 s of 60 s; set mobility.start = \"10 s\""),
        ("0 0 0 60 0 0\n0 5 50", "no node moves"),
        ("0 0 0 60 0 0 90 9 9\n0 5 50", "no node moves"),
        ("0 0 0 30 9 9\n0 5 50", "ends at 30 s of 60 s"),
        ("0 0 0 30 9 9 60 1 1\n40 5 50 50 9 50", "1 of its 2 nodes would stand parked"),
        ("20 1.5 2\n40 1 3\n", "mobility.format"),
        ("0 37.751 -122.394 60 37.752 -122.395", "look like degrees"),
    ] {
        let said = warnings(text, 60.0);
        assert!(said.contains(expected), "{said:?} for {text}");
    }
}

#[test]
fn one_slow_last_leg_does_not_hide_the_end_of_a_trace() {
    let node = |(id, speed)| {
        format!(
            "$node_({id}) set X_ 1\n$node_({id}) set Y_ 1\n$ns_ at 0 \"$node_({id}) setdest 101 1 {speed}\"\n"
        )
    };
    let said = warnings(&[(0, 10), (1, 5), (2, 1)].map(node).concat(), 100.0);
    assert!(said.contains("movement ends at 20 s of 100 s"), "{said}");
}

#[test]
fn a_start_cuts_the_trace_and_its_presence() {
    let options = TraceOptions {
        format: Some(Format::TimeFirst),
        start: 15.0,
        presence: Some(Presence::Traced),
        ..TraceOptions::default()
    };
    let rows = "0 a 0 0\n10 a 9 9\n10 b 0 0\n20 b 20 0\n18 c 1 1\n19 c 2 2\n0 d 7 7";
    let file = TraceFile::parse(rows, options).unwrap();
    let inputs = file.inputs();
    assert_eq!(position(&Vec::from_iter(file.trace.path_from(1, inputs.start)), 0.0), (10.0, 0.0));
    assert!(std::sync::Arc::ptr_eq(&file.trace, &file.starting_at(3.0).trace));
    let events = inputs.presence.unwrap();
    let events: Vec<_> = events.iter().map(|&(time, event)| (time.round(), event)).collect();
    use ChurnEvent::{Leaves, Returns};
    assert_eq!(
        events,
        [(0.0, Leaves(0)), (0.0, Leaves(2)), (3.0, Returns(2)), (4.0, Leaves(2)), (5.0, Leaves(1))]
    );
}

#[test]
fn an_export_has_no_timed_position_and_no_destination_on_an_edge() {
    let mut script = Vec::new();
    let trace = parse("0 10 10 10 100 50 10 0 0 20 0 50\n0 3 3 0 4 4\n").unwrap();
    write_ns2(&trace, (100.0, 50.0), &mut script).unwrap();
    let script = String::from_utf8(script).unwrap();
    let timed: Vec<&str> = script.lines().filter(|line| line.starts_with("$ns_")).collect();
    assert_eq!(timed.len(), 3, "{script}");
    for line in timed {
        let words: Vec<&str> = line.split(' ').collect();
        let (x, y): (f64, f64) = (words[5].parse().unwrap(), words[6].parse().unwrap());
        assert!(words[4] == "setdest" && 0.0 < x && x < 100.0 && 0.0 < y && y < 50.0, "{line}");
    }
}
