//! Reads the tables of a results folder by the names of their columns, though a spreadsheet has saved them again.

use csv::StringRecord;
use std::collections::HashSet;

pub(crate) struct CsvFile<'a> {
    /// In lower case.
    pub names: Vec<String>,
    reader: csv::Reader<&'a [u8]>,
    marks: DecimalMarks,
}

/// Which decimal marks a file's numbers have. Only a file that is not separated by commas can have both.
#[derive(Clone, Copy, Default)]
struct DecimalMarks {
    comma: bool,
    point: bool,
}

/// Whether a spreadsheet would run this text. Earlier apostrophes are skipped, so that guarding can be undone.
pub(crate) fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// A text as it was before an apostrophe was put before it to keep a spreadsheet from running it.
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell)
}

/// Equal for two cells that hold the same value of a key, though a spreadsheet has saved one again.
pub(crate) fn canonical(cell: &str) -> String {
    match cell.trim().replace(',', ".").parse::<f64>() {
        Ok(number) => format!("{number:.12e}"),
        Err(_) if cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false") => {
            cell.to_lowercase()
        }
        Err(_) => cell.trim().to_owned(),
    }
}

/// What makes equal values of a key equal: [`canonical`], unless that would merge labels such as 1.1 and 1.10.
pub(crate) fn spelling<'a>(cells: impl IntoIterator<Item = &'a str>) -> fn(&str) -> String {
    let distinct: HashSet<&str> = cells.into_iter().map(str::trim).collect();
    let merged: HashSet<String> = distinct.iter().copied().map(canonical).collect();
    if merged.len() < distinct.len() { |cell| cell.trim().to_owned() } else { canonical }
}

impl<'a> CsvFile<'a> {
    pub(crate) fn new(text: &'a str) -> Result<Self, String> {
        // Excel's hint about the delimiter, which the header shows too.
        let hinted = text.starts_with("sep=");
        let text = if hinted { &text[text.find('\n').unwrap_or(0)..] } else { text };
        let is_blank = |line: &str| {
            line.trim_matches([' ', '\t', ',', ';']).is_empty() || line.starts_with('#')
        };
        let header = text.lines().find(|line| !is_blank(line)).unwrap_or_default();
        let delimiter = header.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
        let reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let mut marks = DecimalMarks::default();
        if delimiter != b',' {
            for cell in
                text.split([char::from(delimiter), '\n']).map(|cell| cell.trim_matches([' ', '"']))
            {
                if cell.replace(',', ".").parse::<f64>().is_ok() {
                    marks.comma |= cell.contains(',');
                    marks.point |= cell.contains('.');
                }
            }
        }
        let mut file = Self { names: Vec::new(), reader, marks };
        let mut record = StringRecord::new();
        file.advance(&mut record)?;
        file.names = record.iter().map(|name| name.trim().to_lowercase()).collect();
        Ok(file)
    }

    pub(crate) fn column(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    pub(crate) fn require(&self, name: &str) -> Result<usize, String> {
        let fix = "the first line must name the columns";
        match (self.column(name), self.names.iter().filter(|known| *known == name).count()) {
            (Some(column), 1) => Ok(column),
            (Some(_), _) => Err(format!("line 1: two columns are called `{name}`; remove one")),
            (None, _) => Err(format!("line 1: there is no column `{name}`; {fix}")),
        }
    }

    /// Reads the next row that is neither empty nor a comment. False at the end of the file.
    fn advance(&mut self, record: &mut StringRecord) -> Result<bool, String> {
        while self.reader.read_record(record).map_err(|error| error.to_string())? {
            // A row with all its cells may start with a name such as #1.
            let is_comment = record[0].starts_with('#') && record.len() != self.names.len();
            if !is_comment && record.iter().any(|cell| !cell.trim().is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Hands over each row in turn, and puts its line's number before any problem.
    pub(crate) fn for_each_row(
        &mut self,
        mut take: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut record = StringRecord::new();
        while self.advance(&mut record)? {
            let row = Row { record: &record, names: &self.names, marks: self.marks };
            let has_more = record.iter().skip(self.names.len()).any(|cell| !cell.trim().is_empty());
            let named =
                self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
            let taken = if has_more || record.len() < named {
                Err(format!("there are {} cells for {} columns", record.len(), self.names.len()))
            } else {
                take(&row)
            };
            let line = record.position().map_or(0, csv::Position::line);
            taken.map_err(|problem| format!("line {line}: {problem}"))?;
        }
        Ok(())
    }
}

pub(crate) struct Row<'a> {
    record: &'a StringRecord,
    names: &'a [String],
    marks: DecimalMarks,
}

impl Row<'_> {
    pub(crate) fn text(&self, column: usize) -> &str {
        unguarded(self.record[column].trim())
    }

    /// `None` for an empty cell.
    pub(crate) fn number(&self, column: usize) -> Result<Option<f64>, String> {
        let cell = self.text(column);
        if cell.is_empty() {
            return Ok(None);
        }
        let may_be_thousands = |(whole, rest): (&str, &str)| {
            rest.len() == 3 && whole.len() <= 4 && !whole.trim_start_matches('-').starts_with('0')
        };
        if self.marks.comma
            && self.marks.point
            && cell.split_once([',', '.']).is_some_and(may_be_thousands)
        {
            let name = &self.names[column];
            return Err(format!(
                "`{cell}` in column {name} may have a thousands separator, since the file has both decimal marks; use one"
            ));
        }
        let mut number = cell.parse();
        if number.is_err() {
            let signed = cell.replace('−', "-");
            number = if self.marks.comma { signed.replace(',', ".") } else { signed }.parse();
        }
        match number {
            Ok(number) => Ok(Some(number).filter(|number: &f64| number.is_finite())),
            Err(_) => Err(self.no_number(column)),
        }
    }

    pub(crate) fn no_number(&self, column: usize) -> String {
        format!("`{}` in column {} is not a number", self.text(column), self.names[column])
    }
}
