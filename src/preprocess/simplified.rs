//! A formula as far as it has been simplified, with the way back to its source.
//!
//! Each solution of the formula, with any values of the `free` variables, stands for exactly one of the source, where
//! solutions are told apart by their shown variables. A variable goes if it is hidden, or is defined by shown ones, and a
//! hidden one that they define becomes shown.

use super::equivalence::Equivalence;
use super::{Bounds, Occurrences, Removed, congruences, equivalences};
use crate::cnf::{Cnf, Jagged, Lit, Proof, Reduced, Shown, Var, normalize};
use crate::search::Budget;

/// Steps that a round of elimination may take for each literal, and on top of those.
const STEPS_PER_LITERAL: u64 = 400;
const MIN_STEPS: u64 = 10_000;
/// Long resolvents tie the formula together, which costs more than a defined variable does. A hidden one is worth it.
const BOUNDS: Bounds = Bounds { growth: 0, length: 12, counted_length: 4 };

/// The formula has no solution.
pub(crate) struct Refuted;

pub(crate) struct Simplified {
    /// Its `originals` are variables of the source.
    pub(crate) formula: Reduced,
    /// The source's literals that hold in every solution.
    pub(crate) fixed: Vec<Lit>,
    /// The source's shown variables that have dropped out of all clauses.
    pub(crate) free: Vec<Var>,
    /// The source's kept variables that an equivalent one has replaced, in that order. That one is kept in their place.
    pub(crate) merged: Vec<Equivalence>,
    removed: Removed,
    /// For each variable of the source, whether it must stay unless it is fixed, free or merged.
    is_kept: Vec<bool>,
}

impl Simplified {
    /// The source must have no groups.
    pub(crate) fn new(source: &Reduced, is_kept: Vec<bool>) -> Self {
        debug_assert!(source.groups.len() == 0 && is_kept.len() == source.variables());
        let formula = Reduced { originals: Var::below(source.variables()).collect(), ..source.clone() };
        Self { formula, fixed: Vec::new(), free: Vec::new(), merged: Vec::new(), removed: Removed::default(), is_kept }
    }

    /// Adds that the outputs of like gates are equivalent, if there is room and time to find them. Returns how many clauses say so.
    pub(crate) fn merge_gates(&mut self, budget: &Budget) -> Result<usize, Refuted> {
        let Reduced { clauses, originals, .. } = &self.formula;
        let found = congruences(clauses, originals.len(), &mut Proof::default(), budget).ok();
        let Some(found) = found.filter(|found| found.len() > 0) else { return Ok(0) };
        self.replace(clauses.iter().chain(found.iter()).collect(), &[]).map(|()| found.len())
    }

    /// Substitutes equivalent literals, subsumes and eliminates.
    pub(crate) fn simplify(&mut self, budget: &Budget) -> Result<(), Refuted> {
        let mut counted = self.shown_flags();
        let mut removed = Removed::default();
        let (clauses, found) = without_equivalences(&self.formula.clauses, &mut counted, &mut removed)?;
        for Equivalence { replaced, kept } in found {
            let [replaced, kept] =
                [replaced, kept].map(|lit| self.formula.originals[lit.var().index()].lit(lit.value()));
            if self.is_kept[replaced.var().index()] {
                self.is_kept[kept.var().index()] = true;
                self.merged.push(Equivalence { replaced, kept });
            }
        }
        let removable: Vec<bool> = self.formula.originals.iter().map(|var| !self.is_kept[var.index()]).collect();
        let max_steps = STEPS_PER_LITERAL * self.formula.clauses.items().len() as u64 + MIN_STEPS;
        let mut proof = Proof::default();
        let mut lists = Occurrences::new(&clauses, removable, &mut proof, max_steps, budget);
        drop(clauses);
        lists.counted = counted;
        lists.propagate();
        lists.count_defined();
        for var in lists.eliminate(BOUNDS, &mut removed) {
            lists.counted[var.index()] = false;
        }
        if lists.refuted {
            return Err(Refuted);
        }
        let counted = std::mem::take(&mut lists.counted);
        let (clauses, units) = lists.finish();
        self.removed.append(&removed, &self.formula.originals);
        self.reduce(clauses, &units, &counted)
    }

    /// Takes clauses and units that have the same solutions as the formula.
    pub(crate) fn replace(&mut self, clauses: Jagged<Lit>, units: &[Lit]) -> Result<(), Refuted> {
        self.reduce(clauses, units, &self.shown_flags())
    }

    /// Turns values for the source's variables that satisfy the formula into a model of the source.
    pub(crate) fn lift(&self, values: &mut [bool]) {
        for lit in &self.fixed {
            values[lit.var().index()] = lit.value();
        }
        self.removed.repair(values);
    }

    fn shown_flags(&self) -> Vec<bool> {
        (0..self.formula.variables()).map(|var| var < self.formula.shown).collect()
    }

    /// Brings the clauses and units into reduced form, with the `counted` variables shown.
    fn reduce(&mut self, clauses: Jagged<Lit>, units: &[Lit], counted: &[bool]) -> Result<(), Refuted> {
        let shown: Vec<Var> = Var::below(counted.len()).filter(|var| counted[var.index()]).collect();
        let cnf = Cnf { variables: counted.len(), clauses, ..Cnf::default() };
        let mut reduced = Reduced::projected(&cnf, units, Shown::Listed(&shown)).ok_or(Refuted)?;
        let mut is_free = counted.to_vec();
        for var in reduced.originals.iter().copied().chain(reduced.fixed.iter().map(|lit| lit.var())) {
            is_free[var.index()] = false;
        }
        debug_assert_eq!(is_free.iter().filter(|&&is_free| is_free).count(), reduced.unconstrained);
        let original = |var: Var| self.formula.originals[var.index()];
        self.free.extend(shown.into_iter().filter(|var| is_free[var.index()]).map(original));
        self.fixed.extend(reduced.fixed.drain(..).map(|lit| original(lit.var()).lit(lit.value())));
        for var in &mut reduced.originals {
            *var = original(*var);
        }
        self.formula = Reduced { unconstrained: 0, ..reduced };
        Ok(())
    }
}

/// The clauses with one literal for each class of equivalent ones. It is counted if any is, and the others no longer are.
fn without_equivalences(
    clauses: &Jagged<Lit>,
    counted: &mut [bool],
    removed: &mut Removed,
) -> Result<(Jagged<Lit>, Vec<Equivalence>), Refuted> {
    let implications = clauses.implications(counted.len());
    let found = equivalences(counted.len(), |lit| &implications[lit.index()], |_| true).map_err(|_| Refuted)?;
    let mut substitutes: Vec<Lit> = Lit::below(counted.len()).collect();
    for equivalence in &found {
        let was_counted = std::mem::take(&mut counted[equivalence.replaced.var().index()]);
        debug_assert!(
            !was_counted || counted[equivalence.kept.var().index()],
            "a hidden variable replaces a shown one"
        );
        equivalence.apply(&mut substitutes, removed);
    }
    let mut replaced = Jagged::default();
    let (mut mapped, mut sorted) = (Vec::new(), Vec::new());
    for clause in clauses.iter() {
        mapped.clear();
        mapped.extend(clause.iter().map(|lit| substitutes[lit.index()]));
        if normalize(&mapped, &mut sorted) {
            replaced.push(sorted.iter().copied());
        }
    }
    Ok((replaced, found))
}
