//! A crew as the holder of a rank's subtasks.

use std::time::Instant;

use super::peer::{Account, Holder, PERIOD};
use super::{Best, Session, SharedBest};
use crate::error::StopReason;
use crate::search::{Budget, Crew, Method, Plan, SinkFactory, Subtask, Totals, lock};

/// The time that an engine is left alone grows up to this many periods.
const MAX_STRETCH: u32 = 1 << 16;

pub(crate) struct Hand<'a> {
    pub(crate) crew: Crew<'a>,
    pub(crate) totals: Totals,
    /// What its solutions weigh, if they are not just counted.
    pub(crate) weight: Option<String>,
    budget: &'a Budget,
    /// In a listing, what holds its lines. In the search for a cover, the best one.
    pub(super) session: Option<&'a Session>,
    pub(super) cover: Option<&'a dyn SharedBest>,
    /// The last account, if no subtask has come or gone since, and until when it may be given again.
    last: Option<(Account, Instant)>,
    stretch: u32,
}

impl<'a> Hand<'a> {
    /// It has no subtask yet.
    pub(crate) fn new(method: &'a dyn Method, budget: &'a Budget) -> Self {
        let (crew, totals) = (Crew::idle(method), Totals::default());
        Self { crew, totals, weight: None, budget, session: None, cover: None, last: None, stretch: 0 }
    }

    pub(crate) fn work(&mut self, plan: &Plan, sinks: &SinkFactory<'_>) {
        self.totals.add(self.crew.run(plan, self.budget, sinks));
    }

    /// Splits subtasks up to the plan's interim limit. It must be idle, and is so afterwards.
    pub(crate) fn split(
        &mut self,
        subtasks: Vec<Subtask>,
        plan: &Plan,
        sinks: &SinkFactory<'_>,
    ) -> Result<Vec<Subtask>, StopReason> {
        self.crew.give(subtasks);
        self.work(&Plan { only_splits: true, pause_at: None, bell: None, ..plan.clone() }, sinks);
        self.crew.take_open(self.budget)
    }
}

impl Holder for Hand<'_> {
    fn is_idle(&self) -> bool {
        self.crew.is_done()
    }

    fn take(&mut self, subtasks: Vec<Subtask>) {
        self.last = None;
        self.crew.give(subtasks);
    }

    fn spare(&mut self) -> Vec<Subtask> {
        let spared = self.crew.spare();
        self.last.take_if(|_| !spared.is_empty());
        spared
    }

    /// An engine may have to start a subtask over when it is taken from it. So while the same ones come back, and no
    /// solution, it is left alone for ever longer.
    fn account(&mut self) -> Result<Account, StopReason> {
        let best = self.cover.and_then(SharedBest::best);
        let barren = self.last.take().filter(|(last, _)| last.cubes == self.totals.cubes && !self.crew.is_done());
        if let Some((last, _)) = barren.as_ref().filter(|(_, until)| Instant::now() < *until) {
            let account = Account { best, ..last.clone() };
            self.last = barren;
            return Ok(account);
        }
        let open = self.crew.take_open(self.budget)?;
        self.crew.give(open.clone());
        let is_stuck = barren.is_some_and(|(last, _)| last.open.len() == open.len());
        self.stretch = if is_stuck { (2 * self.stretch).clamp(2, MAX_STRETCH) } else { self.stretch / 2 };
        let Totals { solutions, cubes, steps, subtasks, .. } = &self.totals;
        let found = vec![self.weight.clone().unwrap_or_else(|| solutions.to_string())];
        let mut account =
            Account { found, open, cubes: *cubes, steps: *steps, subtasks: *subtasks, best, text: Vec::new() };
        self.last = Some((account.clone(), Instant::now() + self.stretch * PERIOD));
        account.text = self.session.map(|session| std::mem::take(&mut *lock(&session.held))).unwrap_or_default();
        Ok(account)
    }

    fn offer(&mut self, best: Best) {
        if let Some(cover) = self.cover {
            cover.offer(best.clone());
        }
    }
}
