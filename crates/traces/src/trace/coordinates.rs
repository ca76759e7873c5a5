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
    let on_globe = all()
        .all(|fix| fix.x.abs().max(fix.y.abs()) <= 180.0 && fix.x.abs().min(fix.y.abs()) <= 90.0);
    if !on_globe || !all().any(|fix| fix.x.fract() != 0.0 && fix.y.fract() != 0.0) {
        return false;
    }
    // A tenth at each end is passed over, since GPS logs have stray fixes.
    let spread = |axis: fn(&Fix) -> f64| {
        let mut values: Vec<f64> = all().map(axis).collect();
        values.sort_by(f64::total_cmp);
        let stray = values.len() / 10;
        values[values.len() - 1 - stray] - values[stray]
    };
    let widest = spread(|fix| fix.x).max(spread(|fix| fix.y));
    0.0 < widest && widest < 2.0
}

/// Projects and shifts the tracks, and returns how.
pub(super) fn to_metres(tracks: &mut [Track], coordinates: Coordinates) -> Result<Map, Problem> {
    let globe = match coordinates {
        Coordinates::Metres => None,
        order => Some(projection(tracks, order == Coordinates::LatLon)?),
    };
    let mut map = Map { globe, shift: (0.0, 0.0) };
    let places = fixes(tracks).map(|fix| map.to_area((fix.x, fix.y)));
    let least = places.fold((f64::MAX, f64::MAX), |(left, low), (x, y)| (left.min(x), low.min(y)));
    // An axis with negative or map coordinates moves to the origin, by whole metres.
    let shift =
        |least: f64| if (0.0..FAR_FROM_ORIGIN).contains(&least) { 0.0 } else { -least.floor() };
    map.shift = (shift(least.0), shift(least.1));
    for fix in fixes(tracks) {
        (fix.x, fix.y) = map.to_area((fix.x, fix.y));
    }
    Ok(map)
}

/// True at the middle latitude.
fn projection(tracks: &mut [Track], is_lat_first: bool) -> Result<Projection, Problem> {
    let (mut west, mut south, mut north) = (180f64, 90f64, -90f64);
    for fix in fixes(tracks) {
        let (lon, lat) = if is_lat_first { (fix.y, fix.x) } else { (fix.x, fix.y) };
        if lon.abs() > 180.0 || lat.abs() > 90.0 {
            return Err(Problem::new(format!(
                "longitude {lon} and latitude {lat} are not on the globe; \
                 check their order in the header, mobility.columns or mobility.coordinates"
            )));
        }
        (west, south, north) = (west.min(lon), south.min(lat), north.max(lat));
    }
    let narrowing = libm::cos(((south + north) / 2.0).to_radians());
    Ok(Projection { west, south, narrowing, is_lat_first })
}
