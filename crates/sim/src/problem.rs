//! What is wrong with an input, and where. Every reader and every check reports a [`Problem`].

use std::fmt;
use std::ops::Range;
use std::path::Path;

/// Bytes of an experiment file's text.
pub type Span = Range<usize>;

/// Bad input. The message names the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub message: String,
    pub place: Place,
}

/// As much as the code that found a problem knows of its place. Its callers add the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Unknown,
    /// The key to change, and then others that are to blame if that has its default.
    Keys(Vec<String>),
    /// In the experiment file.
    Span(Span),
    /// In a movement or request file.
    Line(usize),
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: Place::Unknown }
    }

    pub fn of_key(key: &str, message: impl Into<String>) -> Self {
        Self { message: message.into(), place: Place::Keys(vec![key.to_owned()]) }
    }

    #[must_use]
    pub fn or_key(mut self, key: &str) -> Self {
        if let Place::Keys(keys) = &mut self.place {
            keys.push(key.to_owned());
        }
        self
    }

    pub fn at(span: &Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), place: Place::Span(span.clone()) }
    }

    pub fn in_line(line: usize, message: impl Into<String>) -> Self {
        Self { message: message.into(), place: Place::Line(line) }
    }

    /// Puts `FILE:LINE` before the message.
    pub fn in_file(self, path: &Path) -> Self {
        match self.place {
            Place::Line(line) => Self::new(format!("{}:{line}: {}", path.display(), self.message)),
            _ => Self::new(format!("{}: {self}", path.display())),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Place::Keys(keys) => write!(out, "{}: {}", keys[0], self.message),
            Place::Line(line) => write!(out, "line {line}: {}", self.message),
            Place::Unknown | Place::Span(_) => out.write_str(&self.message),
        }
    }
}

impl std::error::Error for Problem {}

/// For the messages of schemes, whose public checks return a `String`.
impl From<String> for Problem {
    fn from(message: String) -> Self {
        Self::new(message)
    }
}

/// So that a caller that knows the place can make a problem the message of its own.
impl From<Problem> for String {
    fn from(problem: Problem) -> Self {
        problem.to_string()
    }
}

/// "1 node", "3 nodes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A piece of a file, short and safe to print in a message.
pub fn quoted(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(60).collect();
    format!("`{start}{}`", if letters.next().is_some() { "..." } else { "" })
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
    let mut in_sections = Vec::new();
    for name in &known {
        if let Some((_, short)) = name.split_once('.')
            && short.eq_ignore_ascii_case(&word)
        {
            in_sections.push(format!("`{name}`"));
        }
    }
    let nearest =
        known.iter().rev().max_by(|a, b| likeness(&lower, a).total_cmp(&likeness(&lower, b)));
    let fix = match nearest {
        None => "there is none".to_owned(),
        Some(_) if !in_sections.is_empty() => format!("did you mean {}?", in_sections.join(" or ")),
        Some(name) if likeness(&lower, name) >= 0.6 || known.len() > 40 => {
            format!("did you mean `{name}`?")
        }
        Some(_) => format!("write one of {}", known.join(", ")),
    };
    format!("unknown {what} `{word}`; {fix}")
}

/// `word` is in lower case.
fn likeness(word: &str, name: &str) -> f64 {
    let name = name.to_lowercase();
    // A key that only lacks its section, or stands in the wrong one.
    let same_end = name.contains('.') && name.rsplit('.').next() == word.rsplit('.').next();
    strsim::normalized_damerau_levenshtein(word, &name) + if same_end { 0.3 } else { 0.0 }
}
