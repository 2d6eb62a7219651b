//! Bit-parallel branch and bound. A node is three sets of bits: the open rows, the free columns and the taken ones.
//!
//! At each node, essential columns are taken, and rows that share no column give a first bound. If the Lagrangian
//! relaxation is in use, it gives a second, fixes columns by their reduced costs, and names the column to branch on.

use super::Table;
use super::bound::{Bound, View};
use super::lagrange::{Ascent, Relaxation, reaches};
use crate::cnf::{Jagged, Var};
use crate::cube::simd::{Kernel, Vector};
use crate::cube::{Simd, row};
use crate::error::StopReason;
use crate::search::{Explorer, Harvest, Method, Stats, Subtask};

/// At a node the multipliers of the last one are nearly right, so a few steps do.
const NODE_ASCENT: Ascent = Ascent { steps: 30, boldness: 1.0, patience: 4 };

/// A word of a set of bits that is not zero, and its place.
type Piece = (u32, u64);

pub(super) struct BranchAndBound<'a> {
    table: &'a Table,
    bound: &'a Bound,
    multipliers: Option<&'a [f64]>,
    simd: Simd,
    /// Each row's columns and each column's rows.
    rows: Jagged<Piece>,
    columns: Jagged<Piece>,
    /// For each row, the least cost among its columns.
    cheapest: Vec<u64>,
}

fn pieces(lists: &Jagged<u32>) -> Jagged<Piece> {
    let mut pieces = Jagged::default();
    for list in lists.iter() {
        pieces.push(
            list.chunk_by(|a, b| a / 64 == b / 64)
                .map(|run| (run[0] / 64, run.iter().map(|item| 1 << (item % 64)).sum())),
        );
    }
    pieces
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    set.iter().enumerate().flat_map(|(at, &word)| row::bits(word).map(move |bit| 64 * at + bit))
}

/// The members of `pieces` that are in `set`.
#[inline(always)]
fn common<'a>(pieces: &'a [Piece], set: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
    pieces.iter().flat_map(|&(at, word)| row::bits(word & set[at as usize]).map(move |bit| 64 * at as usize + bit))
}

#[inline(always)]
fn count_common(pieces: &[Piece], set: &[u64]) -> u32 {
    pieces.iter().map(|&(at, word)| (word & set[at as usize]).count_ones()).sum()
}

impl<'a> BranchAndBound<'a> {
    pub(super) fn new(table: &'a Table, multipliers: Option<&'a [f64]>, bound: &'a Bound, simd: Simd) -> Self {
        let cheapest = table
            .rows
            .iter()
            .map(|row| row.iter().map(|&column| table.costs[column as usize]).min().unwrap_or(0))
            .collect();
        Self { table, bound, multipliers, simd, rows: pieces(&table.rows), columns: pieces(&table.columns), cheapest }
    }
}

impl Method for BranchAndBound<'_> {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        Box::new(Search {
            method: self,
            view: self.bound.view(self.table),
            nodes: Vec::new(),
            open: 0,
            multipliers: self.multipliers.map(<[f64]>::to_vec),
            relaxation: Relaxation::default(),
            free_columns: Vec::new(),
            lengths: Vec::new(),
            unused: Vec::new(),
            votes: vec![0; self.table.costs.len()],
            effort: 0,
        })
    }

    fn describe(&self, stats: &mut Stats) {
        stats.add("engine", "branch and bound");
    }
}

#[derive(Default)]
struct Node {
    rows: Vec<u64>,
    free: Vec<u64>,
    taken: Vec<u64>,
    cost: u64,
    share: f64,
}

impl Node {
    #[inline(always)]
    fn take(&mut self, column: usize, method: &BranchAndBound<'_>) {
        row::clear_bit(&mut self.free, column);
        row::set_bit(&mut self.taken, column);
        self.cost += method.table.costs[column];
        method.columns[column].iter().for_each(|&(at, word)| self.rows[at as usize] &= !word);
    }

    fn cube(&self, columns: usize) -> Vec<u64> {
        let mut cube = vec![row::DASHES; row::words(columns)];
        for column in (0..columns).filter(|&column| !row::has_bit(&self.free, column)) {
            Var::new(column).lit(row::has_bit(&self.taken, column)).fix_in(&mut cube);
        }
        cube
    }
}

struct Search<'a> {
    method: &'a BranchAndBound<'a>,
    view: View<'a>,
    /// The first `open` are the stack; the others keep their memory for later.
    nodes: Vec<Node>,
    open: usize,
    multipliers: Option<Vec<f64>>,
    relaxation: Relaxation,
    /// The columns of `relaxation`.
    free_columns: Vec<usize>,
    /// The current node's open rows, each with its number of free columns.
    lengths: Vec<(u32, u32)>,
    /// The free columns that no row of the packing has.
    unused: Vec<u64>,
    /// For each column. All zero between nodes.
    votes: Vec<u32>,
    effort: u64,
}

enum Outcome {
    Pruned,
    Covered,
    /// Some columns have been fixed, so the node is worth another look.
    Narrowed,
    Branch(usize),
}

impl Search<'_> {
    #[inline(always)]
    fn examine(&mut self, node: &mut Node) -> Outcome {
        let (method, cutoff) = (self.method, self.view.cutoff());
        self.lengths.clear();
        let mut shortest = (u32::MAX, 0);
        for at in 0..node.rows.len() {
            // Taking an essential column covers rows and frees no column, so one pass is enough.
            for number in row::bits(node.rows[at]).map(|bit| 64 * at + bit) {
                let length = count_common(&method.rows[number], &node.free);
                if length > 1 {
                    self.lengths.push((length, number as u32));
                } else if row::has_bit(&node.rows, number) {
                    let Some(column) = common(&method.rows[number], &node.free).next() else { return Outcome::Pruned };
                    node.take(column, method);
                }
            }
        }
        self.effort += 100 + 20 * self.lengths.len() as u64;
        self.lengths.retain(|&(_, number)| row::has_bit(&node.rows, number as usize));
        self.lengths.iter().for_each(|&entry| shortest = shortest.min(entry));
        if node.cost >= cutoff {
            return Outcome::Pruned;
        } else if self.lengths.is_empty() {
            return Outcome::Covered;
        } else if node.cost + self.packing(node, shortest.0) >= cutoff {
            return Outcome::Pruned;
        }
        if self.multipliers.is_some() {
            self.relax(node, cutoff - node.cost)
        } else {
            Outcome::Branch(self.busiest(node, shortest))
        }
    }

    /// The cost of rows that share no column, the shortest first.
    #[inline(always)]
    fn packing(&mut self, node: &Node, shortest: u32) -> u64 {
        self.unused.clone_from(&node.free);
        let mut bound = 0;
        for first_pass in [true, false] {
            for &(length, number) in &self.lengths {
                let pieces = &self.method.rows[number as usize];
                if (length == shortest) == first_pass && count_common(pieces, &self.unused) == length {
                    pieces.iter().for_each(|&(at, word)| self.unused[at as usize] &= !word);
                    bound += self.method.cheapest[number as usize];
                }
            }
        }
        bound
    }

    /// The column that is in most of the shortest rows, and then in most rows.
    #[inline(always)]
    fn busiest(&mut self, node: &Node, (shortest, first): (u32, u32)) -> usize {
        let (method, mut best) = (self.method, (0, 0));
        let short = self.lengths.iter().filter(|entry| entry.0 == shortest);
        short.clone().for_each(|&(_, number)| {
            common(&method.rows[number as usize], &node.free).for_each(|column| self.votes[column] += 4)
        });
        for &(_, number) in short.chain([&(0, first)]) {
            common(&method.rows[number as usize], &node.free).for_each(|column| {
                if self.votes[column] > 0 {
                    best = best.max((
                        std::mem::take(&mut self.votes[column]) + count_common(&method.columns[column], &node.rows),
                        column,
                    ));
                }
            });
        }
        best.1
    }

    fn relax(&mut self, node: &mut Node, cutoff: u64) -> Outcome {
        let (method, relaxation) = (self.method, &mut self.relaxation);
        relaxation.rows.clear();
        relaxation.rows.extend(self.lengths.iter().map(|entry| entry.1));
        relaxation.costs.clear();
        relaxation.columns.clear();
        self.free_columns.clear();
        for column in members(&node.free) {
            common(&method.columns[column], &node.rows).for_each(|number| relaxation.columns.push_item(number as u32));
            if !relaxation.columns.unfinished().is_empty() {
                relaxation.columns.close();
                relaxation.costs.push(method.table.costs[column] as f64);
                self.free_columns.push(column);
            }
        }
        let bound = relaxation.climb(self.multipliers.as_deref_mut().unwrap_or_default(), cutoff, NODE_ASCENT);
        self.effort += 4 * std::mem::take(&mut relaxation.work);
        if reaches(bound, cutoff) {
            return Outcome::Pruned;
        }
        let (mut fixed, mut best) = (0, (f64::MIN, None));
        for (((&column, &reduced), usage), rows) in
            self.free_columns.iter().zip(&relaxation.reduced).zip(&relaxation.usage).zip(relaxation.columns.iter())
        {
            if !reaches(bound + reduced.abs(), cutoff) {
                // The relaxation is least sure of a column that it uses half of the time. A large one settles more.
                let doubt = (usage * (1.0 - usage) + 0.01)
                    * (method.table.costs[column] as f64 * rows.len() as f64).sqrt()
                    - reduced.max(0.0);
                best = if doubt > best.0 { (doubt, Some(column)) } else { best };
            } else if reduced < 0.0 {
                node.take(column, method);
                fixed += self.free_columns.len();
            } else {
                row::clear_bit(&mut node.free, column);
                fixed += 1;
            }
        }
        best.1.filter(|_| 3 * fixed < self.free_columns.len()).map_or(Outcome::Narrowed, Outcome::Branch)
    }

    fn push(&mut self, node: Node) {
        if self.open == self.nodes.len() {
            self.nodes.push(Node::default());
        }
        self.nodes[self.open] = node;
        self.open += 1;
    }
}

/// Runs the search with the processor's own instructions for counting and finding bits.
struct Slice<'s, 'a, 'h>(&'s mut Search<'a>, u64, &'s mut Harvest<'h>);

impl Kernel for Slice<'_, '_, '_> {
    type Output = ();

    fn run<V: Vector>(self) {
        let Self(search, effort, harvest) = self;
        search.effort = 0;
        V::enter(
            #[inline(always)]
            || {
                while search.open > 0 && search.effort < effort {
                    harvest.steps += 1;
                    let (top, method) = (search.open - 1, search.method);
                    let mut node = std::mem::take(&mut search.nodes[top]);
                    let outcome = search.examine(&mut node);
                    match outcome {
                        Outcome::Narrowed => {}
                        Outcome::Pruned => search.open = top,
                        Outcome::Covered => {
                            search.view.found(&node.cube(method.table.costs.len()), harvest);
                            search.open = top;
                        }
                        Outcome::Branch(column) => {
                            let mut with = search.nodes.get_mut(top + 1).map(std::mem::take).unwrap_or_default();
                            row::clear_bit(&mut node.free, column);
                            node.share /= 2.0;
                            with.rows.clone_from(&node.rows);
                            with.free.clone_from(&node.free);
                            with.taken.clone_from(&node.taken);
                            (with.cost, with.share) = (node.cost, node.share);
                            with.take(column, method);
                            search.push(with);
                        }
                    }
                    search.nodes[top] = node;
                }
            },
        );
    }
}

impl Explorer for Search<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        let all = |count: usize| {
            (0..count.div_ceil(64)).map(|at| u64::MAX >> (64 * (at + 1)).saturating_sub(count)).collect::<Vec<_>>()
        };
        let free = all(self.method.columns.len());
        let mut node =
            Node { rows: all(self.method.rows.len()), taken: vec![0; free.len()], free, cost: 0, share: subtask.share };
        for lit in &subtask.lits {
            if lit.value() {
                node.take(lit.var().index(), self.method)
            } else {
                row::clear_bit(&mut node.free, lit.var().index())
            }
        }
        if self.view.admits(subtask) {
            self.push(node);
        }
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        self.method.simd.dispatch(Slice(self, effort, harvest));
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.open
    }

    fn open_share(&self) -> f64 {
        self.nodes[..self.open].iter().map(|node| node.share).sum()
    }

    fn take_open(&mut self) -> Option<Subtask> {
        self.open = self.open.checked_sub(1)?;
        let node = self.nodes.remove(0);
        Some(Subtask::from_row(&node.cube(self.method.columns.len()), node.share))
    }
}
