//! The one reader of tables as people, spreadsheets and loggers save them: positions, contacts, requests
//! and overlays. A [`Layout`] comes from a header or from stated columns, and reads a [`Table`].

mod column;
mod dates;
mod header;
mod layout;
mod numbers;
mod separator;
mod times;
mod unnamed;

pub(crate) use column::Column;
pub use header::{Header, Wanted};
pub use layout::{Layout, Place, Table, first_row, with_first_row};
pub(crate) use numbers::{any_decimal, decimal};
pub use times::{Origin, Times, UNIX, to_microseconds};
pub(crate) use unnamed::unnamed_rows;
