//! What a world takes from files, and whether it fits the scenario.

use super::{LoggedRequest, Trace};
use crate::scenario::{Invalid, Setting};
use std::path::Path;
use std::sync::Arc;

/// The contents of `mobility.file` and `requests.file`.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub trace: Option<Arc<Trace>>,
    /// Sorted by time.
    pub requests: Option<Arc<Vec<LoggedRequest>>>,
}

impl Inputs {
    /// Checks that the request file names only nodes and items that exist, and asks in time.
    pub fn check(&self, setting: &Setting) -> Result<(), Invalid> {
        let Some(requests) = &self.requests else { return Ok(()) };
        let refuse = |problem: String| Err(Invalid::new("requests.file", problem));
        let beyond = |what: &str, id: fn(&LoggedRequest) -> u32, count: u32, key: &str| {
            let Some(request) = requests.iter().max_by_key(|request| id(request)) else {
                return Ok(());
            };
            if id(request) < count {
                return Ok(());
            }
            refuse(format!(
                "the request at {} s names {what} {}, but the {what}s are numbered 0 to {}; \
                 renumber them, or raise {key} to {}",
                request.time,
                id(request),
                count.saturating_sub(1),
                u64::from(id(request)) + 1
            ))
        };
        beyond("node", |request| request.node, setting.nodes, "network.nodes")?;
        beyond("item", |request| request.item, setting.data.contents, "data.items")?;
        match requests.first() {
            Some(first) if first.time >= setting.duration => refuse(format!(
                "its first request is at {} s, but the run ends at {} s; \
                 count times from the start of the run, or raise time.duration",
                first.time, setting.duration
            )),
            _ => Ok(()),
        }
    }
}

/// A movement or request file that cannot be used: the file, the line if one is to blame, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InputError(String);

/// What a parser found wrong, before the file's name is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Flaw {
    pub line: Option<usize>,
    pub problem: String,
}

impl Flaw {
    pub fn at(line: usize, problem: impl Into<String>) -> Self {
        Self { line: Some(line), problem: problem.into() }
    }

    pub fn of_file(problem: impl Into<String>) -> Self {
        Self { line: None, problem: problem.into() }
    }
}

const LARGEST_FILE: u64 = 500_000_000;

pub(super) fn parse_file<T>(
    path: &Path,
    parse: fn(&str) -> Result<T, Flaw>,
) -> Result<T, InputError> {
    crate::text::read(path, LARGEST_FILE)
        .map_err(|error| Flaw::of_file(error.to_string()))
        .and_then(|text| parse(&text.content))
        .map_err(|Flaw { line, problem }| {
            let line = line.map(|line| format!(":{line}")).unwrap_or_default();
            InputError(format!("{}{line}: {problem}", path.display()))
        })
}

/// A piece of a file, short and safe to print in a message.
pub(super) fn quoted(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(60).collect();
    format!("`{start}{}`", if letters.next().is_some() { "..." } else { "" })
}
