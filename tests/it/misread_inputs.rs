//! Inputs that could end with exit 0 and wrong numbers. Each has a folder in `tests/fixtures/inputs`.

use crate::workspace::{Call, SMALL, Workspace};

fn case(name: &str) -> Workspace {
    Workspace::with_fixture(&format!("inputs/{name}"))
}

/// The call goes through with this warning, and `--strict` refuses it and writes nothing.
#[track_caller]
fn warns(here: &Workspace, arguments: &str, words: &str) -> Call {
    here.call(&format!("{arguments} --strict --out refused")).exits(2).says(words);
    assert!(!here.path("refused").exists());
    let call = here.ok(arguments);
    let mut warnings = call.stderr.lines().filter(|line| line.starts_with("warning: "));
    assert!(warnings.any(|line| line.contains(words)), "expected {words:?} in:\n{}", call.stderr);
    call
}

/// A metric that `inspect` printed.
#[track_caller]
fn metric(call: &Call, name: &str) -> f64 {
    let line = call.stdout.lines().find(|line| line.split_whitespace().next() == Some(name));
    line.expect(name).split_whitespace().nth(1).unwrap().parse().unwrap()
}

/// A column of the requests that `inspect` simulated.
fn requested(here: &Workspace, column: &str) -> Vec<String> {
    here.rows("results/e/workload.csv").iter().map(|row| row[column].clone()).collect()
}

#[test]
fn every_command_says_what_it_read() {
    let here = case("trace-never-moves");
    let lines = [
        "m.movements: BonnMotion, 2 nodes, 650 x 1 m, 1700000000 s to 1700000060 s",
        "q.csv: table, 1 request from 1 node for 1 item, 40 s to 40 s",
    ];
    for command in ["run e.toml --dry-run", "inspect e.toml", "run e.toml"] {
        here.ok(command).says(lines[0]).says(lines[1]);
    }
    let page = here.read("results/e/report.html");
    assert!(lines.iter().all(|line| page.contains(line)));
    let report = here.read("results/e/report.html");
    assert!(lines.iter().all(|line| report.contains(line)));
}

#[test]
fn a_trace_of_unix_times_is_named_and_can_be_started_there() {
    let here = case("trace-never-moves");
    let unmoved = warns(&here, "inspect e.toml", "all movement lies after the end of the run");
    assert_eq!(metric(&unmoved.says("mobility.start = \"1700000000 s\""), "failed"), 0.0);
    // At 40 s the owner is 450 m away.
    assert_eq!(
        metric(&here.ok("inspect e.toml --strict --set mobility.start=1700000000"), "failed"),
        1.0
    );
}

#[test]
fn a_trace_that_ends_early_is_named() {
    let here = case("trace-shorter-than-run");
    warns(&here, "inspect e.toml", "movement ends at 20 s of 6000 s");
    here.ok("inspect e.toml --strict --set time.duration=20");
}

#[test]
fn degrees_are_named_and_can_be_projected() {
    let here = case("degrees-as-metres");
    assert_eq!(metric(&warns(&here, "inspect e.toml", "look like degrees"), "failed"), 0.0);
    // 0.05 degrees of latitude are 5560 m, and 0.01 of longitude are 754 m at 47.3 degrees north.
    let projected = here.ok("inspect e.toml --strict --set mobility.coordinates=lon-lat");
    assert_eq!(metric(&projected.says("754 x 5560 m"), "failed"), 1.0);
    here.ok("inspect e.toml --strict --set mobility.coordinates=metres");
}

#[test]
fn parked_vehicles_are_named_and_can_be_taken_off_the_road() {
    let here = case("sumo-vehicles-off-the-road");
    let parked = warns(&here, "inspect e.toml", "mobility.presence").says("mobility.activity");
    assert_eq!(metric(&parked, "failed"), 0.0);
    let traced = "inspect e.toml --strict --set mobility.presence=traced";
    assert_eq!(metric(&here.ok(traced), "failed"), 1.0);
    here.write("q.csv", "time,node,item\n49.5,0,2\n50.5,0,5\n52.5,0,8\n53.5,0,11\n");
    here.ok(traced);
    let hops = here.rows("results/e/requests.csv").into_iter().map(|row| row["hops"].clone());
    assert_eq!(Vec::from_iter(hops), ["", "2", "2", ""]);
    here.ok("inspect e.toml --strict --set mobility.presence=always");
    here.call(&format!("{traced} --set churn.nodes=1")).exits(2).says("set this key to 0");
}

#[test]
fn vehicles_on_the_road_have_the_time_and_the_degree_that_sumo_gives() {
    let here = case("sumo");
    assert!(metric(&warns(&here, "inspect e.toml", "stand parked"), "degree") > 5.0);
    for how in ["mobility.activity=activity.tcl.gz", "mobility.presence=traced"] {
        // The ns-2 file lags a step, which takes most of the margin, so chance must take little.
        let call = here.ok(&format!("inspect e.toml --strict --set requests.rate=100 --set {how}"));
        assert!((metric(&call, "requests") / 100.0 / 6288.0 - 1.0).abs() < 0.02, "{}", call.stdout);
        assert!((metric(&call, "degree") / 1.8451 - 1.0).abs() < 0.02, "{}", call.stdout);
    }
}

#[test]
fn every_scheme_and_link_runs_while_nodes_enter_and_leave() {
    let here = case("sumo");
    let listed = here.ok("list schemes").stdout;
    let schemes: Vec<&str> =
        listed.lines().skip(1).flat_map(|line| line.split(' ').next()).collect();
    // Nobody is on the road after 300 s.
    let text = format!(
        "seeds = 1\nfigure = []\ntime.duration = 30\ndata = {{ owners = 'server', size = 500, items = 20 }}\n\
         mobility = {{ file = 'mobility.tcl.gz', activity = 'activity.tcl.gz' }}\n\
         [sweep.s]\nscheme.name = {schemes:?}\nmobility.start = [0, 285]\n\
         network.link = ['ideal', 'csma', 'csma']\nnetwork.routing = ['shortest', 'aodv', 'dsdv']\n\
         zip = ['network.link', 'network.routing']"
    );
    here.write("e.toml", text);
    here.ok("run e.toml");
    let rows = here.rows("results/e/runs.csv");
    assert_eq!(rows.len(), 6 * schemes.len());
    // The same requests are issued whatever the scheme and the link.
    for row in &rows {
        let first = rows.iter().find(|other| other["mobility.start"] == row["mobility.start"]);
        assert!(row["requests"] != "0" && row["requests"] == first.unwrap()["requests"], "{row:?}");
    }
}

#[test]
fn a_table_that_happens_to_parse_as_bonnmotion_is_named() {
    let here = case("other-table-read-as-bonnmotion");
    here.ok("inspect e.toml --strict").says("3 nodes, 5 contacts");
    // Without Haggle's count of each pair's contacts, six numbers may as well be two of BonnMotion's fixes.
    here.write("contacts.dat", here.read("contacts.dat").replacen("\t1\t0", "\t7\t0", 1));
    warns(&here, "inspect e.toml", "mobility.format").says("5 nodes").says("these are 3 devices");
    let confirmed = here.ok("inspect e.toml --set mobility.format=bonnmotion");
    assert!(!confirmed.stderr.contains("mobility.format"), "{}", confirmed.stderr);
}

#[test]
fn a_table_with_the_id_first_is_read_so_and_a_refusals_advice_can_be_followed() {
    let here = case("advice-that-misleads");
    warns(&here, "inspect e.toml", "id-time-x-y").says("2 nodes");
    here.write("m.if", here.read("m.if").split_once('\n').unwrap().1);
    here.call("inspect e.toml").exits(2).says("\"id-time-x-y\"");
    here.ok("inspect e.toml --strict --set mobility.format=id-time-x-y --set time.duration=30")
        .says("2 nodes");
}

#[cfg(unix)]
#[test]
fn a_whole_ns2_script_is_named_and_the_advice_cuts_out_its_movement() {
    let here = case("whole-ns2-script");
    let refusal = here.call("inspect e.toml").exits(2).says("simulation script").stderr;
    assert!(!refusal.contains("quote"), "{refusal}");
    let advice = refusal.split('`').nth(1).unwrap().replace("SCRIPT", "m.tcl");
    Call::of(here.command_of("sh", "-c").arg(advice)).exits(0);
    here.ok("inspect e.toml --strict --set mobility.file=moves.tcl").says("ns-2, 2 nodes");
}

#[test]
fn a_movement_file_from_the_command_line_wins_and_one_that_loses_is_named() {
    let here = case("movement-file-ignored");
    assert_eq!(
        metric(&here.ok("inspect e.toml --strict --set mobility.file=m.tcl"), "failed"),
        1.0
    );
    let both = "inspect e.toml --set mobility.file=m.tcl --set mobility.model=static";
    assert_eq!(metric(&warns(&here, both, "needs mobility.model = \"trace\""), "failed"), 0.0);
    here.write("e.toml", here.read("e.toml") + "mobility.file = 'm.tcl'");
    warns(&here, "inspect e.toml", "mobility.file has no effect");

    here.ok("init");
    let starter = warns(&here, "inspect --set mobility.file=m.tcl", "the movement file has only 2");
    assert_eq!(metric(&starter, "degree"), 0.0);
}

#[test]
fn an_axis_without_effect_names_its_switch_and_costs_no_runs() {
    let here = case("axis-without-effect");
    let need =
        "requests.zipf_alpha of sweep `s` has no effect: it needs requests.popularity = \"zipf\"";
    warns(&here, "run e.toml", need).says("e: 3 runs");
    here.ok("run e.toml --strict --set requests.popularity=zipf").says("e: 6 runs");

    let call =
        warns(&case("keys-without-effect"), "run e.toml --dry-run", "cache.policy = \"value\"");
    let call = call
        .says("16 points, 1 distinct run,")
        .says("data.frames above 1")
        .says("behaviour.greedy above 0");
    assert_eq!(call.says("resources.battery").stderr.matches("has no effect").count(), 4);
}

#[test]
fn a_size_in_bits_and_a_cache_below_an_item_are_named() {
    let here = case("bits-as-bytes");
    warns(&here, "run e.toml --dry-run", "\"2Mb\" was read as bytes and may mean bits");
    here.ok("run e.toml --dry-run --strict --set cache.size=2MB");

    let here = case("cache-smaller-than-an-item");
    warns(&here, "run e.toml --set cache.size=200,400,600kB", "200 B or 400 B holds no 10 kB item");
    here.ok("run e.toml --dry-run --strict --set cache.size=0,10kB");
}

#[test]
fn a_quick_run_keeps_the_rows_of_a_zip_and_reports_its_own_times() {
    let here = case("quick-drops-zip-rows");
    here.ok("run e.toml --quick --dry-run")
        .says("requests.rate = 0.02/s, 0.2/s")
        .says("time.duration = 60 s\n");
    here.write("e.toml", SMALL.replace("'40 s'", "{ value = '6000 s', paper = 'Table I' }"));
    here.ok("run e.toml --quick");
    assert!(here.read("results/e-quick/report.html").contains("300s in these runs, for 6000 s"));
}

#[test]
fn names_of_other_simulators_suggest_ours() {
    let here = case("did-you-mean");
    here.call("run e.toml --set nodes=50").exits(2).says("did you mean `network.nodes`?");
    here.call("run e.toml --set replications=5").exits(2).says("did you mean `seeds`?");
}

#[test]
fn logs_with_addresses_names_and_unix_times_run_as_they_are() {
    for (name, column, expected) in [
        ("ip-addresses", "node", ["0", "2", "1"]),
        ("logs-with-real-times", "time", ["0", "12", "30"]),
        ("names-of-items", "item", ["3", "12", "7"]),
    ] {
        let here = case(name);
        assert_eq!(metric(&here.ok("inspect e.toml --strict"), "requests"), 3.0);
        assert_eq!(requested(&here, column), expected);
    }
    let here = case("names-of-items");
    warns(&here, "inspect e.toml --set data.items=5", "raise data.items to 13");
    assert_eq!(requested(&here, "item"), ["0", "2", "1"]);
    let here = case("ip-addresses");
    here.write("q.csv", "time,client,object\n1,10.0.0.200,/a\n2,10.0.0.9,/a\n");
    here.ok("inspect e.toml --strict");
    assert_eq!(requested(&here, "node"), ["1", "0"]);
}

#[test]
fn ratings_and_a_servers_log_run_by_the_advice_that_they_get() {
    let ratings = "userId,movieId,rating,timestamp\n\
        610,193609,4.0,964982703\n1,50,4.0,964983303\n7,3,4.0,964983903\n88,50,5.0,964984503\n";
    let entry = |client, minute, path| {
        format!(
            "{client}.example - - [01/Jul/1995:00:{minute}:00 -0400] \"GET {path} HTTP/1.0\" 200 6\n"
        )
    };
    let log = [
        entry("z", "00", "/z"),
        entry("a", "10", "/m"),
        entry("b", "20", "/a"),
        entry("c", "30", "/m"),
    ];
    for content in [ratings.to_owned(), log.concat()] {
        let here = Workspace::with("time.duration = 60\nnetwork.nodes = 3\nrequests.file = 'log'");
        here.write("log", content);
        here.call("inspect e.toml").exits(2).says("requests.fold = true");
        warns(&here, "inspect e.toml --set requests.fold=true", "requests.speedup = 31");
        here.ok("inspect e.toml --strict --set requests.fold=true --set requests.speedup=40");
        assert_eq!(requested(&here, "time"), ["0", "15", "30", "45"]);
        assert_eq!(requested(&here, "node"), ["0", "0", "1", "2"]);
        assert_eq!(requested(&here, "item"), ["2", "1", "0", "1"]);
        here.ok("inspect e.toml --set requests.fold=true --set requests.speedup=40 --set data.owners=server");
        assert_eq!(requested(&here, "node"), ["2", "1", "2", "1"]);
    }
}

#[test]
fn a_request_files_nodes_are_those_of_the_movement_file() {
    let here = case("node-ids-of-two-files");
    let call = here.ok("inspect e.toml --strict");
    assert_eq!([metric(&call, "source_answers"), metric(&call, "failed")], [1.0, 0.0]);
    here.write("q.csv", "time,node,item\n5,n2,0\n6,n9,0\n");
    here.call("inspect e.toml").exits(2).says("the movement file has no node `n9`");

    here.write("m.one", here.read("m.one").replace('n', ""));
    here.write("q.csv", "time,node,item\n5,3,0\n6,1,0\n");
    here.ok("inspect e.toml --strict");
    assert_eq!(requested(&here, "node"), ["2", "0"], "3 fits only as an id");
    here.write("q.csv", "time,node,item\n5,2,0\n");
    warns(&here, "inspect e.toml", "requests.node_ids");
    assert_eq!(requested(&here, "node"), ["2"]);
    here.ok("inspect e.toml --strict --set requests.node_ids=movement");
    assert_eq!(requested(&here, "node"), ["1"]);
}

/// Thinning would take 10¹¹ draws for each request.
#[test]
fn short_active_periods_with_long_idle_ones_end() {
    let here = case("long-idle-periods");
    here.ok("run e.toml");
    assert_eq!(here.rows("results/e/runs.csv")[0]["requests"], "0");
}

#[test]
fn an_exported_jump_reads_back_at_its_time() {
    let here = case("export-jump");
    here.ok("inspect e.toml");
    // Node 0 jumps from (20, 20) to (300, 300) at 10 s, which is 141 m from node 1.
    for (time, hops) in [(9, ""), (10, "1")] {
        here.ok(&format!("inspect e.toml --out again --set mobility.file=results/e/movement.tcl --set network.range=142 --at {time}"));
        assert_eq!(here.rows("again/e/hops.csv")[0]["hops"], hops);
    }
}

#[test]
fn the_starter_and_the_built_in_experiments_get_no_warning() {
    let here = Workspace::with("");
    here.ok("init");
    for command in ["run", "run --quick", "reproduce", "reproduce --quick"] {
        here.ok(&format!("{command} --dry-run --strict"));
    }
}
