//! The one error type of the library and the command line.

use std::io::ErrorKind::{FileTooLarge, PermissionDenied, QuotaExceeded, StorageFull};
use std::{fmt::Display, io, path::Path};

/// Why an experiment did not finish. Its message names the cause and the fix.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    status: u8,
}

impl Error {
    /// Bad input, found before any simulation.
    pub(crate) fn input(message: impl Display) -> Self {
        Self { message: message.to_string(), status: 2 }
    }

    /// A run or a write failed.
    pub(crate) fn failed(message: impl Display) -> Self {
        Self { message: message.to_string(), status: 1 }
    }

    pub(crate) fn unwritable(path: &Path, cause: io::Error) -> Self {
        let fix = match cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => "make room, or ",
            PermissionDenied => "change its permissions, or ",
            _ => "",
        };
        Self::failed(format!(
            "cannot write {}: {cause}; {fix}choose another folder with --out",
            path.display()
        ))
    }

    /// True when the experiment was refused before anything was simulated.
    pub fn is_bad_input(&self) -> bool {
        self.status == 2
    }

    pub(crate) fn exit_status(&self) -> u8 {
        self.status
    }
}
