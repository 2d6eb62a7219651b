//! Statements about a sum: that it is 0, or at most 0. Short ones become clauses or tables, which propagate better than a total.

use super::writer::{FALSE, Form, Guards, TRUE, Truth, Writer};
use crate::model::{Comparison, INFINITY, Model, Ranges, Sum};
use crate::sorting::Arrange;

/// A variable with at most this many values is cheap to speak of value by value.
pub(crate) const FEW_VALUES: usize = 64;
/// An equation in three variables becomes a table if it then has at most this many rows.
const MAX_EQUATION_ROWS: usize = 2500;

fn linear_if(model: &mut Model, guard: Truth, sum: Sum, comparison: Comparison) {
    match guard {
        Truth::If(condition) => model.linear_if(condition, sum, comparison, 0),
        Truth::Known(_) => model.linear(sum, comparison, 0),
    }
}

impl Writer {
    /// That the sum is 0, or at most 0, if that needs no new variable.
    pub(super) fn plain_truth(&self, sum: &Sum, is_equation: bool) -> Option<Truth> {
        let ((low, high), constant) = (self.ends(sum), i128::from(sum.constant));
        match sum.terms[..] {
            _ if sum.saturated => None,
            _ if low > 0 || is_equation && high < 0 => Some(FALSE),
            _ if high <= 0 && (!is_equation || low == 0) => Some(TRUE),
            [(weight, variable)] => Some(match i128::from(weight) {
                weight if is_equation && constant % weight != 0 => FALSE,
                weight if is_equation => self.is(variable, -constant / weight),
                weight @ 1.. => self.at_most(variable, (-constant).div_euclid(weight)),
                weight => !self.at_most(variable, (constant - 1).div_euclid(-weight)),
            }),
            _ => None,
        }
    }

    pub(super) fn truth(&mut self, sum: Sum, is_equation: bool) -> Truth {
        let sum = sum.collected();
        self.plain_truth(&sum, is_equation).unwrap_or_else(|| {
            let truth = self.fresh_truth("comparison");
            self.compare(sum, is_equation, Guards::exactly(truth));
            truth
        })
    }

    pub(crate) fn is_zero(&mut self, sum: Sum) -> Truth {
        self.truth(sum, true)
    }

    pub(crate) fn is_at_most_zero(&mut self, sum: Sum) -> Truth {
        self.truth(sum, false)
    }

    pub(crate) fn zero_if(&mut self, guard: Truth, sum: Sum) {
        self.compare(sum, true, Guards::only(guard));
    }

    pub(crate) fn at_most_zero_if(&mut self, guard: Truth, sum: Sum) {
        self.compare(sum, false, Guards::only(guard));
    }

    pub(crate) fn compare(&mut self, sum: Sum, is_equation: bool, guards: Guards) {
        let sum = sum.collected();
        if let Some(truth) = self.plain_truth(&sum, is_equation) {
            return self.tie(truth, guards);
        }
        let comparisons = if is_equation {
            [Comparison::Equal, Comparison::NotEqual]
        } else {
            [Comparison::AtMost, Comparison::Greater]
        };
        for (guard, comparison) in [guards.true_if, guards.false_if].into_iter().zip(comparisons) {
            if guard != FALSE {
                self.compare_if(guard, &sum, comparison);
            }
        }
    }

    fn compare_if(&mut self, guard: Truth, sum: &Sum, comparison: Comparison) {
        let is_small = self.is_small(sum);
        if is_small && self.by_pairs(guard, sum, comparison) {
            // Bounds pass through an equation sooner than through its values.
            if self.form == Form::Propagators
                && comparison == Comparison::Equal
                && sum.terms.iter().all(|term| self.size_of(term.1) > 2)
            {
                self.model.implied(|model| linear_if(model, guard, sum.clone(), comparison));
            }
        } else if !(is_small && guard == TRUE && (self.by_count(sum, comparison) || self.by_table(sum, comparison))) {
            let sum = self.real(sum.clone());
            linear_if(&mut self.model, guard, sum, comparison);
        }
    }

    /// Whether the terms can be added in any order without overflow. The model refuses what is much larger.
    fn is_small(&self, sum: &Sum) -> bool {
        let reach = |&(weight, variable): &(i64, _)| {
            Some(self.ends(&(variable * weight))).map(|(low, high)| low.abs().max(high.abs()))
        };
        let total = sum.terms.iter().filter_map(reach).fold(sum.constant.unsigned_abs().into(), i128::saturating_add);
        !sum.saturated && total < 1 << 61
    }

    /// Two terms, by a clause for each value of one.
    pub(super) fn by_pairs(&mut self, guard: Truth, sum: &Sum, comparison: Comparison) -> bool {
        let [a, b] = sum.terms[..] else { return false };
        let (a, b) = if self.size_of(a.1) <= self.size_of(b.1) { (a, b) } else { (b, a) };
        let (narrow, wide) = (a.1 * a.0 + sum.constant, b.1 * b.0);
        if self.form == Form::Propagators && self.breadth(&narrow) > 2 {
            if self.breadth(&wide) > FEW_VALUES || !self.has_room_for_tables() {
                return false;
            }
            self.tabulated += match comparison {
                Comparison::Equal | Comparison::NotEqual => self.breadth(&narrow) + self.breadth(&wide),
                _ => 0,
            };
        }
        let sides = match comparison {
            Comparison::NotEqual if guard == TRUE && self.breadth(&narrow) > 2 => {
                let partner = |value: i64| {
                    Some(-(a.0 * value + sum.constant)).filter(|rest| rest % b.0 == 0).map(|rest| [value, rest / b.0])
                };
                let pairs: Vec<[i64; 2]> = self.domain(a.1).values().filter_map(partner).collect();
                self.model.forbidden(&[a.1, b.1], pairs);
                return true;
            }
            Comparison::NotEqual => 1,
            _ if self.breadth(&narrow) == 2 => 1,
            Comparison::Equal if self.breadth(&wide) <= FEW_VALUES => 2,
            _ => return false,
        };
        for (one, other) in [(&narrow, &wide), (&wide, &narrow)].into_iter().take(sides) {
            for (value, has_it) in self.cases(one).unwrap_or_default() {
                let rest =
                    self.truth(other.clone() + value, matches!(comparison, Comparison::Equal | Comparison::NotEqual));
                let is_negated = matches!(comparison, Comparison::NotEqual | Comparison::Greater);
                self.clause([!guard, !has_it, if is_negated { !rest } else { rest }]);
            }
        }
        true
    }

    /// Terms that each add one and the same amount or nothing, as a cardinality constraint.
    fn by_count(&mut self, sum: &Sum, comparison: Comparison) -> bool {
        let step = |&(weight, variable): &(i64, _)| match self.domain(variable).ends() {
            Some((low, high)) if self.size_of(variable) == 2 => {
                match self.is(variable, if weight > 0 { high } else { low }.into()) {
                    Truth::If(condition) => Some((weight.abs() * (high - low), condition)),
                    Truth::Known(_) => None,
                }
            }
            _ => None,
        };
        let Some(steps) = sum.terms.iter().map(step).collect::<Option<Vec<_>>>() else { return false };
        let (amount, room) = (steps[0].0, -self.ends(sum).0 as i64);
        if steps.iter().any(|step| step.0 != amount) {
            return false;
        }
        let (count, conditions) = ((room / amount) as usize, steps.iter().map(|step| step.1));
        match comparison {
            Comparison::AtMost if count + 1 == steps.len() => self.model.clause(conditions.map(|condition| !condition)),
            Comparison::AtMost => self.model.at_most(count, conditions),
            Comparison::Greater => self.model.at_least(count + 1, conditions),
            Comparison::Equal if room % amount == 0 => self.model.exactly(count, conditions),
            _ => return false,
        }
        true
    }

    /// An equation in three variables, of which one is needed value by value anyway.
    fn by_table(&mut self, sum: &Sum, comparison: Comparison) -> bool {
        let Ok(mut terms) = <[_; 3]>::try_from(&sum.terms[..]) else { return false };
        terms.arrange_by_key(|&(_, variable)| self.size_of(variable));
        let columns = terms.map(|(weight, variable)| variable * weight);
        let is_wanted =
            comparison == Comparison::Equal && terms.iter().any(|(_, variable)| self.by_value.contains(variable));
        if !is_wanted
            || !self.has_room_for_tables()
            || self.breadth(&columns[0]).saturating_mul(self.breadth(&columns[1])) > MAX_EQUATION_ROWS
        {
            return false;
        }
        self.tabulate(&columns, |x, y| Some(-sum.constant - x - y));
        true
    }

    /// The statement is that the sum's value is among these.
    pub(crate) fn within(&mut self, sum: &Sum, allowed: &Ranges, guards: Guards) {
        if self.breadth(sum) <= FEW_VALUES {
            let (inside, outside): (Vec<_>, Vec<_>) =
                self.cases(sum).into_iter().flatten().partition(|case| allowed.contains(case.0));
            for (cases, guard) in [(inside, guards.false_if), (outside, guards.true_if)] {
                self.any(
                    &cases.iter().map(|case| case.1).collect::<Vec<_>>(),
                    Guards { true_if: FALSE, false_if: guard },
                );
            }
            // Where no value of one side is left, one of the other holds, and the guards may be told so.
            if guards.true_if == !guards.false_if {
                for (side, guard) in [(true, guards.true_if), (false, guards.false_if)] {
                    let cases = self.cases(sum).into_iter().flatten().filter(|case| allowed.contains(case.0) == side);
                    self.clause(cases.map(|case| case.1).chain([!guard]));
                }
            }
            return;
        }
        let (low, high) = self.ends(sum);
        let allowed = allowed.intersection(&Ranges::between(low, high));
        let Some((least, most)) = allowed.ends() else { return self.tie(FALSE, guards) };
        let mut clauses = Vec::new();
        if least > -INFINITY {
            clauses.push(vec![self.is_at_most_zero(Sum::from(least) - sum.clone())]);
        }
        if most < INFINITY {
            clauses.push(vec![self.is_at_most_zero(sum.clone() - most)]);
        }
        for pair in allowed.ranges().windows(2) {
            clauses.push(vec![
                self.is_at_most_zero(sum.clone() - pair[0].1),
                self.is_at_most_zero(Sum::from(pair[1].0) - sum.clone()),
            ]);
        }
        self.all(&clauses, guards);
    }
}
