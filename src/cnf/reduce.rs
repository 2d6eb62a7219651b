//! Brings a formula into the form that the engines expect, keeping its solutions.
//!
//! Units are propagated and the variables that remain in clauses are renumbered without gaps. The
//! solutions of the original are those of the reduced formula, joined with the fixed literals and
//! with any values of the other variables.

use super::{Cnf, Jagged, Lit, Var};

/// A formula whose clauses are sorted, and each have two or more different variables.
#[derive(Debug, Default)]
pub(crate) struct Reduced {
    pub(crate) clauses: Jagged<Lit>,
    /// For each variable here, the original one. In rising order.
    pub(crate) originals: Vec<Var>,
    /// The original literals that hold in every solution.
    pub(crate) fixed: Vec<Lit>,
    /// How many original variables are neither fixed nor here.
    pub(crate) unconstrained: usize,
}

impl Reduced {
    /// `None` if unit propagation alone shows that there is no solution.
    pub(crate) fn new(cnf: &Cnf, assumptions: &[Lit]) -> Option<Self> {
        let mut units = assumptions.to_vec();
        let mut clauses = Jagged::default();
        let mut sorted = Vec::new();
        for clause in cnf.clauses.iter() {
            let tautology = !normalize(clause, &mut sorted);
            match sorted[..] {
                [] => return None,
                [unit] => units.push(unit),
                _ if tautology => {}
                _ => clauses.push(sorted.iter().copied()),
            }
        }
        let named = clauses.items().iter().chain(&units).map(|lit| lit.var().index() + 1).max().unwrap_or(0);
        let mut fixed = Vec::new();
        if !units.is_empty() {
            (clauses, fixed) = propagate(&clauses, named, units)?;
        }
        let originals = renumber(&mut clauses, named);
        let unconstrained = cnf.variables - originals.len() - fixed.len();
        Some(Self { clauses, originals, fixed, unconstrained })
    }

    pub(crate) fn variables(&self) -> usize {
        self.originals.len()
    }

    /// A model of the original formula, from the value of each variable here.
    pub(crate) fn lift(&self, variables: usize, value: &dyn Fn(usize) -> bool) -> Vec<bool> {
        let mut model = vec![false; variables];
        self.fixed.iter().for_each(|lit| model[lit.var().index()] = lit.value());
        self.originals.iter().enumerate().for_each(|(var, original)| model[original.index()] = value(var));
        model
    }
}

/// Puts the clause in `sorted`, without repeats. False if it is a tautology.
#[inline]
pub(crate) fn normalize(clause: &[Lit], sorted: &mut Vec<Lit>) -> bool {
    clause.clone_into(sorted);
    sorted.sort_unstable();
    sorted.dedup();
    !sorted.windows(2).any(|pair| pair[0] == !pair[1])
}

/// What is left of the clauses under the units and all that they imply, and those literals.
fn propagate(clauses: &Jagged<Lit>, variables: usize, mut units: Vec<Lit>) -> Option<(Jagged<Lit>, Vec<Lit>)> {
    let occurrences =
        Jagged::grouped(2 * variables, clauses.entries().map(|(clause, lit)| (lit.index(), clause as u32)));
    let mut live: Vec<u32> = clauses.iter().map(|clause| clause.len() as u32).collect();
    let mut holds = vec![false; 2 * variables];
    let mut fixed = Vec::new();
    while let Some(unit) = units.pop() {
        if holds[(!unit).index()] {
            return None;
        }
        if std::mem::replace(&mut holds[unit.index()], true) {
            continue;
        }
        fixed.push(unit);
        for &clause in &occurrences[(!unit).index()] {
            live[clause as usize] -= 1;
            if live[clause as usize] == 1 {
                units.extend(clauses[clause as usize].iter().find(|&&lit| !holds[(!lit).index()]));
            }
        }
    }
    let mut left = Jagged::default();
    for clause in clauses.iter().filter(|clause| !clause.iter().any(|lit| holds[lit.index()])) {
        left.push(clause.iter().copied().filter(|&lit| !holds[(!lit).index()]));
    }
    Some((left, fixed))
}

/// Closes the gaps between the variables in use, and returns the old name of each.
fn renumber(clauses: &mut Jagged<Lit>, variables: usize) -> Vec<Var> {
    let mut originals = Vec::new();
    let mut names = vec![0u32; variables];
    for lit in clauses.items() {
        if std::mem::replace(&mut names[lit.var().index()], 1) == 0 {
            originals.push(lit.var());
        }
    }
    originals.sort_unstable();
    for (name, original) in originals.iter().enumerate() {
        names[original.index()] = name as u32;
    }
    for lit in clauses.items_mut() {
        *lit = Var::new(names[lit.var().index()] as usize).lit(lit.value());
    }
    originals
}
