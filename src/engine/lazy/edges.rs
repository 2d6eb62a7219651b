//! Differences: where its guard holds, an edge keeps one side at least so much above another.

use super::bound::{Bound, Side};
use super::trail::{Propagated, Reason, Trail};
use crate::cnf::Lit;
use crate::model::INFINITY;

/// `to ≥ from + gap`.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) gap: i64,
    pub(super) from: Side,
    pub(super) to: Side,
    pub(super) guard: Lit,
    /// Its place among all edges.
    pub(super) number: u32,
}

impl Edge {
    /// `lower` is the bound of `from`, which a chain of so many edges has led to.
    #[inline(always)]
    pub(super) fn propagate(&self, trail: &mut Trail, lower: i64, chain: u32) -> Propagated {
        let (truth, bound) = (trail.values[self.guard.index()], self.to.at_least(lower + self.gap));
        if truth < 0 || trail.holds(bound) {
            Ok(())
        } else if truth > 0 {
            self.push(trail, bound, chain + 1)
        } else if bound.value > trail.upper(self.to) && trail.upper(self.to) < INFINITY {
            trail.assign(!self.guard, Reason::BrokenEdge(self.number))
        } else {
            Ok(())
        }
    }

    fn push(&self, trail: &mut Trail, bound: Bound, chain: u32) -> Propagated {
        let event = trail.events.len();
        trail.raise(bound, Reason::Edge(self.number))?;
        if let Some(event) = trail.events.get_mut(event) {
            event.chain = chain;
        }
        Ok(())
    }

    /// Why `to` is at least this value.
    pub(super) fn explain(&self, trail: &Trail, value: i64, out: &mut Vec<Bound>) {
        out.extend([trail.meaning(self.guard), self.from.at_least(value - self.gap)]);
    }

    /// Why it could not hold before this event. Of its two ends, the one that moved last need not have gone so far.
    pub(super) fn explain_breach(&self, trail: &Trail, event: u32, out: &mut Vec<Bound>) {
        let mut ends = [self.from, -self.to].map(|side| side.at_least(trail.lower_before(side, event)));
        let later = usize::from(trail.cause(ends[0]) < trail.cause(ends[1]));
        ends[later].value = 1 - self.gap - ends[1 - later].value;
        debug_assert!(ends.iter().all(|end| trail.lower_before(end.side, event) >= end.value));
        out.extend(ends);
    }
}
