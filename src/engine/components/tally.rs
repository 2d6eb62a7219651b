//! Counts cubes of one part, one after another, on any number of threads.
//!
//! All threads search the same cube. Any one's stack tells the cube apart into what is counted and smaller cubes that are
//! open, which can be saved or given away.

use std::sync::Arc;

use num_bigint::BigUint;

use super::cache::{Cache, CacheSize};
use super::layout::{self, Layout};
use super::part::{MAX_CLIQUE, Part};
use super::planner::{Advice, Planner};
use super::search::{LONG_STEP_TICKS, STEP_TICKS, Search, Shared, Task};
use super::shape::Hard;
use crate::compiled::{Count, Measure};
use crate::engine::learning::Propagator;
use crate::error::StopReason;
use crate::preprocess::{Annealer, Centre, TreeDecomposition};
use crate::search::{Budget, Stats, Subtask};
use crate::sorting::Arrange;

/// A part is searched alone for this many ticks, about two milliseconds, before other threads are worth starting.
const SOLO_TICKS: u64 = 16 * STEP_TICKS;
/// A thread's stack shows little of what the others have done. So if several have been on one cube for this many ticks,
/// some seconds, it is split before it is accounted for.
const LONG_CUBE_TICKS: u64 = 1 << 27;

/// What all of a count goes by.
pub(crate) struct Context<'a, M> {
    pub(crate) measure: &'a M,
    pub(crate) budget: &'a Budget,
    pub(crate) threads: usize,
    /// The user's size for the cache.
    pub(crate) cache_bytes: Option<u64>,
    /// Whether every part counts as hard and has its clauses cut, so that small formulas exercise that.
    pub(crate) is_eager: bool,
}

impl<M> Clone for Context<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Context<'_, M> {}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Phase {
    #[default]
    Preprocessing,
    Decomposing,
    Searching,
    Summing,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub(crate) phase: Phase,
    /// An estimate of the fraction done, if there is one.
    pub(crate) done: Option<f64>,
    /// The largest bag of the tree decomposition at hand.
    pub(crate) width: Option<usize>,
}

/// The work of the calling thread: a search, and what goes on beside it.
pub(crate) struct Lead<'a, M: Measure> {
    context: Context<'a, M>,
    search: Search<'a, M>,
    planner: Option<Planner<'a, M>>,
    /// What the planner has found, until all threads can act on it.
    advice: Advice<M::Value>,
    /// The ticks of all threads' searches that the planner knows of.
    noted: u64,
}

impl<M: Measure> Lead<'_, M> {
    /// Whether the threads must come together.
    pub(crate) fn is_over(&self) -> bool {
        self.search.is_over()
    }

    /// Takes a step. It must not be over.
    pub(crate) fn advance(&mut self) -> Result<(), StopReason> {
        let Context { measure, budget, .. } = self.context;
        if let Some(planner) = &mut self.planner {
            let ticks = self.search.shared().ticks();
            planner.pass(ticks - std::mem::replace(&mut self.noted, ticks));
            if planner.is_due() {
                self.advice = planner.advance(&self.search.shared().part, measure, budget)?;
                if !matches!(self.advice, Advice::None) {
                    self.search.call_off();
                }
                return Ok(());
            }
        }
        self.search.advance(budget);
        Ok(())
    }
}

pub(crate) struct Tally<'a, M: Measure> {
    lead: Lead<'a, M>,
    helpers: Vec<Search<'a, M>>,
    /// The cube at hand with the ticks at which it was begun, and those that wait, smallest last.
    current: Option<(Subtask, u64)>,
    waiting: Vec<Subtask>,
    /// The value of the cubes that are counted.
    found: M::Value,
    /// That of the whole part, if it has been summed.
    sum: Option<M::Value>,
}

impl<'a, M: Measure> Tally<'a, M> {
    fn new(
        context: Context<'a, M>,
        part: Part<M::Value>,
        tree: &TreeDecomposition,
        centre: Centre,
    ) -> Result<Self, StopReason> {
        context.budget.ask_for(Propagator::bytes(part.variables(), &part.clauses))?;
        let search = Search::new(context.measure, shared(context, Arc::new(part), tree, centre)?, 0);
        let lead = Lead { context, search, planner: None, advice: Advice::None, noted: 0 };
        let found = context.measure.of_solutions(0);
        Ok(Self { lead, helpers: Vec::new(), current: None, waiting: Vec::new(), found, sum: None })
    }

    /// For all of a part, along this tree.
    pub(super) fn on_trial(
        context: Context<'a, M>,
        part: Part<M::Value>,
        tree: &TreeDecomposition,
    ) -> Result<Self, StopReason> {
        let mut tally = Self::new(context, part, tree, Centre::OfVertices)?;
        tally.take(vec![Subtask::whole_space()]);
        Ok(tally)
    }

    /// It has no cube yet. Unless `may_sum`, it never counts more than its cubes.
    pub(super) fn of_hard(
        context: Context<'a, M>,
        Hard { part, order }: Hard<M::Value>,
        may_sum: bool,
    ) -> Result<Self, StopReason> {
        let graph = part.graph(MAX_CLIQUE, context.budget)?;
        if !graph.is_order(&order) || !part.has_room_to_anneal(context.budget) {
            let tree = part.first_tree(graph, context.budget)?;
            return Self::new(context, part, &tree, Centre::OfVertices);
        }
        let annealer = Annealer::new(graph, order);
        let mut tally = Self::new(context, part, &annealer.tree(), Centre::OfCost)?;
        tally.lead.planner = Some(Planner::new(annealer, tally.part(), may_sum));
        Ok(tally)
    }

    pub(super) fn part(&self) -> &Part<M::Value> {
        &self.lead.search.shared().part
    }

    pub(super) fn width(&self) -> usize {
        self.lead.search.shared().layout.width
    }

    /// Those of all threads' searches along the tree at hand.
    pub(super) fn ticks(&self) -> u64 {
        self.lead.search.shared().ticks()
    }

    pub(super) fn is_full_of_conflicts(&self) -> bool {
        self.lead.search.is_full_of_conflicts()
    }

    pub(super) fn step_ticks(&self) -> u64 {
        if self.lead.planner.as_ref().is_some_and(Planner::is_due) { LONG_STEP_TICKS } else { STEP_TICKS }
    }

    pub(super) fn found(&self) -> &M::Value {
        &self.found
    }

    pub(super) fn sum(&self) -> Option<&M::Value> {
        self.sum.as_ref()
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.current.is_none()
    }

    fn searches(&self) -> impl Iterator<Item = &Search<'a, M>> {
        [&self.lead.search].into_iter().chain(&self.helpers)
    }

    fn searches_mut(&mut self) -> impl Iterator<Item = &mut Search<'a, M>> {
        [&mut self.lead.search].into_iter().chain(&mut self.helpers)
    }

    /// The search whose stack shows most, with its number.
    fn furthest(&self) -> (usize, &Search<'a, M>) {
        let furthest = self.searches().enumerate().max_by(|a, b| a.1.fraction_done().total_cmp(&b.1.fraction_done()));
        furthest.unwrap_or((0, &self.lead.search))
    }

    /// It takes the cubes that it has never had as done.
    pub(super) fn progress(&self) -> Progress {
        let begun = self.current.iter().map(|(cube, _)| cube.share * (1.0 - self.furthest().1.fraction_done()));
        let done = 1.0 - begun.chain(self.waiting.iter().map(|cube| cube.share)).sum::<f64>();
        // A sum of shares near 1 cannot show a fraction near 0.
        let done =
            if self.waiting.is_empty() && done < f64::EPSILON { self.furthest().1.fraction_done() } else { done };
        let summed = self.lead.planner.as_ref().and_then(Planner::summed).filter(|&summed| summed > done);
        let phase = if summed.is_some() { Phase::Summing } else { Phase::Searching };
        Progress { phase, done: summed.or(Some(done)), width: Some(self.width()) }
    }

    pub(super) fn describe(&self, stats: &mut Stats) {
        for search in self.searches() {
            search.describe(stats);
        }
        if !self.helpers.is_empty() {
            stats.add("threads", 1 + self.helpers.len());
        }
    }

    /// Adds cubes to be counted.
    pub(crate) fn take(&mut self, cubes: Vec<Subtask>) {
        self.waiting.extend(cubes);
        self.waiting.arrange_by(Subtask::largest_first);
        if self.is_idle() {
            self.begin_next();
        }
    }

    fn begin_next(&mut self) {
        self.current = self.waiting.pop().map(|cube| (cube, self.ticks()));
        if let Some((cube, _)) = &self.current {
            let task = Arc::new(Task::new(cube.lits.clone()));
            for search in self.searches_mut() {
                search.begin(Arc::clone(&task));
            }
        }
    }

    /// Takes a step on this thread.
    pub(super) fn advance(&mut self) -> Result<(), StopReason> {
        if self.is_idle() {
            return Ok(());
        } else if !self.lead.is_over() {
            return self.lead.advance();
        }
        let (context, cube) = (self.lead.context, self.current.take());
        match self.lead.search.result() {
            Some(value) => context.measure.add(&mut self.found, value),
            None => self.waiting.extend(cube.map(|(cube, _)| cube)),
        }
        match std::mem::replace(&mut self.lead.advice, Advice::None) {
            Advice::Sum(value) => self.sum = Some(value),
            Advice::Follow(tree) => {
                let shared = shared(context, Arc::clone(&self.lead.search.shared().part), &tree, Centre::OfCost)?;
                for search in self.searches_mut() {
                    search.follow(Arc::clone(&shared));
                }
                self.lead.noted = 0;
            }
            Advice::None => {}
        }
        self.begin_next();
        Ok(())
    }

    /// What threads can advance side by side until it is over; `None` while there is work for one thread only.
    pub(crate) fn team(&mut self) -> Option<(&mut Lead<'a, M>, &mut [Search<'a, M>])> {
        if self.is_idle() || self.lead.is_over() || self.helpers.is_empty() && self.ticks() < SOLO_TICKS {
            return None;
        }
        let context = &mut self.lead.context;
        while 1 + self.helpers.len() < context.threads && context.budget.check().is_ok() {
            match self.lead.search.helper(1 + self.helpers.len(), context.budget) {
                Some(helper) => self.helpers.push(helper),
                None => context.threads = 1 + self.helpers.len(),
            }
        }
        (!self.helpers.is_empty()).then_some((&mut self.lead, &mut self.helpers))
    }

    /// Makes the cube at hand as small as a stack allows.
    fn split(&mut self) {
        let Some((cube, _)) = self.current.as_ref().filter(|_| !self.lead.is_over()) else { return };
        let (kept, search) = self.furthest();
        let Some(mut spine) = search.spine(cube.share) else { return };
        let Some(rest) = spine.open.pop() else { return };
        self.lead.context.measure.add(&mut self.found, &spine.counted);
        self.waiting.append(&mut spine.open);
        self.waiting.arrange_by(Subtask::largest_first);
        let task = Arc::new(Task::new(rest.lits.clone()));
        for (number, search) in self.searches_mut().enumerate() {
            if number == kept {
                search.narrow(spine.frames, Arc::clone(&task))
            } else {
                search.begin(Arc::clone(&task))
            }
        }
        self.current = Some((rest, self.ticks()));
    }

    /// Gives up the largest cube that it can do without.
    pub(crate) fn spare(&mut self) -> Option<Subtask> {
        if self.waiting.is_empty() {
            self.split();
        }
        (!self.waiting.is_empty()).then(|| self.waiting.remove(0))
    }

    /// The value of all that it has counted, and the cubes that are open. A later account may show less as done.
    pub(crate) fn account(&mut self) -> (M::Value, Vec<Subtask>) {
        if !self.helpers.is_empty()
            && self.current.as_ref().is_some_and(|&(_, begun)| self.ticks() > begun + LONG_CUBE_TICKS)
        {
            self.split();
        }
        let (mut found, mut open) = (self.found.clone(), self.waiting.clone());
        if let Some((cube, _)) = &self.current {
            match self.furthest().1.spine(cube.share) {
                Some(spine) => {
                    self.lead.context.measure.add(&mut found, &spine.counted);
                    open.extend(spine.open);
                }
                None => open.push(cube.clone()),
            }
        }
        (found, open)
    }
}

impl Tally<'_, Count> {
    pub(super) fn lower_bound(&self) -> BigUint {
        let begun = self.searches().filter(|_| !self.is_idle()).map(Search::lower_bound).max();
        (&self.found + begun.unwrap_or_default()).max(1u8.into())
    }
}

fn shared<M: Measure>(
    context: Context<'_, M>,
    part: Arc<Part<M::Value>>,
    tree: &TreeDecomposition,
    centre: Centre,
) -> Result<Arc<Shared<M::Value>>, StopReason> {
    context.budget.ask_for(layout::BYTES_PER_LITERAL * part.clauses.items().len())?;
    let cache = Cache::new(CacheSize::new(context.cache_bytes, context.budget), context.threads);
    let layout = Layout::new(&part, tree, centre);
    Ok(Arc::new(Shared::new(part, layout, cache)))
}
