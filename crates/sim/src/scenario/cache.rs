//! `cache.*`, and the choice of the scheme.

use super::class;
use super::key::{Key, Need, keys};
use super::settings::KeyReader;
use super::value::Kind;
use crate::problem::Problem;
use serde::Serialize;
use std::collections::BTreeMap;
use strum::{EnumString, IntoStaticStr, VariantNames};

const PRELOADING: &[Need] = &[Need::Scheme(
    |uses| uses.policy,
    "a scheme.name that stores copies and evicts by cache.policy",
)];

keys! {
    all outside_world;
    SIZE = Key::new("cache.size", Kind::CacheSize, "600 kB", "Capacity of each node's cache, in bytes or as a number of `items` of mean size").label("Cache size")
        .needs(&[Need::Scheme(|uses| uses.cache, "a scheme.name that stores copies")]);
    POLICY = Key::new("cache.policy", Kind::Policy, "lru", "Cache replacement policy").label("Replacement policy")
        .needs(&[Need::Scheme(|uses| uses.policy, "a scheme.name that evicts by it, and not by a rule of its own")]);
    PRELOAD = Key::one_of::<Preload>("cache.preload", "What the caches hold at the start: nothing, each the most popular items, the most popular items each once, random items, or those that save the most hops").label("Preload")
        .needs(PRELOADING);
    PRELOAD_FILE = Key::path("cache.preload_file", "What the caches hold at the start, as a CSV file with the columns node and item").label("Preload file")
        .needs(PRELOADING);
    SCHEME = Key::new("scheme.name", Kind::Scheme, "group", "The caching scheme, or `bound` for the best that any scheme could expect").label("Scheme");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Preload {
    None,
    Popular,
    Spread,
    Random,
    Greedy,
}

impl Preload {
    /// What it knows without being told.
    pub fn free_knowledge(self) -> Option<&'static str> {
        match self {
            Self::None | Self::Random => None,
            Self::Popular | Self::Spread => Some("the true popularity"),
            Self::Greedy => Some("every node's demand and the links to come"),
        }
    }

    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The preload that a word stands for, if the key is `cache.preload` or a class's.
    pub fn of_key(key: &str, word: &str) -> Option<Self> {
        word.parse().ok().filter(|_| key.ends_with(PRELOAD.name))
    }
}

/// What decides the content of caches, beside `cache.policy` and the scheme.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Placement {
    /// By class, where it has its own.
    pub class_policies: BTreeMap<String, String>,
    /// `None` in place of [`Preload::None`].
    pub preload: Option<Preload>,
    /// By class, where it has its own.
    pub class_preloads: BTreeMap<String, Preload>,
    pub has_file: bool,
}

impl Placement {
    pub(super) fn read(keys: &KeyReader) -> Result<Self, Problem> {
        let mut placement = Self {
            preload: Some(keys.choice(&PRELOAD)).filter(|&preload| preload != Preload::None),
            has_file: keys.has(&PRELOAD_FILE),
            ..Self::default()
        };
        for (name, own) in class::by_class(keys.settings) {
            let keys = KeyReader { settings: &own, defaults: keys.defaults };
            if let Some(policy) = keys.word(&class::CACHE_POLICY) {
                placement.class_policies.insert(name.to_owned(), policy.to_owned());
            }
            if let Some(preload) = keys.optional_choice(&class::CACHE_PRELOAD) {
                placement.class_preloads.insert(name.to_owned(), preload);
            }
        }
        if placement.has_file
            && let Some((key, _)) = placement.preloads().first()
        {
            let message = "cache.preload_file says what the caches hold; give only one of the two";
            return Err(Problem::of_key(key, message));
        }
        Ok(placement)
    }

    pub(crate) fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    /// Those that load something, each with its key.
    pub fn preloads(&self) -> Vec<(String, Preload)> {
        let mut preloads = Vec::new();
        preloads.extend(self.preload.map(|preload| (PRELOAD.name.to_owned(), preload)));
        for (class, &preload) in &self.class_preloads {
            if preload != Preload::None {
                preloads.push((format!("class.{class}.{}", PRELOAD.name), preload));
            }
        }
        preloads
    }

    /// A key that has caches preloaded, if there is one.
    pub fn preloading_key(&self) -> Option<String> {
        if self.has_file {
            return Some(PRELOAD_FILE.name.to_owned());
        }
        self.preloads().into_iter().next().map(|(key, _)| key)
    }

    /// That of a class's caches, or of the ordinary ones.
    pub fn preload_of(&self, class: Option<&str>) -> Preload {
        let own = class.and_then(|class| self.class_preloads.get(class).copied());
        own.or(self.preload).unwrap_or(Preload::None)
    }
}
