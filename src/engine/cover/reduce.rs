//! Shrinks a table by essential columns, and by dominance among rows and among columns.
//!
//! A row is dominated by one whose columns it all has. A column is dominated by one that has all its rows and
//! costs no more, or by the cheapest columns of its rows if together they cost less.

use super::Table;
use crate::cnf::Jagged;
use crate::cube::cancel::is_cancelled;

/// Whether every cheapest cover must survive, or just one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ties {
    Keep,
    Break,
}

/// Steps for each entry that a round of dominance tests may take. Dominance only saves time.
const STEPS_PER_ENTRY: usize = 2000;

pub(crate) struct Reduction {
    /// Each of its rows has two or more columns.
    pub(crate) table: Table,
    /// The essential columns, by their original numbers, and their cost.
    pub(crate) taken: Vec<u32>,
    pub(crate) cost: u64,
}

impl Table {
    /// `None` if a row has no column.
    pub(crate) fn reduce(mut self, ties: Ties) -> Option<Reduction> {
        let (mut taken, mut cost) = (Vec::new(), 0);
        loop {
            if self.rows.iter().any(<[u32]>::is_empty) {
                return None;
            }
            let (mut rows, mut columns) = (vec![true; self.rows.len()], vec![true; self.costs.len()]);
            for column in self.rows.iter().filter(|row| row.len() == 1).map(|row| row[0] as usize) {
                if std::mem::take(&mut columns[column]) {
                    taken.push(self.originals[column]);
                    cost += self.costs[column];
                    self.columns[column].iter().for_each(|&row| rows[row as usize] = false);
                }
            }
            if !columns.contains(&false) {
                self.drop_dominated_columns(ties, &mut columns);
            }
            if !columns.contains(&false) {
                self.drop_dominated_rows(&mut rows);
            }
            let dropped = rows.iter().chain(&columns).filter(|kept| !**kept).count();
            let crawls = dropped * 1000 < self.rows.len();
            self = self.restricted(&rows, &columns);
            // A chain that loses a link in each round is left to the search, which follows it faster.
            if dropped == 0 || crawls && self.rows.iter().all(|row| row.len() > 1) {
                return Some(Reduction { table: self, taken, cost });
            }
        }
    }

    /// The same choice, with the same columns. `reduce` may give up before it gets to a great many dominated rows.
    pub(crate) fn without_dominated_rows(&self) -> Self {
        let mut rows = vec![true; self.rows.len()];
        self.drop_dominated_rows(&mut rows);
        self.restricted(&rows, &vec![true; self.costs.len()])
    }

    /// A known column hands its place in the known cover on to the one that replaces it.
    fn drop_dominated_columns(&mut self, ties: Ties, kept: &mut [bool]) {
        let cheapest: Vec<u64> = self
            .rows
            .iter()
            .map(|row| row.iter().map(|&column| self.costs[column as usize]).min().unwrap_or(0))
            .collect();
        let mut containment = Containment::new(&self.columns, &self.rows);
        for (column, rows) in self.columns.iter().enumerate() {
            let cost = self.costs[column];
            let replaces = |other: usize| {
                kept[other] && (self.costs[other] < cost || self.costs[other] == cost && ties == Ties::Break)
            };
            let is_dear = || rows.iter().map(|&row| cheapest[row as usize]).sum::<u64>() < cost;
            if rows.is_empty() && ties == Ties::Break || !self.known[column] && is_dear() {
                kept[column] = false;
            } else if let Some(heir) = { containment.supersets(column).find(|&other| replaces(other)) } {
                self.known[heir] |= self.known[column];
                kept[column] = false;
            }
        }
    }

    fn drop_dominated_rows(&self, kept: &mut [bool]) {
        let mut containment = Containment::new(&self.rows, &self.columns);
        for row in 0..self.rows.len() {
            if kept[row] {
                containment.supersets(row).for_each(|other| kept[other] = false);
            }
        }
    }
}

/// Finds the sorted lists that contain another.
struct Containment<'a> {
    lists: &'a Jagged<u32>,
    /// For each item, the lists that it is in.
    holders: &'a Jagged<u32>,
    /// For each list, a bit for each item modulo 128.
    signatures: Vec<u128>,
    steps_left: usize,
}

impl<'a> Containment<'a> {
    fn new(lists: &'a Jagged<u32>, holders: &'a Jagged<u32>) -> Self {
        let signatures = lists.iter().map(|list| list.iter().fold(0, |bits, item| bits | 1 << (item % 128))).collect();
        Self { lists, holders, signatures, steps_left: (STEPS_PER_ENTRY * lists.items().len()).min(1 << 29) }
    }

    /// The other lists that have all its items; none once the steps have run out, or the caller has cancelled.
    fn supersets(&mut self, number: usize) -> impl Iterator<Item = usize> + '_ {
        let list = &self.lists[number];
        let candidates =
            list.iter().map(|&item| &self.holders[item as usize]).min_by_key(|holders| holders.len()).unwrap_or(&[]);
        self.steps_left = if is_cancelled() { 0 } else { self.steps_left.saturating_sub(candidates.len()) };
        let candidates = if self.steps_left > 0 { candidates } else { &[] };
        candidates.iter().map(|&other| other as usize).filter(move |&other| {
            other != number
                && self.signatures[number] & !self.signatures[other] == 0
                && list.iter().all(|item| self.lists[other].binary_search(item).is_ok())
        })
    }
}
