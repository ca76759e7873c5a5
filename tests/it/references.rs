//! Results of other programs and of closed forms. docs/validation.md says where they come from.

use hopsweep::Hopsweep;

/// The rows of `expected.csv`, each with the run that should give it.
fn replay(
    folder: &str,
    movement: &str,
    settings: impl Fn(&[&str]) -> String,
) -> Vec<(Vec<String>, [f64; 2])> {
    let folder = format!("{}/validation/{folder}", env!("CARGO_MANIFEST_DIR"));
    let expected = std::fs::read_to_string(format!("{folder}/expected.csv")).unwrap();
    let run = |row: &str| {
        let cells: Vec<_> = row.split(',').collect();
        let file = format!(
            "seeds = 1\ntime.duration = 10001\nmobility.file = '{folder}/{movement}'\nrequests.file = '{folder}/requests.csv'\n\
             data = {{ owners = 'server', items = 500, size = 1000 }}\n{}",
            settings(&cells)
        );
        let runs = Hopsweep::new().run_str(&file).unwrap();
        let value = |name| runs.column(name).unwrap().get(0).unwrap().try_extract::<f64>().unwrap();
        (
            cells.iter().map(|&cell| cell.to_owned()).collect(),
            [value("local_hits") + value("path_hits"), value("hops")],
        )
    };
    expected.lines().skip(1).map(run).collect()
}

#[test]
fn hits_and_hops_on_a_tree_are_those_of_icarus() {
    let settings = |row: &[&str]| {
        format!(
            "scheme.name = '{}'\ncache = {{ policy = '{}', size = '{} items' }}",
            row[0], row[1], row[2]
        )
    };
    let rows = replay("icarus", "tree.ns", settings);
    assert_eq!(rows.len(), 12);
    for (row, [hits, hops]) in rows {
        assert_eq!(
            (hits.to_string(), hops.to_string()),
            (row[3].clone(), row[4].clone()),
            "{row:?}"
        );
    }
}

#[test]
fn hits_of_one_cache_are_those_of_libcachesim() {
    let settings = |row: &[&str]| {
        format!(
            "scheme.name = 'simple'\ncache = {{ policy = '{}', size = '{} items' }}",
            row[0], row[1]
        )
    };
    let rows = replay("libcachesim", "pair.ns", settings);
    assert_eq!(rows.len(), 12);
    for (row, [hits, _]) in rows {
        assert_eq!(hits.to_string(), row[2], "{row:?}");
    }
}

#[test]
fn hits_and_hops_with_two_owners_and_large_caches_are_those_of_icarus() {
    let settings = |row: &[&str]| {
        format!(
            "scheme.name = '{}'\ncache.size = '{} items'\nclass.owners = {{ nodes = [0, 1], owns = true, cache.size = 0 }}\n\
             class.large = {{ nodes = [2, 3, 4, 5, 6, 7], cache.size = '{} items' }}",
            row[0], row[1], row[2]
        )
    };
    let rows = replay("icarus-classes", "tree.ns", settings);
    assert_eq!(rows.len(), 6);
    for (row, [hits, hops]) in rows {
        let margins = if row[0] == "prob-cache" { [100.0, 0.12] } else { [0.0, 0.0] };
        let [their_hits, their_hops] = [3, 4].map(|cell| row[cell].parse::<f64>().unwrap());
        let is_near =
            (hits - their_hits).abs() <= margins[0] && (hops - their_hops).abs() <= margins[1];
        assert!(is_near, "{hits} and {hops} for {row:?}");
    }
}
