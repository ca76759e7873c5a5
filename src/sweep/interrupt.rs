//! Ctrl-C. Finished runs are on disk already, so the program leaves at once.

use super::progress::say;
use std::sync::{Mutex, MutexGuard, PoisonError};

type Message = Option<Box<dyn Fn() -> String + Send>>;

static MESSAGE: Mutex<Message> = Mutex::new(None);

pub(crate) fn install() {
    // Without the handler Ctrl-C kills the process, which loses nothing either.
    ctrlc::set_handler(|| {
        let held = hold();
        let message = match held.as_ref() {
            Some(message) => message(),
            None => "finished runs are kept, and the same command goes on from here".to_owned(),
        };
        say(&format!("\ninterrupted: {message}"));
        std::process::exit(130);
    })
    .ok();
}

/// Ctrl-C waits while this is held. What is put in it replaces the usual message.
pub(crate) fn hold() -> MutexGuard<'static, Message> {
    MESSAGE.lock().unwrap_or_else(PoisonError::into_inner)
}
