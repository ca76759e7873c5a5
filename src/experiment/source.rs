//! An experiment file's text, and problems shown in it.

use super::document::{Node, Table};
use super::limits::MOST_FILE_BYTES;
use crate::problem::{Place, Problem};
use crate::{Error, text};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::path::{Path, PathBuf};

/// An experiment file's text, and where it came from.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// The file's stem.
    pub name: String,
    pub origin: Origin,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    File(PathBuf),
    BuiltIn,
    /// A string handed over by a program.
    Memory,
}

impl Source {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let text = text::read(path, MOST_FILE_BYTES).map_err(|error| unreadable(path, error))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if name.trim_matches('.').is_empty() {
            let message = "its name cannot name a results folder; rename the file";
            return Err(Error::input(format!("{}: {message}", path.display())));
        }
        Ok(Self { name, origin: Origin::File(path.to_owned()), text })
    }

    /// A bare name that is no file's may be a built-in experiment's.
    pub(crate) fn file_or_built_in(path: &Path) -> Result<Self, Error> {
        match Self::built_in(&path.to_string_lossy()) {
            Ok(source) if !path.is_file() && path.extension().is_none() => Ok(source),
            _ => Self::read(path),
        }
    }

    /// Without checking the file.
    pub(crate) fn has_sweep(&self, name: &str) -> bool {
        let document = Table::parse(&self.text).unwrap_or_default();
        let mut sweeps = document.all("sweep").flat_map(Node::table).peekable();
        sweeps.peek().is_none() && name == "base" || sweeps.any(|sweeps| sweeps.get(name).is_some())
    }

    /// The command line's words that name it.
    pub(crate) fn arguments(&self) -> [String; 2] {
        match &self.origin {
            Origin::BuiltIn => ["reproduce".to_owned(), self.name.clone()],
            _ if self.label().starts_with('-') => ["run".to_owned(), format!("./{}", self.label())],
            _ => ["run".to_owned(), self.label()],
        }
    }

    /// How messages name it.
    pub(crate) fn label(&self) -> String {
        match &self.origin {
            Origin::File(path) => path.display().to_string(),
            Origin::BuiltIn | Origin::Memory => format!("{}.toml", self.name),
        }
    }

    /// What its paths are relative to.
    pub(crate) fn folder(&self) -> PathBuf {
        match &self.origin {
            Origin::File(path) => path.parent().unwrap_or(path).to_owned(),
            Origin::BuiltIn | Origin::Memory => PathBuf::new(),
        }
    }

    /// The message above the line that it is about.
    pub(crate) fn show(&self, problem: &Problem) -> String {
        let label = self.label();
        let Place::Span(span) = &problem.place else { return format!("{label}: {problem}") };
        let text = self.text.as_str();
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let line = text[..start].matches('\n').count() + 1;
        let column = text[line_start..start].chars().count() + 1;
        let from = line_start.max(text.floor_char_boundary(start.saturating_sub(80)));
        let to = line_end.min(text.floor_char_boundary(start + 120));
        let end = text.floor_char_boundary(span.end).clamp(start, to);
        let snippet = Snippet::source(&text[from..to])
            .line_start(line)
            .annotation(AnnotationKind::Primary.span(start - from..end - from));
        let excerpt = annotate_snippets::Group::with_level(Level::ERROR).element(snippet);
        let excerpt = Renderer::plain().term_width(240).render(&[excerpt]);
        format!("{label}:{line}:{column}: {}\n{excerpt}", problem.message)
    }
}

fn unreadable(path: &Path, error: impl std::fmt::Display) -> Error {
    let name = path.to_string_lossy();
    let fix = if Source::built_in(&name).is_ok() {
        format!("; for the built-in experiment, run `hopsweep reproduce {name}`")
    } else if !path.exists() && name == "experiment.toml" {
        "; name one, or write it with `hopsweep init`".to_owned()
    } else {
        String::new()
    };
    Error::input(format!("{name}: {error}{fix}"))
}
