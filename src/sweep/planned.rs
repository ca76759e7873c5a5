//! A point that a design has asked for, and the keys of its runs.

use super::key::{self, Digest, Job, JobKind, RunKey};
use crate::Error;
use crate::experiment::{Experiment, InputFile, Point, PointId, Seeds, workload};
use crate::schemes::{Entry, Registry};

/// One point of a sweep, and how many seeds it has so far.
pub(crate) struct PlannedPoint<'a> {
    /// The file as it stands, or under an alternative.
    pub experiment: &'a Experiment,
    pub id: PointId,
    pub point: &'a Point,
    pub scheme: &'a Entry,
    /// Of the point and of its world: for each seed where those read their own files, or else once.
    pub digests: Vec<(Digest, Digest)>,
    /// Roughly proportional to the time of one run.
    pub cost: u64,
    pub seeds: u64,
    /// Those are the first of these.
    pub allowed_seeds: &'a Seeds,
}

impl<'a> PlannedPoint<'a> {
    /// With no seeds yet.
    pub(super) fn new(
        experiment: &'a Experiment,
        id: PointId,
        registry: &'a Registry,
    ) -> Result<Self, Error> {
        let point = experiment.point(id);
        let scheme = registry.get(&point.scenario.scheme).expect("a checked scheme");
        let mut digests = Vec::new();
        for own in point.by_seed.values().chain(point.by_seed.is_empty().then_some(point)) {
            digests.push((key::point_digest(own, scheme)?, key::world_digest(own)));
        }
        let cost =
            workload::expected_cost(&point.scenario, &point.inputs.content, scheme) as u64 + 1;
        let allowed_seeds = &experiment.sweeps[id.sweep].seeds;
        Ok(Self { experiment, id, point, scheme, digests, cost, seeds: 0, allowed_seeds })
    }

    /// Its run at one of its seeds, counted from 0. `place` is its own among the plan's points.
    pub(super) fn job(&self, place: usize, index: u64) -> Job {
        let (key, world) = self.run(index);
        let sends_packets = self.point.scenario.radio.sends_packets();
        let kind = JobKind { scheme: crc32fast::hash(self.scheme.name.as_bytes()), sends_packets };
        Job { point: place, key, world, kind, cost: self.cost }
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = RunKey> {
        (0..self.seeds).map(|index| self.run(index).0)
    }

    /// Those that it has if it gets all its seeds.
    pub(super) fn possible_keys(&self) -> impl Iterator<Item = RunKey> {
        (0..self.allowed_seeds.max).map(|index| self.run(index).0)
    }

    /// Its sweep and values, and the alternative that it is run under.
    pub(super) fn describe(&self) -> String {
        let sweep = &self.experiment.sweeps[self.id.sweep].name;
        let mut text = format!("sweep {sweep}, {}", self.experiment.describe(self.point));
        if let Some(alternative) = &self.experiment.under {
            text += &format!(", under the alternative {}", alternative.name());
        }
        text
    }

    /// How to repeat one of its runs.
    pub(super) fn inspect_command(&self, seed: u64) -> String {
        let earlier =
            self.experiment.sweeps[..self.id.sweep].iter().map(|sweep| sweep.points.len());
        let command = self.experiment.inspect_command(earlier.sum::<usize>() + self.id.point, seed);
        match self.experiment.under {
            Some(_) => command + "  # once the file has that alternative as its value",
            None => command,
        }
    }

    /// The input files that its runs read, each once.
    pub(crate) fn files(&self) -> Vec<&InputFile> {
        let mut files: Vec<&InputFile> = Vec::new();
        for key in self.keys().take(self.digests.len()) {
            for file in &self.point.at(key.seed).inputs.files {
                if files.iter().all(|known| known.path != file.path) {
                    files.push(file);
                }
            }
        }
        files
    }

    /// The key of the run at one of its seeds, counted from 0, and the digest of that run's world.
    fn run(&self, index: u64) -> (RunKey, Digest) {
        let (point, world) = *self.digests.get(index as usize).unwrap_or(&self.digests[0]);
        (RunKey { point, seed: self.allowed_seeds.nth(index) }, world)
    }
}
