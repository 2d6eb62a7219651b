//! A formula as a checkpoint carries it: all that is needed to go on with its search, whatever becomes of
//! the encodings and the reduction. Variables and literals are DIMACS numbers. The fields are part of its format.

use serde::{Deserialize, Serialize};

use crate::cnf::{Cnf, Jagged, Lit, Reduced, Shown, Var};
use crate::encode::Entry;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredFormula {
    /// Each list ends in 0.
    clauses: Vec<i32>,
    at_most_one: Vec<i32>,
    /// For each variable here, that of the input or its encoding. The first `shown` tell solutions apart.
    originals: Vec<Lit>,
    shown: usize,
    always_extends: bool,
    leading: Vec<Lit>,
    /// The literals of the input or its encoding that hold in every solution, and its shown variables that are free.
    fixed: Vec<Lit>,
    unconstrained: usize,
    pub(super) is_listed: bool,
    /// If a model's solutions are listed, how the encoding spells its shown variables.
    pub(super) spelling: Vec<Entry>,
}

impl StoredFormula {
    pub(super) fn new(formula: &Reduced, is_listed: bool, spelling: Vec<Entry>) -> Self {
        let positive = |variables: &[Var]| variables.iter().map(|var| var.lit(true)).collect();
        Self {
            clauses: flat(&formula.clauses),
            at_most_one: flat(&formula.groups),
            originals: positive(&formula.originals),
            shown: formula.shown,
            always_extends: formula.always_extends,
            leading: positive(&formula.leading),
            fixed: formula.fixed.clone(),
            unconstrained: formula.unconstrained,
            is_listed,
            spelling,
        }
    }

    /// `None` if it makes no sense, or does not fit the columns of a listing.
    pub(super) fn into_formula(self, columns: Option<Shown<'_>>) -> Option<Reduced> {
        let variables = |lits: Vec<Lit>| lits.into_iter().map(Lit::var).collect();
        let formula = Reduced {
            clauses: lists(&self.clauses),
            groups: lists(&self.at_most_one),
            originals: variables(self.originals),
            shown: self.shown,
            always_extends: self.always_extends,
            leading: variables(self.leading),
            fixed: self.fixed,
            unconstrained: self.unconstrained,
        };
        let has_columns =
            |columns: Shown<'_>| formula.originals[..formula.shown].iter().all(|&var| columns.column(var).is_some());
        (formula.is_well_formed() && formula.unconstrained <= Cnf::MAX_VARIABLES && columns.is_none_or(has_columns))
            .then_some(formula)
    }
}

/// Each list ends in 0.
pub(super) fn flat(lists: &Jagged<Lit>) -> Vec<i32> {
    lists.iter().flat_map(|list| list.iter().map(|lit| lit.dimacs()).chain([0])).collect()
}

pub(super) fn lists(flat: &[i32]) -> Jagged<Lit> {
    let mut lists = Jagged::default();
    for &literal in flat {
        if literal == 0 { lists.close() } else { lists.push_item(Lit::from_dimacs(literal)) }
    }
    lists.discard_unfinished();
    lists
}
