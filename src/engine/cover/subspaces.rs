//! The method of Posthoff and Steinbach: in each subspace, subtract from a list of cubes the one cube that
//! leaves each row uncovered, and drop the cubes whose 1s cost too much already.

use super::Table;
use super::bound::{Bound, View};
use crate::cnf::{Reduced, Var};
use crate::cube::row;
use crate::engine::lists::{Lists, Operation, Pruner};
use crate::engine::order::Order;
use crate::search::{Budget, Explorer, Harvest, Method, Stats, Subtask};

pub(super) struct Subspaces<'a> {
    table: &'a Table,
    bound: &'a Bound,
    lists: Lists,
}

impl<'a> Subspaces<'a> {
    pub(super) fn new(
        table: &'a Table,
        bound: &'a Bound,
        order: Order,
        split_limit: Option<usize>,
        budget: &Budget,
    ) -> Self {
        let mut formula = Reduced { originals: Var::below(table.costs.len()).collect(), ..Reduced::default() };
        table
            .rows
            .iter()
            .for_each(|row| formula.clauses.push(row.iter().map(|&column| Var::new(column as usize).lit(true))));
        Self {
            table,
            bound,
            lists: Lists::new(&formula, Operation::Difference, order, split_limit, usize::MAX, budget),
        }
    }
}

impl Method for Subspaces<'_> {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        self.lists.pruned_explorer(Some(Box::new((self.table, self.bound.view(self.table)))))
    }

    fn describe(&self, stats: &mut Stats) {
        self.lists.describe(stats);
    }
}

impl Pruner for (&Table, View<'_>) {
    fn admits(&mut self, subtask: &Subtask) -> bool {
        self.1.admits(subtask)
    }

    fn keeps(&self, cube: &[u64]) -> bool {
        let ones = |(at, word): (usize, &u64)| {
            row::bits(!word & !row::ONES).map(move |bit| self.0.costs[at * row::COLUMNS + bit / 2])
        };
        cube.iter().enumerate().flat_map(ones).sum::<u64>() < self.1.cutoff()
    }

    fn finish(&mut self, cube: &[u64], harvest: &mut Harvest<'_>) {
        self.1.found(cube, harvest);
    }
}
