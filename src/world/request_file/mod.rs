//! Request files: tables with the columns `time`, `node` and `item`, as people save them.

mod column;
mod header;
#[cfg(test)]
mod tests;

use super::inputs::{Flaw, InputError, parse_file};
use column::Column;
use header::{COLUMNS, Header};
use std::io::{self, Write};
use std::path::Path;

/// A row of a request file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoggedRequest {
    pub time: f64,
    pub node: u32,
    /// With `data.frames`, the content that is played.
    pub item: u32,
}

/// Reads the requests, sorted by time, then node and item, so that the order of rows has no effect.
pub fn read(path: &Path) -> Result<Vec<LoggedRequest>, InputError> {
    parse_file(path, parse)
}

/// Writes requests as [`read`] reads them, with every digit of their times.
pub fn write(requests: impl IntoIterator<Item = LoggedRequest>, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "{}", COLUMNS.join(","))?;
    for LoggedRequest { time, node, item } in requests {
        writeln!(out, "{time},{node},{item}")?;
    }
    out.flush()
}

pub(super) fn parse(text: &str) -> Result<Vec<LoggedRequest>, Flaw> {
    let (header, body) = Header::find(text)?;
    let [times, nodes, items] = columns(&header, body)?;
    let times = times.seconds(header.delimiter, header.time_units_per_second)?;
    let (nodes, items) = (nodes.ids()?, items.ids()?);
    let mut requests: Vec<_> = (times.into_iter().zip(nodes).zip(items))
        .map(|((time, node), item)| LoggedRequest { time, node, item })
        .collect();
    if requests.is_empty() {
        return Err(Flaw::at(header.line, "no request follows this header; add some rows"));
    }
    requests
        .sort_by(|a, b| a.time.total_cmp(&b.time).then((a.node, a.item).cmp(&(b.node, b.item))));
    Ok(requests)
}

/// The cells of the three columns, from the text below the header.
fn columns(header: &Header, body: &str) -> Result<[Column; 3], Flaw> {
    let mut columns = COLUMNS.map(Column::new);
    let mut reader = header::reader(body, header.delimiter);
    let mut record = csv::StringRecord::new();
    let (mut line, mut start) = (header.line + 1, 0);
    let line_ends = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count();
    while reader.read_record(&mut record).map_err(|error| Flaw::at(line, error.to_string()))? {
        let end = reader.position().byte() as usize;
        let raw = &body.as_bytes()[start..end];
        let row_line = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
        (line, start) = (line + line_ends(raw), end);
        let spans_lines = record.iter().any(|cell| cell.contains('\n'));
        if spans_lines && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            return Err(Flaw::at(row_line, "a quote opens here and never closes; remove it"));
        }
        let cells = header::cells(&record, header.delimiter);
        if cells.iter().all(|cell| cell.is_empty()) || header.is_comment_or_repeat(&cells) {
            continue;
        }
        if cells.iter().skip(header.width).any(|cell| !cell.is_empty()) {
            let problem = format!(
                "this row has {} cells and the header {}; write decimals with a point, \
                 and quote a cell that holds the separator",
                cells.len(),
                header.width
            );
            return Err(Flaw::at(row_line, problem));
        }
        for (column, place) in columns.iter_mut().zip(header.places) {
            column.push(row_line, cells.get(place).copied().unwrap_or(""))?;
        }
    }
    Ok(columns)
}
