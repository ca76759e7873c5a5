//! Movement files: ns-2's, BonnMotion's, The ONE's, SUMO's, plain tables and contact traces,
//! told apart by their content.

mod bonnmotion;
mod contact_format;
mod contacts;
mod coordinates;
mod export;
mod fcd;
mod file;
mod format;
mod ids;
mod ns2;
mod parsed;
mod positions;
mod presence;
mod review;
mod sightings;
mod strays;
#[cfg(test)]
mod table_tests;
#[cfg(test)]
mod tests;
mod track;

pub use export::write_ns2;
pub use file::{Clock, TraceFile, read};
