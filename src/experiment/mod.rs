//! From an experiment file and the command line's overrides to checked scenarios.

mod built_in;
mod catalog;
mod checked;
pub mod document;
mod expand;
mod file;
mod grid;
mod input_files;
pub mod limits;
mod load;
mod overrides;
mod points;
mod quick;
pub mod schema;
mod seeds;
mod source;
#[cfg(test)]
mod tests;
mod unused_keys;
mod values;

pub(crate) use crate::problem::{self, Problem};
pub use catalog::Catalog;
pub use checked::Experiment;
pub use overrides::Overrides;
pub use points::{
    Column, InputFile, InputFiles, Point, Provenance, Run, SCHEME_COLUMN, Sweep, VARIANT,
};
pub use seeds::{Precision, Seeds};
pub use source::{Origin, Source};
