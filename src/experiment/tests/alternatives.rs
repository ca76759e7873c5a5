use super::{load, load_with, points};
use crate::experiment::claims::ClaimSpec;
use crate::experiment::{Experiment, Overrides, PointId, Source};
use crate::report::presentation::Presentation;
use crate::scenario::{Breaks, Link, Radio, Routing};

fn names(experiment: &Experiment) -> Vec<String> {
    experiment.alternatives().map(|alternative| alternative.name()).collect()
}

#[test]
fn a_bad_alternative_is_refused_with_its_fix() {
    for (text, expected) in [
        ("mobility.pause = { value = 1, or = ['3 kB'] }", "1:37: mobility.pause:"),
        ("mobility.pause = { value = 1, or = ['1000 ms'] }", "is the value itself"),
        ("mobility.pause = { value = 1, or = [2, '2 s'] }", "the same value twice"),
        ("mobility.pause = { value = 1, or = [] }", "`or` is empty"),
        ("mobility.pause = { value = 1, or = [[2, 3]] }", "write or = [a, b]"),
        ("mobility.pause = { value = 1, or = [{ value = 2 }] }", "unknown key `value`"),
        ("mobility.pause = { value = 1, or = [2], no_alternative = 'No.' }", "not both"),
        ("mobility.pause = { value = 1, no_alternative = true }", "why the value has no"),
        ("sweep.a.mobility.pause = { value = [1, 2], or = [3, 4] }", "a whole other axis"),
        ("quick.mobility.pause = { value = 1, or = [2] }", "no effect under `quick`"),
        ("[sweep.a]\nrobust = 'no'", "true or false"),
        ("[sweep.a]\nrobust = false\ndata.items = { value = 9, or = [8] }", "with robust = false"),
        (
            "[sweep.a]\ndata.items = [8, 9]\nexclude.data.items = { value = 9, or = [8] }",
            "no effect in `exclude`",
        ),
    ] {
        let message = load(text).map(drop).expect_err(text).to_string();
        assert!(message.contains(expected), "{text}\nshould say {expected:?}, but says\n{message}");
    }
    let set = vec!["data.items={ value = 9, or = [8] }".to_owned()];
    let message =
        load_with("", &Overrides { set, ..Overrides::default() }).unwrap_err().to_string();
    assert!(message.contains("--set data.items") && message.contains("write it in the file"));
}

#[test]
fn an_alternative_replaces_its_own_mark_and_no_other_value_of_the_key() {
    let text = "\
data.items = { value = 10, or = [11] }
sweep.plain = {}
sweep.own.data.items = { value = 20, or = [21] }
sweep.axis.data.items = { value = [30, 31], or = [[32], { from = 33, to = 35, step = 2 }] }
sweep.labelled.variant = [{ label = 'A' }, { label = 'B', data.items = { value = 40, or = [41] } }]";
    let mut experiment = load(text).unwrap();
    let items = |experiment: &Experiment| {
        let all = (0..4).flat_map(|sweep| points(experiment, sweep));
        all.map(|point| point.rsplit(' ').next().unwrap().to_owned()).collect::<Vec<_>>().join(" ")
    };
    experiment.build_alternatives(&[], &crate::schemes::registry()).unwrap();
    let changed = &experiment.under_alternatives;
    let found: Vec<_> = names(&experiment).into_iter().zip(changed.iter().map(items)).collect();
    let expected = [
        ("data.items = 11", "11 20 30 31 11 40"),
        ("data.items = 21 in sweep own", "10 21 30 31 10 40"),
        ("data.items = 32 in sweep axis", "10 20 32 10 40"),
        ("data.items = 33 to 35 by 2 in sweep axis", "10 20 33 35 10 40"),
        ("data.items = 41 in sweep labelled, variant B", "10 20 30 31 10 41"),
    ];
    assert_eq!(found, expected.map(|(name, items)| (name.to_owned(), items.to_owned())));
}

#[test]
fn an_override_takes_the_alternatives_of_its_key_away() {
    let text = "data.items = { value = 10, or = [11] }\nmobility.pause = { value = 1, or = [2] }";
    let overrides = Overrides { set: vec!["data.items=5".to_owned()], ..Overrides::default() };
    assert_eq!(names(&load_with(text, &overrides).unwrap()), ["mobility.pause = 2"]);
}

#[test]
fn every_assumed_value_and_every_reading_of_a_built_in_has_alternatives_or_says_why_not() {
    for source in Source::all_built_in() {
        let experiment =
            Experiment::load(&source, &Overrides::default(), &crate::schemes::registry());
        // Where a paper allows two readings, the mark names the second after a semicolon.
        for mark in experiment.unwrap().provenance {
            let is_open = mark.assumed || mark.note.contains(';');
            let is_answered = !mark.alternatives.is_empty() || mark.no_alternative.is_some();
            assert!(is_answered || !is_open, "{}: {} has neither", source.name, mark.key);
        }
    }
}

fn loaded(source: &Source) -> Experiment {
    Experiment::load(source, &Overrides::default(), &crate::schemes::registry()).unwrap()
}

#[test]
fn every_option_that_a_main_claim_depends_on_is_marked_or_swept() {
    let mut unmarked = std::collections::BTreeSet::new();
    for source in Source::all_built_in() {
        let experiment = loaded(&source);
        let main = experiment.claims.iter().filter(|claim| claim.repeats.is_none());
        for scenario in
            main.flat_map(|claim| claim.measured()).map(|id| &experiment.point(id).scenario)
        {
            for option in scenario.options.keys() {
                let key = format!("scheme.{}.{option}", scenario.scheme);
                if experiment.provenance.iter().all(|mark| mark.key != key)
                    && experiment.columns.iter().all(|column| column.name != key)
                {
                    unmarked.insert(format!("{}: {key}", source.name));
                }
            }
        }
    }
    assert!(unmarked.is_empty(), "{unmarked:#?}");
}

#[test]
fn every_claim_on_802_11_has_a_control_that_differs_in_the_link_alone() {
    let mut controlled = 0;
    for source in Source::all_built_in() {
        let experiment = loaded(&source);
        let runs = |claim: &ClaimSpec, to_ideal: bool| {
            let run = |id: PointId| {
                let mut scenario = experiment.point(id).scenario.clone();
                if to_ideal {
                    let link = Link::Ideal;
                    let routing = Routing::Shortest;
                    let breaks = Breaks::Gone;
                    scenario.radio = Radio { link, routing, breaks, ..scenario.radio };
                }
                (scenario, experiment.sweeps[id.sweep].seeds.clone())
            };
            (claim.metric, claim.expectation, claim.measured().map(run).collect::<Vec<_>>())
        };
        for claim in &experiment.claims {
            if claim.measured().any(|id| experiment.point(id).scenario.radio.link != Link::Ideal) {
                let is_control = |other| runs(other, false) == runs(claim, true);
                assert!(experiment.claims.iter().any(is_control), "{}: {}", source.name, claim.id);
                controlled += 1;
            }
        }
    }
    assert!(controlled > 40, "{controlled}");
}

#[test]
fn every_main_claim_of_a_built_in_is_judged_under_every_alternative() {
    let registry = crate::schemes::registry();
    for source in Source::all_built_in() {
        let overrides = Overrides { robust: true, ..Overrides::default() };
        let mut experiment = Experiment::load(&source, &overrides, &registry).unwrap();
        Presentation::read(&mut experiment, &registry).unwrap();
        experiment.prepare_alternatives(&registry).unwrap();
        let trials = &experiment.under_alternatives;
        assert_eq!(experiment.warnings, [""; 0], "{}", source.name);
        assert_eq!(trials.is_empty(), experiment.claims.is_empty(), "{}", source.name);
        for claim in experiment.claims.iter().filter(|claim| claim.repeats.is_none()) {
            let has_it = |trial: &Experiment| trial.claims.iter().any(|again| again.id == claim.id);
            assert!(trials.iter().all(has_it), "{}: {}", source.name, claim.id);
        }
    }
}
