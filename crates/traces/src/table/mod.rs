//! The one reader of tables as people, spreadsheets and loggers save them.
//!
//! A [`CsvFile`] gives the rows of a file whose columns have known names. Where a column may be called many
//! things, or has no name, a [`Layout`] comes from a [`Header`] or from stated columns, and reads whole
//! [`Columns`], whose times and numbers are judged together. Both find headers and split rows with the same code.

mod column;
mod csv_file;
mod dates;
mod header;
mod layout;
mod numbers;
mod records;
mod separator;
mod spreadsheet;
mod times;
mod unnamed;

pub(crate) use column::Column;
pub use column::Columns;
pub use csv_file::{CsvFile, Row};
pub use header::{Header, WantedColumn};
pub use layout::{ColumnPlace, Layout};
pub(crate) use numbers::{any_decimal, decimal};
pub use records::{first_row, with_first_row};
pub use spreadsheet::{canonical, is_formula, spelling, unguarded};
pub use times::{TimeOrigin, Times, UNIX, to_microseconds};
pub(crate) use unnamed::unnamed_rows;
