//! Deletes the learnt clauses that are least likely to be needed again.
//!
//! A clause of low glue stays for good, and one that was used lately stays for now. Of the others,
//! most go: those of highest glue first, and among equals the longest.

use std::cmp::Reverse;

use super::Propagator;

/// Clauses up to this glue are kept for good.
const CORE_GLUE: u32 = 2;
/// Clauses up to this glue survive two reductions without use, and the others one.
pub(crate) const USEFUL_GLUE: u32 = 6;
/// Conflicts before the first reduction. The gaps grow with the root of the number of reductions.
const INTERVAL: f64 = 600.0;
const FRUGAL_INTERVAL: f64 = 200.0;

#[derive(Default)]
pub(crate) struct Reducer {
    reductions: u32,
    /// The number of conflicts at the last one.
    last: u64,
    /// Whether the gaps are short and stay so. That pays where most propagation meets no conflict.
    pub(crate) is_frugal: bool,
}

impl Reducer {
    /// Reduces if it is time to. Reasons stay, so any level will do.
    pub(crate) fn reduce_if_due(&mut self, propagator: &mut Propagator, conflicts: u64) {
        let due = if self.is_frugal { FRUGAL_INTERVAL } else { INTERVAL * f64::from(self.reductions + 1).sqrt() };
        // A reduction goes through all clauses and lists, which a large formula can afford less often.
        let affordable = (propagator.arena.words.len() + propagator.values.len()) as u64 / 2048;
        if conflicts - self.last < affordable.max(due as u64) {
            return;
        }
        (self.reductions, self.last) = (self.reductions + u32::from(!self.is_frugal), conflicts);
        let learnt: Vec<_> =
            propagator.arena.iter().filter_map(|clause| Some((clause, propagator.arena.glue(clause)?))).collect();
        let mut candidates = Vec::new();
        for (clause, glue) in learnt {
            let grace = propagator.arena.grace(clause);
            if grace > 0 {
                propagator.arena.set_grace(clause, grace - 1);
            } else if glue > CORE_GLUE && !propagator.is_reason(clause) {
                candidates.push((Reverse(glue), Reverse(propagator.arena.lits(clause).len()), clause));
            }
        }
        candidates.sort_unstable();
        candidates.truncate(candidates.len() * 3 / 4);
        candidates.into_iter().for_each(|(_, _, clause)| propagator.arena.mark_garbage(clause));
        propagator.collect_garbage();
    }
}
