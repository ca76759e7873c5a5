//! Code without its comments, its layout and its prose.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Code that cannot be split into tokens counts whole.
pub(crate) fn that_run(code: &str) -> String {
    let Ok(stream) = code.parse() else { return code.to_owned() };
    let mut words = Vec::new();
    append(stream, &mut words);
    words.join(" ")
}

fn append(stream: TokenStream, words: &mut Vec<String>) {
    for token in stream {
        match token {
            TokenTree::Group(group) if is_doc(&group) && follows_hash(words) => {
                while words.pop().is_some_and(|word| word != "#") {}
            }
            TokenTree::Group(group) => {
                words.push(format!("{:?}", group.delimiter()));
                append(group.stream(), words);
                // rustfmt adds a last comma where a longer text breaks the line.
                words.pop_if(|word| word == ",");
                words.push("end".to_owned());
            }
            TokenTree::Literal(literal) if is_prose(&literal.to_string()) => {
                words.push("text".to_owned())
            }
            other => words.push(other.to_string()),
        }
    }
}

fn is_doc(group: &proc_macro2::Group) -> bool {
    let first = group.stream().into_iter().next();
    group.delimiter() == Delimiter::Bracket && first.is_some_and(|token| token.to_string() == "doc")
}

fn follows_hash(words: &[String]) -> bool {
    words.iter().rfind(|word| *word != "!").is_some_and(|word| word == "#")
}

/// Help, titles and messages have a blank or a capital. Keys and their words have neither, and a default
/// such as `10 s` starts with a digit.
fn is_prose(literal: &str) -> bool {
    let Some(text) = literal.strip_prefix('"') else { return false };
    text.contains(|letter: char| letter.is_whitespace() || letter.is_uppercase())
        && !text.starts_with(|letter: char| letter.is_ascii_digit())
}
