//! A whole count, in steps. Each connected piece of the formula is summed if it is narrow, and else preprocessed into
//! parts. Then each part is summed or searched. The work on a piece depends on that piece alone.
//!
//! The result is the product of `settled` and of all that is still to be counted.

use std::collections::VecDeque;
use std::sync::Arc;

use num_bigint::BigUint;

use super::cache::{Cache, CacheSize};
use super::part::Part;
use super::search::{self, Search, Shared};
use super::strengthen::Strengthener;
use super::summation::{self, Outcome, Summation};
use crate::cnf::{Jagged, Lit, Reduced, Var};
use crate::compiled::{Balanced, Count, Factors, Measure};
use crate::engine::learning::Propagator;
use crate::error::StopReason;
use crate::preprocess::{Occurrences, Refuted, Simplified, pieces};
use crate::search::{Budget, Stats};

/// A piece with this many variables is summed before it is preprocessed, which would take longer than that.
const MIN_SUMMED_PIECE: usize = 4000;
/// A part is summed if its tree reaches this far from the centre. The search is quick on short or bushy ones.
const MIN_SUMMED_RADIUS: usize = 64;
/// A part is searched alone for this many steps, about two milliseconds, before other threads are worth starting.
const SOLO_STEPS: u64 = 16;
/// About the ticks of a step of summing or strengthening, and those of a pass of preprocessing for each literal.
const LONG_STEP_TICKS: u64 = 1 << 16;
const PASS_TICKS_PER_LITERAL: u64 = 30;

pub(crate) struct Settings {
    pub(crate) threads: usize,
    /// The user's size for the cache.
    pub(crate) cache_bytes: Option<u64>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    /// An estimate of the fraction done; `None` during preprocessing.
    pub(crate) done: Option<f64>,
    /// The largest bag of the tree decomposition at hand.
    pub(crate) width: Option<usize>,
}

enum Work<'a, M: Measure> {
    Starting,
    Choosing,
    SummingPiece(Reduced, Summation<'a, M>),
    Strengthening(Reduced, Box<(Simplified, Strengthener)>),
    SummingPart(Part, Summation<'a, M>),
    /// One for each thread, once the part has proved worth it.
    Searching(Vec<Search<'a, M>>),
    Done(M::Value),
}

pub(crate) struct Counting<'a, M: Measure> {
    formula: &'a Reduced,
    measure: &'a M,
    /// Those of equivalent variables are merged as preprocessing finds them.
    factors: Factors<M::Value>,
    settings: Settings,
    budget: &'a Budget,
    work: Work<'a, M>,
    /// Those yet to be preprocessed, smallest last.
    pieces: Vec<Reduced>,
    /// Those yet to be counted, and how many there have been in all.
    parts: VecDeque<Part>,
    all_parts: usize,
    settled: Balanced<M::Value>,
    /// The variables that preprocessing has left, and the widest bag so far.
    variables: usize,
    width: usize,
    stats: Stats,
}

impl<'a, M: Measure> Counting<'a, M> {
    pub(crate) fn new(
        formula: &'a Reduced,
        measure: &'a M,
        factors: Factors<M::Value>,
        settings: Settings,
        budget: &'a Budget,
    ) -> Self {
        Self {
            formula,
            measure,
            factors,
            settings,
            budget,
            work: Work::Starting,
            pieces: Vec::new(),
            parts: VecDeque::new(),
            all_parts: 0,
            settled: Balanced::default(),
            variables: 0,
            width: 0,
            stats: Stats::default(),
        }
    }

    /// The result over the formula's shown variables, once it is known.
    pub(crate) fn result(&self) -> Option<&M::Value> {
        if let Work::Done(value) = &self.work { Some(value) } else { None }
    }

    /// About the ticks of the next step. They are the same on every run.
    pub(crate) fn step_ticks(&self) -> u64 {
        let of_pass = |literals: usize| PASS_TICKS_PER_LITERAL * literals as u64;
        match &self.work {
            Work::Starting => self.formula.size() as u64,
            Work::Choosing => self.pieces.last().map_or(0, |piece| of_pass(piece.size())),
            Work::Strengthening(piece, _) => LONG_STEP_TICKS.min(of_pass(piece.size())),
            Work::SummingPiece(..) | Work::SummingPart(..) => LONG_STEP_TICKS,
            Work::Searching(_) => search::STEP_TICKS,
            Work::Done(_) => 0,
        }
    }

    /// Takes a step of a millisecond at most, or one pass of preprocessing, which looks at the budget itself.
    pub(crate) fn advance(&mut self) -> Result<(), StopReason> {
        self.budget.check()?;
        if let Work::Searching(searches) = &mut self.work
            && !searches[0].is_over()
        {
            searches[0].advance(self.budget);
            return Ok(());
        }
        // If the step is stopped, what it was working on is lost.
        self.work = match std::mem::replace(&mut self.work, Work::Starting) {
            Work::Starting => self.start()?,
            Work::Choosing => self.choose()?,
            Work::SummingPiece(piece, mut summation) => match summation.advance(self.budget)? {
                Outcome::Unfinished => Work::SummingPiece(piece, summation),
                Outcome::Done(value) => self.take_sum(value, piece.variables()),
                Outcome::TooWide => self.preprocess(piece)?,
            },
            Work::Strengthening(piece, mut state) => match state.1.advance(&state.0.formula.clauses) {
                Ok(false) => Work::Strengthening(piece, state),
                Ok(true) => self.cut_into_parts(&piece, state.0, state.1)?,
                Err(Refuted) => self.refuted(),
            },
            Work::SummingPart(part, mut summation) => match summation.advance(self.budget)? {
                Outcome::Unfinished => Work::SummingPart(part, summation),
                Outcome::Done(value) => self.take_sum(value, part.variables()),
                Outcome::TooWide => self.search(part)?,
            },
            Work::Searching(searches) => {
                describe_searches(&searches, &mut self.stats);
                searches[0].result().into_iter().for_each(|value| self.take(value.clone()));
                Work::Choosing
            }
            done @ Work::Done(_) => done,
        };
        Ok(())
    }

    /// The searches that threads can advance side by side until one is over; none while there is work for one thread only.
    pub(crate) fn searches(&mut self) -> &mut [Search<'a, M>] {
        let Work::Searching(searches) = &mut self.work else { return &mut [] };
        if searches[0].steps < SOLO_STEPS || searches[0].is_over() {
            return &mut [];
        }
        while searches.len() < self.settings.threads && self.budget.check().is_ok() {
            let Some(helper) = searches[0].helper(searches.len(), self.budget) else {
                self.settings.threads = searches.len();
                break;
            };
            searches.push(helper);
        }
        if searches.len() > 1 { searches } else { &mut [] }
    }

    pub(crate) fn progress(&self) -> Progress {
        let (done, width) = match &self.work {
            Work::SummingPiece(_, summation) if self.pieces.is_empty() && self.parts.is_empty() => {
                return Progress { done: Some(summation.fraction_done()), width: Some(self.width) };
            }
            Work::SummingPart(part, summation) => (summation.fraction_done(), part.width),
            Work::Searching(searches) => (searches[0].fraction_done(), searches[0].width()),
            _ => return Progress::default(),
        };
        let earlier = self.all_parts - self.parts.len() - 1;
        Progress { done: Some((earlier as f64 + done) / self.all_parts as f64), width: Some(width) }
    }

    pub(crate) fn describe(&self, stats: &mut Stats) {
        stats.add("variables after preprocessing", self.variables);
        stats.add("tree width", self.width);
        stats.merge(&self.stats);
        if let Work::Searching(searches) = &self.work {
            describe_searches(searches, stats);
        }
    }

    fn start(&mut self) -> Result<Work<'a, M>, StopReason> {
        // The clauses are written out, indexed and copied into the pieces.
        const COPIES: usize = 3;
        self.budget.ask_for(COPIES * self.formula.size() * size_of::<u32>())?;
        let (clauses, variables) = self.formula.lowered();
        self.pieces = pieces(&clauses, variables, self.formula.shown);
        self.pieces.reverse();
        Ok(Work::Choosing)
    }

    fn choose(&mut self) -> Result<Work<'a, M>, StopReason> {
        if let Some(piece) = self.pieces.pop() {
            if piece.variables() >= MIN_SUMMED_PIECE
                && let Some(summation) = self.summation(&piece.clauses, &piece.originals, piece.shown)?
            {
                self.width = self.width.max(summation.width());
                return Ok(Work::SummingPiece(piece, summation));
            }
            return self.preprocess(piece);
        }
        let Some(part) = self.parts.pop_front() else {
            let product = std::mem::take(&mut self.settled).finish(multiplier(self.measure));
            return Ok(Work::Done(product.unwrap_or_else(|| self.measure.of_solutions(1))));
        };
        self.width = self.width.max(part.width);
        if part.width <= summation::MAX_WIDTH
            && part.radius >= MIN_SUMMED_RADIUS
            && let Some(summation) = self.summation(&part.clauses, &part.originals, part.shown)?
        {
            return Ok(Work::SummingPart(part, summation));
        }
        self.search(part)
    }

    fn refuted(&self) -> Work<'a, M> {
        Work::Done(self.measure.of_solutions(0))
    }

    fn take(&mut self, factor: M::Value) {
        self.settled.push(factor, multiplier(self.measure));
    }

    fn take_sum(&mut self, value: M::Value, variables: usize) -> Work<'a, M> {
        self.stats.count("summed variables", variables as u64);
        if self.measure.is_zero(&value) {
            return self.refuted();
        }
        self.take(value);
        Work::Choosing
    }

    fn summation(
        &self,
        clauses: &Jagged<Lit>,
        originals: &[Var],
        shown: usize,
    ) -> Result<Option<Summation<'a, M>>, StopReason> {
        let factors = self.factors.select(originals.iter().copied());
        Summation::new(self.measure, factors, clauses, originals.len(), shown, self.budget)
    }

    fn preprocess(&mut self, piece: Reduced) -> Result<Work<'a, M>, StopReason> {
        self.budget.ask_for(Occurrences::bytes(&piece.clauses, piece.variables()))?;
        let mut simplified =
            Simplified::new(&piece, piece.originals.iter().map(|&var| self.factors.has(var)).collect());
        if simplified.simplify(self.budget).is_err() {
            return Ok(self.refuted());
        }
        self.budget.ask_for(Propagator::bytes(simplified.formula.variables(), &simplified.formula.clauses))?;
        let strengthener = Strengthener::new(&simplified.formula);
        Ok(Work::Strengthening(piece, Box::new((simplified, strengthener))))
    }

    fn cut_into_parts(
        &mut self,
        piece: &Reduced,
        mut simplified: Simplified,
        strengthener: Strengthener,
    ) -> Result<Work<'a, M>, StopReason> {
        let (found, shortened, units) = strengthener.finish();
        let mut model = vec![false; piece.variables()];
        for (var, value) in simplified.formula.originals.iter().zip(found) {
            model[var.index()] = value;
        }
        if simplified.replace(shortened, &units).and_then(|()| simplified.simplify(self.budget)).is_err() {
            debug_assert!(false, "a formula with a model has been refuted");
            return Ok(self.refuted());
        }
        self.budget.check()?;
        debug_assert!(leads_back(&simplified, &model, piece), "the way back does not lead to a solution");
        self.take_settled(piece, &simplified);
        let smaller = &simplified.formula;
        for mut part in
            pieces(&smaller.clauses, smaller.variables(), smaller.shown).into_iter().filter(|part| part.shown > 0)
        {
            let mut own_model = Vec::with_capacity(part.variables());
            for var in &mut part.originals {
                let in_piece = smaller.originals[var.index()].index();
                own_model.push(model[in_piece]);
                *var = piece.originals[in_piece];
            }
            self.variables += part.variables();
            self.all_parts += 1;
            self.parts.push_back(Part::new(part, own_model, self.budget)?);
        }
        Ok(Work::Choosing)
    }

    /// Takes the factors of the variables that preprocessing has merged, fixed or freed.
    fn take_settled(&mut self, piece: &Reduced, simplified: &Simplified) {
        let original = |lit: Lit| piece.originals[lit.var().index()].lit(lit.value());
        for merged in &simplified.merged {
            self.factors.merge(self.measure, original(merged.replaced), original(merged.kept));
        }
        let free = simplified.free.iter().map(|var| self.factors.of_free(piece.originals[var.index()]));
        let fixed = simplified.fixed.iter().filter_map(|&lit| self.factors.of_lit(original(lit)));
        let mut factor = self.measure.product_of(free.clone().flatten().chain(fixed).cloned());
        self.measure.double(&mut factor, free.filter(Option::is_none).count());
        self.take(factor);
    }

    fn search(&self, part: Part) -> Result<Work<'a, M>, StopReason> {
        self.budget.ask_for(Propagator::bytes(part.variables(), &part.clauses))?;
        let size = CacheSize::new(self.settings.cache_bytes, self.budget);
        let factors = self.factors.select(part.originals.iter().copied());
        let shared = Shared::new(part, factors, Cache::new(size, self.settings.threads));
        Ok(Work::Searching(vec![Search::new(self.measure, Arc::new(shared), 0)]))
    }
}

impl Counting<'_, Count> {
    /// What has been proved so far. Once all pieces are preprocessed, each part that is left counts at least 1.
    pub(crate) fn lower_bound(&self) -> BigUint {
        let at_hand = match &self.work {
            Work::Done(count) => return count.clone(),
            Work::Searching(searches) => searches.iter().map(Search::lower_bound).max().unwrap_or_default(),
            Work::SummingPart(..) => 1u8.into(),
            Work::Choosing if self.pieces.is_empty() => 1u8.into(),
            _ => return BigUint::ZERO,
        };
        self.settled.items().fold(at_hand, |product, factor| product * factor)
    }
}

fn multiplier<M: Measure>(measure: &M) -> impl Fn(M::Value, M::Value) -> M::Value {
    |product, factor| measure.product(product, &factor)
}

fn describe_searches<M: Measure>(searches: &[Search<'_, M>], stats: &mut Stats) {
    for search in searches {
        search.describe(stats);
    }
    if searches.len() > 1 {
        stats.add("threads", searches.len());
    }
}

fn leads_back(simplified: &Simplified, model: &[bool], piece: &Reduced) -> bool {
    let mut model = model.to_vec();
    simplified.lift(&mut model);
    piece.clauses.iter().all(|clause| clause.iter().any(|lit| model[lit.var().index()] == lit.value()))
}
