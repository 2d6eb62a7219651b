//! An experiment with its records laid out by setup, instance and seed, and their medians.

use hashbrown::HashMap;

use super::record::{Outcome, Record};
use super::{Experiment, Results, program};
use crate::sorting::Arrange;

/// A run that is not solved counts as this many times the time limit.
const PENALTY: f64 = 2.0;

/// Gives one figure of a run, if it has it.
pub(super) type Measure = fn(&Record) -> Option<f64>;

pub(crate) struct Sheet<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) labels: Vec<String>,
    /// For each setup and instance, the seeds that have been run, with their records.
    pub(super) cells: Vec<Vec<Vec<(u64, Record)>>>,
    /// The instances on which every run has been made. Only they are ranked.
    pub(super) complete: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub(super) least: f64,
    pub(super) median: f64,
    pub(super) most: f64,
}

impl Spread {
    pub(super) fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.arrange_by(f64::total_cmp);
        let (&least, &most) = values.first().zip(values.last())?;
        Some(Self { least, median: values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]), most })
    }
}

/// One setup on all complete instances.
pub(super) struct Standing {
    pub(super) setup: usize,
    pub(super) runs: usize,
    /// How many runs have failed in each way.
    pub(super) failures: Vec<(Outcome, usize)>,
    /// Each seed's time for all instances together.
    pub(super) seconds: Spread,
}

impl Standing {
    pub(super) fn solved(&self) -> usize {
        self.runs - self.failures.iter().map(|(_, count)| count).sum::<usize>()
    }

    pub(super) fn has_lied(&self) -> bool {
        self.failures.iter().any(|(outcome, _)| outcome.is_false())
    }
}

impl<'a> Sheet<'a> {
    pub(crate) fn new(experiment: &'a Experiment, results: &Results) -> Self {
        // For each instance, the cheapest solution that any run in the file has had checked.
        let mut best: HashMap<&str, (i128, &str)> = HashMap::new();
        for (key, record) in &results.runs {
            if let Some(found) = record.cost().map(|cost| (cost, &key.setup.solver[..])) {
                best.entry(&key.instance).and_modify(|best| *best = found.min(*best)).or_insert(found);
            }
        }
        let record = |instance: usize, setup: usize, seed: u64| {
            let key = experiment.key(instance, setup, seed);
            let record = results.runs.get(&key)?.clone();
            let claim = match (record.outcome, best.get(&key.instance[..])) {
                (Outcome::Unsat, Some((_, by))) => format!("it says that there is no solution, and {by} has found one"),
                (Outcome::Optimal, Some(&(cost, by))) if Some(cost) < record.cost() => {
                    format!("it says that there is no better solution, and {by} has found one")
                }
                _ => return Some((seed, record)),
            };
            Some((seed, record.failed(Outcome::Disagreement, claim)))
        };
        let instances = 0..experiment.instances.len();
        let cell =
            |instance, setup| experiment.seeds.iter().filter_map(|&seed| record(instance, setup, seed)).collect();
        let cells: Vec<Vec<Vec<_>>> =
            (0..experiment.setups.len()).map(|setup| instances.clone().map(|at| cell(at, setup)).collect()).collect();
        let complete =
            instances.filter(|&at| cells.iter().all(|row| row[at].len() == experiment.seeds.len())).collect();
        Self { experiment, labels: experiment.labels(), cells, complete }
    }

    /// Each run with its instance, setup and seed, in the order in which they are made.
    pub(super) fn runs(&self) -> impl Iterator<Item = (usize, usize, u64, &Record)> {
        (0..self.experiment.instances.len()).flat_map(move |instance| {
            let cells = self.cells.iter().map(move |row| &row[instance]).enumerate();
            cells.flat_map(move |(setup, cell)| cell.iter().map(move |(seed, record)| (instance, setup, *seed, record)))
        })
    }

    /// Says so if some runs are not this build's own.
    pub(crate) fn other_builds(&self) -> Option<String> {
        let others = self.runs().filter(|(.., record)| record.ternsat.as_deref() != Some(program::build())).count();
        let all = self.runs().count();
        (others > 0)
            .then(|| format!("{others} of the {all} saved runs were made by another version or build of ternsat"))
    }

    /// The runs that the user must know of, each as a line.
    pub(super) fn faults(&self) -> impl Iterator<Item = String> {
        self.runs().filter_map(|(instance, setup, seed, record)| {
            let (name, label, detail) =
                (&self.experiment.instances[instance].name, &self.labels[setup], record.detail.as_ref()?);
            Some(format!("{}: {name}; {label}; seed {seed}: {detail}", record.outcome.words()))
        })
    }

    /// Over the seeds that have this figure.
    pub(super) fn spread(&self, setup: usize, instance: usize, measure: Measure) -> Option<Spread> {
        Spread::of(self.cells[setup][instance].iter().filter_map(|(_, record)| measure(record)))
    }

    /// Each complete instance's median.
    pub(super) fn medians(&self, setup: usize, measure: Measure) -> impl Iterator<Item = f64> {
        self.complete.iter().filter_map(move |&instance| Some(self.spread(setup, instance, measure)?.median))
    }

    /// The best first: by honesty, then by the runs solved, then by the median time.
    pub(super) fn standings(&self) -> Vec<Standing> {
        let mut standings: Vec<Standing> = (0..self.cells.len()).filter_map(|setup| self.standing(setup)).collect();
        let rank = |standing: &Standing| (standing.has_lied(), standing.runs - standing.solved());
        standings.arrange_by(|a, b| rank(a).cmp(&rank(b)).then(a.seconds.median.total_cmp(&b.seconds.median)));
        standings
    }

    fn standing(&self, setup: usize) -> Option<Standing> {
        let cells = || self.complete.iter().map(|&instance| &self.cells[setup][instance]);
        let seconds = |record: &Record| {
            if record.outcome.is_solved() { record.seconds() } else { PENALTY * self.experiment.budget.seconds() }
        };
        let totals = (0..cells().next()?.len()).map(|seed| cells().map(|cell| seconds(&cell[seed].1)).sum());
        let mut outcomes: Vec<Outcome> = cells().flatten().map(|(_, record)| record.outcome).collect();
        outcomes.sort_unstable();
        let failures = outcomes.chunk_by(PartialEq::eq).map(|same| (same[0], same.len()));
        let failures = failures.filter(|(outcome, _)| !outcome.is_solved()).collect();
        Some(Standing { setup, runs: outcomes.len(), failures, seconds: Spread::of(totals)? })
    }
}
