//! Goes through all solutions, each once, without a clause to block them.
//!
//! The search works under a path of bounds on shown variables. A solution extends the path until that leaves no other
//! values. Then the last bound that has not been negated yet is, and the search goes on there.

use super::bound::{Bound, Side};
use super::solver::{Outcome, Solver};
use crate::model::INFINITY;

/// A solution with a value further from 0 than this, in a variable without a bound, is taken for one of endlessly many.
const FAR: i64 = 1 << 40;

pub(crate) enum Step {
    /// The values of the model's variables.
    Solution(Vec<i64>),
    Paused,
    Done,
}

pub(crate) struct Enumeration {
    pub(crate) solver: Solver,
    path: Vec<Bound>,
    /// For each bound of the path, whether its negation has been searched.
    is_last: Vec<bool>,
    is_shown: Vec<bool>,
    is_done: bool,
}

impl Enumeration {
    pub(crate) fn new(solver: Solver) -> Self {
        let mut is_shown = vec![false; solver.outline.variables];
        for side in &solver.outline.shown {
            is_shown[side.variable()] = true;
        }
        Self { solver, path: Vec::new(), is_last: Vec::new(), is_shown, is_done: false }
    }

    /// For each shown variable without a bound, its number in the model and a search among its far values.
    pub(crate) fn far_parts(&self) -> impl Iterator<Item = (usize, Self)> {
        let sides = self.solver.outline.shown.iter().flat_map(|&side| [side, -side]);
        sides.filter(|&side| self.solver.network.trail.root(-side) == -INFINITY).map(|side| {
            let mut part = Self::new(self.solver.clone());
            part.solver.assume(&[]);
            part.solver.pending.push(side.at_least(FAR));
            (side.variable() - 1, part)
        })
    }

    /// Searches until the solver's ticks have reached `until`, or it has the next solution.
    pub(crate) fn next(&mut self, until: u64) -> Step {
        while !self.is_done {
            match self.solver.search(until, u64::MAX) {
                Outcome::Paused => return Step::Paused,
                Outcome::Refuted(core) => self.move_on(core.last().map_or(0, |last| last + 1)),
                Outcome::Found => {
                    let trail = &self.solver.network.trail;
                    let values =
                        (1..=self.solver.outline.model_variables).map(|variable| trail.lower(Side::of(variable)));
                    let values = values.collect();
                    self.extend_path();
                    self.move_on(self.path.len());
                    return Step::Solution(values);
                }
            }
        }
        Step::Done
    }

    /// Takes the decisions for as long as they are on shown variables, and then the values that those leave open.
    fn extend_path(&mut self) {
        let trail = &self.solver.network.trail;
        let mut end = trail.events.len();
        for level in self.path.len() as u32..trail.level() {
            let decision = trail.events[trail.level_end(level)];
            if !self.is_shown[decision.side.variable()] {
                end = trail.level_end(level);
                break;
            }
            self.path.push(decision.side.at_least(decision.new));
        }
        self.solver.adopt_decisions(&self.path);
        let trail = &mut self.solver.network.trail;
        trail.ticks += self.solver.outline.model_variables as u64;
        let sides = self.solver.outline.shown.iter().flat_map(|&side| [side, -side]);
        self.path.extend(
            sides.filter(|&side| trail.lower_before(side, end as u32) < trail.lower(side)).map(|side| trail.now(side)),
        );
        self.is_last.resize(self.path.len(), false);
    }

    /// Nothing is left under this much of the path.
    fn move_on(&mut self, length: usize) {
        match self.is_last[..length].iter().rposition(|&is_last| !is_last) {
            None => self.is_done = true,
            Some(at) => {
                self.path.truncate(at + 1);
                self.is_last.truncate(at + 1);
                (self.path[at], self.is_last[at]) = (!self.path[at], true);
                self.solver.assume(&self.path);
            }
        }
    }
}
