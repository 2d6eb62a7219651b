//! Makes the runs that an experiment still lacks. Setups take turns, so that a drift in the machine's speed hits all alike.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;

use super::record::Key;
use super::trial::Trial;
use super::{Experiment, External, Results, ResultsFile};
use crate::search::lock;
use crate::{Error, Monitor, Result};

pub(crate) struct Runner<'a> {
    pub(crate) experiment: &'a Experiment,
    /// Each instance's `Subject`, as a file.
    pub(crate) subjects: &'a [PathBuf],
    pub(crate) externals: &'a [External],
    /// Where the runs keep their files.
    pub(crate) scratch: &'a Path,
    pub(crate) monitor: &'a Monitor,
}

/// A run, with the numbers of its instance and setup.
pub(crate) struct Planned(Key, usize, usize);

impl Experiment {
    pub(super) fn key(&self, instance: usize, setup: usize, seed: u64) -> Key {
        Key {
            instance: self.instances[instance].id.clone(),
            setup: self.setups[setup].clone(),
            seed,
            budget: self.budget,
        }
    }
}

impl Runner<'_> {
    fn all(&self) -> impl Iterator<Item = Planned> {
        let experiment = self.experiment;
        let turns = (0..experiment.instances.len()).flat_map(|at| experiment.seeds.iter().map(move |&seed| (at, seed)));
        turns.flat_map(move |(instance, seed)| {
            (0..experiment.setups.len())
                .map(move |setup| Planned(experiment.key(instance, setup, seed), instance, setup))
        })
    }

    pub(crate) fn recorded(&self, results: &Results) -> usize {
        self.all().filter(|run| results.runs.contains_key(&run.0)).count()
    }

    /// Equal instances share their runs.
    pub(crate) fn missing(&self, results: &Results) -> Vec<Planned> {
        let mut seen = hashbrown::HashSet::new();
        self.all().filter(|run| !results.runs.contains_key(&run.0) && seen.insert(run.0.clone())).collect()
    }

    /// Makes `jobs` runs at a time. `starting` is told the name of each.
    pub(crate) fn run(
        &self,
        runs: Vec<Planned>,
        jobs: usize,
        file: &mut ResultsFile,
        starting: &(dyn Fn(String) + Sync),
    ) -> Result<()> {
        let (labels, shared) = (self.experiment.labels(), Mutex::new((runs.into_iter(), file)));
        let next = || lock(&shared).0.next();
        let work = || {
            while let Some(Planned(key, instance, setup)) = next() {
                starting(format!("{}: {}", self.experiment.instances[instance].name, labels[setup]));
                let folder =
                    tempfile::tempdir_in(self.scratch).map_err(|error| Error::io(self.scratch.display(), error))?;
                let external = self.externals.iter().find(|external| external.text == key.setup.solver);
                let trial = Trial {
                    key: &key,
                    subject: &self.subjects[instance],
                    folder: folder.path(),
                    monitor: self.monitor,
                };
                let record = trial.run(external)?;
                lock(&shared).1.add(key, record)?;
            }
            Ok(())
        };
        thread::scope(|scope| {
            let others: Vec<_> =
                (1..jobs).filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
            let own = work();
            let others =
                others.into_iter().map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            others.fold(own, Result::and)
        })
    }
}
