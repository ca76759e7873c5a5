//! The API of replacement policies, and the built-in ones.

mod built_in;
mod by_class;
mod entry;
mod view;

pub use crate::scheme::{ItemId, Key, Time};
pub use built_in::FIXED;
pub(crate) use built_in::built_in;
pub(crate) use by_class::ByClass;
pub use entry::PolicyEntry;
pub use view::{Cache, Cached, Offer, Options, Order, Policy};
