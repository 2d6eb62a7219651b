//! Makes a cover prime and irredundant, one term at a time. The cover is right after every step.
//!
//! At the end no term can lose a literal, and no output can do without a term that feeds it.

use rand::RngExt;

use super::cover::Cover;
use super::expand::{Style, drop_literals, expand};
use super::function::Function;
use super::list::{List, Words, positions};
use super::probe::Probe;
use super::reduce::is_needed;
use crate::cube::row;
use crate::search::Budget;

#[derive(Clone, Copy)]
enum Pass {
    /// Each term grows into a prime, and those within it go.
    Expand(Style),
    /// Terms that no output needs go.
    Drop,
    /// Terms that feed several outputs stop feeding those that do not need them, and then lose what literals they can.
    Trim,
    /// The same for all terms, since some have grown.
    TrimAgain,
}

pub(super) struct Tidy {
    pass: Pass,
    /// The terms that the pass has yet to look at, the next one last.
    waiting: Vec<usize>,
    has_grown: bool,
}

impl Tidy {
    /// For a cover of any allowed terms.
    pub(super) fn of_any(probe: &mut Probe<'_>, cover: &List, style: Style) -> Self {
        Self::begin(Pass::Expand(style), probe, cover)
    }

    pub(super) fn of_primes(probe: &mut Probe<'_>, cover: &List) -> Self {
        Self::begin(Pass::Drop, probe, cover)
    }

    /// Large terms are the first to grow, and small ones the first to go.
    fn begin(pass: Pass, probe: &mut Probe<'_>, cover: &List) -> Self {
        let rank = |number: usize| (probe.shape.literals(cover.row(number)), probe.rng.random::<u32>(), number);
        let mut ranked: Vec<_> = cover.numbers().map(rank).collect();
        ranked.sort_unstable();
        if matches!(pass, Pass::Expand(_)) {
            ranked.reverse();
        }
        Self { pass, waiting: ranked.into_iter().map(|(_, _, number)| number).collect(), has_grown: false }
    }

    pub(super) fn finish(mut self, probe: &mut Probe<'_>, cover: &mut List) {
        while !probe.is_stopped() && self.step(probe, cover) {}
    }

    /// False if nothing is left to do.
    pub(super) fn step(&mut self, probe: &mut Probe<'_>, cover: &mut List) -> bool {
        let Some(number) = self.waiting.pop() else {
            let next = match self.pass {
                Pass::Expand(_) => Pass::Drop,
                Pass::Drop => Pass::Trim,
                Pass::Trim | Pass::TrimAgain if self.has_grown => Pass::TrimAgain,
                Pass::Trim | Pass::TrimAgain => return false,
            };
            *self = Self::begin(next, probe, cover);
            return true;
        };
        if !cover.has(number) {
            return true;
        }
        let mut term = Words::from_slice(cover.row(number));
        match self.pass {
            Pass::Expand(style) => {
                expand(probe, &mut term, cover, style);
                for other in cover.within(&term).filter(|&other| other != number).collect::<Vec<_>>() {
                    cover.remove(other);
                }
                cover.replace(number, &term);
            }
            Pass::Drop => {
                if !probe.shape.fed(&term).any(|output| is_needed(probe, cover, number, output)) {
                    cover.remove(number);
                }
            }
            Pass::Trim if probe.shape.fed(&term).nth(1).is_none() => {}
            Pass::Trim | Pass::TrimAgain => self.trim(probe, cover, number, term),
        }
        true
    }

    fn trim(&mut self, probe: &mut Probe<'_>, cover: &mut List, number: usize, mut term: Words) {
        let shape = probe.shape;
        for output in shape.fed(cover.row(number)) {
            if !is_needed(probe, cover, number, output) {
                row::clear_bit(&mut term, shape.bit(output));
            }
        }
        if shape.fed(&term).next().is_none() {
            cover.remove(number);
        } else if term[..] != *cover.row(number) {
            drop_literals(probe, &mut term, positions(cover.row(number)[..shape.narrow].iter().map(|word| !word)));
            self.has_grown |= shape.literals(&term) < shape.literals(cover.row(number));
            cover.replace(number, &term);
        }
    }
}

/// A cover of primes without the terms and connections that it does not need.
pub(crate) fn tidied(function: &Function, primes: &Cover, budget: &Budget) -> Cover {
    let (mut probe, mut cover) = (Probe::new(function, budget), List::new(&primes.words, function.shape.stride));
    Tidy::of_primes(&mut probe, &cover).finish(&mut probe, &mut cover);
    Cover { shape: function.shape, words: cover.words() }
}
