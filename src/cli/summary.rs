//! Prints what experiments have found, in as much detail as was asked for.

use super::terminal;
use crate::report::terminal::{Detail, wrapped};
use crate::study::Summary;
use crate::sweep::say;

pub(super) struct Printer {
    pub detail: Detail,
    /// The gists of the warnings that a brief summary has held back, each with its experiments.
    held_back: Vec<(&'static str, Vec<String>)>,
}

impl Printer {
    pub(super) fn new(usual: Detail, is_verbose: bool) -> Self {
        Self { detail: if is_verbose { Detail::Verbose } else { usual }, held_back: Vec::new() }
    }

    pub(super) fn print(&mut self, summary: &Summary) {
        let Summary { name, text, warnings, folder } = summary;
        let is_brief = self.detail == Detail::Brief;
        for warning in warnings {
            match warning.gist {
                Some(gist) if is_brief => self.hold_back(gist, name),
                _ => say(&format!("warning: {}", warning.text)),
            }
        }
        let indent = if is_brief { "  " } else { "" };
        terminal::print(&format!(
            "{text}{indent}Report: {}\n",
            folder.join("report.html").display()
        ));
    }

    fn hold_back(&mut self, gist: &'static str, experiment: &str) {
        match self.held_back.iter_mut().find(|known| known.0 == gist) {
            Some((_, names)) if names.last().is_some_and(|last| last == experiment) => {}
            Some((_, names)) => names.push(experiment.to_owned()),
            None => self.held_back.push((gist, vec![experiment.to_owned()])),
        }
    }

    /// Says each warning that was held back, once for all experiments.
    pub(super) fn finish(self) {
        for (gist, names) in &self.held_back {
            say(wrapped("", &format!("warning: {gist} ({})", names.join(", "))).trim_end());
        }
        if !self.held_back.is_empty() {
            say("The reports say where, and so does --verbose.");
        }
    }
}
