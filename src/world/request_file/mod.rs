//! Request files: tables with the columns `time`, `node` and `item` as people save them, and web servers' logs.

mod column;
mod dates;
mod file;
mod header;
mod ids;
mod numbering;
mod server_log;
mod table;
#[cfg(test)]
mod tests;
mod times;

pub use file::{RequestFile, read, write};
pub use numbering::Numbering;
