//! One experiment and its results folder, from what is stored to the published files.

use super::call::Call;
use super::earlier::Earlier;
use super::key::Job;
use super::manifest::{self, Hashes, Work};
use super::plan::Plan;
use super::progress::{Progress, say};
use super::simulator::Program;
use super::store::Store;
use super::{Slurm, alternatives, execute::execute, publish, schedule};
use crate::analysis::{Results, robustness::Record};
use crate::experiment::{Experiment, Run};
use crate::{Error, folder::File, problem, schemes::Registry};
use rayon::ThreadPool;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub(crate) struct Session<'a> {
    pub plan: Plan<'a>,
    pub folder: PathBuf,
    registry: &'a Registry,
    store: Store,
    damaged: Vec<PathBuf>,
    started: SystemTime,
    simulated: usize,
}

impl<'a> Session<'a> {
    /// Reads what is stored, and writes nothing.
    pub(crate) fn open(
        experiment: &'a Experiment,
        registry: &'a Registry,
        out: &Path,
        call: Call,
    ) -> Result<Self, Error> {
        let folder = experiment.folder(out);
        manifest::check_format(&folder)?;
        let plan = Plan::new(experiment, registry)?;
        plan.check_memory()?;
        let wanted = plan.points.iter().flat_map(|point| point.possible_keys()).collect();
        let mut store = Store::new(&folder, wanted, call);
        let damaged = store.refresh()?;
        for path in &damaged {
            say(&format!(
                "warning: {} is damaged; its good records are kept, and the rest is simulated again",
                path.display()
            ));
        }
        Ok(Self {
            plan,
            folder,
            registry,
            store,
            damaged,
            started: SystemTime::now(),
            simulated: 0,
        })
    }

    /// How many distinct runs are known to be needed, and how many of them are stored.
    pub(crate) fn count(&mut self) -> Result<(usize, usize), Error> {
        self.plan.open_round(&self.store.results)?;
        let needed = self.plan.distinct();
        let stored = needed.iter().filter(|key| self.store.results.contains_key(key)).count();
        Ok((needed.len(), stored))
    }

    /// How many distinct runs the file as it stands is known to need.
    pub(crate) fn own_runs(&self) -> usize {
        self.plan.keys_of(self.plan.own()).len()
    }

    /// Says why runs that an earlier program stored do not count, if there are such.
    pub(crate) fn explain_change(&self) -> Result<(), Error> {
        if let Some(Earlier { reason, folder, .. }) = Earlier::find(&self.folder, self.registry)? {
            say(&format!(
                "{}: {reason}; runs of other code are simulated again, and the earlier results go to {}",
                self.plan.experiment.name,
                folder.display()
            ));
        }
        Ok(())
    }

    pub(crate) fn check_writable(&self) -> Result<(), Error> {
        publish::check_writable(&self.folder)
    }

    /// Simulates all that is missing, here or on a cluster.
    pub(crate) fn complete(
        &mut self,
        pool: &ThreadPool,
        slurm: Option<&Slurm>,
    ) -> Result<(), Error> {
        let name = &self.plan.experiment.name;
        self.started = SystemTime::now();
        for path in &self.damaged {
            // An unrepaired file only repeats its warning.
            self.store.repair(path).ok();
        }
        let (needed, stored) = self.count()?;
        let own = self.own_runs();
        let mut runs = problem::counted(own, "run");
        if needed > own {
            runs += &format!(" and {} under alternatives", needed - own);
        }
        say(&format!("{name}: {runs}, {stored} stored, {} to simulate", needed - stored));
        if let (Some(slurm), Some(round)) = (slurm, self.plan.open_round(&self.store.results)?) {
            slurm.rejoin(name, &round, &self.folder, &mut self.store)?;
        }
        while let Some(round) = self.plan.open_round(&self.store.results)? {
            let missing = self.store.missing(&round);
            if self.simulated > 0 {
                say(&format!(
                    "{name}: {} for the precision",
                    problem::counted(missing.len(), "more run")
                ));
            }
            match slurm {
                Some(slurm) => slurm.run(name, &round, &self.folder, &mut self.store)?,
                None => self.simulate(&missing, pool)?,
            }
            self.simulated += missing.len();
        }
        Ok(())
    }

    /// Simulates and stores one part of the open round.
    pub(crate) fn shard(
        &mut self,
        index: usize,
        count: usize,
        pool: &ThreadPool,
    ) -> Result<(), Error> {
        let round = self.plan.open_round(&self.store.results)?.unwrap_or_default();
        let part = schedule::shards(&round, count).swap_remove(index);
        let missing = self.store.missing(&part);
        say(&format!(
            "{}: shard {index}/{count}, {} to simulate",
            self.plan.experiment.name,
            missing.len()
        ));
        self.simulate(&missing, pool)
    }

    fn simulate(&mut self, jobs: &[Job], pool: &ThreadPool) -> Result<(), Error> {
        let mut writer = self.store.writer()?;
        let progress = Progress::new(&self.plan.experiment.name, jobs);
        let results = &mut self.store.results;
        execute(&self.plan, jobs, pool, &progress, |key, finished| {
            writer.append(key, &finished)?;
            results.insert(key, finished);
            Ok(())
        })
    }

    /// After [`Self::complete`]: the runs of the file as it stands.
    pub(crate) fn runs(&self) -> Vec<Run> {
        self.plan.runs(self.plan.own(), &self.store.results)
    }

    /// The verdicts under the alternatives, from this call's runs or from the folder's record.
    pub(crate) fn robustness(&self, own: &Results) -> Result<Option<Record>, Error> {
        let experiment = self.plan.experiment;
        if !experiment.overrides.robust || own.experiment.claims.is_empty() {
            return Ok(self.recall());
        }
        let mut record =
            alternatives::judge(&self.plan, &self.store.results, own, &self.program()?)?;
        let is_narrowed = !experiment.narrowed.is_empty() || experiment.overrides.seeds.is_some();
        if is_narrowed && let Some(earlier) = self.recall() {
            record.keep(earlier);
        }
        Ok(Some(record))
    }

    fn recall(&self) -> Option<Record> {
        alternatives::recall(&self.folder, self.plan.experiment, self.registry).unwrap_or_else(
            |error| {
                say(&format!("warning: {error}"));
                None
            },
        )
    }

    fn program(&self) -> Result<Program, Error> {
        let points = self.plan.points.iter();
        Program::with(points.map(|planned| (planned.scheme, &planned.point.scenario)))
    }

    /// About the sweeps that ran out of seeds.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.plan.warnings(&self.store.results)
    }

    /// Puts the files into the folder with their manifest. Returns warnings about those that it left alone.
    pub(crate) fn publish(&self, files: &[File], overlays: Hashes) -> Result<Vec<String>, Error> {
        let work = Work {
            program: self.program()?,
            overlays,
            started: self.started,
            threads: rayon::current_num_threads(),
            simulated: self.simulated,
        };
        publish::publish(&self.folder, files, self.registry, |hashes, out| {
            manifest::write(&self.plan, &self.store.results, &work, hashes, out)
        })
    }
}
