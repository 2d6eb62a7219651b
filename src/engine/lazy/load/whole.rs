//! Loads a whole model: its variables, each constraint by its kind, and its cost.

use num_integer::Integer;

use super::linear::terms_of;
use super::loader::Loader;
use crate::cnf::Lit;
use crate::engine::lazy::bound::Side;
use crate::engine::lazy::network::Network;
use crate::engine::lazy::outline::{Cost, Outline, side_of};
use crate::engine::lazy::rules::{Effort, Holes};
use crate::engine::lazy::solver::Solver;
use crate::engine::lazy::trail::TRUE;
use crate::error::{Error, Result};
use crate::model::{Constraint, INFINITY, Model, Operation, Sum, Variable, narrowed};
use crate::search::Budget;

/// A domain with more holes than this gets a propagator for them.
const MAX_HOLE_CLAUSES: usize = 1000;
/// About what a variable takes, with its lists.
const VARIABLE_BYTES: usize = 500;

/// With `implied`, it also takes the constraints that follow from the others.
pub(crate) fn load(model: &Model, implied: bool, budget: &Budget) -> Result<Solver> {
    budget.ask_for(model.variables.len() * VARIABLE_BYTES)?;
    let mut loader = Loader {
        model,
        budget,
        network: Network::new(),
        outline: Outline { model_variables: model.variables.len(), ..Outline::default() },
        equalities: vec![Vec::new(); model.variables.len()],
        constants: Default::default(),
        booleans: Default::default(),
        row_terms: 0,
        sequenced: Vec::new(),
    };
    for data in &model.variables {
        let (low, high) = data.domain.ends().unwrap_or((1, 0));
        loader.network.add_variable(low, high);
    }
    for variable in model.variables() {
        loader.exclude_holes(variable);
    }
    for constraint in model.constraints.iter().chain(model.implied.iter().filter(|_| implied)) {
        if loader.network.is_refuted {
            break;
        }
        budget.check()?;
        loader.constraint(constraint)?;
    }
    if let Some(goal) = &model.goal {
        loader.outline.cost = Some(loader.cost(&goal.cost()));
    }
    loader.advise();
    loader.outline.value_lits.push(Vec::new());
    let mut is_relaxed = vec![false; loader.network.trail.variables()];
    let costs = loader.outline.cost.iter().map(|cost| &cost.terms);
    for term in loader.outline.rows.iter().map(|row| &row.terms).chain(costs).flatten() {
        is_relaxed[term.1.variable()] = true;
    }
    for variable in model.variables() {
        loader.link_values(variable, &is_relaxed);
    }
    let Loader { network, mut outline, .. } = loader;
    outline.variables = network.trail.variables();
    outline.shown =
        model.variables().filter(|variable| !model.variables[variable.index()].hidden).map(side_of).collect();
    Ok(Solver::new(network, outline))
}

impl Loader<'_> {
    fn exclude_holes(&mut self, variable: Variable) {
        let (side, domain) = (side_of(variable), &self.model.variables[variable.index()].domain);
        if domain.ranges().len() > MAX_HOLE_CLAUSES {
            return self.network.add_rule(Holes { variable: side, domain: domain.clone() }, Effort::Light);
        }
        for pair in domain.ranges().windows(2) {
            let lits = [side.at_most(pair[0].1), side.at_least(pair[1].0)].map(|bound| self.lit(bound));
            self.network.add_clause(&lits);
        }
    }

    fn constraint(&mut self, constraint: &Constraint) -> Result<()> {
        match constraint {
            Constraint::Clause(conditions) => {
                let lits: Vec<Lit> = conditions.iter().map(|&condition| self.condition(condition)).collect();
                self.clause(&lits);
            }
            Constraint::Cardinality { conditions, least, most } => {
                let lits: Vec<Lit> = conditions.iter().map(|&condition| self.condition(condition)).collect();
                self.cardinality(&lits, *least, *most);
            }
            Constraint::Table(table) => {
                self.budget.ask_for(table.rows().len() * VARIABLE_BYTES)?;
                self.table(table);
            }
            Constraint::AllDifferent(members) => self.all_different(members),
            Constraint::Linear(linear) => self.linear(linear),
            Constraint::Element { index, first, array, result } => self.element(*index, *first, array, *result),
            Constraint::Circuit { successors, first } => self.circuit(successors, *first),
            Constraint::Arithmetic(Operation::Times, operands) => self.product(operands),
            Constraint::Arithmetic(..) => {
                return Err(Error::Internal(format!("a {} has not been lowered", constraint.name())));
            }
            Constraint::Maximum { items, result } => self.maximum(items, result),
            Constraint::Cumulative { tasks, capacity } => self.cumulative(tasks, capacity)?,
            Constraint::Disjunctive(tasks) => self.disjunctive(tasks)?,
        }
        Ok(())
    }

    fn cost(&mut self, sum: &Sum) -> Cost {
        let (mut terms, constant) = self.collected(&terms_of(sum));
        let scale = terms.iter().fold(0, |divisor, term| term.0.gcd(&divisor)).max(1);
        let offset = narrowed(constant + i128::from(sum.constant));
        for term in &mut terms {
            term.0 /= scale;
        }
        let in_units = |cost: i128| match narrowed(cost) {
            end if end.abs() == INFINITY => end,
            cost => Integer::div_ceil(&(cost - offset), &scale),
        };
        let (least, most) = (in_units(self.model.least_cost().into()), in_units(self.model.ends(sum).1));
        let side = match terms[..] {
            [] => Side::ZERO,
            [(_, side)] => side,
            _ => {
                let side = self.network.add_variable(least, most);
                self.enforce(TRUE, &[&terms[..], &[(-1, side)]].concat(), 0);
                side
            }
        };
        self.network.require(side.at_least(least));
        Cost { side, terms, scale, offset }
    }

    /// Tells the relaxation how a variable and the literals of its values go together, as far as it has them.
    fn link_values(&mut self, variable: Variable, is_relaxed: &[bool]) {
        let (cases, side) = (std::mem::take(&mut self.equalities[variable.index()]), side_of(variable));
        let lits: Vec<Lit> = cases.iter().map(|case| case.1).collect();
        let is_whole = lits.len() as u64 == self.model.variables[variable.index()].size;
        if lits.iter().any(|&lit| is_relaxed[self.meaning(lit).side.variable()]) && self.wants_rows() {
            let terms = lits.iter().map(|&lit| (1, self.meaning(lit).side)).collect();
            self.note_row(terms, is_whole.into(), 1);
            if is_relaxed[side.variable()] && is_whole {
                self.note_cases(side, &cases);
            } else if is_relaxed[side.variable()] {
                for &(value, lit) in &cases {
                    self.note_unless(&[!lit], &[(1, side)], value);
                    self.note_unless(&[!lit], &[(-1, side)], -value);
                }
            }
        }
        if is_whole && !lits.is_empty() {
            // The last value that is left follows at once, and not only when the bounds have met.
            self.network.add_clause(&lits);
        }
        self.outline.value_lits.push(if is_whole { lits } else { Vec::new() });
    }
}
