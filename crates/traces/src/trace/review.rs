//! Says what was read from a movement file, and warns where it does not suit the runs.

use super::file::TraceFile;
use super::strays::median;
use super::track::Sampled;
use crate::reading::short;
use hopsweep_sim::problem::{counted, quoted};

/// The share of a run that may lie before or after its trace without a warning.
const UNTRACED: f64 = 0.05;
/// The share of the nodes' time that they may stand parked without a warning.
const PARKED: f64 = 0.1;

impl TraceFile {
    /// The format, the nodes, the area and the time span.
    pub fn summary(&self) -> String {
        let notes: String = self.notes().iter().map(|note| format!("; {note}")).collect();
        let size = match (&self.contacts, self.extent()) {
            (Some(contacts), _) => {
                let start = self.start();
                counted(
                    contacts.iter().filter(|contact| !contact.is_over_by(start)).count(),
                    "contact",
                )
            }
            (None, extent) if extent.corner == (0.0, 0.0) => {
                format!("{} x {} m", extent.width, extent.height)
            }
            (None, extent) => {
                let (left, bottom) = extent.corner;
                format!(
                    "{} x {} m from ({left}, {bottom})",
                    extent.width - left,
                    extent.height - bottom
                )
            }
        };
        let span = match self.span() {
            Some((first, f64::INFINITY)) => format!("from {} s on", short(first.max(0.0))),
            Some((first, last)) => {
                format!("{} s to {} s", short(first.max(0.0)), short(last.max(0.0)))
            }
            None => "fixed positions".to_owned(),
        };
        let nodes = counted(self.ids.len(), "node");
        let presence = if self.changes.is_some() { " entering and leaving" } else { "" };
        format!("{}, {nodes}{presence}, {size}, {span}{notes}", self.parsed.name)
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = self.parsed.notes.clone();
        if let Some(origin) = self.parsed.origin
            && self.options.start < crate::table::UNIX
        {
            let first = if self.contacts.is_some() { "contact" } else { "row" };
            notes.push(format!("{}, counted from the first {first}", origin.written_as));
        }
        if let Some(globe) = self.map.globe {
            notes.push(format!(
                "(0, 0) is at longitude {} and latitude {}",
                globe.west, globe.south
            ));
        }
        if self.map.shift != (0.0, 0.0) {
            notes.push(format!("shifted by ({}, {}) m", self.map.shift.0, self.map.shift.1));
        }
        notes
    }

    /// When the file speaks of each node that it does not just place, from the run's start.
    fn sampled(&self) -> impl Iterator<Item = Sampled> {
        let start = self.start();
        self.sampled.iter().flatten().map(move |&node| Sampled {
            first: node.first - start,
            last: node.last - start,
            last_line: node.last_line - start,
            ..node
        })
    }

    /// The first and the last time of which the file speaks; `None` if it only places its nodes.
    fn span(&self) -> Option<(f64, f64)> {
        let first = self.sampled().map(|sampled| sampled.first).reduce(f64::min)?;
        // A slow last leg may run on long after the others have stopped, so the middle arrival counts.
        let mut arrivals: Vec<f64> = self.sampled().map(|sampled| sampled.last).collect();
        arrivals.sort_by(f64::total_cmp);
        let last = self
            .sampled()
            .map(|sampled| sampled.last_line)
            .fold(arrivals[arrivals.len() / 2], f64::max);
        Some((first, last))
    }

    /// For runs that last from `shortest` to `longest` seconds. Each has the line that it is about, if any.
    pub fn warnings(&self, shortest: f64, longest: f64) -> Vec<(Option<usize>, String)> {
        if let Some(doubt) = &self.parsed.doubt {
            // What else could be said of a misread file would mislead.
            return vec![(None, doubt.clone())];
        }
        let mut others = self.idle_keys();
        others.extend(self.misfits(shortest, longest));
        others.extend(self.gaps(longest));
        let mut warnings = self.parsed.warnings.clone();
        warnings.extend(others.into_iter().map(|warning| (None, warning)));
        warnings
    }

    fn idle_keys(&self) -> Vec<String> {
        let idle = |key, need| format!("mobility.{key} has no effect: it needs {need}");
        let mut warnings = Vec::new();
        if self.options.sample_interval.is_some() && !self.parsed.has_sightings {
            warnings.push(idle("sample_interval", "a file of `t i j` rows"));
        }
        if self.options.coordinates.is_some() && self.contacts.is_some() {
            warnings.push(idle("coordinates", "positions"));
        }
        if self.options.max_gap.is_some() && self.contacts.is_some() {
            warnings.push(idle("max_gap", "positions"));
        }
        warnings
    }

    /// A warning for runs that take all of its nodes because `network.nodes` is not given.
    pub fn only_seen(&self) -> Option<&str> {
        self.parsed.only_seen.as_deref().filter(|_| self.parsed.doubt.is_none())
    }

    /// In a log, a node that moves while it is silent for ten times as long as usual was hardly there.
    fn gaps(&self, end: f64) -> Option<String> {
        if !self.parsed.is_log || self.options.max_gap.is_some() {
            return None;
        }
        let legs = self.trace.paths.iter().flat_map(|path| path.windows(2));
        let usual =
            median(legs.map(|leg| leg[1].time - leg[0].time).filter(|&gap| gap > 0.0).collect())?;
        let start = self.start();
        let mut long = Vec::new();
        for (path, id) in self.trace.paths.iter().zip(self.ids.iter()) {
            for (from, &to) in path.iter().zip(&path[1..]) {
                let is_in_run = to.time > start && from.time < start + end;
                let gap = to.time - from.time;
                if is_in_run && gap > 10.0 * usual && from.distance(to) > 0.0 {
                    long.push((gap, id, from.time));
                }
            }
        }
        let &(longest, id, time) = long.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(format!(
            "its positions are mostly {} s apart, but it has {} of up to {} s (node {} at {} s), across which \
             a node moves straight and relays; set mobility.max_gap, such as \"{} s\", to make it absent",
            short(usual),
            counted(long.len(), "gap"),
            short(longest),
            quoted(id),
            short(time - start),
            short(5.0 * usual)
        ))
    }

    /// Where the time that it covers is not that of the runs.
    fn misfits(&self, shortest: f64, longest: f64) -> Vec<String> {
        let mut warnings = Vec::new();
        let Some((first, last)) = self.span() else { return warnings };
        let start_there =
            format!("set mobility.start = \"{} s\"", short(first + self.options.start));
        if first >= shortest {
            warnings.push(format!(
                "all movement lies after the end of the run, as with Unix times: it starts at {} s, \
                 and time.duration is {shortest} s; {start_there}",
                short(first)
            ));
            return warnings;
        }
        if last <= 0.0 && self.options.start > 0.0 {
            warnings.push("all movement lies before the run; lower mobility.start".to_owned());
            return warnings;
        }
        if self.contacts.is_some() {
            // Contacts may be rare, so only a long silence is a sign.
            if last < longest / 2.0 {
                warnings.push(format!("the contacts end at {} s of {longest} s; lower time.duration, or use a longer trace", short(last)));
            }
            return warnings;
        }
        if !self.moves_before(longest) {
            warnings.push(format!(
                "no node moves in the {longest} s of time.duration; \
                 name another mobility.file, or give each node of a fixed network one position and no more"
            ));
        } else if last < (1.0 - UNTRACED) * longest {
            let after = if self.changes.is_some() { "are gone" } else { "stand still" };
            warnings.push(format!(
                "movement ends at {} s of {longest} s, and then the nodes {after}; \
                 lower time.duration, or use a longer trace",
                short(last)
            ));
        }
        if first > UNTRACED * shortest {
            warnings.push(format!(
                "movement starts only at {} s of {shortest} s; {start_there}",
                short(first)
            ));
        }
        warnings.extend(self.parked(first.max(0.0), last.min(longest)));
        warnings
    }

    fn moves_before(&self, end: f64) -> bool {
        let mut legs = self.trace.paths.iter().flat_map(|path| path.windows(2));
        let start = self.start();
        legs.any(|leg| {
            let is_in_run = leg[0].time < start + end && (leg[1].time > start || start <= 0.0);
            is_in_run && (leg[0].x, leg[0].y) != (leg[1].x, leg[1].y)
        })
    }

    /// Vehicles that a file traces only on their trips would relay and ask from the roadside.
    fn parked(&self, from: f64, until: f64) -> Option<String> {
        if self.changes.is_some() || self.options.presence.is_some() || until <= from {
            return None;
        }
        let mut vehicles = 0;
        let mut seconds = 0.0;
        for trip in self.sampled().filter(|sampled| sampled.is_trip) {
            let on_the_road = (trip.last.min(until) - trip.first.max(from)).max(0.0);
            vehicles += usize::from(on_the_road < until - from);
            seconds += until - from - on_the_road;
        }
        let share = seconds / (until - from) / self.ids.len() as f64;
        if share <= PARKED {
            return None;
        }
        Some(format!(
            "{vehicles} of its {} nodes would stand parked before and after their trips, and relay and ask, \
                 for {:.0} % of all nodes' time; set mobility.presence = \"traced\" or name SUMO's \
                 mobility.activity file to take them off the road, or set mobility.presence = \"always\"",
            self.ids.len(),
            100.0 * share
        ))
    }
}
