//! Request files: tables with the columns `time`, `node` and `item` as people save them, and web servers' logs.

mod file;
mod ids;
mod numbering;
mod server_log;
#[cfg(test)]
mod tests;

pub use file::{RequestFile, read, write};
pub use numbering::Numbering;
