//! `cache.*`, and the choice of the scheme.

use super::key::{Key, Need, keys};
use super::value::Kind;

keys! {
    all outside_world;
    SIZE = Key::new("cache.size", Kind::CacheSize, "600 kB", "Capacity of each node's cache, in bytes or as a number of `items` of mean size").label("Cache size")
        .needs(&[Need::Scheme(|uses| uses.cache, "a scheme.name that stores copies")]);
    POLICY = Key::new("cache.policy", Kind::Policy, "lru", "Cache replacement policy").label("Replacement policy")
        .needs(&[Need::Scheme(|uses| uses.policy, "a scheme.name that evicts by it, and not by a rule of its own")]);
    SCHEME = Key::new("scheme.name", Kind::Scheme, "group", "The caching scheme").label("Scheme");
}
