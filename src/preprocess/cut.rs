//! Cuts long clauses along a tree decomposition in which each is a vertex.
//!
//! Where a clause's literals meet on their way up the tree, a new variable stands for their disjunction. So a cut through
//! the tree meets few variables of the clause, however long that is. The new variables are defined, and change no count.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::TreeDecomposition;
use crate::cnf::{Jagged, Lit, Var};
use crate::sorting::Arrange;

/// Fewer literals go on as they are.
const MIN_JOINED: usize = 3;

pub(crate) struct Cut {
    pub(crate) clauses: Jagged<Lit>,
    /// For each new variable, the literals whose disjunction it is. They are numbered after the given ones.
    pub(crate) definitions: Jagged<Lit>,
    /// An order in which to eliminate all variables, which follows the tree.
    pub(crate) order: Vec<u32>,
}

impl Cut {
    /// The tree's vertices are the variables, and then the clauses that are longer than `longest`.
    pub(crate) fn new(clauses: &Jagged<Lit>, variables: usize, tree: &TreeDecomposition, longest: usize) -> Self {
        let mut cut = Self { clauses: Jagged::default(), definitions: Jagged::default(), order: Vec::new() };
        // For each variable, the bag at which it is eliminated. It rises with its literals until they meet others.
        let mut homes: Vec<usize> = (0..variables).map(|var| tree.home(var)).collect();
        let mut vertex = variables;
        for clause in clauses.iter() {
            if clause.len() <= longest {
                cut.clauses.push(clause.iter().copied());
                continue;
            }
            let top = tree.home(vertex);
            vertex += 1;
            let mut rising: BinaryHeap<_> =
                clause.iter().map(|&lit| Reverse((tree.home(lit.var().index()), lit))).collect();
            while let Some(&Reverse((bag, _))) = rising.peek().filter(|&&Reverse((bag, _))| bag < top) {
                let is_here = |next: &Reverse<(usize, Lit)>| next.0.0 == bag;
                let mut met = Vec::new();
                while rising.peek().is_some_and(is_here) {
                    met.extend(rising.pop().map(|Reverse((_, lit))| lit));
                }
                if met.len() >= MIN_JOINED && rising.len() > 1 {
                    for lit in &met {
                        homes[lit.var().index()] = homes[lit.var().index()].max(bag);
                    }
                    let new = Var::new(homes.len()).lit(true);
                    homes.push(bag);
                    cut.clauses.push(met.iter().copied().chain([!new]));
                    for &lit in &met {
                        cut.clauses.push([!lit, new]);
                    }
                    cut.definitions.push(std::mem::replace(&mut met, vec![new]));
                }
                let parent = tree.parent(bag).unwrap_or(top);
                rising.extend(met.into_iter().map(|lit| Reverse((parent, lit))));
            }
            let last = rising.into_iter().map(|Reverse((_, lit))| lit);
            cut.clauses.push(last.inspect(|lit| homes[lit.var().index()] = homes[lit.var().index()].max(top)));
        }
        cut.clauses.sort_each();
        cut.order = (0..homes.len() as u32).collect();
        cut.order.arrange_by_key(|&var| {
            (homes[var as usize], (var as usize) < variables && tree.home(var as usize) == homes[var as usize])
        });
        cut
    }
}
