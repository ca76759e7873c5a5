//! How long a contact lasts that a file gives as one sighting.

use super::contacts::Row;
use super::strays::median;
use crate::reading::short;

/// SocioPatterns' badges report so often, in seconds.
const USUAL_INTERVAL: f64 = 20.0;

/// The default of `mobility.sample_interval`, and a warning if the pairs are seen again only at longer gaps.
pub(super) fn interval(rows: &[Row]) -> (f64, Option<String>) {
    let mut times: Vec<f64> = rows.iter().map(|row| row.end).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
    let interval = if gaps.clone().all(|gap| gap % USUAL_INTERVAL == 0.0) {
        USUAL_INTERVAL
    } else {
        gaps.fold(f64::INFINITY, f64::min)
    };

    let mut by_pair = Vec::from_iter(rows.iter().map(|row| (row.ids, row.end)));
    by_pair.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let again = by_pair.windows(2).filter(|rows| rows[0].0 == rows[1].0 && rows[0].1 < rows[1].1);
    let mut gaps = Vec::from_iter(again.map(|rows| rows[1].1 - rows[0].1));
    let continued = gaps.iter().filter(|&&gap| gap < 1.5 * interval).count();
    if gaps.len() < 3 || 10 * continued >= gaps.len() {
        return (interval, None);
    }
    // The longer half are gaps between two contacts.
    gaps.sort_by(f64::total_cmp);
    gaps.truncate(gaps.len() / 2);
    let doubt = median(gaps).map(|usual| {
        format!(
            "a row was taken to last {} s, but a pair is mostly seen again only after {1} s or more; \
             set mobility.sample_interval = \"{1} s\" if that is the time between two scans, or else \"{0} s\"",
            short(interval),
            short(usual)
        )
    });
    (interval, doubt)
}
