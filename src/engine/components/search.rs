//! One thread's search: a stack of components, each in one of the two branches of a shown variable.

use std::ops::Range;

use num_bigint::BigUint;

use super::decompose::{Component, Mark, Stacks};
use super::table::{self, TruthTable};
use super::{Cache, Part};
use crate::cnf::{Lit, Var};
use crate::engine::learning::Subsearch;
use crate::search::Stats;

/// Ticks between two pauses: about a millisecond.
const PAUSE_TICKS: u64 = 1 << 16;
/// Threads tell each other of components with this many variables. Smaller ones are soon done anyway.
const MIN_CLAIMED: usize = 20;
/// A variable of the latest conflict counts as much as one in this many more open clauses.
const ACTIVITY_WEIGHT: f64 = 10.0;

/// A component that is known to have a solution, and is not in the cache.
#[derive(Clone, Default)]
struct Waiting {
    component: Component,
    key: Range<usize>,
    hash: u64,
}

#[derive(Default)]
struct Frame {
    own: Waiting,
    /// The literal of the branch that is still to come.
    second: Option<Lit>,
    /// The first branch's count, once it is done.
    sum: BigUint,
    /// The product of this branch's components that are done.
    product: BigUint,
    /// The heights of the stacks before this branch; its components are those waiting above.
    mark: Mark,
    waiting: usize,
    keys: usize,
    /// How many components this branch had to count.
    children: usize,
}

pub(super) struct Counter<'a> {
    part: &'a Part,
    cache: &'a Cache,
    worker: usize,
    search: Subsearch,
    stacks: Stacks,
    frames: Vec<Frame>,
    waiting: Vec<Waiting>,
    keys: Vec<u8>,
    found: Vec<Component>,
    table: TruthTable,
    occurrences: Vec<u32>,
    next_pause: u64,
    branches: u64,
    hits: u64,
}

/// The pause has called the search off.
struct CalledOff;

impl<'a> Counter<'a> {
    pub(super) fn new(part: &'a Part, cache: &'a Cache, worker: usize) -> Self {
        let (stacks, whole) = Stacks::new(part);
        let mut search = Subsearch::new(part.variables, &part.clauses);
        search.phases.clone_from(&part.model);
        let root =
            Frame { own: Waiting { component: whole, ..Waiting::default() }, mark: stacks.mark(), ..Frame::default() };
        let (table, occurrences) = (TruthTable::new(part.variables), vec![0; part.variables]);
        let (waiting, keys, found) = Default::default();
        Self {
            part,
            cache,
            worker,
            search,
            stacks,
            frames: vec![root],
            waiting,
            keys,
            found,
            table,
            occurrences,
            next_pause: PAUSE_TICKS,
            branches: 0,
            hits: 0,
        }
    }

    pub(super) fn stats(&self) -> Stats {
        let mut stats = Stats::default();
        stats.count("branches", self.branches);
        stats.count("cache hits", self.hits);
        stats.count("conflicts", self.search.conflicts);
        stats
    }

    /// The count. `pause` gets the fraction done; if it returns false, the error is a lower bound.
    pub(super) fn run(&mut self, pause: &mut dyn FnMut(f64) -> bool) -> Result<BigUint, BigUint> {
        self.count(pause).map_err(|CalledOff| {
            let bound = |below: BigUint, frame: &Frame| (&frame.sum + &frame.product * below).max(1u8.into());
            self.frames.iter().rev().fold(1u8.into(), bound)
        })
    }

    fn count(&mut self, pause: &mut dyn FnMut(f64) -> bool) -> Result<BigUint, CalledOff> {
        self.branch(None, pause)?;
        loop {
            self.pause_if_due(pause)?;
            let top = self.frames.len() - 1;
            if let Some(own) = (self.waiting.len() > self.frames[top].waiting).then(|| self.waiting.pop()).flatten() {
                self.descend(own, pause)?;
                continue;
            }
            let frame = &mut self.frames[top];
            frame.sum += std::mem::take(&mut frame.product);
            self.search.leave(top as u32);
            self.stacks.release(frame.mark);
            self.keys.truncate(frame.keys);
            let (second, hash, key) = (frame.second.take(), frame.own.hash, frame.own.key.clone());
            // Another thread may have finished the component in the meantime.
            let known =
                second.filter(|_| self.cache.shared).and_then(|_| self.cache.get(hash, &self.keys[key.clone()]));
            if known.is_none() && second.is_some() {
                self.branch(second, pause)?;
                continue;
            }
            let count = known.unwrap_or_else(|| std::mem::take(&mut frame.sum));
            self.frames.pop();
            let Some(parent) = self.frames.last_mut() else { return Ok(count) };
            self.cache.insert(hash, &self.keys[key], &count);
            parent.product *= count;
        }
    }

    fn descend(&mut self, own: Waiting, pause: &mut dyn FnMut(f64) -> bool) -> Result<(), CalledOff> {
        let var = self.choose(&own.component);
        let mut lit = var.lit(self.search.phases[var.index()]);
        if self.cache.shared && own.component.variables.len() >= MIN_CLAIMED {
            if let (Some(count), Some(parent)) =
                (self.cache.get(own.hash, &self.keys[own.key.clone()]), self.frames.last_mut())
            {
                parent.product *= count;
                return Ok(());
            }
            let (advice, variables) =
                (self.cache.claim(own.hash, lit), &self.stacks.variables[own.component.variables.clone()]);
            lit = if variables.binary_search(&advice.var()).is_ok() { advice } else { lit };
        }
        let (mark, waiting, keys) = (self.stacks.mark(), self.waiting.len(), self.keys.len());
        self.frames.push(Frame { own, second: Some(!lit), mark, waiting, keys, ..Frame::default() });
        self.branch(Some(lit), pause)
    }

    /// The shown variable that is nearest the root of the tree decomposition, in most clauses, and most active.
    fn choose(&mut self, component: &Component) -> Var {
        let lits = self.stacks.pairs[component.pairs.clone()]
            .as_flattened()
            .iter()
            .chain(self.stacks.long_clauses(self.part, component).flatten());
        let variables = &self.stacks.variables[component.variables.clone()];
        variables.iter().for_each(|var| self.occurrences[var.index()] = 0);
        lits.for_each(|lit| self.occurrences[lit.var().index()] = self.occurrences[lit.var().index()].wrapping_add(1));
        // Where conflicts are rare, the latest ones say little about the component at hand.
        let relevance = (4.0 * self.search.conflicts as f64 / self.branches as f64).min(1.0);
        let activity = ACTIVITY_WEIGHT * relevance / self.search.activities.increment();
        let score = |var: Var| {
            f64::from(self.occurrences[var.index()])
                + self.part.priorities[var.index()]
                + activity * self.search.activities.score(var)
        };
        let shown = variables.iter().take_while(|var| var.index() < self.part.shown).map(|&var| (score(var), var));
        shown.fold((-1.0, variables[0]), |best, next| if next.0 > best.0 { next } else { best }).1
    }

    /// Starts a branch of the top frame: its product so far is 0 if it has no solution, and its components wait.
    fn branch(&mut self, lit: Option<Lit>, pause: &mut dyn FnMut(f64) -> bool) -> Result<(), CalledOff> {
        self.branches += 1;
        if !self.search.enter(lit) {
            return Ok(());
        }
        let (top, mut found) = (self.frames.len() - 1, std::mem::take(&mut self.found));
        let parent = self.frames[top].own.component.clone();
        self.search.propagator.ticks +=
            16 + (parent.variables.len() + parent.pairs.len() / 2 + 2 * parent.long.len()) as u64 / 2;
        let alone = self.stacks.split(&parent, self.part, &self.search.propagator, &self.search.phases, &mut found);
        let mut product = BigUint::from(1u8) << alone;
        // Small components come first, since one without a solution spares the rest.
        found.sort_unstable_by_key(|component| component.variables.len());
        for component in found.drain(..) {
            let variables = &self.stacks.variables[component.variables.clone()];
            let shown = variables.partition_point(|var| var.index() < self.part.shown);
            if variables.len() <= table::MAX_VARIABLES {
                product *= self.tabulate(&component, shown);
            } else if shown == 0 && component.satisfied {
                continue;
            } else {
                let start = self.keys.len();
                self.stacks.key(&component, &mut self.keys);
                let own =
                    Waiting { component, key: start..self.keys.len(), hash: self.cache.hash(&self.keys[start..]) };
                if let Some(count) = self.cache.get(own.hash, &self.keys[start..]) {
                    self.hits += 1;
                    product *= count;
                } else if !own.component.satisfied && !self.is_satisfiable(&own.component, pause)? {
                    product = BigUint::ZERO;
                } else if shown == 0 {
                    self.cache.insert(own.hash, &self.keys[start..], &1u8.into());
                } else {
                    self.waiting.push(own);
                }
            }
            if product == BigUint::ZERO {
                self.waiting.truncate(self.frames[top].waiting);
                break;
            }
        }
        let frame = &mut self.frames[top];
        if self.worker % 2 == 1 {
            self.waiting[frame.waiting..].reverse();
        }
        (frame.product, frame.children, self.found) = (product, self.waiting.len() - frame.waiting, found);
        Ok(())
    }

    fn tabulate(&mut self, component: &Component, shown: usize) -> u32 {
        self.table.start(&self.stacks.variables[component.variables.clone()]);
        self.stacks.pairs[component.pairs.clone()].iter().for_each(|pair| self.table.add(pair.iter().copied()));
        for clause in self.stacks.long_clauses(self.part, component) {
            self.table.add(clause.iter().copied().filter(|&lit| !self.search.propagator.is_false(lit)));
        }
        self.table.count(shown)
    }

    /// False if the branch has no solution, which need not be this component's fault.
    fn is_satisfiable(&mut self, component: &Component, pause: &mut dyn FnMut(f64) -> bool) -> Result<bool, CalledOff> {
        loop {
            if let Some(satisfiable) =
                self.search.complete(&self.stacks.variables[component.variables.clone()], PAUSE_TICKS)
            {
                self.search.leave(self.frames.len() as u32);
                return Ok(satisfiable);
            }
            self.pause_if_due(pause)?;
        }
    }

    #[inline]
    fn pause_if_due(&mut self, pause: &mut dyn FnMut(f64) -> bool) -> Result<(), CalledOff> {
        if self.search.propagator.ticks < self.next_pause {
            return Ok(());
        }
        self.next_pause = self.search.propagator.ticks + PAUSE_TICKS;
        // Branches count alike, and so do the components of a branch. Deeper frames add nothing that shows.
        let (mut done, mut share) = (0.0, 1.0);
        for (pair, depth) in self.frames.windows(2).take(200).zip(0..) {
            if depth > 0 {
                share /= 2.0;
                done += if pair[0].second.is_none() { share } else { 0.0 };
            }
            share /= pair[0].children as f64;
            done += share * (pair[0].children - 1 - (pair[1].waiting - pair[0].waiting)) as f64;
        }
        if pause(done) { Ok(()) } else { Err(CalledOff) }
    }
}
