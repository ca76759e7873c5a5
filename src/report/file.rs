//! What all files of a report share.

use crate::error::Error;

pub(crate) const QUICK_STAMP: &str =
    "Quick run: it checks the set-up on cold caches, and is no preview of the result.";

pub(super) fn failed(cause: impl std::fmt::Display) -> Error {
    Error::failed(format!("cannot make the report: {cause}"))
}
