//! Narrows the domains by what the rules say of their ends, which gives bounds to variables that are declared without.
//!
//! No solution is lost. Later steps rely on it that indices, table columns and successors keep only possible values.

use std::collections::VecDeque;

use super::program::{Int, Program, Rule, Set, SetOperation, SetRelation, Statement, Type};
use crate::cnf::Jagged;
use crate::model::{INFINITY, Interval, Operation, Ranges, reach};

/// Finite bounds can creep towards each other for ever, so a rule is looked at only this often for their sake.
const MAX_VISITS: u8 = 16;
const ENDLESS: i128 = INFINITY as i128;

struct Narrowing<'a> {
    program: &'a Program,
    domains: Vec<Ranges>,
    /// The variables that the current rule has narrowed, and whether that has made an end finite.
    changed: Vec<(usize, bool)>,
}

/// Each variable's domain; `None` if one is empty. `watchers` has the rules of each variable.
pub(super) fn narrow(program: &Program, watchers: &Jagged<u32>) -> Option<Vec<Ranges>> {
    if program.variables.iter().any(|variable| variable.kind != Type::Set && variable.domain.size() == 0) {
        return None;
    }
    let domains = program.variables.iter().map(|variable| variable.domain.clone()).collect();
    let mut state = Narrowing { program, domains, changed: Vec::new() };
    let mut queue: VecDeque<usize> = (0..program.rules.len()).collect();
    let (mut queued, mut visits) = (vec![true; queue.len()], vec![0u8; queue.len()]);
    while let Some(number) = queue.pop_front() {
        (queued[number], visits[number]) = (false, visits[number].saturating_add(1));
        state.visit(&program.rules[number].1, visits[number] == 1)?;
        for (variable, is_news) in state.changed.drain(..) {
            let due = watchers[variable]
                .iter()
                .map(|&rule| rule as usize)
                .filter(|&rule| is_news || visits[rule] < MAX_VISITS);
            queue.extend(due.filter(|&rule| !std::mem::replace(&mut queued[rule], true)));
        }
    }
    Some(state.domains)
}

impl Narrowing<'_> {
    fn ends(&self, int: Int) -> Interval {
        let (low, high) = match int {
            Int::Fixed(value) => (value, value),
            Int::Variable(number) => self.domains[number].ends().unwrap_or_default(),
        };
        (low.into(), high.into())
    }

    fn elements<'s>(&'s self, set: &'s Set) -> &'s Ranges {
        match set {
            Set::Fixed(elements) => elements,
            Set::Variable(number) => &self.domains[*number],
        }
    }

    /// `None` if an integer is left without a value.
    fn restrict(&mut self, number: usize, allowed: &Ranges) -> Option<()> {
        let (old, new) = (&self.domains[number], self.domains[number].intersection(allowed));
        if new != *old {
            let open_ends = |domain: &Ranges| domain.ends().map(|(low, high)| (low == -INFINITY, high == INFINITY));
            self.changed.push((number, open_ends(old) != open_ends(&new)));
            self.domains[number] = new;
        }
        (self.domains[number].ends().is_some() || self.program.variables[number].kind == Type::Set).then_some(())
    }

    fn keep(&mut self, int: Int, allowed: &Ranges) -> Option<()> {
        match int {
            Int::Fixed(value) => allowed.contains(value).then_some(()),
            Int::Variable(number) => self.restrict(number, allowed),
        }
    }

    fn within(&mut self, int: Int, (low, high): Interval) -> Option<()> {
        let (least, most) = self.ends(int);
        if low <= least && most <= high { Some(()) } else { self.keep(int, &Ranges::between(low, high)) }
    }

    /// The set has no element that none of the others can have.
    fn subset<'s>(&mut self, set: &Set, others: impl IntoIterator<Item = &'s Set>) -> Option<()> {
        let allowed = Ranges::union(others.into_iter().map(|other| self.elements(other)));
        set.variable().map_or(Some(()), |number| self.restrict(number, &allowed))
    }

    fn visit(&mut self, rule: &Rule, is_first: bool) -> Option<()> {
        match rule {
            Rule::Tied(statement, control) => {
                let (low, high) = self.ends(control.flag);
                let control = super::Control {
                    flag: if low == high { Int::Fixed(low as i64) } else { control.flag },
                    ..*control
                };
                control.settled().map_or(Some(()), |truth| self.statement(statement, truth))
            }
            Rule::Arithmetic(operation, operands) => self.arithmetic(*operation, *operands),
            Rule::Extremum { is_max, items, result } => {
                let pick = |a: i128, b: i128| if *is_max { a.max(b) } else { a.min(b) };
                let ends = items.iter().map(|&item| self.ends(item)).reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1)))?;
                self.within(*result, ends)?;
                let (low, high) = self.ends(*result);
                items
                    .iter()
                    .try_for_each(|&item| self.within(item, if *is_max { (-ENDLESS, high) } else { (low, ENDLESS) }))
            }
            Rule::Element { index, items, result } => {
                self.within(*index, (1, items.len() as i128))?;
                let (first, last) = self.ends(*index);
                let ends = items[first as usize - 1..last as usize].iter().map(|&item| self.ends(item));
                self.keep(*result, &Ranges::new(ends.map(|(low, high)| (low as i64, high as i64))))?;
                if first == last { self.within(items[first as usize - 1], self.ends(*result)) } else { Some(()) }
            }
            Rule::Cardinality(set, size) => {
                let elements = self.elements(set);
                self.within(*size, (0, if elements.is_bounded() { elements.size().into() } else { ENDLESS }))
            }
            Rule::SetAlgebra(operation, [left, right, result]) => match operation {
                SetOperation::Union => self
                    .subset(result, [left, right])
                    .and(self.subset(left, [result]))
                    .and(self.subset(right, [result])),
                SetOperation::Intersection => self.subset(result, [left]).and(self.subset(result, [right])),
                SetOperation::Difference => self.subset(result, [left]).and(self.subset(left, [right, result])),
                SetOperation::SymmetricDifference => self
                    .subset(result, [left, right])
                    .and(self.subset(left, [right, result]))
                    .and(self.subset(right, [left, result])),
            },
            Rule::SetElement { index, items, result } => {
                self.within(*index, (1, items.len() as i128)).and(self.subset(result, items))
            }
            Rule::Table { columns, tuples } if is_first => columns.iter().enumerate().try_for_each(|(at, &column)| {
                self.keep(column, &Ranges::of_values(tuples.iter().skip(at).step_by(columns.len()).copied()))
            }),
            Rule::Circuit { successors, first } => {
                let nodes = (i128::from(*first), i128::from(*first) + successors.len() as i128 - 1);
                successors.iter().try_for_each(|&successor| self.within(successor, nodes))
            }
            Rule::Cumulative { tasks, capacity } => {
                let amounts = tasks.iter().flat_map(|task| &task[1..]).chain([capacity]);
                amounts.into_iter().try_for_each(|&amount| self.within(amount, (0, ENDLESS)))
            }
            Rule::Disjunctive(tasks) => tasks.iter().try_for_each(|task| self.within(task[1], (0, ENDLESS))),
            Rule::Odd(_) | Rule::AllDifferent(_) | Rule::Table { .. } => Some(()),
        }
    }

    fn statement(&mut self, statement: &Statement, truth: bool) -> Option<()> {
        match (statement, truth) {
            (Statement::Linear { terms, is_equation, bound }, true) => {
                self.at_most(terms, 1, (*bound).into())?;
                if *is_equation { self.at_most(terms, -1, -i128::from(*bound)) } else { Some(()) }
            }
            (Statement::Linear { terms, is_equation: false, bound }, false) => {
                self.at_most(terms, -1, -i128::from(*bound) - 1)
            }
            (Statement::Member(item, set), true) => self.keep(*item, &self.elements(set).clone()),
            (Statement::Sets(SetRelation::Subset, left, right), true) => self.subset(left, [right]),
            (Statement::Sets(SetRelation::Equal, left, right), true) => {
                self.subset(left, [right]).and(self.subset(right, [left]))
            }
            _ => Some(()),
        }
    }

    /// The terms, times `sign`, add up to at most `bound`.
    fn at_most(&mut self, terms: &[(i64, Int)], sign: i128, bound: i128) -> Option<()> {
        let least = |&(weight, int): &(i64, Int)| {
            let (weight, (low, high)) = (sign * i128::from(weight), self.ends(int));
            Some(if weight > 0 { low } else { high })
                .filter(|end| end.abs() < ENDLESS || weight == 0)
                .map(|end| weight * end)
        };
        let leasts: Vec<Option<i128>> = terms.iter().map(least).collect();
        let endless = leasts.iter().filter(|least| least.is_none()).count();
        let Some(slack) = leasts.iter().flatten().try_fold(bound, |slack, &least| slack.checked_sub(least)) else {
            return Some(());
        };
        for (&(weight, int), least) in terms.iter().zip(leasts) {
            let weight = sign * i128::from(weight);
            if weight != 0 && endless == usize::from(least.is_none()) {
                let most = slack.saturating_add(least.unwrap_or(0)).max(-i128::MAX).div_euclid(weight.abs());
                self.within(int, if weight > 0 { (-ENDLESS, most) } else { (-most, ENDLESS) })?;
            }
        }
        Some(())
    }

    fn arithmetic(&mut self, operation: Operation, [x, y, z]: [Int; 3]) -> Option<()> {
        let [xs, ys, zs] = [x, y, z].map(|int| self.ends(int));
        let around = |reach: i128| (-reach, reach);
        let (low, high) = operation.range(xs, ys);
        self.within(z, (if operation == Operation::Times && x == y { low.max(0) } else { low }, high))?;
        match operation {
            Operation::Times => {
                if x == y && zs.1 < ENDLESS {
                    self.within(x, around(zs.1.max(0).isqrt()))?;
                }
                for (factor, other) in [(x, ys), (y, xs)] {
                    if reach(zs) < ENDLESS && [other, zs].iter().any(|&(low, high)| low > 0 || high < 0) {
                        self.within(factor, around(reach(zs)))?;
                    }
                }
                Some(())
            }
            Operation::Divide => self.within(x, around((reach(zs) + 1) * reach(ys))),
            Operation::Remainder | Operation::FloorDivide | Operation::Modulo => Some(()),
            Operation::Absolute => self.within(x, around(zs.1)),
            Operation::Power => {
                if reach(zs) >= ENDLESS {
                    return Some(());
                }
                if ys.0 > 0 {
                    // The root is rounded up by more than a double's error.
                    self.within(x, around(((reach(zs) as f64).powf(1.0 / ys.0 as f64) * 1.000_001) as i128))?;
                }
                if xs.0 > 1 || xs.1 < -1 {
                    self.within(y, (if zs.0 > 0 || zs.1 < 0 { 0 } else { -ENDLESS }, reach(zs).max(1).ilog2().into()))?;
                }
                Some(())
            }
        }
    }
}
