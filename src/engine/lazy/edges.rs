//! Differences: where its guard holds, an edge keeps one side at least so much above another.
//!
//! Around a cycle whose gaps add up to more than 0, bounds would climb until the domains ran out. A long chain of events
//! is therefore traced back, and such a cycle is refuted by its guards alone.

use super::bound::{Bound, Side};
use super::trail::{Conflict, NO_EVENT, Propagated, Reason, Trail};
use crate::cnf::Lit;
use crate::model::INFINITY;

/// A chain is traced back when its length is a power of two from this one on.
const FIRST_TRACED: u32 = 16;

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
    pub(super) fn propagate(&self, trail: &mut Trail, edges: &[Self], lower: i64, chain: u32) -> Propagated {
        let (truth, bound) = (trail.values[self.guard.index()], self.to.at_least(lower + self.gap));
        if truth < 0 || trail.holds(bound) {
            Ok(())
        } else if truth > 0 {
            self.push(trail, edges, bound, chain + 1)
        } else if bound.value > trail.upper(self.to) && trail.upper(self.to) < INFINITY {
            trail.assign(!self.guard, Reason::BrokenEdge(self.number))
        } else {
            Ok(())
        }
    }

    fn push(&self, trail: &mut Trail, edges: &[Self], bound: Bound, chain: u32) -> Propagated {
        if chain >= FIRST_TRACED && chain.is_power_of_two() {
            self.refute_cycle(trail, edges, chain)?;
        }
        let event = trail.events.len();
        trail.raise(bound, Reason::Edge(self.number))?;
        if let Some(event) = trail.events.get_mut(event) {
            event.chain = chain;
        }
        Ok(())
    }

    fn refute_cycle(&self, trail: &mut Trail, edges: &[Self], steps: u32) -> Result<(), Conflict> {
        let (mut guards, mut total, mut edge) = (Vec::new(), 0i128, self);
        for _ in 0..steps {
            trail.ticks += 1;
            guards.push(trail.meaning(edge.guard));
            total += i128::from(edge.gap);
            if edge.from == self.to && total > 0 {
                return trail.imply(Bound::FALSE, &guards);
            }
            let latest = Some(trail.latest(edge.from)).filter(|&latest| latest != NO_EVENT);
            let Some(Reason::Edge(number)) = latest.map(|latest| trail.events[latest as usize].reason) else { break };
            edge = &edges[number as usize];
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
