//! One run, from its first process to its record.
//!
//! An engine does it all in one process. Another solver gets a CNF from one process, and its answer is checked by another.
//! With an objective it is then asked for a better solution, until it says that there is none.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::Allowance;
use super::external::{External, count_in};
use super::process::{Ended, supervise};
use super::program::{self, Program};
use super::record::{Key, Outcome, Record};
use super::worker::{ANSWER, FORMULA, Step, TASK, Task};
use crate::{Error, Monitor, Result, StopReason};

/// A step of our own stops itself at the time limit and reports its counts. It is killed this many seconds later.
const GRACE: f64 = 0.3;
/// Checking is not the solver's work, so it gets this many times the limits, and at least `LEAST_CHECK`.
const CHECK_FACTOR: u64 = 4;
const LEAST_CHECK: Allowance = Allowance { milliseconds: 10_000, bytes: 1 << 30, threads: 1 };
/// This much of the end of a solver's output is searched for statistics, and this much of a message is kept.
const TAIL_BYTES: u64 = 1 << 16;
const DETAIL_CHARACTERS: usize = 300;
const STDOUT: &str = "stdout";
const STDERR: &str = "stderr";

pub(super) struct Trial<'a> {
    pub(super) key: &'a Key,
    pub(super) subject: &'a Path,
    /// An empty folder for this run alone.
    pub(super) folder: &'a Path,
    pub(super) monitor: &'a Monitor,
}

impl Trial<'_> {
    /// An interrupt is an error, since nothing is then known of the run.
    pub(super) fn run(&self, external: Option<&External>) -> Result<Record> {
        let record = match external {
            None => self.step(Step::Solve, self.key.budget, None)?,
            Some(external) => self.descend(external)?,
        };
        let record = Record { ternsat: Some(program::build().into()), ..record };
        let is_late = record.outcome.is_solved() && record.seconds() > self.key.budget.seconds();
        Ok(if is_late { record.failed(Outcome::Timeout, "") } else { record })
    }

    fn descend(&self, external: &External) -> Result<Record> {
        let mut total = Record::default();
        loop {
            let bound = total.objective.map(|value| if total.maximize { value + 1 } else { value - 1 });
            let round = self.round(external, bound, total.seconds())?;
            let sum = |a: Option<u64>, b: Option<u64>| a.zip(b).map(|(a, b)| a.saturating_add(b)).or(a).or(b);
            let improved = round.objective.is_some();
            total = Record {
                outcome: if round.outcome == Outcome::Unsat && bound.is_some() {
                    Outcome::Optimal
                } else {
                    round.outcome
                },
                objective: round.objective.or(total.objective),
                maximize: round.maximize || total.maximize,
                encoding_seconds: round.encoding_seconds + total.encoding_seconds,
                solving_seconds: round.solving_seconds + total.solving_seconds,
                peak_bytes: round.peak_bytes.max(total.peak_bytes),
                decisions: sum(round.decisions, total.decisions),
                conflicts: sum(round.conflicts, total.conflicts),
                flips: sum(round.flips, total.flips),
                ..round
            };
            if !improved {
                return Ok(total);
            }
        }
    }

    /// Encodes, solves and checks once, when `spent` seconds have gone.
    fn round(&self, external: &External, bound: Option<i64>, spent: f64) -> Result<Record> {
        let budget = self.key.budget;
        let left = Allowance { milliseconds: budget.milliseconds.saturating_sub((spent * 1e3) as u64), ..budget };
        let is_cnf = self.key.setup.encoding.is_none();
        let mut encoded = self.step(Step::Encode, if is_cnf { self.check_budget() } else { left }, bound)?;
        if !encoded.outcome.is_solved() {
            return Ok(encoded);
        }
        if is_cnf {
            (encoded.encoding_seconds, encoded.peak_bytes) = (0.0, 0);
        }
        let formula = if is_cnf { self.subject.to_owned() } else { self.folder.join(FORMULA) };
        let attempt = |append_result: bool| {
            let result = self.folder.join("result");
            let mut command = external.command(&formula, &result, self.key.seed, append_result);
            self.solve(&mut command, &result, left.seconds() - encoded.encoding_seconds, bound, encoded.clone())
        };
        let lacks_model = |record: &Record| record.outcome == Outcome::NoAnswer && record.detail.is_none();
        let known = external.takes_result_file.get().copied();
        let mut record = attempt(known == Some(true))?;
        if lacks_model(&record) && known.is_none() {
            let second = attempt(true)?;
            let is_cut_short = matches!(second.outcome, Outcome::Timeout | Outcome::OutOfMemory);
            if is_cut_short
                || *external
                    .takes_result_file
                    .get_or_init(|| second.outcome != Outcome::Crash && second.outcome != Outcome::NoAnswer)
            {
                record = second;
            }
        }
        Ok(if lacks_model(&record) {
            record.failed(Outcome::NoAnswer, "it says satisfiable, but gives no model")
        } else {
            record
        })
    }

    /// Runs the solver, and adds what comes of it to the encoding's record.
    fn solve(
        &self,
        command: &mut Command,
        result: &Path,
        seconds: f64,
        bound: Option<i64>,
        encoded: Record,
    ) -> Result<Record> {
        let _ = fs::remove_file(result);
        let ended = match self.launch(command, seconds, self.key.budget.bytes) {
            Err(Error::Io { source, .. }) => {
                return Ok(encoded.failed(Outcome::Crash, format!("it does not start: {source}")));
            }
            ended => ended?,
        };
        let printed = self.tail(STDOUT) + "\n" + &self.tail(STDERR);
        let record = Record {
            solving_seconds: ended.seconds,
            peak_bytes: ended.peak_bytes.max(encoded.peak_bytes),
            decisions: count_in(&printed, &["decisions", "choices"]),
            conflicts: count_in(&printed, &["conflicts"]),
            flips: count_in(&printed, &["flips"]),
            ..encoded
        };
        // 10 and 20 are the competition's, and clasp adds them when its one model is the only one.
        if let Some((outcome, detail)) = self.fault(&ended, &[0, 10, 20, 30]) {
            return Ok(record.failed(outcome, detail));
        }
        let has_result = result.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
        let answer: PathBuf = if has_result { result.to_owned() } else { self.folder.join(STDOUT) };
        fs::rename(&answer, self.folder.join(ANSWER)).map_err(|error| Error::io(answer.display(), error))?;
        let checked = self.step(Step::Check, self.check_budget(), bound)?;
        let detail = match checked.outcome {
            Outcome::NoAnswer => checked.detail.map(|detail| with_last_words(&detail, &printed)),
            Outcome::Sat | Outcome::Unsat | Outcome::Wrong => checked.detail,
            other => return Ok(record.failed(Outcome::NoAnswer, format!("checking it ended in: {}", other.words()))),
        };
        Ok(Record {
            outcome: checked.outcome,
            detail,
            objective: checked.objective,
            maximize: checked.maximize,
            ..record
        })
    }

    fn check_budget(&self) -> Allowance {
        let Allowance { milliseconds, bytes, .. } = self.key.budget;
        Allowance {
            milliseconds: milliseconds.saturating_mul(CHECK_FACTOR).max(LEAST_CHECK.milliseconds),
            bytes: bytes.saturating_mul(CHECK_FACTOR).max(LEAST_CHECK.bytes),
            ..LEAST_CHECK
        }
    }

    fn step(&self, step: Step, budget: Allowance, bound: Option<i64>) -> Result<Record> {
        let (task, path) =
            (Task { step, setup: self.key.setup.clone(), seed: self.key.seed, budget, bound }, self.folder.join(TASK));
        fs::write(&path, serde_json::to_vec(&task).unwrap_or_default())
            .map_err(|error| Error::io(path.display(), error))?;
        let program = Program::own()?;
        let mut command = Command::new(program.path);
        command.args(program.arguments).arg("trial").arg(self.subject).arg(self.folder);
        let ended = self.launch(&mut command, budget.seconds() + GRACE, budget.bytes)?;
        let record = serde_json::from_str(&self.tail(STDOUT)).unwrap_or_else(|_| {
            let [encoding_seconds, solving_seconds] =
                if matches!(step, Step::Encode) { [ended.seconds, 0.0] } else { [0.0, ended.seconds] };
            Record { encoding_seconds, solving_seconds, peak_bytes: ended.peak_bytes, ..Record::default() }
        });
        Ok(match self.fault(&ended, &[0]) {
            Some((outcome, detail)) => record.failed(outcome, detail),
            None => record,
        })
    }

    fn launch(&self, command: &mut Command, seconds: f64, bytes: u64) -> Result<Ended> {
        let file = |name: &str| File::create(self.folder.join(name));
        let mut start = || {
            command.stdin(Stdio::null()).stdout(file(STDOUT)?).stderr(file(STDERR)?);
            supervise(command, seconds, bytes, self.monitor)
        };
        let ended = start().map_err(|error| Error::io(self.folder.display(), error))?;
        if self.monitor.is_interrupted() { Err(StopReason::Interrupt.into()) } else { Ok(ended) }
    }

    /// What has gone wrong, unless the process has exited with one of these codes.
    fn fault(&self, ended: &Ended, codes: &[i32]) -> Option<(Outcome, String)> {
        match ended.status {
            Ok(status) if status.code().is_some_and(|code| codes.contains(&code)) => None,
            Ok(status) => {
                let message = self.tail(STDERR);
                let lacks_memory =
                    ["bad_alloc", "out of memory", "memory allocation of"].iter().any(|sign| message.contains(sign));
                let outcome = if lacks_memory { Outcome::OutOfMemory } else { Outcome::Crash };
                Some((outcome, with_last_words(&status.to_string(), &(self.tail(STDOUT) + "\n" + &message))))
            }
            Err(StopReason::Memory) => Some((Outcome::OutOfMemory, String::new())),
            Err(_) => Some((Outcome::Timeout, String::new())),
        }
    }

    fn tail(&self, name: &str) -> String {
        let read = || -> io::Result<Vec<u8>> {
            let (mut file, mut bytes) = (File::open(self.folder.join(name))?, Vec::new());
            file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
            file.take(TAIL_BYTES).read_to_end(&mut bytes).map(|_| bytes)
        };
        String::from_utf8_lossy(&read().unwrap_or_default()).into_owned()
    }
}

fn with_last_words(fault: &str, output: &str) -> String {
    match output.lines().map(str::trim).rfind(|line| !line.is_empty()) {
        Some(line) => format!("{fault}; its last line: {}", line.chars().take(DETAIL_CHARACTERS).collect::<String>()),
        None => fault.to_owned(),
    }
}
