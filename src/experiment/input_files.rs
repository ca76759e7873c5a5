//! Reads each input file of an experiment once, and says what was read.

use super::InputFiles;
use super::input_digest::identify;
use super::movement_file::{Movement, MovementSource};
use super::preload_file::PreloadFile;
use super::request_log::Log;
use super::source::Source;
use super::values::{Assignment, GivenAt};
use crate::problem::Problem;
use crate::scenario::{
    Extent, LogOptions, Map, Mobility, NodeIds, Presence, Setting, TraceOptions, Value,
};
use hopsweep_traces::request_file::RequestFile;
use hopsweep_traces::trace::TraceFile;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MovementId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LogId(usize);

/// All that [`Files::combine`] looks at.
#[derive(PartialEq, Eq, Hash)]
struct Combination {
    ids_of: Option<MovementId>,
    movement: Option<MovementId>,
    log: Option<LogId>,
    columns: Option<Vec<&'static str>>,
    fold: bool,
    speedup_bits: u64,
    node_ids: Option<NodeIds>,
    duration_bits: u64,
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
    preloads: Vec<PreloadFile>,
    /// Combining reads whole files, so it is not repeated for every point.
    combined: HashMap<Combination, Arc<InputFiles>>,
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
        options: &TraceOptions,
    ) -> Result<Option<MovementId>, Problem> {
        let Some((path, set)) = self.path(file) else { return Ok(None) };
        let activity =
            if options.presence == Some(Presence::Traced) { self.path(activity) } else { None };
        let source = MovementSource {
            path,
            activity: activity.as_ref().map(|(path, _)| path.clone()),
            options: TraceOptions { start: 0.0, ..options.clone() },
        };
        let is_it = |known: &Movement| known.source == source && known.start == options.start;
        if let Some(known) = self.movements.iter().position(is_it) {
            return Ok(Some(MovementId(known)));
        }
        let movement = match self.movements.iter().find(|known| known.source == source) {
            Some(known) => known.starting_at(options.start),
            None => Movement::read(source, options.start, set, activity)?,
        };
        let MovementSource { path, options, .. } = movement.source.clone();
        self.maps.push((path, options, movement.extent.map));
        self.movements.push(movement);
        Ok(Some(MovementId(self.movements.len() - 1)))
    }

    /// The map of a movement file that only gives other seeds' files their origin; `None` if it is missing.
    pub(super) fn map_of(
        &mut self,
        file: &Assignment,
        options: &TraceOptions,
    ) -> Result<Option<Map>, Problem> {
        let Some((path, _)) = self.path(Some(file)) else { return Ok(None) };
        if !path.exists() {
            return Ok(None);
        }
        let options = TraceOptions { start: 0.0, ..options.clone() };
        for (known_path, known_options, map) in &self.maps {
            if *known_path == path && *known_options == options {
                return Ok(Some(*map));
            }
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
        let blame = |problem| set.blame(problem);
        let content = RequestFile::read(&path, options.columns.as_deref()).map_err(blame)?;
        self.logs.push(Log::new(content, identify(&path).map_err(blame)?, options));
        Ok(Some(LogId(self.logs.len() - 1)))
    }

    pub(super) fn preload(
        &mut self,
        file: Option<&Assignment>,
    ) -> Result<Option<&mut PreloadFile>, Problem> {
        let Some((path, set)) = self.path(file) else { return Ok(None) };
        if self.preloads.iter().all(|known| known.file.path != path) {
            self.preloads.push(PreloadFile::read(&path).map_err(|problem| set.blame(problem))?);
        }
        Ok(self.preloads.iter_mut().find(|known| known.file.path == path))
    }

    /// For a point that does not say how many of the file's nodes it runs.
    pub(super) fn only_seen(&self, id: MovementId) -> Option<String> {
        let movement = &self.movements[id.0];
        Some(format!("{}: {}", movement.source.path.display(), movement.content.only_seen()?))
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
        let combination = Combination {
            ids_of,
            movement,
            log,
            columns: options.columns.clone(),
            fold: options.fold,
            speedup_bits: options.speedup.to_bits(),
            node_ids: options.node_ids,
            duration_bits: setting.duration.to_bits(),
            nodes: setting.network_nodes,
            contents: setting.data.contents,
            has_server: setting.data.server,
            has_churn: setting.churn.is_some(),
        };
        if let Some(known) = self.combined.get(&combination) {
            return Ok(known.clone());
        }
        let mut inputs = match movement {
            Some(MovementId(index)) => self.movements[index].inputs_for(setting),
            None => InputFiles::default(),
        };
        if let Some(LogId(index)) = log {
            let movement = ids_of.map(|id| &self.movements[id.0].content);
            self.logs[index].add_to(&mut inputs, movement, options, setting)?;
        }
        inputs.content.check(setting)?;
        Ok(self.combined.entry(combination).or_insert(Arc::new(inputs)).clone())
    }

    /// A line for each file that was read, and the warnings about them.
    pub(super) fn review(&self) -> (Vec<String>, Vec<String>) {
        let mut lines = Vec::new();
        let mut warnings = Vec::new();
        for movement in &self.movements {
            lines.extend(movement.summary());
            warnings.extend(movement.warnings());
        }
        for log in &self.logs {
            let path = log.file.path.display();
            lines.push(format!("{path}: {}", log.content.summary(log.offset)));
            for warning in &log.warnings {
                warnings.push(format!("{path}: {warning}"));
            }
        }
        warnings.extend(self.preloads.iter().filter_map(PreloadFile::warning));
        (lines, warnings)
    }
}
