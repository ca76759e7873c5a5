//! A table whose columns have known names, row by row.

use super::header::{Header, without_comment_mark};
use super::numbers::{DecimalMarks, any_decimal, is_ambiguous};
use super::records::{Records, first_row, from_line, says_something};
use super::separator::{COMMA, Separator};
use super::spreadsheet::unguarded;
use csv::StringRecord;
use hopsweep_sim::problem::{Problem, counted, quoted};

/// From 2⁵³ on, several whole numbers share one `f64`.
const EXACT_BELOW: f64 = (1_u64 << 53) as f64;

/// A CSV file with named columns, as people save it: with any separator, either decimal mark, names in any
/// case, titles above the header, comments and empty rows. Every problem has its line.
///
/// ```
/// # use hopsweep_traces::table::CsvFile;
/// let file = CsvFile::new("Copies\nNode;Item\n3;7\n", &["node", "item"])?;
/// let item = file.column("item")?;
/// for row in file.rows() {
///     assert_eq!(row?.number(item)?, Some(7.0));
/// }
/// # Ok::<(), hopsweep_sim::problem::Problem>(())
/// ```
pub struct CsvFile<'a> {
    names: Vec<String>,
    /// From the header on.
    text: &'a str,
    header_line: usize,
    separator: Separator,
    marks: DecimalMarks,
}

impl<'a> CsvFile<'a> {
    /// The header is the line that has the `required` names, which are in lower case. With none, it is the
    /// first line that is no comment.
    pub fn new(text: &'a str, required: &[&str]) -> Result<Self, Problem> {
        let (header_line, separator) = find_header(text, required);
        let mut file = Self {
            names: Vec::new(),
            text: without_comment_mark(from_line(text, header_line)),
            header_line,
            separator,
            marks: DecimalMarks::default(),
        };
        let mut records = file.records();
        if records.advance()? {
            file.names = records.cells.iter().map(as_name).collect();
        }
        for name in required {
            file.column(name)?;
        }
        file.refuse_rows_above_header(text)?;
        // Among commas, decimals have a point.
        while separator != COMMA && records.advance()? {
            for cell in &records.cells {
                file.marks.note(cell.trim());
            }
        }
        Ok(file)
    }

    /// Of all columns, in lower case.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The index of the one column that has this name.
    pub fn column(&self, name: &str) -> Result<usize, Problem> {
        let message = match self.names.iter().position(|known| known == name) {
            Some(column) if !self.names[column + 1..].contains(&self.names[column]) => {
                return Ok(column);
            }
            Some(_) => format!("two columns are called `{name}`; remove one"),
            None => format!("there is no column `{name}`; the header must name the columns"),
        };
        Err(Problem::in_line(self.header_line, message))
    }

    /// Without comments, empty rows and the header, which comes again in files that were joined.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>, Problem>> {
        let mut records = self.records();
        std::iter::from_fn(move || self.next_row(&mut records).transpose())
    }

    /// Sorting a whole sheet moves its header among the rows, and those above it must not pass for titles.
    fn refuse_rows_above_header(&self, text: &str) -> Result<(), Problem> {
        for (line, content) in (1..self.header_line).zip(text.lines()) {
            let cells = self.separator.split(content);
            let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
            if says_something(content)
                && cells.len() == self.names.len()
                && 2 * filled > cells.len()
                && cells.iter().any(|cell| any_decimal(cell).is_some())
            {
                let message = format!(
                    "this row stands above the header; move line {} to the top",
                    self.header_line
                );
                return Err(Problem::in_line(line, message));
            }
        }
        Ok(())
    }

    fn records(&self) -> Records<'a> {
        Records::new(self.text, self.header_line, self.separator)
    }

    fn next_row(&self, records: &mut Records) -> Result<Option<Row<'_>>, Problem> {
        while records.advance()? {
            let cells = &records.cells;
            let width = self.names.len();
            // A row with all its cells may start with a name such as #1.
            let is_comment = cells[0].starts_with('#') && cells.len() != width;
            let is_header = cells.iter().map(as_name).eq(self.names.iter().cloned());
            if is_comment || is_header || cells.iter().all(is_blank) {
                continue;
            }
            let has_more = !cells.iter().skip(width).all(is_blank);
            let has_fewer = self.names.iter().skip(cells.len()).any(|name| !name.is_empty());
            if has_more || has_fewer {
                let message = format!(
                    "this row has {} for {}",
                    counted(cells.len(), "cell"),
                    counted(width, "column")
                );
                return Err(Problem::in_line(records.line, message));
            }
            return Ok(Some(Row { file: self, line: records.line, cells: cells.clone() }));
        }
        Ok(None)
    }
}

fn as_name(cell: &str) -> String {
    cell.trim().to_lowercase()
}

fn is_blank(cell: &str) -> bool {
    cell.trim().is_empty()
}

/// The first line with the most of these names, and its separator. A comment counts only if no other has as many.
fn find_header(text: &str, required: &[&str]) -> (usize, Separator) {
    let (top, row) = first_row(text).unwrap_or((1, ""));
    let separator = Separator::of_row(row, 2).filter(|&found| found != Separator::Blanks);
    let mut best = (top, separator.unwrap_or(COMMA));
    let mut best_rank = (0, true);
    for header in Header::candidates(text) {
        let names: Vec<String> = header.written.iter().copied().map(as_name).collect();
        let named = required.iter().filter(|&&name| names.contains(&name.to_owned())).count();
        let rank = (named, !header.is_comment());
        if rank > best_rank {
            best = (header.line, header.separator);
            best_rank = rank;
        }
    }
    best
}

/// One row of a [`CsvFile`].
pub struct Row<'a> {
    file: &'a CsvFile<'a>,
    line: usize,
    cells: StringRecord,
}

impl Row<'_> {
    pub fn text(&self, column: usize) -> &str {
        unguarded(self.cells.get(column).unwrap_or("").trim())
    }

    /// `None` for an empty cell, NaN and infinity.
    ///
    /// Thousands may have no marks: a spreadsheet that expects decimal commas saves 1.234567 as 1.234.567.
    pub fn number(&self, column: usize) -> Result<Option<f64>, Problem> {
        let cell = self.text(column);
        if cell.is_empty() {
            return Ok(None);
        }
        if self.file.marks.are_mixed() && is_ambiguous(cell) {
            let doubt =
                "may have a thousands separator, since the file has both decimal marks; use one";
            return Err(self.bad_cell(column, doubt));
        }
        match self.file.marks.read(cell) {
            Some(number) => Ok(number.is_finite().then_some(number)),
            None => Err(self.bad_cell(column, "is not a number")),
        }
    }

    /// Such as a seed or a node. Data frames write 3 as `3.0`, and NumPy as `3.000000e+00`.
    pub fn whole_number(&self, column: usize) -> Result<u64, Problem> {
        let cell = self.text(column);
        let digits = cell.strip_suffix(",0").unwrap_or(cell.trim_end_matches(".0"));
        if let Ok(number) = digits.parse() {
            return Ok(number);
        }
        match self.number(column) {
            Ok(Some(number)) if number >= 0.0 && number.fract() == 0.0 => {
                if is_ambiguous(cell) {
                    Err(self.bad_cell(column, "may have a thousands separator; write only digits"))
                } else if number >= EXACT_BELOW {
                    Err(self.bad_cell(column, "is too large to be read exactly"))
                } else {
                    Ok(number as u64)
                }
            }
            _ => Err(self.bad_cell(column, "is not a whole number")),
        }
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// A problem in this row.
    pub fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::in_line(self.line, message)
    }

    /// "`cell` in column `name`", and the complaint.
    pub fn bad_cell(&self, column: usize, complaint: &str) -> Problem {
        let name = &self.file.names[column];
        self.problem(format!("{} in column {name} {complaint}", quoted(self.text(column))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<(u64, Option<f64>)>, Problem> {
        let file = CsvFile::new(text, &["node", "cache.size"])?;
        let node = file.column("node")?;
        let size = file.column("cache.size")?;
        let mut rows = Vec::new();
        for row in file.rows() {
            let row = row?;
            rows.push((row.whole_number(node)?, row.number(size)?));
        }
        Ok(rows)
    }

    #[test]
    fn every_way_of_saving_gives_the_same_rows() {
        for text in [
            "node,cache.size\n1,1.250\n2,-0.5\n3,\n",
            "sep=;\nSizes;\n;\nCache.Size; NODE\n1,250;1\n;\n−0,5;2,0\nNaN;3",
            "# node, cache.size\nnote,node,cache.size,\n#1,1,1.25,\n# remark\n\"a\nb\",2.0,'-0.5\n,3,inf,\n",
            "node\tcache.size\t\"my\nnote\"\n1\t1,25\t\n2\t-0.5\t\n3\t\t\"open\n",
            "# node cache.size\n1  1.25\n2 -.5\n3 nan\n",
            "node|cache.size\n1|1.25\nnode|cache.size\n2|-5e-1\n3|\n",
        ] {
            assert_eq!(read(text), Ok(vec![(1, Some(1.25)), (2, Some(-0.5)), (3, None)]), "{text}");
        }
    }

    #[test]
    fn a_whole_number_may_be_written_in_any_way_that_is_exact() {
        let node = |cell: &str| read(&format!("node;cache.size\n{cell};1")).map(|rows| rows[0].0);
        for cell in ["21", "21.00", "21,00", "2.1e+01", "2,1E+01", "2.100000000000000000e+01"] {
            assert_eq!(node(cell), Ok(21), "{cell}");
        }
        assert_eq!(node("0.000000000000000000e+00"), Ok(0));
        assert_eq!(node("18446744073709551615"), Ok(u64::MAX));
        for cell in ["2.15e+01", "-2.1e+01", "nan", "inf", "", "1.23457E+18", "21.000"] {
            assert!(node(cell).is_err(), "{cell}");
        }
    }

    #[test]
    fn a_problem_has_its_line() {
        for (text, expected) in [
            ("", "line 1: there is no column `node`"),
            ("Title\nnode,size\n1,2", "line 2: there is no column `cache.size`"),
            ("1,2\nnode,cache.size\n3,4", "line 1: this row stands above the header"),
            ("node,cache.size,Node\n", "line 1: two columns are called `node`"),
            ("node,cache.size\n\n\n1,2,5", "line 4: this row has 3 cells for 2 columns"),
            ("node,cache.size\n1", "line 2: this row has 1 cell for"),
            ("node,cache.size\n1.5,2", "line 2: `1.5` in column node is not a whole number"),
            ("node,cache.size\n1,\"1,250\"", "line 2: `1,250` in column cache.size is not a"),
            ("node;cache.size\n1;1.234.567", "line 2: `1.234.567` in column cache.size is not a"),
            ("node;cache.size\n1;0,5\n2;1.250", "line 3: `1.250` in column cache.size may have"),
            ("node,cache.size,note\n1,2,\"open\n2,3,\n", "line 2: a quote opens here"),
        ] {
            let problem = read(text).unwrap_err().to_string();
            assert!(problem.starts_with(expected), "{problem} for {text}");
        }
    }

    #[test]
    fn with_no_required_name_the_first_line_is_the_header() {
        for (text, names) in [("# a, b\nSize\n5 items\n", &["size"][..]), ("a;b\n1;2", &["a", "b"])]
        {
            let file = CsvFile::new(text, &[]).unwrap();
            assert_eq!(file.names(), names);
            assert_eq!(file.rows().count(), 1);
        }
    }
}
