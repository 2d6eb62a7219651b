//! Chooses the literal on which the dense form splits a row.
//!
//! The literal is always free in the row. There is none only if no open clause names a free variable
//! of the kind asked for.

use bytemuck::cast_slice;

use super::lanes;
use super::table::Table;
use crate::cnf::{Lit, Var};
use crate::cube::row;
use crate::cube::simd::Vector;

/// A dense formula's variables fit in this many bits, and the product of two votes in the rest of 32.
pub(super) const VARIABLE_BITS: u32 = 13;
const VARIABLE_MASK: u32 = (1 << VARIABLE_BITS) - 1;
const MAX_VOTES: u32 = 722;

pub(super) struct Scores {
    /// Votes for literals. All zero between two choices.
    votes: Vec<u32>,
    /// The effort that has gone into choices.
    pub(super) effort: u64,
}

impl Scores {
    pub(super) fn new(variables: usize) -> Self {
        Self { votes: vec![0; 2 * variables], effort: 0 }
    }
}

/// A shown literal, and the fraction of the row's share that goes with it.
///
/// Every open requirement must have two or more live choices, and `peeled` must hold the row's
/// lanes less one choice each.
#[inline(always)]
pub(super) fn choose<V: Vector>(
    row: &[V],
    table: &Table<V>,
    peeled: &mut [V],
    scores: &mut Scores,
) -> Option<(Lit, f64)> {
    if let Some(choice) = tightest_domain(row, table, peeled) {
        return Some(choice);
    }
    let (lanes, cube) = row.split_at(peeled.len());
    let cube: &[u64] = cast_slice(cube);
    if row::dashes_below(cube, table.shown) == 0 {
        return None;
    }
    let open = !(0..lanes.len()).fold(V::zeroed(), |open, at| open.or(lanes[at].and(table.flags[at]))).is_zero();
    if !open && table.linked.iter().zip(cube).all(|(linked, &word)| linked & row::free(word) == 0) {
        return None;
    }
    choose_below(table.shown, row, table, peeled, scores)
}

/// Like `choose`, for a row in which only hidden variables are left to choose from.
#[inline(always)]
pub(super) fn choose_hidden<V: Vector>(
    row: &[V],
    table: &Table<V>,
    peeled: &[V],
    scores: &mut Scores,
) -> Option<(Lit, f64)> {
    choose_below(table.variables, row, table, peeled, scores)
}

#[inline(always)]
fn choose_below<V: Vector>(
    limit: usize,
    row: &[V],
    table: &Table<V>,
    peeled: &[V],
    scores: &mut Scores,
) -> Option<(Lit, f64)> {
    let (lanes, cube) = row.split_at(peeled.len());
    let lit = V::enter(
        #[inline(always)]
        || busiest_variable(lanes, cast_slice(cube), table, peeled, scores, limit),
    );
    lit.map(|lit| (lit, 0.5))
}

/// A live choice of the first open domain among those with the fewest.
#[inline(always)]
fn tightest_domain<V: Vector>(row: &[V], table: &Table<V>, peeled: &mut [V]) -> Option<(Lit, f64)> {
    let count = table.domain_flags.len().min(peeled.len());
    let (lows, flags, domains) = (&table.lows[..count], &table.flags[..count], &table.domain_flags[..count]);
    if (0..count).fold(V::zeroed(), |open, at| open.or(row[at].and(domains[at]))).is_zero() {
        return None;
    }
    let mut live = 1.0;
    loop {
        live += 1.0;
        let mut first = usize::MAX;
        for at in (0..count).rev() {
            peeled[at] = lanes::peel(peeled[at], lows[at], flags[at]);
            let words = lanes::exhausted(peeled[at], lows[at], row[at].and(domains[at])).nonzero_words();
            first = if words == 0 { first } else { at * V::WORDS + words.trailing_zeros() as usize };
        }
        if first != usize::MAX {
            let word = |vectors: &[V]| cast_slice::<V, u64>(vectors)[first];
            let tightest = word(domains) & word(row) & !word(peeled).wrapping_sub(word(lows));
            let choice = lanes::choice_below(word(row), word(lows), tightest.trailing_zeros() as usize);
            return Some((table.choices[first * 64 + choice], 1.0 / live));
        }
    }
}

/// The free variable below `limit` that the open clauses name most, short ones first and with both signs if possible.
#[inline(always)]
fn busiest_variable<V: Vector>(
    lanes: &[V],
    cube: &[u64],
    table: &Table<V>,
    peeled: &[V],
    Scores { votes: scores, effort }: &mut Scores,
    limit: usize,
) -> Option<Lit> {
    /// With this many requirements down to two choices, the longer ones change little and cost most.
    const ENOUGH_PAIRS: u32 = 12;
    /// A clause with two live choices counts as this many longer ones.
    const PAIR: u32 = 4;
    let words = |vectors| cast_slice::<V, u64>(vectors);
    let (lanes, lows, flags, peeled) = (words(lanes), words(&table.lows), words(&table.flags), words(peeled));
    let (mut pairs, mut votes) = (0, 0);
    for (at, &word) in lanes.iter().enumerate() {
        let twice = peeled[at] & peeled[at].wrapping_sub(lows[at]) | flags[at];
        for flag in row::bits(word & flags[at] & !twice.wrapping_sub(lows[at])) {
            let first = lanes::choice_below(word, 0, flag);
            let second = lanes::choice_below(word, 0, first);
            scores[table.choices[at * 64 + first].index()] += PAIR;
            scores[table.choices[at * 64 + second].index()] += PAIR;
            votes += 2;
            pairs += u32::from(table.choices[at * 64 + second].var().index() < limit);
        }
    }
    if pairs < ENOUGH_PAIRS {
        for (at, &word) in lanes.iter().enumerate() {
            for flag in row::bits(word & flags[at]) {
                let low = lanes::choice_below(0, lows[at], flag);
                for choice in row::bits(word & ((1 << flag) - (1 << low))) {
                    scores[table.choices[at * 64 + choice].index()] += 1;
                    votes += 1;
                }
            }
        }
    }
    let stride = table.linked.len();
    for (at, linked) in table.linked.iter().enumerate().take(row::words(limit)) {
        for bit in row::bits(linked & row::free(cube[at])) {
            votes += 2 + stride;
            for lit in [Lit::new(at * 64 + bit), Lit::new(at * 64 + bit + 1)] {
                let reach = table.reach[lit.index() * stride..][..stride].iter().zip(cube);
                scores[(!lit).index()] +=
                    PAIR * reach.map(|(reach, &word)| (reach & row::free(word)).count_ones()).sum::<u32>();
            }
        }
    }
    *effort += (200 + 24 * lanes.len() + 10 * votes + 2 * limit) as u64;
    // The merit, with the variable in the low bits, so that the search for the best is one vectorised maximum.
    let mut best = 0;
    for (pair, rank) in scores[..2 * limit].as_chunks::<2>().0.iter().zip((0..=VARIABLE_MASK).rev()) {
        best = best.max(((pair[0].min(MAX_VOTES) + 1) * (pair[1].min(MAX_VOTES) + 1)) << VARIABLE_BITS | rank);
    }
    let var = Var::new((!best & VARIABLE_MASK) as usize);
    let lit =
        (best >> VARIABLE_BITS > 1).then(|| var.lit(scores[var.lit(true).index()] >= scores[var.lit(false).index()]));
    scores.fill(0);
    lit
}
