//! Movement files: ns-2's, BonnMotion's, The ONE's, SUMO's, plain tables and contact traces,
//! told apart by their content.

mod contact_format;
mod contacts;
mod coordinates;
mod export;
mod fcd;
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
