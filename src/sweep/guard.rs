//! Turns a panic in a run into a message.

use crate::problem::Problem;
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Once;

thread_local! {
    /// `Some` while this thread is inside [`catch`].
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The error is the panic's message and place.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Problem> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    CAUGHT.set(Some(String::new()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    let message = CAUGHT.take().unwrap_or_default();
    outcome.map_err(|_| Problem::new(message))
}

fn install_hook() {
    let usual = panic::take_hook();
    let wants_backtrace = std::env::var_os("RUST_BACKTRACE").is_some_and(|level| level != "0");
    panic::set_hook(Box::new(move |panic| {
        let is_caught = CAUGHT.try_with(|caught| note(panic, caught)).unwrap_or(false);
        if !is_caught || wants_backtrace {
            usual(panic);
        }
    }));
}

/// False outside [`catch`].
fn note(panic: &PanicHookInfo, caught: &RefCell<Option<String>>) -> bool {
    let mut caught = caught.borrow_mut();
    let Some(message) = caught.as_mut() else { return false };
    let text = panic.payload_as_str().unwrap_or("no message");
    *message = match panic.location() {
        Some(place) => format!("{text} ({place})"),
        None => text.to_owned(),
    };
    true
}
