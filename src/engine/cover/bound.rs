//! The cost that a cover must stay below, and the best cover so far. All workers share them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use super::Table;
use crate::cnf::{Lit, Var};
use crate::cube::row;
use crate::error::{Error, Result};
use crate::search::session::{Best, SharedBest};
use crate::search::{Harvest, Subtask, lock};

/// Who gets to know the cost of the best cover so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ShareBound {
    /// The workers, and a subtask whose fixed columns already cost as much is dropped unopened.
    #[default]
    All,
    /// The workers, who prune with it.
    Workers,
    /// Nobody: each subtask knows only the covers found within it.
    Off,
}

pub(crate) struct Bound {
    /// `None` if the cutoff stays as it is, and every cover below it is harvested.
    sharing: Option<ShareBound>,
    pub(crate) first_cutoff: u64,
    cutoff: AtomicU64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    best: Best,
    failure: Option<Error>,
}

impl Bound {
    /// For finding the cheapest cover below a cutoff.
    pub(crate) fn improving(cutoff: u64, sharing: ShareBound) -> Self {
        Self { sharing: Some(sharing), ..Self::fixed(cutoff) }
    }

    /// For listing the covers below a cutoff that is one more than the least cost.
    pub(crate) fn fixed(cutoff: u64) -> Self {
        Self { sharing: None, first_cutoff: cutoff, cutoff: AtomicU64::new(cutoff), state: Mutex::default() }
    }

    /// Takes note of a cover of this cost that has been found elsewhere.
    pub(crate) fn lower_to(&self, cost: u64) {
        self.cutoff.fetch_min(cost, Relaxed);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Records that a worker could not do its part, so that the search proves nothing.
    #[cfg(feature = "gpu")]
    pub(super) fn fail(&self, error: Error) {
        self.state().failure.get_or_insert(error);
    }

    pub(crate) fn failure(&self) -> Result<()> {
        self.state().failure.take().map_or(Ok(()), Err)
    }

    pub(super) fn view<'a>(&'a self, table: &'a Table) -> View<'a> {
        View { bound: self, table, own: self.first_cutoff }
    }
}

impl SharedBest for Bound {
    fn best(&self) -> Best {
        self.state().best.clone()
    }

    fn offer(&self, best: Best) {
        let mut state = self.state();
        if best.as_ref().is_some_and(|&(cost, _)| self.cutoff.fetch_min(cost, Relaxed) > cost) {
            state.best = best;
        }
    }
}

/// The bound as one worker knows it.
pub(super) struct View<'a> {
    bound: &'a Bound,
    table: &'a Table,
    /// The cutoff that follows from the current subtask alone.
    own: u64,
}

impl View<'_> {
    /// Starts on a subtask. False if it is to be dropped.
    pub(super) fn admits(&mut self, subtask: &Subtask) -> bool {
        self.own = self.bound.first_cutoff;
        let fixed = subtask.lits.iter().filter(|lit| lit.value()).map(|lit| self.table.costs[lit.var().index()]);
        self.bound.sharing != Some(ShareBound::All) || fixed.sum::<u64>() < self.cutoff()
    }

    #[inline]
    pub(super) fn cutoff(&self) -> u64 {
        if self.bound.sharing == Some(ShareBound::Off) { self.own } else { self.bound.cutoff.load(Relaxed) }
    }

    /// Whether a cover is of interest only if it is cheaper than all before it.
    #[cfg(feature = "gpu")]
    pub(super) fn is_improving(&self) -> bool {
        self.bound.sharing.is_some()
    }

    /// Takes the cube of a cover: its columns are 1, those ruled out 0, and the rest dashes.
    pub(super) fn found(&mut self, cube: &[u64], harvest: &mut Harvest<'_>) {
        let cover: Vec<u32> =
            Lit::fixed_in(cube).filter(|lit| lit.value()).map(|lit| lit.var().index() as u32).collect();
        let (cost, columns) = (self.table.cost(&cover), self.table.costs.len());
        if cost >= self.cutoff() {
            return;
        }
        if self.bound.sharing.is_none() {
            let mut cube = cube.to_vec();
            for var in Var::below(columns).filter(|var| self.table.costs[var.index()] > 0) {
                let value = var.lit(true).holds_in(&cube);
                var.lit(value).fix_in(&mut cube);
            }
            return harvest.take(&cube, row::dashes_below(&cube, columns));
        }
        self.own = cost;
        self.bound.offer(Some((cost, cover)));
    }
}
