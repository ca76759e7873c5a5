//! What an experiment file asks to be shown: metrics, figures, tables and claims, each tied to its points.

mod amount;
mod baseline;
pub(crate) mod claim;
mod claim_entry;
mod entry;
pub(crate) mod figure;
mod figure_entry;
mod formula;
mod labels;
pub(crate) mod math;
mod metric;
mod overlay;
mod overlay_file;
mod overlay_folder;
mod panel;
mod panel_settings;
mod power;
mod read;
mod repeats;
mod schema;
mod scope;
mod selection;
mod series;
pub(crate) mod style;
pub(crate) mod table;
mod trial;
mod unit;

pub(crate) use formula::Variable;
pub(crate) use labels::marked_name;
pub(crate) use metric::{MetricId, MetricSource, MetricSpec};
pub(crate) use read::{Presentation, SECTIONS};
pub(crate) use schema::schema;
pub(crate) use scope::Scope;
pub(crate) use trial::Trial;
pub(crate) use unit::{Unit, plain};
