//! Turns a panic in a run into a message.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// `Some` while this thread is inside [`catch`].
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The error is the panic's message and place.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        let wants_backtrace = std::env::var_os("RUST_BACKTRACE").is_some_and(|level| level != "0");
        panic::set_hook(Box::new(move |panic| {
            let note = |caught: &RefCell<Option<String>>| {
                let place = panic.location().map_or(String::new(), |place| format!(" ({place})"));
                let text = panic.payload_as_str().unwrap_or("no message");
                caught.borrow_mut().as_mut().map(|slot| *slot = format!("{text}{place}")).is_some()
            };
            if !CAUGHT.try_with(note).unwrap_or(false) || wants_backtrace {
                usual(panic);
            }
        }));
    });
    CAUGHT.set(Some(String::new()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    let message = CAUGHT.take();
    outcome.map_err(|_| message.unwrap_or_default())
}
