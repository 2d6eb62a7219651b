//! What a propagator offers, and the check of its explanations that debug builds make.

use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::trail::{Conflict, Propagated, Reason, Trail};
use crate::model::INFINITY;

/// The check of one explanation gives up after this many regions.
const MAX_REGIONS: u32 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine::lazy) enum Effort {
    Light,
    /// It waits until the light ones have ended.
    Heavy,
    /// It is heavy, and other constraints say the same, so it can sit out while it finds nothing.
    Optional,
}

pub(in crate::engine::lazy) trait Rule: Send + Sync {
    /// The sides whose rise can let it conclude more. Every variable of the rule has one among them.
    fn triggers(&self) -> Vec<Side>;

    fn propagate(&self, trail: &mut Trail) -> Propagated;

    /// False only if the region has no solution, and exact if the region is a point. It shares no code with `propagate`.
    fn admits(&self, region: &Region<'_>) -> bool;
}

/// The values that level 0 and some further bounds leave.
pub(in crate::engine::lazy) struct Region<'a> {
    trail: &'a Trail,
    /// Sorted.
    bounds: Vec<Bound>,
}

impl Region<'_> {
    /// A missing bound is `-INFINITY`.
    pub(super) fn lower(&self, side: Side) -> i128 {
        let strongest = self.bounds[..self.bounds.partition_point(|bound| bound.side <= side)].last();
        let own = strongest.filter(|bound| bound.side == side).map_or(-INFINITY, |bound| bound.value);
        own.max(self.trail.root(side)).into()
    }

    pub(super) fn upper(&self, side: Side) -> i128 {
        -self.lower(-side)
    }

    pub(super) fn allows(&self, bound: Bound) -> bool {
        self.upper(bound.side) >= bound.value.into()
    }

    /// Halves it until the rule has denied every part, or has admitted a point.
    fn has_solution(&mut self, rule: &dyn Rule, left: &mut u32) -> bool {
        self.bounds.sort_unstable();
        let is_empty = self.bounds.iter().any(|bound| self.lower(bound.side) > self.upper(bound.side));
        if *left == 0 || is_empty || !rule.admits(self) {
            return false;
        }
        *left -= 1;
        let named = self.bounds.iter().map(|bound| bound.side);
        let Some(side) = named.chain(rule.triggers()).find(|&side| self.lower(side) < self.upper(side)) else {
            return true;
        };
        let half = side.at_most(((self.lower(side) + self.upper(side)) >> 1) as i64);
        [half, !half].into_iter().any(|half| {
            Region { trail: self.trail, bounds: [&self.bounds[..], &[half]].concat() }.has_solution(rule, left)
        })
    }
}

/// Panics if the rule has a solution that meets the reasons of one of its conclusions, but not that conclusion.
pub(in crate::engine::lazy) fn audit(rule: &dyn Rule, trail: &Trail, first_event: usize, result: Propagated) {
    let events = trail.events[first_event..].iter();
    let conclusions = events.map(|event| Conflict { bound: event.side.at_least(event.new), reason: event.reason });
    for Conflict { bound, reason } in conclusions.chain(result.err()) {
        let Reason::Stored(start, end) = reason else { continue };
        let mut region = Region { trail, bounds: [trail.stored(start, end), &[!bound]].concat() };
        assert!(!region.has_solution(rule, &mut { MAX_REGIONS }), "{bound:?} does not follow from {:?}", region.bounds);
    }
}
