//! From the keys that a user set to one run's parameters, in base units.

use super::churn::{self, Churn};
use super::class::{self, Class};
use super::consistency::{self, Consistency};
use super::data::{self, Data};
use super::energy::{self, Energy};
use super::full_key::{self, FullKey, Owner};
use super::key::{Key, Uses};
use super::map::Extent;
use super::mobility::{self, Mobility, TraceOptions};
use super::network::{self, Link, Radio, Shadowing};
use super::parameters::{Scenario, Setting};
use super::population::{self, Behaviours};
use super::requests::{self, Demand, LogOptions, NoPath};
use super::settings::{Defaults, GivenKeys, KeyReader, Switch, require};
use super::value::Value;
use super::{cache, conflicts, time};
use crate::problem::Problem;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// Every key but those of classes, and the options of schemes and policies.
pub(crate) static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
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
        .map(|key| (key.name, FullKey::of(*key).default_value().expect("a default that parses")))
        .collect()
});

fn reader(settings: &GivenKeys) -> KeyReader<'_> {
    KeyReader { settings, defaults: &DEFAULTS }
}

/// How to read the movement file and the request file.
pub fn file_options(settings: &GivenKeys) -> (TraceOptions, LogOptions) {
    let keys = reader(settings);
    (TraceOptions::read(&keys), LogOptions::read(&keys))
}

/// What would give a key an effect on a run of this scheme; `None` if it has one.
pub fn missing_switch(
    key: &str,
    settings: &GivenKeys,
    scheme: &str,
    uses: &Uses,
) -> Option<Switch> {
    let need = match Owner::of(key) {
        Owner::Scheme(owner) if owner != scheme => format!("scheme.name = \"{owner}\""),
        Owner::Policy(owner) if !uses.evicts_by.iter().any(|policy| policy == owner) => {
            format!("cache.policy = \"{owner}\", under a scheme.name that follows it")
        }
        _ => return reader(settings).missing_switch(full_key::built_in(key)?, uses),
    };
    Some(Switch { key: cache::SCHEME.name, need })
}

impl Scenario {
    /// `options` are those of the scheme that `settings` name; `extent` is the movement file's, if any.
    pub fn resolve(
        settings: &GivenKeys,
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
        policy_options.retain(|name, _| matches!(Owner::of(name), Owner::Policy(_)));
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
            class_cache_bytes: class::cache_sizes(&keys, &setting.data),
            cache_bytes: match keys.value(&cache::SIZE) {
                Value::Items(items) => setting.data.bytes_of(*items),
                _ => keys.number(&cache::SIZE) as u64,
            },
            policy: keys.word(&cache::POLICY).expect("a default policy").to_owned(),
            policy_options,
            placement: cache::Placement::read(&keys)?,
            options: read_options(settings, &scheme, options)?,
            scheme,
            setting,
        };
        conflicts::check(&scenario)?;
        Ok(scenario)
    }

    /// The value of a key that was not given, where it follows from others and not from its default.
    pub fn derived_value(&self, key: &str) -> Option<Value> {
        let setting = &self.setting;
        if let Some((name, of_class)) = class::class_key(key)
            && setting.classes.iter().any(|class| class.name == name)
        {
            if of_class.name == class::CACHE_POLICY.name {
                return Some(Value::Text(self.policy_of(Some(name)).to_owned()));
            }
            if of_class.name == class::CACHE_PRELOAD.name {
                return Some(Value::Text(self.placement.preload_of(Some(name)).name().to_owned()));
            }
        }
        let number = match (setting.churn, self.radio.link) {
            _ if key == network::NODES.name => setting.network_nodes.into(),
            _ if key == network::WIDTH.name => setting.width,
            _ if key == network::HEIGHT.name => setting.height,
            _ if key == mobility::MODEL.name && setting.mobility == Mobility::Trace => {
                return Some(Value::Text("trace".to_owned()));
            }
            (Some(churn), _) if key == churn::DOWNTIME.name => churn.downtime,
            (_, Link::Csma { sense_range }) if key == network::SENSE_RANGE.name => sense_range,
            _ => return None,
        };
        Some(Value::Number(number))
    }
}

fn read_options(
    settings: &GivenKeys,
    scheme: &str,
    options: &[Key],
) -> Result<BTreeMap<&'static str, Value>, Problem> {
    let mut values = BTreeMap::new();
    for &option in options {
        let key = FullKey::of_scheme(scheme, option);
        let value = match settings.get(&key.name) {
            Some(value) => value.clone(),
            None => key.default_value().map_err(|message| {
                Problem::of_key(&key.name, format!("in its default, {message}"))
            })?,
        };
        values.insert(option.name, value);
    }
    Ok(values)
}

impl Setting {
    fn read(keys: &KeyReader, extent: Option<Extent>) -> Result<Self, Problem> {
        let unless_given = |key: &Key, of_file: Option<f64>| match of_file {
            Some(number) if !keys.is_given(key) => number,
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
        let followed = extent.filter(|_| mobility == Mobility::Trace).unwrap_or_default();
        let left = if keys.is_given(&network::WIDTH) { 0.0 } else { followed.corner.0 };
        let bottom = if keys.is_given(&network::HEIGHT) { 0.0 } else { followed.corner.1 };
        Ok(Self {
            duration: keys.number(&time::DURATION),
            tick: keys.number(&time::TICK),
            nodes: nodes + classes.iter().map(Class::added).sum::<u32>(),
            network_nodes: nodes,
            classes,
            width: unless_given(&network::WIDTH, extent.map(|extent| extent.width)),
            height: unless_given(&network::HEIGHT, extent.map(|extent| extent.height)),
            corner: (left, bottom),
            range,
            range_sd,
            shadowing: Shadowing::read(keys),
            mobility,
            follows_contacts: followed.is_contacts,
            churn: Churn::read(keys, clients)?,
            data,
            demand: Demand::read(keys, clients),
            behaviour: Behaviours::read(keys)?,
            battery: keys.number(&population::BATTERY),
            poorest: keys.number(&population::POOREST),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::key::Need;

    #[test]
    fn every_word_that_a_key_needs_is_one_of_that_keys_words() {
        for need in KEYS.iter().flat_map(|key| key.needs) {
            if let Need::Word(other, words) = need {
                assert!(
                    words.iter().all(|word| FullKey::of(**other).parse(word).is_ok()),
                    "{need:?}"
                );
            }
        }
    }
}
