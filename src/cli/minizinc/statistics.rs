//! The lines of `-s`, under the names that MiniZinc's handbook gives them.

use std::time::{Duration, Instant};

use crate::problems::Built;
use crate::{Monitor, Solution};

pub(super) struct Statistics<'a, 'p> {
    built: &'a Built<'p>,
    is_wanted: bool,
    started: Instant,
    /// The time before the search.
    prepared: Duration,
    monitor: Monitor,
    /// That of the best solution so far.
    objective: Option<i64>,
    /// No solution has a better objective than this.
    bound: Option<i64>,
}

impl<'a, 'p> Statistics<'a, 'p> {
    /// For a search that begins now.
    pub(super) fn new(is_wanted: bool, started: Instant, built: &'a Built<'p>, monitor: Monitor) -> Self {
        let bound = built.model.objective_at(built.model.least_cost());
        Self { built, is_wanted, started, prepared: started.elapsed(), monitor, objective: None, bound }
    }

    /// Takes in a better solution, or the same one with a better bound.
    pub(super) fn note(&mut self, solution: &Solution) {
        self.objective = solution.objective();
        self.bound = solution.bound().or(self.bound);
    }

    /// The search has proved this solution the best, or that there is none.
    pub(super) fn conclude(&mut self, best: Option<&Solution>) {
        self.objective = best.and_then(Solution::objective);
        self.bound = self.objective;
    }

    /// Empty unless statistics are wanted.
    pub(super) fn text(&self, solutions: u64) -> String {
        if !self.is_wanted {
            return String::new();
        }
        let stats = self.monitor.stats();
        let searched = self.started.elapsed() - self.prepared;
        let lines = [
            ("initTime", Some(format!("{:.6}", self.prepared.as_secs_f64()))),
            ("solveTime", Some(format!("{:.6}", searched.as_secs_f64()))),
            ("solutions", Some(solutions.to_string())),
            ("objective", self.objective.map(|objective| self.built.decimal(objective).to_string())),
            ("objectiveBound", self.bound.map(|bound| self.built.decimal(bound).to_string())),
            ("engine", stats.get("engine").map(|engine| format!("{engine:?}"))),
            ("boolVariables", stats.get("variables")),
            ("clauses", stats.get("clauses")),
            ("propagators", stats.get("propagators")),
            ("nodes", stats.get("decisions").or(stats.get("steps"))),
            ("failures", stats.get("conflicts")),
            ("propagations", stats.get("propagations")),
            ("restarts", stats.get("restarts")),
        ];
        let lines = lines.into_iter().filter_map(|(name, value)| Some(format!("%%%mzn-stat: {name}={}\n", value?)));
        lines.chain(["%%%mzn-stat-end\n".into()]).collect()
    }
}
