//! Movement files: ns-2's, BonnMotion's, The ONE's and plain tables, told apart by their content.

mod coordinates;
mod export;
mod file;
mod format;
mod ns2;
mod presence;
mod review;
mod samples;
#[cfg(test)]
mod tests;
mod track;

pub(crate) use export::write_ns2;
pub(crate) use file::{TraceFile, read};
