//! From an experiment file and the command line's overrides to checked scenarios, metrics and claims.

mod alternatives;
mod built_in;
mod catalog;
mod checked;
pub(crate) mod claims;
pub(crate) mod document;
pub(crate) mod entries;
mod expand;
mod file;
mod fixed_nodes;
mod formula;
mod grid;
mod input_files;
pub(crate) mod limits;
mod load;
mod marks;
pub(crate) mod metric;
mod overrides;
pub(crate) mod paired_test;
mod point_id;
mod points;
mod quick;
mod request_log;
pub(crate) mod rivals;
pub(crate) mod schema;
mod scheme_warnings;
mod seeds;
mod source;
#[cfg(test)]
mod tests;
mod unused_keys;
mod values;

pub(crate) use crate::problem::{self, Problem};
pub(crate) use catalog::Catalog;
pub(crate) use checked::Experiment;
pub(crate) use entries::labels::marked_name;
pub(crate) use entries::unit::{Unit, plain};
pub(crate) use formula::Variable;
pub(crate) use marks::{Alternative, MARK_FIELDS, Provenance};
pub(crate) use metric::{MetricId, MetricSource, MetricSpec};
pub(crate) use overrides::Overrides;
pub(crate) use paired_test::{LEVEL, Test};
pub(crate) use point_id::{PointId, grouped};
pub(crate) use points::{Column, InputFile, InputFiles, Point, Run, SCHEME_COLUMN, Sweep, VARIANT};
pub(crate) use seeds::{Precision, Seeds};
pub(crate) use source::{Origin, Source};
