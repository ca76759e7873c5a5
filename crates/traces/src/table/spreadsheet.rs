//! What a spreadsheet does to a cell that passes through it.

use std::collections::HashSet;

/// `#N/A`, `#VALUE!` and their translations, or the `####` of a column that was too narrow.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    let Some(rest) = cell.strip_prefix('#') else { return false };
    rest.starts_with(|letter: char| letter.is_uppercase() || "#¡¿".contains(letter))
        && !rest.contains(char::is_lowercase)
        && !rest.contains(' ')
}

/// Whether a spreadsheet would run this text. Earlier apostrophes are skipped, so that guarding can be undone.
pub fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// A text as it was before an apostrophe was put before it to keep a spreadsheet from running it.
pub fn unguarded(cell: &str) -> &str {
    match cell.strip_prefix('\'') {
        Some(rest) if is_formula(rest) => rest,
        _ => cell,
    }
}

/// Equal for two cells that hold the same value of a key, though a spreadsheet has saved one again.
pub fn canonical(cell: &str) -> String {
    if let Ok(number) = cell.trim().replace(',', ".").parse::<f64>() {
        format!("{number:.12e}")
    } else if cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false") {
        cell.to_lowercase()
    } else {
        as_written(cell)
    }
}

fn as_written(cell: &str) -> String {
    cell.trim().to_owned()
}

/// What makes equal values of a key equal: [`canonical`], unless that would merge labels such as 1.1 and 1.10.
pub fn spelling<'a>(cells: impl IntoIterator<Item = &'a str>) -> fn(&str) -> String {
    let distinct: HashSet<&str> = cells.into_iter().map(str::trim).collect();
    let merged: HashSet<String> = distinct.iter().copied().map(canonical).collect();
    if merged.len() < distinct.len() { as_written } else { canonical }
}
