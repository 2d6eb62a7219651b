//! Raises the lower bound by cores, as the OLL algorithm does, with integers for its counters.
//!
//! The cost is always at least `base` plus the weighted excess of each term over its floor. The search assumes that there is
//! no excess. A core of those assumptions adds its least weight to the base, and a new term for the sum of its members.
//! Heavy terms are assumed first, and the sums join only once no further core is found without them.
//!
//! Before that, propagation finds cliques: terms of which all but one have an excess. Each is worth many cores.

use std::sync::Arc;

use hashbrown::HashMap;

use super::bound::{Bound, Side};
use super::inequality::Inequality;
use super::outline::{Outline, Row};
use super::solver::{Outcome, Solver};
use super::standing::{Standing, Tactic};
use super::trail::{TRUE, Trail};
use crate::model::{INFINITY, MAX_MAGNITUDE, narrowed};
use crate::sorting::Arrange;

/// An attempt to shorten a core, or to raise a sum further, gets this many conflicts.
const PROBE_CONFLICTS: u64 = 100;
/// All such attempts for one core get half of the ticks that have been spent so far, within these limits.
const LEAST_PROBE_TICKS: u64 = 1 << 15;
const PROBE_TICKS: u64 = 1 << 20;
/// The search for cliques ends after this many ticks.
const CLIQUE_TICKS: u64 = 1 << 20;
/// A term is replaced by the sum that defines it at most this many times over.
const MAX_EXPANSIONS: usize = 4;

#[derive(Clone, Copy)]
struct Term {
    weight: i64,
    side: Side,
    floor: i64,
    /// A new sum is not assumed yet.
    is_waiting: bool,
}

pub(crate) struct Cores {
    solver: Solver,
    /// That of the best solution.
    cost: i64,
    begun_at: u64,
    terms: Vec<Term>,
    /// While cliques are looked for, the place of each of the first terms, and those that are yet to be tried.
    places: HashMap<Side, usize>,
    untried: Vec<usize>,
    base: i128,
    /// Terms of at least this weight are assumed.
    threshold: i64,
    /// The places of the terms that are assumed; `None` if they are yet to be chosen.
    assumed: Option<Vec<usize>>,
    /// A solution that has been found on the way.
    found: Option<Arc<[i64]>>,
}

/// The terms, with each that an equation defines replaced by its parts, and a constant.
fn expanded(outline: &Outline, terms: &[(i64, Side)], trail: &Trail) -> Option<(Vec<(i64, Side)>, i128)> {
    let span = |&(weight, side): &(i64, Side)| {
        weight.abs().saturating_mul(trail.upper(side).saturating_sub(trail.lower(side)))
    };
    let mut definitions: HashMap<usize, (i64, &Row)> = HashMap::new();
    // The rows that tie an integer to the literals of its values have the search's own variables.
    let is_given =
        |row: &&Row| row.least == row.most && row.terms.iter().all(|term| term.1.variable() <= outline.model_variables);
    for row in outline.rows.iter().filter(is_given) {
        if let Some(term) =
            row.terms.iter().max_by_key(|term| (span(term), term.1.variable())).filter(|term| span(term) > 1)
        {
            definitions.extend((term.0.abs() == 1).then_some((term.1.variable(), (term.0 * term.1.sign(), row))));
        }
    }
    let mut weights: Vec<i64> = vec![0; outline.variables];
    let mut constant = 0i128;
    for &(weight, side) in terms {
        weights[side.variable()] = weight * side.sign();
    }
    for _ in 0..MAX_EXPANSIONS {
        for variable in (0..weights.len()).filter(|&variable| weights[variable] != 0).collect::<Vec<_>>() {
            let Some((sign, row)) = definitions.remove(&variable) else { continue };
            let factor = weights[variable] * sign;
            constant += i128::from(factor) * i128::from(row.most);
            for &(weight, side) in &row.terms {
                weights[side.variable()] =
                    weights[side.variable()].checked_sub(factor.checked_mul(weight * side.sign())?)?;
            }
        }
    }
    let terms = weights.into_iter().enumerate().filter(|term| term.1 != 0);
    let terms: Vec<(i64, Side)> =
        terms.map(|(variable, weight)| (weight.abs(), Side::of(variable).signed_as(weight))).collect();
    let reach =
        |&(weight, side): &(i64, Side)| weight.saturating_mul(trail.lower(side).abs().max(trail.upper(side).abs()));
    (terms.iter().map(reach).fold(0, i64::saturating_add) <= MAX_MAGNITUDE).then_some((terms, constant))
}

impl Cores {
    /// `None` unless the model has a cost whose terms are all bounded. The solver should not have been held to any cost.
    pub(crate) fn new(solver: Solver) -> Option<Self> {
        let trail = &solver.network.trail;
        let (terms, constant) = expanded(&solver.outline, &solver.outline.cost.as_ref()?.terms, trail)?;
        let term = |(weight, side): (i64, Side)| Term { weight, side, floor: trail.root(side), is_waiting: false };
        let mut terms: Vec<Term> = terms.into_iter().map(term).collect();
        terms.arrange_by_key(|term| term.weight);
        let (places, untried) = (terms.iter().map(|term| term.side).zip(0..).collect(), (0..terms.len()).collect());
        let base = constant + terms.iter().map(|term| i128::from(term.weight) * i128::from(term.floor)).sum::<i128>();
        let mut cores = Self {
            begun_at: solver.ticks(),
            solver,
            cost: INFINITY,
            terms,
            places,
            untried,
            base,
            threshold: i64::MAX,
            assumed: None,
            found: None,
        };
        cores.lower_threshold();
        Some(cores)
    }

    /// Takes in the next heaviest terms, down to half of their weight.
    fn lower_threshold(&mut self) {
        let lighter = self.terms.iter().map(|term| term.weight).filter(|&weight| weight < self.threshold);
        self.threshold = lighter.max().map_or(1, |weight| weight / 2 + 1);
    }

    /// Brings the floors up to level 0, bounds each term by what a better solution can afford, and assumes anew.
    fn choose(&mut self) -> Vec<usize> {
        let network = &mut self.solver.network;
        for term in &mut self.terms {
            let floor = network.trail.root(term.side).max(term.floor);
            self.base += i128::from(term.weight) * i128::from(floor - term.floor);
            term.floor = floor;
        }
        let room = (i128::from(self.cost) - 1 - self.base).max(0);
        self.terms.retain(|term| term.weight > 0 && network.trail.upper(term.side) > term.floor);
        for term in self.terms.iter().filter(|_| self.cost < INFINITY) {
            network.require(term.side.at_most(narrowed(i128::from(term.floor) + room / i128::from(term.weight))));
        }
        self.terms.arrange_by_key(|term| -term.weight);
        network.trail.ticks += 4 * self.terms.len() as u64;
        let is_assumed = |&at: &usize| self.terms[at].weight >= self.threshold && !self.terms[at].is_waiting;
        let assumed: Vec<usize> = (0..self.terms.len()).filter(is_assumed).collect();
        self.assume(&assumed);
        assumed
    }

    fn assume(&mut self, places: &[usize]) {
        let bounds: Vec<Bound> = places.iter().map(|&at| self.terms[at].side.at_most(self.terms[at].floor)).collect();
        self.solver.assume(&bounds);
    }

    /// A short search under the assumptions, and its core if it finds one.
    fn probe(&mut self, until: u64) -> Option<Vec<usize>> {
        match self.solver.search(until, self.solver.conflicts + PROBE_CONFLICTS) {
            Outcome::Refuted(core) => return Some(core),
            Outcome::Found => {
                let cost = |values: &Arc<[i64]>| self.solver.outline.cost.as_ref().map(|cost| cost.of(values));
                self.found = self.found.take().into_iter().chain([self.solver.values()]).min_by_key(cost);
            }
            Outcome::Paused => {}
        }
        None
    }

    /// Tries to do without each member, the lightest first.
    fn shorten(&mut self, mut core: Vec<usize>, until: u64) -> Vec<usize> {
        let mut needed = Vec::new();
        while needed.len() + core.len() > 1
            && self.solver.ticks() < until
            && let Some(member) = core.pop()
        {
            let others = [&needed[..], &core].concat();
            self.assume(&others);
            match self.probe(until) {
                Some(places) => {
                    core = places.iter().filter(|&&place| place >= needed.len()).map(|&place| others[place]).collect();
                    needed = places.iter().filter_map(|&place| needed.get(place).copied()).collect();
                }
                None => needed.push(member),
            }
        }
        needed.extend(core);
        needed
    }

    /// A side that is at least the sum of these, by a tree of partial sums that conflicts can speak of.
    fn add_up(&mut self, sides: &[Side]) -> Side {
        if let [only] = *sides {
            return only;
        }
        let (first, second) = sides.split_at(sides.len() / 2);
        let parts = [self.add_up(first), self.add_up(second)];
        let trail = &self.solver.network.trail;
        let sum = self
            .solver
            .add_variable(trail.lower(parts[0]) + trail.lower(parts[1]), trail.upper(parts[0]) + trail.upper(parts[1]));
        let network = &mut self.solver.network;
        network.add_sum(Inequality::new([(1, parts[0]), (1, parts[1]), (-1, sum)], 0, TRUE, &network.trail));
        sum
    }

    /// Makes a term of the sum of these, which is known to have this excess, and returns its side.
    fn merge(&mut self, members: &[usize], excess: i64) -> Side {
        let weight = members.iter().map(|&at| self.terms[at].weight).min().unwrap_or(0);
        self.solver.assume(&[]);
        let side = self.add_up(&members.iter().map(|&at| self.terms[at].side).collect::<Vec<_>>());
        let floor = members.iter().map(|&at| self.terms[at].floor).sum();
        for &at in members {
            self.terms[at].weight -= weight;
        }
        self.terms.push(Term { weight, side, floor, is_waiting: members.len() > 1 });
        self.solver.network.require(side.at_least(floor + excess));
        side
    }

    /// The other terms that have an excess if this one has none, the heaviest last.
    fn opponents(&mut self, at: usize, until: u64) -> Vec<usize> {
        let Term { side, floor, weight, .. } = self.terms[at];
        let is_settled = self.solver.settle(until) && !self.solver.network.is_refuted;
        let trail = &self.solver.network.trail;
        if weight == 0 || !is_settled || trail.lower(side) > floor || trail.upper(side) == floor {
            return Vec::new();
        }
        let drawn = self.solver.consequences(side.at_most(floor), until);
        let mut places: Vec<usize> = drawn.iter().filter_map(|bound| self.places.get(&bound.side).copied()).collect();
        places.retain(|&place| self.terms[place].weight > 0 && place != at);
        places.sort_unstable();
        places.dedup();
        places
    }

    /// Grows a clique from this term, greedily. False if it has no opponent.
    fn take_clique(&mut self, first: usize) -> bool {
        let until = self.solver.ticks() + PROBE_TICKS;
        let (mut clique, mut candidates) = (vec![first], self.opponents(first, until));
        while let Some(next) = candidates.pop() {
            clique.push(next);
            let opponents = if candidates.is_empty() { Vec::new() } else { self.opponents(next, until) };
            candidates.retain(|candidate| opponents.binary_search(candidate).is_ok());
        }
        if clique.len() > 1 {
            self.merge(&clique, clique.len() as i64 - 1);
        }
        clique.len() > 1
    }

    fn take_core(&mut self, core: Vec<usize>) {
        let spent = self.solver.ticks() - self.begun_at;
        let until = self.solver.ticks() + PROBE_TICKS.min(LEAST_PROBE_TICKS + spent / 2);
        let core = self.shorten(core, until);
        if core.is_empty() {
            return;
        }
        let side = self.merge(&core, 1);
        // The sum may be forced further, by any amount.
        let mut step = 0i64;
        while !self.solver.network.is_refuted && self.solver.ticks() < until {
            self.solver.assume(&[side.at_most((self.solver.network.trail.root(side) + step).min(MAX_MAGNITUDE))]);
            match self.probe(until) {
                Some(_) => step = (2 * step + 1).min(MAX_MAGNITUDE),
                None if step == 0 => break,
                None => step /= 4,
            }
        }
    }
}

impl Tactic for Cores {
    fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// A bound on the whole cost would make every search as hard as a proof, and every core long. So it takes no news.
    fn catch_up(&mut self, standing: &Standing) {
        if let Some(best) = standing.best.as_ref().filter(|_| standing.cost < self.cost) {
            (self.cost, self.assumed) = (standing.cost, None);
            self.solver.brancher.target = Arc::clone(best);
        }
    }

    fn advance(&mut self, until: u64) -> Option<Arc<[i64]>> {
        let is_open =
            |cores: &Self| cores.base < cores.cost.into() && !cores.solver.network.is_refuted && cores.found.is_none();
        while self.solver.ticks() < until && is_open(self) {
            if let Some(&first) = self.untried.last() {
                if self.solver.ticks() - self.begun_at > CLIQUE_TICKS {
                    self.untried.clear();
                } else if !self.take_clique(first) {
                    self.untried.pop();
                }
                continue;
            }
            let assumed = match self.assumed.take() {
                Some(assumed) => assumed,
                None if self.solver.settle(until) => self.choose(),
                None => break,
            };
            match self.solver.search(until, u64::MAX) {
                Outcome::Paused => self.assumed = Some(assumed),
                Outcome::Refuted(places) => self.take_core(places.into_iter().map(|place| assumed[place]).collect()),
                Outcome::Found => {
                    self.found = Some(self.solver.values());
                    if !self.terms.iter().any(|term| term.is_waiting) {
                        self.lower_threshold();
                    }
                    for term in &mut self.terms {
                        term.is_waiting = false;
                    }
                }
            }
        }
        self.found.take()
    }

    fn proved_bound(&self) -> i64 {
        narrowed(self.base)
    }
}
