//! Improves a cover without end: first to a prime and irredundant one, and then in rounds.
//!
//! A round either shrinks the terms one after another and grows them again, as in Brayton, Hachtel, McMullen and
//! Sangiovanni-Vincentelli's "Logic Minimization Algorithms for VLSI Synthesis", or chooses from a pool of primes. Its
//! result is the start of the next unless it has more terms, so the search drifts among covers of one size.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::cover::{Aim, Cover};
use super::expand::{Style, fully_fed};
use super::function::Function;
use super::list::List;
use super::pool::Pool;
use super::probe::Probe;
use super::reduce::{around, cores};
use super::tidy::Tidy;
use crate::search::Budget;

/// The rounds repeat in this order. `None` shrinks and grows.
const ROUNDS: [Option<Aim>; 5] = [None, Some(Aim::Terms), None, Some(Aim::Terms), Some(Aim::Literals)];

/// The share of the rounds that start with all the connections that are allowed.
const FEEDING_SHARE: f64 = 0.7;

pub(crate) struct Improver<'f> {
    probe: Probe<'f>,
    /// Always right.
    current: List,
    /// The work on the first cover, until that is done, and from then on the best cover so far.
    state: State,
    pool: Pool,
    rounds: usize,
}

enum State {
    First(Tidy),
    Best(Cover),
}

impl<'f> Improver<'f> {
    pub(crate) fn new(function: &'f Function, cover: &Cover, budget: &Budget) -> Self {
        let (mut probe, current) = (Probe::new(function, budget), List::new(&cover.words, function.shape.stride));
        let state = State::First(Tidy::of_any(&mut probe, &current, Style::GREEDY));
        Self { probe, current, state, pool: Pool::default(), rounds: 0 }
    }

    /// Whether the best cover is prime and irredundant yet.
    pub(crate) fn is_tidy(&self) -> bool {
        matches!(self.state, State::Best(_))
    }

    /// That of the best cover, once it is prime and irredundant.
    pub(crate) fn size(&self) -> Option<(usize, usize)> {
        if let State::Best(best) = &self.state { Some(best.size()) } else { None }
    }

    pub(crate) fn rounds(&self) -> usize {
        self.rounds
    }

    pub(crate) fn best(&self) -> Cover {
        match &self.state {
            State::First(_) => self.cover_of(&self.current),
            State::Best(best) => best.clone(),
        }
    }

    /// Works on one term of the first cover, or does one round.
    pub(crate) fn step(&mut self) {
        if let State::First(tidy) = &mut self.state {
            if !tidy.step(&mut self.probe, &mut self.current) {
                self.state = State::Best(self.best());
            }
            return;
        }
        let start = self.start();
        let next = match ROUNDS[self.rounds % ROUNDS.len()] {
            None => Some(self.regrown(start)),
            Some(aim) => self.chosen(&start, aim),
        };
        self.rounds += 1;
        // A round that was stopped may have left terms that are not prime.
        let Some(next) = next.filter(|next| next.len() <= self.current.len() && !self.probe.is_stopped()) else {
            return;
        };
        let cover = self.cover_of(&next);
        self.current = List::new(&cover.words, cover.shape.stride);
        if matches!(&self.state, State::Best(best) if cover.size() < best.size()) {
            self.state = State::Best(cover);
        }
    }

    /// The current cover, mostly with each term feeding all outputs that it can. That leaves the others less to do.
    fn start(&mut self) -> List {
        let mut cover = self.current.clone();
        if self.probe.rng.random_bool(FEEDING_SHARE) {
            for number in self.current.numbers() {
                if !self.probe.is_stopped() {
                    cover.replace(number, &fully_fed(&mut self.probe, self.current.row(number)));
                }
            }
        }
        cover
    }

    fn regrown(&mut self, mut cover: List) -> List {
        let probe = &mut self.probe;
        let mut order: Vec<usize> = cover.numbers().collect();
        order.shuffle(&mut probe.rng);
        for number in order {
            if probe.is_stopped() {
                break;
            }
            match around(cores(probe, &cover, number)) {
                Some(core) => cover.replace(number, &core),
                None => cover.remove(number),
            }
        }
        let style = Style { joins: usize::MAX, ..Style::random(probe) };
        Tidy::of_any(probe, &cover, style).finish(probe, &mut cover);
        cover
    }

    fn chosen(&mut self, start: &List, aim: Aim) -> Option<List> {
        let primes = self.pool.choose(&mut self.probe, start, aim)?;
        let mut cover = List::new(&primes.words, primes.shape.stride);
        Tidy::of_primes(&mut self.probe, &cover).finish(&mut self.probe, &mut cover);
        Some(cover)
    }

    fn cover_of(&self, terms: &List) -> Cover {
        Cover { shape: self.probe.shape, words: terms.words() }
    }
}
