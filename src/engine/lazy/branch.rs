//! Chooses decisions: as the modeller has asked, or by activity in conflicts, and in the end variable by variable.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bound::{Bound, Side};
use super::outline::Outline;
use super::trail::Trail;
use crate::cnf::{Lit, Pick, Tier};
use crate::engine::learning::{Activities, Role};
use crate::model::{INFINITY, MAX_MAGNITUDE};

/// A variable with a wider range and no value to aim at is halved, so that a failure rules out many values.
const MAX_STEPPED: i64 = 32;
/// A variable without an upper bound is first tried up to this many times its distance from 0.
const GROWTH: i64 = 1024;
/// How much a conflict counts after one more has happened.
const DECAY: f64 = 0.95;

/// What to do next.
pub(super) enum Choice {
    Decide(Bound),
    /// This side has been pushed past all values that a model can have.
    Overflow(Side),
    /// Every variable is fixed.
    Done,
}

#[derive(Clone, Default)]
pub(super) struct Brancher {
    activities: Activities,
    roles: Vec<Role>,
    /// For each Boolean variable, the value that it last had.
    phases: Vec<bool>,
    /// The values that decisions lead towards, for the first so many variables.
    pub(super) target: Arc<[i64]>,
    pub(super) uses_target: bool,
    pub(super) is_guided: bool,
    /// Whether it first makes each term of the cost in turn as low as it can be.
    pub(super) is_greedy: bool,
    /// Each variable, as the side that is to be low, in the order in which they are fixed.
    order: Vec<Side>,
    /// All before these places of the order, of the cost's terms and of the tiers are fixed.
    next: usize,
    next_term: usize,
    next_in_tiers: (usize, usize),
}

impl Brancher {
    pub(super) fn new(outline: &Outline, trail: &Trail) -> Self {
        let mut order: Vec<Side> = (0..outline.variables).map(Side::of).collect();
        let mut is_late = vec![false; order.len()];
        for &side in outline.cost.iter().flat_map(|cost| cost.terms.iter().map(|term| &term.1).chain([&cost.side])) {
            order[side.variable()] = side;
            // A number in the cost is more often the result of other choices than a choice itself.
            is_late[side.variable()] = trail.upper(side) - 1 > trail.lower(side);
        }
        let (late, mut order): (Vec<Side>, Vec<Side>) = order.into_iter().partition(|side| is_late[side.variable()]);
        order.extend(late);
        Self { order, uses_target: true, ..Self::default() }
    }

    pub(super) fn shuffle(&mut self, seed: u64) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        for at in 1..self.order.len() {
            self.order.swap(at, random.random_range(0..=at));
        }
    }

    pub(super) fn add_variable(&mut self, side: Side) {
        self.order.push(side);
    }

    pub(super) fn grow(&mut self, trail: &Trail) {
        let variables = trail.values.len() / 2;
        if self.roles.len() < variables {
            self.activities.grow(variables);
            self.roles.resize(variables, Role::Original);
            self.phases.resize(variables, false);
        }
    }

    pub(super) fn bump(&mut self, trail: &Trail, bounds: &[Bound]) {
        self.grow(trail);
        for lit in bounds.iter().filter_map(|&bound| trail.known_lit(bound)) {
            self.activities.bump(lit.var(), &self.roles);
        }
        self.activities.decay(DECAY);
    }

    #[inline(always)]
    pub(super) fn note_undone(&mut self, lit: Lit) {
        self.phases[lit.var().index()] = lit.value();
        if self.activities.score(lit.var()) > 0.0 {
            self.activities.insert(lit.var(), &self.roles);
        }
    }

    pub(super) fn note_backtrack(&mut self) {
        (self.next, self.next_term, self.next_in_tiers) = (0, 0, (0, 0));
    }

    /// The side's value in the target.
    pub(super) fn aim(&self, side: Side) -> Option<i64> {
        self.target.get(side.variable()).filter(|_| self.uses_target).map(|value| side.sign() * value)
    }

    pub(super) fn choose(&mut self, trail: &mut Trail, outline: &Outline) -> Choice {
        let term = self.is_greedy.then(|| self.open_term(trail, outline)).flatten();
        if let Some(side) = term.or_else(|| self.is_guided.then(|| self.follow(trail, outline)).flatten()) {
            return narrow(trail, side, Some(trail.lower(side)).filter(|&lower| lower > -INFINITY));
        }
        if let Some(var) = self.activities.best(Role::Original, |var| trail.values[var.lit(true).index()] == 0) {
            let bound = trail.meaning(var.lit(true));
            let holds = self.aim(bound.side).map_or(self.phases[var.index()], |aim| aim >= bound.value);
            return Choice::Decide(if holds { bound } else { !bound });
        }
        let first = self.next;
        while self
            .order
            .get(self.next)
            .is_some_and(|&side| trail.is_fixed(side) && trail.lower(side).abs() <= MAX_MAGNITUDE)
        {
            self.next += 1;
        }
        trail.ticks += (self.next - first) as u64 / 4;
        self.order.get(self.next).map_or(Choice::Done, |&side| narrow(trail, side, self.aim(side)))
    }

    fn open_term(&mut self, trail: &mut Trail, outline: &Outline) -> Option<Side> {
        let terms = &outline.cost.as_ref()?.terms;
        let fixed = terms[self.next_term..].iter().take_while(|term| trail.is_fixed(term.1)).count();
        self.next_term += fixed;
        trail.ticks += fixed as u64 / 4;
        Some(terms.get(self.next_term)?.1)
    }

    /// The side that the modeller wants low next.
    fn follow(&mut self, trail: &mut Trail, outline: &Outline) -> Option<Side> {
        loop {
            let (tier, first) = (outline.tiers.get(self.next_in_tiers.0)?, self.next_in_tiers.1);
            let Some(fixed) = tier.members[first..].iter().position(|&side| !trail.is_fixed(side)) else {
                trail.ticks += (tier.members.len() - first) as u64 / 4;
                self.next_in_tiers = (self.next_in_tiers.0 + 1, 0);
                continue;
            };
            self.next_in_tiers.1 += fixed;
            trail.ticks += fixed as u64 / 4;
            let side = pick(tier, first + fixed, trail, outline)?;
            return Some(if tier.descends { -side } else { side });
        }
    }
}

/// The member at `first` is the first that is not fixed.
fn pick(tier: &Tier<Side>, first: usize, trail: &mut Trail, outline: &Outline) -> Option<Side> {
    let mut work = 0;
    let mut size = |side: Side| match outline.value_lits.get(side.variable()).filter(|lits| !lits.is_empty()) {
        Some(lits) => {
            work += lits.len() as u64 / 4;
            lits.iter().filter(|&&lit| !trail.is_false(lit)).count() as i64
        }
        None => (trail.upper(side) + 1).saturating_sub(trail.lower(side)),
    };
    let mut open = tier.members[first..].iter().copied().filter(|&side| !trail.is_fixed(side));
    let side = match tier.pick {
        Pick::First => return open.next(),
        Pick::FewestValues => open.min_by_key(|&side| size(side)),
        Pick::MostValues => open.min_by_key(|&side| -size(side)),
        Pick::LowestValue => open.min_by_key(|&side| trail.lower(side)),
        Pick::HighestValue => open.min_by_key(|&side| trail.lower(-side)),
    };
    trail.ticks += work + (tier.members.len() - first) as u64 / 2;
    side
}

/// A decision that brings the side towards a value, or else towards its lower bound.
fn narrow(trail: &Trail, side: Side, aim: Option<i64>) -> Choice {
    let (lower, upper) = (trail.lower(side), trail.upper(side));
    if let Some(side) = [side, -side].into_iter().find(|&side| trail.lower(side) > MAX_MAGNITUDE) {
        return Choice::Overflow(side);
    }
    let box_in = |side: Side| side.at_most(trail.lower(side).abs().max(1).saturating_mul(GROWTH).min(MAX_MAGNITUDE));
    Choice::Decide(match aim {
        _ if lower == -INFINITY && upper == INFINITY => side.at_least(0),
        _ if upper == INFINITY => box_in(side),
        _ if lower == -INFINITY => box_in(-side),
        Some(aim) if (lower..upper).contains(&aim) => side.at_most(aim),
        Some(aim) if aim == upper || aim > upper && upper - lower <= MAX_STEPPED => side.at_least(upper),
        Some(aim) if aim > upper => !side.at_most(lower + (upper - lower) / 2),
        _ if upper - lower <= MAX_STEPPED => side.at_most(lower),
        _ => side.at_most(lower + (upper - lower) / 2),
    })
}
