//! Cuts by mixed-integer rounding, of single rows and of rows of the tableau, which gives Gomory's cuts.
//!
//! Floating point only chooses what to round. The rows are added, rounded and shortened in integers, so each cut is true.

use super::program::{Constraint, Program};
use crate::engine::lazy::trail::Trail;
use crate::model::{INFINITY, finite};

/// A value must be this far from an integer to be cut off.
const LEAST_FRACTION: f64 = 0.01;
/// A cut must lie this far from the solution, in scaled units.
const LEAST_DEPTH: f64 = 1e-4;
/// The tableau rows that are tried in one round, and the cuts that are kept.
const MAX_TRIED: usize = 100;
const MAX_KEPT: usize = 50;
/// All cuts together have at most this many terms, and so many more for each term of the other rows.
const LEAST_ROOM: usize = 2000;
const ROOM_PER_TERM: usize = 2;
/// The divisors that are tried on a single row.
const MAX_DIVISORS: usize = 6;
/// Two cuts at a smaller angle than that of this cosine are much the same.
const MAX_COSINE: f64 = 0.95;
/// The unit in which a tableau row is taken, the steps into which rounding divides 1, and the largest weight of a cut.
const TABLEAU_UNIT: f64 = (1u64 << 44) as f64;
const MAX_STEPS: i128 = 1 << 30;
const MAX_WEIGHT: i128 = 1 << 30;

/// A column or the sum of a row, as its distance from one of its bounds, with a weight.
struct Distance {
    weight: i128,
    origin: Origin,
    /// The distance is `sign` times the number, less `offset`.
    sign: i128,
    offset: i128,
    value: f64,
    /// How far it can go; `None` if without end.
    range: Option<i128>,
}

#[derive(Clone, Copy)]
enum Origin {
    Column(u32),
    Row(usize),
}

/// The weighted distances add up to at most `most`.
struct Base {
    distances: Vec<Distance>,
    most: i128,
}

struct Cut {
    row: Constraint,
    depth: f64,
    /// Its scaled weights, of length 1.
    direction: Vec<f64>,
}

impl Base {
    /// `None` if the number has no bound.
    fn add(&mut self, weight: i128, origin: Origin, (lower, upper): (i64, i64), value: f64) -> Option<()> {
        let (sign, offset) = if value - lower as f64 <= upper as f64 - value { (1, lower) } else { (-1, -upper) };
        let range = (lower > -INFINITY && upper < INFINITY).then(|| i128::from(upper - lower));
        let value = sign as f64 * value - offset as f64;
        self.most = self.most.checked_sub((sign * weight).checked_mul(offset.into())?)?;
        if range != Some(0) {
            self.distances.push(Distance { weight: sign * weight, origin, sign, offset: offset.into(), value, range });
        }
        (offset > -INFINITY).then_some(())
    }

    /// Leaves out the terms that come only from rounding errors, since they would make the cut dense.
    fn tidy(&mut self, divisor: i128) {
        self.distances.retain(|distance| {
            let reach = distance.range.and_then(|range| range.checked_mul(distance.weight.abs()));
            let Some(reach) = reach.filter(|&reach| reach < divisor >> 16) else { return true };
            self.most += if distance.weight < 0 { reach } else { 0 };
            false
        });
    }

    /// The rounding function for this divisor, and the cut's right side.
    fn rounding(&self, divisor: i128) -> Option<(impl Fn(i128) -> i128, i128)> {
        let rest = self.most.rem_euclid(divisor);
        let share = (rest + 1) as f64 / divisor as f64;
        let (room, steps) = (divisor - rest, (divisor - rest).min(MAX_STEPS));
        let round = move |weight: i128| {
            steps * weight.div_euclid(divisor) + steps * (weight.rem_euclid(divisor) - rest).max(0) / room
        };
        let is_tame = self.distances.iter().all(|distance| distance.weight.abs() / divisor < 1 << 40)
            && self.most.abs() < 1 << 96;
        (is_tame && share > LEAST_FRACTION && room as f64 > LEAST_FRACTION * divisor as f64 / 10.0)
            .then(|| (round, steps * self.most.div_euclid(divisor)))
    }

    /// How deep the cut for this divisor would be, in the distances.
    fn promise(&self, divisor: i128) -> f64 {
        let Some((round, most)) = self.rounding(divisor) else { return 0.0 };
        let (mut excess, mut length) = (-(most as f64), 0.0);
        for distance in &self.distances {
            let weight = round(distance.weight) as f64;
            excess += weight * distance.value;
            length += weight * weight;
        }
        excess / length.sqrt().max(1.0)
    }
}

impl Program {
    fn root_bounds(&self, column: u32, trail: &Trail) -> (i64, i64) {
        let side = self.columns[column as usize].side;
        (trail.root(side), -trail.root(-side))
    }

    fn base(&self, terms: impl Iterator<Item = (u32, i128)>, most: i128, trail: &Trail) -> Option<Base> {
        let mut base = Base { distances: Vec::new(), most };
        for (column, weight) in terms {
            base.add(weight, Origin::Column(column), self.root_bounds(column, trail), self.value(column as usize))?;
        }
        Some(base)
    }

    /// From the tableau row of the basic column at this place.
    fn gomory_cut(&mut self, place: usize, trail: &Trail) -> Option<Cut> {
        self.simplex.invert_row(place);
        let scale = self.columns[self.simplex.basic[place] as usize].scale;
        let multipliers: Vec<f64> =
            self.simplex.ray.iter().zip(&self.active).map(|(ray, row)| ray * row.0.scale * scale).collect();
        let unit =
            (TABLEAU_UNIT / multipliers.iter().fold(1.0, |most: f64, own| most.max(own.abs()))).log2().floor().exp2();
        let factors = multipliers.iter().map(|multiplier| (multiplier * unit).round() as i64).enumerate();
        let factors: Vec<(usize, i64)> = factors.filter(|factor| factor.1 != 0).collect();
        let terms = self.combine(&factors, 0);
        self.simplex.work += 30 * terms.len() as u64;
        let mut base = self.base(terms.into_iter(), 0, trail)?;
        for (number, factor) in factors {
            let row = &self.active[number].0;
            let value = -self.simplex.slacks()[number].value / row.scale;
            base.add((-factor).into(), Origin::Row(number), (row.least, row.most), value)?;
        }
        let divisor = (unit as i128).max(2);
        base.tidy(divisor);
        self.cut(&base, divisor, trail)
    }

    /// From one side of a row.
    fn row_cut(&mut self, number: usize, sign: i128, trail: &Trail) -> Option<Cut> {
        let row = &self.active[number].0;
        let most = Some(if sign > 0 { row.most } else { -row.least }).filter(|&most| most < INFINITY)?;
        let base = self.base(
            row.terms.iter().map(|&(column, weight)| (column, sign * i128::from(weight))),
            most.into(),
            trail,
        )?;
        self.simplex.work += 40 * row.terms.len() as u64;
        let inner =
            base.distances.iter().filter(|distance| distance.value > LEAST_FRACTION && distance.weight.abs() > 1);
        let divisors = inner
            .map(|distance| distance.weight.abs())
            .take(MAX_DIVISORS)
            .flat_map(|weight| [weight, weight / 2, weight / 4]);
        let promises = divisors.filter(|&divisor| divisor > 1).map(|divisor| (base.promise(divisor), divisor));
        let (_, divisor) = promises.filter(|promise| promise.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.cut(&base, divisor, trail)
    }

    fn cut(&mut self, base: &Base, divisor: i128, trail: &Trail) -> Option<Cut> {
        let (round, mut most) = base.rounding(divisor)?;
        let (mut factors, mut terms) = (Vec::new(), Vec::new());
        for distance in &base.distances {
            let weight = round(distance.weight);
            most = most.checked_add(weight.checked_mul(distance.offset)?)?;
            match distance.origin {
                Origin::Column(column) => terms.push((column, weight * distance.sign)),
                Origin::Row(number) => factors.push((
                    number,
                    i64::try_from(weight * distance.sign).ok().filter(|factor| factor.saturating_abs() < 1 << 50)?,
                )),
            }
        }
        terms.extend(self.combine(&factors, 0));
        terms.sort_unstable();
        let total = |same: &[(u32, i128)]| (same[0].0, same.iter().map(|term| term.1).sum::<i128>());
        let mut base =
            self.base(terms.chunk_by(|a, b| a.0 == b.0).map(total).filter(|term| term.1 != 0), most, trail)?;
        // Dividing, and rounding each weight down, keeps it true.
        let largest = base.distances.iter().map(|distance| distance.weight.abs()).max()?;
        base.tidy(largest);
        let divisor = 1 + largest / MAX_WEIGHT;
        let (mut most, mut terms) = (base.most.div_euclid(divisor), Vec::new());
        for distance in &base.distances {
            let weight = distance.weight.div_euclid(divisor);
            most = most.checked_add(weight * distance.offset)?;
            if let (Origin::Column(column), true) = (distance.origin, weight != 0) {
                terms.push((column, (weight * distance.sign) as i64));
            }
        }
        let row = self.constraint(terms, -INFINITY, finite(most)?, trail)?;
        let mut direction: Vec<f64> =
            row.terms.iter().map(|&(column, weight)| weight as f64 * self.columns[column as usize].scale).collect();
        let length = direction.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
        direction.iter_mut().for_each(|weight| *weight /= length);
        let total: f64 = row.terms.iter().map(|&(column, weight)| weight as f64 * self.value(column as usize)).sum();
        let depth = (total - row.most as f64) / length;
        (depth > LEAST_DEPTH).then_some(Cut { row: Constraint { is_cut: true, ..row }, depth, direction })
    }

    /// Adds cuts that the optimal solution violates. False if it finds none.
    pub(super) fn add_cuts(&mut self, trail: &Trail) -> bool {
        let fraction = |&(_, &column): &(usize, &u32)| {
            let value = if (column as usize) < self.columns.len() { self.value(column as usize) } else { 0.0 };
            (value - value.round()).abs()
        };
        let places = self.simplex.basic.iter().enumerate().filter(|basic| fraction(basic) > LEAST_FRACTION);
        let rank = |basic: (usize, &u32)| {
            let (lower, upper) = self.root_bounds(*basic.1, trail);
            (fraction(&basic) / (upper as f64 - lower as f64).sqrt(), basic.0)
        };
        let mut places: Vec<(f64, usize)> = places.map(rank).collect();
        places.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut cuts: Vec<Cut> =
            places.into_iter().take(MAX_TRIED).filter_map(|(_, place)| self.gomory_cut(place, trail)).collect();
        for number in 0..self.active.len() {
            if !self.active[number].0.is_cut && !self.simplex.slacks()[number].is_basic() {
                cuts.extend([1, -1].into_iter().filter_map(|sign| self.row_cut(number, sign, trail)));
            }
        }
        cuts.sort_unstable_by(|a, b| b.depth.total_cmp(&a.depth));
        let (mut kept, mut dense) = (Vec::<Cut>::new(), vec![0.0; self.columns.len()]);
        for cut in cuts {
            cut.row.terms.iter().zip(&cut.direction).for_each(|(term, &weight)| dense[term.0 as usize] = weight);
            let cosine = |other: &Cut| {
                other
                    .row
                    .terms
                    .iter()
                    .zip(&other.direction)
                    .map(|(term, weight)| dense[term.0 as usize] * weight)
                    .sum::<f64>()
            };
            let is_new = kept.len() < MAX_KEPT && kept.iter().all(|other| cosine(other) < MAX_COSINE);
            cut.row.terms.iter().for_each(|term| dense[term.0 as usize] = 0.0);
            kept.extend(is_new.then_some(cut));
        }
        self.retire();
        let size = |is_cut: bool| {
            self.active.iter().filter(|row| row.0.is_cut == is_cut).map(|row| row.0.terms.len()).sum::<usize>()
        };
        let (mut room, rows) =
            ((LEAST_ROOM + size(false) * ROOM_PER_TERM).saturating_sub(size(true)), self.active.len());
        for cut in kept {
            if let Some(left) = room.checked_sub(cut.row.terms.len()) {
                room = left;
                self.activate(self.scaled(cut.row));
            }
        }
        self.active.len() > rows
    }
}
