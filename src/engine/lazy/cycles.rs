//! Refutes cycles of differences, around which bounds would climb step by step until the domains ran out.
//!
//! An edge is a difference, and so is a sum between two terms of one weight while its other terms stay where they are.

use super::bound::{Bound, Side};
use super::edges::Edge;
use super::inequality::Inequality;
use super::trail::{NO_EVENT, Propagated, Reason, Trail};

pub(super) struct Differences<'a> {
    pub(super) edges: &'a [Edge],
    pub(super) sums: &'a [Inequality],
}

impl Differences<'_> {
    /// Follows the reasons of the side's bound back. A side that only hangs on a cycle does not come round again, so a
    /// second walk starts where the first has ended. Each goes on for about this many ticks.
    pub(super) fn refute_cycle(&self, trail: &mut Trail, mut side: Side, ticks: u64) -> Propagated {
        for _ in 0..2 {
            let (start, until, mut total, mut reasons) = (side, trail.ticks + ticks, 0i128, Vec::new());
            while trail.ticks < until {
                let Some((from, gap)) = self.step_back(trail, side, &mut reasons) else { return Ok(()) };
                (side, total) = (from, total + i128::from(gap));
                if side == start {
                    return if total > 0 { trail.imply(Bound::FALSE, &reasons) } else { Ok(()) };
                }
            }
        }
        Ok(())
    }

    /// The side that has last pushed `to`, and a gap for which `to ≥ from + gap` follows from the reasons that are added.
    fn step_back(&self, trail: &mut Trail, to: Side, reasons: &mut Vec<Bound>) -> Option<(Side, i64)> {
        trail.ticks += 1;
        match trail.events.get(trail.latest(to) as usize)?.reason {
            Reason::Edge(number) => {
                let edge = &self.edges[number as usize];
                reasons.push(trail.meaning(edge.guard));
                Some((edge.from, edge.gap))
            }
            Reason::Sum(number) => {
                let sum = &self.sums[number as usize];
                trail.ticks += sum.terms.len() as u64;
                let own = sum.terms.iter().find(|term| term.side == -to)?;
                let others = || sum.terms.iter().filter(|term| term.side != -to);
                let moved = others().filter(|term| term.weight == own.weight && trail.latest(term.side) != NO_EVENT);
                let from = moved.max_by_key(|term| trail.latest(term.side))?.side;
                let mut room = i128::from(sum.most);
                for term in others().filter(|term| term.side != from) {
                    room = room.checked_sub(i128::from(term.weight) * i128::from(trail.lower(term.side)))?;
                    reasons.push(trail.now(term.side));
                }
                reasons.push(trail.meaning(sum.guard));
                Some((from, i64::try_from(room.div_euclid(own.weight.into())).ok()?.checked_neg()?))
            }
            _ => None,
        }
    }
}
