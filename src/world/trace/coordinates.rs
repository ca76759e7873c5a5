//! From a file's coordinates to metres from the origin.

use super::track::Track;
use crate::problem::Problem;
use crate::scenario::Coordinates;
use crate::world::paths::Fix;

/// Along a meridian, at the Earth's mean radius of 6371 km.
const METRES_PER_DEGREE: f64 = 111_195.0;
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

pub(super) fn to_metres(tracks: &mut [Track], coordinates: Coordinates) -> Result<(), Problem> {
    match coordinates {
        Coordinates::Metres => {}
        Coordinates::LonLat => project(tracks)?,
        Coordinates::LatLon => {
            for fix in fixes(tracks) {
                std::mem::swap(&mut fix.x, &mut fix.y);
            }
            project(tracks)?;
        }
    }
    shift_to_origin(tracks, |fix| &mut fix.x);
    shift_to_origin(tracks, |fix| &mut fix.y);
    Ok(())
}

/// Equirectangular, and true at the middle latitude.
fn project(tracks: &mut [Track]) -> Result<(), Problem> {
    let (mut west, mut south, mut north) = (180f64, 90f64, -90f64);
    for fix in fixes(tracks) {
        if fix.x.abs() > 180.0 || fix.y.abs() > 90.0 {
            return Err(Problem::new(format!(
                "longitude {} and latitude {} are not on the globe; change mobility.coordinates",
                fix.x, fix.y
            )));
        }
        west = west.min(fix.x);
        south = south.min(fix.y);
        north = north.max(fix.y);
    }
    let narrowing = libm::cos(((south + north) / 2.0).to_radians());
    for fix in fixes(tracks) {
        fix.x = (fix.x - west) * METRES_PER_DEGREE * narrowing;
        fix.y = (fix.y - south) * METRES_PER_DEGREE;
    }
    Ok(())
}

/// Moves an axis with negative or map coordinates to the origin, by whole metres.
fn shift_to_origin(tracks: &mut [Track], axis: fn(&mut Fix) -> &mut f64) {
    let least = fixes(tracks).map(|fix| *axis(fix)).fold(f64::MAX, f64::min);
    if !(0.0..FAR_FROM_ORIGIN).contains(&least) {
        for fix in fixes(tracks) {
            *axis(fix) -= least.floor();
        }
    }
}
