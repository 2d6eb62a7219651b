//! Grows an allowed term into a prime, so that it takes in as much of some other terms as it can.
//!
//! The term is allowed after every step. Chance has a say in each choice, so that repeats give other primes.

use rand::RngExt;

use super::list::{List, Words, enclose, positions};
use super::probe::{Probe, Verdict};
use crate::cube::row;

/// Only the nearest targets are looked at, and only until this many have proved out of reach: far ones rarely fit.
const MAX_TARGETS: usize = 512;
const MAX_FAILURES: usize = 48;
/// Distances are counted in fractions of a literal, so that chance can settle ties.
const FRACTIONS: u32 = 16;

#[derive(Clone, Copy)]
pub(super) struct Style {
    /// By how many literals chance may make a target seem further away.
    pub(super) noise: u32,
    /// How many targets are taken in whole, before the literals are dropped one by one.
    pub(super) joins: usize,
    /// Whether the term feeds all outputs that it can before it drops literals, or only afterwards.
    pub(super) feeds_first: bool,
}

impl Style {
    pub(super) const GREEDY: Self = Self { noise: 1, joins: usize::MAX, feeds_first: false };

    pub(super) fn random(probe: &mut Probe<'_>) -> Self {
        const NOISES: [u32; 4] = [1, 1, 3, 8];
        const JOINS: [usize; 4] = [0, 1, usize::MAX, usize::MAX];
        let rng = &mut probe.rng;
        Self {
            noise: NOISES[rng.random_range(0..NOISES.len())],
            joins: JOINS[rng.random_range(0..JOINS.len())],
            feeds_first: rng.random(),
        }
    }
}

pub(super) fn expand(probe: &mut Probe<'_>, term: &mut Words, targets: &List, style: Style) {
    // Every allowed term around this one lies within its reach.
    let mut reach = fully_fed(probe, term);
    reach[..probe.shape.narrow].fill(row::DASHES);
    narrow(probe, &mut reach, term);
    let nearest = nearest(probe, term, &reach, targets, style.noise);
    let (mut joins, mut failures) = (0, 0);
    for target in nearest.iter().map(|&(_, number)| targets.row(number)) {
        if joins == style.joins || failures == MAX_FAILURES || probe.is_stopped() {
            break;
        } else if row::contains(&reach, target) && !row::contains(term, target) {
            let mut joined = term.clone();
            enclose(&mut joined, target);
            if probe.allows_all(&joined) == Verdict::Yes {
                *term = joined;
                narrow(probe, &mut reach, term);
                joins += 1;
            } else {
                failures += 1;
            }
        }
    }
    if style.feeds_first {
        feed(probe, term, &reach);
    }
    // The literals that keep out the most targets go first.
    let loose: Vec<usize> = positions(reach[..probe.shape.narrow].iter().zip(&*term).map(|(a, b)| a & !b)).collect();
    let mut ranked: Vec<(u32, usize)> = Vec::with_capacity(loose.len());
    for literal in loose {
        let kept_out = nearest.iter().filter(|&&(_, number)| row::has_bit(targets.row(number), literal)).count() as u32;
        let chance = probe.rng.random_range(0..FRACTIONS * style.noise);
        ranked.push((FRACTIONS * kept_out + chance * (1 + kept_out / FRACTIONS), literal));
    }
    ranked.sort_unstable();
    drop_literals(probe, term, ranked.into_iter().rev().map(|(_, literal)| literal));
    feed(probe, term, &reach);
}

fn narrow(probe: &mut Probe<'_>, reach: &mut [u64], term: &[u64]) {
    for (word, walls) in reach.iter_mut().zip(probe.walls(term)) {
        *word &= !walls;
    }
}

/// The targets within reach, each with its distance, in rising order.
fn nearest(probe: &mut Probe<'_>, term: &[u64], reach: &[u64], targets: &List, noise: u32) -> Vec<(u32, usize)> {
    let mut nearest = Vec::new();
    for number in targets.within(reach) {
        let distance: u32 = targets.row(number).iter().zip(term).map(|(other, own)| (other & !own).count_ones()).sum();
        if distance > 0 {
            nearest.push((FRACTIONS * distance + probe.rng.random_range(0..FRACTIONS * noise), number));
        }
    }
    if nearest.len() > MAX_TARGETS {
        nearest.select_nth_unstable(MAX_TARGETS);
        nearest.truncate(MAX_TARGETS);
    }
    nearest.sort_unstable();
    nearest
}

/// The term with each output that allows it.
pub(super) fn fully_fed(probe: &mut Probe<'_>, term: &[u64]) -> Words {
    let mut fed = Words::from_slice(term);
    feed(probe, &mut fed, &Words::from_elem(row::DASHES, term.len()));
    fed
}

/// Lets the term feed each output of `reach` that allows it.
fn feed(probe: &mut Probe<'_>, term: &mut [u64], reach: &[u64]) {
    for output in probe.shape.fed(reach) {
        if !probe.shape.feeds(term, output) && probe.allows(term, output) == Verdict::Yes {
            row::set_bit(term, probe.shape.bit(output));
        }
    }
}

/// Drops each of these literals that the term's outputs can do without.
pub(super) fn drop_literals(probe: &mut Probe<'_>, term: &mut [u64], literals: impl Iterator<Item = usize>) {
    for literal in literals {
        if probe.is_stopped() {
            return;
        }
        // Only the half that would be added is in question.
        row::set_bit(term, literal);
        row::clear_bit(term, literal ^ 1);
        let is_allowed = probe.allows_all(term) == Verdict::Yes;
        row::set_bit(term, literal ^ 1);
        if !is_allowed {
            row::clear_bit(term, literal);
        }
    }
}
