//! The list engines `isc` and `dif`: narrow an orthogonal list by one clause after another.
//!
//! Every row of a batch satisfies all clauses before the batch's position, and all rows of all
//! batches are disjoint. A list that passes the split limit leaves half of its rows behind as a
//! batch. The limit falls as those batches fill a thread's memory, at worst to one row, where the
//! search is plain backtracking.

mod batch;
mod dif;
mod isc;

use batch::Batch;

use super::order::Order;
use crate::cnf::{Jagged, Lit, Reduced};
use crate::cube::row;
use crate::error::StopReason;
use crate::search::{Budget, Explorer, Harvest, Method, Stats, Subtask};

/// A list of this many rows stays in the processor's cache, and is long enough to pay for its batch.
const DEFAULT_SPLIT_LIMIT: usize = 2048;
/// Bytes of rows that a thread keeps, unless a larger split limit was asked for.
const DEFAULT_BYTES: usize = 8 << 20;
/// The working list may take this fraction of what is left of them.
const WORKING_DIVISOR: usize = 16;

/// How a clause is applied to a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operation {
    Intersection,
    Difference,
}

pub(crate) struct Lists {
    operation: Operation,
    order: Order,
    clauses: Jagged<Lit>,
    variables: usize,
    split_limit: usize,
    /// Bytes of rows for each thread.
    max_bytes: usize,
}

impl Lists {
    /// `memory` is the most that one thread should use.
    pub(crate) fn new(
        formula: &Reduced,
        operation: Operation,
        order: Order,
        split_limit: Option<usize>,
        memory: usize,
        budget: &Budget,
    ) -> Self {
        debug_assert_eq!(formula.groups.len(), 0);
        let variables = formula.variables();
        let asked = split_limit.unwrap_or(0).saturating_mul(2 * WORKING_DIVISOR * Batch::row_bytes(variables));
        Self {
            operation,
            order,
            clauses: order.arrange(&formula.clauses, variables, budget),
            variables,
            split_limit: split_limit.unwrap_or(DEFAULT_SPLIT_LIMIT),
            max_bytes: asked.max(DEFAULT_BYTES).min(memory),
        }
    }
}

/// Narrows a list search to the rows that are of interest.
pub(crate) trait Pruner: Send {
    /// False if the subtask is to be dropped.
    fn admits(&mut self, subtask: &Subtask) -> bool;

    /// False if the row and all that it can become are to be dropped.
    fn keeps(&self, row: &[u64]) -> bool;

    /// Takes a row that satisfies every clause, in place of the harvest.
    fn finish(&mut self, row: &[u64], harvest: &mut Harvest<'_>);
}

impl Lists {
    pub(crate) fn pruned_explorer<'a>(&'a self, pruner: Option<Box<dyn Pruner + 'a>>) -> Box<dyn Explorer + 'a> {
        Box::new(ListSearch {
            lists: self,
            pruner,
            batches: Vec::new(),
            spare: Batch::new(self.variables),
            rows: 0,
            share: 0.0,
        })
    }
}

impl Method for Lists {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        self.pruned_explorer(None)
    }

    fn describe(&self, stats: &mut Stats) {
        stats.add("engine", if self.operation == Operation::Intersection { "isc" } else { "dif" });
        stats.add("order", self.order.name());
        stats.add("split limit", self.split_limit);
    }
}

struct ListSearch<'a> {
    lists: &'a Lists,
    pruner: Option<Box<dyn Pruner + 'a>>,
    /// The last one is being worked on; the others have been set aside. None is empty.
    batches: Vec<Batch>,
    /// An empty batch whose memory the next step reuses.
    spare: Batch,
    /// The rows in all batches.
    rows: usize,
    /// The sum of their shares.
    share: f64,
}

impl ListSearch<'_> {
    fn limit(&self) -> usize {
        let room = (self.lists.max_bytes / Batch::row_bytes(self.lists.variables)).saturating_sub(self.rows);
        (room / WORKING_DIVISOR).clamp(1, self.lists.split_limit)
    }

    fn keep(&mut self, batch: Batch) {
        if batch.len() > 0 {
            self.rows += batch.len();
            self.batches.push(batch);
        } else {
            self.spare = batch;
        }
    }

    /// Applies the batch's next clause to as many of its rows as the limit allows.
    fn step(&mut self, mut input: Batch) {
        let limit = self.limit();
        while input.len() > limit {
            let half = input.split_off_half();
            self.keep(std::mem::replace(&mut input, half));
        }
        let mut output = std::mem::replace(&mut self.spare, Batch::new(self.lists.variables));
        output.position = input.position + 1;
        let clause = &self.lists.clauses[input.position];
        // A long clause multiplies rows, so the output has a bound of its own.
        let most = limit.saturating_mul(2);
        let before = input.len();
        match self.lists.operation {
            Operation::Intersection => isc::apply(clause, &mut input, &mut output, most),
            Operation::Difference => dif::apply(clause, &mut input, &mut output, most),
        }
        self.pruner.iter().for_each(|pruner| output.retain(|row| pruner.keeps(row)));
        output.share = input.release_share(before);
        if output.len() == 0 {
            self.share -= output.share;
        }
        if input.len() > 0 {
            input.shrink();
        }
        self.keep(input);
        self.keep(output);
    }
}

impl Explorer for ListSearch<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        if self.pruner.as_mut().is_some_and(|pruner| !pruner.admits(subtask)) {
            return;
        }
        let mut cube = vec![row::DASHES; row::words(self.lists.variables)];
        subtask.lits.iter().for_each(|lit| lit.fix_in(&mut cube));
        let mut batch = Batch::new(self.lists.variables);
        let satisfied = |clause: &&[Lit]| clause.iter().any(|lit| lit.holds_in(&cube));
        batch.position = self.lists.clauses.iter().take_while(satisfied).count();
        batch.push(&cube);
        (batch.share, self.share) = (subtask.share, subtask.share);
        self.keep(batch);
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        let mut spent = 0;
        while spent < effort
            && let Some(batch) = self.batches.pop()
        {
            self.rows -= batch.len();
            spent += (batch.len() * Batch::row_bytes(self.lists.variables)) as u64;
            if batch.position < self.lists.clauses.len() {
                harvest.steps += batch.len() as u64;
                self.step(batch);
            } else {
                for cube in batch.rows() {
                    match &mut self.pruner {
                        Some(pruner) => pruner.finish(cube, harvest),
                        None => harvest.take(cube, self.lists.variables - row::fixed_count(cube)),
                    }
                }
                self.share -= batch.share;
            }
        }
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.rows
    }

    fn open_share(&self) -> f64 {
        if self.rows == 0 { 0.0 } else { self.share }
    }

    fn take_open(&mut self) -> Option<Subtask> {
        let oldest = self.batches.first_mut()?;
        let mut subtask = Subtask::from_row(oldest.last()?, 0.0);
        oldest.pop();
        subtask.share = oldest.release_share(oldest.len() + 1);
        if oldest.len() == 0 {
            self.batches.remove(0);
        }
        self.rows -= 1;
        self.share -= subtask.share;
        Some(subtask)
    }
}
