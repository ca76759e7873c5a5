//! One column of a table. A cell such as `1,250` or `n3` is read in the light of the others.

use crate::problem::Problem;
use crate::world::reading::quoted;

/// What spreadsheets and data frames write for a missing value.
const MISSING: [&str; 7] = ["", "-", "na", "n/a", "nan", "null", "none"];

/// `#N/A`, `#VALUE!` and their translations, or the `####` of a column that was too narrow.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with(|letter: char| letter.is_uppercase() || "#¡¿".contains(letter))
            && !rest.contains(|letter: char| letter.is_lowercase() || letter == ' ')
    })
}

pub(crate) struct FileColumn {
    pub name: &'static str,
    /// All cells end to end, which spares an allocation for each.
    text: String,
    /// Each cell's line, and its end in `text`.
    cells: Vec<(usize, usize)>,
}

impl FileColumn {
    pub(crate) fn new(name: &'static str) -> Self {
        Self { name, text: String::new(), cells: Vec::new() }
    }

    pub(crate) fn push(&mut self, line: usize, cell: &str) -> Result<(), Problem> {
        let is_missing = MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing));
        if is_missing || is_spreadsheet_error(cell) {
            let only =
                if cell.is_empty() { String::new() } else { format!(", only {}", quoted(cell)) };
            let message =
                format!("this row has no {}{only}; fill it in or remove the row", self.name);
            return Err(Problem::in_line(line, message));
        }
        self.text.push_str(cell);
        self.cells.push((line, self.text.len()));
        Ok(())
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().scan(0, |start, &(line, end)| {
            Some((line, &self.text[std::mem::replace(start, end)..end]))
        })
    }

    pub(crate) fn decimal_mark(&self, delimiter: u8) -> Result<char, Problem> {
        let mut unclear = None;
        let mut has_bare_numbers = false;
        for (line, cell) in self.cells() {
            let Some(last) = cell.chars().rfind(|letter| matches!(letter, '.' | ',')) else {
                has_bare_numbers = true;
                continue;
            };
            let other = if last == '.' { ',' } else { '.' };
            match (decimal(cell, last), decimal(cell, other)) {
                (Some(_), None) => return Ok(last),
                (None, Some(_)) => return Ok(other),
                (Some(_), Some(_)) => _ = unclear.get_or_insert((line, cell, last)),
                (None, None) => {}
            }
        }
        // Programs that separate cells with semicolons write decimal commas, and the others points.
        let usual = if delimiter == b';' { ',' } else { '.' };
        match unclear {
            Some((line, cell, mark)) if mark != usual && has_bare_numbers => {
                let message = format!(
                    "the `{mark}` in the {} {} may mark decimals or thousands; \
                     write decimals with `{usual}` and thousands with no mark",
                    self.name,
                    quoted(cell)
                );
                Err(Problem::in_line(line, message))
            }
            Some((_, _, mark)) => Ok(mark),
            None => Ok(usual),
        }
    }
}

/// A finite number with this decimal mark, and perhaps with marks between its thousands.
pub(crate) fn decimal(cell: &str, mark: char) -> Option<f64> {
    let is_grouping =
        |letter: char| letter != mark && ".,' \u{a0}\u{202f}\u{2019}".contains(letter);
    let finite = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
    if !cell.contains(|letter| letter == ',' || is_grouping(letter)) {
        return finite(cell);
    }
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole.split(is_grouping).collect();
    let grouped_rightly = groups.len() == 1
        || (matches!(groups[0].len(), 1..=3)
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3));
    grouped_rightly.then(|| finite(&format!("{}.{fraction}", groups.concat())))?
}
