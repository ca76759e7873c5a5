//! What stands between the cells of a row.

use super::numbers::decimal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Byte(u8),
    /// MovieLens' `::`.
    Colons,
    /// Any run of blanks and tabs.
    Blanks,
}

use Separator::{Blanks, Byte, Colons};

pub(super) const COMMA: Separator = Byte(b',');
pub(super) const SEMICOLON: Separator = Byte(b';');
pub(super) const TAB: Separator = Byte(b'\t');
pub(super) const MARKS: [Separator; 5] = [COMMA, SEMICOLON, TAB, Byte(b'|'), Colons];

pub(super) fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|letter: char| letter.is_whitespace() || "\"'\u{200b}".contains(letter))
}

fn has_separating_comma(cell: &str) -> bool {
    cell.contains(',') && decimal(cell, ',').is_none()
}

fn starts_with_date_and_time(text: &str) -> bool {
    let Some([date @ .., b' ', _, _, b':']) = text.as_bytes().get(..14) else { return false };
    let digits = date.iter().filter(|byte| byte.is_ascii_digit()).count();
    let marks = date.iter().filter(|byte| b"-/.".contains(byte)).count();
    digits == 8 && marks == 2
}

impl Separator {
    /// That of a row without a header, which has at least so many cells. A comma may also mark decimals.
    pub(super) fn of_row(row: &str, least: usize) -> Option<Self> {
        for separator in [TAB, SEMICOLON, Byte(b'|'), Blanks, COMMA, Colons] {
            let cells = separator.split(row);
            if cells.len() >= least
                && !cells[0].ends_with([',', ';'])
                && (separator != Blanks || !cells.into_iter().any(has_separating_comma))
            {
                return Some(separator);
            }
        }
        (Blanks.split(row).len() >= least).then_some(Blanks)
    }

    /// The trimmed cells of one line; at least one.
    pub(super) fn split(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        let mut rest = if self == Blanks { line.trim() } else { line };
        loop {
            let whole = self.unbreakable(rest);
            let found = match self {
                Byte(byte) => rest[whole..].split_once(char::from(byte)),
                Colons => rest[whole..].split_once("::"),
                Blanks => rest[whole..].split_once([' ', '\t']),
            };
            let Some((tail, after)) = found else {
                cells.push(trimmed(rest));
                return cells;
            };
            cells.push(trimmed(&rest[..whole + tail.len()]));
            rest = if self == Blanks { after.trim_start() } else { after };
        }
    }

    /// How far the text begins with one cell: in quotes, or a date before its time of day.
    fn unbreakable(self, text: &str) -> usize {
        let quote = text.trim_start_matches(' ').strip_prefix('"');
        if let Some((_, after)) = quote.and_then(|inner| inner.split_once('"')) {
            return text.len() - after.len();
        }
        if self == Blanks && starts_with_date_and_time(text) { "2024-01-31 ".len() } else { 0 }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            COMMA => "commas",
            SEMICOLON => "semicolons",
            TAB => "tabs",
            Byte(_) => "bars",
            Colons => "`::`",
            Blanks => "blanks",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_shows_its_separator() {
        for (row, second) in [
            ("0,5\t3,5\t7", "3,5"),
            ("0,5;3,5;7,5", "3,5"),
            ("0,5  3,5 7,5", "3,5"),
            ("1,\t2,\t3", "2"),
            ("1, 2, 3", "2"),
            ("1::2::3", "2"),
            ("1,::1,3", "::1"),
            ("0 a,b 1", "a,b"),
            ("Jane van Doe,\"a, b\",7", "a, b"),
            ("3 2015-09-14 07:30:00 4", "2015-09-14 07:30:00"),
        ] {
            let cells = Separator::of_row(row, 3).unwrap().split(row);
            assert_eq!((cells.len(), cells[1]), (3, second), "{row}");
        }
    }
}
