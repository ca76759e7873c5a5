//! A web server's access log, in the common or the combined format.

use crate::table::Column;
use hopsweep_sim::problem::Problem;

/// `client ident user [time] "METHOD path PROTOCOL" status bytes ...`
struct LogLine<'a> {
    client: &'a str,
    time: &'a str,
    request: &'a str,
    status: u16,
}

impl<'a> LogLine<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (who, rest) = line.split_once(" [")?;
        let (time, rest) = rest.split_once("] \"")?;
        // A path may hold quotes, so the request ends at the first one that a status follows.
        let (end, status) = rest
            .match_indices("\" ")
            .find_map(|(end, _)| Some((end, rest[end + 2..].split(' ').next()?.parse().ok()?)))?;
        // A virtual host's name may come first, and a user's may have blanks. The ident between them is `-`.
        let who = Vec::from_iter(who.split_whitespace());
        let ident = who.iter().position(|&word| word == "-").filter(|&at| at + 1 < who.len());
        let client = who[ident.or(who.len().checked_sub(2))?.checked_sub(1)?];
        Some(Self { client, time, request: &rest[..end], status })
    }

    fn item(&self) -> Option<&'a str> {
        let mut words = self.request.split_whitespace();
        let method = words.next()?;
        let path = words.next()?;
        (is_answered_get(method, self.status) && path.contains('/')).then_some(path)
    }
}

/// Only a GET that the server could answer asks for an item.
pub(super) fn is_answered_get(method: &str, status: u16) -> bool {
    method.eq_ignore_ascii_case("GET") && matches!(status, 200..300 | 304)
}

pub(super) struct ServerLog {
    pub columns: [Column; 3],
    /// Entries that are no answered GET.
    pub others: usize,
    /// The lines that are no entry.
    pub unreadable: Vec<usize>,
}

pub(super) fn is_one(text: &str) -> bool {
    // A log that was cut or rotated may start in the middle of a line.
    text.lines().take(3).any(|line| LogLine::parse(line).is_some())
}

pub(super) fn parse(text: &str) -> Result<ServerLog, Problem> {
    let mut log = ServerLog {
        columns: ["time", "client", "path"].map(Column::new),
        others: 0,
        unreadable: Vec::new(),
    };
    for (line, content) in (1..).zip(text.lines()) {
        let Some(entry) = LogLine::parse(content) else {
            if !content.trim().is_empty() {
                log.unreadable.push(line);
            }
            continue;
        };
        let Some(item) = entry.item() else {
            log.others += 1;
            continue;
        };
        for (column, cell) in log.columns.iter_mut().zip([entry.time, entry.client, item]) {
            column.push(line, cell);
        }
    }
    if log.columns[0].cells().next().is_none() {
        return Err(Problem::new(
            "this web server's log has no GET that was answered; use another",
        ));
    }
    Ok(log)
}
