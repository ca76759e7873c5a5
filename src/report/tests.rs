//! A scheme from outside, with all that it can declare, through to the files.

use crate::analysis::{Results, Runs};
use crate::experiment::{Experiment, Origin, Overrides, Source};
use crate::presentation::Presentation;
use crate::scheme::*;
use crate::schemes::{Entry, Registry};
use crate::sweep::run_in_memory;
use std::collections::BTreeMap;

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

#[test]
fn a_schemes_own_metric_title_look_and_mark_reach_the_files() {
    let mut registry = Registry::builtin();
    registry.register(Entry::of::<Lucky>());
    let source =
        Source { name: "e".to_owned(), origin: Origin::Memory, text: EXPERIMENT.to_owned() };
    let mut experiment = Experiment::load(&source, &Overrides::default(), &registry).unwrap();
    let presentation = Presentation::read(&mut experiment, &registry).unwrap();
    let runs = run_in_memory(&experiment, &registry).unwrap();
    let results = Results::new(&experiment, &presentation, &runs).unwrap();
    let mut files = BTreeMap::new();
    for file in super::render(&results).unwrap().files.into_iter().chain(super::run_files(&results))
    {
        let mut bytes = Vec::new();
        file.write(&mut bytes).unwrap();
        files.insert(file.path, String::from_utf8_lossy(&bytes).into_owned());
    }

    let rows: Vec<&str> = files["runs.csv"].lines().collect();
    assert!(
        rows[0].ends_with(",lucky-one.sevens,less")
            && rows[1].ends_with(",,")
            && rows[9].ends_with(",7.0,6.0")
    );
    assert_eq!(Runs::read(&files["runs.csv"]).unwrap().keys, ["scheme.name"]);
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
