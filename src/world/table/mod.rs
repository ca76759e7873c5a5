//! Tables with named columns, as people and spreadsheets save them. The first column wanted is a time.

mod column;
mod dates;
mod header;
mod rows;
mod times;

pub(super) use column::{FileColumn, decimal};
pub(super) use header::{Header, Wanted};
pub(super) use rows::columns;
pub(super) use times::Times;
