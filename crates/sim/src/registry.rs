//! The schemes and policies that a program knows, by name.

use super::entry::Entry;
use crate::policy::{BUILT_IN, PolicyEntry};
use crate::problem::Problem;
use crate::scenario::{KEYS, Key, Kind};
use std::sync::LazyLock;

#[derive(Clone, Debug)]
pub struct Registry {
    entries: Vec<Entry>,
    added_policies: &'static [PolicyEntry],
    policy_names: &'static [&'static str],
}

impl Registry {
    /// With the built-in policies, and these schemes as the built-in ones.
    pub fn new(schemes: impl IntoIterator<Item = Entry>) -> Self {
        static NAMES: LazyLock<Vec<&str>> =
            LazyLock::new(|| BUILT_IN.iter().map(|policy| policy.name).collect());
        let entries = schemes.into_iter().map(|entry| Entry { built_in: true, ..entry });
        Self { entries: entries.collect(), added_policies: &[], policy_names: &NAMES }
    }

    /// Replaces a scheme of the same name, so that a later release's new scheme cannot break a user's.
    pub fn register(&mut self, scheme: Entry) {
        self.entries.retain(|entry| entry.name != scheme.name);
        self.entries.push(self.with_its_policies(scheme));
    }

    pub fn with_its_policies(&self, scheme: Entry) -> Entry {
        Entry { added_policies: self.added_policies, ..scheme }
    }

    /// The same for a policy. A program does this a few times, so the short lists are never freed.
    pub fn register_policy(&mut self, policy: PolicyEntry) {
        let mut added = self.added_policies.to_vec();
        added.retain(|other| other.name != policy.name);
        added.push(policy);
        self.added_policies = added.leak();
        self.policy_names = self.policies().map(|policy| policy.name).collect::<Vec<_>>().leak();
        for entry in &mut self.entries {
            entry.added_policies = self.added_policies;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter()
    }

    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.iter().find(|entry| entry.name == name)
    }

    pub fn policies(&self) -> impl Iterator<Item = &PolicyEntry> {
        let is_replaced = |name| self.added_policies.iter().any(|added| added.name == name);
        BUILT_IN.iter().filter(move |policy| !is_replaced(policy.name)).chain(self.added_policies)
    }

    /// Every key that can be set, by its full name. The `Key` of an option has only the short one.
    pub fn keys(&self) -> Vec<(String, Key)> {
        let mut keys = Vec::new();
        for &(mut key) in KEYS.iter() {
            if key.name != "cache.policy" {
                keys.push((key.name.to_owned(), key));
                continue;
            }
            key.kind = Kind::Choice(self.policy_names);
            keys.push((key.name.to_owned(), key));
            for policy in self.policies() {
                let name = |option: Key| format!("cache.{}.{}", policy.name, option.name);
                keys.extend(policy.options.iter().map(|&option| (name(option), option)));
            }
        }
        for scheme in self.iter() {
            let name = |option: Key| format!("scheme.{}.{}", scheme.name, option.name);
            keys.extend(scheme.options.iter().map(|&option| (name(option), option)));
        }
        keys
    }

    /// Refuses an added scheme or policy whose names cannot be those of keys or columns.
    pub fn check_names(&self) -> Result<(), Problem> {
        let names = |options: &[Key]| options.iter().map(|option| option.name).collect::<Vec<_>>();
        for scheme in self.iter() {
            check_name("scheme", scheme.name, &["name"])?;
            check_parts("scheme", scheme.name, "option", &names(scheme.options))?;
            let metrics: Vec<_> = scheme.metrics.iter().map(|metric| metric.name).collect();
            check_parts("scheme", scheme.name, "metric", &metrics)?;
        }
        for policy in self.added_policies {
            check_name("policy", policy.name, &["size", "policy"])?;
            check_parts("policy", policy.name, "option", &names(policy.options))?;
        }
        Ok(())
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
