//! How long a contact lasts that a file gives as one sighting.

use super::contacts::RawContact;
use super::parsed::Parsed;
use super::strays::median;
use crate::reading::short;

/// SocioPatterns' badges report so often, in seconds.
const USUAL_INTERVAL: f64 = 20.0;

/// Makes each sighting the end of a contact that lasts for `mobility.sample_interval`, given or not.
pub(super) fn lengthen(rows: &mut [RawContact], given: Option<f64>, parsed: &mut Parsed) {
    let interval = given.unwrap_or_else(|| default_interval(rows));
    if given.is_none()
        && let Some(usual) = longer_interval(rows, interval)
    {
        parsed.warn(format!(
            "a row was taken to last {} s, but a pair is mostly seen again only after {1} s or more; \
             set mobility.sample_interval = \"{1} s\" if that is the time between two scans, or else \"{0} s\"",
            short(interval),
            short(usual)
        ));
    }
    for row in rows {
        row.start -= interval;
    }
    parsed.notes.push(format!("a row lasts {} s", short(interval)));
    parsed.has_sightings = true;
}

fn default_interval(rows: &[RawContact]) -> f64 {
    let mut times: Vec<f64> = rows.iter().map(|row| row.end).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
    if gaps.clone().all(|gap| gap % USUAL_INTERVAL == 0.0) {
        USUAL_INTERVAL
    } else {
        gaps.fold(f64::INFINITY, f64::min)
    }
}

/// The usual gap, if the pairs are seen again only at longer gaps than `interval`.
fn longer_interval(rows: &[RawContact], interval: f64) -> Option<f64> {
    let mut by_pair = Vec::from_iter(rows);
    by_pair.sort_by(|a, b| a.ids.cmp(&b.ids).then(a.end.total_cmp(&b.end)));
    let mut gaps = Vec::new();
    for two in by_pair.windows(2) {
        if two[0].ids == two[1].ids && two[0].end < two[1].end {
            gaps.push(two[1].end - two[0].end);
        }
    }
    let continued = gaps.iter().filter(|&&gap| gap < 1.5 * interval).count();
    if gaps.len() < 3 || 10 * continued >= gaps.len() {
        return None;
    }
    // The longer half are gaps between two contacts.
    gaps.sort_by(f64::total_cmp);
    gaps.truncate(gaps.len() / 2);
    median(gaps)
}
