//! Local search for a cheaper cover, by weighting rows.
//!
//! The chosen columns always cost less than the best cover. Each step takes the best column of a random open row, gives
//! up the columns that are missed least, and makes the rows that stay open weigh more.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Standing, Table};
use crate::search::Budget;

/// The column to give up is the best of this many chosen ones. Looking at all of a large cover is not worth its time.
const SAMPLE: usize = 128;
/// The budget is looked at after this much work, which takes a fraction of a millisecond.
const WORK_PER_CHECK: u64 = 1 << 16;
const NOWHERE: u32 = u32::MAX;

/// A set of numbers, from which a random one can be drawn.
struct Bag {
    members: Vec<u32>,
    places: Vec<u32>,
}

impl Bag {
    fn new(size: usize) -> Self {
        Self { members: Vec::new(), places: vec![NOWHERE; size] }
    }

    fn insert(&mut self, number: u32) {
        debug_assert_eq!(self.places[number as usize], NOWHERE);
        self.places[number as usize] = self.members.len() as u32;
        self.members.push(number);
    }

    fn remove(&mut self, number: u32) {
        let place = std::mem::replace(&mut self.places[number as usize], NOWHERE);
        self.members.swap_remove(place as usize);
        if let Some(&moved) = self.members.get(place as usize) {
            self.places[moved as usize] = place;
        }
    }
}

#[derive(Clone, Copy)]
struct Row {
    weight: i64,
    /// How many chosen columns it has, and the exclusive or of their numbers.
    times: u32,
    chosen: u32,
}

pub(crate) struct Walk {
    rows: Vec<Row>,
    open: Bag,
    chosen: Bag,
    cost: u64,
    /// For a chosen column the weight of the rows that have no other, and for any other that of its open rows.
    worth: Vec<i64>,
    /// For each column, the step in which it was last taken or given up, and 1 over its cost.
    changed: Vec<u64>,
    cheapness: Vec<f32>,
    steps: u64,
    work: u64,
    rng: Xoshiro256PlusPlus,
}

impl Walk {
    /// Starts at the standing's cover. No column may be without cost.
    pub(crate) fn new(table: &Table, standing: &Standing, seed: u64) -> Self {
        debug_assert!(!table.costs.contains(&0));
        let mut walk = Self {
            rows: vec![Row { weight: 1, times: 0, chosen: 0 }; table.rows.len()],
            open: Bag::new(table.rows.len()),
            chosen: Bag::new(table.costs.len()),
            cost: 0,
            worth: table.columns.iter().map(|rows| rows.len() as i64).collect(),
            changed: vec![0; table.costs.len()],
            cheapness: table.costs.iter().map(|&cost| 1.0 / cost as f32).collect(),
            steps: 0,
            work: 0,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        };
        for row in 0..table.rows.len() as u32 {
            walk.open.insert(row);
        }
        for column in table.columns_of(&standing.cover) {
            walk.take(table, column);
        }
        walk
    }

    /// Does so much work, in entries of the table, or less if the standing reaches its lower bound.
    pub(crate) fn advance(&mut self, table: &Table, standing: &mut Standing, work: u64, budget: &Budget) {
        let (end, mut next_check) = (self.work.saturating_add(work), self.work);
        let mut taken = NOWHERE;
        while self.work < end && standing.lower < standing.cost {
            if self.work >= next_check {
                next_check = self.work + WORK_PER_CHECK;
                if budget.check().is_err() {
                    return;
                }
            }
            self.steps += 1;
            loop {
                if self.open.members.is_empty() && self.cost < standing.cost {
                    standing.cost = self.cost;
                    standing.cover = table.originals_of(&self.chosen.members);
                    debug_assert!(table.is_covered_by(&self.chosen.members));
                }
                if self.cost < standing.cost {
                    break;
                }
                let column = self.least_missed(taken);
                self.give_up(table, column);
            }
            for &row in &self.open.members {
                self.rows[row as usize].weight += 1;
                for &column in &table.rows[row as usize] {
                    self.worth[column as usize] += 1;
                }
                self.work += table.rows[row as usize].len() as u64;
            }
            taken = self.best_for_an_open_row(table);
            self.take(table, taken);
        }
    }

    fn merit(&self, column: u32) -> f32 {
        self.worth[column as usize] as f32 * self.cheapness[column as usize]
    }

    /// Among equals, the one that has been chosen longest. It is the spared one only if no other is drawn.
    fn least_missed(&mut self, spared: u32) -> u32 {
        let count = self.chosen.members.len();
        let mut best = ((f32::MAX, 0), spared);
        let (before, after) = self.chosen.members.split_at(self.rng.random_range(0..count));
        for &column in after.iter().chain(before).take(SAMPLE) {
            let rank = (self.merit(column), self.changed[column as usize]);
            if rank < best.0 && column != spared {
                best = (rank, column);
            }
        }
        self.work += 2 * count.min(SAMPLE) as u64;
        best.1
    }

    /// Among equals, the one that has been left out longest. One that has just been given up comes last.
    fn best_for_an_open_row(&mut self, table: &Table) -> u32 {
        let columns = &table.rows[self.open.members[self.rng.random_range(0..self.open.members.len())] as usize];
        let mut best = ((f32::MAX, 0), columns[0]);
        for &column in columns {
            let rank = (-self.merit(column), self.changed[column as usize]);
            if rank < best.0 && rank.1 < self.steps {
                best = (rank, column);
            }
        }
        self.work += columns.len() as u64;
        best.1
    }

    fn take(&mut self, table: &Table, column: u32) {
        let worth = self.worth[column as usize];
        for &number in &table.columns[column as usize] {
            let row = self.rows[number as usize];
            if row.times == 0 {
                self.open.remove(number);
                self.spread(&table.rows[number as usize], -row.weight);
            } else if row.times == 1 {
                self.worth[row.chosen as usize] -= row.weight;
            }
            self.rows[number as usize] = Row { times: row.times + 1, chosen: row.chosen ^ column, ..row };
        }
        self.chosen.insert(column);
        self.cost += table.costs[column as usize];
        self.note(table, column, worth);
    }

    fn give_up(&mut self, table: &Table, column: u32) {
        let worth = self.worth[column as usize];
        for &number in &table.columns[column as usize] {
            let row = self.rows[number as usize];
            if row.times == 1 {
                self.open.insert(number);
                self.spread(&table.rows[number as usize], row.weight);
            } else if row.times == 2 {
                self.worth[(row.chosen ^ column) as usize] += row.weight;
            }
            self.rows[number as usize] = Row { times: row.times - 1, chosen: row.chosen ^ column, ..row };
        }
        self.chosen.remove(column);
        self.cost -= table.costs[column as usize];
        self.note(table, column, worth);
    }

    fn spread(&mut self, columns: &[u32], change: i64) {
        for &column in columns {
            self.worth[column as usize] += change;
        }
        self.work += columns.len() as u64;
    }

    /// What a column gains when it is taken is what is lost when it is given up, so its own worth stays.
    fn note(&mut self, table: &Table, column: u32, worth: i64) {
        self.worth[column as usize] = worth;
        self.changed[column as usize] = self.steps;
        self.work += 2 * table.columns[column as usize].len() as u64;
    }
}
