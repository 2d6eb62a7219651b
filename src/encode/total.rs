//! Sums in unary: a literal for each value that a partial sum can reach, saying that it is at least that.
//!
//! Two partial sums are merged with a clause for each pair of their values. Merging them one by one is
//! Sinz's sequential counter; merging them in a balanced tree is the totalizer of Bailleux and Boufkhad,
//! with weights as Joshi, Martins and Manquinho generalised it. Values past a cap are not told apart.

use super::clauses::{Clauses, TRUE};
use super::unary::Unary;
use crate::cnf::Lit;
use crate::error::Result;
use crate::sorting::Arrange;

/// An encoding of "at most *k* of these *n* literals are true".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counter {
    /// A tree of unary sums: at most about 2nk clauses, and n log k auxiliaries.
    #[default]
    Totalizer,
    /// A chain of unary sums: about 2nk clauses and nk auxiliaries.
    Sequential,
}

/// A sum is added in binary if in unary it would take more pairs of values than this: where it counts literals,
const MAX_COUNTING_PAIRS: usize = 400_000;
/// and where it has weights or integers, both in all and for each value of its terms. On public MiniZinc models, larger
/// unary sums lost more by their size than they gained in propagation.
const MAX_WEIGHTED_PAIRS: usize = 20_000;
const MAX_PAIRS_PER_STEP: usize = 200;

/// Which bounds a total must be able to enforce.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub(super) upper: bool,
    pub(super) lower: bool,
    /// Upper bounds are below this, and lower bounds at most this. It must be positive.
    pub(super) cap: i64,
    pub(super) counter: Counter,
}

/// A sum whose bounds can be stated in clauses, without further variables.
pub(super) enum Total {
    Unary(Unary),
    /// The lowest bit first.
    Binary(Vec<Lit>),
}

impl Total {
    /// Adds that the sum is at most `bound`, unless one of `unless` holds.
    pub(super) fn at_most(&self, bound: i64, unless: &[Lit], out: &mut Clauses) {
        match self {
            Self::Unary(sum) => out.add(unless.iter().copied().chain([!sum.reaches(bound + 1)])),
            Self::Binary(bits) => out.bits_at_most(bits, bound, unless),
        }
    }

    pub(super) fn at_least(&self, bound: i64, unless: &[Lit], out: &mut Clauses) {
        match self {
            Self::Unary(sum) => out.add(unless.iter().copied().chain([sum.reaches(bound)])),
            Self::Binary(bits) => {
                let inverted: Vec<Lit> = bits.iter().map(|&bit| !bit).collect();
                out.bits_at_most(&inverted, (i64::MAX >> (63 - bits.len())).saturating_sub(bound), unless);
            }
        }
    }
}

fn sums(a: &[i64], b: &[i64], cap: i64) -> Vec<i64> {
    let mut sums: Vec<i64> = a.iter().flat_map(|a| b.iter().map(move |b| cap.min(a + b))).collect();
    sums.sort_unstable();
    sums.dedup();
    sums
}

/// Merges the items as the counter does, until `merge` gives up.
fn merge_all<T>(mut items: Vec<T>, counter: Counter, merge: &mut impl FnMut(T, T) -> Option<T>) -> Option<T> {
    if counter == Counter::Sequential || items.len() < 3 {
        let mut items = items.into_iter();
        let first = items.next()?;
        return items.try_fold(first, merge);
    }
    let second = items.split_off(items.len() / 2);
    let (first, second) = (merge_all(items, counter, merge)?, merge_all(second, counter, merge)?);
    merge(first, second)
}

/// The terms under the cap. Those of like size have few different sums, so they come next to each other.
fn capped(terms: &[Unary], cap: i64) -> Vec<Unary> {
    let mut capped: Vec<Unary> = terms.iter().map(|term| term.clone().capped(cap)).collect();
    capped.arrange_by_key(Unary::max);
    capped
}

/// Whether the terms are the digits of a number in binary, whose bounds need no adding.
fn are_digits(terms: &[Unary]) -> bool {
    let mut seen = 0;
    let is_digit = |term: &Unary| {
        let is_new = term.values.len() == 2 && term.max().count_ones() == 1 && seen & term.max() == 0;
        seen |= term.max();
        is_new
    };
    terms.len() > 3 && terms.iter().all(is_digit)
}

/// The pairs of values that adding in unary takes; `None` if they are too many.
fn unary_cost(terms: &[Unary], wanted: Wanted) -> Option<usize> {
    let steps: usize = terms.iter().map(|term| term.values.len() - 1).sum();
    let most = if terms.iter().all(|term| term.max() <= 1) {
        MAX_COUNTING_PAIRS
    } else {
        MAX_WEIGHTED_PAIRS.min(MAX_PAIRS_PER_STEP * steps)
    };
    let (mut pairs, most) = (0usize, most.max(64 * terms.len()));
    let mut estimate = |a: Vec<i64>, b: Vec<i64>| {
        pairs = pairs.saturating_add(a.len() * b.len());
        (pairs <= most).then(|| sums(&a, &b, wanted.cap))
    };
    let values = terms.iter().map(|term| term.values.clone()).collect();
    (terms.len() <= 1 || merge_all(values, wanted.counter, &mut estimate).is_some()).then_some(pairs)
}

impl Clauses {
    /// The sum of the terms, in unary unless that would be too large.
    pub(super) fn total(&mut self, terms: Vec<Unary>, wanted: Wanted) -> Result<Total> {
        let capped = capped(&terms, wanted.cap);
        match unary_cost(&capped, wanted).filter(|_| !are_digits(&terms)) {
            Some(pairs) => self.reserve(8 * pairs).map(|()| Total::Unary(self.add_in_unary(capped, wanted))),
            None => self.add_in_binary(&terms).map(Total::Binary),
        }
    }

    /// The sums of two parts of terms that are integers, the one with fewer values first. A fixed bound on both together
    /// takes a clause for each of its values, where their own sum would take one for each pair.
    pub(super) fn halves(&mut self, terms: &[Unary], wanted: Wanted) -> Result<Option<[Unary; 2]>> {
        if terms.len() < 2 || terms.iter().all(|term| term.values.len() == 2) {
            return Ok(None);
        }
        let mut first = capped(terms, wanted.cap);
        let (largest, others) =
            (first[first.len() - 1].max(), first[..first.len() - 1].iter().map(Unary::max).sum::<i64>());
        let second = first.split_off(if 2 * largest >= others { first.len() - 1 } else { first.len().div_ceil(2) });
        let Some((a, b)) = unary_cost(&first, wanted).zip(unary_cost(&second, wanted)) else { return Ok(None) };
        self.reserve(8 * (a + b))?;
        let mut halves = [first, second].map(|half| self.add_in_unary(half, wanted));
        halves.arrange_by_key(|half| half.values.len());
        Ok(Some(halves))
    }

    fn add_in_unary(&mut self, terms: Vec<Unary>, wanted: Wanted) -> Unary {
        let sum = merge_all(terms, wanted.counter, &mut |a, b| Some(self.merge(&a, &b, wanted)));
        sum.unwrap_or(Unary { values: vec![0], at_least: vec![TRUE] })
    }

    fn merge(&mut self, a: &Unary, b: &Unary, wanted: Wanted) -> Unary {
        self.loose |= !(wanted.upper && wanted.lower);
        let values = sums(&a.values, &b.values, wanted.cap);
        let sum = Unary { at_least: [vec![TRUE], self.fresh_many(values.len() - 1)].concat(), values };
        for (&i, &a_reaches) in a.values.iter().zip(&a.at_least) {
            for (&j, &b_reaches) in b.values.iter().zip(&b.at_least) {
                if wanted.upper && (i + j <= wanted.cap || !is_plain(a) || !is_plain(b)) {
                    self.add([!a_reaches, !b_reaches, sum.reaches(wanted.cap.min(i + j))]);
                }
                if wanted.lower && i + j < wanted.cap {
                    self.add([a.reaches(i + 1), b.reaches(j + 1), !sum.reaches(i + j + 1)]);
                }
            }
        }
        // Without gaps in the values, the clauses above already make each literal imply the lower ones.
        if !is_plain(a) || !is_plain(b) {
            sum.at_least.windows(2).for_each(|pair| self.add([!pair[1], pair[0]]));
        }
        debug_assert!(sum.values[0] == 0 && sum.values.is_sorted_by(|a, b| a < b) && sum.max() <= wanted.cap);
        sum
    }
}

/// Whether the values are 0, 1, 2, ...
fn is_plain(number: &Unary) -> bool {
    number.max() + 1 == number.values.len() as i64
}
