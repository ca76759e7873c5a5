//! From the keys that a user set to one run's parameters, in base units.

use super::cache;
use super::churn::{self, Churn};
use super::class::{self, Class};
use super::conflicts;
use super::consistency::{self, Consistency};
use super::data::{self, Data};
use super::energy::{self, Energy};
use super::key::{Key, Uses};
use super::map::Extent;
use super::mobility::{self, Mobility, TraceOptions};
use super::network::{self, Radio, Shadowing};
use super::parameters::{Scenario, Setting};
use super::population::{self, Behaviours};
use super::requests::{self, Demand, LogOptions, NoPath};
use super::settings::{Defaults, Reader, Settings, Switch, require};
use super::time;
use super::value::Value;
use crate::problem::Problem;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// Every key but those of classes, and the options of schemes and policies.
pub static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    [
        time::KEYS,
        network::KEYS,
        mobility::KEYS,
        churn::KEYS,
        data::KEYS,
        consistency::KEYS,
        requests::KEYS,
        population::KEYS,
        energy::KEYS,
        cache::KEYS,
    ]
    .concat()
});

static DEFAULTS: LazyLock<Defaults> = LazyLock::new(|| {
    KEYS.iter()
        .chain(class::KEYS)
        .map(|key| (key.name, key.default_value().expect("a default that parses")))
        .collect()
});

fn reader(settings: &Settings) -> Reader<'_> {
    Reader { settings, defaults: &DEFAULTS }
}

/// How to read the movement file and the request file.
pub fn file_options(settings: &Settings) -> (TraceOptions, LogOptions) {
    let keys = reader(settings);
    (TraceOptions::read(&keys), LogOptions::read(&keys))
}

/// What would give the key an effect on the run; `None` if it has one.
pub fn missing_switch(key: &Key, settings: &Settings, uses: &Uses) -> Option<Switch> {
    reader(settings).missing_switch(key, uses)
}

impl Scenario {
    /// `options` are those of the scheme that `settings` name; `extent` is the movement file's, if any.
    pub fn resolve(
        settings: &Settings,
        options: &[Key],
        extent: Option<Extent>,
    ) -> Result<Self, Problem> {
        let keys = reader(settings);
        let setting = Setting::read(&keys, extent)?;
        let warmup = keys.number(&time::WARMUP);
        let fix = "it must be shorter than time.duration, which includes it";
        require(warmup < setting.duration, &time::WARMUP, fix)?;
        let window = keys.optional(&time::WINDOW);
        let are_few = window.is_none_or(|window| setting.duration / window <= 10_000.0);
        require(are_few, &time::WINDOW, "a run can have at most 10000 windows; make them longer")?;
        let scheme = keys.word(&cache::SCHEME).expect("a default scheme").to_owned();
        let mut policy_options = settings.clone();
        policy_options.retain(|name, _| policy_of_option(name).is_some());
        let consistency = Consistency::read(&keys);
        let scenario = Self {
            warmup,
            window,
            timeout: keys.number(&requests::TIMEOUT),
            retries: keys.count(&requests::RETRIES),
            deadline: keys.number(&requests::DEADLINE),
            radio: Radio::read(&keys)?,
            energy: Energy::read(&keys),
            waits_for_links: keys.choice::<NoPath>(&requests::NO_PATH) == NoPath::Wait,
            consistency,
            ttl_max: consistency.read_ttl_max(&keys)?,
            class_cache_bytes: class::cache_sizes(&keys, |items| setting.data.bytes_of(items)),
            cache_bytes: match keys.value(&cache::SIZE) {
                Value::Items(items) => setting.data.bytes_of(*items),
                _ => keys.number(&cache::SIZE) as u64,
            },
            policy: keys.word(&cache::POLICY).expect("a default policy").to_owned(),
            policy_options,
            options: read_options(settings, &scheme, options)?,
            scheme,
            setting,
        };
        conflicts::check(&scenario)?;
        Ok(scenario)
    }
}

/// The policy that a key such as `cache.value.size` belongs to.
pub fn policy_of_option(key: &str) -> Option<&str> {
    Some(key.strip_prefix("cache.")?.split_once('.')?.0)
}

fn read_options(
    settings: &Settings,
    scheme: &str,
    options: &[Key],
) -> Result<BTreeMap<&'static str, Value>, Problem> {
    let mut values = BTreeMap::new();
    for option in options {
        let name = format!("scheme.{scheme}.{}", option.name);
        let value = match settings.get(&name) {
            Some(value) => value.clone(),
            None => option
                .default_value()
                .map_err(|problem| Problem::of_key(&name, format!("in its default, {problem}")))?,
        };
        values.insert(option.name, value);
    }
    Ok(values)
}

impl Setting {
    fn read(keys: &Reader, extent: Option<Extent>) -> Result<Self, Problem> {
        let unless_given = |key: &Key, of_file: Option<f64>| match of_file {
            Some(number) if !keys.settings.contains_key(key.name) => number,
            _ => keys.number(key),
        };
        let nodes = unless_given(&network::NODES, extent.map(|extent| extent.nodes.into())) as u32;
        if let Some(Extent { nodes: in_file, .. }) = extent {
            let fix =
                format!("the movement file has only {in_file} nodes; lower or remove this key");
            require(nodes <= in_file, &network::NODES, &fix)?;
        }
        let range = keys.number(&network::RANGE);
        let range_sd = keys.number(&network::RANGE_SD);
        let fix = "it must be less than half of network.range";
        require(2.0 * range_sd < range, &network::RANGE_SD, fix)?;
        let data = Data::read(keys)?;
        let clients = nodes - u32::from(data.server);
        let fix = "a server asks nothing, so at least 2 nodes are needed";
        require(clients > 0, &network::NODES, fix)?;
        let classes = class::read(keys, nodes, clients, extent)?;
        let mobility = Mobility::read(keys)?;
        let (left, bottom) =
            extent.filter(|_| mobility == Mobility::Trace).unwrap_or_default().corner;
        let edge =
            |side: &Key, edge| if keys.settings.contains_key(side.name) { 0.0 } else { edge };
        Ok(Self {
            duration: keys.number(&time::DURATION),
            tick: keys.number(&time::TICK),
            nodes: nodes + classes.iter().map(Class::added).sum::<u32>(),
            network_nodes: nodes,
            classes,
            width: unless_given(&network::WIDTH, extent.map(|extent| extent.width)),
            height: unless_given(&network::HEIGHT, extent.map(|extent| extent.height)),
            corner: (edge(&network::WIDTH, left), edge(&network::HEIGHT, bottom)),
            range,
            range_sd,
            shadowing: Shadowing::read(keys),
            mobility,
            follows_contacts: mobility == Mobility::Trace
                && extent.is_some_and(|extent| extent.is_contacts),
            churn: Churn::read(keys, clients)?,
            data,
            demand: Demand::read(keys, clients),
            behaviour: Behaviours::read(keys)?,
            battery: keys.number(&population::BATTERY),
            poorest: keys.number(&population::POOREST),
        })
    }
}
