//! What a file says of a value: where it comes from, and what else it could have been.

use super::document::{Node, Table};
use crate::problem::{Problem, Span};

/// The fields that a value or a range may have beside its own.
pub(crate) const MARK_FIELDS: [&str; 4] = ["paper", "assumed", "or", "no_alternative"];

/// Where a value of the file comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Provenance {
    /// `None` for the base scenario.
    pub sweep: Option<String>,
    pub key: String,
    /// As written: "10 s", "200 kB to 1400 kB by 200 kB".
    pub value: String,
    /// False for a value of the paper.
    pub assumed: bool,
    /// The place in the paper, or the reason for the assumption.
    pub note: String,
    pub alternatives: Vec<Alternative>,
    /// Why it has none, if the file says.
    pub no_alternative: Option<String>,
}

/// One item of a mark's `or`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alternative {
    pub key: String,
    /// As written.
    pub value: String,
    /// Where the mark stands; both are empty for the base scenario.
    pub sweep: String,
    pub variant: String,
    pub(super) span: Span,
    /// What else the value as written may have meant.
    pub(super) doubt: Option<String>,
}

impl Alternative {
    /// "mobility.pause = 0 s", and the sweep and variant that have the mark.
    pub(crate) fn name(&self) -> String {
        let mut name = format!("{} = {}", self.key, self.value);
        if !self.sweep.is_empty() {
            name += &format!(" in sweep {}", self.sweep);
        }
        if !self.variant.is_empty() {
            name += &format!(", variant {}", self.variant);
        }
        name
    }

    /// Lays a problem that arises only under this alternative at its place in the file.
    pub(crate) fn blame(&self, problem: &Problem) -> Problem {
        Problem::at(&self.span, format!("under the alternative {}: {problem}", self.name()))
    }
}

impl Provenance {
    /// Without its alternatives. A value that has some and names no source counts as assumed.
    pub(super) fn read(table: &Table, key: &str, value: String) -> Result<Option<Self>, Problem> {
        let or = table.get("or");
        let reason = table.get("no_alternative");
        if let Some(reason) = reason {
            if or.is_some() {
                return Err(reason.problem("write `or` or `no_alternative`, not both"));
            } else if reason.text().unwrap_or_default().trim().is_empty() {
                return Err(reason.problem("say here, in quotes, why the value has no alternative"));
            }
        }
        let (assumed, note) = match (table.text("paper")?, table.text("assumed")?) {
            (None, None) if or.or(reason).is_none() => return Ok(None),
            (Some(place), None) => (false, place),
            (None, reason) => (true, reason.unwrap_or_default()),
            (Some(_), Some(_)) => {
                return Err(Problem::at(&table.span, "write `paper` or `assumed`, not both"));
            }
        };
        Ok(Some(Self {
            sweep: None,
            key: key.to_owned(),
            value,
            assumed,
            note: note.to_owned(),
            alternatives: Vec::new(),
            no_alternative: reason.map(Node::text).transpose()?.map(str::to_owned),
        }))
    }

    /// Notes where in the file it stands.
    pub(super) fn placed(mut self, sweep: Option<&str>, variant: &str) -> Self {
        self.sweep = sweep.map(str::to_owned);
        for alternative in &mut self.alternatives {
            alternative.sweep = sweep.unwrap_or_default().to_owned();
            alternative.variant = variant.to_owned();
        }
        self
    }
}
