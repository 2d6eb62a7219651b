//! The steps of a run that ternsat does itself, each in a process of its own: solving, encoding and checking.
//!
//! A step reads its task from the run's folder, and prints a record. This protocol is private to one build.

use std::fs::{self, File};
use std::io::{BufReader, BufWriter};
use std::path::Path;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::record::{Outcome, Record};
use super::{Allowance, Setup};
use crate::format::{Claim, Scanner, assignment, read_claim, source};
use crate::problems::Problem;
use crate::search::memory;
use crate::strategy::ENCODING_MICROSECONDS;
use crate::{Cnf, DimacsReader, Encoding, Error, Model, Monitor, Options, Result, StopReason};

/// The files in a run's folder.
pub(super) const TASK: &str = "task.json";
pub(super) const FORMULA: &str = "formula.cnf";
pub(super) const ANSWER: &str = "answer";

/// What an instance is, as the steps read it from its file.
pub(crate) enum Subject {
    Cnf(Cnf),
    /// With a bound on the objective, any solution within it will do.
    Problem(Problem, Option<i64>),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Step {
    Solve,
    Encode,
    Check,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Task {
    pub(super) step: Step,
    pub(super) setup: Setup,
    pub(super) seed: u64,
    pub(super) budget: Allowance,
    /// Asks for an objective value this good or better.
    pub(super) bound: Option<i64>,
}

impl Subject {
    pub(crate) fn write(&self, path: &Path) -> Result<()> {
        let failed = |error| Error::io(path.display(), error);
        match self {
            Self::Cnf(cnf) => cnf.write_dimacs(File::create(path).map_err(failed)?),
            Self::Problem(problem, bound) => {
                fs::write(path, serde_json::to_vec(&(problem, bound)).unwrap_or_default()).map_err(failed)
            }
        }
    }
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    serde_json::from_reader(BufReader::new(source::open(path)?))
        .map_err(|error| Error::io(path.display(), error.into()))
}

/// Does the task in `folder`, and returns the record's text.
pub(crate) fn work(subject: &Path, folder: &Path) -> Result<String> {
    let (task, mut record): (Task, _) = (read_json(&folder.join(TASK))?, Record::default());
    let started = Instant::now();
    let done = match task.step {
        Step::Solve => task.solve(subject, &mut record),
        Step::Encode => task.encode(subject, folder, &mut record),
        Step::Check => task.check(subject, folder, &mut record),
    };
    match task.step {
        Step::Solve => record.solving_seconds = started.elapsed().as_secs_f64() - record.encoding_seconds,
        Step::Encode => record.encoding_seconds = started.elapsed().as_secs_f64(),
        Step::Check => {}
    }
    record.peak_bytes = memory::peak();
    let record = match done {
        Ok(outcome) => Record { outcome, ..record },
        Err(Error::Stopped(stop)) if stop.reason == StopReason::Timeout => record.failed(Outcome::Timeout, ""),
        Err(Error::Stopped(stop)) if stop.reason == StopReason::Memory => record.failed(Outcome::OutOfMemory, ""),
        Err(Error::Stopped(_)) => record.failed(Outcome::NoAnswer, "local search gave up"),
        Err(Error::TooLarge(cause)) => record.failed(Outcome::TooLarge, cause),
        Err(Error::Internal(cause)) => record.failed(Outcome::Wrong, cause),
        Err(error) => return Err(error),
    };
    Ok(serde_json::to_string(&record).unwrap_or_default())
}

fn named<T: ValueEnum + Default>(name: Option<&str>) -> Result<T> {
    name.map_or(Ok(T::default()), |name| T::from_str(name, false).map_err(Error::Invalid))
}

fn note_size(record: &mut Record, cnf: &Cnf) {
    [record.variables, record.clauses, record.literals] =
        [cnf.variables(), cnf.clauses.len(), cnf.clauses.items().len()].map(|size| Some(size as u64));
}

impl Task {
    fn is_on_cnf(&self) -> bool {
        self.setup.encoding.is_none()
    }

    fn options(&self) -> Result<Options> {
        let Setup { encoding, amo, branch, no_implied, .. } = &self.setup;
        Ok(Options::new()
            .encoding(named(encoding.as_deref())?)
            .amo(named(amo.as_deref())?)
            .branch(named(branch.as_deref())?)
            .implied(!no_implied)
            .seed(self.seed)
            .threads(self.budget.threads)
            .timeout(Duration::from_millis(self.budget.milliseconds))
            .max_memory(self.budget.bytes))
    }

    fn model(&self, subject: &Path) -> Result<Model> {
        let (mut problem, bound): (Problem, Option<i64>) = read_json(subject)?;
        problem.suit(named::<Encoding>(self.setup.encoding.as_deref())?);
        let mut model = problem.build(!self.setup.keeps_symmetry())?.model;
        bound.or(self.bound).into_iter().for_each(|bound| model.bound_objective(bound));
        model.goal = model.goal.take().filter(|_| bound.is_none());
        Ok(model)
    }

    /// Does what `ternsat solve` does, which includes the check.
    fn solve(&self, subject: &Path, record: &mut Record) -> Result<Outcome> {
        let (monitor, started) = (Monitor::new(), Instant::now());
        let options = self.options()?.engine(named(Some(&self.setup.solver))?).monitor(&monitor);
        let found = if self.is_on_cnf() {
            let cnf = DimacsReader::new().read_file(subject)?;
            note_size(record, &cnf);
            crate::solve(&cnf, &options).map(|model| model.is_some())
        } else {
            let model = self.model(subject)?;
            record.encoding_seconds = started.elapsed().as_secs_f64();
            record.maximize = model.goal.as_ref().is_some_and(|goal| goal.maximize);
            model.optimize(&options, |best| record.objective = best.objective()).map(|best| best.is_some())
        };
        let stats = monitor.stats();
        let count = |name: &str| stats.get(name).and_then(|value| value.parse::<u64>().ok());
        if !self.is_on_cnf() {
            [record.variables, record.clauses, record.literals] = ["variables", "clauses", "literals"].map(count);
        }
        record.encoding_seconds += count(ENCODING_MICROSECONDS).unwrap_or(0) as f64 / 1e6;
        record.decisions = count("decisions").or(count("steps"));
        (record.conflicts, record.flips) = (count("conflicts"), count("flips"));
        Ok(match found? {
            false => Outcome::Unsat,
            true if record.objective.is_some() => Outcome::Optimal,
            true => Outcome::Sat,
        })
    }

    /// A CNF is handed over as it is, and only measured.
    fn encode(&self, subject: &Path, folder: &Path, record: &mut Record) -> Result<Outcome> {
        if self.is_on_cnf() {
            note_size(record, &DimacsReader::new().read_file(subject)?);
            return Ok(Outcome::Sat);
        }
        let (model, path) = (self.model(subject)?, folder.join(FORMULA));
        let encoded = model.encode(&self.options()?)?;
        note_size(record, encoded.cnf());
        let file = File::create(&path).map_err(|error| Error::io(path.display(), error))?;
        encoded.cnf().write_dimacs(BufWriter::new(file)).map(|()| Outcome::Sat)
    }

    /// A claim without a model gives `NoAnswer` without a detail.
    fn check(&self, subject: &Path, folder: &Path, record: &mut Record) -> Result<Outcome> {
        let mut fail = |outcome: Outcome, detail: String| {
            record.detail = Some(detail);
            Ok(outcome)
        };
        let text = Scanner::new(Box::new(source::open(&folder.join(ANSWER))?), "the output");
        let lits = match text.and_then(|mut text| read_claim(&mut text)) {
            Ok(Claim::Satisfiable(lits)) => lits,
            Ok(Claim::Unsatisfiable) => return Ok(Outcome::Unsat),
            Ok(Claim::WithoutModel(_)) => return Ok(Outcome::NoAnswer),
            Ok(Claim::Unknown) => return fail(Outcome::NoAnswer, "the solver gave up".into()),
            Err(Error::Parse(error)) => return fail(Outcome::NoAnswer, error.cause),
            Err(error) => return fail(Outcome::NoAnswer, error.to_string()),
        };
        if self.is_on_cnf() {
            let checked = assignment(&DimacsReader::new().read_file(subject)?, &lits);
            return checked.map_or_else(|fault| fail(Outcome::Wrong, fault), |_| Ok(Outcome::Sat));
        }
        // Encoding again is quicker than reading the file, and the solver cannot have tampered with it.
        let model = self.model(subject)?;
        let encoded = model.encode(&self.options()?)?;
        if let Err(fault) = assignment(encoded.cnf(), &lits) {
            return fail(Outcome::Wrong, fault);
        }
        match encoded.decode(lits.iter().map(|lit| lit.dimacs())) {
            Ok(solution) => record.objective = solution.objective(),
            Err(fault) if encoded.is_sound() => return fail(Outcome::Wrong, fault.to_string()),
            Err(fault) => return fail(Outcome::Wrong, format!("the encoding is unsound: {fault}")),
        }
        record.maximize = model.goal.as_ref().is_some_and(|goal| goal.maximize);
        Ok(Outcome::Sat)
    }
}
