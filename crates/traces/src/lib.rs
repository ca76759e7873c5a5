//! Files in, rows out: the readers of movement files, request files and tables.
//!
//! An inner crate of hopsweep. It promises nothing; the public API is what `hopsweep` exports.

#![warn(unreachable_pub)]

#[cfg(test)]
mod damaged_inputs;
mod names;
mod reading;
pub mod request_file;
pub mod table;
pub mod text;
pub mod trace;
