//! Sets of integers, as rising inclusive ranges with gaps between them.

use smallvec::{SmallVec, smallvec};

/// No value, offset or sum may be further from 0 than this, so that adding two never overflows.
pub(crate) const MAX_MAGNITUDE: i64 = 1 << 61;
/// An end at this distance from 0 stands for no end at all.
pub(crate) const INFINITY: i64 = 1 << 62;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ranges(SmallVec<[(i64, i64); 1]>);

impl Ranges {
    /// The union of ranges that may be empty, overlap or be out of order.
    pub(crate) fn new(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        // A range that lies wholly beyond keeps an end that is out of range, and is not taken for a value.
        let clamp = |(low, high): (i64, i64)| (low.clamp(-INFINITY, INFINITY - 1), high.clamp(1 - INFINITY, INFINITY));
        let mut ranges: SmallVec<[(i64, i64); 1]> =
            ranges.into_iter().filter(|(low, high)| low <= high).map(clamp).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, last| {
            let joins = next.0 <= last.1 + 1;
            last.1 = if joins { last.1.max(next.1) } else { last.1 };
            joins
        });
        ranges.shrink_to_fit();
        Self(ranges)
    }

    pub(crate) fn between(low: i128, high: i128) -> Self {
        Self::new([(narrowed(low), narrowed(high))])
    }

    pub(crate) fn of_values(values: impl IntoIterator<Item = i64>) -> Self {
        Self::new(values.into_iter().map(|value| (value, value)))
    }

    pub(crate) fn all() -> Self {
        Self(smallvec![(-INFINITY, INFINITY)])
    }

    pub(crate) fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = i64> + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub(crate) fn size(&self) -> u64 {
        self.0.iter().map(|(low, high)| high.abs_diff(*low) + 1).sum()
    }

    /// The least and the greatest; `None` if it is empty.
    pub(crate) fn ends(&self) -> Option<(i64, i64)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// Its value, if it has just one.
    pub(crate) fn single(&self) -> Option<i64> {
        self.ends().filter(|(low, high)| low == high && low.abs() < INFINITY).map(|(low, _)| low)
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.ends().is_none_or(|(low, high)| -INFINITY < low && high < INFINITY)
    }

    pub(crate) fn contains(&self, value: i64) -> bool {
        self.0.get(self.0.partition_point(|&(_, high)| high < value)).is_some_and(|&(low, _)| low <= value)
    }

    /// The greatest value that is at most this.
    pub(crate) fn floor(&self, value: i64) -> Option<i64> {
        self.0[..self.0.partition_point(|&(low, _)| low <= value)].last().map(|&(_, high)| high.min(value))
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let within = |&(low, high): &(i64, i64)| {
            let from = &other.0[other.0.partition_point(|range| range.1 < low)..];
            from.iter().take_while(move |range| range.0 <= high).map(move |range| (range.0.max(low), range.1.min(high)))
        };
        Self(self.0.iter().flat_map(within).collect())
    }

    pub(crate) fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::new(sets.into_iter().flat_map(|set| set.0.iter().copied()))
    }

    /// The `x` for which `scale * x + offset` is in this bounded set.
    pub(crate) fn preimage(&self, scale: i128, offset: i128) -> Self {
        let range = |&(low, high): &(i64, i64)| {
            let (low, high) = (i128::from(low) - offset, i128::from(high) - offset);
            let (low, high) = if scale > 0 { (low, high) } else { (-high, -low) };
            (narrowed(-(-low).div_euclid(scale.abs())), narrowed(high.div_euclid(scale.abs())))
        };
        Self::new(self.0.iter().map(range))
    }
}

/// The number, or the infinity on its side.
pub(crate) fn narrowed(number: i128) -> i64 {
    number.clamp((-INFINITY).into(), INFINITY.into()) as i64
}

/// The number, unless it is at an infinity or beyond.
pub(crate) fn finite(number: i128) -> Option<i64> {
    Some(narrowed(number)).filter(|number| number.abs() < INFINITY)
}
