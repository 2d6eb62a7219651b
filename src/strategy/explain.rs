//! Why there is no solution: a minimal set of assumptions and constraints that cannot hold together.
//!
//! A formula's constraints are switched on and off in one solver. A model's share their auxiliaries, so there each subset
//! is encoded and solved anew.

use std::ops::Range;

use super::Job;
use crate::cnf::{Cited, Cnf, Switched};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::problems::{Assumed, Decimal, Parts, Problem};

/// Assumptions and constraints that cannot all hold, although any fewer of them can.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// A formula's literals, in the order in which they were assumed.
    pub assumptions: Vec<i32>,
    /// The assumptions of a formula or a problem in words, with names where there are any.
    pub assumed: Vec<String>,
    /// In the order of the input.
    pub constraints: Vec<Citation>,
    /// Whether they can hold together after all, but not in a best solution of the problem.
    pub needs_optimum: bool,
    /// Whether some constraint may be needless, because the problem could not be built without it.
    pub may_have_needless: bool,
}

/// A constraint in the terms of its input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Citation {
    /// Its place among the input's clauses or constraints, counted from 1.
    pub number: usize,
    /// Its line, if it comes from a file.
    pub line: Option<u64>,
    /// What it says, with names where there are any. A long text is cut short.
    pub text: String,
}

/// The same for a problem.
pub(crate) struct Clash {
    /// By their places among those given.
    pub(crate) assumed: Vec<usize>,
    pub(crate) constraints: Vec<Citation>,
    /// What the objective measures and its best value, if only that rules the assumptions out.
    pub(crate) optimum: Option<(&'static str, Decimal)>,
    /// False if the problem could not be built without some constraint, which may then be needless.
    pub(crate) is_minimal: bool,
}

impl Job<'_> {
    /// `None` if there is a solution.
    pub(crate) fn explain(self, cnf: &Cnf) -> Result<Option<Explanation>> {
        self.settings.validate_for_learning()?;
        // Without switches the solver may simplify, and finds a solution sooner.
        if self.solve(cnf, None)?.is_some() {
            return Ok(None);
        }
        let assumptions =
            self.settings.assumptions.iter().map(|&literal| cnf.lit(literal)).collect::<Result<Vec<_>>>()?;
        self.budget.ask_for(2 * cnf.size() * size_of::<u32>())?;
        let formula = Switched::new(cnf, &assumptions)?;
        let switches = self.minimal_switches(&formula)?;
        let mut explanation = Explanation::default();
        for switch in switches.ok_or_else(|| Error::Internal("the constraints hold, but not their clauses".into()))? {
            match formula.cited(switch) {
                Cited::Assumption(lit) => {
                    explanation.assumptions.push(lit.dimacs());
                    explanation.assumed.push(cnf.spelt(lit));
                }
                Cited::Constraint { number, line, text } => {
                    explanation.constraints.push(Citation { number, line, text })
                }
            }
        }
        Ok(Some(explanation))
    }

    /// An objective plays no part.
    pub(crate) fn explain_model(self, model: &Model) -> Result<Option<Explanation>> {
        let kept =
            self.minimal_subset(model.constraints.len(), &mut |kept| self.is_solvable(&model.with_only(kept)))?;
        let cite = |at: usize| {
            let text = model.constraint_text(at, []);
            Citation { number: at + 1, line: None, text }
        };
        Ok(kept.map(|kept| Explanation { constraints: kept.into_iter().map(cite).collect(), ..Explanation::default() }))
    }

    /// The places of a minimal set of these groups of constraints that has no solution. A constraint in none always holds.
    pub(crate) fn clashing_groups(self, model: &Model, groups: &[Vec<Range<usize>>]) -> Result<Option<Vec<usize>>> {
        let members = |group: usize| groups[group].iter().cloned().flatten();
        let mut is_fixed = vec![true; model.constraints.len()];
        for at in (0..groups.len()).flat_map(members) {
            is_fixed[at] = false;
        }
        let fixed: Vec<usize> = (0..is_fixed.len()).filter(|&at| is_fixed[at]).collect();
        self.minimal_subset(groups.len(), &mut |kept| {
            let kept: Vec<usize> = fixed.iter().copied().chain(kept.iter().copied().flat_map(members)).collect();
            self.is_solvable(&model.with_only(&kept))
        })
    }

    pub(crate) fn explain_problem(self, problem: &Problem, assumed: &[Assumed]) -> Result<Option<Clash>> {
        let parts = Parts::of(problem)?;
        // The model of a colouring has only so many colours as are known to be enough, so it already leans on the optimum.
        let uncoloured = if let Problem::Color { graph, colors: None } = problem { Some(graph) } else { None };
        if let Some(obstacle) = parts.obstacle() {
            parts.model(&[], assumed.iter(), None)?;
            let constraints = vec![Citation { number: 1, line: None, text: obstacle.into() }];
            return Ok(Some(Clash { assumed: Vec::new(), constraints, optimum: None, is_minimal: true }));
        } else if uncoloured.is_none() {
            let clash = self.clash(&parts, assumed, None)?;
            if clash.is_some() {
                return Ok(clash);
            }
        }
        if assumed.is_empty() {
            return Ok(None);
        }
        let Some(units) = self.optimum(problem)? else { return Ok(None) };
        let built = problem.build(true)?;
        let optimum = Some((built.measure, built.decimal(units)));
        let parts = uncoloured.map_or(parts, |graph| Parts::Edges(graph, units as usize));
        Ok(self.clash(&parts, assumed, Some(units))?.map(|clash| Clash { optimum, ..clash }))
    }

    /// `None` if the problem has no objective, or no solution.
    pub(crate) fn optimum(self, problem: &Problem) -> Result<Option<i64>> {
        let solving = self.settings.for_optimum();
        let model = problem.build_for(true, Job::new(&solving, self.budget).solving_target())?.model;
        if model.goal.is_none() { Ok(None) } else { self.optimum_of(&model) }
    }

    /// Among the solutions that are as good as the bound.
    fn clash(self, parts: &Parts<'_>, assumed: &[Assumed], bound: Option<i64>) -> Result<Option<Clash>> {
        let split = |kept: &[usize]| {
            let (assumptions, constraints) = kept.split_at(kept.partition_point(|&at| at < assumed.len()));
            (assumptions.to_vec(), constraints.iter().map(|at| at - assumed.len()).collect::<Vec<usize>>())
        };
        let all = assumed.len() + parts.len();
        let is_solvable = |kept: &[usize]| {
            let (assumptions, constraints) = split(kept);
            match parts.model(&constraints, assumptions.iter().map(|&at| &assumed[at]), bound) {
                Ok(model) => self.is_solvable(&model).map(Some),
                Err(error) if kept.len() == all => Err(error),
                // Without the constraint that bounds it, a variable can have too many values.
                Err(_) => Ok(None),
            }
        };
        let mut has_failed = false;
        let kept = self.minimal_subset(all, &mut |kept| {
            let found = is_solvable(kept)?;
            has_failed |= found.is_none();
            Ok(found != Some(false))
        })?;
        let Some(kept) = kept else { return Ok(None) };
        let mut is_minimal = true;
        for at in (0..kept.len()).filter(|_| has_failed) {
            is_minimal &= is_solvable(&[&kept[..at], &kept[at + 1..]].concat())? == Some(true);
        }
        let (assumed, constraints) = split(&kept);
        let cite = |at: usize| {
            let (line, text) = parts.cited(at);
            Citation { number: at + 1, line, text }
        };
        Ok(Some(Clash { assumed, constraints: constraints.into_iter().map(cite).collect(), optimum: None, is_minimal }))
    }

    fn is_solvable(self, model: &Model) -> Result<bool> {
        Ok(self.solve_model(model, &mut |_| {})?.is_some())
    }

    /// Leaves out ever shorter runs of the items, wherever the others still have no solution. `None` if all have one.
    fn minimal_subset(
        self,
        items: usize,
        is_solvable: &mut dyn FnMut(&[usize]) -> Result<bool>,
    ) -> Result<Option<Vec<usize>>> {
        self.settings.validate_for_learning()?;
        let mut kept: Vec<usize> = (0..items).collect();
        if is_solvable(&kept)? {
            return Ok(None);
        }
        let mut length = items.next_power_of_two();
        while length > 0 {
            let mut start = 0;
            while start < kept.len() {
                self.budget.check()?;
                let rest = [&kept[..start], &kept[kept.len().min(start + length)..]].concat();
                if is_solvable(&rest)? {
                    start += length
                } else {
                    kept = rest
                }
                // Each pass takes about as many tests as all before it.
                self.budget
                    .monitor
                    .set_done((1.0 + start.min(kept.len()) as f64 / kept.len().max(1) as f64) / (2 * length) as f64);
            }
            length /= 2;
        }
        Ok(Some(kept))
    }
}
