//! Says what was read from a movement file, and warns where it does not suit the runs.

use super::file::TraceFile;
use crate::scenario::Format;
use crate::world::reading::{counted, short};

/// The share of a run that may lie before or after its trace without a warning.
const UNTRACED: f64 = 0.05;
/// The share of the nodes' time that they may stand parked without a warning.
const PARKED: f64 = 0.1;

impl TraceFile {
    /// The format, the nodes, the area and the time span.
    pub(crate) fn summary(&self) -> String {
        let format = match self.format {
            Format::Ns2 => "ns-2",
            Format::BonnMotion => "BonnMotion",
            Format::One => "The ONE",
            Format::Table => "table",
            Format::TimeFirst => "table of time, id, x, y",
            Format::IdFirst => "table of id, time, x, y",
            Format::Fcd => "SUMO's floating car data",
            Format::Conn => "The ONE's connection events",
            Format::Spans => "table of id, id, start, end",
            Format::Sightings => "table of time, id, id",
        };
        let extent = self.trace.extent();
        let size = match &self.contacts {
            Some(contacts) => counted(contacts.len(), "contact"),
            None => format!("{} x {} m", extent.width, extent.height),
        };
        let notes: String = self.notes.iter().map(|note| format!("; {note}")).collect();
        let span = match self.span() {
            Some((first, f64::INFINITY)) => format!("from {} s on", short(first.max(0.0))),
            Some((first, last)) => {
                format!("{} s to {} s", short(first.max(0.0)), short(last.max(0.0)))
            }
            None => "fixed positions".to_owned(),
        };
        let nodes = counted(self.ids.len(), "node");
        let presence = if self.presence.is_some() { " entering and leaving" } else { "" };
        format!("{format}, {nodes}{presence}, {size}, {span}{notes}")
    }

    /// The first and the last time of which the file speaks; `None` if it only places its nodes.
    fn span(&self) -> Option<(f64, f64)> {
        let all = || self.sampled.iter().flatten();
        let first = all().map(|sampled| sampled.first).reduce(f64::min)?;
        // A slow last leg may run on long after the others have stopped, so the middle arrival counts.
        let mut arrivals: Vec<f64> = all().map(|sampled| sampled.last).collect();
        arrivals.sort_by(f64::total_cmp);
        let last =
            all().map(|sampled| sampled.last_line).fold(arrivals[arrivals.len() / 2], f64::max);
        Some((first, last))
    }

    /// For runs that last from `shortest` to `longest` seconds.
    pub(crate) fn warnings(&self, shortest: f64, longest: f64) -> Vec<String> {
        if let Some(doubt) = &self.doubt {
            // What else could be said of a misread file would mislead.
            return vec![doubt.clone()];
        }
        let mut warnings = Vec::new();
        if self.options.sample_interval.is_some() && self.format != Format::Sightings {
            warnings.push(
                "mobility.sample_interval has no effect: it needs a file of `t i j` rows"
                    .to_owned(),
            );
        }
        if self.options.coordinates.is_some() && self.contacts.is_some() {
            warnings
                .push("mobility.coordinates has no effect: a contact trace has none".to_owned());
        }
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
            let after = if self.presence.is_some() { "are gone" } else { "stand still" };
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
        legs.any(|leg| leg[0].time < end && (leg[0].x, leg[0].y) != (leg[1].x, leg[1].y))
    }

    /// Vehicles that a file traces only on their trips would relay and ask from the roadside.
    fn parked(&self, from: f64, until: f64) -> Option<String> {
        if self.presence.is_some() || self.options.presence.is_some() || until <= from {
            return None;
        }
        let (mut vehicles, mut seconds) = (0, 0.0);
        for trip in self.sampled.iter().flatten().filter(|sampled| sampled.is_trip) {
            let on_the_road = (trip.last.min(until) - trip.first.max(from)).max(0.0);
            vehicles += usize::from(on_the_road < until - from);
            seconds += until - from - on_the_road;
        }
        let share = seconds / (until - from) / self.ids.len() as f64;
        (share > PARKED).then(|| {
            format!(
                "{vehicles} of its {} nodes would stand parked before and after their trips, and relay and ask, \
                 for {:.0} % of all nodes' time; set mobility.presence = \"traced\" or name SUMO's \
                 mobility.activity file to take them off the road, or set mobility.presence = \"always\"",
                self.ids.len(),
                100.0 * share
            )
        })
    }
}
