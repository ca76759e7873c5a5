//! From a file's coordinates to metres from the origin.

use super::track::Track;
use hopsweep_sim::problem::Problem;
use hopsweep_sim::scenario::{Coordinates, Map, Projection};
use hopsweep_sim::world::Fix;

/// Coordinates that all lie beyond this are map coordinates, not those of an area that starts at 0.
const FAR_FROM_ORIGIN: f64 = 1e5;

fn fixes(tracks: &mut [Track]) -> impl Iterator<Item = &mut Fix> {
    tracks.iter_mut().flat_map(|track| &mut track.path)
}

/// Numbers with decimals that could be on a globe, nearly all of them within two degrees.
pub(super) fn look_like_degrees(tracks: &[Track]) -> bool {
    let all = || tracks.iter().flat_map(|track| &track.path);
    let have_decimals = all().any(|fix| fix.x.fract() != 0.0 && fix.y.fract() != 0.0);
    if !have_decimals || !all().all(could_be_on_globe) {
        return false;
    }
    let across = spread(all().map(|fix| fix.x).collect());
    let up = spread(all().map(|fix| fix.y).collect());
    0.0 < across.max(up) && across.max(up) < 2.0
}

fn could_be_on_globe(fix: &Fix) -> bool {
    fix.x.abs().max(fix.y.abs()) <= 180.0 && fix.x.abs().min(fix.y.abs()) <= 90.0
}

/// A tenth at each end is passed over, since GPS logs have stray fixes.
fn spread(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    let stray = values.len() / 10;
    values[values.len() - 1 - stray] - values[stray]
}

/// An axis with negative or map coordinates moves to the origin, by whole metres.
fn shift(least: f64) -> f64 {
    if (0.0..FAR_FROM_ORIGIN).contains(&least) { 0.0 } else { -least.floor() }
}

/// Projects and shifts the tracks, and returns how.
pub(super) fn to_metres(tracks: &mut [Track], coordinates: Coordinates) -> Result<Map, Problem> {
    let globe = match coordinates {
        Coordinates::Metres => None,
        order => Some(projection(tracks, order == Coordinates::LatLon)?),
    };
    let mut map = Map { globe, shift: (0.0, 0.0) };
    let mut left = f64::MAX;
    let mut bottom = f64::MAX;
    for fix in fixes(tracks) {
        let (x, y) = map.to_area((fix.x, fix.y));
        left = left.min(x);
        bottom = bottom.min(y);
    }
    map.shift = (shift(left), shift(bottom));
    for fix in fixes(tracks) {
        (fix.x, fix.y) = map.to_area((fix.x, fix.y));
    }
    Ok(map)
}

/// True at the middle latitude.
fn projection(tracks: &mut [Track], is_lat_first: bool) -> Result<Projection, Problem> {
    let mut west = 180f64;
    let mut south = 90f64;
    let mut north = -90f64;
    for fix in fixes(tracks) {
        let (lon, lat) = if is_lat_first { (fix.y, fix.x) } else { (fix.x, fix.y) };
        if lon.abs() > 180.0 || lat.abs() > 90.0 {
            return Err(Problem::new(format!(
                "longitude {lon} and latitude {lat} are not on the globe; \
                 check their order in the header, mobility.columns or mobility.coordinates"
            )));
        }
        west = west.min(lon);
        south = south.min(lat);
        north = north.max(lat);
    }
    let narrowing = libm::cos(((south + north) / 2.0).to_radians());
    Ok(Projection { west, south, narrowing, is_lat_first })
}
