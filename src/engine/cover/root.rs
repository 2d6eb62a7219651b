//! The work before branching: Lagrangian bounds, covers guided by them, and the columns that they fix.

use super::lagrange::{Ascent, Relaxation, reaches};
use super::{Table, Ties, greedy};
use crate::search::Budget;
use crate::search::session::Best;
use crate::sorting::Arrange;

/// The ascent is cut into stretches of this shape, each half as bold as the last. A cover is tried after each.
const STRETCH: Ascent = Ascent { steps: 24, boldness: 1.0, patience: 8 };
const STRETCHES: i32 = 10;
/// The relaxation is used in the search if it closes this much of the gap that disjoint rows leave.
const MIN_GAIN: f64 = 0.2;

/// What is known of a block's least cost.
#[derive(Clone, Default)]
pub(crate) struct Standing {
    /// The best cover so far, as the table's original columns, and its cost.
    pub(crate) cover: Vec<u32>,
    pub(crate) cost: u64,
    /// No cover costs less.
    pub(crate) lower: u64,
}

impl Standing {
    /// A first cover, found quickly.
    pub(crate) fn first(table: &Table) -> Self {
        let greedy = Self::of(table, &greedy::cover(table, &vec![0.0; table.rows.len()]));
        let known = table.known.contains(&true).then(|| Self::known(table));
        known.filter(|known| known.cost <= greedy.cost).unwrap_or(greedy)
    }

    /// The cover that the table has been told of.
    pub(crate) fn known(table: &Table) -> Self {
        let cover: Vec<u32> = (0..table.costs.len() as u32).filter(|&column| table.known[column as usize]).collect();
        debug_assert!(table.is_covered_by(&cover));
        Self::of(table, &cover)
    }

    fn of(table: &Table, cover: &[u32]) -> Self {
        Self { cost: table.cost(cover), cover: table.originals_of(cover), lower: 0 }
    }
}

/// What is left to search.
pub(crate) struct Root {
    pub(crate) table: Table,
    /// The columns that have been taken, by their original numbers, and their cost.
    pub(crate) taken: Vec<u32>,
    pub(crate) cost: u64,
    /// `None` if the relaxation is not worth its time.
    pub(crate) multipliers: Option<Vec<f64>>,
}

impl Root {
    pub(crate) fn plain(table: &Table) -> Self {
        Self { table: table.clone(), taken: Vec::new(), cost: 0, multipliers: None }
    }

    /// Takes a cover of what is left, if that makes a better one of the block.
    pub(crate) fn improve(&self, standing: &mut Standing, best: Best) {
        if let Some((cost, cover)) = best.filter(|(cost, _)| self.cost + cost < standing.cost) {
            standing.cost = self.cost + cost;
            standing.cover = [&self.taken[..], &self.table.originals_of(&cover)].concat();
        }
    }
}

/// Improves the standing, and returns the part of the table that can hold a better cover; `None` if none can.
pub(crate) fn tighten(block: &Table, standing: &mut Standing, budget: &Budget) -> Option<Root> {
    let mut root = Root::plain(block);
    while root.cost < standing.cost && budget.check().is_ok() {
        let (table, mut relaxation) = (&root.table, relaxation_of(&root.table));
        let (mut multipliers, mut bound) = (first_multipliers(table), 0.0);
        for stretch in (0..STRETCHES).take_while(|_| budget.check().is_ok()) {
            bound = relaxation.climb(
                &mut multipliers,
                standing.cost - root.cost,
                Ascent { boldness: 0.6f64.powi(stretch), ..STRETCH },
            );
            let cover = greedy::cover(table, &multipliers);
            root.improve(standing, Some((table.cost(&cover), cover)));
            if reaches(bound, standing.cost - root.cost) {
                return None;
            }
        }
        let cutoff = standing.cost - root.cost;
        standing.lower = standing.lower.max(root.cost + (bound * (1.0 - 1e-9) - 1e-6).ceil() as u64);
        let kept: Vec<bool> = relaxation.reduced.iter().map(|reduced| !reaches(bound + reduced, cutoff)).collect();
        // Another round pays only after a real cut.
        if 20 * kept.iter().filter(|kept| !**kept).count() <= kept.len() || budget.stopped().is_some() {
            root.multipliers = is_useful(table, bound, cutoff).then_some(multipliers);
            return Some(root);
        }
        let reduction = table.restricted(&vec![true; table.rows.len()], &kept).reduce(Ties::Break)?;
        root.taken.extend(reduction.taken);
        (root.table, root.cost) = (reduction.table, root.cost + reduction.cost);
    }
    None
}

/// Multipliers for a search below this cutoff, if the relaxation is worth its time there.
pub(crate) fn useful_multipliers(table: &Table, cutoff: u64) -> Option<Vec<f64>> {
    let mut multipliers = first_multipliers(table);
    let bound = relaxation_of(table).climb(
        &mut multipliers,
        cutoff,
        Ascent { steps: STRETCH.steps * STRETCHES as usize, ..STRETCH },
    );
    is_useful(table, bound, cutoff).then_some(multipliers)
}

fn relaxation_of(table: &Table) -> Relaxation {
    let mut relaxation = Relaxation::default();
    relaxation.rows.extend(0..table.rows.len() as u32);
    relaxation.costs.extend(table.costs.iter().map(|&cost| cost as f64));
    relaxation.columns.clone_from(&table.columns);
    relaxation
}

/// For each row, the lowest cost per row among its columns.
fn first_multipliers(table: &Table) -> Vec<f64> {
    let price = |&column: &u32| table.costs[column as usize] as f64 / table.columns[column as usize].len() as f64;
    table.rows.iter().map(|row| row.iter().map(price).fold(f64::MAX, f64::min)).collect()
}

/// Compares the bound with that of rows that share no column, which costs a hundredth as much to find.
fn is_useful(table: &Table, bound: f64, cutoff: u64) -> bool {
    let (mut used, mut packed) = (vec![false; table.costs.len()], 0.0);
    let mut rows: Vec<&[u32]> = table.rows.iter().collect();
    rows.arrange_by_key(|row| row.len());
    for row in rows {
        if row.iter().all(|&column| !used[column as usize]) {
            row.iter().for_each(|&column| used[column as usize] = true);
            packed += row.iter().map(|&column| table.costs[column as usize]).min().unwrap_or(0) as f64;
        }
    }
    bound - packed > MIN_GAIN * (cutoff as f64 - packed)
}
