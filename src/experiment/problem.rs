//! What is wrong with an experiment file, and where.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::{ops::Range, path::PathBuf};

/// Bytes of [`Source::text`].
pub type Span = Range<usize>;

/// An experiment file's text, and where it came from.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file's stem.
    pub name: String,
    pub origin: Origin,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    BuiltIn,
    /// A string handed over by a program.
    Memory,
}

impl Source {
    /// How messages name it.
    pub fn label(&self) -> String {
        match &self.origin {
            Origin::File(path) => path.display().to_string(),
            Origin::BuiltIn | Origin::Memory => format!("{}.toml", self.name),
        }
    }
}

/// Bad input. The message names the fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub message: String,
    /// `None` when the cause is not in the file.
    pub span: Option<Span>,
}

impl Problem {
    pub fn at(span: &Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), span: Some(span.clone()) }
    }

    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), span: None }
    }

    /// The message above the line that it is about.
    pub fn render(&self, source: &Source) -> String {
        let label = source.label();
        let Some(span) = &self.span else { return format!("{label}: {}", self.message) };
        let text = source.text.as_str();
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
        format!("{label}:{line}:{column}: {}\n{excerpt}", self.message)
    }
}

/// "`word` is not a `what`", with the nearest known word or else all of them.
pub fn unknown<S: AsRef<str>>(
    what: &str,
    word: &str,
    known: impl IntoIterator<Item = S>,
) -> String {
    let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
    let word: String = word.chars().take(100).collect();
    let lower = word.to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        // A key that only lacks its section, or stands in the wrong one.
        let same_end = name.contains('.') && name.rsplit('.').next() == lower.rsplit('.').next();
        strsim::normalized_damerau_levenshtein(&lower, &name) + if same_end { 0.3 } else { 0.0 }
    };
    let nearest = known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let fix = match nearest {
        None => "there is none".to_owned(),
        Some(name) if likeness(name) >= 0.6 || known.len() > 40 => {
            format!("did you mean `{name}`?")
        }
        Some(_) => format!("write one of {}", known.join(", ")),
    };
    format!("unknown {what} `{word}`; {fix}")
}
