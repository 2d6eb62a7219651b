//! Shares the time between improving the cover, bounding it, and finding all primes, in turns that double in length.
//!
//! The first turn is the same in every run of a small function, so its result repeats.

use std::time::{Duration, Instant};

use super::keeper::Keeper;
use crate::engine::cover::Table;
use crate::engine::minimize::{Apart, Cover, Improver, Tabulation};
use crate::error::{Error, Result};
use crate::search::{Budget, Stats};

const FIRST_TURN: Duration = Duration::from_millis(250);
/// Work that is unlikely to pay gets a turn this many times shorter.
const MINOR_DIVISOR: u32 = 4;
/// The improver or the bound has stalled once this many rounds or passes in a row have gained nothing.
const STALLED: usize = 40;
/// Without a time limit the turns end after this long: once the terms are proved the fewest, once the cover is prime and
/// irredundant, and otherwise.
const LITERAL_PATIENCE: Duration = Duration::from_millis(1500);
const PATIENCE: Duration = Duration::from_secs(10);
const FIRST_COVER_PATIENCE: Duration = Duration::from_secs(60);
/// The search for primes then goes on alone, until one of its steps takes this long. Each tends to take longer than the last.
const STEP_PATIENCE: Duration = Duration::from_secs(45);

struct Turns<'k, 'a> {
    keeper: &'k mut Keeper<'a>,
    improver: Improver<'a>,
    apart: Apart<'a>,
    /// Or why it has been given up.
    tabulation: Result<Tabulation<'a>>,
    /// The rounds and the passes since the last gain.
    idle_rounds: usize,
    idle_passes: usize,
}

/// All primes and their table; `None` if the cover is proved best without them.
pub(super) fn take(keeper: &mut Keeper<'_>) -> Result<Option<(Cover, Table)>> {
    let (function, budget) = (keeper.function, keeper.budget);
    let mut turns = Turns {
        improver: Improver::new(function, &keeper.best.cover, budget),
        apart: Apart::new(function, budget),
        tabulation: Ok(Tabulation::new(function, budget)),
        idle_rounds: 0,
        idle_passes: 0,
        keeper,
    };
    let ended = turns.run();
    let mut stats = Stats::default();
    stats.add("engine", "heuristic");
    stats.add("rounds", turns.improver.rounds());
    budget.monitor.publish(stats);
    ended?;
    if turns.keeper.best.has_fewest_literals() { Ok(None) } else { turns.tabulation?.finish(budget).map(Some) }
}

impl Turns<'_, '_> {
    /// Ends if the cover is proved best, or the tabulation is complete or has been given up for good.
    fn run(&mut self) -> Result<()> {
        let (budget, started) = (self.keeper.budget, Instant::now());
        let mut turn = FIRST_TURN;
        while budget.has_timeout() || started.elapsed() < self.patience() {
            self.improve(if self.idle_rounds < STALLED { turn } else { turn / MINOR_DIVISOR })?;
            if self.improver.is_tidy() {
                self.bound(turn / MINOR_DIVISOR, turn == FIRST_TURN);
                if self.keeper.best.has_fewest_literals() {
                    return Ok(());
                }
            }
            let part = budget.part_of_length(if self.improver.is_tidy() { turn } else { turn / MINOR_DIVISOR });
            if self.tabulate(&|| part.clone())? {
                return Ok(());
            }
            turn *= 2;
        }
        let is_worth_more = !self.keeper.best.has_fewest_terms() && self.improver.is_tidy();
        if !(is_worth_more && self.tabulate(&|| budget.part_of_length(STEP_PATIENCE))?) && self.tabulation.is_ok() {
            self.tabulation = Err(Error::TooLarge("finding all primes takes too long".into()));
        }
        Ok(())
    }

    fn patience(&self) -> Duration {
        match self.improver.is_tidy() {
            _ if self.keeper.is_short_of_need() && self.tabulation.is_ok() => Duration::MAX,
            true if self.keeper.best.has_fewest_terms() => LITERAL_PATIENCE,
            true => PATIENCE,
            false => FIRST_COVER_PATIENCE,
        }
    }

    /// The turn that completes the first cover ends there.
    fn improve(&mut self, length: Duration) -> Result<()> {
        let (end, was_tidy) = (Instant::now() + length, self.improver.is_tidy());
        while self.keeper.budget.check().is_ok() && Instant::now() < end && self.improver.is_tidy() == was_tidy {
            let size = self.improver.size();
            self.improver.step();
            self.idle_rounds = if was_tidy && self.improver.size() == size { self.idle_rounds + 1 } else { 0 };
            if self.improver.size() == Some(self.apart.bound()) {
                break;
            }
        }
        self.keeper.offer(&|_| self.improver.best())
    }

    /// A `brief` turn ends with the first pass that gains nothing.
    fn bound(&mut self, length: Duration, is_brief: bool) {
        let length = if is_brief { FIRST_TURN } else { length };
        let end = Instant::now() + if self.idle_passes < STALLED { length } else { length / MINOR_DIVISOR };
        let (best, mut before) = (&self.keeper.best.cover, self.apart.bound());
        let size = best.size();
        while self.keeper.budget.check().is_ok() && Instant::now() < end && self.apart.bound() < size {
            self.apart.step(best);
            if self.apart.is_between_passes() {
                let bound = self.apart.bound();
                if is_brief && bound == before {
                    break;
                }
                self.idle_passes = if bound == before { self.idle_passes + 1 } else { 0 };
                before = bound;
            }
        }
        self.keeper.prove(self.apart.bound());
    }

    /// Goes on until a step does not end within the budget that it gets. True if the table is complete.
    fn tabulate(&mut self, step_budget: &dyn Fn() -> Budget) -> Result<bool> {
        while let Ok(tabulation) = &mut self.tabulation {
            if tabulation.is_complete() {
                return Ok(true);
            }
            match tabulation.step(&step_budget()) {
                Ok(()) => {}
                Err(Error::Stopped(_)) => break,
                Err(error @ Error::TooLarge(_)) => self.tabulation = Err(error),
                Err(error) => return Err(error),
            }
        }
        Ok(self.keeper.budget.check().map(|()| false)?)
    }
}
