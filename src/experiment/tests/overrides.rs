use super::{load_with, points};
use crate::experiment::{Experiment, Overrides, Seeds, Source};

const TWO_SWEEPS: &str = "
    [sweep.a]
    scheme.name = ['none', 'lce']
    cache.size = [1, 2]
    [sweep.b]
    cache.size = 3";

fn setting(flags: &[&str]) -> Overrides {
    Overrides { set: flags.iter().map(|&flag| flag.to_owned()).collect(), ..Overrides::default() }
}

fn set(text: &str, flags: &[&str]) -> Experiment {
    load_with(text, &setting(flags)).unwrap()
}

fn times(text: &str, flags: &[&str]) -> Vec<(f64, f64)> {
    let experiment = load_with(text, &Overrides { quick: true, ..setting(flags) }).unwrap();
    let points = experiment.sweeps.iter().flat_map(|sweep| &sweep.points);
    points.map(|point| (point.scenario.setting.duration, point.scenario.warmup)).collect()
}

#[test]
fn a_single_value_holds_in_every_sweep() {
    let experiment = set(TWO_SWEEPS, &["cache.size=1kB", "CACHE.SIZE = 9"]);
    assert_eq!(points(&experiment, 0), ["none 9B", "lce 9B"]);
    assert_eq!(points(&experiment, 1), ["group 9B"]);
}

#[test]
fn a_list_replaces_the_axis_where_there_is_one() {
    for list in ["8,9", "[8, 9]", "['8 B', '9 B']", "[8B,9B]", "{from=8,to=9,step=1}"] {
        let experiment = set(TWO_SWEEPS, &[&format!("cache.size={list}")]);
        assert_eq!(points(&experiment, 0), ["none 8B", "none 9B", "lce 8B", "lce 9B"]);
        assert_eq!(points(&experiment, 1), ["group 3B"]);
    }
}

#[test]
fn a_list_for_a_key_that_nothing_varies_is_a_new_axis() {
    assert_eq!(
        points(&set(TWO_SWEEPS, &["cache.policy=lru,fifo"]), 1),
        ["group 3B lru", "group 3B fifo"]
    );
}

#[test]
fn zipped_rows_and_variants_are_selected_where_they_can_be() {
    let zip = "[sweep.a]\nnetwork.nodes = [10, 20]\nnetwork.width = [1, 2]\nzip = ['network.nodes', 'network.width']";
    assert_eq!(points(&set(zip, &["network.nodes=20"]), 0), ["group 20 2m"]);
    assert_eq!(points(&set(zip, &["network.nodes=7"]), 0), ["group 7 1m", "group 7 2m"]);

    let variants = "sweep.a.variant = [{ label = 'A', scheme.name = 'lce' }, { label = 'B', scheme.name = 'lcd' }]";
    assert_eq!(points(&set(variants, &["scheme.name=lcd,none"]), 0), ["lcd B"]);
    assert_eq!(points(&set(variants, &["variant=A"]), 0), ["lce A"]);
    assert_eq!(points(&set(variants, &["scheme.name=none"]), 0), ["none"]);
}

#[test]
fn quick_shortens_the_time_and_the_warm_up_in_proportion() {
    assert_eq!(times("time.warmup = 600", &[]), [(300.0, 30.0)]);
    assert_eq!(times("time = { duration = 100, warmup = 10 }", &[]), [(100.0, 10.0)]);
    assert_eq!(times("time.warmup = 600\nquick.time.duration = 60", &[]), [(60.0, 6.0)]);
    assert_eq!(times("time.warmup = 600\nquick.time.warmup = 1", &[]), [(300.0, 1.0)]);
    assert_eq!(times("time.warmup = 600", &["time.duration=20"]), [(20.0, 2.0)]);
    assert_eq!(times("sweep.a.time.duration = [1000, 3000]", &[]), [(100.0, 0.0), (300.0, 0.0)]);
    assert_eq!(
        times("quick.time.duration = 9\nsweep.a.quick.time.duration = 5\nsweep.b = {}", &[]),
        [(5.0, 0.0), (9.0, 0.0)]
    );
}

#[test]
fn quick_keeps_every_row_of_a_zip_and_every_variant() {
    let zip = "[sweep.a]\ntime.duration = [900, 3000]\ndata.items = [10, 20]\nnetwork.nodes = [5, 6]\n\
               zip = ['time.duration', 'data.items', 'network.nodes']\n";
    assert_eq!(times(&format!("{zip}quick.time.duration = 60"), &[]), [(60.0, 0.0); 2]);
    assert_eq!(times(zip, &["time.duration=20"]), [(20.0, 0.0); 2]);
    assert_eq!(times(&format!("{zip}quick.data.items = 10"), &[]).len(), 2);
    assert_eq!(times(&format!("{zip}quick.data.items = [10]"), &[]).len(), 1);
    let variants = "[sweep.a]\nquick.time.duration = 9\nvariant = [{ label = 'x', time.duration = 900 }, { label = 'y' }]";
    assert_eq!(times(variants, &[]), [(9.0, 0.0); 2]);
}

#[test]
fn seeds_read_alike_from_a_file_and_a_flag_and_are_written_back() {
    for (written, flag, expected) in [
        ("3", "3", &[1, 2, 3][..]),
        ("[7]", "7-7", &[7]),
        ("[9, 0, 4, 5]", "0,4-5,9", &[0, 4, 5, 9]),
        ("{ from = 13, to = 11 }", "11-13", &[11, 12, 13]),
        ("{ from = 10, to = 35, step = 10 }", "10,20,30", &[10, 20, 30]),
    ] {
        let seeds = set(&format!("seeds = {written}"), &[]).sweeps[0].seeds.clone();
        assert_eq!(Vec::from_iter((0..seeds.max).map(|index| seeds.nth(index))), expected);
        assert_eq!((seeds.to_string(), flag.parse()), (flag.to_owned(), Ok(seeds)));
    }
    for flag in ["0", "", "1,1", "-3", "1-9999999999", "a", "1-2-3"] {
        assert!(flag.parse::<Seeds>().is_err(), "{flag}");
    }
}

#[test]
fn the_seeds_flag_beats_quick_which_beats_the_file() {
    let seeds = |quick, seeds| {
        let overrides = Overrides { quick, seeds, ..Overrides::default() };
        let experiment =
            load_with("seeds = 7\nsweep.a = {}\nsweep.b.quick.seeds = 4", &overrides).unwrap();
        experiment.sweeps.iter().map(|sweep| sweep.seeds.clone()).collect::<Vec<_>>()
    };
    assert_eq!(seeds(false, None), [7, 7].map(Seeds::exactly));
    assert_eq!(seeds(true, None), [2, 4].map(Seeds::exactly));
    assert_eq!(seeds(true, Some(Seeds::exactly(3))), [3, 3].map(Seeds::exactly));
}

#[test]
fn a_bad_flag_is_named() {
    for (flag, expected) in [
        ("cache.size", "--set cache.size: write KEY=VALUE"),
        ("cache.sise=1", "did you mean `cache.size`"),
        ("cache.size=1,,2", "--set cache.size=1,,2: cache.size:"),
        ("time.warmup=7000", "--set time.warmup=7000: time.warmup: it must be shorter"),
        ("seeds=3", "--seeds N"),
    ] {
        let message = load_with("", &setting(&[flag])).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn every_built_in_experiment_takes_overrides() {
    let flags = [
        "cache.size=400kB",
        "scheme.name=zone,group",
        "scheme.name=none",
        "time.duration=20s",
        "network.range=250m",
    ];
    let all = flags.map(|flag| setting(&[flag])).into_iter().chain(
        [&[][..], &["time.duration=5s"]].map(|flags| Overrides { quick: true, ..setting(flags) }),
    );
    for overrides in all {
        for source in Source::all_built_in() {
            let loaded = Experiment::load(&source, &overrides, &crate::schemes::registry());
            assert!(loaded.is_ok(), "{overrides:?}: {}", loaded.unwrap_err());
        }
    }
}
