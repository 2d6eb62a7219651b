//! Variables that follow from others: products, extremes, truths and the like. None adds a solution.

use super::{
    Comparison, Condition, Constraint, INFINITY, Interval, MAX_MAGNITUDE, Model, Operation, Ranges, Sum, Variable,
    narrowed, reach,
};

/// A sum of two terms is tied to its variable by a table up to this many pairs of values, since that propagates best.
const MAX_SUM_ROWS: u64 = 2500;

impl Model {
    /// A variable that equals the sum. One is added unless the sum is a variable.
    pub fn variable_of(&mut self, sum: impl Into<Sum>) -> Variable {
        let sum = self.checked_sum(sum.into());
        if let Some(variable) = sum.as_variable() {
            return variable;
        }
        let variables: Vec<Variable> = sum.terms.iter().map(|term| term.1).collect();
        let few = self.combinations(&variables, MAX_SUM_ROWS).filter(|_| variables.len() <= 2);
        let Some(mut rows) = few else {
            let result = self.result("sum", self.ends(&sum), &[&sum]);
            self.linear(sum, Comparison::Equal, result);
            return result;
        };
        for row in &mut rows {
            row.push(sum.constant + sum.terms.iter().zip(&*row).map(|(term, value)| term.0 * value).sum::<i64>());
        }
        let result = self.int("sum", rows.iter().map(|row| row[variables.len()]));
        self.allowed(&[&variables[..], &[result]].concat(), rows);
        result
    }

    /// Adds a variable that is the product of two sums.
    ///
    /// ```
    /// use ternsat::{Comparison, Model, Options};
    ///
    /// let mut model = Model::new();
    /// let [x, y] = ["x", "y"].map(|name| model.interval(name, 2..=1_000_000));
    /// let product = model.product(x, y);
    /// model.linear(product, Comparison::Equal, 1_022_117);
    /// model.linear(x, Comparison::AtMost, y);
    /// assert_eq!(model.solve(&Options::new())?.map(|found| [found[x], found[y]]), Some([1009, 1013]));
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn product(&mut self, left: impl Into<Sum>, right: impl Into<Sum>) -> Variable {
        self.apply(Operation::Times, left.into(), right.into())
    }

    /// Adds a variable that is the quotient, rounded towards 0 as by `/`. The divisor is kept from being 0.
    pub fn quotient(&mut self, dividend: impl Into<Sum>, divisor: impl Into<Sum>) -> Variable {
        self.apply(Operation::Divide, dividend.into(), divisor.into())
    }

    /// Adds a variable that is the remainder, with the dividend's sign as by `%`. The divisor is kept from being 0.
    pub fn remainder(&mut self, dividend: impl Into<Sum>, divisor: impl Into<Sum>) -> Variable {
        self.apply(Operation::Remainder, dividend.into(), divisor.into())
    }

    /// Like [`quotient`](Self::quotient), but rounded down.
    pub fn floor_quotient(&mut self, dividend: impl Into<Sum>, divisor: impl Into<Sum>) -> Variable {
        self.apply(Operation::FloorDivide, dividend.into(), divisor.into())
    }

    /// Like [`remainder`](Self::remainder), but with the divisor's sign.
    pub fn modulo(&mut self, dividend: impl Into<Sum>, divisor: impl Into<Sum>) -> Variable {
        self.apply(Operation::Modulo, dividend.into(), divisor.into())
    }

    /// Adds a variable that is a power of the sum.
    pub fn power(&mut self, base: impl Into<Sum>, exponent: u32) -> Variable {
        self.apply(Operation::Power, base.into(), i64::from(exponent).into())
    }

    /// Adds a variable that is the sum's distance from 0.
    pub fn absolute(&mut self, sum: impl Into<Sum>) -> Variable {
        self.apply(Operation::Absolute, sum.into(), Sum::default())
    }

    /// Adds a variable that is the greatest of the sums, of which there must be one.
    pub fn maximum(&mut self, items: impl IntoIterator<Item = impl Into<Sum>>) -> Variable {
        self.extreme("maximum", items.into_iter().map(Into::into).collect(), 1)
    }

    /// Adds a variable that is the least of the sums, of which there must be one.
    pub fn minimum(&mut self, items: impl IntoIterator<Item = impl Into<Sum>>) -> Variable {
        self.extreme("minimum", items.into_iter().map(Into::into).collect(), -1)
    }

    /// Adds a variable that is `items[index]`. The index counts from 0, and is kept within the items.
    pub fn item(&mut self, index: impl Into<Sum>, items: impl IntoIterator<Item = impl Into<Sum>>) -> Variable {
        let index = self.variable_of(index);
        let array: Vec<Variable> = items.into_iter().map(|item| self.variable_of(item)).collect();
        let domain = match self.admits(&array) {
            true => Ranges::union(array.iter().map(|item| &self.variables[item.index()].domain)),
            false => Ranges::default(),
        };
        let result = self.declare_any("element".into(), domain);
        self.element(index, &array, result);
        result
    }

    /// Adds a Boolean variable that is true exactly if the two sums compare as stated.
    ///
    /// ```
    /// use ternsat::{Comparison, Model, Options};
    ///
    /// // Exactly one of two comparisons holds.
    /// let mut model = Model::new();
    /// let [x, y] = ["x", "y"].map(|name| model.int(name, 1..=3));
    /// let truths = [model.truth(x, Comparison::Less, y), model.truth(x + y, Comparison::Equal, 4)];
    /// model.exactly(1, truths);
    /// assert_eq!(model.count(&Options::new())?, 4u32.into());
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn truth(&mut self, left: impl Into<Sum>, comparison: Comparison, right: impl Into<Sum>) -> Variable {
        let (difference, truth) = (left.into() - right, self.bool("truth"));
        self.linear_if(truth, difference.clone(), comparison, 0);
        self.linear_if(!truth, difference, comparison.negated(), 0);
        truth
    }

    /// Adds a Boolean variable that is true exactly if one of the conditions holds.
    pub fn any_of(&mut self, conditions: impl IntoIterator<Item = impl Into<Condition>>) -> Variable {
        let truth = self.bool("any");
        self.tie_to_any(truth.into(), conditions.into_iter().map(Into::into).collect());
        truth
    }

    /// Adds a Boolean variable that is true exactly if all of the conditions hold.
    pub fn all_of(&mut self, conditions: impl IntoIterator<Item = impl Into<Condition>>) -> Variable {
        let truth = self.bool("all");
        self.tie_to_any(!truth, conditions.into_iter().map(|condition| !condition.into()).collect());
        truth
    }

    fn tie_to_any(&mut self, truth: Condition, conditions: Vec<Condition>) {
        for &condition in &conditions {
            self.clause([!condition, truth]);
        }
        self.clause(conditions.into_iter().chain([!truth]));
    }

    fn apply(&mut self, operation: Operation, x: Sum, y: Sum) -> Variable {
        let operands = [x, y].map(|sum| {
            let sum = self.checked_sum(sum);
            if sum.terms.len() > 1 { self.variable_of(sum).into() } else { sum }
        });
        let [x, y] = operands.map(|sum| if self.admits(&[]) { sum } else { Sum::default() });
        let [xs, ys] =
            [&x, &y].map(|sum| self.ends(sum)).map(|(low, high)| (narrowed(low).into(), narrowed(high).into()));
        let mut range = operation.range(xs, ys);
        if operation == Operation::Times && x == y {
            range.0 = range.0.max(0);
        }
        let variables: Vec<Variable> = x.terms.iter().chain(&y.terms).map(|term| term.1).collect();
        // With few operands, the result gets only the values that it can have.
        let rows = self.combinations(&variables, Operation::MAX_PAIRS).filter(|_| reach(range) <= MAX_MAGNITUDE.into());
        let result = match rows {
            Some(rows) => {
                let value = |sum: &Sum, own: Option<&i64>| {
                    sum.constant + sum.terms.first().zip(own).map_or(0, |(term, own)| term.0 * own)
                };
                let results =
                    rows.iter().filter_map(|row| operation.apply(value(&x, row.first()), value(&y, row.last())));
                self.int(operation.name(), results)
            }
            None => self.result(operation.name(), range, &[&x, &y]),
        };
        self.add(Constraint::Arithmetic(operation, Box::new([x, y, result.into()])));
        result
    }

    /// A minimum is the negative of the maximum of the negatives.
    fn extreme(&mut self, name: &str, items: Vec<Sum>, sign: i64) -> Variable {
        let items: Vec<Sum> = items.into_iter().map(|item| self.checked_sum(item * sign)).collect();
        let ends = items.iter().map(|item| self.ends(item)).reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)));
        if ends.is_none() {
            self.invalid(format!("a {name} needs at least one item"));
        }
        let (low, high) = ends.unwrap_or_default();
        let result =
            self.result(name, if sign > 0 { (low, high) } else { (-high, -low) }, &items.iter().collect::<Vec<_>>());
        self.add(Constraint::Maximum { items, result: result * sign });
        result
    }

    /// It may lack a bound only if an operand does.
    fn result(&mut self, name: &str, range: Interval, operands: &[&Sum]) -> Variable {
        let is_bounded = operands.iter().all(|operand| reach(self.ends(operand)) < INFINITY.into());
        if is_bounded && reach(range) > MAX_MAGNITUDE.into() {
            self.too_large(format!("a {name} must stay within 2^61 of 0"));
        }
        self.declare_any(name.into(), Ranges::between(range.0, range.1))
    }

    /// Each way to give the variables values, unless there are more than so many.
    fn combinations(&self, variables: &[Variable], most: u64) -> Option<Vec<Vec<i64>>> {
        let mut rows = vec![Vec::new()];
        for variable in variables {
            let data = &self.variables[variable.index()];
            if data.is_wide || data.size * rows.len() as u64 > most {
                return None;
            }
            rows =
                rows.iter().flat_map(|row| data.domain.values().map(|value| [&row[..], &[value]].concat())).collect();
        }
        Some(rows)
    }
}
