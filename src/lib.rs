//! An experiment engine for cooperative caching in mobile ad hoc networks.

mod cache;
mod error;
mod experiment;
mod scenario;
mod schemes;
mod sim;
mod text;
mod world;

pub use error::Error;
pub use scenario::Key;
