//! world

#[cfg(test)]
mod damaged_inputs;
mod inputs;
mod names;
pub mod request_file;
pub mod trace;

pub use inputs::{InputError, Inputs};
pub use request_file::LoggedRequest;
pub use trace::{Fix, Trace};
