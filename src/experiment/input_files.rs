//! Reads each movement and request file of an experiment once, and says what was read.

use super::request_log::Log;
use super::source::Source;
use super::values::{Assignment, GivenAt};
use super::{InputFile, InputFiles};
use crate::problem::Problem;
use crate::scenario::{Extent, LogOptions, Map, Mobility, Presence, Setting, TraceOptions, Value};
use crate::world::{ChurnEvent, Contact, Inputs};
use hopsweep_traces::request_file::RequestFile;
use hopsweep_traces::trace::TraceFile;
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A movement file under one way of reading it.
struct Movement {
    /// With its activity file, and without its start.
    read_as: (PathBuf, Option<PathBuf>, TraceOptions),
    start: f64,
    content: TraceFile,
    whole_digest: [u8; 32],
    extent: Extent,
    inputs: Inputs,
    /// The movement file, and perhaps its activity file.
    files: Vec<InputFile>,
    /// `None` until a run follows it.
    runs: Option<Extremes>,
}

/// The extremes of the runs that follow a movement file.
#[derive(Clone, Copy)]
struct Extremes {
    shortest: f64,
    longest: f64,
    most_nodes: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MovementId(usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LogId(usize);

/// All that decides what a point takes from its files.
#[derive(PartialEq)]
struct Combination {
    ids_of: Option<MovementId>,
    movement: Option<MovementId>,
    log: Option<LogId>,
    options: LogOptions,
    duration: f64,
    nodes: u32,
    contents: u32,
    has_server: bool,
    has_churn: bool,
}

#[derive(Default)]
pub(super) struct Files {
    /// What the experiment file's paths are relative to.
    folder: PathBuf,
    movements: Vec<Movement>,
    /// Of every movement file that was read, if only for its origin.
    maps: Vec<(PathBuf, TraceOptions, Map)>,
    logs: Vec<Log>,
    /// [`Self::combine`] reads whole files, so it is not repeated for every point.
    combined: Vec<(Combination, Arc<InputFiles>)>,
    no_files: Arc<InputFiles>,
}

impl Files {
    pub(super) fn new(source: &Source) -> Self {
        Self { folder: source.folder(), ..Self::default() }
    }

    fn path<'a>(&self, set: Option<&'a Assignment>) -> Option<(PathBuf, &'a Assignment)> {
        let set = set?;
        let Value::Text(written) = &set.value else { return None };
        let from = if matches!(set.at, GivenAt::Flag(_)) { Path::new("") } else { &self.folder };
        let path = from.join(written);
        if written.contains('\\') && !path.exists() {
            // Written on Windows.
            return Some((from.join(written.replace('\\', "/")), set));
        }
        Some((path, set))
    }

    pub(super) fn movement(
        &mut self,
        file: Option<&Assignment>,
        activity: Option<&Assignment>,
        options: TraceOptions,
    ) -> Result<Option<MovementId>, Problem> {
        let Some((path, set)) = self.path(file) else { return Ok(None) };
        let activity =
            if options.presence == Some(Presence::Traced) { self.path(activity) } else { None };
        let start = options.start;
        let read_as = (
            path.clone(),
            activity.clone().map(|(path, _)| path),
            TraceOptions { start: 0.0, ..options.clone() },
        );
        let mut same =
            self.movements.iter().enumerate().filter(|(_, known)| known.read_as == read_as);
        if let Some((known, _)) = same.clone().find(|(_, known)| known.start == start) {
            return Ok(Some(MovementId(known)));
        }
        let (content, mut files, whole_digest) = if let Some((_, known)) = same.next() {
            (known.content.starting_at(start), known.files.clone(), known.whole_digest)
        } else {
            let mut content =
                TraceFile::read(&path, options).map_err(|problem| set.blame(problem))?;
            let mut files = vec![identify(&path).map_err(|problem| set.blame(problem))?];
            if let Some((path, set)) = activity {
                content.read_activity(&path).map_err(|problem| set.blame(problem))?;
                files.push(identify(&path).map_err(|problem| set.blame(problem))?);
            }
            let whole_digest = movement_digest(&content);
            (content, files, whole_digest)
        };
        let (extent, inputs) = (content.extent(), content.inputs());
        self.maps.push((path, read_as.2.clone(), extent.map));
        files[0].content_digest = run_digest(whole_digest, &inputs);
        self.movements.push(Movement {
            read_as,
            start,
            content,
            whole_digest,
            extent,
            inputs,
            files,
            runs: None,
        });
        Ok(Some(MovementId(self.movements.len() - 1)))
    }

    /// The map of a movement file that only gives other seeds' files their origin; `None` if it is missing.
    pub(super) fn map_of(
        &mut self,
        file: &Assignment,
        options: &TraceOptions,
    ) -> Result<Option<Map>, Problem> {
        let Some((path, _)) = self.path(Some(file)).filter(|(path, _)| path.exists()) else {
            return Ok(None);
        };
        let options = TraceOptions { start: 0.0, ..options.clone() };
        if let Some(&(.., map)) =
            self.maps.iter().find(|known| known.0 == path && known.1 == options)
        {
            return Ok(Some(map));
        }
        let content =
            TraceFile::read(&path, options.clone()).map_err(|problem| file.blame(problem))?;
        let map = content.extent().map;
        self.maps.push((path, options, map));
        Ok(Some(map))
    }

    pub(super) fn log(
        &mut self,
        file: Option<&Assignment>,
        options: &LogOptions,
    ) -> Result<Option<LogId>, Problem> {
        let Some((path, set)) = self.path(file) else { return Ok(None) };
        let is_it = |known: &Log| known.file.path == path && known.columns == options.columns;
        if let Some(known) = self.logs.iter().position(is_it) {
            return Ok(Some(LogId(known)));
        }
        let content = RequestFile::read(&path, options.columns.as_deref());
        let log = content.and_then(|content| Ok(Log::new(content, identify(&path)?, options)));
        self.logs.push(log.map_err(|problem| set.blame(problem))?);
        Ok(Some(LogId(self.logs.len() - 1)))
    }

    /// For a point that does not say how many of the file's nodes it runs.
    pub(super) fn only_seen(&self, id: MovementId) -> Option<String> {
        let movement = &self.movements[id.0];
        Some(format!("{}: {}", movement.files[0].path.display(), movement.content.only_seen()?))
    }

    pub(super) fn extent(&self, id: MovementId) -> Extent {
        self.movements[id.0].extent
    }

    pub(super) fn item_count(&self, id: LogId) -> u32 {
        self.logs[id.0].content.item_count()
    }

    /// What one point takes from its files. Under another model of movement, `ids_of` still names the nodes.
    pub(super) fn combine(
        &mut self,
        ids_of: Option<MovementId>,
        log: Option<LogId>,
        options: &LogOptions,
        setting: &Setting,
    ) -> Result<Arc<InputFiles>, Problem> {
        let movement = ids_of.filter(|_| setting.mobility == Mobility::Trace);
        if movement.is_none() && log.is_none() {
            return Ok(self.no_files.clone());
        }
        let Setting { duration, network_nodes: nodes, data, churn, .. } = *setting;
        let combination = Combination {
            ids_of,
            movement,
            log,
            options: options.clone(),
            duration,
            nodes,
            contents: data.contents,
            has_server: data.server,
            has_churn: churn.is_some(),
        };
        if let Some((_, known)) = self.combined.iter().rfind(|known| known.0 == combination) {
            return Ok(known.clone());
        }
        let mut inputs = InputFiles::default();
        if let Some(MovementId(index)) = movement {
            let movement = &mut self.movements[index];
            let runs = movement.runs.get_or_insert(Extremes {
                shortest: duration,
                longest: duration,
                most_nodes: nodes,
            });
            runs.shortest = runs.shortest.min(duration);
            runs.longest = runs.longest.max(duration);
            runs.most_nodes = runs.most_nodes.max(nodes);
            inputs.files = movement.files.clone();
            inputs.content = movement.inputs.clone();
        }
        if let Some(LogId(index)) = log {
            let movement = ids_of.map(|id| &self.movements[id.0].content);
            self.logs[index].add_to(&mut inputs, movement, options, setting)?;
        }
        inputs.content.check(setting)?;
        let inputs = Arc::new(inputs);
        self.combined.push((combination, inputs.clone()));
        Ok(inputs)
    }

    /// A line for each file that was read, and the warnings about them.
    pub(super) fn review(&self) -> (Vec<String>, Vec<String>) {
        let (mut lines, mut warnings) = (Vec::new(), Vec::new());
        for movement in &self.movements {
            let path = movement.files[0].path.display();
            let used = match movement.runs {
                None => "; only its nodes and its area are used".to_owned(),
                Some(runs) if runs.most_nodes < movement.extent.nodes => {
                    format!("; network.nodes takes the first {}", runs.most_nodes)
                }
                Some(_) => String::new(),
            };
            lines.push(format!("{path}: {}{used}", movement.content.summary()));
            if let Some(activity) = movement.files.get(1) {
                lines.push(format!(
                    "{}: SUMO's activity, for the nodes of {path}",
                    activity.path.display()
                ));
            }
            if let Some(runs) = movement.runs {
                let own = movement.content.warnings(runs.shortest, runs.longest);
                warnings.extend(own.iter().map(|(line, warning)| match line {
                    Some(line) => format!("{path}:{line}: {warning}"),
                    None => format!("{path}: {warning}"),
                }));
            }
        }
        for log in &self.logs {
            let path = log.file.path.display();
            lines.push(format!("{path}: {}", log.content.summary(log.offset)));
            warnings.extend(log.warnings.iter().map(|warning| format!("{path}: {warning}")));
        }
        (lines, warnings)
    }
}

/// Of the whole file, whatever the start.
fn movement_digest(movement: &TraceFile) -> [u8; 32] {
    let mut numbers = Sha256::new();
    for path in &movement.trace.paths {
        numbers.update(digest(path.iter().flat_map(|fix| [fix.time, fix.x, fix.y])));
    }
    let contacts = movement.contacts.iter().flat_map(|contacts| contacts.iter());
    let of_contact = |&Contact { start, end, nodes }| [start, end, nodes.0.into(), nodes.1.into()];
    numbers.update(digest(contacts.flat_map(of_contact)));
    numbers.finalize().into()
}

/// The same with the start, and with who is there from then on.
fn run_digest(whole: [u8; 32], inputs: &Inputs) -> [u8; 32] {
    let changes = inputs.presence.iter().flat_map(|changes| changes.iter());
    let of_change = |&(time, change): &(f64, ChurnEvent)| {
        let (ChurnEvent::Leaves(node) | ChurnEvent::Returns(node)) = change;
        [time, node.into(), (change == ChurnEvent::Leaves(node)).into()]
    };
    let own = digest([inputs.start].into_iter().chain(changes.flat_map(of_change)));
    Sha256::digest([whole, own].concat()).into()
}

pub(super) fn digest(numbers: impl IntoIterator<Item = f64>) -> [u8; 32] {
    let mut hasher = Sha256::new();
    for number in numbers {
        hasher.update(number.to_le_bytes());
    }
    hasher.finalize().into()
}

/// The content's digest is left for the caller.
fn identify(path: &Path) -> Result<InputFile, Problem> {
    let sha256 = crate::text::sha256(path)
        .map_err(|error| Problem::new(format!("cannot read {}: {error}", path.display())))?;
    Ok(InputFile { path: path.to_owned(), sha256, content_digest: [0; 32] })
}
