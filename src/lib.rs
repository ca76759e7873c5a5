//! An experiment engine for cooperative caching in mobile ad hoc networks.

mod cache;
mod error;
mod experiment;
mod scenario;
mod schemes;
mod sim;
mod text;
mod world;

pub use cache::{ItemCopy, Table};
pub use error::Error;
pub use scenario::Key;
pub use sim::{Ending, Net, Outcome, Reply, Request, Scheme, Setup};
pub use world::{ItemId, NodeId};
