//! A rank's part in a stage. It passes messages between the other ranks and the `Peer` of each track. On rank 0 it also
//! books each state of a track, writes its lines, and saves checkpoints.

use std::collections::BTreeMap;
use std::sync::MutexGuard;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use serde_json::value::RawValue;

use super::ledger::Books;
use super::link::Content;
use super::peer::{Account, Holder, Message, Outbox, Peer, children};
use super::state::{Progress, Track};
use super::{Session, Stage};
use crate::error::{Error, Result};
use crate::search::{Bell, Budget, Plan, Schedule, Subtask, Totals, lock};
use crate::sorting::Arrange;

/// The wait before a run's first checkpoint. It doubles up to the second, so a run that is killed again and again
/// still gets on, and a long one pays next to nothing.
const SAVE_INTERVALS: (Duration, Duration) = (Duration::from_millis(150), Duration::from_secs(3));
/// A checkpoint of a large formula takes a while to write. The wait is at least this many times that.
const WAIT_PER_SAVE: u32 = 30;
/// A rank works or sleeps this long at most before it attends to the others.
const LONGEST_TURN: Duration = Duration::from_millis(50);

pub(crate) struct Exchange<'a> {
    session: &'a Session,
    stage: &'a Stage<'a>,
    budget: &'a Budget,
    /// On rank 0, with the stage's place in them.
    books: Option<(MutexGuard<'a, Books>, usize)>,
    /// For each track that this rank has joined: its peer, and on rank 0 what earlier runs have found.
    peers: BTreeMap<usize, (Peer, String)>,
    /// Messages about tracks that it has not joined, each with its track and its sender.
    early: Vec<(usize, usize, Message)>,
    news: Vec<String>,
    answer: Option<String>,
    /// On rank 0, the work of all ranks on the track that was booked last.
    pub(super) totals: Totals,
    started: Instant,
    next_act: Duration,
    next_save: Duration,
    save_interval: Duration,
}

impl Session {
    /// Takes part in a stage, for as long as `work` lasts. If that is stopped, rank 0 saves what it has booked.
    pub(crate) fn take_part<'a, T>(
        &'a self,
        stage: &'a Stage<'a>,
        budget: &'a Budget,
        work: impl FnOnce(&mut Exchange<'a>) -> Result<T>,
    ) -> Result<T> {
        let mut books = None;
        if self.rank() == 0 {
            let mut own = lock(&self.books);
            let place = own.open_stage(stage)?;
            books = Some((own, place));
        }
        let mut exchange = Exchange {
            session: self,
            stage,
            budget,
            books,
            peers: BTreeMap::new(),
            early: Vec::new(),
            news: Vec::new(),
            answer: None,
            totals: Totals::default(),
            started: Instant::now(),
            next_act: Duration::ZERO,
            next_save: SAVE_INTERVALS.0,
            save_interval: SAVE_INTERVALS.0,
        };
        if exchange.progress().is_some_and(|progress| progress.open.is_empty()) {
            exchange.announce()?;
        }
        self.is_serving.store(true, Relaxed);
        let mut result = work(&mut exchange);
        // A failed write may have left a part of the output behind, but the books only ever hold whole states.
        if let Some(reason) = budget.stopped().filter(|_| matches!(result, Ok(_) | Err(Error::Stopped(_)))) {
            result = exchange.save().and(result);
            if let Some(cluster) = self.cluster.filter(|_| self.rank() > 0) {
                cluster.report_stop(reason);
            }
        }
        self.is_serving.store(false, Relaxed);
        // Lines that no state has taken in belong to subtasks that are still open.
        lock(&self.held).clear();
        result
    }
}

impl Exchange<'_> {
    pub(crate) fn is_leader(&self) -> bool {
        self.books.is_some()
    }

    pub(crate) fn is_alone(&self) -> bool {
        self.session.ranks() == 1
    }

    /// That of the stage, once it is over. A count is in the input's terms.
    pub(crate) fn answer(&self) -> Option<&str> {
        self.answer.as_deref()
    }

    fn progress(&self) -> Option<&Progress> {
        self.books.as_ref().map(|(books, place)| &books.state.stages[*place])
    }

    fn progress_mut(&mut self) -> Option<&mut Progress> {
        self.books.as_mut().map(|(books, place)| &mut books.state.stages[*place])
    }

    /// The error for stored values that make no sense.
    pub(crate) fn damage(&self) -> Error {
        let cause = "the checkpoint is damaged";
        self.books.as_ref().map_or_else(|| Error::Invalid(cause.into()), |(books, _)| books.refusal(cause))
    }

    /// On rank 0, the state of a track as it was last booked.
    pub(crate) fn track(&self, number: usize) -> Option<Track> {
        self.progress().map(|progress| progress.track(number))
    }

    /// On rank 0, the fraction of a track that is done.
    pub(crate) fn done(&self, track: usize) -> Option<f64> {
        let open = self.progress().filter(|_| self.has_joined(track))?.open_in(track)?;
        Some((1.0 - open.iter().map(|subtask| subtask.share).sum::<f64>()).max(0.0))
    }

    /// On rank 0, what a track has found, if it has ended.
    pub(crate) fn ended(&self, track: usize) -> Option<String> {
        self.progress()?.open_in(track).filter(|open| open.is_empty())?;
        self.track(track).map(|track| track.found)
    }

    pub(crate) fn has_joined(&self, track: usize) -> bool {
        self.peers.contains_key(&track)
    }

    /// Joins a track. On rank 0, `split` first gets its open subtasks, unless ranks steal.
    pub(crate) fn join<H: Holder>(
        &mut self,
        track: usize,
        holder: &mut H,
        plan: &Plan,
        split: impl FnOnce(&mut H, Vec<Subtask>) -> Result<Vec<Subtask>>,
    ) -> Result<()> {
        let schedule = if self.session.cluster.is_some() { plan.schedule } else { Schedule::Steal };
        let (rank, ranks) = (self.session.rank(), self.session.ranks());
        let mut peer = Peer::new(rank, ranks, schedule, plan.dist_limit, self.started.elapsed());
        let mut earlier = String::new();
        if let Some(Track { found, mut open }) = self.track(track) {
            if schedule != Schedule::Steal {
                open = split(holder, open)?;
            }
            open.arrange_by(Subtask::largest_first);
            let mut out = Outbox::new();
            peer.start(open, holder, &mut out);
            self.send(track, out);
            earlier = found;
        }
        self.peers.insert(track, (peer, earlier));
        self.next_act = Duration::ZERO;
        Ok(())
    }

    /// Forgets a track that has ended.
    pub(crate) fn leave(&mut self, track: usize) {
        self.peers.remove(&track);
        self.early.retain(|&(number, ..)| number != track);
        self.progress_mut().and_then(|progress| progress.tracks.as_mut()?.remove(&track));
    }

    /// When it must next attend.
    fn due(&self) -> Instant {
        self.started + self.next_act.min(self.started.elapsed() + LONGEST_TURN)
    }

    /// The plan for a turn of work that ends when it must attend, if not at this moment.
    pub(crate) fn turn(&self, plan: &Plan, until: Option<Instant>) -> Plan {
        let due = self.due();
        let pause_at = Some(until.map_or(due, |until| until.min(due)));
        let plan = Plan { pause_at, reports_progress: false, ..plan.clone() };
        // Between ranks the peers follow the schedule. The threads of one rank just steal.
        let Some(cluster) = self.session.cluster else { return plan };
        Plan { schedule: Schedule::Steal, interim_limit: 1, dist_limit: 1, bell: Some(cluster as &dyn Bell), ..plan }
    }

    /// Sleeps until there may be something to attend to.
    pub(crate) fn rest(&self) {
        if let Some(cluster) = self.session.cluster {
            cluster.wait_until(self.due());
        }
    }

    /// Takes in what has come, and does what is due. `holders` has those of all tracks that it has joined.
    pub(crate) fn attend(&mut self, holders: &mut [(usize, &mut dyn Holder)]) -> Result<()> {
        self.collect();
        self.budget.check()?;
        self.next_act = if self.books.as_ref().is_some_and(|(books, _)| books.checkpoint.is_some()) {
            self.next_save
        } else {
            Duration::MAX
        };
        for (track, holder) in holders {
            let Some((peer, _)) = self.peers.get_mut(track).filter(|_| self.answer.is_none()) else { continue };
            let (now, mut out) = (self.started.elapsed(), Outbox::new());
            for (_, from, message) in self.early.extract_if(.., |(number, ..)| number == track) {
                peer.receive(from, message, *holder, now, &mut out);
            }
            let state = peer.act(*holder, now, &mut out)?;
            self.next_act = self.next_act.min(peer.next_act(*holder));
            self.send(*track, out);
            if let Some(state) = state {
                self.book(*track, state)?;
            }
        }
        if self.started.elapsed() >= self.next_save {
            let begun = Instant::now();
            self.save()?;
            self.save_interval = SAVE_INTERVALS.1.min(2 * self.save_interval).max(WAIT_PER_SAVE * begun.elapsed());
            self.next_save = self.started.elapsed() + self.save_interval;
        }
        Ok(())
    }

    fn collect(&mut self) {
        let Some(cluster) = self.session.cluster else { return };
        let (contents, stopped) = cluster.collect(self.stage.number);
        for (from, content) in contents {
            match content {
                Content::Track(track, message) => self.early.push((track, from, message)),
                Content::News(news) => {
                    self.tell(&news);
                    self.news.push(news);
                }
                Content::Done { answer, best } => {
                    self.stage.offer(best);
                    self.end_with(answer);
                }
            }
        }
        if let Some(reason) = stopped.filter(|_| self.answer.is_none()) {
            self.budget.stop(reason);
        }
    }

    fn send(&self, track: usize, out: Outbox) {
        if let Some(cluster) = self.session.cluster {
            for (to, message) in out {
                cluster.send(to, self.stage.number, Content::Track(track, message));
            }
        }
    }

    fn pass_down(&self, content: impl Fn() -> Content) {
        if let Some(cluster) = self.session.cluster {
            for child in children(cluster.rank(), cluster.size()) {
                cluster.send(child, self.stage.number, content());
            }
        }
    }

    /// On rank 0, sends a text to all other ranks.
    pub(crate) fn tell(&self, news: &str) {
        self.pass_down(|| Content::News(news.to_owned()));
    }

    /// What rank 0 has told since the last call.
    pub(crate) fn news(&mut self) -> Vec<String> {
        std::mem::take(&mut self.news)
    }

    /// On rank 0, what the stage's engines have had the checkpoint keep under this name.
    pub(crate) fn noted(&self, name: &str) -> Option<&RawValue> {
        self.progress()?.notes.get(name).map(|note| &**note)
    }

    pub(crate) fn note(&mut self, name: &str, note: Box<RawValue>) {
        self.progress_mut().map(|progress| progress.notes.insert(name.to_owned(), note));
    }

    fn book(&mut self, track: usize, state: Account) -> Result<()> {
        let Account { mut found, open, cubes, steps, subtasks, best, text } = state;
        found.extend(self.peers.get(&track).map(|(_, earlier)| earlier.clone()));
        let found = (self.stage.add)(&found).ok_or_else(|| self.damage())?;
        self.session.append(&text)?;
        self.totals = Totals { cubes, steps, subtasks, ..Totals::default() };
        self.stage.offer(best);
        if let Some((books, place)) = &mut self.books {
            books.state.output = lock(&self.session.spool).as_ref().map_or(0, |spool| spool.length());
            books.state.stages[*place].best = self.stage.best();
            books.state.stages[*place].set_track(track, Track { found, open });
        }
        if self.progress().is_some_and(|progress| progress.open.is_empty()) { self.announce() } else { Ok(()) }
    }

    fn save(&self) -> Result<()> {
        let Some((books, _)) = &self.books else { return Ok(()) };
        let Some(checkpoint) = &books.checkpoint else { return Ok(()) };
        lock(&self.session.spool).as_mut().map_or(Ok(()), |spool| spool.sync())?;
        checkpoint.save(&books.state)
    }

    /// On rank 0, ends the stage with what any of its tracks or engines has found in all.
    pub(crate) fn conclude(&mut self, found: String) -> Result<()> {
        if let Some(progress) = self.progress_mut() {
            progress.set_track(0, Track { found, open: Vec::new() });
        }
        self.announce()
    }

    fn announce(&mut self) -> Result<()> {
        let Some(answer) = self.progress_mut().and_then(Progress::close) else { return Err(self.damage()) };
        self.end_with(answer);
        Ok(())
    }

    fn end_with(&mut self, answer: String) {
        self.pass_down(|| Content::Done { answer: answer.clone(), best: self.stage.best() });
        self.answer = Some(answer);
    }
}
