//! Standard output.

use crate::sweep::say;
use std::io::{self, Write};

/// Writes the text as it is. A reader that has left, such as `head`, is no error.
pub(super) fn print(text: &str) {
    let mut out = io::stdout().lock();
    if let Err(error) = out.write_all(text.as_bytes()).and_then(|()| out.flush())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        say(&format!("error: cannot write to standard output: {error}"));
        std::process::exit(1);
    }
}
