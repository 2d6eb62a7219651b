//! Recognises sequential counters for "at most one" from the binary clauses alone.
//!
//! In a counter, `x[i]` implies `s[i]`, and `s[i]` implies `s[i+1]` and `¬x[i+1]`. So an auxiliary
//! is in no longer clause, and two neighbours form a triangle with a member. Neither the order of
//! the clauses nor the names and signs of the variables matter. A wrong guess only steers the search.

use crate::cnf::{Jagged, Lit, Var};
use crate::engine::learning::Propagator;

/// Each counter's auxiliaries `s[1]`, `s[2]`, ..., from one of its ends. A counter has two or more.
pub(super) fn recognize(propagator: &Propagator) -> Jagged<Lit> {
    let is_thin = |lit: Lit| (1..=2).contains(&propagator.implied_by(lit).len());
    let mut unclaimed: Vec<bool> =
        Var::below(propagator.variables()).map(|var| is_thin(var.lit(true)) && is_thin(var.lit(false))).collect();
    for clause in propagator.arena.iter() {
        propagator.arena.lits(clause).iter().for_each(|lit| unclaimed[lit.var().index()] = false);
    }
    let successor = |lit: Lit, unclaimed: &[bool]| {
        let &[a, b] = propagator.implied_by(lit) else { return None };
        let is_next = |&(next, excluded): &(Lit, Lit)| {
            unclaimed[next.var().index()] && propagator.implied_by(!next).contains(&excluded)
        };
        [(a, b), (b, a)].into_iter().find(is_next).map(|(next, _)| next)
    };
    let mut counters = Jagged::default();
    for first in Lit::below(propagator.variables()) {
        // Only its member implies the first auxiliary.
        if unclaimed[first.var().index()]
            && propagator.implied_by(!first).len() == 1
            && successor(first, &unclaimed).is_some()
        {
            let mut next = Some(first);
            while let Some(lit) = next {
                unclaimed[lit.var().index()] = false;
                counters.push_item(lit);
                next = successor(lit, &unclaimed);
            }
            counters.close();
        }
    }
    counters
}
