//! The inverse of a simplex basis, as a product of elementary matrices. It starts from the slacks, whose basis is the identity.

use crate::cnf::Jagged;

/// Smaller entries count as 0, and a smaller pivot as singular.
const NEGLIGIBLE: f64 = 1e-12;
const LEAST_PIVOT: f64 = 1e-8;
/// A pivot must be at least this share of the largest that its column offers.
const PIVOT_SHARE: f64 = 0.1;

/// Rows or columns, each with its value.
pub(super) type Entries = Vec<(u32, f64)>;

#[derive(Clone, Copy)]
struct Factor {
    row: u32,
    /// Where its other entries end.
    end: u32,
    pivot: f64,
}

#[derive(Clone, Default)]
pub(super) struct Basis {
    factors: Vec<Factor>,
    entries: Entries,
}

impl Basis {
    /// What one solve costs at most.
    pub(super) fn size(&self) -> usize {
        self.factors.len() + self.entries.len()
    }

    /// Multiplies a column by the inverse.
    pub(super) fn solve(&self, vector: &mut [f64]) {
        let mut start = 0;
        for factor in &self.factors {
            if vector[factor.row as usize].abs() > NEGLIGIBLE {
                let value = vector[factor.row as usize] / factor.pivot;
                vector[factor.row as usize] = value;
                for &(row, entry) in &self.entries[start..factor.end as usize] {
                    vector[row as usize] -= entry * value;
                }
            }
            start = factor.end as usize;
        }
    }

    /// Multiplies the inverse by a row.
    pub(super) fn solve_row(&self, vector: &mut [f64]) {
        for (at, factor) in self.factors.iter().enumerate().rev() {
            let start = at.checked_sub(1).map_or(0, |before| self.factors[before].end as usize);
            let others: f64 =
                self.entries[start..factor.end as usize].iter().map(|&(row, entry)| entry * vector[row as usize]).sum();
            vector[factor.row as usize] = (vector[factor.row as usize] - others) / factor.pivot;
        }
    }

    /// Puts a column, which has been solved, at this place.
    pub(super) fn replace(&mut self, place: usize, column: impl Iterator<Item = (u32, f64)>, pivot: f64) {
        self.entries.extend(column.filter(|&(row, entry)| row as usize != place && entry.abs() > NEGLIGIBLE));
        self.factors.push(Factor { row: place as u32, end: self.entries.len() as u32, pivot });
    }

    /// Starts afresh, and puts the columns at the places that are open. Gives each column's place; one that depends on
    /// the others gets none. As much as can be is put in triangular order, where no entries are added.
    pub(super) fn rebuild(&mut self, columns: &[&Entries], is_open: &mut [bool], work: &mut u64) -> Vec<Option<usize>> {
        self.factors.clear();
        self.entries.clear();
        let mut places = vec![None; columns.len()];
        let mut kernel = Kernel::new(columns, is_open);
        let mut put = |basis: &mut Self, number: usize, row: usize| {
            let pivot = columns[number].iter().find(|entry| entry.0 as usize == row).map_or(1.0, |entry| entry.1);
            basis.replace(row, columns[number].iter().copied(), pivot);
            places[number] = Some(row);
        };
        let [first, last] = kernel.peel();
        for &(number, row) in &first {
            put(self, number, row);
        }
        let mut bump: Vec<usize> = (0..columns.len()).filter(|&number| kernel.is_left[number]).collect();
        bump.sort_unstable_by_key(|&number| kernel.column_counts[number]);
        let (mut dense, mut solved) = (vec![0.0; kernel.is_open.len()], Vec::new());
        for number in bump {
            for &(row, entry) in columns[number] {
                dense[row as usize] = entry;
            }
            self.solve(&mut dense);
            *work += (dense.len() + self.size()) as u64 / 4;
            let open = || (0..dense.len()).filter(|&row| kernel.is_open[row] && dense[row].abs() > LEAST_PIVOT);
            let largest = open().map(|row| dense[row].abs()).fold(0.0, f64::max);
            if let Some(row) = open()
                .filter(|&row| dense[row].abs() >= PIVOT_SHARE * largest)
                .min_by_key(|&row| kernel.row_counts[row])
            {
                self.replace(row, (0..).zip(dense.iter().copied()), dense[row]);
                kernel.remove(number, row);
                solved.push((number, row));
            }
            dense.fill(0.0);
        }
        for &(number, row) in last.iter().rev() {
            put(self, number, row);
        }
        for (number, row) in solved {
            places[number] = Some(row);
        }
        *work += 2 * self.size() as u64;
        places
    }
}

/// The columns that have no place yet, within the rows that are open.
struct Kernel<'a> {
    columns: &'a [&'a Entries],
    is_open: &'a mut [bool],
    is_left: Vec<bool>,
    rows: Jagged<u32>,
    row_counts: Vec<u32>,
    column_counts: Vec<u32>,
    /// Rows and columns that may have just one entry left.
    single_rows: Vec<usize>,
    single_columns: Vec<usize>,
}

impl<'a> Kernel<'a> {
    fn new(columns: &'a [&'a Entries], is_open: &'a mut [bool]) -> Self {
        let entries = columns
            .iter()
            .zip(0..)
            .flat_map(|(column, number)| column.iter().map(move |entry| (entry.0 as usize, number)));
        let rows = Jagged::grouped(is_open.len(), entries.filter(|entry| is_open[entry.0]));
        let count = |column: &&Entries| column.iter().filter(|entry| is_open[entry.0 as usize]).count() as u32;
        Self {
            column_counts: columns.iter().map(count).collect(),
            row_counts: rows.iter().map(|row| row.len() as u32).collect(),
            is_left: vec![true; columns.len()],
            single_rows: (0..is_open.len()).collect(),
            single_columns: (0..columns.len()).collect(),
            columns,
            is_open,
            rows,
        }
    }

    fn remove(&mut self, number: usize, row: usize) {
        self.is_left[number] = false;
        self.is_open[row] = false;
        for other in self.columns[number].iter().map(|entry| entry.0 as usize).filter(|&other| self.is_open[other]) {
            self.row_counts[other] -= 1;
            self.single_rows.extend((self.row_counts[other] == 1).then_some(other));
        }
        for other in self.rows[row].iter().map(|&other| other as usize).filter(|&other| self.is_left[other]) {
            self.column_counts[other] -= 1;
            self.single_columns.extend((self.column_counts[other] == 1).then_some(other));
        }
    }

    /// The columns that are alone in a row, and then those that have only one row, each with that row.
    fn peel(&mut self) -> [Vec<(usize, usize)>; 2] {
        let (mut first, mut last) = (Vec::new(), Vec::new());
        while let Some(row) = self.single_rows.pop() {
            if self.is_open[row] && self.row_counts[row] == 1 {
                let number = self.rows[row].iter().map(|&number| number as usize).find(|&number| self.is_left[number]);
                first.extend(number.map(|number| (number, row)).inspect(|&(number, row)| self.remove(number, row)));
            }
        }
        while let Some(number) = self.single_columns.pop() {
            if self.is_left[number] && self.column_counts[number] == 1 {
                let row = self.columns[number].iter().map(|entry| entry.0 as usize).find(|&row| self.is_open[row]);
                last.extend(row.map(|row| (number, row)).inspect(|&(number, row)| self.remove(number, row)));
            }
        }
        [first, last]
    }
}
