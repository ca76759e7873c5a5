//! The schemes and policies that a program knows, by name.

use super::entry::Entry;
use crate::policy::{self, PolicyEntry};
use crate::problem::Problem;
use crate::scenario::{CLASS_KEYS, FullKey, KEYS, Key, Kind, class_key};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Registry {
    entries: Vec<Entry>,
    policies: Arc<[PolicyEntry]>,
}

impl Registry {
    /// With the built-in policies.
    pub fn new(schemes: impl IntoIterator<Item = Entry>) -> Self {
        let mut registry = Self { entries: Vec::new(), policies: policy::built_in().into() };
        for scheme in schemes {
            registry.register(scheme);
        }
        registry
    }

    /// Replaces a scheme of the same name, so that a later release's new scheme cannot break a user's.
    pub fn register(&mut self, scheme: Entry) {
        self.entries.retain(|entry| entry.name != scheme.name);
        self.entries.push(self.with_its_policies(scheme));
    }

    pub fn with_its_policies(&self, scheme: Entry) -> Entry {
        Entry { policies: self.policies.clone(), ..scheme }
    }

    /// The same for a policy.
    pub fn register_policy(&mut self, policy: PolicyEntry) {
        let mut policies = self.policies.to_vec();
        policies.retain(|other| other.name != policy.name);
        policies.push(policy);
        self.policies = policies.into();
        for entry in &mut self.entries {
            entry.policies = self.policies.clone();
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter()
    }

    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.iter().find(|entry| entry.name == name)
    }

    pub fn policies(&self) -> impl Iterator<Item = &PolicyEntry> {
        self.policies.iter()
    }

    /// Every key that can be set. Those of classes stand here once, as `class.NAME.count`.
    pub fn keys(&self) -> Keys {
        let mut keys = Vec::new();
        for &key in KEYS.iter() {
            keys.push(self.with_its_words(key));
            if key.kind == Kind::Policy {
                for policy in self.policies() {
                    let options = policy.options.iter();
                    keys.extend(options.map(|&option| FullKey::of_policy(&policy.name, option)));
                }
            }
        }
        keys.extend(self.iter().flat_map(Entry::keys));
        keys.extend(CLASS_KEYS.iter().map(|&key| self.with_its_words(key)));
        Keys(keys)
    }

    fn with_its_words(&self, key: Key) -> FullKey {
        let mut key = FullKey::of(key);
        match key.kind {
            Kind::Policy => key.words = self.policies().map(|policy| policy.name.clone()).collect(),
            Kind::Scheme => key.words = self.iter().map(|scheme| scheme.name.clone()).collect(),
            _ => {}
        }
        key
    }

    /// Refuses an added scheme or policy whose names cannot be those of keys or columns.
    pub fn check_names(&self) -> Result<(), Problem> {
        let names = |options: &[Key]| options.iter().map(|option| option.name).collect::<Vec<_>>();
        for scheme in self.iter() {
            check_name("scheme", &scheme.name, &["name"])?;
            check_parts("scheme", &scheme.name, "option", &names(&scheme.options))?;
            let metrics: Vec<_> = scheme.metrics.iter().map(|metric| metric.name).collect();
            check_parts("scheme", &scheme.name, "metric", &metrics)?;
        }
        for policy in self.policies() {
            check_name("policy", &policy.name, &["size", "policy", "preload", "preload_file"])?;
            check_parts("policy", &policy.name, "option", &names(&policy.options))?;
        }
        Ok(())
    }
}

#[derive(Debug)]
pub struct Keys(Vec<FullKey>);

impl Keys {
    pub fn iter(&self) -> impl Iterator<Item = &FullKey> + Clone {
        self.0.iter()
    }

    /// By its name in lower case.
    pub fn get(&self, name: &str) -> Option<FullKey> {
        match class_key(name) {
            Some((class, of_any)) => {
                Some(self.iter().find(|key| key.name == of_any.name)?.in_class(class))
            }
            None => self.iter().find(|key| key.name == name).cloned(),
        }
    }
}

const PLAIN: &str = "use lower-case letters, digits, `-` and `_`";

fn is_plain(name: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "-_".contains(c);
    !name.is_empty() && name.chars().all(is_allowed)
}

/// `taken` are the other keys of its section.
pub fn check_name(kind: &str, name: &str, taken: &[&str]) -> Result<(), Problem> {
    if is_plain(name) && !taken.contains(&name) {
        return Ok(());
    }
    Err(Problem::new(format!(
        "a {kind} cannot be called {name:?}; {PLAIN}, and not `{}`",
        taken.join("` or `")
    )))
}

fn check_parts(kind: &str, name: &str, part: &str, parts: &[&str]) -> Result<(), Problem> {
    for (index, word) in parts.iter().enumerate() {
        if !is_plain(word) || parts[..index].contains(word) {
            return Err(Problem::new(format!(
                "the {kind} `{name}` cannot have the {part} {word:?}; {PLAIN}, and each name once"
            )));
        }
    }
    Ok(())
}
