//! Commands written so that a POSIX shell reads them back word for word.

use std::path::PathBuf;

pub(crate) fn quote(word: &str) -> String {
    // `shlex` would also quote the `=` and `,` of `--set KEY=A,B`, which mean nothing in an argument.
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./=,:+%@".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    let quoted = shlex::Quoter::new().allow_nul(true).quote(word);
    quoted.expect("only a NUL is ever refused").into_owned()
}

pub(crate) fn join(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    words.into_iter().map(|word| quote(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// This program's name, which is another when it was built with a user's schemes.
pub(crate) fn program() -> String {
    let called = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    match called.file_stem() {
        Some(stem) => stem.to_string_lossy().into_owned(),
        None => "hopsweep".to_owned(),
    }
}

/// A call of this program.
pub(crate) fn own_command(arguments: impl IntoIterator<Item = String>) -> String {
    join(std::iter::once(program()).chain(arguments))
}
