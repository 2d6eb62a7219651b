//! Orders in which to take the clauses. Each is a permutation, so none changes the solutions.
//!
//! A list stays short while new variables come in late, because a clause over known variables
//! removes rows and a clause over new ones multiplies them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cnf::{Jagged, Lit};
use crate::search::Budget;
use crate::sorting::Arrange;

/// The order in which clauses are taken. It changes the time, and never the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Order {
    /// What suits the engine.
    #[default]
    Auto,
    /// As in the input.
    Input,
    /// By lowest variable, negative before positive, then by the next variable.
    Lexicographic,
    /// All clauses of the most frequent variable, then of the next.
    Influence,
    /// Always the clause that brings in the fewest new variables.
    UsedVars,
}

impl Order {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Input => "input",
            Self::Lexicographic => "lexicographic",
            Self::Influence => "influence",
            Self::UsedVars => "used-vars",
        }
    }

    /// The clauses, each of which must be sorted, in this order; as they are if the budget ends first.
    pub(crate) fn arrange(self, clauses: &Jagged<Lit>, variables: usize, budget: &Budget) -> Jagged<Lit> {
        let occurrences = || {
            let entries = clauses.entries().map(|(clause, lit)| (lit.var().index(), clause as u32));
            Jagged::grouped(variables, entries)
        };
        let numbers = match self {
            Self::Input => return clauses.clone(),
            Self::Lexicographic => lexicographic(clauses),
            Self::Influence => influence(clauses, &occurrences()),
            Self::UsedVars => used_vars(clauses, &occurrences(), budget),
            Self::Auto => cheapest(clauses, &occurrences(), budget),
        };
        if budget.stopped().is_some() {
            return clauses.clone();
        }
        debug_assert_eq!(numbers.len(), clauses.len());
        numbers.into_iter().map(|number| &clauses[number]).collect()
    }
}

fn is_stopped(taken: usize, budget: &Budget) -> bool {
    /// Clauses between two looks at the budget: about a millisecond on a large formula.
    const PER_CHECK: usize = 512;
    taken.is_multiple_of(PER_CHECK) && budget.check().is_err()
}

fn lexicographic(clauses: &Jagged<Lit>) -> Vec<usize> {
    // A clause that has ended has dashes from there on, and a dash sorts last.
    let key = |number: usize| clauses[number].iter().map(|&lit| (!lit).index()).chain([usize::MAX]);
    let mut numbers: Vec<usize> = (0..clauses.len()).collect();
    numbers.arrange_by(|&a, &b| key(a).cmp(key(b)));
    numbers
}

fn influence(clauses: &Jagged<Lit>, occurrences: &Jagged<u32>) -> Vec<usize> {
    let mut numbers: Vec<usize> = (0..clauses.len()).collect();
    let rank = |lit: &Lit| (Reverse(occurrences[lit.var().index()].len()), lit.var());
    numbers.arrange_by_key(|&number| clauses[number].iter().map(rank).min());
    numbers
}

/// Among the clauses with the fewest new variables, the one whose variables are the most frequent.
fn used_vars(clauses: &Jagged<Lit>, occurrences: &Jagged<u32>, budget: &Budget) -> Vec<usize> {
    let weight = |clause: &[Lit]| clause.iter().map(|lit| occurrences[lit.var().index()].len()).sum();
    let weights: Vec<usize> = clauses.iter().map(weight).collect();
    let mut new_vars: Vec<usize> = clauses.iter().map(<[Lit]>::len).collect();
    let mut used = vec![false; occurrences.len()];
    let entry = |number: usize, new_vars: usize| (Reverse(new_vars), weights[number], Reverse(number));
    let mut queue: BinaryHeap<_> = new_vars.iter().enumerate().map(|(number, &count)| entry(number, count)).collect();
    let mut taken = vec![false; clauses.len()];
    let mut numbers = Vec::new();
    // A clause's newest entry is its best, so its older ones come up only after it is taken.
    while let Some((_, _, Reverse(number))) = queue.pop() {
        if std::mem::replace(&mut taken[number], true) {
            continue;
        }
        numbers.push(number);
        if is_stopped(numbers.len(), budget) {
            break;
        }
        for var in clauses[number].iter().map(|lit| lit.var().index()) {
            if !std::mem::replace(&mut used[var], true) {
                for other in occurrences[var].iter().map(|&other| other as usize) {
                    new_vars[other] -= 1;
                    queue.push(entry(other, new_vars[other]));
                }
            }
        }
    }
    numbers
}

/// The best of `most_completed` from several first variables. Their times differ tenfold.
fn cheapest(clauses: &Jagged<Lit>, occurrences: &Jagged<u32>, budget: &Budget) -> Vec<usize> {
    /// Literals that all tries together may go through: some milliseconds of work.
    const MAX_LITERALS: usize = 1 << 17;
    /// An order that promises fewer assignments than 2 to this power is not worth improving.
    const CHEAP: f64 = 22.0;
    let mut firsts: Vec<usize> = (0..occurrences.len()).collect();
    firsts.arrange_by_key(|&var| Reverse(occurrences[var].len()));
    let mut best = (f64::INFINITY, Vec::new());
    for &first in firsts.iter().take(1 + MAX_LITERALS / (clauses.items().len() + 1)) {
        let numbers = most_completed(clauses, occurrences, first, budget);
        let cost = expected_peak(clauses, &numbers, occurrences.len());
        if cost < best.0 {
            best = (cost, numbers);
        }
        if best.0 < CHEAP {
            break;
        }
    }
    best.1
}

/// The logarithm of the most assignments that the list would hold if the clauses were independent.
fn expected_peak(clauses: &Jagged<Lit>, numbers: &[usize], variables: usize) -> f64 {
    let mut used = vec![false; variables];
    let (mut size, mut peak) = (0.0, 0.0f64);
    for clause in numbers.iter().map(|&number| &clauses[number]) {
        size += clause.iter().filter(|lit| !std::mem::replace(&mut used[lit.var().index()], true)).count() as f64;
        size += (1.0 - 0.5f64.powi(clause.len() as i32)).log2();
        peak = peak.max(size);
    }
    peak
}

/// After `first`, brings in the variable that completes, or nearly completes, the most clauses, and
/// takes each clause as soon as it is complete.
fn most_completed(clauses: &Jagged<Lit>, occurrences: &Jagged<u32>, first: usize, budget: &Budget) -> Vec<usize> {
    /// What a clause is worth to each of its new variables, by how many of them it has.
    const WORTH: [u64; 5] = [0, 64, 16, 4, 1];
    let worth = |new_vars: usize| WORTH.get(new_vars).copied().unwrap_or(0);
    let mut new_vars: Vec<usize> = clauses.iter().map(<[Lit]>::len).collect();
    let score = |clauses: &[u32]| clauses.iter().map(|&clause| worth(new_vars[clause as usize])).sum();
    let mut scores: Vec<u64> = occurrences.iter().map(score).collect();
    let mut queue: BinaryHeap<_> = scores.iter().enumerate().map(|(var, &score)| (score, Reverse(var))).collect();
    queue.push((u64::MAX, Reverse(first)));
    let mut used = vec![false; occurrences.len()];
    let mut numbers = Vec::new();
    while let Some((_, Reverse(var))) = queue.pop() {
        if std::mem::replace(&mut used[var], true) {
            continue;
        }
        for number in occurrences[var].iter().map(|&number| number as usize) {
            new_vars[number] -= 1;
            if new_vars[number] == 0 {
                numbers.push(number);
                if is_stopped(numbers.len(), budget) {
                    return numbers;
                }
            } else if worth(new_vars[number]) > 0 {
                for other in clauses[number].iter().map(|lit| lit.var().index()).filter(|&other| !used[other]) {
                    scores[other] += worth(new_vars[number]) - worth(new_vars[number] + 1);
                    queue.push((scores[other], Reverse(other)));
                }
            }
        }
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Cnf;

    fn arranged(order: Order) -> Vec<Vec<i32>> {
        let cnf =
            Cnf::from_clauses([&[4, 5, 6][..], &[1, 2, 3], &[-1, 3, 4], &[2, 3, -4], &[1, 2], &[-3, 4, 5, 6]]).unwrap();
        let clauses = order.arrange(&cnf.clauses, cnf.variables, &Budget::default());
        clauses.iter().map(|clause| clause.iter().map(|lit| lit.dimacs()).collect()).collect()
    }

    #[test]
    fn lexicographic_puts_negative_before_positive_before_dash() {
        let expected = [&[-1, 3, 4][..], &[1, 2, 3], &[1, 2], &[2, 3, -4], &[-3, 4, 5, 6], &[4, 5, 6]];
        assert_eq!(arranged(Order::Lexicographic), expected);
    }

    #[test]
    fn influence_starts_with_the_most_frequent_variable() {
        let expected = [&[1, 2, 3][..], &[-1, 3, 4], &[2, 3, -4], &[-3, 4, 5, 6], &[4, 5, 6], &[1, 2]];
        assert_eq!(arranged(Order::Influence), expected);
    }

    #[test]
    fn used_vars_brings_variables_in_late() {
        let expected = [&[1, 2][..], &[1, 2, 3], &[-1, 3, 4], &[2, 3, -4], &[-3, 4, 5, 6], &[4, 5, 6]];
        assert_eq!(arranged(Order::UsedVars), expected);
    }
}
