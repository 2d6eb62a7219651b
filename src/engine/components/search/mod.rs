//! One thread's search of a part: a stack of components, each in one of the two branches of a shown variable.
//!
//! The cube's literals have a level each, and each frame has one more. A branch's components are first *examined* one by
//! one. Each is then settled at once, or shown to have a solution and left *waiting* to be counted.

mod examine;
mod standing;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::cache::Cache;
use super::component::Component;
use super::decompose::Splitter;
use super::layout::Layout;
use super::part::Part;
use super::table::{Folded, TruthTable};
use super::witness::Witness;
use crate::cnf::{Lit, Var};
use crate::compiled::Measure;
use crate::engine::learning::{Propagator, Subsearch};
use crate::search::{Budget, Stats};

/// Ticks in a step: about an eighth of a millisecond, which is how long threads wait for each other after a turn.
pub(super) const STEP_TICKS: u64 = 1 << 13;
/// About the ticks of a step of summing, strengthening or annealing.
pub(super) const LONG_STEP_TICKS: u64 = 1 << 16;
/// Threads tell each other of components with this many variables. Smaller ones are soon done anyway.
const MIN_CLAIMED: usize = 20;
/// A variable of the latest conflict counts as much as one with this many more neighbours.
const ACTIVITY_WEIGHT: f64 = 10.0;
/// Where a conflict takes more branches than this, the latest ones say less about the component at hand.
const BRANCHES_PER_CONFLICT: f64 = 4.0;
/// The most that activity can be, in units of the latest conflict.
const MAX_ACTIVITY: f64 = 21.0;
/// What a branch costs besides going through its component.
const BRANCH_TICKS: u64 = 16;

/// What all threads on a part have in common.
pub(super) struct Shared<V> {
    pub(super) part: Arc<Part<V>>,
    pub(super) layout: Layout,
    cache: Cache,
    ticks: AtomicU64,
}

impl<V> Shared<V> {
    pub(super) fn new(part: Arc<Part<V>>, layout: Layout, cache: Cache) -> Self {
        Self { part, layout, cache, ticks: AtomicU64::new(0) }
    }

    /// Those of all searches.
    pub(super) fn ticks(&self) -> u64 {
        self.ticks.load(Relaxed)
    }
}

/// A cube that the threads are to count.
pub(crate) struct Task<V> {
    lits: Vec<Lit>,
    /// `None` if it has been called off.
    result: OnceLock<Option<V>>,
}

impl<V> Task<V> {
    pub(super) fn new(lits: Vec<Lit>) -> Self {
        Self { lits, result: OnceLock::new() }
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
    /// The literals of the branch at hand, and of the one that is still to come. The bottom frame has none.
    decision: Option<Lit>,
    second: Option<Lit>,
    /// The first branch's value, once it is done.
    sum: V,
    /// The product of this branch's components that are done.
    product: V,
    /// The heights of the stacks before this branch; its components are those waiting above.
    words: usize,
    waiting: usize,
    keys: usize,
    /// How many components this branch had to count.
    children: usize,
}

pub(crate) struct Search<'a, M: Measure> {
    measure: &'a M,
    shared: Arc<Shared<M::Value>>,
    task: Arc<Task<M::Value>>,
    /// The levels below the frames, and how many frames count only a part of their component, as the task's cube has it.
    floor: u32,
    narrowed: usize,
    /// Odd ones take components in the other order.
    thread: usize,
    subsearch: Subsearch,
    splitter: Splitter,
    witness: Witness,
    frames: Vec<Frame<M::Value>>,
    /// The top frame's component in which a solution is being sought. Those yet to be examined are the splitter's, largest first.
    doubted: Option<Keyed>,
    waiting: Vec<Keyed>,
    keys: Vec<u8>,
    /// Room for a value as the cache keeps it.
    stored: Vec<u8>,
    table: TruthTable,
    folded: Folded<M::Value>,
    /// The variables of the component that is being tabulated or doubted.
    variables: Vec<Var>,
    branches: u64,
    hits: u64,
}

impl<'a, M: Measure> Search<'a, M> {
    /// It has no task yet.
    pub(super) fn new(measure: &'a M, shared: Arc<Shared<M::Value>>, thread: usize) -> Self {
        let part = &shared.part;
        Self {
            measure,
            task: Arc::new(Task { lits: Vec::new(), result: OnceLock::from(None) }),
            floor: 0,
            narrowed: 0,
            thread,
            subsearch: Subsearch::new(part.variables(), &part.clauses),
            splitter: Splitter::new(&shared.layout),
            witness: Witness::new(&part.model, &shared.layout),
            frames: Vec::new(),
            doubted: None,
            waiting: Vec::new(),
            keys: Vec::new(),
            stored: Vec::new(),
            table: TruthTable::new(part.variables()),
            folded: Folded::default(),
            variables: Vec::new(),
            branches: 0,
            hits: 0,
            shared,
        }
    }

    /// Takes another layout of the same part, and keeps its learnt clauses. A task must be begun next.
    pub(super) fn follow(&mut self, shared: Arc<Shared<M::Value>>) {
        self.witness = Witness::new(&shared.part.model, &shared.layout);
        self.shared = shared;
    }

    /// Gives up what it is doing for another task.
    pub(super) fn begin(&mut self, task: Arc<Task<M::Value>>) {
        self.subsearch.leave(0);
        self.frames.clear();
        self.waiting.clear();
        self.keys.clear();
        (self.doubted, self.floor, self.narrowed) = (None, task.lits.len() as u32, 0);
        let component = self.splitter.restart(&self.shared.layout);
        if task.lits.iter().all(|&lit| self.subsearch.enter(Some(lit))) {
            self.push_frame(Keyed { component, ..Keyed::default() }, None);
            self.branch(None);
        } else {
            task.result.get_or_init(|| Some(self.measure.of_solutions(0)));
        }
        self.task = task;
    }

    /// A search of the same part for another thread, if there is room for one.
    pub(super) fn helper(&self, thread: usize, budget: &Budget) -> Option<Self> {
        // Its stacks grow to some times the formula, and the cache should keep most of the room.
        const FORMULAS_OF_ROOM: usize = 16;
        let part = &self.shared.part;
        budget.has_room_for(FORMULAS_OF_ROOM * Propagator::bytes(part.variables(), &part.clauses)).then(|| {
            let mut helper = Self::new(self.measure, Arc::clone(&self.shared), thread);
            helper.begin(Arc::clone(&self.task));
            helper
        })
    }

    /// Whether any thread has finished the task, or called it off.
    pub(crate) fn is_over(&self) -> bool {
        self.task.result.get().is_some()
    }

    pub(super) fn call_off(&self) {
        self.task.result.get_or_init(|| None);
    }

    pub(super) fn result(&self) -> Option<&M::Value> {
        self.task.result.get()?.as_ref()
    }

    pub(super) fn shared(&self) -> &Shared<M::Value> {
        &self.shared
    }

    pub(super) fn describe(&self, stats: &mut Stats) {
        stats.count("branches", self.branches);
        stats.count("cache hits", self.hits);
        stats.count("conflicts", self.subsearch.conflicts);
    }

    /// Takes a step. It must not be over.
    pub(crate) fn advance(&mut self, budget: &Budget) {
        self.shared.cache.fit(budget);
        self.subsearch.reducer.is_frugal = !self.is_full_of_conflicts();
        let start = self.subsearch.propagator.ticks;
        while self.subsearch.propagator.ticks < start + STEP_TICKS
            && let Some(top) = self.frames.last()
        {
            if let Some(doubted) = self.doubted.take() {
                self.seek_solution(doubted);
            } else if let Some(component) = self.splitter.found.pop() {
                self.examine(component);
            } else if self.waiting.len() > top.waiting
                && let Some(own) = self.waiting.pop()
            {
                self.descend(own);
            } else {
                self.end_branch();
            }
        }
        self.shared.ticks.fetch_add(self.subsearch.propagator.ticks - start, Relaxed);
    }

    /// That of the top frame.
    fn level(&self) -> u32 {
        self.floor + self.frames.len() as u32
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
            decision: None,
            second,
            sum: self.measure.of_solutions(0),
            product: self.measure.of_solutions(0),
            words: self.splitter.stack.len(),
            waiting: self.waiting.len(),
            keys: self.keys.len(),
            children: 0,
        });
    }

    fn descend(&mut self, own: Keyed) {
        let var = self.choose(&own.component);
        debug_assert!(var.index() < self.shared.part.shown && self.subsearch.propagator.is_free(var));
        let mut lit = self.witness.lit(var, &self.shared.layout);
        if self.shared.cache.is_shared && own.component.variables >= MIN_CLAIMED {
            if let Some(value) = self.cached(&own) {
                return self.multiply(&value);
            }
            let advice = self.shared.cache.claim(own.hash, lit);
            if self.splitter.nodes(&own.component).has(self.shared.layout.node(advice.var())) {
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
        self.subsearch.leave(self.level());
        self.splitter.stack.truncate(frame.words);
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
            self.frames.len() < self.narrowed.max(1)
                || !self.shared.part.factors.is_empty()
                || !self.measure.is_zero(&frame.sum),
            "a component has lost its solution"
        );
        if self.frames.is_empty() {
            self.task.result.get_or_init(|| Some(frame.sum));
        } else {
            if self.frames.len() >= self.narrowed {
                self.remember(&frame.own, &frame.sum);
            }
            self.multiply(&frame.sum);
        }
    }

    pub(super) fn is_full_of_conflicts(&self) -> bool {
        self.relevance() >= 1.0
    }

    /// How much the latest conflicts say about the component at hand, from 0 to 1.
    fn relevance(&self) -> f64 {
        (BRANCHES_PER_CONFLICT * self.subsearch.conflicts as f64 / self.branches.max(1) as f64).min(1.0)
    }

    /// The shown variable that is nearest the root of the tree decomposition, has most neighbours, and is most active.
    fn choose(&mut self, component: &Component) -> Var {
        let (layout, nodes) = (&self.shared.layout, self.splitter.nodes(component));
        let relevance = self.relevance();
        let activity = ACTIVITY_WEIGHT * relevance / self.subsearch.activities.increment();
        let most = layout.degree as f64 + ACTIVITY_WEIGHT * relevance * MAX_ACTIVITY;
        let (mut best, mut next) = ((f64::MIN, 0), 64 * nodes.first);
        while let Some(node) = nodes.next_within(&layout.shown, next) {
            if layout.priorities[node] + most <= best.0 {
                next = layout.ends[node] as usize;
                continue;
            }
            let neighbours: u32 = layout.neighbours[node].iter().map(|&mask| nodes.among(mask).bits.count_ones()).sum();
            let score = f64::from(neighbours)
                + layout.priorities[node]
                + activity * self.subsearch.activities.score(layout.var(node));
            if score > best.0 {
                best = (score, node);
            }
            next = node + 1;
            self.subsearch.propagator.ticks += 1;
        }
        layout.var(best.1)
    }

    /// Starts a branch of the top frame, and finds its components. Its product is 0 if propagation finds a conflict.
    fn branch(&mut self, lit: Option<Lit>) {
        self.branches += 1;
        self.top().decision = lit;
        // The bottom frame takes in the cube's literals.
        let (measure, before) = (self.measure, lit.map_or(0, |_| self.subsearch.propagator.trail().len()));
        if !self.subsearch.enter(lit) {
            self.top().product = measure.of_solutions(0);
            return;
        }
        debug_assert_eq!(self.subsearch.propagator.level(), self.level());
        let (Shared { part, layout, .. }, splitter) = (&*self.shared, &mut self.splitter);
        let factors = &part.factors;
        let parent = &self.frames[self.frames.len() - 1].own.component;
        let lits = &self.subsearch.propagator.trail()[before..];
        self.witness.follow(lits, layout);
        splitter.split(parent, lits, layout);

        self.subsearch.propagator.ticks +=
            BRANCH_TICKS + parent.words.len() as u64 / 2 + std::mem::take(&mut splitter.steps);
        let mut product = measure.of_solutions(1);
        let mut doublings = 0;
        for &var in splitter.alone.iter().filter(|var| var.index() < part.shown) {
            factors.of_free(var).map_or_else(|| doublings += 1, |factor| measure.multiply(&mut product, factor));
        }
        for factor in splitter.assigned.iter().filter_map(|&lit| factors.of_lit(lit)) {
            measure.multiply(&mut product, factor);
        }
        measure.double(&mut product, doublings);
        // Small components come first, since one without a solution spares the rest.
        splitter.found.sort_unstable_by_key(|component| std::cmp::Reverse(component.variables));
        self.top().product = product;
    }
}
