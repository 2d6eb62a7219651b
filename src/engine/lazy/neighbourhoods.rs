//! Large-neighbourhood search: keeps most of a good solution, and searches briefly for a better way to choose the rest.
//!
//! There are several ways to pick what is freed, and two things to keep: values, or only the order of tasks. Each pair has
//! its own size, which grows when the rest was searched to the end and shrinks when it was not. Pairs that have brought
//! improvements are tried more. When none comes, the search also moves to other solutions of the same cost.
//!
//! If the cost is a sum, the first neighbourhood frees everything and is searched greedily, as are some of the later ones.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bound::{Bound, Side};
use super::outline::Outline;
use super::solver::{Outcome, Solver};
use super::standing::{Standing, Tactic};
use crate::model::INFINITY;

/// The conflicts that one neighbourhood gets at first. Each so many in a row that are in vain add one.
const CONFLICTS: u64 = 40;
const FAILURES_PER_CONFLICT: u64 = 4;
/// The share that is freed at first, and the factor by which that changes.
const FIRST_SHARE: f64 = 0.15;
const SHARE_STEP: f64 = 1.12;
/// How much of a pair's record is kept from one try to the next, and the record of one that never succeeds.
const MEMORY: f64 = 0.9;
const LEAST_MERIT: f64 = 0.03;
/// After this many failures in a row, every so many neighbourhoods look for an equal cost.
const PATIENCE: u64 = 8;
const SIDESTEP_EVERY: u64 = 3;
/// A walk through the constraints takes at most this many variables from each.
const MAX_FANOUT: usize = 8;

#[derive(Clone, Copy)]
enum Freeing {
    Random,
    /// Neighbours in the modeller's order.
    Run,
    /// Those with the nearest values, such as the tasks of one period.
    Window,
    /// Those with a few values, such as the items of some bins.
    Classes,
    /// Those that constraints connect to a costly term.
    Connected,
}

struct Arm {
    freeing: Freeing,
    keeps_orders: bool,
    share: f64,
    merit: f64,
}

/// The neighbourhood that is being searched.
struct Attempt {
    arm: usize,
    last_conflict: u64,
    /// The greedy one at the start. It does not depend on the current solution, so a better one does not end it.
    is_first: bool,
}

pub(crate) struct Neighbourhoods {
    solver: Solver,
    outline: Arc<Outline>,
    random: Xoshiro256PlusPlus,
    arms: Vec<Arm>,
    /// The variables whose order can be kept.
    timed: Vec<Side>,
    current: Arc<[i64]>,
    cost: i64,
    /// By how much more than 1 the next solution is to be better.
    leap: i64,
    failures: u64,
    attempt: Option<Attempt>,
    /// Whether the cost is a sum, and whether the first neighbourhood of such a one is still to come.
    has_terms: bool,
    is_fresh: bool,
}

impl Neighbourhoods {
    /// `None` if the model has no cost, or nothing to free.
    pub(crate) fn new(solver: Solver, seed: u64) -> Option<Self> {
        let outline = Arc::clone(&solver.outline);
        let ends = outline.orders.iter().flat_map(|order| order.1).chain(outline.starts.iter().copied());
        let mut timed: Vec<Side> = ends.map(|side| Side::of(side.variable())).collect();
        timed.sort_unstable();
        timed.dedup();
        let mut arms = Vec::new();
        for keeps_orders in
            [false, true].into_iter().filter(|&keeps| if keeps { &timed } else { &outline.primary }.len() > 1)
        {
            let freeings = [Freeing::Random, Freeing::Run, Freeing::Window, Freeing::Classes, Freeing::Connected];
            arms.extend(freeings.map(|freeing| Arm { freeing, keeps_orders, share: FIRST_SHARE, merit: 0.5 }));
        }
        let has_terms = outline.cost.as_ref()?.terms.len() > 1;
        (!arms.is_empty()).then(|| Self {
            solver,
            outline,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            arms,
            timed,
            current: Arc::default(),
            cost: INFINITY,
            leap: 0,
            failures: 0,
            attempt: None,
            has_terms,
            is_fresh: has_terms,
        })
    }

    fn value(&self, side: Side) -> i64 {
        side.sign() * self.current[side.variable()]
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for at in 1..items.len() {
            items.swap(at, self.random.random_range(0..=at));
        }
    }

    /// Moves so many variables, which are to be freed, to the front.
    fn free(&mut self, freeing: Freeing, pool: &mut [Side], count: usize) {
        match freeing {
            Freeing::Random => self.shuffle(pool),
            Freeing::Run => pool.rotate_left(self.random.random_range(0..pool.len())),
            Freeing::Window => {
                self.shuffle(pool);
                let centre = self.value(pool[0]);
                pool.sort_by_cached_key(|&side| self.value(side).abs_diff(centre));
            }
            Freeing::Classes => {
                self.shuffle(pool);
                let salt: u64 = self.random.random();
                pool.sort_by_cached_key(|&side| {
                    Xoshiro256PlusPlus::seed_from_u64(salt ^ self.value(side) as u64).random::<u64>()
                });
            }
            Freeing::Connected => {
                self.shuffle(pool);
                let ranks = self.walk(pool, count);
                pool.sort_by_cached_key(|side| ranks[side.variable()]);
            }
        }
    }

    /// For each variable, when a random walk through the constraints has reached it. It ends with so many of the pool.
    fn walk(&mut self, pool: &[Side], mut count: usize) -> Vec<u32> {
        let outline = Arc::clone(&self.outline);
        let (mut ranks, mut is_pooled) = (vec![u32::MAX; outline.variables], vec![false; outline.variables]);
        for side in pool {
            is_pooled[side.variable()] = true;
        }
        let terms = outline.cost.iter().flat_map(|cost| &cost.terms).map(|term| term.1);
        let costly: Vec<Side> = terms.filter(|&side| self.value(side) > self.solver.network.trail.root(side)).collect();
        let seeds = if costly.len() > 1 { &costly } else { pool };
        let mut reached = vec![seeds[self.random.random_range(0..seeds.len())].variable()];
        let mut next = 0;
        while let Some(&variable) = reached.get(next).filter(|_| count > 0) {
            next += 1;
            for _ in 0..outline.mentions[variable].len().min(MAX_FANOUT) * 2 {
                let mentions = &outline.mentions[variable];
                let scope = &outline.scopes[mentions[self.random.random_range(0..mentions.len())] as usize];
                let first = self.random.random_range(0..scope.len());
                for other in (0..scope.len().min(MAX_FANOUT)).map(|at| scope[(first + at) % scope.len()] as usize) {
                    if ranks[other] == u32::MAX {
                        ranks[other] = reached.len() as u32;
                        reached.push(other);
                        count = count.saturating_sub(is_pooled[other].into());
                    }
                }
            }
        }
        self.solver.network.trail.ticks += 16 * next as u64;
        ranks
    }

    /// What is kept of the current solution if these variables are freed and those are not.
    fn kept(&mut self, freed: &[Side], others: &mut [Side], keeps_orders: bool) -> Vec<Bound> {
        self.shuffle(others);
        if !keeps_orders {
            return others
                .iter()
                .flat_map(|&side| [side.at_most(self.value(side)), side.at_least(self.value(side))])
                .collect();
        }
        let mut is_freed = vec![false; self.outline.variables];
        for side in freed {
            is_freed[side.variable()] = true;
        }
        let orders = self.outline.orders.iter().filter(|order| order.1.iter().all(|end| !is_freed[end.variable()]));
        let orders = orders.map(|order| order.0).filter(|guard| self.value(guard.side) >= guard.value);
        let starts = self.outline.starts.iter().filter(|start| !is_freed[start.variable()]);
        orders.chain(starts.map(|&start| start.at_most(self.value(start)))).collect()
    }

    fn begin(&mut self, cost: Side) -> Attempt {
        let mut ticket = self.random.random_range(0.0..self.arms.iter().map(|arm| arm.merit).sum());
        let is_drawn = |arm: &Arm| {
            ticket -= arm.merit;
            ticket <= 0.0
        };
        let arm = self.arms.iter().position(is_drawn).unwrap_or(0);
        let Arm { freeing, keeps_orders, share, .. } = self.arms[arm];
        let mut pool = if keeps_orders { &self.timed } else { &self.outline.primary }.clone();
        let is_first = std::mem::take(&mut self.is_fresh);
        let count =
            if is_first { pool.len() } else { ((share * pool.len() as f64).ceil() as usize).clamp(2, pool.len()) };
        self.solver.network.trail.ticks += 8 * pool.len() as u64;
        self.free(freeing, &mut pool, count);
        let (freed, others) = pool.split_at_mut(count);
        let kept = self.kept(freed, others, keeps_orders);
        let sidesteps = self.failures > PATIENCE && self.failures.is_multiple_of(SIDESTEP_EVERY);
        self.leap = self.leap.min(self.cost.saturating_sub(self.solver.network.trail.root(cost)) / 2).max(0);
        let goal = if sidesteps { self.cost } else { (self.cost - 1 - self.leap).max(-INFINITY / 2) };
        self.solver.assume(&[]);
        self.solver.assume(&[&[cost.at_most(goal)], &kept[..]].concat());
        self.solver.is_lenient = true;
        self.solver.brancher.target = Arc::clone(&self.current);
        self.solver.brancher.uses_target = !sidesteps && self.random.random();
        self.solver.brancher.is_guided = self.random.random_ratio(1, 4);
        self.solver.brancher.is_greedy = is_first || self.has_terms && self.random.random_ratio(1, 4);
        let extra = if is_first { count as u64 } else { self.failures / FAILURES_PER_CONFLICT };
        Attempt { arm, last_conflict: self.solver.conflicts + CONFLICTS + extra, is_first }
    }

    fn judge(&mut self, arm: usize, has_improved: bool, factor: f64) {
        let arm = &mut self.arms[arm];
        arm.share = (arm.share * factor).clamp(f64::EPSILON.sqrt(), 1.0);
        arm.merit = LEAST_MERIT.max(MEMORY * arm.merit + if has_improved { 1.0 - MEMORY } else { 0.0 });
        self.failures = if has_improved { 0 } else { self.failures + 1 };
        self.leap = if has_improved { self.leap.saturating_mul(2).saturating_add(1) } else { self.leap / 2 };
    }
}

impl Tactic for Neighbourhoods {
    fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// It takes no other news, since that holds only of better solutions.
    fn catch_up(&mut self, standing: &Standing) {
        if let (Some(best), Some(cost)) =
            (standing.best.as_ref().filter(|_| standing.cost < self.cost), &self.outline.cost)
        {
            (self.current, self.cost) = (Arc::clone(best), standing.cost);
            self.attempt.take_if(|attempt| !attempt.is_first);
            self.solver.pending.extend([cost.side.at_most(standing.cost), cost.side.at_least(standing.least)]);
        }
    }

    fn advance(&mut self, until: u64) -> Option<Arc<[i64]>> {
        let outline = Arc::clone(&self.outline);
        let cost = outline.cost.as_ref().filter(|_| !self.current.is_empty())?;
        while self.solver.ticks() < until && self.solver.network.trail.root(cost.side) < self.cost {
            let attempt = self.attempt.take().unwrap_or_else(|| self.begin(cost.side));
            match self.solver.search(until, attempt.last_conflict) {
                Outcome::Paused if self.solver.conflicts < attempt.last_conflict => self.attempt = Some(attempt),
                Outcome::Paused => self.judge(attempt.arm, false, 1.0 / SHARE_STEP),
                Outcome::Refuted(core) if core.is_empty() => break,
                Outcome::Refuted(_) => self.judge(attempt.arm, false, SHARE_STEP),
                Outcome::Found => {
                    self.current = self.solver.values();
                    let has_improved = cost.of(&self.current) < self.cost;
                    self.judge(attempt.arm, has_improved, 1.0);
                    if has_improved {
                        return Some(Arc::clone(&self.current));
                    }
                }
            }
        }
        None
    }
}
