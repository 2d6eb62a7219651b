//! Removes the variables that occur in parity equations only, by Gaussian elimination. Each such variable that an
//! equation is solved for goes with that equation, since the others leave it exactly one value.

use crate::cnf::{Cnf, Equation, Lit, Reduced, Shown, Var};

use super::Refuted;

/// An equation of n variables takes 2^(n-1) clauses. Longer ones are neither looked for nor written.
const LONGEST: usize = 6;
/// Operations on words that the elimination may take at worst: about a tenth of a second.
const MAX_STEPS: usize = 1 << 28;

/// A smaller formula with as many solutions, if there is one. Its source is the given one, in which each variable that has
/// gone counts as fixed. No variable goes that `is_kept`.
pub(crate) fn without_parities(formula: &Reduced, is_kept: impl Fn(Var) -> bool) -> Result<Option<Reduced>, Refuted> {
    let (equations, is_spent) = equations(formula);
    let others =
        || formula.clauses.iter().zip(&is_spent).filter_map(|(clause, is_spent)| (!is_spent).then_some(clause));
    let mut is_inner: Vec<bool> = Var::below(formula.variables()).map(|var| !is_kept(var)).collect();
    for lit in others().flatten() {
        is_inner[lit.var().index()] = false;
    }
    // With fewer of them, many equations would be left, and those fill up.
    if equations.is_empty() || 2 * is_inner.iter().filter(|&&is_inner| is_inner).count() < equations.len() {
        return Ok(None);
    }
    // A shown variable may only be solved for in terms of shown ones.
    let rank = |var: Var| 2 * u8::from(var.index() >= formula.shown) + u8::from(is_inner[var.index()]);
    let Some(reduced) = Equation::eliminated(&equations, rank, MAX_STEPS) else { return Ok(None) };
    let mut cnf = Cnf { variables: formula.variables(), clauses: others().collect(), ..Cnf::default() };
    let mut gone = Vec::new();
    let mut is_whole = true;
    for Equation { variables, is_odd } in reduced {
        match variables.iter().copied().max_by_key(|&var| (rank(var), var)) {
            None if is_odd => return Err(Refuted),
            None => {}
            Some(pivot) if is_inner[pivot.index()] => gone.push(pivot.lit(false)),
            Some(_) => is_whole &= variables.len() <= LONGEST && cnf.add_whole(&variables, is_odd).is_ok(),
        }
    }
    if !is_whole || cnf.clauses.items().len() >= formula.size() {
        return Ok(None);
    }
    Reduced::projected(&cnf, &gone, Shown::First(formula.shown)).ok_or(Refuted).map(Some)
}

/// The equations of which the formula has every clause, and for each clause whether it belongs to one.
fn equations(formula: &Reduced) -> (Vec<Equation>, Vec<bool>) {
    let clauses = &formula.clauses;
    let is_odd = |clause: usize| clauses[clause].iter().filter(|lit| !lit.value()).count() % 2 == 0;
    let variables = |clause: usize| clauses[clause].iter().copied().map(Lit::var);
    let signs = |clause: usize| clauses[clause].iter().fold(0, |signs, lit| 2 * signs + u32::from(lit.value()));
    // Clauses over the same variables have the same sum, which sorts quickly.
    let sum = |clause: usize| variables(clause).fold(0u64, |sum, var| sum.rotate_left(21) ^ var.index() as u64);
    let short = (0..clauses.len()).filter(|&clause| clauses[clause].len() <= LONGEST);
    let mut sorted: Vec<_> = short.map(|clause| (sum(clause), is_odd(clause), clause)).collect();
    sorted.sort_unstable();
    let (mut equations, mut is_spent) = (Vec::new(), vec![false; clauses.len()]);
    for group in sorted.chunk_by(|a, b| a.1 == b.1 && variables(a.2).eq(variables(b.2))) {
        let (_, is_odd, first) = group[0];
        let seen = group.iter().fold(0u64, |seen, &(.., clause)| seen | 1 << signs(clause));
        if seen.count_ones() == 1 << (clauses[first].len() - 1) {
            equations.push(Equation { variables: variables(first).collect(), is_odd });
            for &(.., clause) in group {
                is_spent[clause] = true;
            }
        }
    }
    (equations, is_spent)
}
