//! Writes CSV that programs and spreadsheets both read rightly.

use super::estimate::{Estimate, rounded};
use crate::table::is_formula;
use std::fmt;
use std::io::{self, Write};

pub(crate) struct Sheet<W: Write> {
    writer: csv::Writer<W>,
    /// Spares an allocation for each of millions of numbers.
    digits: String,
}

impl<W: Write> Sheet<W> {
    pub(crate) fn new<S: AsRef<str>>(
        out: W,
        header: impl IntoIterator<Item = S>,
    ) -> io::Result<Self> {
        let writer = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out);
        let mut sheet = Self { writer, digits: String::new() };
        for name in header {
            sheet.text(name.as_ref())?;
        }
        sheet.end_row()?;
        Ok(sheet)
    }

    pub(crate) fn text(&mut self, text: &str) -> io::Result<()> {
        if is_formula(text) { self.verbatim(&format!("'{text}")) } else { self.verbatim(text) }
    }

    /// A key's value; a negative number is no formula.
    pub(crate) fn value(&mut self, cell: &str) -> io::Result<()> {
        let is_negative =
            cell.strip_prefix('-').is_some_and(|size| size.parse().is_ok_and(f64::is_finite));
        if is_negative { self.verbatim(cell) } else { self.text(cell) }
    }

    pub(crate) fn verbatim(&mut self, cell: &str) -> io::Result<()> {
        self.writer.write_field(cell).map_err(unwrapped)
    }

    pub(crate) fn count(&mut self, count: usize) -> io::Result<()> {
        self.number(format_args!("{count}"))
    }

    fn number(&mut self, number: fmt::Arguments) -> io::Result<()> {
        self.digits.clear();
        fmt::write(&mut self.digits, number).map_err(io::Error::other)?;
        self.writer.write_field(&self.digits).map_err(unwrapped)
    }

    /// Always with a point or an exponent, so that no reader takes the column for whole numbers.
    pub(crate) fn exact(&mut self, number: Option<f64>) -> io::Result<()> {
        match number.filter(|number| number.is_finite()) {
            Some(number) => self.number(format_args!("{number:?}")),
            None => self.verbatim(""),
        }
    }

    pub(crate) fn derived(&mut self, number: Option<f64>) -> io::Result<()> {
        self.exact(number.map(rounded))
    }

    /// Three cells: the mean and the ends of its interval.
    pub(crate) fn estimate(&mut self, estimate: Option<Estimate>) -> io::Result<()> {
        self.derived(estimate.map(|estimate| estimate.mean))?;
        self.ends(estimate)
    }

    pub(crate) fn ends(&mut self, estimate: Option<Estimate>) -> io::Result<()> {
        self.derived(estimate.and_then(|estimate| estimate.low()))?;
        self.derived(estimate.and_then(|estimate| estimate.high()))
    }

    pub(crate) fn end_row(&mut self) -> io::Result<()> {
        self.writer.write_record(None::<&[u8]>).map_err(unwrapped)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Keeps the kind of an error such as a full disk.
fn unwrapped(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::unguarded;

    #[test]
    fn formulas_are_guarded_and_come_back_unchanged() {
        let texts = ["=1+1", "+prefetch", "@x", " =A1", "'=quoted", "'tis", "zone", "a,\"b\""];
        let mut bytes = Vec::new();
        Sheet::new(&mut bytes, texts).unwrap().finish().unwrap();
        let line = String::from_utf8(bytes.clone()).unwrap();
        assert_eq!(line, "'=1+1,'+prefetch,'@x,' =A1,''=quoted,'tis,zone,\"a,\"\"b\"\"\"\n");
        let mut reader = csv::Reader::from_reader(&bytes[..]);
        assert_eq!(reader.headers().unwrap().iter().map(unguarded).collect::<Vec<_>>(), texts);
    }
}
