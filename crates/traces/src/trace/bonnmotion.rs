//! BonnMotion's own format.

use super::track::{Track, lines, not_negative, number, tracks};
use hopsweep_sim::problem::Problem;
use hopsweep_sim::world::Fix;

/// A line per node, in groups of `t x y`, or of `t x y z` under `#3D`.
pub(super) fn parse(text: &str) -> Result<Vec<Track>, Problem> {
    let per_fix = if has_heights(text) { 4 } else { 3 };
    let mut paths = Vec::new();
    for (line, content) in lines(text) {
        let words: Vec<&str> = content.split_whitespace().collect();
        if !words.len().is_multiple_of(per_fix) {
            let expected = match per_fix {
                3 => "BonnMotion's `t x y` (`t x y z` needs `#3D` on the first line)",
                _ => "`t x y z`, as the `#3D` on top says",
            };
            let message = format!("these {} values are no whole groups of {expected}", words.len());
            return Err(Problem::in_line(line, message));
        }
        let mut path: Vec<Fix> = Vec::new();
        for group in words.chunks(per_fix) {
            let time = not_negative(line, group[0], "time")?;
            if let Some(before) = path.last()
                && before.time > time
            {
                let message =
                    format!("time {time} follows {}; a node's times must rise", before.time);
                return Err(Problem::in_line(line, message));
            }
            if let Some(height) = group.get(3) {
                number(line, height)?;
            }
            path.push(Fix { time, x: number(line, group[1])?, y: number(line, group[2])? });
        }
        paths.push((paths.len().to_string(), path));
    }
    // A line may end as soon as its node comes to rest, so only a late start shows a trip.
    Ok(tracks(paths, |path, start| path[0].time > start))
}

pub(super) fn has_heights(text: &str) -> bool {
    let mut comments =
        text.lines().map(str::trim).take_while(|line| line.is_empty() || line.starts_with('#'));
    comments.any(|line| line.eq_ignore_ascii_case("#3D"))
}
