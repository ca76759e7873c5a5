//! Tables of positions: with a header, with stated columns, SUMO's CSV and The ONE's rows.

use super::parsed::Parsed;
use super::track::{LARGEST_NUMBER, in_order, number};
use super::{fcd, format, ids, strays};
use crate::table::{self, Column, Header, Layout, Origin, Place, Table, Times, UNIX, Wanted};
use hopsweep_sim::problem::{Problem, counted};
use hopsweep_sim::scenario::Coordinates;
use hopsweep_sim::world::Fix;
use std::collections::BTreeMap;

const ID: Wanted = Wanted {
    name: "id",
    other_names: &[&["node", "nodeid", "vehicle", "vehicleid", "device", "user"]],
};
const PLANE: [Wanted; 4] = [Wanted::TIME, ID, Wanted::called("x"), Wanted::called("y")];
const GLOBE: [Wanted; 4] = [
    Wanted::TIME,
    ID,
    Wanted { name: "lon", other_names: &[&["longitude", "long", "lng"]] },
    Wanted { name: "lat", other_names: &[&["latitude"]] },
];

/// By a header that names x and y, or else longitude and latitude.
pub(super) fn named(text: &str) -> Result<Layout<'_>, Problem> {
    let (header, places) = Header::naming(text, &PLANE)
        .or_else(|problem| Header::naming(text, &GLOBE).map_err(|_| problem))?;
    header.layout(places)
}

/// The line of The ONE's `minT maxT minX maxX minY maxY`, perhaps with the heights' bounds, and its words.
pub(super) fn bounds(text: &str) -> Option<(usize, Vec<&str>)> {
    let (line, row) = table::first_row(text)?;
    let words = Vec::from_iter(row.split('#').next()?.split_whitespace().take(9));
    let are_bounds =
        matches!(words.len(), 6 | 8) && words.iter().all(|word| word.parse::<f64>().is_ok());
    are_bounds.then_some((line, words))
}

/// Rows of these four columns, and perhaps a height. Under bounds, time counts from `minT`, as in The ONE.
pub(super) fn of_rows(
    text: &str,
    words: &[&'static str],
    coordinates: Option<Coordinates>,
) -> Result<Parsed, Problem> {
    let Some((line, bounds)) = bounds(text).filter(|_| format::is_of_the_one(text)) else {
        return read(Layout::unnamed(text, 0, words)?.loose(5), coordinates);
    };
    let start = number(line, bounds[0])?;
    let table = Layout::unnamed(text, line, words)?.loose(5).read()?;
    let mut seconds = table["time"].numbers(LARGEST_NUMBER)?;
    if let Some(row) = seconds.iter().position(|&time| time < start) {
        let message = "this time is before the header's minT; lower that";
        return Err(Problem::in_line(table["time"].line(row), message));
    }
    seconds.iter_mut().for_each(|time| *time -= start);
    let times = Times { seconds, origin: (start >= UNIX).then(|| Origin::unix(start)) };
    of_table(&table, times, coordinates, false)
}

pub(super) fn read(
    mut layout: Layout,
    coordinates: Option<Coordinates>,
) -> Result<Parsed, Problem> {
    let place_of = |name| layout.places.iter().find(|at| at.name == name).map(|at| at.index);
    let is_lat_first = place_of("lat") < place_of("lon");
    for place in &mut layout.places[1..] {
        *place = place.optional();
    }
    let table = layout.read()?;
    let mut parsed = of_table(&table, table["time"].times()?, coordinates, is_lat_first)?;
    parsed.warnings.extend(layout.doubt("mobility.columns").map(|doubt| (None, doubt)));
    Ok(Parsed { is_traced: true, is_log: true, notes: layout.notes, ..parsed })
}

fn of_table(
    table: &Table,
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
    for_each_fix(
        &times.seconds,
        table.get("id"),
        names.map(|name| &table[name]),
        |id, fix, line| {
            nodes.entry(spell(id)).or_default().push((fix, line));
        },
    )?;
    let mut warnings = Vec::new();
    if let Some(order @ (Coordinates::LonLat | Coordinates::LatLon)) = own.or(coordinates) {
        let lines = strays::remove(&mut nodes, order == Coordinates::LatLon);
        warnings.extend(lines.first().map(|&first| (Some(first), stray_warning(&lines))));
    }
    let paths = nodes.into_iter().map(|(id, fixes)| (id, fixes.iter().map(|at| at.0).collect()));
    let tracks = in_order(paths.collect());
    Ok(Parsed { tracks, coordinates: own, origin: times.origin, warnings, ..Parsed::default() })
}

fn stray_warning(lines: &[usize]) -> String {
    let mut listed = Vec::from_iter(lines.iter().take(5).map(usize::to_string));
    listed.extend((lines.len() > 5).then(|| "...".to_owned()));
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
    let (across, up) = (xs.numbers(LARGEST_NUMBER)?, ys.numbers(LARGEST_NUMBER)?);
    for (row, &time) in times.iter().enumerate() {
        if [xs, ys].into_iter().chain(ids).all(|column| column.cell(row).is_empty()) {
            continue;
        }
        let id = ids.map_or(Ok("0"), |ids| ids.require(row))?;
        xs.require(row).and(ys.require(row))?;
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

/// SUMO's `timestep_time;vehicle_id;vehicle_x;vehicle_y`, with the kinds of node that it has columns for.
pub(super) fn sumo_header(text: &str) -> Option<(Header<'_>, Vec<Place>, Vec<&'static str>)> {
    Header::candidates(text).find_map(|header| {
        let mut places = vec![Place::new("time", header.position("timesteptime")?)];
        let mut kinds = Vec::new();
        for kind in fcd::KINDS {
            let place = |name| Some(Place::new(name, header.position(&format!("{kind}{name}"))?));
            if let [Some(id), Some(x), Some(y)] = ["id", "x", "y"].map(place) {
                places.extend([id, x, y].map(Place::optional));
                kinds.push(kind);
            }
        }
        (!kinds.is_empty()).then_some((header, places, kinds))
    })
}

pub(super) fn of_sumo(layout: &Layout, kinds: &[&str]) -> Result<Parsed, Problem> {
    let table = layout.read()?;
    let steps = table["time"].seconds()?;
    let mut paths: BTreeMap<String, Vec<Fix>> = BTreeMap::new();
    for (kind, [ids, xs, ys]) in kinds.iter().zip(table.columns[1..].as_chunks().0) {
        for_each_fix(&steps, Some(ids), [xs, ys], |id, fix, _| {
            paths.entry(fcd::node_id(kind, id).into_owned()).or_default().push(fix);
        })?;
    }
    Ok(fcd::parsed(paths, steps))
}
