//! Counts a narrow formula by dynamic programming: its variables are summed out one by one, from the leaves of a tree
//! decomposition to its root. The work is linear in the formula, where a search goes through what is left at each step.
//!
//! A long clause is a vertex of its own, so it adds one to the width whatever its length. Only patterns that satisfy
//! the clauses are kept, so the width may be far above the logarithm of their number.

use super::part::Part;
use super::rows::{Ledger, Masks, Pattern, Rows, TooWide};
use crate::cnf::{Jagged, Lit, Var};
use crate::compiled::{Balanced, Factors, Measure};
use crate::error::StopReason;
use crate::preprocess::{Graph, TreeDecomposition};
use crate::search::Budget;
use crate::sorting::Arrange;

/// A bit of a pattern for each vertex of a bag.
pub(super) const MAX_WIDTH: usize = Pattern::BITS as usize;
/// A longer clause is a vertex. As a clique, it would have more patterns than its variables and that vertex have.
const MAX_SHORT: usize = 6;
/// Steps that the tree decomposition may take for each literal: enough for any formula that is narrow throughout.
const STEPS_PER_LITERAL: usize = 4000;
/// A search takes at least quadratic time on a long formula. So the longer the formula, the more patterns are tried for
/// each vertex before the summation gives way to it: one for this many variables, within these bounds.
const VARIABLES_PER_PATTERN: usize = 8;
const PATTERNS_PER_VERTEX: (usize, usize) = (64, 1 << 13);
/// One operation may make this many times as many.
const BURST: usize = 16;
/// Patterns in a step: about a millisecond.
const STEP_PATTERNS: usize = 1 << 13;
const TICKS_PER_PATTERN: u64 = 8;

pub(super) enum Outcome<V> {
    Unfinished,
    Done(V),
    TooWide,
}

pub(super) struct Summation<'a, M: Measure> {
    ledger: Ledger<'a, M>,
    factors: Factors<M::Value>,
    /// Those below `shown` are shown.
    variables: usize,
    shown: usize,
    tree: TreeDecomposition,
    /// For each vertex, its slot. No two in one bag have the same.
    slots: Vec<Pattern>,
    /// The short clauses, and for each variable those of which it is the first to be summed out.
    short: Jagged<Lit>,
    owned: Jagged<u32>,
    /// For each vertex, the literals that join it to a later one through a long clause, each with that clause's vertex.
    edges: Jagged<(Lit, u32)>,
    /// For each bag, what its children have left for it.
    inboxes: Vec<Vec<Rows<M::Value>>>,
    next_bag: usize,
    /// The assignments that the bags so far have, and that all have.
    work: [f64; 2],
    /// The bag at hand: for each variable whether it is in it, and the short clauses within it.
    is_in_bag: Vec<bool>,
    within: Vec<Masks>,
}

impl<'a, M: Measure> Summation<'a, M> {
    /// `None` if the formula is too wide. It must have a variable.
    pub(super) fn new(
        measure: &'a M,
        factors: Factors<M::Value>,
        clauses: &Jagged<Lit>,
        variables: usize,
        shown: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, StopReason> {
        let Some(graph) = Graph::new(variables, clauses, MAX_SHORT, MAX_WIDTH, budget)? else {
            return Ok(None);
        };
        let max_steps = STEPS_PER_LITERAL * clauses.items().len();
        let Some(tree) = TreeDecomposition::narrowest(graph, MAX_WIDTH, max_steps, budget)? else { return Ok(None) };
        let per_vertex = (variables / VARIABLES_PER_PATTERN).clamp(PATTERNS_PER_VERTEX.0, PATTERNS_PER_VERTEX.1);
        let ledger = Ledger::new(measure, per_vertex.saturating_mul(tree.bags().len()), BURST * per_vertex);
        Ok(Some(Self::with(ledger, factors, clauses, [variables, shown], tree, MAX_SHORT)))
    }

    /// Along a tree of the graph in which clauses are vertices if they are longer than `longest`. It must be narrow
    /// enough. One operation may make so many patterns.
    pub(super) fn along(
        measure: &'a M,
        part: &Part<M::Value>,
        tree: TreeDecomposition,
        longest: usize,
        patterns: usize,
    ) -> Self {
        let ledger = Ledger::new(measure, usize::MAX, patterns);
        Self::with(ledger, part.factors.clone(), &part.clauses, [part.variables(), part.shown], tree, longest)
    }

    fn with(
        ledger: Ledger<'a, M>,
        factors: Factors<M::Value>,
        clauses: &Jagged<Lit>,
        [variables, shown]: [usize; 2],
        tree: TreeDecomposition,
        longest: usize,
    ) -> Self {
        debug_assert!(tree.width() <= MAX_WIDTH);
        let vertices = tree.bags().len();
        let mut slots = vec![0; vertices];
        for bag in tree.bags().iter().rev() {
            let taken: Pattern = bag[1..].iter().map(|&vertex| slots[vertex as usize]).sum();
            slots[bag[0] as usize] = 1 << taken.trailing_ones();
        }
        let short: Jagged<Lit> = clauses.iter().filter(|clause| clause.len() <= longest).collect();
        let owner = |clause: &[Lit]| clause.iter().map(|lit| lit.var().index()).min_by_key(|&var| tree.home(var));
        let owned = Jagged::grouped(variables, short.iter().filter_map(owner).zip(0..));
        let long = clauses.iter().filter(|clause| clause.len() > longest).zip(variables..);
        let edges =
            long.flat_map(|(clause, vertex)| clause.iter().map(move |&lit| (lit, vertex))).map(|(lit, vertex)| {
                let earlier = std::cmp::min_by_key(lit.var().index(), vertex, |&end| tree.home(end));
                (earlier, (lit, vertex as u32))
            });
        let edges = Jagged::grouped(vertices, edges);
        let work = tree.bags().iter().map(|bag| (bag.len() as f64).exp2()).sum();
        Self {
            ledger,
            factors,
            variables,
            shown,
            tree,
            slots,
            short,
            owned,
            edges,
            inboxes: (0..vertices).map(|_| Vec::new()).collect(),
            next_bag: 0,
            is_in_bag: vec![false; variables],
            within: Vec::new(),
            work: [0.0, work],
        }
    }

    pub(super) fn width(&self) -> usize {
        self.tree.width()
    }

    pub(super) fn fraction_done(&self) -> f64 {
        self.work[0] / self.work[1]
    }

    pub(super) fn ticks(&self) -> u64 {
        TICKS_PER_PATTERN * self.ledger.patterns as u64
    }

    pub(super) fn advance(&mut self, budget: &Budget) -> Result<Outcome<M::Value>, StopReason> {
        let end = self.ledger.patterns + STEP_PATTERNS;
        loop {
            let rows = self.sum_out(self.next_bag, budget);
            budget.stopped().map_or(Ok(()), Err)?;
            let Ok(rows) = rows else { return Ok(Outcome::TooWide) };
            let Some(parent) = self.tree.parent(self.next_bag) else {
                return Ok(Outcome::Done(rows.into_value().unwrap_or_else(|| self.ledger.measure.of_solutions(0))));
            };
            self.inboxes[parent].push(rows);
            self.work[0] += (self.tree.bags()[self.next_bag].len() as f64).exp2();
            self.next_bag += 1;
            if self.ledger.patterns >= end {
                return Ok(Outcome::Unfinished);
            }
        }
    }

    /// The rows that a bag leaves for its parent. It also fails if the budget ends.
    fn sum_out(&mut self, number: usize, budget: &Budget) -> Result<Rows<M::Value>, TooWide> {
        self.collect_clauses(number);
        let mut rows = self.join_children(number, budget)?;
        let bag = &self.tree.bags()[number];
        let mut completed = Vec::new();
        for var in bag.iter().map(|&vertex| vertex as usize).filter(|&vertex| vertex < self.variables) {
            let (slot, scope) = (self.slots[var], rows.scope);
            if scope & slot == 0 {
                completed.clear();
                completed.extend(
                    self.within.iter().filter(|clause| clause.lies_within(scope | slot) && !clause.lies_within(scope)),
                );
                rows.extend(slot, var < self.shown, &completed, &mut self.ledger)?;
            }
        }
        let (vertex, measure) = (bag[0] as usize, self.ledger.measure);
        let (slot, edges) = (self.slots[vertex], &self.edges[vertex]);
        if vertex >= self.variables {
            let mut clause = self.masks(edges.iter().map(|&(lit, _)| lit));
            clause.positive |= slot;
            rows.sum_out(slot, |pattern| clause.holds_in(pattern).then_some(pattern), measure);
            return Ok(rows);
        }
        if let [Some(low), Some(high)] = [false, true].map(|value| self.factors.of_lit(Var::new(vertex).lit(value))) {
            rows.weigh(slot, [low, high], measure);
        }
        // For each value of the variable, the long clauses that it satisfies.
        let mut satisfied = [0; 2];
        for &(lit, clause) in edges {
            satisfied[usize::from(lit.value())] |= self.slots[clause as usize];
        }
        rows.sum_out(slot, |pattern| Some(pattern | satisfied[usize::from(pattern & slot != 0)]), measure);
        Ok(rows)
    }

    fn masks(&self, lits: impl Iterator<Item = Lit>) -> Masks {
        let mut masks = Masks::default();
        for lit in lits {
            *if lit.value() { &mut masks.positive } else { &mut masks.negative } |= self.slots[lit.var().index()];
        }
        masks
    }

    /// Finds the short clauses within a bag. Those of its own variable must be applied here, and the others prune early.
    fn collect_clauses(&mut self, number: usize) {
        let variables = self.tree.bags()[number].iter().map(|&vertex| vertex as usize);
        let variables = variables.filter(|&vertex| vertex < self.variables);
        for var in variables.clone() {
            self.is_in_bag[var] = true;
        }
        self.within.clear();
        for &clause in variables.clone().flat_map(|var| &self.owned[var]) {
            let lits = &self.short[clause as usize];
            if lits.iter().all(|lit| self.is_in_bag[lit.var().index()]) {
                self.within.push(self.masks(lits.iter().copied()));
            }
        }
        for var in variables {
            self.is_in_bag[var] = false;
        }
    }

    fn join_children(&mut self, number: usize, budget: &Budget) -> Result<Rows<M::Value>, TooWide> {
        let mut children = std::mem::take(&mut self.inboxes[number]);
        if children.len() <= 1 {
            return Ok(children.pop().unwrap_or_else(|| Rows::unit(&self.ledger.one)));
        }
        let bag = self.tree.bags()[number].iter().map(|&vertex| vertex as usize);
        let shown = bag.filter(|&vertex| vertex < self.shown).map(|var| self.slots[var]).sum();
        let mut join = |a: Result<Rows<M::Value>, TooWide>, b: Result<Rows<M::Value>, TooWide>| {
            let (a, b) = (a?, b?);
            budget.check().map_err(|_| TooWide)?;
            let is_new = |clause: &Masks| {
                clause.lies_within(a.scope | b.scope) && !clause.lies_within(a.scope) && !clause.lies_within(b.scope)
            };
            let completed: Vec<Masks> = self.within.iter().copied().filter(is_new).collect();
            a.join(b, shown, &completed, &mut self.ledger)
        };
        // Children with the same scope are joined first, which adds no rows.
        children.arrange_by_key(|child| child.scope);
        let mut joined = Balanced::default();
        for child in children {
            joined.push(Ok(child), &mut join);
        }
        joined.finish(join).unwrap_or(Err(TooWide))
    }
}
