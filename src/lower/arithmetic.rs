//! Products, quotients, powers and extremes. Where the operands have few values they are tables. Otherwise they come down
//! to products and maxima, which stay whole for the propagators, and go by digits and bounds for clauses.

use super::writer::{Form, Guards, TRUE, Truth, Writer};
use crate::model::{Constraint, INFINITY, Interval, MAX_MAGNITUDE, Operation, Ranges, Sum, narrowed, reach};

/// A power with a variable exponent has no other form than a table, which can have this many pairs of operands.
const MAX_POWER_PAIRS: usize = 1_000_000;
/// Once tables have gone through this many pairs in all, whatever has another form takes that.
const MAX_TABULATED: usize = 5_000_000;
/// The most pairs of one operation's table and of all, where the other form is a propagator.
const MAX_PAIRS_BESIDE_PROPAGATORS: usize = 32;
const MAX_TABULATED_BESIDE_PROPAGATORS: usize = 1_000_000;

impl Writer {
    pub(crate) fn has_room_for_tables(&self) -> bool {
        self.tabulated < if self.form == Form::Clauses { MAX_TABULATED } else { MAX_TABULATED_BESIDE_PROPAGATORS }
    }

    /// The third of the sums is this function of the other two, which have at most one term each.
    pub(crate) fn tabulate(&mut self, [x, y, z]: &[Sum; 3], function: impl Fn(i64, i64) -> Option<i64>) {
        let ([xs, ys], (low, high)) = ([x, y].map(|operand| self.cases(operand).unwrap_or_default()), self.ends(z));
        self.tabulated += xs.len() * ys.len();
        let pairs = xs.iter().flat_map(|x| ys.iter().map(move |y| (x.0, y.0)));
        let row = |(x, y)| function(x, y).filter(|&z| (low..=high).contains(&z.into())).map(|z| [x, y, z]);
        let rows: Vec<[i64; 3]> = pairs.filter_map(row).collect();
        let mut result = z.clone();
        if z.terms.len() > 1 {
            result = self.integer("result", &Ranges::of_values(rows.iter().map(|row| row[2])), false);
            self.zero_if(TRUE, result.clone() - z.clone());
        }
        self.table(&[x.clone(), y.clone(), result], rows.as_flattened());
    }

    /// Fails with the reason if it is too large.
    pub(crate) fn arithmetic(&mut self, operation: Operation, operands: [Sum; 3]) -> Result<(), String> {
        let pairs = self.breadth(&operands[0]).saturating_mul(self.breadth(&operands[1]));
        let [x, y, z] = operands.clone();
        let most_pairs =
            if self.form == Form::Clauses { Operation::MAX_PAIRS as usize } else { MAX_PAIRS_BESIDE_PROPAGATORS };
        let is_whole = self.form == Form::Propagators && !x.terms.is_empty() && !y.terms.is_empty() && pairs > 4;
        // A table would leave out the results that are too large for it.
        let is_endless = self.reach(&z) >= INFINITY.into();
        let is_cut = is_endless && reach(operation.range(self.interval(&x), self.interval(&y))) > MAX_MAGNITUDE.into();
        match operation {
            Operation::Times if is_whole => self.keep_product(operands),
            Operation::Times if self.breadth(&x).min(self.breadth(&y)) <= 2 => {
                let (factor, other) = if self.breadth(&x) <= self.breadth(&y) { (x, y) } else { (y, x) };
                for (value, has_it) in self.cases(&factor).unwrap_or_default() {
                    self.zero_if(has_it, other.clone() * value - z.clone());
                }
            }
            _ if pairs <= most_pairs && !is_cut && self.has_room_for_tables() => {
                self.tabulate(&operands, |x, y| operation.apply(x, y))
            }
            Operation::Times => {
                let product = self.product(x, y);
                self.zero_if(TRUE, product - z);
            }
            Operation::Absolute => self.maximum(&[x.clone(), -x], &z),
            Operation::Divide | Operation::Remainder | Operation::FloorDivide | Operation::Modulo => {
                self.division(operation, x, y, z)
            }
            Operation::Power if y.terms.is_empty() && (0..64).contains(&y.constant) => self.power(x, y.constant, z),
            Operation::Power if is_cut => {
                return Err("this power might be further from 0 than 2^61; give it a domain".into());
            }
            Operation::Power if y.terms.is_empty() => {
                let base = self.clipped(x);
                self.tabulate(&[base, y, z], |x, y| operation.apply(x, y));
            }
            Operation::Power if pairs <= MAX_POWER_PAIRS => self.tabulate(&operands, |x, y| operation.apply(x, y)),
            Operation::Power => {
                return Err(format!("a power's base and exponent can have at most {MAX_POWER_PAIRS} pairs of values"));
            }
        }
        Ok(())
    }

    /// The sum's ends, but no further out than `INFINITY`.
    fn interval(&self, sum: &Sum) -> Interval {
        let (low, high) = self.ends(sum);
        (narrowed(low).into(), narrowed(high).into())
    }

    fn reach(&self, sum: &Sum) -> i128 {
        reach(self.interval(sum))
    }

    fn keep_product(&mut self, operands: [Sum; 3]) {
        let operands = operands.map(|sum| self.checked(sum));
        self.model.add(Constraint::Arithmetic(Operation::Times, Box::new(operands)));
    }

    /// The sum as the model can hold it.
    pub(super) fn checked(&mut self, sum: Sum) -> Sum {
        let sum = self.real(sum);
        self.model.checked_sum(sum)
    }

    /// The same number as a sum whose variables are each 0 or 1.
    fn in_binary(&mut self, sum: Sum) -> Sum {
        if sum.terms.iter().all(|&(_, variable)| self.domain(variable).ranges() == [(0, 1)]) {
            return sum;
        }
        let (low, high) = self.ends(&sum);
        let digits = self.digits("factor", narrowed(low), narrowed(high));
        self.zero_if(TRUE, digits.clone() - sum);
        digits
    }

    fn product(&mut self, x: Sum, y: Sum) -> Sum {
        if let Some((constant, other)) = [(&x, &y), (&y, &x)].into_iter().find(|(one, _)| one.terms.is_empty()) {
            return other.clone() * constant.constant;
        }
        if self.form == Form::Propagators {
            let (low, high) = Operation::Times.range(self.interval(&x), self.interval(&y));
            let product = self.integer("product", &Ranges::between(if x == y { low.max(0) } else { low }, high), true);
            self.keep_product([x, y, product.clone()]);
            return product;
        }
        let (x, y) = (self.in_binary(x), self.in_binary(y));
        let mut product = y.clone() * x.constant + (x.clone() - x.constant) * y.constant;
        for (&(a_weight, a), &(b_weight, b)) in x.terms.iter().flat_map(|a| y.terms.iter().map(move |b| (a, b))) {
            let both = self.and(self.is(a, 1), self.is(b, 1));
            product = product + self.indicator(both) * a_weight * b_weight;
        }
        product
    }

    /// The base, but no further from 0 than 2. Under a negative or a huge exponent, all beyond have the same power or none.
    fn clipped(&mut self, base: Sum) -> Sum {
        let clipped = self.integer("base", &Ranges::between(-2, 2), false);
        for level in -2..2 {
            let (truth, own) =
                (self.is_at_most_zero(base.clone() - level), self.is_at_most_zero(clipped.clone() - level));
            self.tie(truth, Guards::exactly(own));
        }
        clipped
    }

    fn power(&mut self, base: Sum, exponent: i64, result: Sum) {
        // No lower power is further from 0 than the result, or than 1.
        let (most, mut power) = (self.reach(&result).max(1), Sum::from(1));
        for step in 1..=exponent {
            if self.form == Form::Propagators && step > 1 {
                let reach = most.min(self.reach(&base).saturating_pow(step as u32));
                let next = self.integer("power", &Ranges::between(if step % 2 == 0 { 0 } else { -reach }, reach), true);
                self.keep_product([power, base.clone(), next.clone()]);
                power = next;
                continue;
            }
            power = self.product(power, base.clone());
            if 1 < step && step < exponent {
                let reach = most.min(self.reach(&base).saturating_pow(step as u32));
                let named = self.integer("power", &Ranges::between(-reach, reach), true);
                self.zero_if(TRUE, power - named.clone());
                power = named;
            }
        }
        self.zero_if(TRUE, power - result);
    }

    /// `x = quotient * y + remainder`, where `result` is one of the two.
    fn division(&mut self, operation: Operation, x: Sum, y: Sum, result: Sum) {
        let (x_low, (y_low, y_high), reaches) = (self.ends(&x).0, self.ends(&y), (self.reach(&x), self.reach(&y)));
        let mut other = |reach: i128, is_natural: bool| {
            self.integer("division", &Ranges::between(if is_natural { 0 } else { -reach }, reach), true)
        };
        let least_divisor = if reaches.0 < INFINITY.into() { y_low.max(-y_high).max(1) } else { 1 };
        let rounds_down = matches!(operation, Operation::FloorDivide | Operation::Modulo);
        let (quotient, remainder) = match operation {
            Operation::Divide => (result, other(reaches.0.min(reaches.1), x_low >= 0)),
            Operation::FloorDivide => (result, other(reaches.1, y_low >= 0)),
            _ => (other(reaches.0 / least_divisor + i128::from(rounds_down), x_low >= 0 && y_low >= 0), result),
        };
        let product = self.product(quotient, y.clone());
        self.zero_if(TRUE, product + remainder.clone() - x.clone());
        let is_negative = self.is_at_most_zero(y.clone());
        for sign in [1, -1] {
            let has_sign = self.is_at_most_zero(if rounds_down { &y } else { &x }.clone() * sign);
            self.at_most_zero_if(has_sign, remainder.clone() * sign);
            self.at_most_zero_if(!is_negative, remainder.clone() * sign - y.clone() + 1);
            self.at_most_zero_if(is_negative, remainder.clone() * sign + y.clone() + 1);
        }
    }

    pub(crate) fn maximum(&mut self, items: &[Sum], result: &Sum) {
        if self.form == Form::Propagators && self.breadth(result) > 2 {
            let (items, result) =
                (items.iter().map(|item| self.checked(item.clone())).collect(), self.checked(result.clone()));
            return self.model.add(Constraint::Maximum { items, result });
        }
        items.iter().for_each(|item| self.at_most_zero_if(TRUE, item.clone() - result.clone()));
        let reached = |writer: &mut Self, level: &Sum| -> Vec<Truth> {
            items.iter().map(|item| writer.is_at_most_zero(level.clone() - item.clone())).collect()
        };
        match self.cases(result).filter(|_| items.iter().all(|item| item.terms.len() <= 1)) {
            None => {
                let truths = reached(self, result);
                self.clause(truths);
            }
            Some(cases) => cases.into_iter().for_each(|(value, _)| {
                let (truths, is_below) =
                    (reached(self, &value.into()), self.is_at_most_zero(result.clone() - value + 1));
                self.clause(truths.into_iter().chain([is_below]));
            }),
        }
    }
}
