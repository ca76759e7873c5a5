use super::{load, points};
use crate::experiment::Seeds;
use proptest::prelude::*;

#[test]
fn a_file_without_a_sweep_is_one_point_of_defaults() {
    let experiment = load("").unwrap();
    assert_eq!(experiment.sweeps[0].name, "base");
    assert_eq!(experiment.sweeps[0].seeds, Seeds::exactly(10));
    assert_eq!(points(&experiment, 0), ["group"]);
    assert!(experiment.warnings[0].contains("the file is empty"));
}

/// Stored robustness.json files hold such digests. This one covers every kind of value.
#[test]
fn the_digest_of_a_sweep_is_that_of_earlier_releases() {
    let experiment = load(
        "seeds = { min = 2, max = 4, metric = 'hit_ratio', precision = '5 %' }
         requests.fold = false
         churn.downtime = 'none'
         [sweep.a]
         cache.size = ['20 kB', '5 items']
         scheme.name = ['none', 'lce']
         exclude = { scheme.name = 'none' }",
    )
    .unwrap();
    assert_eq!(
        experiment.sweeps[0].digest,
        "8815e8a58c94b7559ed82b39a370509335a01299011cd6ded7d5857e1ab1ab37"
    );
}

#[test]
fn every_sweep_has_a_value_in_every_column() {
    let experiment = load(
        "churn = { nodes = 2, interval = '30 s' }
         [sweep.a]
         cache.size = ['1 kB', '5 items']
         scheme.name = ['none', 'lce']
         [sweep.b]
         seeds = 3
         cache.size = '2 kB'
         churn.downtime = ['1 min']",
    )
    .unwrap();
    assert_eq!(
        points(&experiment, 0),
        ["none 1kB 30s", "lce 1kB 30s", "none 5items 30s", "lce 5items 30s"]
    );
    assert_eq!(points(&experiment, 1), ["group 2kB 60s"]);
    assert_eq!(experiment.sweeps[0].points[3].scenario.cache_bytes, 50_000);
    assert_eq!(experiment.sweeps[0].axes, [[1], [0]]);
    assert_eq!(experiment.sweeps[1].seeds, Seeds::exactly(3));
}

#[test]
fn zipped_axes_advance_together_and_exclusions_need_all_their_keys() {
    let experiment = load(
        "[sweep.a]
         network.nodes = [10, 20, 30]
         scheme.name = ['none', 'lce']
         network.width = [100, 100, 300]
         zip = ['network.nodes', 'network.width']
         exclude = [{ scheme.name = 'lce', network.nodes = [10, 30] }]",
    )
    .unwrap();
    assert_eq!(
        points(&experiment, 0),
        ["none 10 100m", "none 20 100m", "lce 20 100m", "none 30 300m"]
    );
    assert_eq!(experiment.sweeps[0].axes, [vec![1, 2], vec![0]]);
}

#[test]
fn a_variant_sets_its_keys_and_leaves_the_rest() {
    let experiment = load(
        "[sweep.a]
         variant = [
           { label = 'Short', scheme.name = 'zone', scheme.zone.wait = '5 ms' },
           { label = 'None', scheme.name = 'lce', cache.policy = 'fifo' },
         ]",
    )
    .unwrap();
    assert_eq!(points(&experiment, 0), ["zone Short 0.005s lru", "lce None none fifo"]);
}

#[test]
fn an_option_does_not_multiply_other_schemes() {
    let experiment =
        load("[sweep.a]\nscheme.name = ['zone', 'lce']\nscheme.zone.wait = [1, 2]").unwrap();
    assert_eq!(points(&experiment, 0), ["zone 1s", "zone 2s", "lce none"]);
}

#[test]
fn names_match_in_any_letter_case() {
    let shouted = load(
        "Seeds = 2\n[SWEEP.a]\nScheme.Name = ['LCE']\nCACHE.size = { From = '1KB', To = '2 kb', Step = 1000 }",
    );
    assert_eq!(points(&shouted.unwrap(), 0), ["lce 1kB", "lce 2kB"]);
}

#[test]
fn a_range_can_descend_and_can_multiply() {
    for (range, expected) in [
        ("from = '0.3 s', to = '0.1 s', step = '100 ms'", ["0.3s", "0.2s", "0.1s"]),
        ("from = 9, to = 4, step = -2", ["9s", "7s", "5s"]),
        ("from = '1 ms', to = '0.1 s', factor = 10", ["0.001s", "0.01s", "0.1s"]),
        ("from = '1 min', to = 10, factor = 2", ["60s", "30s", "15s"]),
        ("from = 8, to = 2, factor = 0.5", ["8s", "4s", "2s"]),
    ] {
        let experiment = load(&format!("sweep.a.mobility.pause = {{ {range} }}")).unwrap();
        assert_eq!(points(&experiment, 0), expected.map(|pause| format!("group {pause}")));
    }
}

#[test]
fn marks_are_kept_with_their_values() {
    let experiment = load(
        "network.nodes = { value = 50, paper = 'Table I' }
         [sweep.a]
         cache.size = { from = '1 kB', to = '2 kB', step = '1 kB', assumed = 'Not given.' }",
    )
    .unwrap();
    let marks = experiment.provenance.iter();
    let marks: Vec<_> = marks
        .map(|mark| (mark.sweep.as_deref(), &*mark.key, &*mark.value, mark.assumed, &*mark.note))
        .collect();
    let range = (Some("a"), "cache.size", "1 kB to 2 kB by 1 kB", true, "Not given.");
    assert_eq!(marks, [(None, "network.nodes", "50", false, "Table I"), range]);
    assert_eq!(experiment.sweeps[0].points[1].scenario.setting.nodes, 50);
}

#[test]
fn a_large_network_is_within_the_limits() {
    let text = "time.duration = 600\ndata.items = 100000\nnetwork = { nodes = 10000, width = '15 km', height = '5 km' }";
    assert_eq!(load(text).unwrap().sweeps[0].points[0].scenario.setting.nodes, 10_000);
}

proptest! {
    #![proptest_config(crate::seeded::cases(60))]

    #[test]
    fn a_range_is_the_list_of_its_steps(
        (key, unit) in prop::sample::select(vec![
            ("mobility.pause", "ms"), ("mobility.pause", "min"), ("requests.rate", "/min"), ("mobility.min_speed", "km/h"),
        ]),
        from in 1..500u32,
        step in 1..300u32,
        count in 1..9u32,
        beyond in 0..300u32,
    ) {
        let hundredths = |n: u32| format!("'{}.{:02} {unit}'", n / 100, n % 100);
        let to = from + step * (count - 1) + beyond % step * (beyond % 2);
        let range = format!("{{ from = {}, to = {}, step = {} }}", hundredths(from), hundredths(to), hundredths(step));
        let list: Vec<String> = (0..count).map(|n| hundredths(from + n * step)).collect();
        let [stepped, listed] = [range, format!("[{}]", list.join(","))].map(|axis| load(&format!("sweep.a.{key} = {axis}")).unwrap());
        prop_assert_eq!(points(&stepped, 0), points(&listed, 0));
    }

    #[test]
    fn a_grid_is_its_nested_loops(sizes in [1..4u32, 1..4, 1..4], left_out in 1..4u32) {
        let axis = |index: usize| format!("{:?}", Vec::from_iter(0..=sizes[index]));
        let left_out = left_out.min(sizes[1]);
        let text = format!(
            "[sweep.a]\nrequests.retries = {}\nchurn.nodes = {}\nenergy.send = {}\nexclude = {{ churn.nodes = {left_out}, energy.send = 0 }}",
            axis(0), axis(1), axis(2),
        );
        let mut expected = Vec::new();
        for a in 0..=sizes[0] {
            for b in 0..=sizes[1] {
                expected.extend((0..=sizes[2]).filter(|&c| (b, c) != (left_out, 0)).map(|c| format!("group {a} {b} {c}")));
            }
        }
        prop_assert_eq!(points(&load(&text).unwrap(), 0), expected);
    }
}
