//! The linear program in integers, beside its scaled copy in the simplex method. A row joins that copy only once it has
//! been violated, and leaves when it has long been slack.

use std::sync::Arc;

use num_integer::Integer;

use super::simplex::Simplex;
use crate::engine::lazy::bound::Side;
use crate::engine::lazy::outline::{Outline, Row};
use crate::engine::lazy::trail::Trail;
use crate::model::{INFINITY, narrowed};

/// What stands for a missing bound.
const FAR: f64 = 1e10;
/// A row is violated if it is missed by this much, once it is scaled.
const LEAST_VIOLATION: f64 = 1e-6;
/// The most rows that join at one go, and how many calls of `retire` a row survives without being tight.
const MAX_JOINING: usize = 500;
const MAX_IDLE: u32 = 3;
const NO_COLUMN: u32 = u32::MAX;

/// `least ≤ terms ≤ most`, over columns. An end at `INFINITY` is none.
pub(super) struct Constraint {
    pub(super) terms: Vec<(u32, i64)>,
    pub(super) least: i64,
    pub(super) most: i64,
    /// What it is multiplied by in the simplex method.
    pub(super) scale: f64,
    pub(super) is_cut: bool,
}

#[derive(Clone)]
pub(super) struct Column {
    pub(super) side: Side,
    pub(super) cost: i64,
    /// The variable is this many times that of the simplex method.
    pub(super) scale: f64,
    /// The bounds that the simplex method has.
    bounds: (i64, i64),
}

#[derive(Clone)]
pub(super) struct Program {
    pub(super) columns: Vec<Column>,
    /// Those in the simplex method, each with the calls of `retire` since it was tight, and the others.
    pub(super) active: Vec<(Arc<Constraint>, u32)>,
    pub(super) waiting: Vec<Arc<Constraint>>,
    pub(super) simplex: Simplex,
    /// The costs are this many times those of the simplex method.
    pub(super) cost_scale: f64,
    /// For each column, a sum that is being made. All are 0 between calls.
    totals: Vec<i128>,
}

fn real(bound: i64) -> f64 {
    if bound.abs() == INFINITY { FAR.copysign(bound as f64) } else { bound as f64 }
}

impl Program {
    /// The first column is that of the cost's own variable.
    pub(super) fn new(outline: &Outline, trail: &Trail) -> Self {
        let mut program = Self {
            columns: Vec::new(),
            active: Vec::new(),
            waiting: Vec::new(),
            simplex: Simplex::default(),
            cost_scale: 1.0,
            totals: Vec::new(),
        };
        let mut numbers = vec![NO_COLUMN; trail.variables()];
        let mut column = |columns: &mut Vec<Column>, side: Side| {
            if numbers[side.variable()] == NO_COLUMN {
                numbers[side.variable()] = columns.len() as u32;
                let side = Side::of(side.variable());
                columns.push(Column { side, cost: 0, scale: 1.0, bounds: (trail.lower(side), trail.upper(side)) });
            }
            numbers[side.variable()]
        };
        column(&mut program.columns, outline.cost.as_ref().map_or(Side::ZERO, |cost| cost.side));
        for &(weight, side) in outline.cost.iter().flat_map(|cost| &cost.terms) {
            let number = column(&mut program.columns, side);
            program.columns[number as usize].cost = weight * side.sign();
        }
        let mut rows = Vec::new();
        for Row { terms, least, most } in &outline.rows {
            let (mut own, mut constant) = (Vec::new(), 0i128);
            for &(weight, side) in terms {
                match trail.is_fixed(side) {
                    true => constant += i128::from(weight) * i128::from(trail.lower(side)),
                    false => own.push((column(&mut program.columns, side), weight * side.sign())),
                }
            }
            let end = |end: i64| if end.abs() == INFINITY { end } else { narrowed(i128::from(end) - constant) };
            own.sort_unstable();
            let total =
                |same: &[(u32, i64)]| (same[0].0, same.iter().fold(0i64, |total, term| total.saturating_add(term.1)));
            let own: Vec<(u32, i64)> = own.chunk_by(|a, b| a.0 == b.0).map(total).filter(|term| term.1 != 0).collect();
            rows.extend(program.constraint(own, end(*least), end(*most), trail));
        }
        program.scale_columns(&rows);
        rows.extend(rows.iter().flat_map(|row| program.packing_rows(row, trail)).collect::<Vec<_>>());
        program.totals = vec![0; program.columns.len()];
        program.cost_scale =
            program.columns.iter().map(|column| column.cost.abs() as f64 * column.scale).fold(1e-9, f64::max);
        program.simplex = Simplex::new(program.columns.iter().map(|&Column { cost, scale, bounds, .. }| {
            (real(bounds.0) / scale, real(bounds.1) / scale, cost as f64 * scale / program.cost_scale)
        }));
        program.waiting = rows.into_iter().map(|row| program.scaled(row)).collect();
        program
    }

    /// In lowest terms, and with no end further out than the variables can go. `None` if it says nothing.
    pub(super) fn constraint(
        &self,
        mut terms: Vec<(u32, i64)>,
        least: i64,
        most: i64,
        trail: &Trail,
    ) -> Option<Constraint> {
        let divisor = terms.iter().fold(0, |divisor, term| term.1.gcd(&divisor));
        if terms.len() < 2 || terms.iter().any(|term| term.1.abs() >= INFINITY) {
            return None;
        }
        for term in &mut terms {
            term.1 /= divisor;
        }
        let highest = |sign: i64| {
            let term = |&(column, weight): &(u32, i64)| {
                let upper = -trail.root(-self.columns[column as usize].side.signed_as(sign * weight));
                (upper < INFINITY).then(|| i128::from(weight.abs()) * i128::from(upper))
            };
            terms.iter().try_fold(0i128, |total, own| total.checked_add(term(own)?)).map_or(INFINITY, narrowed)
        };
        let (lowest, highest) = (-highest(-1), highest(1));
        let least = if least <= -INFINITY { lowest } else { Integer::div_ceil(&least, &divisor).max(lowest) };
        let most = if most >= INFINITY { highest } else { Integer::div_floor(&most, &divisor).min(highest) };
        let is_sane = least <= most && least < INFINITY && most > -INFINITY;
        (is_sane && (least, most) != (lowest, highest)).then_some(Constraint {
            terms,
            least,
            most,
            scale: 1.0,
            is_cut: false,
        })
    }

    /// Brings the entries of each column near to those of their rows, by geometric means.
    fn scale_columns(&mut self, rows: &[Constraint]) {
        for _ in 0..3 {
            let mut ranges = vec![(f64::INFINITY, 0.0f64); self.columns.len()];
            for row in rows {
                let sizes = || {
                    row.terms.iter().map(|&(column, weight)| weight.abs() as f64 * self.columns[column as usize].scale)
                };
                let mean = (sizes().fold(f64::INFINITY, f64::min) * sizes().fold(0.0, f64::max)).sqrt();
                for (term, size) in row.terms.iter().zip(sizes()) {
                    let range = &mut ranges[term.0 as usize];
                    *range = (range.0.min(size / mean), range.1.max(size / mean));
                }
            }
            for (column, (least, most)) in self.columns.iter_mut().zip(ranges).filter(|(_, range)| range.1 > 0.0) {
                column.scale /= (least * most).sqrt();
            }
        }
        for column in &mut self.columns {
            column.scale = column.scale.log2().round().exp2();
        }
    }

    pub(super) fn scaled(&self, row: Constraint) -> Arc<Constraint> {
        let sizes = row.terms.iter().map(|&(column, weight)| weight.abs() as f64 * self.columns[column as usize].scale);
        Arc::new(Constraint { scale: 1.0 / sizes.fold(0.0, f64::max), ..row })
    }

    #[inline]
    pub(super) fn value(&self, column: usize) -> f64 {
        self.simplex.variables[column].value * self.columns[column].scale
    }

    pub(super) fn values(&self) -> Vec<f64> {
        (0..self.columns.len()).map(|column| self.value(column)).collect()
    }

    pub(super) fn objective(&self) -> f64 {
        self.columns.iter().enumerate().map(|(number, column)| column.cost as f64 * self.value(number)).sum()
    }

    /// Gives the simplex method the present bounds. True if its solution does not keep to them.
    pub(super) fn follow(&mut self, trail: &Trail) -> bool {
        let mut is_cut_off = false;
        self.simplex.work += self.columns.len() as u64 / 4;
        for (number, column) in self.columns.iter_mut().enumerate() {
            let bounds = (trail.lower(column.side), trail.upper(column.side));
            if std::mem::replace(&mut column.bounds, bounds) != bounds {
                let (lower, upper) = (real(bounds.0), real(bounds.1));
                let (lower, upper) = (lower.min(upper) / column.scale, upper.max(lower) / column.scale);
                let value = self.simplex.variables[number].value;
                is_cut_off |= (lower - value).max(value - upper) * column.scale > LEAST_VIOLATION;
                self.simplex.set_bounds(number, lower, upper);
            }
        }
        is_cut_off
    }

    pub(super) fn activate(&mut self, row: Arc<Constraint>) {
        let entry =
            |&(column, weight): &(u32, i64)| (column, weight as f64 * self.columns[column as usize].scale * row.scale);
        let reach = FAR * row.terms.iter().map(|term| term.1.abs() as f64).sum::<f64>();
        let end = |end: i64| row.scale * if end.abs() == INFINITY { reach.copysign(end as f64) } else { end as f64 };
        self.simplex.add_row(row.terms.iter().map(entry).collect(), end(row.least), end(row.most));
        self.active.push((row, 0));
    }

    /// Lets the most violated rows join. False if there are none.
    pub(super) fn separate(&mut self) -> bool {
        let (values, mut violated) = (self.values(), Vec::new());
        for (number, row) in self.waiting.iter().enumerate() {
            let total: f64 = row.terms.iter().map(|&(column, weight)| weight as f64 * values[column as usize]).sum();
            let violation = (row.least as f64 - total).max(total - row.most as f64) * row.scale;
            violated
                .extend((violation > LEAST_VIOLATION).then(|| (violation / (row.terms.len() as f64).sqrt(), number)));
            self.simplex.work += 1 + row.terms.len() as u64 / 3;
        }
        violated.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(MAX_JOINING);
        violated.sort_unstable_by_key(|violated| std::cmp::Reverse(violated.1));
        for &(_, number) in &violated {
            let row = self.waiting.swap_remove(number);
            self.activate(row);
        }
        !violated.is_empty()
    }

    /// Takes out the rows that have long been slack. Cuts are forgotten then.
    pub(super) fn retire(&mut self) {
        for ((_, idle), slack) in self.active.iter_mut().zip(self.simplex.slacks()) {
            *idle = if slack.is_basic() { *idle + 1 } else { 0 };
        }
        let is_idle = |(row, idle): &(Arc<Constraint>, u32)| {
            *idle > if row.is_cut { 0 } else { MAX_IDLE } && row.least < row.most
        };
        let stays: Vec<bool> = self.active.iter().map(|row| !is_idle(row)).collect();
        if stays.contains(&false) {
            self.simplex.retain_rows(&stays);
            self.waiting
                .extend(self.active.extract_if(.., |row| is_idle(row)).map(|row| row.0).filter(|row| !row.is_cut));
        }
    }

    /// Adds up the costs times `cost_factor` and the active rows times these factors, exactly.
    pub(super) fn combine(&mut self, factors: &[(usize, i64)], cost_factor: i64) -> Vec<(u32, i128)> {
        for &(row, factor) in factors {
            self.simplex.work += self.active[row].0.terms.len() as u64 / 2;
            for &(column, weight) in &self.active[row].0.terms {
                self.totals[column as usize] += i128::from(factor) * i128::from(weight);
            }
        }
        self.simplex.work += self.columns.len() as u64 / 2;
        let total = |((total, column), number): ((&mut i128, &Column), u32)| {
            Some((number, std::mem::take(total) + i128::from(cost_factor) * i128::from(column.cost)))
                .filter(|term| term.1 != 0)
        };
        self.totals.iter_mut().zip(&self.columns).zip(0..).filter_map(total).collect()
    }
}
