//! The opening of a listing under `auto`: finds the way to the shortest list, before any cube is handed on.
//!
//! The searches begin, and their cubes are held back. They take turns with the building of a decision diagram, which gets
//! most of the time on a circuit and next to none on other formulas. Turns are measured in effort, so every run and every
//! rank comes to the same choice, unless a limit on time or memory cuts the opening short.

use std::cell::OnceCell;

use num_bigint::BigUint;

use super::Job;
use super::arbiter::{Arbiter, Record};
use super::construction::Construction;
use crate::cnf::Reduced;
use crate::cube::{Tally, row};
use crate::engine::diagram::Diagram;
use crate::engine::enumerate::Enumerate;
use crate::error::StopReason;
use crate::preprocess::{Candidates, Recovered};
use crate::search::{Budget, Crew, Explorer, Harvest, Method, Plan, Sink, SinkFactory, Subtask, Totals};

/// The usual search, the one that leaves hidden gates undecided, and the diagram.
const USUAL: usize = 0;
const LIFTING: usize = 1;
const DIAGRAM: usize = 2;

/// About the effort of a millisecond.
pub(super) const MILLISECOND: f64 = 3e6;
const TURN: f64 = MILLISECOND / 20.0;
/// Getting ready to build a diagram takes about this effort for each literal.
pub(super) const SETUP_PER_LITERAL: f64 = 500.0;
/// Reordering a diagram for fewer paths may take this effort for each path, and this much in all.
const SHORTENING: (f64, f64) = (3000.0, 1500.0 * MILLISECOND);
/// With a limit on the cubes, the user waits no longer than this for better ones than have been found.
const WAIT_UNDER_LIMIT: f64 = 1000.0 * MILLISECOND;
/// The opening ends once it has used this share of the time limit.
pub(super) const SHARE_OF_TIMEOUT: f64 = 0.5;
/// The held cubes and the second search start only if there is room for this many times what they take.
const MARGIN: usize = 4;

/// What the diagram is granted on a kind of formula.
struct Terms {
    /// Its effort for each of the searches' own, and on top of that.
    odds: f64,
    least: f64,
    /// The effort of all at which the opening ends.
    most: f64,
    /// The words of cubes that a search may hold back.
    words: usize,
}

const CIRCUIT: Terms = Terms { odds: 8.0, least: 10.0 * MILLISECOND, most: 7000.0 * MILLISECOND, words: 1 << 20 };
const PLAIN: Terms = Terms { odds: 0.01, least: 0.15 * MILLISECOND, most: 100.0 * MILLISECOND, words: 1 << 15 };

/// A search that has begun with the whole space.
pub(super) struct Begun<'m> {
    pub(super) method: &'m dyn Method,
    explorer: Box<dyn Explorer + 'm>,
    held: Held,
    pub(super) effort: f64,
}

/// Cubes over the shown variables, and their solutions.
struct Held {
    rows: Vec<u64>,
    shown: usize,
    tally: Tally,
    steps: u64,
}

pub(super) enum Choice<'m> {
    Diagram(Diagram),
    Search(Begun<'m>),
}

impl Sink for &mut Held {
    fn accept(&mut self, found: &[u64]) {
        self.rows.extend_from_slice(&found[..row::words(self.shown)]);
        self.tally.add(row::dashes_below(found, self.shown));
    }

    fn flush(&mut self, _idle: bool) {}
}

impl Held {
    fn cubes(&self) -> std::slice::ChunksExact<'_, u64> {
        self.rows.chunks_exact(row::words(self.shown))
    }

    /// Replaces the cubes by the smallest that contains them all, if they fill it.
    fn join(&mut self) {
        let mut hull = vec![0; row::words(self.shown)];
        for cube in self.cubes() {
            hull.iter_mut().zip(cube).for_each(|(all, word)| *all |= word);
        }
        if self.cubes().len() > 1 && self.tally.total() == BigUint::from(1u32) << row::dashes_below(&hull, self.shown) {
            self.rows = hull;
        }
    }
}

impl<'m> Begun<'m> {
    fn new(method: &'m dyn Method, shown: usize) -> Self {
        let mut explorer = method.explorer();
        explorer.begin(&Subtask::whole_space());
        Self {
            method,
            explorer,
            held: Held { rows: Vec::new(), shown, tally: Tally::default(), steps: 0 },
            effort: 0.0,
        }
    }

    /// Hands on the cubes that were held back, and then searches what is left with all threads.
    pub(super) fn go_on(self, plan: &Plan, budget: &Budget, sinks: &SinkFactory<'_>) -> Totals {
        let Self { method, explorer, held, .. } = self;
        if let Some(mut sink) = sinks() {
            held.cubes().for_each(|cube| sink.accept(cube));
            sink.flush(true);
        }
        let (cubes, solutions) = (held.cubes().len() as u64, held.tally.total());
        let mut totals = Totals { solutions, cubes, steps: held.steps, subtasks: 1, threads: 1 };
        totals.add(Crew::after(method, explorer).run(plan, budget, sinks));
        totals
    }

    /// Returns the effort that it has taken.
    fn take_turn(&mut self) -> Result<f64, StopReason> {
        let mut harvest = Harvest { sink: Some(Box::new(&mut self.held)), ..Harvest::default() };
        self.explorer.advance(TURN as u64, &mut harvest)?;
        let Harvest { steps, overrun, .. } = { harvest };
        let effort = TURN + overrun as f64;
        self.held.steps += steps;
        self.effort += effort;
        if self.is_done() {
            self.held.join();
        }
        Ok(effort)
    }

    /// The cubes that it has found, and their solutions.
    pub(super) fn found(&self) -> (usize, BigUint) {
        (self.held.cubes().len(), self.held.tally.total())
    }

    pub(super) fn is_done(&self) -> bool {
        self.explorer.open_parts() == 0
    }

    /// The effort that it promises to take in all.
    pub(super) fn forecast(&self) -> f64 {
        self.effort / (1.0 - self.explorer.open_share()).max(f64::EPSILON)
    }

    /// Whether its list is, or promises to be, clearly shorter than the other's.
    fn is_shorter_than(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|search| search.held.cubes().len());
        match (self.is_done(), other.is_done()) {
            (true, true) => ours < theirs,
            (false, false) => self.held.tally.total() * theirs.max(1) > other.held.tally.total() * (2 * ours),
            (is_done, _) => is_done,
        }
    }
}

/// The effort that is worth spending on reordering a diagram with so many paths.
pub(super) fn shortening(paths: f64) -> u64 {
    (CIRCUIT.least + SHORTENING.0 * paths).min(SHORTENING.1) as u64
}

impl Job<'_> {
    /// `lifting` is where the second search is kept, if there is one.
    pub(super) fn open_listing<'m>(
        self,
        formula: &Reduced,
        usual: &'m dyn Method,
        lifting: &'m OnceCell<Enumerate>,
    ) -> Result<Choice<'m>, StopReason> {
        let budget = self.budget;
        let mut construction = Construction::new(formula, Candidates::Hidden);
        let hidden = formula.variables() - formula.shown;
        let fits = budget.has_room_for(MARGIN * (Enumerate::bytes(formula) + Recovered::bytes(formula)));
        let recovered = if hidden > 0 && fits { construction.recovered(budget)? } else { None };
        let circuit = recovered.filter(|recovered| recovered.is_circuit(hidden));
        let terms = if circuit.is_some() { CIRCUIT } else { PLAIN };
        let mut searches = vec![Begun::new(usual, formula.shown)];
        if let Some(recovered) = circuit {
            searches.push(Begun::new(lifting.get_or_init(|| Enumerate::lifting(formula, recovered)), formula.shown));
        }
        let words = if budget.has_room_for(MARGIN * 2 * terms.words * size_of::<u64>()) { terms.words } else { 1 };
        let setup = SETUP_PER_LITERAL * formula.size() as f64;
        let mut arbiter = Arbiter::new([1.0, 0.0, 0.0]);
        loop {
            budget.check()?;
            let spent = arbiter.overall().cost;
            let cubes = |search: &Begun<'_>| search.held.cubes().len() as u64;
            let fewest = searches.iter().filter(|search| search.is_done()).map(cubes).min();
            let is_past_limit = |limit: u64| fewest.is_none() && searches.iter().any(|search| cubes(search) > limit);
            if fewest.is_some_and(|cubes| cubes <= 1)
                || spent > terms.most
                || spent > WAIT_UNDER_LIMIT && self.settings.limit.is_some_and(is_past_limit)
                || budget.has_used(SHARE_OF_TIMEOUT)
            {
                break;
            }
            // Once a search has ended, the others have only a little longer.
            let pace = searches.iter().filter(|search| search.is_done()).map(|search| search.effort).reduce(f64::min);
            let may_go_on = |search: &Begun<'_>| {
                !search.is_done()
                    && search.held.rows.len() < words
                    && pace.is_none_or(|effort| {
                        cubes(search) < fewest.unwrap_or(0) && search.effort < terms.least + terms.odds * effort
                    })
            };
            let mut shares = [USUAL, LIFTING, DIAGRAM].map(|at| f64::from(searches.get(at).is_some_and(may_go_on)));
            let is_searching = shares != [0.0; 3];
            let earned = match pace {
                Some(effort) => effort,
                None if is_searching => searches.iter().map(|search| search.effort).sum(),
                None if searches.len() > 1 => f64::INFINITY,
                None => searches[USUAL].forecast(),
            };
            let allowance = terms.least + terms.odds * earned;
            if !construction.is_given_up() && setup.max(arbiter.total(DIAGRAM).cost) < allowance {
                shares[DIAGRAM] = terms.odds.max(f64::from(!is_searching));
            }
            let all: f64 = shares.iter().sum();
            if all == 0.0 {
                break;
            }
            let shares = shares.map(|share| share / all);
            let engine = arbiter.grant(shares);
            let cost = if let Some(search) = searches.get_mut(engine) {
                search.take_turn()?
            } else {
                let before = construction.effort();
                if let Some(mut diagram) = construction.advance(TURN as u64, budget)? {
                    diagram.shorten(|paths| shortening(paths).min(allowance.min(terms.most) as u64), budget)?;
                    if fewest.is_none_or(|cubes| diagram.paths() < cubes as f64) {
                        return Ok(Choice::Diagram(diagram));
                    }
                    break;
                }
                (construction.effort() - before) as f64
            };
            arbiter.charge(engine, shares, cost / TURN - 1.0);
            arbiter.record(engine, Record::of_cost(cost));
        }
        let is_lifted = searches.get(LIFTING).is_some_and(|lifted| lifted.is_shorter_than(&searches[USUAL]));
        Ok(Choice::Search(searches.swap_remove(if is_lifted { LIFTING } else { USUAL })))
    }
}
