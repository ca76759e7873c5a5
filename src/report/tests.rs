//! From an experiment's text to its files, without a results folder.

use crate::analysis::{Results, RunTable};
use crate::experiment::{Experiment, Origin, Overrides, Run, Source};
use crate::report::presentation::Presentation;
use crate::scheme::*;
use crate::schemes::Entry;
use crate::sweep::run_in_memory;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use std::collections::BTreeMap;
use std::sync::OnceLock;

const SEVENS: OwnMetric = OwnMetric::mean("sevens", "Sevens").in_seconds().lower_is_better();

struct Lucky;

impl Scheme for Lucky {
    const NAME: &str = "lucky-one";
    const TITLE: &str = "The Lucky One";
    const ABOUT: &str = "Records a seven for each reply";
    const METRICS: &[OwnMetric] = &[SEVENS];
    const LOOK: Option<Look> = Some(Look::filled(Colour::rgb(1, 2, 3), Marker::Star, Dash::Dotted));
    const FREE_KNOWLEDGE: Option<&str> = Some("the future");
    type Message = ();
    type Beacon = ();

    fn new(_: &mut Setup) -> Self {
        Self
    }

    fn on_reply(&self, node: &mut Node<Self>, _: Reply) {
        node.record(SEVENS, 7.0);
    }
}

const EXPERIMENT: &str = "
    seeds = 8
    time.duration = 30
    network = { nodes = 8, width = 200, height = 100 }
    sweep.s.scheme.name = ['simple', 'lucky-one']
    metric.less.formula = 'lucky-one.sevens - 1'
    figure = [{ name = 'f', x = 'scheme.name', y = 'lucky-one.sevens' }]
    claim = [{ id = 'c', statement = 'So.', metric = 'less', of = 'lucky-one', above = 5 }]";

/// The files by their paths, or why the text is refused. `runs` are simulated unless they are there.
fn files(text: &str, runs: &OnceLock<Vec<Run>>) -> Result<BTreeMap<String, String>, crate::Error> {
    let mut registry = crate::schemes::registry();
    registry.register(Entry::of::<Lucky>());
    let source = Source { name: "e".to_owned(), origin: Origin::Memory, text: text.to_owned() };
    let mut experiment = Experiment::load(&source, &Overrides::default(), &registry)?;
    let presentation = Presentation::read(&mut experiment, &registry)?;
    let runs = runs.get_or_init(|| run_in_memory(&experiment, &registry).unwrap().0);
    let results = Results::new(&experiment, runs).unwrap();
    let mut files = BTreeMap::new();
    for file in
        super::render(&results, &presentation, runs.len(), None, super::terminal::Detail::Usual)
            .unwrap()
            .files
            .into_iter()
            .chain(super::run_files(&results, None))
    {
        let mut bytes = Vec::new();
        file.write(&mut bytes).unwrap();
        files.insert(file.path, String::from_utf8_lossy(&bytes).into_owned());
    }
    Ok(files)
}

#[test]
fn a_schemes_own_metric_title_look_and_mark_reach_the_files() {
    let files = files(EXPERIMENT, &OnceLock::new()).unwrap();
    let rows: Vec<&str> = files["runs.csv"].lines().collect();
    assert!(
        rows[0].ends_with(",lucky-one.sevens,less")
            && rows[1].ends_with(",,")
            && rows[9].ends_with(",7.0,6.0")
    );
    assert_eq!(RunTable::read(&files["runs.csv"]).unwrap().keys, ["scheme.name"]);
    for (file, expected) in [
        ("summary.csv", "s,lucky-one,lucky-one.sevens,8,7.0,0.0,"),
        ("summary.csv", "s,simple,lucky-one.sevens,0,,"),
        ("claims.csv", "c,holds,less,absolute,1.0,"),
        ("figures/f.svg", ">Sevens (s)<"),
        ("figures/f.svg", "#010203"),
        ("report.html", "The Lucky One (global view)"),
        ("report.html", "it knows the future"),
    ] {
        assert!(files[file].contains(expected), "{file} has no {expected}");
    }
}

const SWEEPS: &str = "
    seeds = 2
    time = { duration = 20, warmup = 5, window = 5 }
    network = { nodes = 8, width = 200, height = 100 }
    metric.huge = { formula = '1e100 * (hops - 1)', better = 'low' }
    metric.tiny = { formula = '-1e-300 * hops', better = 'near-zero' }
    sweep.a = { scheme.name = ['simple', 'zone'], cache.size = [0, '30 kB', '90 kB'] }
    sweep.b = { scheme.name = ['simple', 'zone'], cache.size = ['30 kB', '50 kB'], network.range = 60 }
    [[figure]]
    name = 'f'";

#[rustfmt::skip]
const KINDS: &[&str] = &[
    "x = 'cache.size'\ny = METRIC", "kind = 'bars'\nx = 'cache.size'\ny = METRIC",
    "kind = 'line'\nx = 'scheme.name'\nseries = 'cache.size'\ny = METRIC",
    "kind = 'stacked'\npanels = 'cache.size'\ny = METRIC", "kind = 'ranking'\npanels = 'cache.size'\ny = METRIC",
    "kind = 'heatmap'\nx = 'cache.size'\ny = 'scheme.name'\nz = METRIC", "kind = 'cdf'\npanels = 'cache.size'",
    "kind = 'scatter'\nseries = ['scheme.name', 'cache.size']\nx = METRIC\ny = 'hops'",
    "kind = 'scatter'\npanels = 'cache.size'\nx = 'bytes'\ny = METRIC", "x = 'time'\nwhere.cache.size = 30000\ny = METRIC",
];
const METRICS: &[&str] =
    &["hit_ratio", "latency", "late_ratio", "adjacent_hits", "latency_drift", "huge", "tiny"];
#[rustfmt::skip]
const SETTINGS: &[&str] = &[
    "x_log = true", "y_log = true", "baseline = 'simple'", "relative = true", "intervals = 'band'", "legend = 'right'",
    "legend = 'bottom-left'", "y_range = [0.01, 0.5]", "y_range = [-1e-9, 1e-9]", "x_range = [1, 30000]", "y_min = 0",
    "font = 'serif'", "font_size = 4", "font_size = 13", "width = '41 mm'", "height = '45 mm'", "math = true",
    "x_label = '$a_b$ $$ x'", "title = '$ $'", "labels = { 'cache.size = 0' = { text = '', last = true } }",
    "labels = { 'cache.size = 30 kB' = 'a very long name for a value', simple = '' }", "overlay = { file = 'OVERLAY' }",
];

proptest! {
    #![proptest_config(crate::seeded::cases(100))]

#[test]
    fn any_settings_are_refused_or_drawn_with_finite_numbers(
        kind in select(KINDS),
        metric in select(METRICS),
        sweep in select(&["'a'", "'b'", "['a', 'b']"][..]),
        settings in subsequence(SETTINGS, 0..4),
    ) {
        static RUNS: OnceLock<Vec<Run>> = OnceLock::new();
        let overlay = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&overlay, "x,y\n0,0\n30,-1e90\n90,2\n").unwrap();
        let figure = format!("{kind}\nsweep = {sweep}\n{}", settings.join("\n"));
        let figure = figure.replace("METRIC", &format!("'{metric}'")).replace("OVERLAY", &overlay.path().to_string_lossy());
        match files(&format!("{SWEEPS}\n{figure}"), &RUNS) {
            Ok(files) => {
                for text in [&files["figures/f.svg"], &files["figures/f.tex"]] {
                    prop_assert!(!["NaN", "=inf", "(inf", ",inf", "-inf"].iter().any(|word| text.replace("=infty", "").contains(word)), "{}", text);
                }
            }
            // Without settings, only several sweeps and a metric that has no windows can be wrong.
            Err(error) if settings.is_empty() && sweep.len() == 3 && !kind.contains("time") => panic!("{error}"),
            Err(error) => prop_assert!(error.is_bad_input() && error.to_string().starts_with("e.toml:"), "{}", error),
        }
    }
}
