//! Finds equivalent literals: those on a cycle of implications through the binary clauses.

use super::{Cdcl, Status};
use crate::cnf::Lit;

impl Cdcl {
    /// For each literal, the one that replaces it. The variables replaced are marked as removed.
    /// `None` if a literal is equivalent to its negation, which refutes the clauses.
    pub(super) fn find_equivalences(&mut self) -> Option<Vec<Lit>> {
        let mut substitute: Vec<Lit> = Lit::below(self.status.len()).collect();
        let propagator = &self.propagator;
        let edges = |lit: Lit| if propagator.is_free(lit.var()) { propagator.implied_by(lit) } else { &[] };
        for cycle in crate::cnf::cycles(substitute.len(), |node| edges(Lit::new(node)), Lit::index) {
            let mut cycle: Vec<Lit> = cycle.into_iter().map(Lit::new).collect();
            cycle.sort_unstable();
            if let Some(pair) = cycle.windows(2).find(|pair| pair[0] == !pair[1]) {
                self.propagator.proof.add(&pair[..1]);
                self.refuted = true;
                return None;
            }
            // Each cycle has a mirror image, which is dealt with at the same time.
            if !cycle[0].value() {
                continue;
            }
            let kept = cycle.iter().copied().find(|lit| !self.may_remove(lit.var())).unwrap_or(cycle[0]);
            cycle.retain(|&lit| lit != kept && self.may_remove(lit.var()));
            for lit in cycle {
                (substitute[lit.index()], substitute[(!lit).index()]) = (kept, !kept);
                self.status[lit.var().index()] = Status::Removed;
                self.removed.push(lit.var(), [&[lit, !kept][..], &[!lit, kept]]);
                self.propagator.proof.add(&[lit, !kept]);
                self.propagator.proof.add(&[!lit, kept]);
            }
        }
        Some(substitute)
    }
}
