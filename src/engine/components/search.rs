//! One thread's search of a part: a stack of components, each in one of the two branches of a shown variable.
//!
//! Frame `i` is on level `i + 1`. A branch's components are first *examined* one by one. Each is then settled at once,
//! or shown to have a solution and left *waiting* to be counted.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::cache::Cache;
use super::decompose::{Component, Mark, Stacks};
use super::part::Part;
use super::table::{self, Folded, TruthTable};
use crate::cnf::{Lit, Var};
use crate::compiled::{Count, Factors, Measure};
use crate::engine::learning::{Propagator, Subsearch};
use crate::search::{Budget, Stats};

/// Ticks in a step: about an eighth of a millisecond, which is how long threads wait for each other after a turn.
pub(super) const STEP_TICKS: u64 = 1 << 13;
/// Threads tell each other of components with this many variables. Smaller ones are soon done anyway.
const MIN_CLAIMED: usize = 20;
/// A variable of the latest conflict counts as much as one in this many more open clauses.
const ACTIVITY_WEIGHT: f64 = 10.0;
/// Where a conflict takes more branches than this, the latest ones say less about the component at hand.
const BRANCHES_PER_CONFLICT: f64 = 4.0;
/// What a branch costs besides going through its component.
const BRANCH_TICKS: u64 = 16;
/// Deeper frames add nothing that shows to the fraction done.
const MAX_PROGRESS_DEPTH: usize = 200;

/// What all threads on a part have in common.
pub(super) struct Shared<V> {
    part: Part,
    factors: Factors<V>,
    cache: Cache,
    result: OnceLock<V>,
}

impl<V> Shared<V> {
    pub(super) fn new(part: Part, factors: Factors<V>, cache: Cache) -> Self {
        Self { part, factors, cache, result: OnceLock::new() }
    }
}

/// A component that is not in the cache.
#[derive(Clone, Default)]
struct Keyed {
    component: Component,
    key: Range<usize>,
    hash: u64,
}

struct Frame<V> {
    own: Keyed,
    /// The literal of the branch that is still to come.
    second: Option<Lit>,
    /// The first branch's value, once it is done.
    sum: V,
    /// The product of this branch's components that are done.
    product: V,
    /// The heights of the stacks before this branch; its components are those waiting above.
    mark: Mark,
    waiting: usize,
    keys: usize,
    /// How many components this branch had to count.
    children: usize,
}

pub(crate) struct Search<'a, M: Measure> {
    measure: &'a M,
    shared: Arc<Shared<M::Value>>,
    /// Odd ones take components in the other order.
    thread: usize,
    subsearch: Subsearch,
    stacks: Stacks,
    frames: Vec<Frame<M::Value>>,
    /// The top frame's components that are yet to be examined, largest first, and the one in which a solution is being sought.
    unexamined: Vec<Component>,
    doubted: Option<Keyed>,
    waiting: Vec<Keyed>,
    keys: Vec<u8>,
    /// Room for a value as the cache keeps it.
    stored: Vec<u8>,
    table: TruthTable,
    folded: Folded<M::Value>,
    occurrences: Vec<u32>,
    pub(super) steps: u64,
    branches: u64,
    hits: u64,
}

impl<'a, M: Measure> Search<'a, M> {
    pub(super) fn new(measure: &'a M, shared: Arc<Shared<M::Value>>, thread: usize) -> Self {
        let part = &shared.part;
        let (stacks, whole) = Stacks::new(part);
        let mut subsearch = Subsearch::new(part.variables(), &part.clauses);
        subsearch.phases.clone_from(&part.model);
        let mut search = Self {
            measure,
            thread,
            subsearch,
            stacks,
            frames: Vec::new(),
            unexamined: Vec::new(),
            doubted: None,
            waiting: Vec::new(),
            keys: Vec::new(),
            stored: Vec::new(),
            table: TruthTable::new(part.variables()),
            folded: Folded::default(),
            occurrences: vec![0; part.variables()],
            steps: 0,
            branches: 0,
            hits: 0,
            shared,
        };
        search.push_frame(Keyed { component: whole, ..Keyed::default() }, None);
        search.branch(None);
        search
    }

    /// A search of the same part for another thread, if there is room for one.
    pub(super) fn helper(&self, thread: usize, budget: &Budget) -> Option<Self> {
        // Its stacks grow to some times the formula, and the cache should keep most of the room.
        const FORMULAS_OF_ROOM: usize = 16;
        let part = &self.shared.part;
        budget
            .has_room_for(FORMULAS_OF_ROOM * Propagator::bytes(part.variables(), &part.clauses))
            .then(|| Self::new(self.measure, Arc::clone(&self.shared), thread))
    }

    /// Whether any thread has finished the part.
    pub(crate) fn is_over(&self) -> bool {
        self.result().is_some()
    }

    pub(super) fn result(&self) -> Option<&M::Value> {
        self.shared.result.get()
    }

    pub(super) fn width(&self) -> usize {
        self.shared.part.width
    }

    pub(super) fn describe(&self, stats: &mut Stats) {
        stats.count("branches", self.branches);
        stats.count("cache hits", self.hits);
        stats.count("conflicts", self.subsearch.conflicts);
    }

    /// Branches count alike, and so do the components of a branch.
    pub(super) fn fraction_done(&self) -> f64 {
        let (mut done, mut share) = (0.0, 1.0);
        for (depth, pair) in self.frames.windows(2).take(MAX_PROGRESS_DEPTH).enumerate() {
            if depth > 0 {
                share /= 2.0;
                done += if pair[0].second.is_none() { share } else { 0.0 };
            }
            share /= pair[0].children as f64;
            done += share * (pair[0].children - 1 - (pair[1].waiting - pair[0].waiting)) as f64;
        }
        done
    }

    /// Takes a step. It must not be over.
    pub(crate) fn advance(&mut self, budget: &Budget) {
        self.steps += 1;
        self.shared.cache.fit(budget);
        let end = self.subsearch.propagator.ticks + STEP_TICKS;
        while self.subsearch.propagator.ticks < end
            && let Some(top) = self.frames.last()
        {
            if let Some(doubted) = self.doubted.take() {
                self.seek_solution(doubted);
            } else if let Some(component) = self.unexamined.pop() {
                self.examine(component);
            } else if self.waiting.len() > top.waiting
                && let Some(own) = self.waiting.pop()
            {
                self.descend(own);
            } else {
                self.end_branch();
            }
        }
    }

    fn top(&mut self) -> &mut Frame<M::Value> {
        let top = self.frames.len() - 1;
        &mut self.frames[top]
    }

    fn cached(&self, keyed: &Keyed) -> Option<M::Value> {
        self.shared.cache.get(keyed.hash, &self.keys[keyed.key.clone()], |bytes| self.measure.load(bytes))
    }

    fn remember(&mut self, keyed: &Keyed, value: &M::Value) {
        self.stored.clear();
        self.measure.store(value, &mut self.stored);
        self.shared.cache.insert(keyed.hash, &self.keys[keyed.key.clone()], &self.stored);
    }

    fn multiply(&mut self, factor: &M::Value) {
        self.measure.multiply(&mut self.top().product, factor);
    }

    fn push_frame(&mut self, own: Keyed, second: Option<Lit>) {
        self.frames.push(Frame {
            own,
            second,
            sum: self.measure.of_solutions(0),
            product: self.measure.of_solutions(0),
            mark: self.stacks.mark(),
            waiting: self.waiting.len(),
            keys: self.keys.len(),
            children: 0,
        });
    }

    fn descend(&mut self, own: Keyed) {
        let var = self.choose(&own.component);
        debug_assert!(var.index() < self.shared.part.shown && self.subsearch.propagator.is_free(var));
        let mut lit = var.lit(self.subsearch.phases[var.index()]);
        if self.shared.cache.is_shared && own.component.variables.len() >= MIN_CLAIMED {
            if let Some(value) = self.cached(&own) {
                return self.multiply(&value);
            }
            let advice = self.shared.cache.claim(own.hash, lit);
            if self.stacks.variables[own.component.variables.clone()].binary_search(&advice.var()).is_ok() {
                lit = advice;
            }
        }
        self.push_frame(own, Some(!lit));
        self.branch(Some(lit));
    }

    /// Goes on to the top frame's second branch, or hands its value to the frame below.
    fn end_branch(&mut self) {
        let Some(mut frame) = self.frames.pop() else { return };
        debug_assert_eq!(self.waiting.len(), frame.waiting, "a component has been left uncounted");
        self.measure.add(&mut frame.sum, &frame.product);
        self.subsearch.leave(self.frames.len() as u32);
        self.stacks.release(frame.mark);
        self.keys.truncate(frame.keys);
        if let Some(second) = frame.second.take() {
            // Another thread may have finished the component in the meantime.
            let Some(known) = self.shared.cache.is_shared.then(|| self.cached(&frame.own)).flatten() else {
                self.frames.push(frame);
                return self.branch(Some(second));
            };
            frame.sum = known;
        }
        debug_assert!(
            !self.shared.factors.is_empty() || !self.measure.is_zero(&frame.sum),
            "a component has lost its solution"
        );
        if self.frames.is_empty() {
            self.shared.result.get_or_init(|| frame.sum);
        } else {
            self.remember(&frame.own, &frame.sum);
            self.multiply(&frame.sum);
        }
    }

    /// The shown variable that is nearest the root of the tree decomposition, in most clauses, and most active.
    fn choose(&mut self, component: &Component) -> Var {
        let part = &self.shared.part;
        let variables = &self.stacks.variables[component.variables.clone()];
        for var in variables {
            self.occurrences[var.index()] = 0;
        }
        for clause in [self.stacks.pairs[component.pairs.clone()].as_flattened()]
            .into_iter()
            .chain(self.stacks.long_clauses(part, component))
        {
            for lit in clause {
                // Variables outside the component are counted too, and never reset.
                self.occurrences[lit.var().index()] = self.occurrences[lit.var().index()].wrapping_add(1);
            }
        }
        let relevance = (BRANCHES_PER_CONFLICT * self.subsearch.conflicts as f64 / self.branches as f64).min(1.0);
        let activity = ACTIVITY_WEIGHT * relevance / self.subsearch.activities.increment();
        let score = |var: Var| {
            f64::from(self.occurrences[var.index()])
                + part.priorities[var.index()]
                + activity * self.subsearch.activities.score(var)
        };
        let shown = variables.iter().take_while(|var| var.index() < part.shown).map(|&var| (score(var), var));
        shown.fold((-1.0, variables[0]), |best, next| if next.0 > best.0 { next } else { best }).1
    }

    /// Starts a branch of the top frame, and finds its components. Its product is 0 if propagation finds a conflict.
    fn branch(&mut self, lit: Option<Lit>) {
        self.branches += 1;
        let measure = self.measure;
        if !self.subsearch.enter(lit) {
            self.top().product = measure.of_solutions(0);
            return;
        }
        debug_assert_eq!(self.subsearch.propagator.level() as usize, self.frames.len());
        let parent = self.top().own.component.clone();
        let size = parent.variables.len() + parent.pairs.len() / 2 + 2 * parent.long.len();
        self.subsearch.propagator.ticks += BRANCH_TICKS + size as u64 / 2;
        let (part, propagator) = (&self.shared.part, &self.subsearch.propagator);
        let mut alone = self.stacks.split(&parent, part, propagator, &self.subsearch.phases, &mut self.unexamined);
        let mut product = measure.of_solutions(1);
        let factors = &self.shared.factors;
        if !factors.is_empty() {
            for var in self.stacks.left_out(&parent).filter(|&var| factors.has(var)) {
                let value = (!propagator.is_free(var)).then(|| propagator.is_true(var.lit(true)));
                alone -= usize::from(value.is_none());
                factors.apply(measure, &mut product, var, value);
            }
        }
        measure.double(&mut product, alone);
        // Small components come first, since one without a solution spares the rest.
        self.unexamined.sort_unstable_by_key(|component| component.variables.len());
        self.unexamined.reverse();
        self.top().product = product;
    }

    fn examine(&mut self, component: Component) {
        let variables = &self.stacks.variables[component.variables.clone()];
        let shown = variables.partition_point(|var| var.index() < self.shared.part.shown);
        let (factors, is_small) = (&self.shared.factors, variables.len() <= table::MAX_VARIABLES);
        if is_small && (factors.is_empty() || !variables.iter().any(|&var| factors.has(var))) {
            let count = self.tabulate(&component, shown);
            self.measure.repeat(&mut self.top().product, count);
        } else if shown > 0 || !component.satisfied {
            let start = self.keys.len();
            self.stacks.key(&component, &mut self.keys);
            let keyed =
                Keyed { component, key: start..self.keys.len(), hash: self.shared.cache.hash(&self.keys[start..]) };
            if let Some(value) = self.cached(&keyed) {
                self.hits += 1;
                self.multiply(&value);
            } else if is_small {
                self.tabulate(&keyed.component, shown);
                let variables = &self.stacks.variables[keyed.component.variables.clone()][..shown];
                let value = self.table.fold(variables, self.measure, &self.shared.factors, &mut self.folded);
                self.subsearch.propagator.ticks += BRANCH_TICKS + self.folded.len() as u64;
                self.remember(&keyed, &value);
                self.multiply(&value);
            } else if keyed.component.satisfied {
                self.waiting.push(keyed);
            } else {
                self.doubted = Some(keyed);
                return;
            }
        }
        self.after_examining();
    }

    fn tabulate(&mut self, component: &Component, shown: usize) -> u32 {
        self.table.start(&self.stacks.variables[component.variables.clone()]);
        for pair in &self.stacks.pairs[component.pairs.clone()] {
            self.table.add(pair.iter().copied());
        }
        for clause in self.stacks.long_clauses(&self.shared.part, component) {
            self.table.add(clause.iter().copied().filter(|&lit| !self.subsearch.propagator.is_false(lit)));
        }
        self.table.count(shown)
    }

    /// If there is none, the branch has no solution, which need not be this component's fault.
    fn seek_solution(&mut self, keyed: Keyed) {
        let variables = &self.stacks.variables[keyed.component.variables.clone()];
        let has_shown = variables[0].index() < self.shared.part.shown;
        let Some(is_satisfiable) = self.subsearch.complete(variables, STEP_TICKS) else {
            self.doubted = Some(keyed);
            return;
        };
        self.subsearch.leave(self.frames.len() as u32);
        if !is_satisfiable {
            self.top().product = self.measure.of_solutions(0);
        } else if has_shown {
            self.waiting.push(keyed);
        } else {
            self.remember(&keyed, &self.measure.of_solutions(1));
        }
        self.after_examining();
    }

    /// Ends the examination if that was the last component, or if the branch has come to nothing.
    fn after_examining(&mut self) {
        let Some(frame) = self.frames.last_mut() else { return };
        if self.measure.is_zero(&frame.product) {
            self.unexamined.clear();
            self.waiting.truncate(frame.waiting);
        }
        if self.unexamined.is_empty() {
            frame.children = self.waiting.len() - frame.waiting;
            if self.thread % 2 == 1 {
                self.waiting[frame.waiting..].reverse();
            }
        }
    }
}

impl Search<'_, Count> {
    /// Each frame and each waiting component has a solution. A branch that is still being examined may have none.
    pub(super) fn lower_bound(&self) -> BigUint {
        let is_examined = self.unexamined.is_empty() && self.doubted.is_none();
        let bound = |below: BigUint, frame: &Frame<BigUint>| (&frame.sum + &frame.product * below).max(1u8.into());
        self.result().cloned().unwrap_or_else(|| self.frames.iter().rev().fold(u8::from(is_examined).into(), bound))
    }
}
