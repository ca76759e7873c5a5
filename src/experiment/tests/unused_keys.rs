use super::{load, load_with};
use crate::experiment::Overrides;
use crate::scenario::{
    FullKey, GivenKeys, Kind, Owner, Scenario, Value, changes_world, missing_switch,
};
use crate::schemes::Entry;
use crate::world::{Inputs, World};

fn warnings(text: &str, flags: &[&str]) -> String {
    let set = flags.iter().map(|&flag| flag.to_owned()).collect();
    load_with(text, &Overrides { set, ..Overrides::default() }).unwrap().warnings.join("\n")
}

#[test]
fn a_key_without_effect_names_the_key_that_switches_it_on() {
    for (text, need) in [
        ("consistency.ttl = 5", "consistency.mode = \"ttl\" or \"adaptive-ttl\""),
        ("consistency = { mode = 'adaptive-ttl', ttl_factor = 2 }", "data.update_interval"),
        ("scheme.name = 'benefit'\ncache.policy = 'fifo'", "a scheme.name that evicts by it"),
        ("scheme.name = 'tcca'\ncache.policy = 'fifo'", "a scheme.name that evicts by it"),
        ("scheme.name = 'none'\ncache.size = '1 MB'", "a scheme.name that stores copies"),
        ("scheme.zone.wait = 1", "scheme.name = \"zone\""),
        ("energy.overhear = 1", "a scheme.name that overhears"),
        (
            "mobility = { model = 'static', pause_law = 'fixed' }",
            "mobility.model = \"waypoint\" or",
        ),
        ("requests.fold = true", "requests.file"),
        (
            "sweep.a.variant = [{ label = 'x', network = { link = 'csma', sense_range = 300 } }, { label = 'y', network.sense_range = 300 }]",
            "network.link",
        ),
    ] {
        let said = warnings(text, &[]);
        assert!(
            said.contains(&format!("has no effect: it needs {need}")) && !said.contains('\n'),
            "{text}: {said}"
        );
    }
}

#[test]
fn a_key_that_matters_somewhere_or_that_this_call_put_aside_gets_no_warning() {
    let mixed =
        "requests.zipf_alpha = 1\nsweep.a.requests.popularity = ['hot', 'zipf']\nsweep.b = {}";
    assert_eq!(warnings(mixed, &[]), "");
    assert_eq!(warnings(mixed, &["requests.popularity=hot"]), "");
    let narrowed = Overrides { sweeps: vec!["b".to_owned()], ..Overrides::default() };
    assert!(load_with(mixed, &narrowed).unwrap().warnings.is_empty());
    assert_eq!(
        warnings("scheme.name = 'tcca'\ncache.value.size = 2\nresources.battery = 9", &[]),
        ""
    );
    assert!(warnings("requests.zipf_alpha = 1", &["cache.size=1MB"]).contains("zipf_alpha"));
}

#[test]
fn points_share_their_runs_only_where_the_key_has_no_effect() {
    let experiment =
        load("[sweep.a]\nscheme.name = ['benefit', 'lce']\ncache.policy = ['lfu', 'fifo']")
            .unwrap();
    let points = &experiment.sweeps[0].points;
    assert!(points[0].values != points[1].values && points[0].scenario == points[1].scenario);
    assert!(points[2].scenario != points[3].scenario);
}

fn another_value(key: &FullKey) -> Option<Value> {
    match (key.kind, key.default_value().unwrap()) {
        (Kind::Path | Kind::Columns(_), _) => None,
        (Kind::Choice(_) | Kind::Policy | Kind::Scheme, _) => key.parse(&key.words[1]).ok(),
        (_, Value::Number(number)) => Some(Value::Number((number * 3.0 + 0.25).min(key.max))),
        (_, Value::Switch(on)) => Some(Value::Switch(!on)),
        _ => Some(Value::Number(3.0)),
    }
}

/// The simulator itself is the judge of what the keys' descriptions and the schemes declare.
#[test]
fn no_key_that_is_said_to_have_no_effect_changes_a_run() {
    let busy = "time.duration=60 network.nodes=15 network.width=300 network.height=200 data.items=40 \
                data.owners=server data.size_max=20kB cache.size=50kB requests.rate=1";
    let run = |scheme: &Entry, settings: &GivenKeys| {
        let scenario = Scenario::resolve(settings, &scheme.options, None).unwrap();
        let metrics = scheme.run(&scenario, &World::new(&scenario.setting, &Inputs::default(), 1));
        (scheme.uses(&scenario), format!("{metrics:?}"))
    };
    let mut judged = 0;
    let keys = crate::schemes::registry().keys();
    for scheme in crate::schemes::registry().iter() {
        for more in [
            "",
            "consistency.mode=adaptive-ttl mobility.pause=0 cache.policy=value",
            "mobility.model=static requests.popularity=zipf",
        ] {
            let mut settings =
                GivenKeys::from([("scheme.name".to_owned(), Value::Text(scheme.name.to_owned()))]);
            for (name, text) in
                busy.split(' ').chain(more.split(' ')).flat_map(|pair| pair.split_once('='))
            {
                let key = keys.get(name).unwrap();
                settings.insert(name.to_owned(), key.parse(text).unwrap());
            }
            let (uses, plain) = run(scheme, &settings);
            for key in keys.iter().filter(|key| key.owner() == Owner::Scenario) {
                if missing_switch(&key.name, &settings, &scheme.name, &uses).is_none() {
                    continue;
                }
                let Some(value) = another_value(key) else { continue };
                let mut altered = settings.clone();
                altered.insert(key.name.to_owned(), value);
                assert_eq!(
                    run(scheme, &altered).1,
                    plain,
                    "{} of {} with {more}",
                    key.name,
                    scheme.name
                );
                judged += 1;
            }
        }
    }
    assert!(judged > 1000, "{judged}");
}

#[test]
fn a_key_that_is_said_to_leave_the_world_alone_does() {
    let world = |given: &GivenKeys| Scenario::resolve(given, &[], None).unwrap().setting;
    let mut outside = 0;
    for key in crate::schemes::registry().keys().iter() {
        if key.owner() == Owner::Scenario && !changes_world(&key.name, &[&key.name]) {
            let value = another_value(key).unwrap_or(Value::Text("file.csv".to_owned()));
            let given = GivenKeys::from([(key.name.clone(), value)]);
            assert_eq!(world(&given), world(&GivenKeys::new()), "{}", key.name);
            outside += 1;
        }
    }
    assert!(outside > 30, "{outside}");
}
