//! What the readers of `[[figure]]`, `[[table]]`, `[[claim]]` and the like have in common.

use crate::experiment::document::{Node, Table};
use crate::problem::{Problem, Span, unknown};

/// Why an entry cannot be shown.
pub(crate) enum EntryProblem {
    /// Wrong whatever the sweeps are.
    Malformed(Problem),
    /// At odds with the sweeps, which overrides may have changed.
    Misfit(Problem),
    /// It neither shows nor fixes an axis, which overrides may have added.
    LooseAxis(Problem),
    /// It would pair points in different worlds, and is left out with a warning.
    OtherWorld,
}

impl From<Problem> for EntryProblem {
    fn from(problem: Problem) -> Self {
        Self::Malformed(problem)
    }
}

pub(crate) fn misfit(span: &Span, message: impl Into<String>) -> EntryProblem {
    EntryProblem::Misfit(Problem::at(span, message))
}

/// A name that an entry may set, its shape, and what it means. The reader takes the names from these
/// lists and the JSON Schema all three, so the two cannot drift apart.
pub(crate) type EntryKey = (&'static str, Shape, &'static str);

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Text,
    /// A text or a number.
    Scalar,
    Switch,
    Count,
    Word(fn() -> Vec<&'static str>),
    Metric,
    Key,
    /// A key, a metric or `time`.
    Quantity,
    /// One value, or a list of them.
    Many(&'static Shape),
    /// A list of two values.
    Range,
    /// Keys with their values.
    Where,
    /// A name, a constant, or keys with their values.
    Side,
    Labels,
    /// Any names, each with a value of this shape.
    ByName(&'static Shape),
    /// The settings, and the names of those that are required.
    Table(&'static [&'static [EntryKey]], &'static [&'static str]),
}

/// Refuses other names than those of the settings.
pub(crate) fn only(entry: &Table, settings: &[&[EntryKey]]) -> Result<(), Problem> {
    let names: Vec<&str> = settings.iter().copied().flatten().map(|setting| setting.0).collect();
    entry.only(&names)
}

pub(crate) fn words<T>(choices: &[(&'static str, T)]) -> Vec<&'static str> {
    choices.iter().map(|choice| choice.0).collect()
}

pub(crate) fn one_of<T: Copy>(
    node: &Node,
    what: &str,
    choices: &[(&str, T)],
) -> Result<T, Problem> {
    let word = node.scalar()?.trim();
    match choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
        Some((_, choice)) => Ok(*choice),
        None => Err(node.problem(unknown(what, word, choices.iter().map(|(name, _)| name)))),
    }
}

pub(crate) fn switch(node: Option<&Node>) -> Result<bool, Problem> {
    let Some(node) = node else { return Ok(false) };
    one_of(node, "switch", &[("true", true), ("false", false)])
}

/// A value or a list of values, but not an empty one.
pub(crate) fn some(node: &Node) -> Result<&[Node], Problem> {
    match node.list() {
        [] => Err(node.problem("this list is empty; give at least one value")),
        items => Ok(items),
    }
}
