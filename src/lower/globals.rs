//! The rules over arrays of integers: element, table, all-different and circuit.

use super::linear::FEW_VALUES;
use super::writer::{FALSE, Form, Guards, TRUE, Truth, Writer};
use crate::model::{Comparison, Constraint, Ranges, Sum, Variable};

/// Integers in binary digits are told apart pair by pair, with an adder for each.
const MAX_WIDE_PAIRS: usize = 250_000;

impl Writer {
    /// The sums, which have at most one term each, take the values of one of the tuples.
    pub(crate) fn table(&mut self, columns: &[Sum], tuples: &[i64]) {
        let columns: Vec<Sum> = columns.iter().map(|column| self.real(column.clone())).collect();
        let variables: Vec<Variable> = columns.iter().filter_map(|column| Some(column.terms.first()?.1)).collect();
        let own_values = |tuple: &[i64]| {
            let mut values = Vec::with_capacity(variables.len());
            for (column, value) in columns.iter().zip(tuple) {
                let rest = value.checked_sub(column.constant)?;
                match column.terms.first() {
                    Some(&(weight, _)) if rest.checked_rem(weight)? == 0 => values.push(rest / weight),
                    None if rest == 0 => {}
                    _ => return None,
                }
            }
            Some(values)
        };
        self.model.allowed(&variables, tuples.chunks(columns.len()).filter_map(own_values));
    }

    /// A variable that equals a sum of at most one term.
    fn plain(&mut self, sum: &Sum) -> Variable {
        let sum = self.real(sum.clone());
        if let Some(variable) = sum.as_variable() {
            return variable;
        }
        if self.form == Form::Propagators && self.breadth(&sum) > FEW_VALUES {
            let copy = match self.cases(&sum) {
                Some(cases) => self.variable("copy", cases.into_iter().map(|case| case.0)),
                None => {
                    let (low, high) = self.ends(&sum);
                    self.declare("copy", Ranges::between(low, high), true)
                }
            };
            self.zero_if(TRUE, sum - copy);
            return copy;
        }
        if self.form == Form::Propagators && sum.terms.is_empty() {
            return self.variable("constant", [sum.constant]);
        }
        let values: Vec<i64> = self.cases(&sum).into_iter().flatten().map(|case| case.0).collect();
        let variable = self.variable("copy", values.iter().copied());
        self.table(&[sum, variable.into()], &values.iter().flat_map(|&value| [value; 2]).collect::<Vec<_>>());
        variable
    }

    /// The index has at most one term, and only values within the array.
    pub(crate) fn element(&mut self, index: &Sum, items: &[Sum], result: &Sum) {
        let cases = self.cases(index).unwrap_or_default();
        let choices: Vec<(Truth, &Sum)> = cases.iter().map(|&(at, chosen)| (chosen, &items[at as usize - 1])).collect();
        if result.terms.len() <= 1 && choices.iter().all(|(_, item)| item.terms.is_empty()) {
            let pairs: Vec<i64> =
                cases.iter().zip(&choices).flat_map(|(case, (_, item))| [case.0, item.constant]).collect();
            return self.table(&[index.clone(), result.clone()], &pairs);
        }
        if self.form == Form::Propagators && self.breadth(result) > 2 && choices.len() > 1 {
            self.keep_element(index, items, result);
            for &(chosen, item) in &choices {
                let difference = (item.clone() - result.clone()).collected();
                if self.breadth(result) > FEW_VALUES {
                    break;
                } else if item.terms.is_empty() {
                    self.zero_if(chosen, difference);
                } else {
                    self.by_pairs(chosen, &difference, Comparison::Equal);
                }
            }
        } else {
            for &(chosen, item) in &choices {
                self.zero_if(chosen, item.clone() - result.clone());
            }
        }
        if self.breadth(result) > FEW_VALUES || choices.iter().any(|(_, item)| item.terms.len() > 1) {
            return;
        }
        // A value of the result needs an item that can have it.
        for (value, has_it) in self.cases(result).unwrap_or_default() {
            let can_have = |&&(_, item): &&(Truth, &Sum)| self.is_zero(item.clone() - value) != FALSE;
            let sources: Vec<Truth> = choices.iter().filter(can_have).map(|choice| choice.0).collect();
            if sources.len() < choices.len() {
                self.any(&sources, Guards::only(has_it));
            }
        }
    }

    fn keep_element(&mut self, index: &Sum, items: &[Sum], result: &Sum) {
        let (first, index) = (1 - index.constant, self.plain(&(index.clone() - index.constant)));
        // Only the items that the index can reach are worth a variable.
        let (low, high) = self.domain(index).ends().unwrap_or_default();
        let array =
            items[(low - first) as usize..=(high - first) as usize].iter().map(|item| self.plain(item)).collect();
        let result = self.plain(result);
        self.model.add(Constraint::Element { index, first: low, array, result });
    }

    pub(crate) fn all_different(&mut self, members: &[Sum]) -> Result<(), String> {
        let (plain, wide): (Vec<&Sum>, Vec<&Sum>) = members.iter().partition(|member| member.terms.len() <= 1);
        if wide.len() * members.len() > MAX_WIDE_PAIRS {
            return Err(format!("an all-different over such large domains can have at most {MAX_WIDE_PAIRS} pairs"));
        }
        for (at, &member) in wide.iter().enumerate() {
            for &other in plain.iter().chain(&wide[..at]) {
                self.compare(member.clone() - other.clone(), true, !Guards::only(TRUE));
            }
        }
        // Numbers differ exactly if their negatives do.
        let sign = if plain.iter().flat_map(|member| &member.terms).all(|&(weight, _)| weight == -1) { -1 } else { 1 };
        let shifted = |member: &Sum| {
            let member = member.clone() * sign;
            (self.plain(&(member.clone() - member.constant)), member.constant)
        };
        let members: Vec<(Variable, i64)> = plain.into_iter().map(shifted).collect();
        self.model.all_different_with_offsets(members);
        Ok(())
    }

    pub(crate) fn circuit(&mut self, successors: &[Sum], first: i64) {
        let successors = successors.iter().map(|successor| self.plain(successor)).collect();
        self.model.add(Constraint::Circuit { successors, first });
    }
}
