//! An experiment engine for cooperative caching in mobile ad hoc networks.

mod cache;
mod scenario;
mod schemes;
mod sim;
mod text;
mod world;

pub use scenario::Key;
