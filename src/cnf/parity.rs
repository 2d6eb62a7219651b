//! Writes "an odd number of these literals is true" as clauses.
//!
//! Clause learning cannot add two such equations, so dense ones are first brought into reduced echelon form. A long
//! equation is then cut into a chain. Each auxiliary is the parity of variables that come before it, so the solutions
//! stay the same in number, and one pass over the clauses gives it its value.

use super::{Cnf, Jagged, Lit, Var};
use crate::cube::row;
use crate::error::Result;

/// An equation of n variables takes 2^(n-1) clauses. Up to this length that is no more than a chain would take.
const LONGEST_WHOLE: usize = 5;
/// The variables that an auxiliary stands for.
const LINK: usize = 3;
/// Elimination is tried if it takes no more operations on words than this, which is some tens of milliseconds.
const MAX_ELIMINATION_STEPS: usize = 1 << 26;

/// An odd or an even number of the variables is true. They are distinct, and in rising order.
pub(crate) struct Equation {
    pub(crate) variables: Vec<Var>,
    pub(crate) is_odd: bool,
}

impl Equation {
    fn of(lits: &[Lit]) -> Self {
        let mut named: Vec<Var> = lits.iter().map(|lit| lit.var()).collect();
        named.sort_unstable();
        // A variable that is named twice cancels out.
        let variables = named.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        Self { variables, is_odd: lits.iter().filter(|lit| !lit.value()).count() % 2 == 0 }
    }

    /// Equations with the same solutions, each with a variable that no other has: the last of its highest rank. `None` if
    /// that could take more operations on words than `max_steps`.
    pub(crate) fn eliminated(
        equations: &[Equation],
        rank: impl Fn(Var) -> u8,
        max_steps: usize,
    ) -> Option<Vec<Equation>> {
        let ranked = |&var: &Var| (rank(var), var);
        let mut variables: Vec<(u8, Var)> =
            equations.iter().flat_map(|equation| &equation.variables).map(ranked).collect();
        variables.sort_unstable();
        variables.dedup();
        // A bit for each variable, and one more for the parity.
        let words = variables.len() / 64 + 1;
        if equations.len().saturating_pow(2).saturating_mul(words) > max_steps {
            return None;
        }
        let mut rows = vec![vec![0u64; words]; equations.len()];
        for (bits, equation) in rows.iter_mut().zip(equations) {
            let columns = equation.variables.iter().filter_map(|var| variables.binary_search(&ranked(var)).ok());
            for column in columns.chain(equation.is_odd.then_some(variables.len())) {
                row::set_bit(bits, column);
            }
        }
        let columns = |bits: &[u64]| -> Vec<usize> {
            let all = bits.iter().enumerate().flat_map(|(at, &word)| row::bits(word).map(move |bit| 64 * at + bit));
            all.filter(|&column| column < variables.len()).collect()
        };
        for at in 0..rows.len() {
            let Some(&pivot) = columns(&rows[at]).last() else { continue };
            let own = std::mem::take(&mut rows[at]);
            for other in rows.iter_mut().filter(|other| !other.is_empty() && row::has_bit(other, pivot)) {
                other.iter_mut().zip(&own).for_each(|(word, own)| *word ^= own);
            }
            rows[at] = own;
        }
        let equation = |bits: &Vec<u64>| {
            let mut own: Vec<Var> = columns(bits).into_iter().map(|column| variables[column].1).collect();
            own.sort_unstable();
            Equation { variables: own, is_odd: row::has_bit(bits, variables.len()) }
        };
        Some(rows.iter().map(equation).collect())
    }
}

impl Cnf {
    /// Adds that an odd number of each list's literals is true.
    pub(crate) fn add_parities(&mut self, lists: &Jagged<Lit>) -> Result<()> {
        let given: Vec<Equation> = lists.iter().map(Equation::of).collect();
        let size = |equations: &[Equation]| equations.iter().map(|equation| equation.variables.len()).sum::<usize>();
        let is_contradiction = |equation: &Equation| equation.is_odd && equation.variables.is_empty();
        // Sparse equations fill up, and are better left as they are.
        let reduced = Equation::eliminated(&given, |_| 0, MAX_ELIMINATION_STEPS)
            .filter(|reduced| size(reduced) < size(&given) || reduced.iter().any(is_contradiction));
        self.is_translated |= !given.is_empty();
        reduced.unwrap_or(given).into_iter().try_for_each(|equation| self.add_chain(equation))
    }

    fn add_chain(&mut self, equation: Equation) -> Result<()> {
        let mut rest: Vec<Var> = equation.variables.into_iter().rev().collect();
        while rest.len() > LONGEST_WHOLE {
            let mut link = rest.split_off(rest.len() - LINK);
            let parity = self.new_auxiliary()?.var();
            link.push(parity);
            self.add_whole(&link, false)?;
            rest.push(parity);
        }
        self.add_whole(&rest, equation.is_odd)
    }

    /// A clause against each assignment of the wrong parity.
    pub(crate) fn add_whole(&mut self, variables: &[Var], is_odd: bool) -> Result<()> {
        self.check_room((variables.len() + 1) << variables.len(), 0)?;
        for values in (0..1u32 << variables.len()).filter(|values| (values.count_ones() % 2 == 1) != is_odd) {
            self.clauses.push(variables.iter().enumerate().map(|(at, var)| var.lit(values >> at & 1 == 0)));
        }
        Ok(())
    }
}
