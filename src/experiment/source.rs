//! An experiment file's text, and problems shown in it.

use crate::problem::{Place, Problem};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::path::PathBuf;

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
