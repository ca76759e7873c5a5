//! A movement file under one way of reading it, and what is said about it.

use super::input_digest::{identify, movement_digest, run_digest};
use super::values::Assignment;
use super::{InputFile, InputFiles};
use crate::problem::Problem;
use crate::scenario::{Extent, Setting, TraceOptions};
use crate::world::Inputs;
use hopsweep_traces::trace::TraceFile;
use std::path::PathBuf;

/// What is read, and how. Its options start at 0, since all starts share one reading.
#[derive(Clone, PartialEq)]
pub(super) struct MovementSource {
    pub path: PathBuf,
    pub activity: Option<PathBuf>,
    pub options: TraceOptions,
}

pub(super) struct Movement {
    pub source: MovementSource,
    pub start: f64,
    pub content: TraceFile,
    pub extent: Extent,
    whole_digest: [u8; 32],
    inputs: Inputs,
    /// The movement file, and perhaps its activity file.
    files: Vec<InputFile>,
    /// `None` until a run follows it.
    runs: Option<RunExtremes>,
}

/// Of the runs that follow a movement file.
#[derive(Clone, Copy)]
struct RunExtremes {
    shortest: f64,
    longest: f64,
    most_nodes: u32,
}

impl Movement {
    /// Each file's problems are laid at the assignment that names it.
    pub(super) fn read(
        source: MovementSource,
        start: f64,
        file: &Assignment,
        activity: Option<(PathBuf, &Assignment)>,
    ) -> Result<Self, Problem> {
        let options = TraceOptions { start, ..source.options.clone() };
        let blame = |problem| file.blame(problem);
        let mut content = TraceFile::read(&source.path, options).map_err(blame)?;
        let mut files = vec![identify(&source.path).map_err(blame)?];
        if let Some((path, set)) = activity {
            let blame = |problem| set.blame(problem);
            content.read_activity(&path).map_err(blame)?;
            files.push(identify(&path).map_err(blame)?);
        }
        let whole_digest = movement_digest(&content);
        Ok(Self::new(source, start, content, files, whole_digest))
    }

    /// Without reading the file again.
    pub(super) fn starting_at(&self, start: f64) -> Self {
        let content = self.content.starting_at(start);
        Self::new(self.source.clone(), start, content, self.files.clone(), self.whole_digest)
    }

    fn new(
        source: MovementSource,
        start: f64,
        content: TraceFile,
        mut files: Vec<InputFile>,
        whole_digest: [u8; 32],
    ) -> Self {
        let extent = content.extent();
        let inputs = content.inputs();
        files[0].content_digest = run_digest(whole_digest, &inputs);
        Self { source, start, content, extent, whole_digest, inputs, files, runs: None }
    }

    /// What a run that follows the file takes from it. The run is noted for the warnings.
    pub(super) fn inputs_for(&mut self, setting: &Setting) -> InputFiles {
        let Setting { duration, network_nodes, .. } = *setting;
        let runs = self.runs.get_or_insert(RunExtremes {
            shortest: duration,
            longest: duration,
            most_nodes: network_nodes,
        });
        runs.shortest = runs.shortest.min(duration);
        runs.longest = runs.longest.max(duration);
        runs.most_nodes = runs.most_nodes.max(network_nodes);
        InputFiles { content: self.inputs.clone(), files: self.files.clone() }
    }

    /// A line for each of its files.
    pub(super) fn summary(&self) -> Vec<String> {
        let path = self.source.path.display();
        let used = match self.runs {
            None => "; only its nodes and its area are used".to_owned(),
            Some(runs) if runs.most_nodes < self.extent.nodes => {
                format!("; network.nodes takes the first {}", runs.most_nodes)
            }
            Some(_) => String::new(),
        };
        let mut lines = vec![format!("{path}: {}{used}", self.content.summary())];
        if let Some(activity) = &self.source.activity {
            lines.push(format!("{}: SUMO's activity, for the nodes of {path}", activity.display()));
        }
        lines
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let Some(runs) = self.runs else { return Vec::new() };
        let path = self.source.path.display();
        let mut warnings = Vec::new();
        for (line, warning) in self.content.warnings(runs.shortest, runs.longest) {
            warnings.push(match line {
                Some(line) => format!("{path}:{line}: {warning}"),
                None => format!("{path}: {warning}"),
            });
        }
        warnings
    }
}
