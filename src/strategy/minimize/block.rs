//! One block of the table of primes, and its best cover.
//!
//! For the fewest literals, each prime costs its literals and a *toll*. A cheapest cover that has the fewest terms is then
//! the one wanted. A high toll weakens the bounds, so it is raised only when a cover with more terms turns out cheaper.

use crate::engine::cover::{Standing, Table, Walk};
use crate::engine::minimize::Aim;
use crate::search::Budget;

/// With a lower toll, the search mostly has to start again. With a higher one, its bounds are needlessly weak.
const FIRST_TOLL: u64 = 8;

pub(super) struct Block {
    pub(super) table: Table,
    pub(super) standing: Standing,
    /// What each column costs beyond the toll.
    extras: Vec<u64>,
    pub(super) toll: u64,
    walk: Option<Walk>,
}

impl Block {
    /// For literals, the known cover must have the fewest columns.
    pub(super) fn new(table: Table, aim: Aim) -> Self {
        let cheapest = table.costs.iter().copied().min().unwrap_or(0);
        let extras: Vec<u64> = table.costs.iter().map(|cost| cost - cheapest).collect();
        let standing = if aim == Aim::Terms { Standing::first(&table) } else { Standing::known(&table) };
        let is_settled = aim == Aim::Literals && standing.cost == cheapest * standing.cover.len() as u64;
        let mut block = Self { table, standing, extras, toll: 0, walk: None };
        block.set_toll(if aim == Aim::Terms { 1 } else { FIRST_TOLL });
        block.standing.lower = if is_settled { block.standing.cost } else { 0 };
        block
    }

    pub(super) fn is_solved(&self) -> bool {
        self.standing.lower >= self.standing.cost
    }

    fn set_toll(&mut self, toll: u64) {
        self.toll = toll;
        self.table.costs = self.extras.iter().map(|extra| toll + extra).collect();
        self.standing.cost = self.table.cost(&self.table.columns_of(&self.standing.cover));
        self.standing.lower = 0;
        self.walk = None;
    }

    /// Takes what a search at the present toll has found.
    pub(super) fn update(&mut self, found: Standing) {
        debug_assert!(found.cost <= self.standing.cost);
        match found.cover.len().checked_sub(self.standing.cover.len()) {
            None | Some(0) => self.standing = found,
            Some(more) => {
                let evening = (self.standing.cost - found.cost).div_ceil(more as u64);
                self.set_toll(self.toll + evening.max(self.toll));
            }
        }
    }

    /// Searches locally, for so much work.
    pub(super) fn walk(&mut self, work: u64, budget: &Budget) {
        let mut found = self.standing.clone();
        let walk = self.walk.get_or_insert_with(|| Walk::new(&self.table, &found, 0));
        walk.advance(&self.table, &mut found, work, budget);
        self.update(found);
    }
}
