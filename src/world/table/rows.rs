//! The rows of a table.

use super::column::FileColumn;
use super::header::{self, Header};
use crate::problem::Problem;

/// The cells of the wanted columns, from the text below the header.
pub(crate) fn columns<const N: usize>(
    header: &Header<N>,
    body: &str,
) -> Result<[FileColumn; N], Problem> {
    let mut columns = header.wanted.each_ref().map(|wanted| FileColumn::new(wanted.name));
    let mut reader = header::reader(body, header.delimiter);
    let mut record = csv::StringRecord::new();
    let (mut line, mut start) = (header.line + 1, 0);
    let line_ends = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count();
    while reader
        .read_record(&mut record)
        .map_err(|error| Problem::in_line(line, error.to_string()))?
    {
        let end = reader.position().byte() as usize;
        let raw = &body.as_bytes()[start..end];
        let row_line = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
        (line, start) = (line + line_ends(raw), end);
        let spans_lines = record.iter().any(|cell| cell.contains('\n'));
        if spans_lines && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            return Err(Problem::in_line(
                row_line,
                "a quote opens here and never closes; remove it",
            ));
        }
        let cells = header::cells(&record, header.delimiter);
        if cells.iter().all(|cell| cell.is_empty()) || header.is_comment_or_repeat(&cells) {
            continue;
        }
        if cells.iter().skip(header.width).any(|cell| !cell.is_empty()) {
            let message = format!(
                "this row has {} cells and the header {}; write decimals with a point, \
                 and quote a cell that holds the separator",
                cells.len(),
                header.width
            );
            return Err(Problem::in_line(row_line, message));
        }
        for (column, place) in columns.iter_mut().zip(header.places) {
            column.push(row_line, cells.get(place).copied().unwrap_or(""))?;
        }
    }
    Ok(columns)
}
