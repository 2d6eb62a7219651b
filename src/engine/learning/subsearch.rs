//! Clause learning below a path of decisions that belongs to the caller, as listing and counting need it.
//!
//! A conflict never jumps back into that path. Its clause then asserts a literal later than it could have,
//! and may be unit unnoticed once the caller has backtracked; it still signals a conflict. The clauses
//! that were given always propagate in full.

use super::{Activities, Analyzer, Propagator, Reason, Reducer, Role, luby};
use crate::cnf::{Jagged, Lit, Var};

/// Conflicts in the shortest run between restarts.
const RESTART_UNIT: u64 = 100;
const DECAY: f64 = 0.95;

pub(crate) struct Subsearch {
    pub(crate) propagator: Propagator,
    analyzer: Analyzer,
    pub(crate) reducer: Reducer,
    pub(crate) activities: Activities,
    /// The value that a decision gives to each variable. After a search, the model that it found.
    pub(crate) phases: Vec<bool>,
    /// Learnt unit clauses. They hold everywhere, but can be assigned only at the level of the moment.
    units: Vec<Lit>,
    /// Pairs of a level and of how many of `units` are true from there on, both rising.
    asserted: Vec<(u32, usize)>,
    /// The search under way, if there is one.
    search: Option<Search>,
    /// The conflicts that a search may have before it leaves the caller's order for that of the activities.
    pub(crate) conflicts_in_order: u64,
    pub(crate) conflicts: u64,
    pub(crate) decisions: u64,
}

struct Search {
    /// The level above the caller's. It has no decision, so a conflict there ends the search.
    floor: u32,
    /// While variables are taken in the caller's order, the next one, and the conflicts up to which that goes on.
    cursor: Option<usize>,
    in_order_until: u64,
    restarts: u64,
    next_restart: u64,
}

impl Subsearch {
    /// Each clause must have two or more different variables.
    pub(crate) fn new(variables: usize, clauses: &Jagged<Lit>) -> Self {
        let (mut propagator, mut activities) = (Propagator::new(variables), Activities::default());
        propagator.load(clauses.iter().map(|clause| (clause, None)));
        activities.grow(variables);
        let (analyzer, reducer, units, asserted) = Default::default();
        Self {
            propagator,
            analyzer,
            reducer,
            activities,
            phases: vec![false; variables],
            units,
            asserted,
            search: None,
            conflicts_in_order: 0,
            conflicts: 0,
            decisions: 0,
        }
    }

    /// Opens a level of the caller's, on which the literal, if there is one, is true. False if that is a conflict.
    pub(crate) fn enter(&mut self, lit: Option<Lit>) -> bool {
        self.propagator.open_level();
        let done = self.asserted.last().map_or(0, |&(_, count)| count);
        if done < self.units.len() {
            self.asserted.push((self.propagator.level(), self.units.len()));
        }
        for &lit in lit.iter().chain(&self.units[done..]) {
            if self.propagator.is_false(lit) {
                return false;
            } else if !self.propagator.is_true(lit) {
                self.propagator.assign(lit, Reason::None);
            }
        }
        let Some(conflict) = self.propagator.propagate() else { return true };
        self.analyze(conflict);
        if self.analyzer.learnt.len() > 1 {
            self.propagator.attach(&self.analyzer.learnt, Some(self.analyzer.glue));
        }
        false
    }

    /// Undoes the levels past this one, and ends any search.
    pub(crate) fn leave(&mut self, level: u32) {
        if self.search.take().is_some_and(|search| search.cursor.is_none()) {
            self.activities.clear();
        }
        self.propagator.backtrack(level, |_| {});
        while self.asserted.pop_if(|(from, _)| *from > level).is_some() {}
        self.reducer.reduce_if_due(&mut self.propagator, self.conflicts);
    }

    fn analyze(&mut self, conflict: super::Conflict) -> u32 {
        self.conflicts += 1;
        let jump = self.analyzer.analyze(&mut self.propagator, conflict);
        self.analyzer.seen.iter().for_each(|&var| self.activities.bump(var, &self.propagator.roles));
        self.activities.decay(DECAY);
        self.propagator.ticks += 20 + 3 * self.analyzer.seen.len() as u64;
        self.units.extend((self.analyzer.learnt.len() == 1).then_some(self.analyzer.learnt[0]));
        jump
    }

    /// Looks for values of these variables that bring no conflict, and leaves them assigned until `leave`.
    /// `None` if `ticks` pass first; the next call, with the same variables, then goes on.
    pub(crate) fn complete(&mut self, variables: &[Var], ticks: u64) -> Option<bool> {
        let end = self.propagator.ticks.saturating_add(ticks);
        let mut search = match self.search.take() {
            Some(search) => search,
            None if !self.enter(None) => return Some(false),
            None => Search {
                floor: self.propagator.level(),
                cursor: Some(0),
                in_order_until: self.conflicts + self.conflicts_in_order,
                restarts: 0,
                next_restart: self.conflicts + RESTART_UNIT,
            },
        };
        let outcome = loop {
            if let Some(conflict) = self.propagator.propagate() {
                if self.propagator.level() == search.floor {
                    break Some(false);
                }
                if self.conflicts >= search.in_order_until && search.cursor.take().is_some() {
                    variables.iter().for_each(|&var| self.activities.insert(var, &self.propagator.roles));
                }
                let jump = self.analyze(conflict);
                match &mut search.cursor {
                    Some(cursor) => {
                        *cursor = 0;
                        self.propagator.backtrack(jump.max(search.floor), |_| {});
                    }
                    None => self.back_to(jump.max(search.floor)),
                }
                self.propagator.learn(&self.analyzer.learnt, self.analyzer.glue);
                self.reducer.reduce_if_due(&mut self.propagator, self.conflicts);
            } else if self.propagator.ticks >= end {
                break None;
            } else if self.conflicts >= search.next_restart {
                search.restarts += 1;
                search.next_restart = self.conflicts + RESTART_UNIT * luby(search.restarts + 1);
                self.back_to(search.floor);
            } else if let Some(var) = self.next_variable(variables, &mut search) {
                self.decisions += 1;
                self.propagator.decide(var.lit(self.phases[var.index()]));
            } else {
                let found = &self.propagator.trail()[self.propagator.level_end(search.floor - 1)..];
                found.iter().for_each(|lit| self.phases[lit.var().index()] = lit.value());
                break Some(true);
            }
        };
        self.search = Some(search);
        outcome
    }

    fn next_variable(&mut self, variables: &[Var], search: &mut Search) -> Option<Var> {
        let propagator = &self.propagator;
        if propagator.trail().len() == propagator.variables() {
            return None;
        }
        let Some(cursor) = &mut search.cursor else {
            return self.activities.best(Role::Original, |var| propagator.is_free(var));
        };
        *cursor += variables[*cursor..].iter().position(|&var| propagator.is_free(var))?;
        Some(variables[*cursor])
    }

    fn back_to(&mut self, level: u32) {
        let roles = std::mem::take(&mut self.propagator.roles);
        self.propagator.backtrack(level, |lit| {
            self.phases[lit.var().index()] = lit.value();
            self.activities.insert(lit.var(), &roles);
        });
        self.propagator.roles = roles;
    }
}
