//! Finds variables whose value follows from that of counted variables. Counting such a variable or not
//! makes no difference to the count.
//!
//! A variable is defined by some of its clauses if, with the variable struck out of them, they have no
//! solution: then no values of the others leave it both ways open.

use super::Occurrences;
use crate::cnf::{Lit, Var};

/// Clauses that a test may look at, in all its branches together, before it gives up.
const MAX_STEPS: usize = 4000;
const MAX_CLAUSES: usize = MAX_STEPS / 8;
/// A bit of a word for each.
const MAX_NEIGHBOURS: usize = u64::BITS as usize;

impl Occurrences<'_> {
    /// Whether the variable is defined by clauses whose other variables are all counted.
    pub(super) fn is_defined(&mut self, var: Var) -> bool {
        let clauses = self.lists[var.lit(true).index()..][..2].iter().flatten().take(MAX_CLAUSES);
        let is_counted = |lits: &&[Lit]| {
            lits.len() <= MAX_NEIGHBOURS + 1
                && lits.iter().all(|lit| lit.var() == var || self.counted[lit.var().index()])
        };
        let mut steps = 0;
        let defined = leaves_no_choice(var, clauses.map(|&clause| self.lits(clause)).filter(is_counted), &mut steps);
        self.steps += steps as u64;
        defined
    }

    /// Counts every variable that counted ones define, so that a search may branch on it.
    pub(crate) fn count_defined(&mut self) {
        let mut waiting: Vec<Var> =
            Var::below(self.counted.len()).rev().filter(|var| !self.counted[var.index()]).collect();
        let mut is_waiting: Vec<bool> = self.counted.iter().map(|counted| !counted).collect();
        while self.may_go_on()
            && let Some(var) = waiting.pop()
        {
            is_waiting[var.index()] = false;
            if self.removable[var.index()] && self.is_defined(var) {
                self.counted[var.index()] = true;
                for &clause in self.lists[var.lit(true).index()..][..2].iter().flatten() {
                    let short =
                        Some(self.lits(clause)).filter(|lits| lits.len() <= MAX_NEIGHBOURS + 1).unwrap_or_default();
                    let others = short.iter().map(|lit| lit.var()).filter(|other| !self.counted[other.index()]);
                    waiting.extend(others.filter(|other| !std::mem::replace(&mut is_waiting[other.index()], true)));
                }
            }
        }
    }
}

/// Whether these clauses of the variable define it, as far as a short search can tell. Adds its work to `steps`.
pub(super) fn leaves_no_choice<'a>(var: Var, clauses: impl Iterator<Item = &'a [Lit]>, steps: &mut usize) -> bool {
    // Each clause as two masks over the neighbours: its positive and its negative literals.
    let (mut neighbours, mut masks) = (Vec::<Var>::new(), Vec::new());
    for clause in clauses.take(MAX_CLAUSES).filter(|clause| (1..=MAX_NEIGHBOURS + 1).contains(&clause.len())) {
        let add = |mut masks: [u64; 2], lit: &Lit| {
            let place = neighbours.iter().position(|&other| other == lit.var()).unwrap_or(neighbours.len());
            neighbours.extend((place == neighbours.len() && place < MAX_NEIGHBOURS).then_some(lit.var()));
            masks[usize::from(!lit.value())] |= 1u64.checked_shl(place as u32)?;
            Some(masks)
        };
        masks.extend(clause.iter().filter(|lit| lit.var() != var).try_fold([0; 2], add));
    }
    let mut searched = 0;
    let is_defined = is_refuted(&masks, [0; 2], &mut searched);
    *steps += searched + 8 * masks.len();
    is_defined
}

/// Backtracking on masks of the variables that are true and false. False also if the steps run out.
fn is_refuted(clauses: &[[u64; 2]], [ones, zeros]: [u64; 2], steps: &mut usize) -> bool {
    *steps += clauses.len();
    let open = clauses.iter().filter(|[positive, negative]| positive & ones | negative & zeros == 0);
    let free = open.map(|[positive, negative]| (positive | negative) & !(ones | zeros));
    match free.min_by_key(|free| free.count_ones()) {
        Some(0) => true,
        Some(free) if *steps < MAX_STEPS => {
            let bit = free & free.wrapping_neg();
            is_refuted(clauses, [ones | bit, zeros], steps) && is_refuted(clauses, [ones, zeros | bit], steps)
        }
        _ => false,
    }
}
