//! Rank 0's part in a stage: it books the reports, writes their lines, deals the subtasks and saves checkpoints.
//! Its own worker runs on another thread, and reports like any other.

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::dealer::Dealer;
use super::link::{Answer, NAPS, Question, Report};
use super::{Books, Progress, Session, Stage, lock, worker};
use crate::error::{Error, Result, StopReason};
use crate::search::threads::Crew;
use crate::search::{Limits, Plan, Schedule, Subtask, Totals};

/// The wait before a run's first checkpoint. It doubles up to the second, so a run that is killed again and again
/// still gets on, and a long one pays next to nothing.
const SAVE_INTERVALS: (Duration, Duration) = (Duration::from_millis(150), Duration::from_secs(3));

struct Master<'a, 's> {
    session: &'a Session,
    stage: &'a Stage<'s>,
    limits: &'a Limits,
    books: &'a mut Books,
    number: usize,
    totals: Totals,
}

pub(super) fn run(
    session: &Session,
    stage: &Stage<'_>,
    limits: &Limits,
    shortcut: impl FnOnce() -> Option<BigUint>,
) -> Result<Totals> {
    let books = &mut *lock(&session.books);
    let number = books.stage;
    books.stage += 1;
    if number == books.state.stages.len() {
        let (solutions, open) =
            shortcut().map_or((BigUint::ZERO, vec![Subtask::whole_space()]), |count| (count, Vec::new()));
        books.state.stages.push(Progress { fingerprint: stage.fingerprint.clone(), solutions, best: None, open });
    }
    let Progress { fingerprint, best, open, .. } = &books.state.stages[number];
    let named = open.iter().flat_map(|subtask| &subtask.lits).map(|lit| lit.var().index());
    let fits = *fingerprint == stage.fingerprint
        && named
            .chain(best.iter().flat_map(|best| &best.1).map(|&column| column as usize))
            .all(|var| var < stage.variables);
    if let Some(checkpoint) = books.checkpoint.as_ref().filter(|_| !fits) {
        return Err(checkpoint.refusal(2, "the checkpoint was made with another encoding or method"));
    }
    stage.best.iter().for_each(|shared| shared.offer(best.clone()));
    let mut master = Master { session, stage, limits, books, number, totals: Totals::default() };
    let served = master.serve();
    // A failed write may have left a part of the output behind, but the books only ever hold whole rounds.
    let saved = if served.is_ok() && limits.stopped().is_some() { master.save() } else { Ok(()) };
    master.totals.solutions = master.progress().solutions.clone();
    served.and(saved).map(|()| master.totals)
}

impl Master<'_, '_> {
    fn progress(&mut self) -> &mut Progress {
        &mut self.books.state.stages[self.number]
    }

    fn save(&mut self) -> Result<()> {
        let Some(checkpoint) = &self.books.checkpoint else { return Ok(()) };
        lock(&self.session.spool).as_mut().map_or(Ok(()), |spool| spool.sync())?;
        checkpoint.save(&self.books.state)
    }

    /// Enters a whole round's results, and returns what it has left open.
    fn book(&mut self, report: Report) -> Result<Option<Vec<Subtask>>> {
        self.session.append(&report.text)?;
        self.books.state.output = lock(&self.session.spool).as_ref().map_or(0, |spool| spool.length());
        self.stage.best.iter().for_each(|shared| shared.offer(report.best.clone()));
        (self.totals.cubes, self.totals.steps) = (self.totals.cubes + report.cubes, self.totals.steps + report.steps);
        self.totals.subtasks += 1;
        self.progress().best = self.stage.best.and_then(|shared| shared.best());
        self.progress().solutions += report.solutions;
        Ok(report.open)
    }

    /// Splits up to the interim limit, which the schedules without stealing start from.
    fn split(&mut self) -> Result<()> {
        let (plan, open) = (Plan { only_splits: true, ..self.stage.plan.clone() }, self.progress().open.clone());
        let totals = Crew::new(self.stage.method).run(&plan, self.limits, self.stage.sinks, open);
        let report = self.session.report(self.stage, self.limits, totals);
        if report.stopped.is_none() {
            self.progress().open = self.book(report)?.unwrap_or_default();
        }
        Ok(())
    }

    fn serve(&mut self) -> Result<()> {
        let (session, stage, limits) = (self.session, self.stage, self.limits);
        if session.cluster.is_some() && stage.plan.schedule != Schedule::Steal {
            self.split()?;
        }
        let ((to_master, questions), (to_worker, answers)) = (mpsc::channel(), mpsc::channel());
        thread::scope(|scope| {
            let mut ask =
                move |report| to_master.send(report).ok().and_then(|()| answers.recv().ok()).unwrap_or(Answer::Stop);
            let own =
                thread::Builder::new().spawn_scoped(scope, move || worker::work(session, stage, limits, &mut ask));
            let own = own.map_err(|error| Error::io("a thread", error))?;
            let next = || match session.cluster {
                Some(cluster) => {
                    cluster.question().or_else(|| Some((0, Question::Report(questions.recv_timeout(NAPS.1).ok()?))))
                }
                None => questions.recv_timeout(SAVE_INTERVALS.0).ok().map(|report| (0, Question::Report(report))),
            };
            let answer = |rank: usize, answer: Answer| match session.cluster.filter(|_| rank > 0) {
                Some(cluster) => cluster.send(rank, &answer, &[]),
                None => _ = to_worker.send(answer),
            };
            // The worker ends early only by a panic.
            let served = self.deal(&next, &answer, &|| own.is_finished());
            if served.is_err() {
                limits.stop(StopReason::Interrupt);
            }
            drop(to_worker);
            self.totals.threads =
                own.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_or(0, |totals| totals.threads);
            // Lines of a round that was cut short belong to subtasks that are still open.
            lock(&session.held).clear();
            served
        })
    }

    /// Until the stage is done or stopped. Ranks that are at work then learn of a stop when rank 0 leaves.
    fn deal(
        &mut self,
        next: &dyn Fn() -> Option<(usize, Question)>,
        answer: &dyn Fn(usize, Answer),
        worker_ended: &dyn Fn() -> bool,
    ) -> Result<()> {
        let (cluster, limits, &Plan { schedule, dist_limit, .. }) =
            (self.session.cluster, self.limits, self.stage.plan);
        let workers = cluster.map_or(1, |cluster| cluster.size());
        let mut dealer = Dealer::new(
            cluster.map_or(Schedule::Steal, |_| schedule),
            dist_limit,
            workers,
            self.progress().open.clone(),
        );
        let (mut interval, mut saved) = (SAVE_INTERVALS.0, Instant::now());
        let mut state = Ok(());
        while dealer.idle().len() < workers && state.is_ok() && limits.check().is_ok() {
            if worker_ended() || cluster.is_some_and(|cluster| cluster.present() + 1 < workers) {
                limits.stop(StopReason::Interrupt);
            }
            let Some((rank, Question::Report(report))) = next() else { continue };
            match report.stopped.map_or_else(|| self.book(report), |reason| Err(limits.stop(reason).into())) {
                Ok(open) => {
                    for taker in dealer.report(rank, open) {
                        answer(
                            taker,
                            Answer::Lease {
                                subtasks: dealer.lease(taker).to_vec(),
                                best: self.progress().best.clone(),
                                hurry: dealer.is_hungry(),
                            },
                        );
                    }
                }
                Err(error) => {
                    answer(rank, Answer::Stop);
                    state = if matches!(error, Error::Stopped(_)) { Ok(()) } else { Err(error) };
                    break;
                }
            }
            limits.monitor.raise_done(1.0 - dealer.open().map(|subtask| subtask.share).sum::<f64>());
            if self.books.checkpoint.is_some() && saved.elapsed() >= interval {
                self.progress().open = dealer.open().cloned().collect();
                state = self.save();
                (interval, saved) = (SAVE_INTERVALS.1.min(2 * interval), Instant::now());
            }
        }
        self.progress().open = dealer.open().cloned().collect();
        let Progress { solutions, best, .. } = self.progress().clone();
        let last =
            if state.is_ok() && limits.stopped().is_none() { Answer::Done { solutions, best } } else { Answer::Stop };
        dealer.idle().iter().for_each(|&rank| answer(rank, last.clone()));
        state
    }
}
