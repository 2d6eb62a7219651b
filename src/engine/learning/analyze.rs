//! Derives a clause from a conflict by resolving up to the first unique implication point (UIP).
//!
//! A UIP that is filtered is traced on to the branching variable that implied it. That takes binary
//! clauses only, so the learnt clause does not grow.

use std::collections::BinaryHeap;

use super::{ClauseRef, Conflict, Propagator, Reason, USEFUL_GLUE};
use crate::cnf::{Lit, Var};

/// The variable took part in the conflict. Below the conflict's level, the learnt clause implies its value.
pub(super) const SEEN: u8 = 1;

/// What the learnt clause has on one level.
#[derive(Clone, Copy, Default)]
pub(super) struct OnLevel {
    pub(super) literals: u32,
    /// The first trail position among them.
    pub(super) earliest: u32,
    /// Marks the level while a clause's glue is counted.
    stamp: u64,
}

#[derive(Default)]
pub(crate) struct Analyzer {
    /// For each variable. All zero between calls.
    pub(super) marks: Vec<u8>,
    /// The variables that took part in the latest conflict.
    pub(crate) seen: Vec<Var>,
    /// Other variables that have a mark.
    pub(super) marked: Vec<Var>,
    pub(super) levels: Vec<OnLevel>,
    stamp: u64,
    /// The latest learnt clause: the literal that it asserts, then the others, latest first.
    pub(crate) learnt: Vec<Lit>,
    /// Its number of levels, the conflict's own not counted.
    pub(crate) glue: u32,
    /// Trail positions that wait to be resolved.
    pub(super) queue: BinaryHeap<u32>,
}

impl Analyzer {
    fn prepare(&mut self, propagator: &Propagator) {
        self.marks.resize(propagator.variables(), 0);
        if self.levels.len() <= propagator.level() as usize {
            self.levels.resize(propagator.level() as usize + 1, OnLevel::default());
        }
        self.seen.clear();
        self.learnt.clear();
    }

    fn unmark(&mut self) {
        self.seen.iter().copied().chain(self.marked.drain(..)).for_each(|var| self.marks[var.index()] = 0);
    }

    /// Fills `learnt` and `glue`, and returns the level at which the clause asserts its first literal.
    ///
    /// The conflict must have a literal of the current level, which must be past 0 and have only one
    /// literal without a reason.
    pub(crate) fn analyze(&mut self, propagator: &mut Propagator, conflict: Conflict) -> u32 {
        self.prepare(propagator);
        self.learnt.push(Lit::default());
        if let Conflict::Long(clause) = conflict {
            self.note_use(propagator, clause);
        }
        let mut open = self.see_all(propagator, propagator.conflict_lits(&conflict));
        let mut position = propagator.trail.len();
        let mut uip = loop {
            position -= 1;
            let lit = propagator.trail[position];
            if self.marks[lit.var().index()] == 0 {
                continue;
            }
            open -= 1;
            if open == 0 {
                break lit;
            }
            if let Reason::Long(clause) = propagator.reason(lit.var()) {
                self.note_use(propagator, clause);
            }
            open += self.see_all(propagator, propagator.antecedents(lit.var(), &mut Lit::default()));
        };
        while propagator.is_filtered(uip.var())
            && let Reason::Binary(other) = propagator.reason(uip.var())
            && propagator.level_of(other.var()) == propagator.level()
        {
            uip = !other;
            self.seen.push(uip.var());
        }
        self.learnt[0] = !uip;
        self.minimize(propagator);
        self.unmark();
        self.learnt.get(1).map_or(0, |lit| propagator.level_of(lit.var()))
    }

    /// Marks false literals. Those of earlier levels join the clause; the others are counted.
    #[inline(always)]
    fn see_all(&mut self, propagator: &Propagator, lits: &[Lit]) -> u32 {
        let mut current = 0;
        for &lit in lits {
            let (var, assigned) = (lit.var(), propagator.assigned[lit.var().index()]);
            if self.marks[var.index()] != 0 || assigned.level == 0 {
                continue;
            }
            self.marks[var.index()] = SEEN;
            self.seen.push(var);
            if assigned.level == propagator.level() {
                current += 1;
            } else {
                self.learnt.push(lit);
                let level = &mut self.levels[assigned.level as usize];
                level.earliest =
                    if level.literals == 0 { assigned.position } else { level.earliest.min(assigned.position) };
                level.literals += 1;
            }
        }
        current
    }

    /// A learnt clause that is used earns time, and its glue is counted again.
    #[inline(always)]
    fn note_use(&mut self, propagator: &mut Propagator, clause: ClauseRef) {
        let Some(mut glue) = propagator.arena.glue(clause) else { return };
        if glue > 1 {
            self.stamp += 1;
            let mut levels = 0;
            let fewer = propagator.arena.lits(clause).iter().all(|lit| {
                let stamp = &mut self.levels[propagator.level_of(lit.var()) as usize].stamp;
                levels += u32::from(std::mem::replace(stamp, self.stamp) != self.stamp);
                levels <= glue
            });
            if fewer {
                glue = levels - 1;
                propagator.arena.set_glue(clause, glue);
            }
        }
        propagator.arena.set_grace(clause, if glue <= USEFUL_GLUE { 2 } else { 1 });
    }

    /// Fills `learnt` with the negated decisions from which the values of these variables follow.
    pub(crate) fn decisions_behind(&mut self, propagator: &Propagator, lits: &[Lit]) {
        self.prepare(propagator);
        let mut visit = |lits: &[Lit], seen: &mut Vec<Var>| {
            for var in lits.iter().map(|lit| lit.var()).filter(|&var| propagator.level_of(var) > 0) {
                if std::mem::replace(&mut self.marks[var.index()], SEEN) == 0 {
                    seen.push(var);
                }
            }
        };
        visit(lits, &mut self.seen);
        let mut next = 0;
        while let Some(&var) = self.seen.get(next) {
            next += 1;
            if propagator.reason(var) == Reason::None {
                self.learnt.push(var.lit(propagator.is_false(var.lit(true))));
            }
            visit(propagator.antecedents(var, &mut Lit::default()), &mut self.seen);
        }
        self.unmark();
    }
}
