//! A solution set as a smooth, deterministic and decomposable circuit.
//!
//! A *node* is the union of its *branches*, which are disjoint and speak of the same columns. A branch is the product of
//! literals, free columns and child nodes, no two of which have a column in common. Children come before their parents,
//! and the last node, the root, speaks of all columns. Only the root of an empty set has no branch.

use std::ops::Range;

use crate::cnf::{Jagged, Lit, Reduced, Shown, Var};
use crate::cube::{Cube, row};

#[derive(Clone)]
pub(crate) struct Dnnf {
    pub(crate) columns: usize,
    /// For each node, the end of its branches.
    pub(crate) ends: Vec<u32>,
    /// These three have a list for each branch. A free column is given by its positive literal.
    pub(crate) lits: Jagged<Lit>,
    pub(crate) free: Jagged<Lit>,
    pub(crate) children: Jagged<u32>,
}

impl Dnnf {
    /// One that has no node yet.
    pub(super) fn new(columns: usize) -> Self {
        let (ends, lits, free, children) = Default::default();
        Self { columns, ends, lits, free, children }
    }

    pub(crate) fn empty(columns: usize) -> Self {
        Self { ends: vec![0], ..Self::new(columns) }
    }

    pub(super) fn close_branch(&mut self) {
        self.lits.close();
        self.free.close();
        self.children.close();
    }

    /// Returns its number.
    pub(super) fn close_node(&mut self) -> u32 {
        self.ends.push(self.lits.len() as u32);
        self.root() as u32
    }

    pub(crate) fn nodes(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn root(&self) -> usize {
        self.nodes() - 1
    }

    #[inline(always)]
    pub(crate) fn branches(&self, node: usize) -> Range<usize> {
        node.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[node] as usize
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.branches(self.root()).is_empty()
    }

    /// The literals, free columns and children of all branches.
    pub(crate) fn size(&self) -> usize {
        self.lits.items().len() + self.free.items().len() + self.children.items().len()
    }

    /// Checks what can be checked in one pass: the numbers, the order, and that each branch of a node has as many columns.
    /// No computation fails or runs away on a circuit that passes.
    pub(crate) fn is_well_formed(&self) -> bool {
        let branches = self.lits.len();
        let fits = self.ends.last().is_some_and(|&end| end as usize == branches)
            && self.ends.is_sorted()
            && [self.free.len(), self.children.len()] == [branches; 2]
            && self.lits.items().iter().all(|lit| lit.var().index() < self.columns)
            && self.free.items().iter().all(|lit| lit.var().index() < self.columns && lit.value());
        if !fits || self.is_empty() {
            return fits && self.nodes() == 1;
        }
        let mut widths: Vec<usize> = Vec::with_capacity(self.nodes());
        for node in 0..self.nodes() {
            let width = |branch: usize| {
                let below: Option<usize> = self.children[branch].iter().map(|&child| widths.get(child as usize)).sum();
                Some(below? + self.lits[branch].len() + self.free[branch].len()).filter(|&width| width <= self.columns)
            };
            let mut own = self.branches(node).map(width);
            let Some(Some(first)) = own.next() else { return false };
            let is_hollow = first == 0 && node < self.root() && !self.children[self.branches(node).start].is_empty();
            if is_hollow || !own.all(|other| first > 0 && other == Some(first)) {
                return false;
            }
            widths.push(first);
        }
        widths[self.root()] == self.columns
    }

    /// For each node, whether it is the root or below it. Each branch of those is part of some solution.
    pub(crate) fn reached(&self) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes()];
        is_reached[self.root()] = true;
        for node in (0..self.nodes()).rev() {
            if is_reached[node] {
                self.branches(node)
                    .flat_map(|branch| &self.children[branch])
                    .for_each(|&child| is_reached[child as usize] = true);
            }
        }
        is_reached
    }

    /// The literals of the columns that hold in every solution, in rising order; `None` if there is no solution.
    pub(crate) fn backbone(&self) -> Option<Vec<Lit>> {
        let (is_reached, mut is_possible) = (self.reached(), vec![false; 2 * self.columns]);
        for branch in (0..self.nodes()).filter(|&node| is_reached[node]).flat_map(|node| self.branches(node)) {
            let free = self.free[branch].iter().flat_map(|&lit| [lit, !lit]);
            free.chain(self.lits[branch].iter().copied()).for_each(|lit| is_possible[lit.index()] = true);
        }
        (!self.is_empty()).then(|| Lit::below(self.columns).filter(|&lit| !is_possible[(!lit).index()]).collect())
    }

    /// The solutions that are in the cube.
    pub(crate) fn within(&self, cube: &Cube) -> Self {
        let cube = cube.row();
        let mut narrowed = Self::new(self.columns);
        // For each node that has a solution left, its new number.
        let mut numbers: Vec<Option<u32>> = Vec::with_capacity(self.nodes());
        for node in 0..self.nodes() {
            let before = narrowed.lits.len();
            for branch in self.branches(node) {
                let children = self.children[branch].iter().map(|&child| numbers[child as usize]);
                if !self.lits[branch].iter().all(|lit| lit.is_live_in(cube))
                    || children.clone().any(|new| new.is_none())
                {
                    continue;
                }
                let free = self.free[branch].iter().map(|lit| (lit.var(), row::get(cube, lit.var().index())));
                let fixed = free.clone().filter_map(|(var, value)| Some(var.lit(value?)));
                narrowed.lits.push(self.lits[branch].iter().copied().chain(fixed));
                narrowed.free.push(free.filter(|(_, value)| value.is_none()).map(|(var, _)| var.lit(true)));
                narrowed.children.push(children.flatten());
            }
            numbers.push((narrowed.lits.len() > before).then(|| narrowed.close_node()));
        }
        if numbers[self.root()].is_some() { narrowed } else { Self::empty(self.columns) }
    }

    /// Gives each column another place.
    pub(crate) fn move_columns(&mut self, places: &[usize]) {
        for lit in self.lits.items_mut().iter_mut().chain(self.free.items_mut()) {
            *lit = Var::new(places[lit.var().index()]).lit(lit.value());
        }
    }

    /// Turns the circuit of a reduced formula into that of its source.
    pub(crate) fn widened(mut self, formula: &Reduced, shown: Shown<'_>) -> Self {
        if self.is_empty() {
            return Self::empty(shown.len());
        }
        let places: Vec<usize> =
            formula.originals[..formula.shown].iter().filter_map(|&var| shown.column(var)).collect();
        self.move_columns(&places);
        self.columns = shown.len();
        let fixed = formula.fixed.iter().filter_map(|lit| Some(Var::new(shown.column(lit.var())?).lit(lit.value())));
        let mut is_free = vec![true; self.columns];
        for column in places.into_iter().chain(fixed.clone().map(|lit| lit.var().index())) {
            is_free[column] = false;
        }
        self.lits.push(fixed);
        self.free.push(Var::below(self.columns).filter(|var| is_free[var.index()]).map(|var| var.lit(true)));
        self.children.push([self.root() as u32]);
        self.close_node();
        debug_assert!(self.is_well_formed());
        self
    }
}
