//! Writes CSV that programs and spreadsheets both read rightly.

use super::estimate::{Estimate, rounded};
use std::io::{self, Write};

pub struct Sheet<W: Write>(csv::Writer<W>);

/// Whether a spreadsheet would run this text. Earlier apostrophes are skipped, so that guarding can be undone.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// A text as it was before [`Sheet::text`] wrote it.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell)
}

impl<W: Write> Sheet<W> {
    pub fn new<S: AsRef<str>>(out: W, header: impl IntoIterator<Item = S>) -> io::Result<Self> {
        let mut sheet = Self(csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out));
        for name in header {
            sheet.text(name.as_ref())?;
        }
        sheet.end_row()?;
        Ok(sheet)
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        if is_formula(text) { self.verbatim(&format!("'{text}")) } else { self.verbatim(text) }
    }

    pub fn verbatim(&mut self, cell: &str) -> io::Result<()> {
        self.0.write_field(cell).map_err(unwrapped)
    }

    pub fn count(&mut self, count: usize) -> io::Result<()> {
        self.verbatim(&count.to_string())
    }

    /// Always with a point or an exponent, so that no reader takes the column for whole numbers.
    pub fn exact(&mut self, number: Option<f64>) -> io::Result<()> {
        match number.filter(|number| number.is_finite()) {
            Some(number) => self.verbatim(&format!("{number:?}")),
            None => self.verbatim(""),
        }
    }

    pub fn derived(&mut self, number: Option<f64>) -> io::Result<()> {
        self.exact(number.map(rounded))
    }

    /// Three cells: the mean and the ends of its interval.
    pub fn estimate(&mut self, estimate: Option<Estimate>) -> io::Result<()> {
        self.derived(estimate.map(|estimate| estimate.mean))?;
        self.ends(estimate)
    }

    pub fn ends(&mut self, estimate: Option<Estimate>) -> io::Result<()> {
        self.derived(estimate.and_then(|estimate| estimate.low()))?;
        self.derived(estimate.and_then(|estimate| estimate.high()))
    }

    pub fn end_row(&mut self) -> io::Result<()> {
        self.0.write_record(None::<&[u8]>).map_err(unwrapped)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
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
