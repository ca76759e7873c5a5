//! The typed parameters of one run, with their units and the rules that make them valid.

mod key;
mod keys;
mod parameters;
mod resolve;
mod units;

pub use key::Key;
pub use key::{Kind, Value};
pub use keys::KEYS;
pub use parameters::*;
pub use resolve::{Extent, Invalid, Settings};
