//! Vivification: shortens the better learnt clauses by assuming their literals false, one by one.
//!
//! If that ends in a conflict, or makes one of the literals true, then only the assumptions behind it
//! are needed. Clauses are sorted so that neighbours share their first assumptions.

use std::cmp::Reverse;

use super::Cdcl;
use crate::cnf::{Jagged, Lit};
use crate::engine::learning::{ClauseRef, Reason, USEFUL_GLUE};
use crate::sorting::Arrange;

impl Cdcl {
    /// Works from level 0 for about `ticks`. Each clause is tried once in its life.
    pub(super) fn vivify(&mut self, ticks: u64) {
        let (arena, end) = (&self.propagator.arena, self.ticks() + ticks);
        let is_candidate = |&clause: &ClauseRef| {
            arena.glue(clause).is_some_and(|glue| glue <= USEFUL_GLUE) && !arena.is_vivified(clause)
        };
        let candidates: Vec<ClauseRef> = arena.iter().filter(is_candidate).collect();
        let mut occurrences = vec![0u32; 2 * self.status.len()];
        candidates.iter().flat_map(|&clause| arena.lits(clause)).for_each(|lit| occurrences[lit.index()] += 1);
        let rank = |lit: &Lit| (Reverse(occurrences[lit.index()]), *lit);
        let (mut sorted, mut lits) = (Jagged::default(), Vec::new());
        for &clause in &candidates {
            arena.lits(clause).clone_into(&mut lits);
            lits.sort_unstable_by_key(rank);
            sorted.push(lits.iter().copied());
        }
        let mut order: Vec<usize> = (0..candidates.len()).collect();
        order.arrange_by(|&a, &b| sorted[a].iter().map(rank).cmp(sorted[b].iter().map(rank)));
        for number in order {
            if self.refuted || self.ticks() >= end {
                break;
            }
            self.propagator.arena.mark_vivified(candidates[number]);
            self.vivify_clause(candidates[number], &sorted[number]);
        }
        self.propagator.backtrack(0, |_| {});
        self.propagator.collect_garbage();
    }

    fn vivify_clause(&mut self, clause: ClauseRef, lits: &[Lit]) {
        let Some(shorter) = self.needed_part(lits) else {
            self.propagator.arena.mark_garbage(clause);
            return;
        };
        if shorter.len() < lits.len() {
            let glue = self.propagator.arena.glue(clause).map(|glue| glue.min(shorter.len().saturating_sub(1) as u32));
            self.propagator.backtrack(0, |_| {});
            self.propagator.arena.mark_garbage(clause);
            self.propagator.proof.add(&shorter);
            self.add_at_root(&shorter, glue);
            self.propagate_root();
        }
    }

    /// A part of the clause that follows from all clauses; `None` if it holds at level 0.
    fn needed_part(&mut self, lits: &[Lit]) -> Option<Vec<Lit>> {
        let propagator = &mut self.propagator;
        // The levels up to this one assume literals of this clause.
        let mut level = 0;
        for &lit in lits {
            if propagator.is_free(lit.var()) || propagator.level_of(lit.var()) > level {
                level += 1;
                if level <= propagator.level() && propagator.decision(level) == Some(!lit) {
                    continue;
                }
                propagator.backtrack(level - 1, |_| {});
                propagator.decide(!lit);
                if let Some(conflict) = propagator.propagate() {
                    self.analyzer.decisions_behind(propagator, propagator.conflict_lits(&conflict));
                    propagator.backtrack(level - 1, |_| {});
                    return Some(self.analyzer.learnt.clone());
                }
            } else if propagator.is_true(lit) {
                if propagator.level_of(lit.var()) == 0 {
                    return None;
                }
                debug_assert!(propagator.reason(lit.var()) != Reason::None);
                self.analyzer.decisions_behind(propagator, &[lit]);
                return Some([&self.analyzer.learnt[..], &[lit]].concat());
            }
        }
        Some(lits.to_vec())
    }
}
