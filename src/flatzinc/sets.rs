//! The rules about sets. A set variable is a truth for each element that it may have.

use super::program::{SetOperation, SetRelation};
use crate::lower::{FALSE, Guards, TRUE, Truth, Writer};
use crate::model::{Ranges, Sum};

#[derive(Clone, Copy)]
pub(super) enum Elements<'a> {
    Fixed(&'a Ranges),
    /// In rising order.
    Open(&'a [(i64, Truth)]),
}

impl Elements<'_> {
    fn has(self, element: i64) -> Truth {
        match self {
            Self::Fixed(ranges) => Truth::Known(ranges.contains(element)),
            Self::Open(truths) => {
                truths.binary_search_by_key(&element, |entry| entry.0).map_or(FALSE, |at| truths[at].1)
            }
        }
    }
}

/// Whether each set has an element, for elements in rising order. A stretch in which nothing changes is told once, so a
/// fixed set may be huge.
fn columns<const N: usize>(sets: [Elements<'_>; N]) -> Vec<[Truth; N]> {
    let mut points: Vec<i64> = Vec::new();
    for set in sets {
        match set {
            Elements::Fixed(ranges) => points.extend(ranges.ranges().iter().flat_map(|&(low, high)| [low, high + 1])),
            Elements::Open(truths) => points.extend(truths.iter().flat_map(|&(element, _)| [element, element + 1])),
        }
    }
    points.sort_unstable();
    points.dedup();
    points.into_iter().map(|element| sets.map(|set| set.has(element))).collect()
}

impl Writer {
    pub(super) fn member(&mut self, item: &Sum, set: Elements<'_>, guards: Guards) {
        match (set, self.cases(item)) {
            (Elements::Fixed(ranges), _) => self.within(item, ranges, guards),
            (_, Some(cases)) => cases.into_iter().for_each(|(value, has_it)| {
                self.clause([!guards.true_if, !has_it, set.has(value)]);
                self.clause([!guards.false_if, !has_it, !set.has(value)]);
            }),
            (Elements::Open(truths), None) => {
                let misses = truths.iter().map(|&(element, is_in)| vec![!is_in, !self.is_zero(item.clone() - element)]);
                let misses: Vec<Vec<Truth>> = misses.collect();
                self.all(&misses, !guards);
            }
        }
    }

    pub(super) fn size(&mut self, set: Elements<'_>) -> Sum {
        match set {
            Elements::Fixed(ranges) => Sum { saturated: !ranges.is_bounded(), ..Sum::from(ranges.size() as i64) },
            Elements::Open(truths) => truths.iter().map(|&(_, is_in)| self.indicator(is_in)).sum(),
        }
    }

    pub(super) fn relate_sets(&mut self, relation: SetRelation, sets: [Elements<'_>; 2], guards: Guards) {
        if relation == SetRelation::AtMost {
            let truth = self.precedes(&columns(sets));
            return self.tie(truth, guards);
        }
        let sides = if relation == SetRelation::Equal { 2 } else { 1 };
        let clauses = columns(sets).into_iter().flat_map(|[a, b]| [vec![!a, b], vec![a, !b]].into_iter().take(sides));
        self.all(&clauses.collect::<Vec<_>>(), guards);
    }

    /// At the least element that only one set has, that set comes first, unless the other has ended.
    fn precedes(&mut self, columns: &[[Truth; 2]]) -> Truth {
        let (mut precedes, mut go_on) = (TRUE, [FALSE; 2]);
        for &[a, b] in columns.iter().rev() {
            let losses = [[!a, b, go_on[1]], [a, !b, !go_on[0]], [a, b, precedes], [!a, !b, precedes]]
                .map(|clause| !self.or(&clause));
            precedes = !self.or(&losses);
            go_on = [self.or(&[go_on[0], a]), self.or(&[go_on[1], b])];
        }
        precedes
    }

    pub(super) fn set_algebra(&mut self, operation: SetOperation, sets: [Elements<'_>; 3]) {
        for [a, b, result] in columns(sets) {
            match operation {
                SetOperation::Union => self.any(&[a, b], Guards::exactly(result)),
                SetOperation::Intersection => self.any(&[!a, !b], Guards::exactly(!result)),
                SetOperation::Difference => self.any(&[!a, b], Guards::exactly(!result)),
                SetOperation::SymmetricDifference => {
                    let difference = self.indicator(a) - self.indicator(b);
                    self.compare(difference, true, Guards::exactly(!result));
                }
            }
        }
    }
}
