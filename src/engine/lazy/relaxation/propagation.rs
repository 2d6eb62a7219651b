//! Keeps the relaxation solved for the present bounds, and turns its multipliers into an inequality for the search.

use std::sync::Arc;

use super::branching::Branching;
use super::program::{Column, Program};
use super::simplex::Status;
use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::branch::Brancher;
use crate::engine::lazy::inequality::Inequality;
use crate::engine::lazy::network::Network;
use crate::engine::lazy::outline::Outline;
use crate::engine::lazy::trail::{Conflict, TRUE, Trail};
use crate::model::{INFINITY, finite, simple_fraction};

/// The multipliers are scaled to at most the first of these, and the inequality's numbers to at most the second.
const MAX_FACTOR: f64 = (1u64 << 40) as f64;
const MAX_TOTAL: f64 = (1u64 << 60) as f64;
/// The share by which a multiplier may miss its true value.
const MULTIPLIER_ERROR: f64 = 1e-10;
/// One solve gets this many pivots, and so many more for each row.
const PIVOTS: u64 = 200;
const PIVOTS_PER_ROW: u64 = 10;
/// The rounds of cuts at first, and at each later return to level 0.
const FIRST_ROUNDS: u32 = 30;
const LATER_ROUNDS: u32 = 2;
/// Cutting ends after so many rounds in a row that each gain less than this share of all that cuts have gained.
const MAX_STALLS: u32 = 3;
const LEAST_PROGRESS: f64 = 0.01;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Bounds have changed since it was solved.
    Stale,
    Solved,
    /// It has failed for these bounds.
    Failed,
}

#[derive(Clone)]
pub(in crate::engine::lazy) struct Relaxation {
    program: Program,
    branching: Branching,
    /// The cost's own variable.
    cost: Option<Side>,
    state: State,
    /// The pivots at which the present solve is given up.
    last_pivot: Option<u64>,
    /// Whether the brancher has the solution as its target.
    is_target: bool,
    rounds_left: u32,
    stalls: u32,
    /// The objective at level 0 before any cut, and at the last round.
    objectives: Option<(f64, f64)>,
    /// The work after which it cuts again, when it is at level 0.
    next_cutting: u64,
    /// The bounds at which the solution of level 0 lies, each with what a step away from it would cost.
    pub(in crate::engine::lazy) preferences: Vec<(f64, Bound)>,
    /// Whether a branch leads towards the best solution, and not to the nearer integer.
    pub(in crate::engine::lazy) follows_best: bool,
    /// The least cost that it has shown at level 0.
    pub(in crate::engine::lazy) root_bound: i64,
}

/// The least multiple of `unit` that makes whole numbers of the multipliers, if they seem to be simple fractions of it.
fn exact_unit(multipliers: &[(usize, f64)], unit: f64, largest: f64) -> Option<f64> {
    let mut sizes = multipliers.iter().map(|own| own.1.abs()).filter(|&size| size > MULTIPLIER_ERROR * largest);
    sizes.try_fold(unit, |unit, size| Some(unit * *simple_fraction(size * unit, MULTIPLIER_ERROR)?.denom() as f64))
}

impl Relaxation {
    /// `None` if there are no rows.
    pub(in crate::engine::lazy) fn new(outline: &Outline, trail: &Trail) -> Option<Self> {
        let program = Some(Program::new(outline, trail)).filter(|program| !program.waiting.is_empty())?;
        Some(Self {
            program,
            branching: Branching::default(),
            cost: outline.cost.as_ref().map(|cost| cost.side),
            state: State::Stale,
            last_pivot: None,
            is_target: false,
            rounds_left: FIRST_ROUNDS,
            stalls: 0,
            objectives: None,
            next_cutting: 0,
            preferences: Vec::new(),
            follows_best: false,
            root_bound: -INFINITY,
        })
    }

    pub(in crate::engine::lazy) fn pivots(&self) -> u64 {
        self.program.simplex.pivots
    }

    pub(in crate::engine::lazy) fn note_backtrack(&mut self) {
        (self.state, self.last_pivot) = (State::Stale, None);
        self.branching.forget();
    }

    /// True if it has tightened a bound, or has more to do.
    pub(in crate::engine::lazy) fn propagate(&mut self, network: &mut Network, until: u64) -> Result<bool, Conflict> {
        let (work, events) = (self.program.simplex.work, network.trail.events.len());
        let result = self.step(network, work + until.saturating_sub(network.trail.ticks).max(until >> 6).min(1 << 20));
        network.trail.ticks += self.program.simplex.work - work;
        result.map(|()| self.state == State::Stale || network.trail.events.len() > events)
    }

    fn step(&mut self, network: &mut Network, until: u64) -> Result<(), Conflict> {
        let is_root = network.trail.level() == 0;
        if self.program.follow(&network.trail) {
            self.state = State::Stale;
        }
        if self.state != State::Stale {
            return Ok(());
        }
        self.is_target = false;
        let allowed = PIVOTS + PIVOTS_PER_ROW * self.program.active.len() as u64;
        let last_pivot = *self.last_pivot.get_or_insert(self.program.simplex.pivots + allowed);
        let status = self.program.simplex.solve(until);
        if status == Status::Unfinished && self.program.simplex.pivots < last_pivot {
            return Ok(());
        }
        self.last_pivot = None;
        self.state = if status == Status::Optimal { State::Solved } else { State::Failed };
        let objective = self.program.objective();
        let ceiling = self.cost.map_or(INFINITY, |cost| network.trail.upper(cost)) as f64;
        if status == Status::Optimal && objective <= ceiling && self.program.separate() {
            self.state = State::Stale;
            if !is_root {
                return Ok(());
            }
        }
        let reached = if status == Status::Infeasible { ceiling + 1.0 } else { objective.min(ceiling + 1.0) };
        if reached < INFINITY as f64 {
            self.branching.note(&self.program, reached, &network.trail);
        }
        if let Some(inequality) = self.derive(status, &network.trail) {
            network.apply(inequality)?;
        }
        if is_root && status != Status::Infeasible {
            self.root_bound = self.root_bound.max(objective.ceil() as i64);
        }
        if is_root && self.state == State::Solved {
            self.cut(objective, &network.trail);
        }
        Ok(())
    }

    fn cut(&mut self, objective: f64, trail: &Trail) {
        if self.rounds_left == 0 && self.program.simplex.work > self.next_cutting {
            (self.rounds_left, self.stalls) = (LATER_ROUNDS, 0);
        }
        let (first, last) = self.objectives.unwrap_or((objective, f64::NEG_INFINITY));
        self.objectives = Some((first, objective));
        self.stalls = if objective - last <= LEAST_PROGRESS * (objective - first) { self.stalls + 1 } else { 0 };
        if self.rounds_left == 0 {
            return self.note_preferences(trail);
        }
        self.rounds_left -= 1;
        if self.stalls >= MAX_STALLS || self.rounds_left == 0 || !self.program.add_cuts(trail) {
            self.rounds_left = 0;
        }
        if self.rounds_left == 0 {
            self.program.retire();
        }
        self.next_cutting = 2 * self.program.simplex.work;
        self.state = State::Stale;
    }

    fn note_preferences(&mut self, trail: &Trail) {
        let Program { columns, simplex, .. } = &self.program;
        self.preferences.clear();
        for (column, variable) in
            columns.iter().zip(&simplex.variables).filter(|(column, _)| !trail.is_fixed(column.side))
        {
            let side = if variable.value <= variable.lower { column.side } else { -column.side };
            if (variable.value <= variable.lower || variable.value >= variable.upper) && trail.is_bounded(side) {
                self.preferences.push((variable.reduced_cost.abs() / column.scale, side.at_most(trail.lower(side))));
            }
        }
    }

    /// The rows added up by the ray, or by the duals and with the cost. `None` if nothing would follow from that.
    fn derive(&mut self, status: Status, trail: &Trail) -> Option<Inequality> {
        let program = &mut self.program;
        let cost = self.cost.filter(|_| status != Status::Infeasible);
        let (mut multipliers, mut size) = (Vec::new(), 0.0);
        for (number, (row, _)) in program.active.iter().enumerate() {
            let multiplier = match status {
                Status::Infeasible => program.simplex.ray[number] * row.scale,
                _ => program.simplex.slacks()[number].reduced_cost * row.scale * program.cost_scale,
            };
            let end = if multiplier > 0.0 { row.most } else { row.least };
            if multiplier != 0.0 && end.abs() < INFINITY {
                multipliers.push((number, multiplier));
                size += multiplier.abs() * row.terms.iter().map(|term| term.1.abs()).fold(end.abs(), i64::max) as f64;
            }
        }
        let largest = multipliers.iter().map(|own| own.1.abs()).fold(if cost.is_some() { 1.0 } else { 0.0 }, f64::max);
        size += cost.map_or(0.0, |_| program.columns.iter().map(|column| column.cost.abs()).fold(1, i64::max) as f64);
        let unit =
            Some((MAX_FACTOR / largest).min(MAX_TOTAL / size).log2().floor().exp2()).filter(|unit| unit.is_finite())?;
        // Rounding must leave nothing of a variable that has no bound to make up for it.
        let is_endless = |column: &Column| trail.root(column.side).min(trail.root(-column.side)) == -INFINITY;
        let first = if cost.is_some() { 1.0 } else { 1.0 / largest };
        let exact = program.columns[1..].iter().any(is_endless).then(|| exact_unit(&multipliers, first, largest));
        let unit = exact.flatten().filter(|&exact| exact <= unit).unwrap_or(unit);
        let factors: Vec<(usize, i64)> =
            multipliers.into_iter().map(|(row, own)| (row, (own * unit).round() as i64)).collect();
        let end = |&(row, factor): &(usize, i64)| {
            i128::from(factor)
                * i128::from(if factor > 0 { program.active[row].0.most } else { program.active[row].0.least })
        };
        let mut most: i128 = factors.iter().map(end).sum();
        let cost_factor = cost.map_or(0, |_| unit as i64);
        let mut totals = program.combine(&factors, cost_factor);
        if totals.first().is_none_or(|first| first.0 != 0) {
            totals.insert(0, (0, 0));
        }
        totals[0].1 -= i128::from(cost_factor * cost.map_or(0, Side::sign));
        let (mut terms, mut least, mut widest) = (Vec::new(), 0i128, 0i128);
        for (column, total) in totals.into_iter().filter(|total| total.1 != 0) {
            let weight = i64::try_from(total).ok()?;
            let (side, size) = (program.columns[column as usize].side.signed_as(weight), total.abs());
            if trail.root(side) == -trail.root(-side) {
                most = most.checked_sub(size * i128::from(trail.root(side)))?;
                continue;
            }
            terms.push((weight.abs(), side));
            least = least.saturating_add(size * i128::from(trail.lower(side)));
            // Below level 0, a better bound on the cost is of no use until it is too high.
            if column != 0 || trail.level() == 0 {
                widest = widest.max(size * (i128::from(trail.upper(side)) - i128::from(trail.lower(side))));
            }
        }
        program.simplex.work += terms.len() as u64;
        if most.saturating_sub(least) >= widest {
            return None;
        }
        program.simplex.work += 4 * terms.len() as u64;
        Some(Inequality::new(terms, finite(most)?, TRUE, trail))
    }

    /// A decision that cuts off a fractional solution. An integral one becomes the brancher's target instead.
    pub(in crate::engine::lazy) fn choose(
        &mut self,
        trail: &Trail,
        brancher: &mut Brancher,
        best: &[i64],
    ) -> Option<Bound> {
        if self.state != State::Solved {
            return None;
        } else if self.is_target {
            return self.open_choice(trail);
        }
        let aim = |column: usize| {
            best.get(self.program.columns[column].side.variable()).copied().filter(|_| self.follows_best)
        };
        self.branching.choose(&self.program, trail, aim).or_else(|| {
            let lowest = |variable: usize| best.get(variable).copied().unwrap_or(trail.lower(Side::of(variable)));
            let mut target: Vec<i64> = (0..trail.variables()).map(lowest).collect();
            for (number, column) in self.program.columns.iter().enumerate() {
                target[column.side.variable()] =
                    self.program.value(number).round().clamp(-INFINITY as f64, INFINITY as f64) as i64;
            }
            (brancher.target, self.is_target) = (Arc::from(target), true);
            self.open_choice(trail)
        })
    }

    /// A Boolean that the integral solution has true, and that is still open. The variables outside the relaxation tend to
    /// follow from those, and deciding on them first would lead away from the solution.
    fn open_choice(&mut self, trail: &Trail) -> Option<Bound> {
        let is_chosen = |(number, column): &(usize, &Column)| {
            (trail.lower(column.side), trail.upper(column.side)) == (0, 1) && self.program.value(*number) > 0.5
        };
        let side = self.program.columns.iter().enumerate().find(is_chosen).map(|(_, column)| column.side);
        self.program.simplex.work += self.program.columns.len() as u64 / 8;
        side.map(|side| side.at_least(1))
    }
}
