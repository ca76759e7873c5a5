//! Reads each movement and request file of an experiment once, and says what was read.

use super::source::Source;
use super::values::{Assignment, GivenAt};
use super::{InputFile, InputFiles};
use crate::problem::Problem;
use crate::scenario::{Extent, LogOptions, Mobility, Presence, Setting, TraceOptions, Value};
use crate::world::request_file::{Numbering, RequestFile};
use crate::world::trace::TraceFile;
use crate::world::{ChurnEvent, Contact, LoggedRequest};
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io, sync::Arc};

/// A movement file under one way of reading it.
struct Movement {
    read_as: (PathBuf, Option<PathBuf>, TraceOptions),
    content: TraceFile,
    extent: Extent,
    /// The movement file, and perhaps its activity file.
    files: Vec<InputFile>,
    /// `None` until a run follows it.
    runs: Option<Runs>,
}

/// The extremes of the runs that follow a movement file.
#[derive(Clone, Copy)]
struct Runs {
    shortest: f64,
    longest: f64,
    most_nodes: u32,
}

struct Log {
    content: RequestFile,
    file: InputFile,
    /// By numbering and by the bits of the speed-up.
    numbered: HashMap<(Numbering, u64), Numbered>,
    warnings: Vec<String>,
    has_late_rows: bool,
}

struct Numbered {
    requests: Arc<Vec<LoggedRequest>>,
    content_digest: [u8; 32],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct MovementId(usize);

#[derive(Clone, Copy, Debug)]
pub(super) struct LogId(usize);

#[derive(Default)]
pub(super) struct Files {
    /// What the experiment file's paths are relative to.
    folder: PathBuf,
    movements: Vec<Movement>,
    logs: Vec<Log>,
    /// By all that [`Self::combine`] looks at. It reads whole files, so it is not repeated for every point.
    combined: HashMap<String, Arc<InputFiles>>,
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
        let read_as = (path.clone(), activity.clone().map(|(path, _)| path), options);
        if let Some(known) = self.movements.iter().position(|known| known.read_as == read_as) {
            return Ok(Some(MovementId(known)));
        }
        let mut content = TraceFile::read(&path, options).map_err(|problem| set.blame(problem))?;
        let mut files = vec![identify(&path).map_err(|problem| set.blame(problem))?];
        if let Some((path, set)) = activity {
            content.read_activity(&path).map_err(|problem| set.blame(problem))?;
            files.push(identify(&path).map_err(|problem| set.blame(problem))?);
        }
        files[0].content_digest = movement_digest(&content);
        let extent = content.extent();
        self.movements.push(Movement { read_as, content, extent, files, runs: None });
        Ok(Some(MovementId(self.movements.len() - 1)))
    }

    pub(super) fn log(&mut self, file: Option<&Assignment>) -> Result<Option<LogId>, Problem> {
        let Some((path, set)) = self.path(file) else { return Ok(None) };
        if let Some(known) = self.logs.iter().position(|known| known.file.path == path) {
            return Ok(Some(LogId(known)));
        }
        let content = RequestFile::read(&path).map_err(|problem| set.blame(problem))?;
        self.logs.push(Log {
            file: identify(&path).map_err(|problem| set.blame(problem))?,
            warnings: Vec::from_iter(content.warning.clone()),
            content,
            numbered: HashMap::new(),
            has_late_rows: false,
        });
        Ok(Some(LogId(self.logs.len() - 1)))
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
        options: LogOptions,
        setting: &Setting,
    ) -> Result<Arc<InputFiles>, Problem> {
        let movement = ids_of.filter(|_| setting.mobility == Mobility::Trace);
        if movement.is_none() && log.is_none() {
            return Ok(self.no_files.clone());
        }
        let Setting { duration, network_nodes: nodes, data, churn, .. } = *setting;
        let name = format!(
            "{:?}",
            (
                ids_of,
                movement,
                log,
                options,
                duration,
                nodes,
                data.contents,
                data.server,
                churn.is_some()
            )
        );
        if let Some(known) = self.combined.get(&name) {
            return Ok(known.clone());
        }
        let mut inputs = InputFiles::default();
        if let Some(MovementId(index)) = movement {
            let movement = &mut self.movements[index];
            let runs = movement.runs.get_or_insert(Runs {
                shortest: duration,
                longest: duration,
                most_nodes: nodes,
            });
            runs.shortest = runs.shortest.min(duration);
            runs.longest = runs.longest.max(duration);
            runs.most_nodes = runs.most_nodes.max(nodes);
            inputs.files = movement.files.clone();
            inputs.content = movement.content.inputs();
        }
        if let Some(LogId(index)) = log {
            let ids = ids_of.map(|id| self.movements[id.0].content.ids.as_slice());
            self.logs[index].add_to(&mut inputs, ids, options, setting)?;
        }
        inputs.content.check(setting)?;
        Ok(self.combined.entry(name).or_insert(Arc::new(inputs)).clone())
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
                warnings.extend(own.iter().map(|warning| format!("{path}: {warning}")));
            }
        }
        for log in &self.logs {
            let path = log.file.path.display();
            lines.push(format!("{path}: {}", log.content.summary()));
            warnings.extend(log.warnings.iter().map(|warning| format!("{path}: {warning}")));
        }
        (lines, warnings)
    }
}

impl Log {
    fn add_to(
        &mut self,
        inputs: &mut InputFiles,
        movement_ids: Option<&[String]>,
        options: LogOptions,
        setting: &Setting,
    ) -> Result<(), Problem> {
        let numbering =
            Numbering::new(&self.content, movement_ids, setting, options, &mut self.warnings)?;
        let entry = self.numbered.entry((numbering, options.speedup.to_bits()));
        let Numbered { requests, content_digest } = entry.or_insert_with_key(|(numbering, _)| {
            let requests =
                self.content.requests(&numbering.nodes, &numbering.items, options.speedup);
            let content_digest = digest(
                requests.iter().flat_map(|row| [row.time, row.node.into(), row.item.into()]),
            );
            Numbered { requests: Arc::new(requests), content_digest }
        });
        let (rows, duration) = (requests.len(), setting.duration);
        let late = rows - requests.partition_point(|request| request.time < duration);
        if late > 0 && !self.has_late_rows {
            self.has_late_rows = true;
            let speedup = (requests[rows - 1].time * options.speedup / duration).floor() + 1.0;
            self.warnings.push(format!(
                "{late} of the request file's {rows} rows are left out: time.duration ends at {duration} s; \
                 raise it, or set requests.speedup = {speedup} to fit them in"
            ));
        }
        inputs.content.requests = Some(requests.clone());
        inputs.files.push(InputFile { content_digest: *content_digest, ..self.file.clone() });
        Ok(())
    }
}

fn movement_digest(movement: &TraceFile) -> [u8; 32] {
    let mut numbers = Sha256::new();
    for path in &movement.trace.paths {
        numbers.update(digest(path.iter().flat_map(|fix| [fix.time, fix.x, fix.y])));
    }
    for &(time, change) in movement.presence.iter().flat_map(|changes| changes.iter()) {
        let (ChurnEvent::Leaves(node) | ChurnEvent::Returns(node)) = change;
        numbers.update(digest([time, node.into(), (change == ChurnEvent::Leaves(node)).into()]));
    }
    for &Contact { start, end, nodes } in
        movement.contacts.iter().flat_map(|contacts| contacts.iter())
    {
        numbers.update(digest([start, end, nodes.0.into(), nodes.1.into()]));
    }
    numbers.finalize().into()
}

fn digest(numbers: impl IntoIterator<Item = f64>) -> [u8; 32] {
    let mut hasher = Sha256::new();
    for number in numbers {
        hasher.update(number.to_le_bytes());
    }
    hasher.finalize().into()
}

/// The content's digest is left for the caller.
fn identify(path: &Path) -> Result<InputFile, Problem> {
    let mut bytes = Sha256::new();
    // A pipe cannot be read twice.
    if path.is_file() {
        fs::File::open(path)
            .and_then(|mut file| io::copy(&mut file, &mut bytes))
            .map_err(|error| Problem::new(format!("cannot read {}: {error}", path.display())))?;
    }
    Ok(InputFile {
        path: path.to_owned(),
        sha256: format!("{:x}", bytes.finalize()),
        content_digest: [0; 32],
    })
}
