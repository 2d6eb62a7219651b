//! The search loop: propagate, then either learn from a conflict or decide.

use super::{Cdcl, Status, Verdict};
use crate::cnf::{Lit, Var};
use crate::engine::learning::{Conflict, Role};
use crate::search::Budget;

/// In the stable mode the variables behind the learnt literals are bumped too, if that
/// adds no more than this many for each variable that took part.
const REASON_BUMPS: usize = 10;

impl Cdcl {
    /// Searches for about `ticks`. Without a verdict, the next call goes on where this one stopped.
    pub(crate) fn search(&mut self, ticks: u64, budget: &Budget) -> Option<Verdict> {
        let end = self.ticks().saturating_add(ticks);
        while !self.refuted {
            if let Some(conflict) = self.propagator.propagate() {
                self.learn_from(conflict);
            } else if self.ticks() >= end {
                return None;
            } else if self.simplification_is_due() {
                self.backtrack(0);
                self.simplify(budget);
            } else if self.guide.turn_is_over(self.conflicts, self.ticks()) {
                self.backtrack(0);
                self.guide.change_turns(self.conflicts, self.ticks());
            } else if self.rephase_is_due() {
                self.rephase(budget);
            } else if !self.guide.leads() && self.restarts.is_due(self.conflicts, self.ticks()) {
                self.restart();
            } else if let Some(verdict) = self.decide() {
                return Some(verdict);
            }
        }
        self.propagator.proof.add(&[]);
        Some(Verdict::Refuted(Vec::new()))
    }

    fn learn_from(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        self.sweep = None;
        let level = self.propagator.level();
        if level == 0 {
            self.refuted = true;
            return;
        }
        if self.restarts.stable {
            self.phases.note_consistent(&self.propagator.trail()[..self.propagator.level_end(level - 1)]);
        }
        let jump = self.analyzer.analyze(&mut self.propagator, conflict);
        self.bump();
        self.restarts.note_glue(self.analyzer.glue);
        self.filter.note_conflict(self.analyzer.glue);
        self.backtrack(jump);
        self.propagator.learn(&self.analyzer.learnt, self.analyzer.glue);
        self.reducer.reduce_if_due(&mut self.propagator, self.conflicts);
    }

    fn bump(&mut self) {
        let (propagator, seen) = (&self.propagator, &mut self.analyzer.seen);
        if self.restarts.stable {
            let direct = seen.len();
            for lit in &self.analyzer.learnt[1..] {
                if seen.len() <= direct * REASON_BUMPS {
                    seen.extend(propagator.antecedents(lit.var(), &mut Lit::default()).iter().map(|lit| lit.var()));
                }
            }
            if seen.len() > direct * REASON_BUMPS {
                seen.truncate(direct);
            }
            seen.sort_unstable();
            seen.dedup();
        }
        seen.iter().for_each(|&var| self.activities.bump(var, &propagator.roles));
        self.activities.decay(self.restarts.decay());
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        let roles = std::mem::take(&mut self.propagator.roles);
        self.propagator.backtrack(level, |lit| {
            self.phases.save(lit);
            self.activities.insert(lit.var(), &roles);
        });
        self.propagator.roles = roles;
        self.guide.backtrack(level);
    }

    /// Keeps the decisions that would be made again anyway.
    fn restart(&mut self) {
        self.restarts.note_restart(self.conflicts, self.ticks());
        let mut level = 0;
        if self.rotate_filter() {
            self.phases.forget_target();
        } else if let Some(next) = self.most_active() {
            level = self.propagator.level().min(self.assumptions.len() as u32);
            let stays = |lit: Lit| self.activities.score(lit.var()) > self.activities.score(next);
            while level < self.propagator.level() && self.propagator.decision(level + 1).is_some_and(stays) {
                level += 1;
            }
        }
        if self.restarts.stable {
            self.phases.forget_target();
        }
        self.backtrack(level);
    }

    /// The most active open variable; a filtered one only if there is no other.
    fn most_active(&mut self) -> Option<Var> {
        if self.propagator.trail().len() + self.removed.variables == self.propagator.variables() {
            return None;
        }
        let is_open = |var: Var| self.propagator.is_free(var) && self.status[var.index()] != Status::Removed;
        let mut best: Option<Var> = None;
        for role in [Role::Original, Role::Hint, Role::Auxiliary] {
            if (role <= self.propagator.scope || best.is_none())
                && let Some(var) = self.activities.best(role, is_open)
                && best.is_none_or(|best| self.activities.score(var) > self.activities.score(best))
            {
                best = Some(var);
            }
        }
        best
    }

    fn next_in_sweep(&mut self) -> Option<Var> {
        let is_wanted = |&index: &usize| {
            let is_open = self.propagator.is_free(Var::new(index)) && self.status[index] != Status::Removed;
            is_open && self.propagator.roles[index] <= self.propagator.scope
        };
        self.sweep = (self.sweep?..self.status.len()).find(is_wanted);
        self.sweep.map(Var::new)
    }

    fn decide(&mut self) -> Option<Verdict> {
        while let Some(&assumption) = self.assumptions.get(self.propagator.level() as usize) {
            if self.propagator.is_false(assumption) {
                self.analyzer.decisions_behind(&self.propagator, &[assumption]);
                return Some(Verdict::Refuted(
                    self.analyzer.learnt.iter().map(|&lit| !lit).chain([assumption]).collect(),
                ));
            }
            if !self.propagator.is_true(assumption) {
                self.propagator.decide(assumption);
                return None;
            }
            self.propagator.open_level();
        }
        if let Some(lit) = self.guide.decision(&mut self.propagator) {
            self.decisions += 1;
            self.propagator.decide(lit);
            return None;
        }
        let Some(var) = self.next_in_sweep().or_else(|| self.most_active()) else {
            let mut model: Vec<bool> =
                Var::below(self.status.len()).map(|var| self.propagator.is_true(var.lit(true))).collect();
            self.removed.repair(&mut model);
            self.guide.note_model();
            return Some(Verdict::Model(model));
        };
        self.decisions += 1;
        let value = self.filter.preferred(var).unwrap_or_else(|| self.phases.value(var, self.restarts.stable));
        self.propagator.decide(var.lit(value));
        None
    }
}
