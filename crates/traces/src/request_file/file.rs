//! A request file as it was read, before its ids are tied to a network's nodes and items.

use super::ids::Ids;
use super::server_log;
use crate::reading::{parse_file, short};
use crate::table::{self, Column, Columns, Header, Layout, TimeOrigin, Times, WantedColumn};
use hopsweep_sim::problem::{Problem, counted};
use hopsweep_sim::world::LoggedRequest;
use std::io::{self, Write};
use std::path::Path;

const COLUMNS: [WantedColumn; 3] = [
    WantedColumn::TIME,
    WantedColumn {
        name: "node",
        other_names: &[
            &["nodeid", "client", "clientid", "requester", "user", "userid"],
            &["ip", "clientip", "ipaddress", "remoteaddr", "host", "vehicle", "device"],
        ],
    },
    WantedColumn {
        name: "item",
        other_names: &[
            &["itemid", "content", "contentid", "object", "objectid", "objid"],
            &["movieid", "movie", "videoid", "video", "url", "uri", "path", "file", "key"],
        ],
    },
];

const FILTERS: [WantedColumn; 2] = [
    WantedColumn {
        name: "method",
        other_names: &[&["httpmethod", "requestmethod", "csmethod", "verb"]],
    },
    WantedColumn {
        name: "status",
        other_names: &[&["statuscode", "httpstatus", "scstatus", "response", "responsecode"]],
    },
];
const ADVICE: &str = "requests.columns can say what each column holds, as in \"node item - time\"";

#[derive(Debug)]
pub struct RequestFile {
    format: String,
    pub origin: Option<TimeOrigin>,
    /// Of each row, from the start or the origin.
    seconds: Vec<f64>,
    pub(super) nodes: Ids,
    pub(super) items: Ids,
    notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// The requests, with each id standing for its own number.
pub fn read(path: &Path) -> Result<Vec<LoggedRequest>, Problem> {
    Ok(RequestFile::read(path, None)?.as_written())
}

/// Writes requests as [`read`] reads them, with every digit of their times.
pub fn write(requests: impl IntoIterator<Item = LoggedRequest>, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "time,node,item")?;
    for LoggedRequest { time, node, item } in requests {
        writeln!(out, "{time},{node},{item}")?;
    }
    out.flush()
}

/// Whether each row is one. A column that only a header calls a method or a status must hold those of HTTP.
fn answered_gets(table: &Columns, is_stated: bool) -> Result<Vec<bool>, Problem> {
    let methods = table.get("method").filter(|column| is_stated || has_a_get(column));
    let codes = match table.get("status").map(status_codes) {
        Some(Ok(codes)) => codes,
        Some(Err(problem)) if is_stated => return Err(problem),
        _ => vec![200; table.rows()],
    };
    let mut answered = Vec::with_capacity(codes.len());
    for (row, code) in codes.into_iter().enumerate() {
        let method = methods.map_or("GET", |column| column.cell(row));
        answered.push(server_log::is_answered_get(method, code));
    }
    Ok(answered)
}

fn has_a_get(methods: &Column) -> bool {
    methods.cells().any(|(_, cell)| cell.eq_ignore_ascii_case("GET"))
}

fn status_codes(column: &Column) -> Result<Vec<u16>, Problem> {
    let mut codes = Vec::with_capacity(column.len());
    for row in 0..column.len() {
        match column.cell(row).split([' ', '.', ',']).next().map(str::parse) {
            Some(Ok(code @ 100..600)) => codes.push(code),
            _ => return Err(column.bad_cell(row, "is none of HTTP, such as 200")),
        }
    }
    Ok(codes)
}

impl RequestFile {
    /// `columns` are those of `requests.columns`.
    pub fn read(path: &Path, columns: Option<&[&'static str]>) -> Result<Self, Problem> {
        parse_file(path, |text| Self::parse(text, columns))
    }

    pub(crate) fn parse(text: &str, columns: Option<&[&'static str]>) -> Result<Self, Problem> {
        let layout = match columns {
            Some(words) => Layout::stated(text, words),
            None => match Self::named(text) {
                Err(_) if server_log::is_one(text) => return Self::of_server_log(text),
                found => found,
            },
        };
        let file = layout.and_then(|layout| Self::of_table(layout, columns.is_some()));
        file.map_err(|problem| table::with_first_row(problem, text, ADVICE))
    }

    fn named(text: &str) -> Result<Layout<'_>, Problem> {
        let (header, mut places) = Header::naming(text, &COLUMNS)?;
        places.extend(FILTERS.iter().filter_map(|wanted| header.find(wanted).ok().flatten()));
        header.layout(places)
    }

    /// A method or a status leaves rows out only if it is stated: a header's `status` may be anything.
    fn of_table(mut layout: Layout, is_stated: bool) -> Result<Self, Problem> {
        // A row that does not count needs no ids.
        layout.allow_empty_cells_but_times();
        let mut table = layout.read()?;
        let is_kept = answered_gets(&table, is_stated)?;
        let others = is_kept.iter().filter(|kept| !**kept).count();
        let mut format = "table".to_owned();
        let mut warnings = Vec::from_iter(layout.doubt("requests.columns"));
        if others > 0 && is_stated {
            for column in &mut table.all {
                *column = column.filtered(&is_kept);
            }
            format += &format!(" without {} other than answered GETs", counted(others, "row"));
        } else if others > 0 {
            let statement = layout.statement();
            warnings.push(format!(
                "all its rows count, though their method or status rules out {others} as an answered GET; \
                 set requests.columns = \"{statement}\" to leave those out, or \"{}\" to keep them",
                statement.replace("method", "-").replace("status", "-")
            ));
        }
        if table.rows() == 0 {
            let lack = if others > 0 {
                "no row is an answered GET"
            } else {
                "no request follows the header"
            };
            return Err(Problem::in_line(1, format!("{lack}; add some rows")));
        }
        for row in 0..table.rows() {
            table["node"].require(row)?;
            table["item"].require(row)?;
        }
        let nodes = Ids::read(&table["node"])?;
        let items = Ids::read(&table["item"])?;
        warnings.extend(nodes.twins("node"));
        warnings.extend(items.twins("item"));
        let file = Self::new(format, table["time"].times()?, nodes, items);
        Ok(Self { warnings, notes: layout.notes, ..file })
    }

    fn of_server_log(text: &str) -> Result<Self, Problem> {
        let log = server_log::parse(text)?;
        let [times, clients, paths] = &log.columns;
        let format = match log.others {
            0 => "web server's log".to_owned(),
            others => format!(
                "web server's log without {} other than answered GETs",
                counted(others, "line")
            ),
        };
        let mut file =
            Self::new(format, times.times()?, Ids::of_names(clients), Ids::of_names(paths));
        if let Some(first) = log.unreadable.first() {
            file.warnings.push(format!(
                "{} of it cannot be read and will be left out, the first being line {first}; mend or remove them",
                counted(log.unreadable.len(), "line")
            ));
        }
        Ok(file)
    }

    fn new(format: String, Times { seconds, origin }: Times, nodes: Ids, items: Ids) -> Self {
        Self { format, origin, seconds, nodes, items, notes: Vec::new(), warnings: Vec::new() }
    }

    /// How many distinct items it asks for.
    pub fn item_count(&self) -> u32 {
        self.items.count()
    }

    /// Of its requests, in seconds from its origin or from the start.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.seconds.iter().copied()
    }

    /// The format, the counts and the time span. `offset` is its origin's time on the movement file's clock.
    pub fn summary(&self, offset: Option<f64>) -> String {
        let dated = match self.origin {
            Some(origin) if offset.is_some() => {
                format!(" with {}, on the movement file's clock", origin.written_as)
            }
            Some(origin) if self.format == "table" => {
                format!(" with {}, counted from the first", origin.written_as)
            }
            _ => String::new(),
        };
        let times = || self.times().map(|time| time + offset.unwrap_or(0.0));
        format!(
            "{}{dated}, {} from {} for {}, {} s to {} s{}",
            self.format,
            counted(self.seconds.len(), "request"),
            counted(self.nodes.count() as usize, "node"),
            counted(self.items.count() as usize, "item"),
            short(times().fold(f64::INFINITY, f64::min)),
            short(times().fold(f64::NEG_INFINITY, f64::max)),
            self.notes.iter().map(|note| format!("; {note}")).collect::<String>()
        )
    }

    pub(crate) fn as_written(&self) -> Vec<LoggedRequest> {
        self.requests(&self.nodes.numbers, &self.items.numbers, |time| time)
    }

    /// With these numbers for the ids, and the run's times. Sorted by time, then node and item, so that the
    /// order of rows has no effect.
    pub fn requests(
        &self,
        nodes: &[u32],
        items: &[u32],
        in_run: impl Fn(f64) -> f64,
    ) -> Vec<LoggedRequest> {
        let mut requests = Vec::with_capacity(self.seconds.len());
        for (row, &time) in self.seconds.iter().enumerate() {
            requests.push(LoggedRequest {
                time: in_run(time),
                node: nodes[self.nodes.of_row[row] as usize],
                item: items[self.items.of_row[row] as usize],
            });
        }
        requests.sort_by(|a, b| {
            a.time.total_cmp(&b.time).then((a.node, a.item).cmp(&(b.node, b.item)))
        });
        requests
    }
}
