//! What the tactics have found out together: the best solution, and bounds that every better one keeps to.

use std::sync::Arc;

use super::bound::Bound;
use super::outline::Outline;
use super::solver::Solver;
use crate::model::INFINITY;

/// A way to use a solver for finding better solutions, or for proving that there are none.
pub(crate) trait Tactic: Send {
    fn solver(&mut self) -> &mut Solver;

    /// Takes in what the others have found.
    fn catch_up(&mut self, standing: &Standing);

    /// Searches until the solver's ticks have reached `until`, or it has a solution or a proof.
    fn advance(&mut self, until: u64) -> Option<Arc<[i64]>>;

    /// A cost that it has proved no better solution to be below, beyond what its solver knows. It is in the solver's units.
    fn proved_bound(&self) -> i64 {
        -INFINITY
    }

    /// About the least cost that it has shown by its own means. It only serves to judge the tactic.
    fn own_bound(&self) -> i64 {
        self.proved_bound()
    }

    /// Whether that bound is still to come.
    fn is_warming_up(&self) -> bool {
        false
    }
}

pub(crate) struct Standing {
    outline: Arc<Outline>,
    pub(super) best: Option<Arc<[i64]>>,
    /// In the solver's units: the cost of the best solution, and one that no solution is below.
    pub(crate) cost: i64,
    pub(crate) least: i64,
    /// For each side its bound, and these in the order in which they have risen.
    lowers: Vec<i64>,
    news: Vec<Bound>,
    /// Whether there is no better solution.
    pub(crate) is_over: bool,
    /// As `Solver::overflow`. From then on nothing counts as proved.
    pub(crate) overflow: Option<Option<usize>>,
}

impl Standing {
    pub(crate) fn new(solver: &Solver) -> Self {
        Self {
            outline: Arc::clone(&solver.outline),
            best: None,
            cost: INFINITY,
            least: solver.outline.cost.as_ref().map_or(0, |cost| solver.network.trail.root(cost.side)),
            lowers: vec![-INFINITY; 2 * solver.outline.variables],
            news: Vec::new(),
            is_over: false,
            overflow: None,
        }
    }

    /// For another solver of the same model. Of all that has been found, it has only the best solution.
    pub(crate) fn afresh(&self, solver: &Solver) -> Self {
        Self { best: self.best.clone(), cost: self.cost, ..Self::new(solver) }
    }

    /// The values of the model's variables in the best solution.
    pub(crate) fn best(&self) -> Option<&[i64]> {
        Some(&self.best.as_ref()?[1..=self.outline.model_variables])
    }

    /// The best solution's cost in the model's units.
    pub(crate) fn best_cost(&self) -> Option<i64> {
        self.best.as_ref().and(self.outline.cost.as_ref()).map(|cost| cost.in_model(self.cost))
    }

    /// It has been proved by other means that there is no better solution.
    pub(crate) fn conclude(&mut self) {
        (self.least, self.is_over) = (self.cost, true);
    }

    pub(crate) fn has_cost(&self) -> bool {
        self.outline.cost.is_some()
    }

    /// `least` in the model's units.
    pub(crate) fn least_cost(&self) -> i64 {
        self.outline.cost.as_ref().map_or(0, |cost| cost.in_model(self.least))
    }

    pub(crate) fn offer(&mut self, values: Arc<[i64]>) {
        let cost = self.outline.cost.as_ref().map_or(0, |cost| cost.of(&values));
        if cost < self.cost {
            (self.best, self.cost) = (Some(values), cost);
            self.is_over |= self.least >= cost;
        }
    }

    /// Takes in what a tactic knows, and a solution that it may have found.
    pub(crate) fn update(&mut self, tactic: &mut dyn Tactic, found: Option<Arc<[i64]>>) {
        found.into_iter().for_each(|values| self.offer(values));
        let (proved, solver) = (tactic.proved_bound(), tactic.solver());
        let least =
            self.outline.cost.as_ref().map(|cost| cost.side.at_least(proved.max(solver.network.trail.root(cost.side))));
        self.overflow = self.overflow.or(solver.overflow());
        for bound in solver.network.trail.take_news().chain(least) {
            if let Some(lower) = self.lowers.get_mut(bound.side.index()).filter(|lower| **lower < bound.value) {
                *lower = bound.value;
                self.news.push(bound);
            }
        }
        let proved =
            if solver.network.is_refuted { self.cost } else { least.map_or(0, |least| least.value).min(self.cost) };
        if self.overflow.is_none() {
            self.least = self.least.max(proved);
        }
        self.is_over |= solver.network.is_refuted || proved.max(self.least) >= self.cost;
    }

    /// Holds a solver to better solutions. `heard` is how much of the news it has had. True if the best one is new to it.
    pub(super) fn inform(&self, solver: &mut Solver, heard: &mut usize) -> bool {
        let is_new = |bound: &&Bound| solver.network.trail.root(bound.side) < bound.value;
        solver.pending.extend(self.news[std::mem::replace(heard, self.news.len())..].iter().filter(is_new));
        let (Some(best), Some(cost)) = (&self.best, &self.outline.cost) else { return false };
        if Arc::ptr_eq(best, &solver.best) {
            return false;
        }
        solver.best = Arc::clone(best);
        solver.brancher.target = Arc::clone(best);
        solver.pending.push(cost.side.at_most(self.cost - 1));
        solver.backtrack(0);
        true
    }
}
