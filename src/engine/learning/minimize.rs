//! Shortens a learnt clause without adding a level to it.
//!
//! First, literals that the others imply are dropped. Then the literals of each level are replaced
//! by one that implies them all, if that brings in no literal of another level.

use std::cmp::Reverse;

use super::analyze::SEEN;
use super::{Analyzer, Propagator, Reason};
use crate::cnf::{Lit, Var};

/// The clause's literals imply the variable's value.
const IMPLIED: u8 = 2;
/// They do not.
const NOT_IMPLIED: u8 = 4;
/// It waits in the queue, or has been resolved, on the level that is being shrunk.
const QUEUED: u8 = 8;

/// Deeper chains of reasons are given up, which bounds the recursion.
const MAX_DEPTH: u32 = 200;

impl Analyzer {
    /// Also sorts the clause and counts its glue.
    pub(super) fn minimize(&mut self, propagator: &Propagator) {
        let mut learnt = std::mem::take(&mut self.learnt);
        learnt[1..].sort_unstable_by_key(|lit| Reverse(propagator.assigned[lit.var().index()].position));
        let (mut kept, mut next) = (1, 1);
        self.glue = 0;
        while next < learnt.len() {
            let level = propagator.level_of(learnt[next].var());
            let (first, end) = (kept, next + self.levels[level as usize].literals as usize);
            for at in next..end {
                // The earliest literal of a level has nothing before it to follow from.
                if at + 1 == end || !self.reason_is_implied(propagator, learnt[at].var(), 0) {
                    learnt[kept] = learnt[at];
                    kept += 1;
                }
            }
            if kept - first > 1
                && let Some(uip) = self.level_uip(propagator, &learnt[first..kept], level)
            {
                learnt[first] = !uip;
                kept = first + 1;
            }
            // Only earlier levels are looked at from here on.
            self.levels[level as usize].literals = 0;
            self.glue += 1;
            next = end;
        }
        learnt.truncate(kept);
        self.learnt = learnt;
    }

    fn mark(&mut self, var: Var, mark: u8) {
        if self.marks[var.index()] == 0 {
            self.marked.push(var);
        }
        self.marks[var.index()] |= mark;
    }

    fn reason_is_implied(&mut self, propagator: &Propagator, var: Var, depth: u32) -> bool {
        propagator.reason(var) != Reason::None
            && propagator
                .antecedents(var, &mut Lit::default())
                .iter()
                .all(|lit| self.is_implied(propagator, lit.var(), depth + 1))
    }

    #[inline(always)]
    fn is_implied(&mut self, propagator: &Propagator, var: Var, depth: u32) -> bool {
        let (marks, assigned) = (self.marks[var.index()], propagator.assigned[var.index()]);
        if marks & (SEEN | IMPLIED) != 0 || assigned.level == 0 {
            return true;
        }
        let level = self.levels[assigned.level as usize];
        if marks & NOT_IMPLIED != 0 || level.literals == 0 || assigned.position < level.earliest || depth > MAX_DEPTH {
            return false;
        }
        let implied = self.reason_is_implied(propagator, var, depth);
        self.mark(var, if implied { IMPLIED } else { NOT_IMPLIED });
        implied
    }

    /// A true literal of this level that, with the clause's earlier levels, makes all of `lits` false.
    fn level_uip(&mut self, propagator: &Propagator, lits: &[Lit], level: u32) -> Option<Lit> {
        self.queue.clear();
        lits.iter().for_each(|lit| self.enqueue(propagator, lit.var()));
        loop {
            let lit = propagator.trail[self.queue.pop()? as usize];
            if self.queue.is_empty() {
                return Some(lit);
            }
            if propagator.reason(lit.var()) == Reason::None {
                return None;
            }
            for var in propagator.antecedents(lit.var(), &mut Lit::default()).iter().map(|lit| lit.var()) {
                if propagator.level_of(var) == level {
                    self.enqueue(propagator, var);
                } else if !self.is_implied(propagator, var, 1) {
                    return None;
                }
            }
        }
    }

    fn enqueue(&mut self, propagator: &Propagator, var: Var) {
        if self.marks[var.index()] & QUEUED == 0 {
            self.mark(var, QUEUED);
            self.queue.push(propagator.assigned[var.index()].position);
        }
    }
}
