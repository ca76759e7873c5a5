//! A file of the results folder, before it is written.

use crate::error::Error;
use std::io::{self, Write};

pub(crate) const QUICK_STAMP: &str =
    "Quick run: it checks the set-up on cold caches, and is no preview of the result.";

type Content<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + Send + Sync + 'a>;

/// The large tables are only made as they are written, so they never sit in memory.
pub(crate) struct File<'a> {
    /// Relative to the results folder, with `/`.
    pub path: String,
    content: Content<'a>,
}

impl<'a> File<'a> {
    pub(super) fn of(path: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self::streamed(path, move |out| out.write_all(&bytes))
    }

    pub(super) fn streamed(
        path: impl Into<String>,
        content: impl Fn(&mut dyn Write) -> io::Result<()> + Send + Sync + 'a,
    ) -> Self {
        Self { path: path.into(), content: Box::new(content) }
    }

    pub(super) fn made(
        path: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        content(&mut bytes).map_err(failed)?;
        Ok(Self::of(path, bytes))
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        (self.content)(out)
    }
}

pub(super) fn failed(cause: impl std::fmt::Display) -> Error {
    Error::failed(format!("cannot make the report: {cause}"))
}
