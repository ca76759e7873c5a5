//! Ctrl-C. Finished runs are on disk already, so the program leaves at once.

use super::progress::say;
use std::sync::{Mutex, MutexGuard, PoisonError};

type LastWords = Option<Box<dyn Fn() -> String + Send>>;

static LAST_WORDS: Mutex<LastWords> = Mutex::new(None);

pub(crate) fn install() {
    // Without the handler Ctrl-C kills the process, which loses nothing either.
    ctrlc::set_handler(|| {
        let held = hold();
        let usual = "finished runs are kept, and the same command goes on from here".to_owned();
        say(&format!("\ninterrupted: {}", held.as_ref().map_or(usual, |words| words())));
        std::process::exit(130);
    })
    .ok();
}

/// Ctrl-C waits while this is held. What is put in it replaces the usual message.
pub(crate) fn hold() -> MutexGuard<'static, LastWords> {
    LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner)
}
