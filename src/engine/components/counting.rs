//! A whole count, in steps: the preparation, and then each hard part in turn.

use std::collections::VecDeque;

use num_bigint::BigUint;

use super::preparation::{Preparation, Prepared};
use super::shape::Hard;
use super::tally::{Context, Progress, Tally};
use crate::cnf::Reduced;
use crate::compiled::{Count, Factors, Measure};
use crate::error::StopReason;
use crate::search::{Stats, Subtask};

/// Who sees to the cubes of the hard parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dealing {
    /// It counts each part whole.
    None,
    /// The caller gives it cubes and ends each part, unless it can sum one.
    Leading,
    /// The same, and it sums none.
    Following,
}

pub(crate) struct Counting<'a, M: Measure> {
    context: Context<'a, M>,
    dealing: Dealing,
    preparation: Option<Box<Preparation<'a, M>>>,
    /// The product of all that is counted.
    settled: M::Value,
    /// The hard part at hand, those that follow it, and how many have come before it.
    tally: Option<Box<Tally<'a, M>>>,
    parts: VecDeque<Hard<M::Value>>,
    ended: usize,
    /// The variables that preprocessing has left, and the widest bag of what is counted.
    variables: usize,
    width: usize,
    stats: Stats,
}

impl<'a, M: Measure> Counting<'a, M> {
    pub(crate) fn new(
        context: Context<'a, M>,
        formula: &'a Reduced,
        factors: Factors<M::Value>,
        dealing: Dealing,
    ) -> Self {
        let preparation = Some(Box::new(Preparation::new(context, formula, factors)));
        let (settled, (parts, stats)) = (context.measure.of_solutions(1), Default::default());
        Self { context, dealing, preparation, settled, tally: None, parts, ended: 0, variables: 0, width: 0, stats }
    }

    /// Goes on from a preparation, its own or another's.
    pub(crate) fn take_up(&mut self, Prepared { settled, parts }: Prepared<M::Value>) {
        self.variables = parts.iter().map(|hard| hard.part.variables()).sum();
        if let Some(preparation) = self.preparation.take() {
            (self.variables, self.width) = (self.variables.max(preparation.variables()), preparation.width);
            self.stats = preparation.stats;
        }
        (self.settled, self.parts) = (settled, parts.into());
    }

    /// The hard parts that it has not begun, once they are known.
    pub(crate) fn waiting_parts(&self) -> Option<impl Iterator<Item = &Hard<M::Value>>> {
        self.preparation.is_none().then(|| self.parts.iter())
    }

    /// The product of all that is counted, once the hard parts are known.
    pub(crate) fn settled(&self) -> &M::Value {
        &self.settled
    }

    /// Whether it is done, or between two hard parts, or out of cubes.
    pub(crate) fn needs_attention(&self) -> bool {
        self.preparation.is_none() && self.tally.as_ref().is_none_or(|tally| tally.is_idle())
    }

    /// The result over the formula's shown variables, once it is known.
    pub(crate) fn result(&self) -> Option<&M::Value> {
        (self.preparation.is_none() && self.tally.is_none() && self.parts.is_empty()).then_some(&self.settled)
    }

    /// About the ticks of the next step. They are the same on every run.
    pub(crate) fn step_ticks(&self) -> u64 {
        let of_tally = || self.tally.as_ref().map_or(0, |tally| tally.step_ticks());
        self.preparation.as_ref().map_or_else(of_tally, |preparation| preparation.step_ticks())
    }

    /// Takes a step of a millisecond or so, or one pass of preprocessing, which looks at the budget itself.
    pub(crate) fn advance(&mut self) -> Result<(), StopReason> {
        self.context.budget.check()?;
        if let Some(preparation) = &mut self.preparation {
            if let Some(prepared) = preparation.advance()? {
                self.take_up(prepared);
            }
        } else if let Some(tally) = &mut self.tally {
            tally.advance()?;
            let is_counted = self.dealing == Dealing::None && tally.is_idle();
            if let Some(value) = tally.sum().or(is_counted.then(|| tally.found())).cloned() {
                self.end_part(&value);
            }
        } else if let Some(hard) = self.parts.front() {
            // The part waits until it has its tally. Else a stop would leave the count looking whole.
            let mut tally = Tally::of_hard(self.context, hard.clone(), self.dealing != Dealing::Following)?;
            if self.dealing == Dealing::None {
                tally.take(vec![Subtask::whole_space()]);
            }
            self.tally = Some(Box::new(tally));
            self.parts.pop_front();
        }
        Ok(())
    }

    /// How many hard parts have ended.
    pub(crate) fn ended(&self) -> usize {
        self.ended
    }

    /// Takes the value of the first hard part that has not ended.
    pub(crate) fn end_part(&mut self, value: &M::Value) {
        match self.tally.take() {
            Some(tally) => {
                tally.describe(&mut self.stats);
                self.width = self.width.max(tally.width());
                if tally.sum().is_some() {
                    self.stats.count("summed variables", tally.part().variables() as u64);
                }
            }
            None => _ = self.parts.pop_front(),
        }
        self.context.measure.multiply(&mut self.settled, value);
        self.ended += 1;
    }

    /// That of the hard part at hand.
    pub(crate) fn hard_tally(&mut self) -> Option<&mut Tally<'a, M>> {
        self.tally.as_deref_mut()
    }

    /// That of the part at hand, hard or on trial.
    pub(crate) fn tally_mut(&mut self) -> Option<&mut Tally<'a, M>> {
        self.tally.as_deref_mut().or_else(|| self.preparation.as_mut()?.tally_mut())
    }

    fn tally(&self) -> Option<&Tally<'a, M>> {
        self.tally.as_deref().or_else(|| self.preparation.as_ref()?.tally())
    }

    pub(crate) fn progress(&self) -> Progress {
        let Some(tally) = &self.tally else {
            return self.preparation.as_ref().map(|preparation| preparation.progress()).unwrap_or_default();
        };
        let own = tally.progress();
        Progress { done: own.done.map(|done| self.overall(done)), ..own }
    }

    /// The fraction of all that is done, if this much of the hard part at hand is.
    pub(crate) fn overall(&self, done: f64) -> f64 {
        (self.ended as f64 + done) / (self.ended + 1 + self.parts.len()) as f64
    }

    pub(crate) fn describe(&self, stats: &mut Stats) {
        let (variables, width, own) = match &self.preparation {
            Some(preparation) => (preparation.variables(), preparation.width, &preparation.stats),
            None => (self.variables, self.width, &self.stats),
        };
        stats.add("variables after preprocessing", variables);
        stats.add("tree width", width.max(self.tally().map_or(0, Tally::width)));
        stats.merge(own);
        if let Some(tally) = self.tally() {
            tally.describe(stats);
        }
    }
}

impl Counting<'_, Count> {
    /// What has been proved so far, if the hard part at hand is known to count at least `least`. Once all pieces are
    /// preprocessed, each part that is left counts at least 1.
    pub(crate) fn lower_bound(&self, least: BigUint) -> BigUint {
        let at_hand = self.tally().map_or(1u8.into(), Tally::lower_bound).max(least);
        match &self.preparation {
            Some(preparation) => preparation
                .known_factors()
                .map_or(BigUint::ZERO, |all| all.fold(at_hand, |product, factor| product * factor)),
            None => at_hand * &self.settled,
        }
    }
}
