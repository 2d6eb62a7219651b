//! Set algebra on sets that may be too large to list.
//!
//! Operands that can be listed go through the algebra on cubes. Otherwise their circuits are joined, and the result is
//! a formula again. A circuit with hidden inputs cannot be negated, so it is first replaced by one without.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::Job;
use super::set::Set;
use crate::cnf::{Circuit, Lit, Var};
use crate::cube::CubeSet;
use crate::error::Result;

/// Taking cofactors again and again can double a circuit each time. Past this many times its first size, and this much
/// more, it is replaced by its diagram's.
const MAX_GROWTH: (usize, usize) = (4, 10_000);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Combination {
    Intersection,
    Union,
    Difference,
    SymmetricDifference,
}

/// What is done to one set. Variables count from 1, and literals are DIMACS numbers.
#[derive(Clone, Copy)]
pub(crate) enum Change<'a> {
    /// Nothing but what is done to every result.
    Merge,
    Complement,
    Cofactor(&'a [i32]),
    Exists(&'a [u32]),
    ForAll(&'a [u32]),
    Derivative(&'a [u32]),
}

impl Combination {
    fn of_lists(self, first: &CubeSet, second: &CubeSet) -> Result<CubeSet> {
        match self {
            Self::Intersection => first.intersection(second),
            Self::Union => first.union(second),
            Self::Difference => first.difference(second),
            Self::SymmetricDifference => first.symmetric_difference(second),
        }
    }

    /// An operand that is negated must hide nothing.
    pub(super) fn of_circuits(self, first: &Circuit, second: &Circuit) -> Circuit {
        let (mut joined, columns) = (Circuit::new(first.columns()), plain_columns(first.columns()));
        let [a, b] = [first, second].map(|operand| joined.add_copy(operand, &columns));
        // What both ask for stays outside the choice, where it propagates. Two versions of a formula share nearly all.
        let [ours, theirs] = [a, b].map(|wire| joined.conjuncts(&[wire]));
        let in_theirs: HashSet<Lit> = theirs.iter().copied().collect();
        let (mut conditions, ours): (Vec<Lit>, Vec<Lit>) = ours.into_iter().partition(|wire| in_theirs.contains(wire));
        let shared: HashSet<Lit> = conditions.iter().copied().collect();
        let theirs = theirs.into_iter().filter(|wire| !shared.contains(wire)).collect();
        let [a, b] = [ours, theirs].map(|own| joined.and(own));
        conditions.push(match self {
            Self::Intersection => joined.and(vec![a, b]),
            Self::Union => joined.or([a, b]),
            Self::Difference => joined.and(vec![a, !b]),
            Self::SymmetricDifference => joined.xor(a, b),
        });
        joined.output = joined.and(joined.conjuncts(&conditions));
        joined
    }
}

impl Change<'_> {
    fn of_list(self, set: &CubeSet) -> Result<CubeSet> {
        match self {
            Self::Merge => Ok(set.clone()),
            Self::Complement => Ok(set.complement()),
            Self::Cofactor(literals) => set.cofactor(literals),
            Self::Exists(variables) => set.exists(variables),
            Self::ForAll(variables) => set.for_all(variables),
            Self::Derivative(variables) => set.derivative(variables),
        }
    }
}

fn plain_columns(width: usize) -> Vec<Lit> {
    Var::below(width).map(|var| var.lit(true)).collect()
}

/// The circuit with each of these variables replaced by a value, or by a hidden input for `None`.
fn substituted(circuit: &Circuit, values: impl IntoIterator<Item = (u32, Option<bool>)>) -> Circuit {
    let (mut result, mut columns) = (Circuit::new(circuit.columns()), plain_columns(circuit.columns()));
    for (variable, value) in values {
        columns[variable as usize - 1] = match value {
            Some(value) => result.constant(value),
            None => result.hidden(),
        };
    }
    result.output = result.add_copy(circuit, &columns);
    result
}

impl Job<'_> {
    pub(crate) fn combine(self, combination: Combination, first: &Set, second: &Set) -> Result<Set> {
        first.check_width(second)?;
        if let Some([first, second]) = self.as_lists(first, second)? {
            return self.shortened(self.budget.guard(|| combination.of_lists(&first, &second))??).map(Set::from);
        }
        let first = self.circuit(first, combination == Combination::SymmetricDifference)?;
        let second = self.circuit(second, !matches!(combination, Combination::Intersection | Combination::Union))?;
        Ok(Set::from(&combination.of_circuits(&first, &second)))
    }

    pub(crate) fn change(self, set: &Set, change: Change<'_>) -> Result<Set> {
        // On no cubes at all, this only checks the variables.
        if !matches!(change, Change::Complement) {
            change.of_list(&CubeSet::empty(set.width()))?;
        }
        if let Some(list) = self.as_handy_list(set)? {
            return self.shortened(self.budget.guard(|| change.of_list(&list))??).map(Set::from);
        }
        let mut circuit = self.circuit(set, matches!(change, Change::Complement | Change::Derivative(_)))?;
        Ok(Set::from(&match change {
            Change::Merge => circuit,
            Change::Complement => {
                circuit.output = !circuit.output;
                circuit
            }
            Change::Cofactor(literals) => {
                substituted(&circuit, literals.iter().map(|&literal| (literal.unsigned_abs(), Some(literal > 0))))
            }
            Change::Exists(variables) => substituted(&circuit, variables.iter().map(|&variable| (variable, None))),
            Change::ForAll(variables) => self.fold_cofactors(circuit, variables, Combination::Intersection)?,
            Change::Derivative(variables) => {
                self.fold_cofactors(circuit, variables, Combination::SymmetricDifference)?
            }
        }))
    }

    /// The same set over `width` columns, among which each of its own goes to its place. The others are free.
    pub(crate) fn rearranged(self, set: &Set, width: usize, places: &[usize]) -> Result<Set> {
        if let (Some(list), None) = (&set.list, &set.formula) {
            return Ok(list.rearranged(width, places).into());
        }
        let mut moved = Circuit::new(width);
        let columns: Vec<Lit> = places.iter().map(|&place| Var::new(place).lit(true)).collect();
        moved.output = moved.add_copy(&self.circuit(set, false)?, &columns);
        Ok(Set::new(None, Some(moved.clauses(moved.output)), width))
    }

    fn fold_cofactors(self, mut circuit: Circuit, variables: &[u32], combination: Combination) -> Result<Circuit> {
        let mut most = MAX_GROWTH.0 * circuit.size() + MAX_GROWTH.1;
        for &variable in variables {
            self.budget.check()?;
            let [low, high] = [false, true].map(|value| substituted(&circuit, [(variable, Some(value))]));
            circuit = substituted(&combination.of_circuits(&low, &high), []);
            if circuit.size() > most {
                circuit = self.without_hidden(&circuit.clauses(circuit.output))?;
                most = most.max(MAX_GROWTH.0 * circuit.size());
            }
        }
        Ok(circuit)
    }

    /// Both sets as lists, unless one had better stay a formula.
    pub(super) fn as_lists<'s>(self, first: &'s Set, second: &'s Set) -> Result<Option<[Cow<'s, CubeSet>; 2]>> {
        let most = first.fair_rival().max(second.fair_rival());
        let list = |set: &'s Set| most.map_or_else(|| self.as_handy_list(set), |most| self.as_list(set, most));
        let Some(first) = list(first)? else { return Ok(None) };
        Ok(list(second)?.map(|second| [first, second]))
    }
}
