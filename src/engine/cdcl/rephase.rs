//! Replaces all saved values now and then, to move the search elsewhere: by the best so far, by those of local search, or
//! by the first ones.

use super::Cdcl;
use crate::engine::walk::{Walk, Walker};
use crate::search::Budget;

/// Conflicts before the first replacement. Each gap is this much longer than the last.
const REPHASE_INTERVAL: u64 = 1000;
/// Local search gets one tick in this many.
const WALK_DIVISOR: u64 = 10;
/// Ticks of local search between two looks at the budget.
const WALK_SLICE: u64 = 1 << 20;

impl Cdcl {
    /// Searches near this solution, which may lack the last variables.
    pub(crate) fn aim_at(&mut self, solution: Vec<bool>) {
        self.backtrack(0);
        self.phases.saved.iter_mut().zip(&solution).for_each(|(saved, value)| *saved = *value);
        self.phases.aim = solution;
    }

    pub(super) fn rephase_is_due(&self) -> bool {
        self.restarts.stable
            && self.conflicts - self.phases.last_rephase > REPHASE_INTERVAL * (self.phases.rephases + 1)
    }

    pub(super) fn rephase(&mut self, budget: &Budget) {
        self.backtrack(0);
        let phases = &mut self.phases;
        match phases.rephases % 6 {
            2 => phases.saved.iter_mut().zip(&phases.initial).for_each(|(saved, initial)| *saved = !initial),
            5 => phases.saved.clone_from(&phases.initial),
            _ => phases.saved.iter_mut().zip(&phases.best).for_each(|(saved, best)| *saved = best.unwrap_or(*saved)),
        }
        if self.config.walks && self.phases.rephases.is_multiple_of(3) && self.has_room_for_copies(budget) {
            self.walk(budget);
        }
        let phases = &mut self.phases;
        phases.target.iter_mut().zip(&phases.saved).for_each(|(target, &saved)| *target = Some(saved));
        (phases.target_length, phases.best_length) = (0, 0);
        (phases.rephases, phases.last_rephase) = (phases.rephases + 1, self.conflicts);
    }

    /// Improves the saved values by local search. If it finds a solution, the search walks straight into it.
    fn walk(&mut self, budget: &Budget) {
        let (seed, saved) = (self.config.seed.wrapping_add(self.phases.rephases), &self.phases.saved);
        let mut walker =
            Walker::new(saved.len(), self.open_clauses(), Walk::Auto, seed, |var| Some(saved[var.index()]));
        let end = walker.ticks + (self.ticks() - self.phases.last_walk) / WALK_DIVISOR;
        while walker.ticks < end && budget.check().is_ok() && !walker.run(WALK_SLICE.min(end - walker.ticks), u64::MAX)
        {
        }
        self.phases.saved.copy_from_slice(walker.best());
        self.flips += walker.flips;
        self.phases.last_walk = self.ticks();
    }
}
