//! A request file as it was read, before its ids are tied to a network's nodes and items.

use super::ids::Ids;
use super::server_log;
use crate::problem::Problem;
use crate::world::ids::LoggedRequest;
use crate::world::reading::{counted, parse_file, short};
use crate::world::table::{self, Header, Times, Wanted};
use std::io::{self, Write};
use std::path::Path;

const COLUMNS: [Wanted; 3] = [
    Wanted::TIME,
    Wanted {
        name: "node",
        other_names: &[
            &["nodeid", "client", "clientid", "requester", "user", "userid"],
            &["ip", "clientip", "ipaddress", "remoteaddr", "host", "vehicle", "device"],
        ],
    },
    Wanted {
        name: "item",
        other_names: &[
            &["itemid", "content", "contentid", "object", "objectid", "objid"],
            &["movieid", "movie", "videoid", "video", "url", "uri", "path", "file", "key"],
        ],
    },
];

#[derive(Debug)]
pub(crate) struct RequestFile {
    format: String,
    /// Seconds from the start, and the indices of the node's and the item's id.
    rows: Vec<(f64, u32, u32)>,
    pub(super) nodes: Ids,
    pub(super) items: Ids,
    /// About the lines that were left out.
    pub warning: Option<String>,
}

/// The requests, with each id standing for its own number.
pub(crate) fn read(path: &Path) -> Result<Vec<LoggedRequest>, Problem> {
    Ok(RequestFile::read(path)?.as_written())
}

/// Writes requests as [`read`] reads them, with every digit of their times.
pub(crate) fn write(
    requests: impl IntoIterator<Item = LoggedRequest>,
    out: impl Write,
) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "time,node,item")?;
    for LoggedRequest { time, node, item } in requests {
        writeln!(out, "{time},{node},{item}")?;
    }
    out.flush()
}

impl RequestFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Problem> {
        parse_file(path, Self::parse)
    }

    pub(in crate::world) fn parse(text: &str) -> Result<Self, Problem> {
        let (header, body) = match Header::find(text, &COLUMNS) {
            Err(_) if server_log::is_one(text) => return Self::parse_server_log(text),
            found => found?,
        };
        let [times, nodes, items] = table::columns(&header, body)?;
        if times.cells().next().is_none() {
            return Err(Problem::in_line(
                header.line,
                "no request follows this header; add some rows",
            ));
        }
        let times = Times::read(&times, header.delimiter, header.time_units_per_second)?;
        let format = match times.written_as {
            Some(kind) => format!("table with {kind}, counted from the first"),
            None => "table".to_owned(),
        };
        Ok(Self::new(format, times, Ids::read(&nodes)?, Ids::read(&items)?))
    }

    fn parse_server_log(text: &str) -> Result<Self, Problem> {
        let log = server_log::parse(text)?;
        let [times, clients, paths] = &log.columns;
        let format = match log.others {
            0 => "web server's log".to_owned(),
            others => format!(
                "web server's log without {} that are no answered GET",
                counted(others, "line")
            ),
        };
        let times = Times::read(times, b' ', 1.0)?;
        let warning = log.unreadable.first().map(|first| {
            format!(
                "{} of it cannot be read and will be left out, the first being line {first}; mend or remove them",
                counted(log.unreadable.len(), "line")
            )
        });
        Ok(Self {
            warning,
            ..Self::new(format, times, Ids::of_names(clients), Ids::of_names(paths))
        })
    }

    fn new(
        format: String,
        times: Times,
        (nodes, of_node): (Ids, Vec<u32>),
        (items, of_item): (Ids, Vec<u32>),
    ) -> Self {
        let rows = (0..times.seconds.len())
            .map(|row| (times.seconds[row], of_node[row], of_item[row]))
            .collect();
        Self { format, rows, nodes, items, warning: None }
    }

    /// How many distinct items it asks for.
    pub(crate) fn item_count(&self) -> u32 {
        self.items.count()
    }

    /// The format, the counts and the time span.
    pub(crate) fn summary(&self) -> String {
        let times = || self.rows.iter().map(|row| row.0);
        format!(
            "{}, {} from {} for {}, {} s to {} s",
            self.format,
            counted(self.rows.len(), "request"),
            counted(self.nodes.count() as usize, "node"),
            counted(self.items.count() as usize, "item"),
            short(times().fold(f64::INFINITY, f64::min)),
            short(times().fold(0.0, f64::max)),
        )
    }

    pub(in crate::world) fn as_written(&self) -> Vec<LoggedRequest> {
        self.requests(&self.nodes.numbers, &self.items.numbers, 1.0)
    }

    /// With these numbers for the ids. Sorted by time, then node and item, so that the order of rows has no effect.
    pub(crate) fn requests(
        &self,
        nodes: &[u32],
        items: &[u32],
        speedup: f64,
    ) -> Vec<LoggedRequest> {
        let request = |&(time, node, item): &(f64, u32, u32)| LoggedRequest {
            time: time / speedup,
            node: nodes[node as usize],
            item: items[item as usize],
        };
        let mut requests: Vec<_> = self.rows.iter().map(request).collect();
        requests.sort_by(|a, b| {
            a.time.total_cmp(&b.time).then((a.node, a.item).cmp(&(b.node, b.item)))
        });
        requests
    }
}
