//! Linear inequalities. An explanation leaves out, or weakens, as many bounds as the sum can spare.

use super::bound::{Bound, Side};
use super::trail::{Propagated, Reason, Trail};
use crate::cnf::Lit;
use crate::model::{INFINITY, narrowed};

#[derive(Clone, Copy)]
pub(super) struct Term {
    /// Positive.
    pub(super) weight: i64,
    pub(super) side: Side,
    /// By how much the term can vary at most.
    pub(super) span: i64,
}

/// Where the guard holds, the terms add up to at most `most`. They are sorted by falling span, and have no variable twice.
#[derive(Clone)]
pub(super) struct Inequality {
    pub(super) terms: Box<[Term]>,
    pub(super) most: i64,
    pub(super) guard: Lit,
}

impl Inequality {
    /// The weights may have either sign, but none may be 0.
    pub(super) fn new(terms: impl IntoIterator<Item = (i64, Side)>, most: i64, guard: Lit, trail: &Trail) -> Self {
        let term = |(weight, side): (i64, Side)| Term {
            weight: weight.abs(),
            side: side.signed_as(weight),
            span: weight.abs().saturating_mul((-trail.root(-side)).saturating_sub(trail.root(side))),
        };
        let mut terms: Box<[Term]> = terms.into_iter().map(term).collect();
        terms.sort_unstable_by_key(|term| (-term.span, term.side));
        Self { terms, most, guard }
    }

    /// What the lower bounds leave of `most`. They must all be finite.
    pub(super) fn slack(&self, trail: &Trail) -> i64 {
        self.most - self.terms.iter().map(|term| term.weight * trail.lower(term.side)).sum::<i64>()
    }

    /// Keeps each term within the slack, which must not be negative.
    #[inline]
    pub(super) fn propagate(&self, trail: &mut Trail, slack: i64, reason: Reason) -> Propagated {
        let mut visited = 0;
        for term in self.terms.iter().take_while(|term| term.span > slack) {
            let lower = trail.lower(term.side);
            if term.weight * (trail.upper(term.side) - lower) > slack {
                trail.nudge(term.side.at_most(lower + slack / term.weight), reason)?;
            }
            visited += 1;
        }
        trail.ticks += 1 + visited / 4;
        Ok(())
    }

    /// For terms that may lack bounds, or add up to more than 64 bits.
    pub(super) fn propagate_anew(&self, trail: &mut Trail, reason: Reason, if_broken: Reason) -> Propagated {
        trail.ticks += 1 + self.terms.len() as u64 / 2;
        let (mut slack, mut open) = (i128::from(self.most), None);
        for term in &self.terms {
            match trail.lower(term.side) {
                lower if lower > -INFINITY => slack = slack.saturating_sub(i128::from(term.weight) * i128::from(lower)),
                _ if open.replace(term).is_some() => return Ok(()),
                _ => {}
            }
        }
        match open {
            None if slack < 0 => trail.assign(!self.guard, if_broken),
            _ if !trail.is_true(self.guard) => Ok(()),
            Some(term) => trail.nudge(term.side.at_most(narrowed(slack.div_euclid(term.weight.into()))), reason),
            None => self.terms.iter().try_for_each(|term| {
                let (weight, lower) = (i128::from(term.weight), i128::from(trail.lower(term.side)));
                if trail.upper(term.side) < INFINITY && weight * (i128::from(trail.upper(term.side)) - lower) <= slack {
                    return Ok(());
                }
                trail.nudge(term.side.at_most(narrowed(lower + slack / weight)), reason)
            }),
        }
    }

    /// The bounds before this event from which `conclusion` follows; without one, that the sum is too large. A bound
    /// that `is_free` costs the caller nothing, so none of what can be spared is spent on it.
    pub(super) fn explain(
        &self,
        trail: &Trail,
        conclusion: Option<Bound>,
        event: u32,
        is_free: impl Fn(Bound) -> bool,
        out: &mut Vec<Bound>,
        weights: &mut Vec<i64>,
    ) {
        let (first, denied) = (out.len(), conclusion.map(|bound| !bound));
        let mut spare = -i128::from(self.most) - 1;
        weights.clear();
        for term in self.terms.iter().rev() {
            let lower = match denied {
                Some(denied) if denied.side == term.side => denied.value,
                _ => {
                    let lower = trail.lower_before(term.side, event);
                    if lower > trail.root(term.side) {
                        out.push(term.side.at_least(lower));
                        weights.push(term.weight);
                    }
                    lower
                }
            };
            spare = spare.saturating_add(i128::from(term.weight) * i128::from(lower));
        }
        let mut spare = narrowed(spare);
        for weakens in [false, true] {
            for (bound, &weight) in out[first..].iter_mut().zip(&*weights) {
                if spare < weight || *bound == Bound::TRUE || is_free(*bound) {
                    continue;
                }
                let cost = weight.saturating_mul(bound.value - trail.root(bound.side));
                if cost <= spare && trail.root(bound.side) > -INFINITY {
                    spare -= cost;
                    *bound = Bound::TRUE;
                } else if weakens && trail.root(bound.side) > -INFINITY {
                    bound.value -= spare / weight;
                    spare %= weight;
                }
            }
        }
        debug_assert!(self.is_broken_by(trail, out[first..].iter().copied().chain(denied)), "a sum explains wrongly");
        out.extend(conclusion.map(|_| trail.meaning(self.guard)));
    }

    /// Whether these bounds and those of level 0 make the sum too large.
    fn is_broken_by(&self, trail: &Trail, bounds: impl Iterator<Item = Bound>) -> bool {
        let mut bounds: Vec<Bound> = bounds.collect();
        bounds.sort_unstable_by_key(|bound| bound.side);
        let least = |term: &Term| {
            let given = bounds.binary_search_by_key(&term.side, |bound| bound.side).map(|at| bounds[at].value);
            let lower =
                Some(given.unwrap_or(-INFINITY).max(trail.root(term.side))).filter(|&lower| lower > -INFINITY)?;
            Some(i128::from(term.weight) * i128::from(lower))
        };
        let total = self.terms.iter().try_fold(0i128, |total, term| Some(total.saturating_add(least(term)?)));
        total.is_some_and(|total| total > self.most.into())
    }
}
