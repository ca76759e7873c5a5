//! `cache.*`, and the choice of the scheme.

use super::key::{Key, Need, keys};
use super::value::Kind;
use serde::Serialize;
use strum::{EnumString, VariantNames};

const BY_VALUE: &[Need] = &[Need::Scheme(
    |uses| uses.value_policy,
    "cache.policy = \"value\", under a scheme.name that follows it",
)];

keys! {
    SIZE = Key::new("cache.size", Kind::CacheSize, "600 kB", "Capacity of each cache; an item counts as one of mean size").label("Cache size");
    POLICY = Key::one_of::<Policy>("cache.policy", "What a full cache evicts").label("Replacement policy")
        .needs(&[Need::Scheme(|uses| uses.policy, "a scheme.name that evicts by it, and not by a rule of its own")]);
    VALUE_FREQUENCY = Key::number("cache.value.frequency", "1", "Weight of the access count under `value`").label("Weight of frequency")
        .needs(BY_VALUE);
    VALUE_SIZE = Key::number("cache.value.size", "1", "Weight of the inverse size under `value`").label("Weight of size")
        .needs(BY_VALUE);
    VALUE_RECENCY = Key::number("cache.value.recency", "1", "Weight of the recency under `value`").label("Weight of recency")
        .needs(BY_VALUE);
    SCHEME = Key::new("scheme.name", Kind::Scheme, "group", "The caching scheme").label("Scheme");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Policy {
    Lru,
    Lfu,
    Fifo,
    Sieve,
    Random,
    Value,
    Sxo,
    Luv,
}
