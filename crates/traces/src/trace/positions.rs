//! Tables of positions: with a header, with stated columns, SUMO's CSV and The ONE's rows.

use super::parsed::Parsed;
use super::track::{LARGEST_NUMBER, in_order, number};
use super::{fcd, ids, strays};
use crate::table::{
    self, Column, ColumnPlace, Columns, Header, Layout, TimeOrigin, Times, UNIX, WantedColumn,
};
use hopsweep_sim::problem::{Problem, counted};
use hopsweep_sim::scenario::Coordinates;
use hopsweep_sim::world::Fix;
use std::collections::BTreeMap;

const ID: WantedColumn = WantedColumn {
    name: "id",
    other_names: &[&["node", "nodeid", "vehicle", "vehicleid", "device", "user"]],
};
const PLANE: [WantedColumn; 4] =
    [WantedColumn::TIME, ID, WantedColumn::called("x"), WantedColumn::called("y")];
const GLOBE: [WantedColumn; 4] = [
    WantedColumn::TIME,
    ID,
    WantedColumn { name: "lon", other_names: &[&["longitude", "long", "lng"]] },
    WantedColumn { name: "lat", other_names: &[&["latitude"]] },
];

/// By a header that names x and y, or else longitude and latitude.
pub(super) fn named(text: &str) -> Result<Layout<'_>, Problem> {
    let (header, places) = match Header::naming(text, &PLANE) {
        Ok(found) => found,
        Err(problem) => Header::naming(text, &GLOBE).or(Err(problem))?,
    };
    header.layout(places)
}

/// The line of The ONE's `minT maxT minX maxX minY maxY`, perhaps with the heights' bounds, and its `minT`.
/// Rows of four or five words must follow.
pub(super) fn bounds_of_the_one(text: &str) -> Option<(usize, &str)> {
    let (line, row) = table::first_row(text)?;
    let words = Vec::from_iter(row.split('#').next()?.split_whitespace().take(9));
    if !matches!(words.len(), 6 | 8) || words.iter().any(|word| word.parse::<f64>().is_err()) {
        return None;
    }
    let (_, below) = table::unnamed_rows(text).nth(1)?;
    let width = below.iter().take_while(|word| !word.starts_with('#')).count();
    matches!(width, 4 | 5).then_some((line, words[0]))
}

/// Rows of these four columns, and perhaps a height. Under bounds, time counts from `minT`, as in The ONE.
pub(super) fn of_rows(
    text: &str,
    words: &[&'static str],
    coordinates: Option<Coordinates>,
) -> Result<Parsed, Problem> {
    let Some((line, start)) = bounds_of_the_one(text) else {
        return read(Layout::unnamed(text, 0, words)?.loose(5), coordinates);
    };
    let start = number(line, start)?;
    let table = Layout::unnamed(text, line, words)?.loose(5).read()?;
    let mut seconds = table["time"].numbers(LARGEST_NUMBER)?;
    if let Some(row) = seconds.iter().position(|&time| time < start) {
        let message = "this time is before the header's minT; lower that";
        return Err(Problem::in_line(table["time"].line(row), message));
    }
    for time in &mut seconds {
        *time -= start;
    }
    let times = Times { seconds, origin: (start >= UNIX).then(|| TimeOrigin::unix(start)) };
    of_table(&table, times, coordinates, false)
}

pub(super) fn read(
    mut layout: Layout,
    coordinates: Option<Coordinates>,
) -> Result<Parsed, Problem> {
    let is_lat_first = layout.index_of("lat") < layout.index_of("lon");
    layout.allow_empty_cells_but_times();
    let table = layout.read()?;
    let mut parsed = of_table(&table, table["time"].times()?, coordinates, is_lat_first)?;
    if let Some(doubt) = layout.doubt("mobility.columns") {
        parsed.warn(doubt);
    }
    Ok(Parsed { is_traced: true, is_log: true, notes: layout.notes, ..parsed })
}

fn of_table(
    table: &Columns,
    times: Times,
    coordinates: Option<Coordinates>,
    is_lat_first: bool,
) -> Result<Parsed, Problem> {
    let (names, own) = match (table.get("x"), coordinates) {
        (Some(_), _) => (["x", "y"], None),
        (None, Some(Coordinates::Metres)) => (["lon", "lat"], None),
        (None, _) if is_lat_first => (["lat", "lon"], Some(Coordinates::LatLon)),
        (None, _) => (["lon", "lat"], Some(Coordinates::LonLat)),
    };
    let spell = ids::spelling(table.get("id").as_slice());
    let mut nodes = strays::Fixes::new();
    let ids = table.get("id");
    let [xs, ys] = names.map(|name| &table[name]);
    for_each_fix(&times.seconds, ids, [xs, ys], |id, fix, line| {
        nodes.entry(spell(id)).or_default().push((fix, line));
    })?;
    let mut warnings = Vec::new();
    if let Some(order @ (Coordinates::LonLat | Coordinates::LatLon)) = own.or(coordinates) {
        let lines = strays::remove(&mut nodes, order == Coordinates::LatLon);
        if let Some(&first) = lines.first() {
            warnings.push((Some(first), stray_warning(&lines)));
        }
    }
    let paths = nodes.into_iter().map(|(id, fixes)| (id, fixes.iter().map(|at| at.0).collect()));
    let tracks = in_order(paths.collect());
    Ok(Parsed { tracks, coordinates: own, origin: times.origin, warnings, ..Parsed::default() })
}

fn stray_warning(lines: &[usize]) -> String {
    let mut listed = Vec::from_iter(lines.iter().take(5).map(usize::to_string));
    if lines.len() > 5 {
        listed.push("...".to_owned());
    }
    format!(
        "left out as stray GPS fixes, far from all others: {} (line {}); mend or remove them",
        counted(lines.len(), "position"),
        listed.join(", ")
    )
}

/// Passes over the rows that have only a time. A table without ids is of one node.
fn for_each_fix<'a>(
    times: &[f64],
    ids: Option<&'a Column>,
    [xs, ys]: [&'a Column; 2],
    mut take: impl FnMut(&'a str, Fix, usize),
) -> Result<(), Problem> {
    let across = xs.numbers(LARGEST_NUMBER)?;
    let up = ys.numbers(LARGEST_NUMBER)?;
    for (row, &time) in times.iter().enumerate() {
        if [xs, ys].into_iter().chain(ids).all(|column| column.cell(row).is_empty()) {
            continue;
        }
        let id = ids.map_or(Ok("0"), |ids| ids.require(row))?;
        xs.require(row)?;
        ys.require(row)?;
        if time > LARGEST_NUMBER {
            return Err(Problem::in_line(
                xs.line(row),
                "this time is too late to be usable; give seconds",
            ));
        }
        take(id, Fix { time, x: across[row], y: up[row] }, xs.line(row));
    }
    Ok(())
}

/// The time, and then an id, x and y for each kind of node.
pub(super) struct SumoLayout<'a> {
    layout: Layout<'a>,
    kinds: Vec<&'static str>,
}

/// By a header such as `timestep_time;vehicle_id;vehicle_x;vehicle_y`; `None` if there is none.
pub(super) fn sumo_layout(text: &str) -> Result<Option<SumoLayout<'_>>, Problem> {
    for header in Header::candidates(text) {
        let Some(time) = header.position("timesteptime") else { continue };
        let mut places = vec![ColumnPlace::new("time", time)];
        let mut kinds = Vec::new();
        for kind in fcd::KINDS {
            let place =
                |name| Some(ColumnPlace::new(name, header.position(&format!("{kind}{name}"))?));
            if let [Some(id), Some(x), Some(y)] = ["id", "x", "y"].map(place) {
                places.extend([id, x, y].map(ColumnPlace::optional));
                kinds.push(kind);
            }
        }
        if !kinds.is_empty() {
            return Ok(Some(SumoLayout { layout: header.layout(places)?, kinds }));
        }
    }
    Ok(None)
}

pub(super) fn of_sumo(SumoLayout { layout, kinds }: &SumoLayout) -> Result<Parsed, Problem> {
    let table = layout.read()?;
    let steps = table["time"].seconds()?;
    let mut paths: BTreeMap<String, Vec<Fix>> = BTreeMap::new();
    for (kind, [ids, xs, ys]) in kinds.iter().zip(table.all[1..].as_chunks().0) {
        for_each_fix(&steps, Some(ids), [xs, ys], |id, fix, _| {
            paths.entry(fcd::node_id(kind, id).into_owned()).or_default().push(fix);
        })?;
    }
    Ok(fcd::parsed(paths, steps))
}
