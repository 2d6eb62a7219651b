//! The table of a choice among primes: a column for each, and a row for each set of them that is all there is at
//! some required point. Each cover of the table covers the regions that were added.

use std::hash::BuildHasher;
use std::ops::ControlFlow;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::list::List;
use super::probe::Probe;
use crate::cnf::Jagged;
use crate::cube::row::contains;
use crate::engine::cover::Table;
use crate::error::StopReason;
use crate::search::Budget;

#[derive(Default)]
pub(super) struct Rows {
    rows: Jagged<u32>,
    /// The rows' numbers, by their contents.
    numbers: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Rows {
    /// Adds the rows for the points of an allowed cube that the output requires.
    ///
    /// If the steps run out, some rows lack primes, but none lacks one that contains the whole cube. False if the rows
    /// have passed `max_entries`, or the budget is spent: they then say nothing of this cube.
    pub(super) fn add(&mut self, probe: &mut Probe<'_>, primes: &List, part: Part<'_>, max_entries: usize) -> bool {
        let Part { cube, output, steps } = part;
        let regions = probe.regions(cube, output);
        for prime in primes.meeting_without(cube, probe.shape.bit(output)) {
            probe.splitter.add_mark(primes.row(prime), prime as u32);
        }
        let budget = probe.splitter.budget.clone();
        let mut row = Vec::new();
        for region in regions.chunks_exact(probe.shape.narrow) {
            probe.splitter.pieces(region, steps, &mut |_, marks| {
                // A piece that was left unfinished by a stop must not become a row.
                if budget.stopped().is_some() || self.entries() > max_entries {
                    return ControlFlow::Break(());
                }
                marks.clone_into(&mut row);
                row.sort_unstable();
                self.insert(&row);
                // A prime that is essential and has the whole region settles it.
                let is_settled = matches!(row[..], [only] if contains(primes.row(only as usize), region));
                if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        }
        budget.check().is_ok() && self.entries() <= max_entries
    }

    fn entries(&self) -> usize {
        self.rows.items().len()
    }

    fn insert(&mut self, row: &[u32]) {
        let Self { rows, numbers, hasher } = self;
        let hash = hasher.hash_one(row);
        if numbers.find(hash, |&number| rows[number] == *row).is_none() {
            rows.push(row.iter().copied());
            numbers.insert_unique(hash, rows.len() - 1, |&number| hasher.hash_one(&rows[number]));
        }
    }

    /// The table in which each of so many primes costs 1.
    pub(super) fn table(self, primes: usize, budget: &Budget) -> Result<Table, StopReason> {
        budget.ask_for(2 * size_of::<u32>() * self.entries())?;
        let table = Table::new(self.rows, vec![1; primes]);
        budget.guard(|| table.without_dominated_rows())
    }
}

/// A cube in one output, and the steps that each of its regions may take.
#[derive(Clone, Copy)]
pub(super) struct Part<'c> {
    pub(super) cube: &'c [u64],
    pub(super) output: usize,
    pub(super) steps: usize,
}
