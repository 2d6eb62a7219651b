//! Drops the clauses that propagation on the others implies. Fewer clauses tie fewer variables together.

use crate::cnf::{Jagged, Lit};
use crate::engine::learning::{Propagator, Reason};
use crate::sorting::Arrange;

pub(super) struct Thinner {
    propagator: Propagator,
    /// The clauses that are yet to be tried, longest last, each with what it is to the propagator.
    untried: Vec<(usize, Reason)>,
    clauses: Jagged<Lit>,
    kept: Vec<bool>,
}

impl Thinner {
    /// Each clause must have two or more different variables.
    pub(super) fn new(variables: usize, clauses: Jagged<Lit>) -> Self {
        let mut propagator = Propagator::new(variables);
        let mut untried: Vec<_> = clauses.iter().map(|clause| propagator.attach(clause, None)).enumerate().collect();
        untried.arrange_by_key(|&(clause, _)| clauses[clause].len());
        Self { propagator, untried, kept: vec![true; clauses.len()], clauses }
    }

    pub(super) fn is_done(&self) -> bool {
        self.untried.is_empty()
    }

    /// Tries a clause, and returns the ticks that it took.
    pub(super) fn advance(&mut self) -> u64 {
        let Some((clause, handle)) = self.untried.pop() else { return 0 };
        let (lits, propagator) = (&self.clauses[clause], &mut self.propagator);
        propagator.detach(lits[0], handle);
        propagator.open_level();
        for &lit in lits {
            propagator.assign(!lit, Reason::None);
        }
        self.kept[clause] = propagator.propagate().is_none();
        propagator.backtrack(0, |_| {});
        if self.kept[clause] {
            propagator.attach(lits, None);
        }
        std::mem::take(&mut propagator.ticks)
    }

    /// The clauses that are left, and how many have gone.
    pub(super) fn finish(self) -> (Jagged<Lit>, usize) {
        let kept = self.clauses.iter().zip(self.kept).filter_map(|(clause, is_kept)| is_kept.then_some(clause));
        let kept: Jagged<Lit> = kept.collect();
        let gone = self.clauses.len() - kept.len();
        (kept, gone)
    }
}
