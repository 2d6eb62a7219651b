//! What guides the searches: the order of decisions, and which variables are worth freeing in a neighbourhood.

use super::loader::Loader;
use crate::cnf::{Jagged, Pick, Tier};
use crate::engine::lazy::bound::Side;
use crate::engine::lazy::outline::side_of;
use crate::model::{Comparison, Constraint, Decision, Linear, Variable};

impl Loader<'_> {
    pub(super) fn advise(&mut self) {
        let model = self.model;
        for tier in &model.guide {
            let members = tier.members.iter().map(|&member| self.decided_side(member)).collect();
            self.outline.tiers.push(tier.with(members));
        }
        let trail = &self.network.trail;
        let mut is_taken = vec![false; trail.variables()];
        let guided = self.outline.tiers.iter().flat_map(|tier| &tier.members);
        self.outline.primary =
            guided.copied().filter(|side| !std::mem::replace(&mut is_taken[side.variable()], true)).collect();
        if self.outline.primary.is_empty() {
            let mut follows = vec![false; model.variables.len()];
            for variable in model.constraints.iter().filter_map(|constraint| self.result_of(constraint)) {
                follows[variable.index()] = true;
            }
            self.outline.primary =
                model.variables().filter(|variable| !follows[variable.index()]).map(side_of).collect();
            let mut starts = [&self.outline.starts[..], &self.sequenced].concat();
            starts.sort_unstable();
            starts.dedup();
            self.outline.tiers.push(Tier { members: starts, pick: Pick::LowestValue, descends: false });
        }
        self.outline.tiers.retain(|tier| !tier.members.is_empty());
        let cost = self.outline.cost.as_ref().map(|cost| cost.side.variable());
        self.outline.primary.retain(|&side| !trail.is_fixed(side) && Some(side.variable()) != cost);
        if cost.is_some() {
            for constraint in &model.constraints {
                self.outline
                    .scopes
                    .push(constraint.variables().into_iter().map(|variable| side_of(variable).variable() as u32));
            }
            let mentions =
                self.outline.scopes.entries().map(|(constraint, variable)| (variable as usize, constraint as u32));
            self.outline.mentions = Jagged::grouped(trail.variables(), mentions);
        }
    }

    fn decided_side(&mut self, decision: Decision) -> Side {
        match decision {
            Decision::Term { weight, variable, .. } => side_of(variable).signed_as(weight),
            Decision::Truth(condition) => {
                let lit = self.condition(condition);
                self.indicator(lit).0
            }
        }
    }

    /// The variable that the constraint seems to be there to work out.
    fn result_of(&self, constraint: &Constraint) -> Option<Variable> {
        let span = |&(weight, variable): &(i64, Variable)| weight.abs().saturating_mul(self.span(side_of(variable)));
        match constraint {
            Constraint::Arithmetic(_, operands) => Some(operands[2].terms.first()?.1),
            Constraint::Maximum { result, .. } => Some(result.terms.first()?.1),
            Constraint::Element { result, .. } => Some(*result),
            Constraint::Table(table) if table.allowed && table.variables.len() == 2 => (table.rows().len() as u64
                <= self.model.variables[table.variables[0].index()].size)
                .then(|| table.variables[1]),
            Constraint::Linear(Linear { guard: Some(guard), .. }) => {
                self.model.variables[guard.variable.index()].is_boolean().then_some(guard.variable)
            }
            Constraint::Linear(Linear { sum, comparison: Comparison::Equal, .. }) => {
                let widest = sum.terms.iter().max_by_key(|term| span(term))?;
                (widest.0.abs() == 1 && span(widest) > 1).then_some(widest.1)
            }
            _ => None,
        }
    }
}
