//! The dual simplex method for variables with two bounds, with steepest-edge pricing and the bound-flipping ratio test.
//!
//! Each row has a slack, and with it adds up to 0. The variables are the columns and then the slacks. One that is not basic
//! lies at the bound that its reduced cost prefers, so every basis is dual feasible, whatever happens to the bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::basis::{Basis, Entries};

/// How far a value may be out of bounds, and a reduced cost on the wrong side of 0.
const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-9;
/// A smaller entry is no pivot.
const LEAST_PIVOT: f64 = 1e-7;
const LEAST_WEIGHT: f64 = 1e-4;
/// The inverse is rebuilt after at most this many pivots.
const MAX_UPDATES: u32 = 60;
const NOT_BASIC: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Optimal,
    /// `Simplex::ray` shows why.
    Infeasible,
    Unfinished,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) value: f64,
    pub(super) reduced_cost: f64,
    cost: f64,
    /// While it is basic: its place, and the squared length of that row of the inverse.
    place: u32,
    weight: f64,
}

impl Variable {
    fn new(lower: f64, upper: f64, cost: f64, place: u32) -> Self {
        Self {
            lower,
            upper,
            value: if cost < 0.0 { upper } else { lower },
            reduced_cost: cost,
            cost,
            place,
            weight: 1.0,
        }
    }

    pub(super) fn is_basic(&self) -> bool {
        self.place != NOT_BASIC
    }

    /// Where it belongs while it is not basic. Without a preference, it stays on its side.
    fn rest(&self) -> f64 {
        let is_high =
            self.reduced_cost < -DUAL_TOLERANCE || self.reduced_cost <= DUAL_TOLERANCE && self.value >= self.upper;
        if is_high { self.upper } else { self.lower }
    }
}

#[derive(Clone, Default)]
pub(super) struct Simplex {
    pub(super) variables: Vec<Variable>,
    columns: Vec<Entries>,
    rows: Vec<Entries>,
    /// The basic variable at each place.
    pub(super) basic: Vec<u32>,
    basis: Basis,
    /// Pivots until the inverse is rebuilt.
    updates_left: u32,
    /// What the moves of other variables have added to each row since the basic values were right.
    drift: Vec<f64>,
    has_drifted: bool,
    /// A multiplier for each row.
    pub(super) ray: Vec<f64>,
    /// The leaving variable's row of the tableau, and where it is not 0.
    tableau_row: Vec<f64>,
    touched: Vec<u32>,
    pub(super) pivots: u64,
    pub(super) work: u64,
}

impl Simplex {
    /// Each column has its bounds and its cost.
    pub(super) fn new(columns: impl Iterator<Item = (f64, f64, f64)>) -> Self {
        let variables: Vec<Variable> =
            columns.map(|(lower, upper, cost)| Variable::new(lower, upper, cost, NOT_BASIC)).collect();
        Self { columns: vec![Vec::new(); variables.len()], variables, ..Self::default() }
    }

    pub(super) fn slacks(&self) -> &[Variable] {
        &self.variables[self.columns.len()..]
    }

    /// The entries add up to something from `least` to `most`.
    pub(super) fn add_row(&mut self, entries: Entries, least: f64, most: f64) {
        let row = self.rows.len() as u32;
        for &(column, entry) in &entries {
            self.columns[column as usize].push((row, entry));
        }
        self.basic.push(self.variables.len() as u32);
        self.variables.push(Variable::new(-most, -least, 0.0, row));
        self.rows.push(entries);
        self.updates_left = 0;
    }

    /// The slacks of the rows that go must be basic.
    pub(super) fn retain_rows(&mut self, stays: &[bool]) {
        let (first, mut numbers) = (self.columns.len(), 0..);
        self.variables.retain(|_| numbers.next().is_some_and(|number| number < first || stays[number - first]));
        let mut stays = stays.iter();
        self.rows.retain(|_| stays.next() == Some(&true));
        for column in &mut self.columns {
            column.clear();
        }
        for (entries, row) in self.rows.iter().zip(0..) {
            for &(column, entry) in entries {
                self.columns[column as usize].push((row, entry));
            }
        }
        self.updates_left = 0;
    }

    pub(super) fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let variable = &mut self.variables[column];
        (variable.lower, variable.upper) = (lower, upper);
        if !variable.is_basic() {
            let value = variable.rest();
            self.move_to(column, value);
        }
    }

    fn move_to(&mut self, number: usize, value: f64) {
        let step = value - std::mem::replace(&mut self.variables[number].value, value);
        if step != 0.0 && self.updates_left > 0 {
            let mut drift = std::mem::take(&mut self.drift);
            self.add_column(number, step, &mut drift);
            (self.drift, self.has_drifted) = (drift, true);
        }
    }

    fn add_column(&self, number: usize, factor: f64, vector: &mut [f64]) {
        match self.columns.get(number) {
            Some(entries) => entries.iter().for_each(|&(row, entry)| vector[row as usize] += factor * entry),
            None => vector[number - self.columns.len()] += factor,
        }
    }

    fn settle_drift(&mut self) {
        if std::mem::take(&mut self.has_drifted) {
            self.basis.solve(&mut self.drift);
            for (&number, drift) in self.basic.iter().zip(&mut self.drift) {
                self.variables[number as usize].value -= std::mem::take(drift);
            }
        }
    }

    /// Inverts the basis afresh, and works out all values and reduced costs from that.
    fn rebuild(&mut self) {
        let (first, rows) = (self.columns.len(), self.rows.len());
        let numbers: Vec<usize> = (0..first).filter(|&number| self.variables[number].is_basic()).collect();
        let mut is_open: Vec<bool> = self.slacks().iter().map(|slack| !slack.is_basic()).collect();
        let columns: Vec<&Entries> = numbers.iter().map(|&number| &self.columns[number]).collect();
        let places = self.basis.rebuild(&columns, &mut is_open, &mut self.work);
        self.basic = (first as u32..).take(rows).collect();
        for variable in &mut self.variables {
            variable.place = NOT_BASIC;
        }
        for (number, place) in numbers.into_iter().zip(places).filter_map(|(number, place)| Some((number, place?))) {
            self.basic[place] = number as u32;
        }
        let mut duals = vec![0.0; rows];
        for (place, &number) in self.basic.iter().enumerate() {
            self.variables[number as usize].place = place as u32;
            duals[place] = self.variables[number as usize].cost;
        }
        self.basis.solve_row(&mut duals);
        let mut drift = vec![0.0; rows];
        for number in 0..self.variables.len() {
            let priced = match self.columns.get(number) {
                Some(entries) => entries.iter().map(|&(row, entry)| entry * duals[row as usize]).sum(),
                None => duals[number - first],
            };
            self.work += 1 + self.columns.get(number).map_or(0, Vec::len) as u64 / 4;
            let variable = &mut self.variables[number];
            variable.reduced_cost = if variable.is_basic() { 0.0 } else { variable.cost - priced };
            variable.value = if variable.is_basic() { 0.0 } else { variable.rest() };
            if variable.value != 0.0 {
                let value = variable.value;
                self.add_column(number, value, &mut drift);
            }
        }
        (self.drift, self.has_drifted, self.updates_left) = (drift, true, MAX_UPDATES);
        self.tableau_row.resize(self.variables.len(), 0.0);
    }

    /// Sets `ray` to this row of the inverse.
    pub(super) fn invert_row(&mut self, place: usize) {
        self.ray.clear();
        self.ray.resize(self.rows.len(), 0.0);
        self.ray[place] = 1.0;
        self.basis.solve_row(&mut self.ray);
        self.work += (self.basis.size() + self.rows.len()) as u64 / 4;
    }

    /// Pivots until the work has reached `until`.
    pub(super) fn solve(&mut self, until: u64) -> Status {
        loop {
            if self.updates_left == 0 {
                self.rebuild();
            }
            self.settle_drift();
            self.work += 4 + self.rows.len() as u64 / 3;
            let Some((place, excess)) = self.leaving() else { return Status::Optimal };
            if self.work >= until {
                return Status::Unfinished;
            }
            self.invert_row(place);
            self.fill_tableau_row();
            let entering = self.entering(excess);
            if let Some(number) = entering {
                self.pivot(place, number, excess);
            }
            for number in self.touched.drain(..) {
                self.tableau_row[number as usize] = 0.0;
            }
            if entering.is_none() {
                self.ray.iter_mut().for_each(|multiplier| *multiplier *= -excess.signum());
                return Status::Infeasible;
            }
        }
    }

    /// The place of the basic variable that is furthest out of bounds for its weight, and by how much it is too high.
    fn leaving(&self) -> Option<(usize, f64)> {
        let (mut best, mut merit) = (None, 0.0);
        for (place, &number) in self.basic.iter().enumerate() {
            let Variable { lower, upper, value, weight, .. } = self.variables[number as usize];
            let excess = if value > upper { value - upper } else { (value - lower).min(0.0) };
            if excess.abs() > PRIMAL_TOLERANCE && excess * excess > merit * weight {
                (best, merit) = (Some((place, excess)), excess * excess / weight);
            }
        }
        best
    }

    fn fill_tableau_row(&mut self) {
        for (row, &multiplier) in self.ray.iter().enumerate().filter(|(_, multiplier)| multiplier.abs() > 1e-11) {
            self.work += 1 + self.rows[row].len() as u64 / 2;
            for &(column, entry) in self.rows[row].iter().chain(&[((self.columns.len() + row) as u32, 1.0)]) {
                let total = &mut self.tableau_row[column as usize];
                if *total == 0.0 {
                    self.touched.push(column);
                }
                // A sum that cancels must still count as touched.
                *total = Some(*total + multiplier * entry).filter(|&total| total != 0.0).unwrap_or(f64::MIN_POSITIVE);
            }
        }
    }

    /// The variable that enters the basis, once those with a lower ratio have gone to their other bound.
    fn entering(&mut self, excess: f64) -> Option<usize> {
        let mut candidates = Vec::new();
        for &number in &self.touched {
            let (variable, entry) =
                (&self.variables[number as usize], self.tableau_row[number as usize] * excess.signum());
            let direction = if variable.value >= variable.upper { -1.0 } else { 1.0 };
            if entry * direction > LEAST_PIVOT && !variable.is_basic() && variable.lower < variable.upper {
                candidates
                    .push(Reverse((((variable.reduced_cost * direction).max(0.0) / entry.abs()).to_bits(), number)));
            }
        }
        self.work += (self.touched.len() + 2 * candidates.len()) as u64;
        let (mut candidates, mut left) = (BinaryHeap::from(candidates), excess.abs());
        let (mut flipped, mut group) = (Vec::new(), Vec::new());
        let size = |number: u32| self.tableau_row[number as usize].abs();
        while !candidates.is_empty() {
            // Ratios that the tolerance cannot tell apart go together, and the largest entry among them is the pivot.
            let (mut limit, mut reach) = (f64::INFINITY, 0.0);
            group.clear();
            while let Some(&Reverse((ratio, number))) =
                candidates.peek().filter(|next| f64::from_bits(next.0.0) <= limit)
            {
                candidates.pop();
                limit = limit.min(f64::from_bits(ratio) + DUAL_TOLERANCE / size(number));
                reach += size(number) * (self.variables[number as usize].upper - self.variables[number as usize].lower);
                group.push(number);
            }
            self.work += 4 * group.len() as u64;
            if reach >= left - PRIMAL_TOLERANCE {
                let entering = group.into_iter().max_by(|&a, &b| size(a).total_cmp(&size(b)));
                for number in flipped {
                    let Variable { lower, upper, value, .. } = self.variables[number as usize];
                    self.move_to(number as usize, if value >= upper { lower } else { upper });
                }
                return entering.map(|number| number as usize);
            }
            left -= reach;
            flipped.append(&mut group);
        }
        None
    }

    fn pivot(&mut self, place: usize, entering: usize, excess: f64) {
        self.settle_drift();
        let mut column = vec![0.0; self.rows.len()];
        self.add_column(entering, 1.0, &mut column);
        self.basis.solve(&mut column);
        let (pivot, leaving) = (column[place], self.basic[place] as usize);
        // The row and the column disagree on the pivot when rounding errors have piled up.
        if (pivot - self.tableau_row[entering]).abs() > 1e-4 * pivot.abs() && self.updates_left < MAX_UPDATES {
            self.updates_left = 0;
            return;
        }
        let pivot = if pivot.abs() < LEAST_PIVOT { self.tableau_row[entering] } else { pivot };
        let dual_step = self.variables[entering].reduced_cost / self.tableau_row[entering];
        for &number in &self.touched {
            let variable = &mut self.variables[number as usize];
            if !variable.is_basic() {
                variable.reduced_cost -= dual_step * self.tableau_row[number as usize];
            }
        }
        let weight: f64 = self.ray.iter().map(|multiplier| multiplier * multiplier).sum();
        self.basis.solve(&mut self.ray);
        let Variable { lower, upper, value, .. } = self.variables[leaving];
        let bound = if excess > 0.0 { upper } else { lower };
        let step = (value - bound) / pivot;
        for (at, &entry) in column.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
            let (variable, ratio) = (&mut self.variables[self.basic[at] as usize], entry / pivot);
            variable.value -= step * entry;
            variable.weight = (variable.weight + ratio * (ratio * weight - 2.0 * self.ray[at])).max(LEAST_WEIGHT);
        }
        self.variables[leaving] =
            Variable { value: bound, reduced_cost: -dual_step, place: NOT_BASIC, ..self.variables[leaving] };
        let variable = &mut self.variables[entering];
        let weight = (weight / (pivot * pivot)).max(LEAST_WEIGHT);
        *variable =
            Variable { value: variable.value + step, reduced_cost: 0.0, place: place as u32, weight, ..*variable };
        self.basic[place] = entering as u32;
        self.basis.replace(place, (0..).zip(column), pivot);
        self.work += (self.rows.len() + self.basis.size() / 3) as u64;
        self.updates_left -= 1;
        self.pivots += 1;
    }
}
