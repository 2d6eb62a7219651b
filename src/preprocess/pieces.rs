//! Cuts a formula into pieces that share no variable. Its solutions are the combinations of theirs.

use crate::cnf::{Jagged, Lit, Reduced, Var};
use crate::sorting::Arrange;

/// The connected pieces, smallest first, each with this formula as its source. Every variable must be in a clause, and
/// those below `shown` are shown.
pub(crate) fn pieces(clauses: &Jagged<Lit>, variables: usize, shown: usize) -> Vec<Reduced> {
    let occurrences = clauses.transposed(variables);
    let mut is_reached = vec![false; variables];
    let mut is_taken = vec![false; clauses.len()];
    // For each variable, its number in its piece.
    let mut names = vec![Var::default(); variables];
    let mut pieces = Vec::new();
    for first in Var::below(variables) {
        if std::mem::replace(&mut is_reached[first.index()], true) {
            continue;
        }
        let mut members = vec![first];
        let mut own = Vec::new();
        let mut next = 0;
        while let Some(&var) = members.get(next) {
            next += 1;
            for &clause in [true, false].into_iter().flat_map(|value| &occurrences[var.lit(value).index()]) {
                if !std::mem::replace(&mut is_taken[clause as usize], true) {
                    own.push(clause);
                    let named = clauses[clause as usize].iter().map(|lit| lit.var());
                    members.extend(named.filter(|var| !std::mem::replace(&mut is_reached[var.index()], true)));
                }
            }
        }
        debug_assert!(!own.is_empty(), "a variable is in no clause");
        members.sort_unstable();
        own.sort_unstable();
        for (name, var) in Var::below(members.len()).zip(&members) {
            names[var.index()] = name;
        }
        let shown = members.partition_point(|var| var.index() < shown);
        let mut piece = Reduced { shown, originals: members, ..Reduced::default() };
        for clause in own {
            piece.clauses.push(clauses[clause as usize].iter().map(|lit| names[lit.var().index()].lit(lit.value())));
        }
        pieces.push(piece);
    }
    debug_assert_eq!(pieces.iter().map(|piece| piece.clauses.len()).sum::<usize>(), clauses.len());
    pieces.arrange_by_key(Reduced::variables);
    pieces
}
