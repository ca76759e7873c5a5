//! A sweep's runs for a Rust program, in the standard library's types alone.

use crate::error::Error;
use crate::problem::unknown;
use polars::prelude::{AnyValue, Column, CsvWriter, DataFrame, DataType, SerWriter};
use std::io::Write;

/// The rows of `runs.csv`: one for each run, with its keys, its seed and its metrics in base units.
#[derive(Clone, Debug)]
pub struct Runs {
    pub(crate) table: DataFrame,
    pub(crate) warnings: Vec<String>,
}

impl Runs {
    /// What the command would warn of: in the experiment, in its input files and in these results.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The number of runs.
    pub fn len(&self) -> usize {
        self.table.height()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The names of the columns, in order.
    pub fn columns(&self) -> Vec<&str> {
        self.table.get_column_names().into_iter().map(|name| name.as_str()).collect()
    }

    fn column(&self, name: &str) -> Result<&Column, Error> {
        self.table.column(name).map_err(|_| Error::input(unknown("column", name, self.columns())))
    }

    /// A column's value for each run; NaN where it is undefined.
    ///
    /// # Errors
    /// If there is no such column, or it holds words.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>, Error> {
        let column = self.column(name)?;
        if column.dtype().is_string() {
            return Err(Error::input(format!(
                "the column `{name}` holds words; read it by `texts`"
            )));
        }
        let numbers = column.cast(&DataType::Float64).map_err(Error::failed)?;
        let numbers = numbers.f64().map_err(Error::failed)?;
        Ok(numbers.iter().map(|number| number.unwrap_or(f64::NAN)).collect())
    }

    /// A column's value for each run as text; empty where it is undefined.
    ///
    /// # Errors
    /// If there is no such column.
    pub fn texts(&self, name: &str) -> Result<Vec<String>, Error> {
        let column = self.column(name)?;
        let mut texts = Vec::with_capacity(self.len());
        for row in 0..self.len() {
            texts.push(match column.get(row).map_err(Error::failed)? {
                AnyValue::Null => String::new(),
                AnyValue::String(text) => text.to_owned(),
                AnyValue::Float64(number) => number.to_string(),
                other => other.to_string(),
            });
        }
        Ok(texts)
    }

    /// Writes all of it as CSV, which any data frame library can read.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_csv(&self, out: impl Write) -> Result<(), Error> {
        CsvWriter::new(out).finish(&mut self.table.clone()).map_err(Error::failed)
    }
}
