//! Rank 0's part in a stage: it books the reports, writes their lines, deals the subtasks and saves checkpoints.
//! Its own worker runs on another thread, and reports like any other.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::dealer::Dealer;
use super::ledger::Books;
use super::link::{Answer, NAPS, Question, Report};
use super::state::Progress;
use super::{Session, Stage, Subject, rank};
use crate::error::{Error, Result, StopReason};
use crate::search::{Budget, Crew, Plan, Schedule, Subtask, Totals, launch, lock};

/// The wait before a run's first checkpoint. It doubles up to the second, so a run that is killed again and again
/// still gets on, and a long one pays next to nothing.
const SAVE_INTERVALS: (Duration, Duration) = (Duration::from_millis(150), Duration::from_secs(3));

/// A checkpoint of a large formula takes a while to write. The wait is at least this many times that.
const WAIT_PER_SAVE: u32 = 20;

struct Master<'a, 's> {
    session: &'a Session,
    stage: &'a Stage<'s>,
    budget: &'a Budget,
    books: &'a mut Books,
    /// The stage's place in the books.
    place: usize,
    totals: Totals,
}

impl Session {
    /// Runs a stage. On rank 0, `shortcut` may first give its count outright. The solutions are counted in the input's terms.
    pub(crate) fn run(
        &self,
        stage: &Stage<'_>,
        budget: &Budget,
        shortcut: impl FnOnce() -> Option<BigUint>,
    ) -> Result<Totals> {
        if let Some(cluster) = self.cluster.filter(|cluster| cluster.rank() > 0) {
            return rank::work(self, stage, budget, &mut |report| cluster.ask(report));
        }
        let books = &mut *lock(&self.books);
        let place = books.open_stage(stage, shortcut)?;
        let mut master = Master { session: self, stage, budget, books, place, totals: Totals::default() };
        self.is_serving.store(true, Relaxed);
        let served = master.serve();
        // A failed write may have left a part of the output behind, but the books only ever hold whole rounds.
        let saved = if served.is_ok() && budget.stopped().is_some() { master.save() } else { Ok(()) };
        self.is_serving.store(false, Relaxed);
        master.totals.solutions = master.progress().total();
        served.and(saved).map(|()| master.totals)
    }
}

impl Books {
    /// Finds the stage's entry, or makes one, and returns its place. Fails if the saved entry is of another search.
    fn open_stage(&mut self, stage: &Stage<'_>, shortcut: impl FnOnce() -> Option<BigUint>) -> Result<usize> {
        let stages = &mut self.state.stages;
        let saved = stages.iter().position(|progress| progress.number.is_none_or(|number| number == stage.number));
        let place = saved.unwrap_or(stages.len());
        if saved.is_none() {
            let count = shortcut();
            stages.push(Progress {
                number: None,
                fingerprint: stage.fingerprint.to_owned(),
                open: if count.is_some() { Vec::new() } else { vec![Subtask::whole_space()] },
                solutions: count.unwrap_or_default(),
                doublings: None,
                best: None,
                formula: None,
            });
        }
        let progress = &mut stages[place];
        // The count of a formula that has been searched to its end holds under whichever clauses are made today.
        if self.is_same_method && progress.open.is_empty() && progress.doublings.is_some() {
            return Ok(place);
        }
        let named = progress.open.iter().flat_map(|subtask| &subtask.lits).map(|lit| lit.var().index());
        let columns = progress.best.iter().flat_map(|best| &best.1).map(|&column| column as usize);
        let fits = progress.fingerprint == stage.fingerprint && named.chain(columns).all(|var| var < stage.variables);
        if let Some(checkpoint) = self.checkpoint.as_ref().filter(|_| !fits) {
            return Err(checkpoint.refusal(2, "the checkpoint was made with another encoding or method"));
        }
        progress.number = Some(stage.number);
        if let Subject::Formula { doublings, stored } = stage.subject {
            progress.doublings = Some(doublings);
            if self.checkpoint.is_some() && !progress.open.is_empty() && progress.formula.is_none() {
                progress.formula = stored();
            }
        }
        stage.offer(progress.best.clone());
        Ok(place)
    }
}

/// Sets the flag when it is dropped, as by a panic.
struct RaiseOnDrop<'a>(&'a AtomicBool);

impl Drop for RaiseOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

impl Master<'_, '_> {
    fn progress(&mut self) -> &mut Progress {
        &mut self.books.state.stages[self.place]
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
        self.stage.offer(report.best);
        self.totals.cubes += report.cubes;
        self.totals.steps += report.steps;
        self.totals.subtasks += 1;
        self.progress().best = self.stage.best();
        self.progress().solutions += report.solutions;
        Ok(report.open)
    }

    /// Splits up to the interim limit, which the schedules without stealing start from.
    fn split(&mut self) -> Result<()> {
        let mut crew = Crew::idle(self.stage.method);
        crew.give(self.progress().open.clone());
        let totals = crew.run(&Plan { only_splits: true, ..self.stage.plan.clone() }, self.budget, self.stage.sinks);
        let report = rank::report_of(self.session, self.stage, self.budget, &mut crew, totals);
        if report.stopped.is_none() {
            self.progress().open = self.book(report)?.unwrap_or_default();
        }
        Ok(())
    }

    fn serve(&mut self) -> Result<()> {
        let (session, stage, budget) = (self.session, self.stage, self.budget);
        if session.cluster.is_some() && stage.plan.schedule != Schedule::Steal {
            self.split()?;
        }
        let (to_master, questions) = mpsc::channel();
        let (to_worker, answers) = mpsc::channel();
        let ask = move |report| to_master.send(report).ok().and_then(|()| answers.recv().ok()).unwrap_or(Answer::Stop);
        // The worker ends early only by a panic.
        let worker_ended = &AtomicBool::new(false);
        let work = |mut ask| {
            let _raise = RaiseOnDrop(worker_ended);
            rank::work(session, stage, budget, &mut ask)
        };
        let (served, worked) = launch(budget, [ask], work, |unstarted| {
            if !unstarted.is_empty() {
                return Err(budget.stop(StopReason::Memory).into());
            }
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
            let served = self.deal(&next, &answer, worker_ended);
            if served.is_err() {
                budget.stop(StopReason::Interrupt);
            }
            drop(to_worker);
            served
        });
        self.totals.threads = worked.into_iter().flatten().map(|totals| totals.threads).sum();
        // Lines of a round that was cut short belong to subtasks that are still open.
        lock(&session.held).clear();
        served
    }

    /// Until the stage is done or stopped. Ranks that are at work then learn of a stop when rank 0 leaves.
    fn deal(
        &mut self,
        next: &dyn Fn() -> Option<(usize, Question)>,
        answer: &dyn Fn(usize, Answer),
        worker_ended: &AtomicBool,
    ) -> Result<()> {
        let (cluster, budget, &Plan { schedule, dist_limit, .. }) =
            (self.session.cluster, self.budget, self.stage.plan);
        let workers = cluster.map_or(1, |cluster| cluster.size());
        let mut dealer = Dealer::new(
            cluster.map_or(Schedule::Steal, |_| schedule),
            dist_limit,
            workers,
            self.progress().open.clone(),
        );
        let (mut interval, mut saved) = (SAVE_INTERVALS.0, Instant::now());
        let mut state = Ok(());
        while dealer.idle().len() < workers && state.is_ok() && budget.check().is_ok() {
            if worker_ended.load(Relaxed) || cluster.is_some_and(|cluster| cluster.present() + 1 < workers) {
                budget.stop(StopReason::Interrupt);
            }
            let Some((rank, Question::Report(report))) = next() else { continue };
            match report.stopped.map_or_else(|| self.book(report), |reason| Err(budget.stop(reason).into())) {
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
            budget.monitor.raise_done(1.0 - dealer.open().map(|subtask| subtask.share).sum::<f64>());
            if self.books.checkpoint.is_some() && saved.elapsed() >= interval {
                self.progress().open = dealer.open().cloned().collect();
                let begun = Instant::now();
                state = self.save();
                interval = SAVE_INTERVALS.1.min(2 * interval).max(WAIT_PER_SAVE * begun.elapsed());
                saved = Instant::now();
            }
        }
        let progress = self.progress();
        progress.open = dealer.open().cloned().collect();
        progress.formula.take_if(|_| progress.open.is_empty());
        let last = if state.is_ok() && budget.stopped().is_none() {
            debug_assert!(progress.open.is_empty(), "all workers are idle, and a subtask is open");
            Answer::Done { solutions: progress.total(), best: progress.best.clone() }
        } else {
            Answer::Stop
        };
        dealer.idle().iter().for_each(|&rank| answer(rank, last.clone()));
        state
    }
}
