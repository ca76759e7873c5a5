//! The API of replacement policies, and the built-in ones.

mod built_in;
mod entry;
mod view;

pub use crate::scheme::{ItemId, Key, Time};
pub(crate) use built_in::built_in;
pub use entry::PolicyEntry;
pub use view::{Cache, Cached, Options, Order, Policy};
