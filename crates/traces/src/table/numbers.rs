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
    let finite = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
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
    grouped_rightly.then(|| finite(&format!("{}.{fraction}", groups.concat())))?
}

/// The same with either mark, for telling numbers from words.
pub(crate) fn any_decimal(cell: &str) -> Option<f64> {
    decimal(cell, '.').or_else(|| decimal(cell, ','))
}

/// What a table says of its decimal mark.
#[derive(Clone, Copy)]
pub(super) struct Habit {
    pub mark: char,
    /// Some number has it beyond doubt. If not, it is the usual one with the table's separator.
    pub is_shown: bool,
}

/// The cell's last mark, and whether it is read as a number with that and with the other as decimal mark.
fn readings(cell: &str) -> Option<(char, bool, bool)> {
    let last = cell.chars().rfind(|letter| matches!(letter, '.' | ','))?;
    Some((last, decimal(cell, last).is_some(), decimal(cell, other(last)).is_some()))
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

impl Column {
    pub(super) fn shown_mark(&self) -> Option<char> {
        self.cells().find_map(|(_, cell)| match readings(cell)? {
            (last, true, false) => Some(last),
            (last, false, true) => Some(other(last)),
            _ => None,
        })
    }

    pub(super) fn decimal_mark(&self) -> Result<char, Problem> {
        if let Some(mark) = self.shown_mark() {
            return Ok(mark);
        }
        let usual = self.habit.mark;
        let unclear = |(line, cell)| Some((line, cell, readings(cell).filter(|read| read.1)?.0));
        let Some((line, cell, mark)) = self.cells().find_map(unclear) else { return Ok(usual) };
        let is_bare = |(_, cell): (usize, &str)| !is_missing(cell) && !cell.contains(['.', ',']);
        if mark == usual || !self.habit.is_shown && !self.cells().any(is_bare) {
            return Ok(mark);
        }
        let message = format!(
            "the `{mark}` in the {} {} may mark decimals or thousands; \
             write decimals with `{usual}` and thousands with no mark",
            self.name,
            quoted(cell)
        );
        Err(Problem::in_line(line, message))
    }

    /// None is further from 0 than `largest`. A missing value, which only an optional column has, is NaN.
    pub fn numbers(&self, largest: f64) -> Result<Vec<f64>, Problem> {
        let mark = self.decimal_mark()?;
        let read = |(line, cell)| {
            let complaint = match decimal(cell, mark) {
                // Adding zero turns -0 into 0, so that it sorts with 0.
                Some(number) if number.abs() <= largest => return Ok(number + 0.0),
                Some(_) => "is too large; check its unit".to_owned(),
                None if is_missing(cell) => return Ok(f64::NAN),
                None => format!("is not a number; write it like 1234{mark}5"),
            };
            Err(Problem::in_line(line, format!("the {} {} {complaint}", self.name, quoted(cell))))
        };
        self.cells().map(read).collect()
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
