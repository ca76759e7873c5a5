//! Numbers with either decimal mark. A cell such as `1,250` is read in the light of the others.

use super::column::{Column, is_missing};
use hopsweep_sim::problem::{Problem, quoted};

/// A finite number with this decimal mark, and perhaps with marks between its thousands.
pub(crate) fn decimal(cell: &str, mark: char) -> Option<f64> {
    if cell.contains('−') {
        return decimal(&cell.replace('−', "-"), mark);
    }
    let is_grouping =
        |letter: char| letter != mark && ".,' \u{a0}\u{202f}\u{2019}".contains(letter);
    if mark == '.'
        && let Some(plain) = finite(cell)
    {
        return Some(plain);
    }
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole.split(is_grouping).collect();
    if let [_] = groups[..] {
        return finite(&cell.replace(mark, ".")).filter(|_| !fraction.contains(is_grouping));
    }
    let leading = groups[0].strip_prefix('-').unwrap_or(groups[0]);
    let grouped_rightly = matches!(leading.len(), 1..=3)
        && !leading.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    if grouped_rightly { finite(&format!("{}.{fraction}", groups.concat())) } else { None }
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The same with either mark, for telling numbers from words.
pub(crate) fn any_decimal(cell: &str) -> Option<f64> {
    decimal(cell, '.').or_else(|| decimal(cell, ','))
}

/// Whether its mark may stand for decimals or for thousands, as in `1,250`.
pub(super) fn is_ambiguous(cell: &str) -> bool {
    cell.contains(['.', ',']) && decimal(cell, '.').is_some() && decimal(cell, ',').is_some()
}

/// The decimal mark that a cell has beyond doubt. That of `1,250,000` is the point.
fn shown_mark(cell: &str) -> Option<char> {
    if !cell.contains(['.', ',']) {
        return None;
    }
    match (decimal(cell, '.'), decimal(cell, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// Which decimal marks a file has whose thousands have none.
#[derive(Clone, Copy, Default)]
pub(super) struct DecimalMarks {
    comma: bool,
    point: bool,
}

impl DecimalMarks {
    pub(super) fn note(&mut self, cell: &str) {
        if (Self { comma: true, point: true }).read(cell).is_some() {
            self.comma |= cell.contains(',');
            self.point |= cell.contains('.');
        }
    }

    pub(super) fn are_mixed(self) -> bool {
        self.comma && self.point
    }

    pub(super) fn read(self, cell: &str) -> Option<f64> {
        if let Ok(number) = cell.parse() {
            return Some(number);
        }
        let signed = cell.replace('−', "-");
        let plain = if self.comma { signed.replace(',', ".") } else { signed };
        plain.parse().ok()
    }
}

/// What the whole table says of its decimal mark.
#[derive(Clone, Copy)]
pub(super) enum TableMark {
    /// Some number has it beyond doubt.
    Shown(char),
    /// It is the usual one with the table's separator.
    Usual(char),
}

impl Column {
    pub(super) fn shown_mark(&self) -> Option<char> {
        self.cells().find_map(|(_, cell)| shown_mark(cell))
    }

    pub(super) fn decimal_mark(&self) -> Result<char, Problem> {
        if let Some(mark) = self.shown_mark() {
            return Ok(mark);
        }
        let (TableMark::Shown(expected) | TableMark::Usual(expected)) = self.table_mark;
        let Some((line, cell)) = self.cells().find(|(_, cell)| is_ambiguous(cell)) else {
            return Ok(expected);
        };
        let mark = if cell.contains(',') { ',' } else { '.' };
        let all_have_marks =
            self.cells().all(|(_, cell)| is_missing(cell) || cell.contains(['.', ',']));
        if mark == expected || all_have_marks && matches!(self.table_mark, TableMark::Usual(_)) {
            return Ok(mark);
        }
        let message = format!(
            "the `{mark}` in the {} {} may mark decimals or thousands; \
             write decimals with `{expected}` and thousands with no mark",
            self.name,
            quoted(cell)
        );
        Err(Problem::in_line(line, message))
    }

    /// None is further from 0 than `largest`. A missing value, which only an optional column has, is NaN.
    pub fn numbers(&self, largest: f64) -> Result<Vec<f64>, Problem> {
        let mark = self.decimal_mark()?;
        let mut numbers = Vec::with_capacity(self.len());
        for row in 0..self.len() {
            numbers.push(match decimal(self.cell(row), mark) {
                // Adding zero turns -0 into 0, so that it sorts with 0.
                Some(number) if number.abs() <= largest => number + 0.0,
                Some(_) => return Err(self.bad_cell(row, "is too large; check its unit")),
                None if is_missing(self.cell(row)) => f64::NAN,
                None => {
                    let complaint = format!("is not a number; write it like 1234{mark}5");
                    return Err(self.bad_cell(row, &complaint));
                }
            });
        }
        Ok(numbers)
    }
}

#[cfg(test)]
mod tests {
    use super::decimal;

    #[test]
    fn signs_and_marks_go_together() {
        assert_eq!(decimal("−123.456,5", ','), Some(-123456.5));
        assert_eq!(decimal("−1e−2", '.'), Some(-0.01));
        assert_eq!(decimal("1,5e2", ','), Some(150.0));
        assert_eq!(decimal("1e2", ','), Some(100.0));
        assert_eq!([decimal("1.5", ','), decimal("1,5", '.'), decimal("1,5.2", ',')], [None; 3]);
    }
}
