//! Lays requirements out in words, so that a few word operations test many of them at once.
//!
//! A requirement of `k` choices has a *lane* of `k + 1` adjacent bits within one word: a bit for
//! each choice that is still live, and above them a *flag* that stays set while no choice holds.
//! A lane is never all zero, since it keeps either its flag or a choice that holds. So
//! subtracting 1 from every lane of a word never borrows from a neighbour, and it takes a lane's
//! flag exactly if no choice is left.

use super::Rules;
use crate::cnf::{Jagged, Lit};
use crate::cube::simd::Vector;

/// The most choices that fit in a word beside their flag.
const MAX_CHOICES: usize = 63;

/// A choice's bit and its lane's flag bit, counted from the start of the row.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) choice: u32,
    pub(super) flag: u32,
}

pub(super) struct Lanes {
    /// For each word, the lowest bit of each lane.
    pub(super) lows: Vec<u64>,
    /// For each word, the flags.
    pub(super) flags: Vec<u64>,
    /// For each word, the flags of domains.
    pub(super) domain_flags: Vec<u64>,
    /// For each bit that stands for a choice, its literal.
    pub(super) choices: Vec<Lit>,
    /// For each literal, where it is a choice.
    pub(super) places: Jagged<Place>,
}

impl Lanes {
    /// `None` if a requirement is too long for a word, or if more than `max_words` are needed.
    pub(super) fn new(rules: &Rules, max_words: usize) -> Option<Self> {
        let (mut lows, mut flags, mut domain_flags) = (Vec::new(), Vec::new(), Vec::new());
        let (mut choices, mut places) = (Vec::new(), Vec::new());
        for (number, requirement) in rules.requirements.iter().enumerate() {
            if choices.len() + requirement.len() >= 64 * lows.len() {
                if requirement.len() > MAX_CHOICES || lows.len() == max_words {
                    return None;
                }
                choices.resize(64 * lows.len(), Lit::default());
                [&mut lows, &mut flags, &mut domain_flags].into_iter().for_each(|words| words.push(0u64));
            }
            let (low, flag) = (choices.len(), choices.len() + requirement.len());
            lows[low / 64] |= 1 << (low % 64);
            flags[low / 64] |= 1 << (flag % 64);
            domain_flags[low / 64] |= u64::from(number < rules.domains) << (flag % 64);
            let place =
                |(choice, lit): (usize, &Lit)| (lit.index(), Place { choice: choice as u32, flag: flag as u32 });
            places.extend((low..).zip(requirement).map(place));
            choices.extend(requirement.iter().chain([&Lit::default()]));
        }
        let places = Jagged::grouped(2 * rules.variables, places.iter().copied());
        Some(Self { lows, flags, domain_flags, choices, places })
    }
}

/// Removes each lane's lowest live choice, and sets every flag.
#[inline(always)]
pub(super) fn peel<V: Vector>(lanes: V, lows: V, flags: V) -> V {
    lanes.and(lanes.sub(lows)).or(flags)
}

/// Those of the `open` flags whose lane has no live choice.
#[inline(always)]
pub(super) fn exhausted<V: Vector>(lanes: V, lows: V, open: V) -> V {
    open.without(lanes.sub(lows))
}

/// The bit of the highest live choice below bit `above` in the lane that holds bit `above - 1`.
/// If there is none, the lane's lowest bit.
#[inline(always)]
pub(super) fn choice_below(word: u64, lows: u64, above: usize) -> usize {
    ((word | lows) & ((1 << above) - 1) | 1).ilog2() as usize
}
