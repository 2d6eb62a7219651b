//! Finds equivalent literals: those on a cycle of implications through the binary clauses.

use super::Removed;
use crate::cnf::{Lit, Var, cycles};

/// `replaced` can be written as `kept` everywhere.
#[derive(Clone, Copy)]
pub(crate) struct Equivalence {
    pub(crate) replaced: Lit,
    pub(crate) kept: Lit,
}

impl Equivalence {
    pub(crate) fn clauses(self) -> [[Lit; 2]; 2] {
        [[self.replaced, !self.kept], [!self.replaced, self.kept]]
    }

    /// Enters it in a table of what replaces each literal, and records the way back.
    pub(crate) fn apply(self, substitutes: &mut [Lit], removed: &mut Removed) {
        substitutes[self.replaced.index()] = self.kept;
        substitutes[(!self.replaced).index()] = !self.kept;
        removed.push(self.replaced.var(), self.clauses().iter().map(|clause| &clause[..]));
    }
}

/// Of each cycle the lowest literal is kept, or the lowest of those that may not be removed. The error is a literal that
/// is equivalent to its negation, which refutes the clauses.
pub(crate) fn equivalences<'a>(
    variables: usize,
    implied_by: impl Fn(Lit) -> &'a [Lit],
    may_remove: impl Fn(Var) -> bool,
) -> Result<Vec<Equivalence>, Lit> {
    let mut found = Vec::new();
    for cycle in cycles(2 * variables, |node| implied_by(Lit::new(node)), Lit::index) {
        let mut cycle: Vec<Lit> = cycle.into_iter().map(Lit::new).collect();
        cycle.sort_unstable();
        if let Some(pair) = cycle.windows(2).find(|pair| pair[0] == !pair[1]) {
            return Err(pair[0]);
        }
        // Each cycle has a mirror image, which is dealt with at the same time.
        if cycle[0].value() {
            let kept = cycle.iter().copied().find(|lit| !may_remove(lit.var())).unwrap_or(cycle[0]);
            let others = cycle.into_iter().filter(|&lit| lit != kept && may_remove(lit.var()));
            found.extend(others.map(|replaced| Equivalence { replaced, kept }));
        }
    }
    Ok(found)
}
