//! Writes a whole model anew in one of the two forms. Its variables keep their numbers, and new ones come after them.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::writer::{Form, Guards, TRUE, Truth, Writer};
use crate::error::{Error, Result};
use crate::model::{
    Comparison, Condition, Constraint, Decision, Linear, Model, Ranges, Solution, Sum, Test, Variable, VariableData,
};

/// A model in one form, and the way back to the solutions of the one that it was made from.
pub(crate) struct Lowered<'a> {
    original: &'a Model,
    pub(crate) model: Cow<'a, Model>,
    /// The variables that have become sums of digits. In the lowered model they have just their least value.
    digits: HashMap<Variable, Sum>,
}

impl<'a> Lowered<'a> {
    pub(crate) fn new(original: &'a Model, form: Form) -> Result<Self> {
        original.validate()?;
        let mut lowered = Self { original, model: Cow::Borrowed(original), digits: HashMap::new() };
        let is_fit = if form == Form::Clauses { original.is_encodable() } else { original.suits_propagators };
        if !is_fit {
            lowered.model = Cow::Owned(lowered.write(form).map_err(Error::TooLarge)?);
        }
        Ok(lowered)
    }

    pub(crate) fn is_original(&self) -> bool {
        matches!(self.model, Cow::Borrowed(_))
    }

    /// The solution of the original that a solution of the lowered model stands for.
    pub(crate) fn restore<'s>(&self, solution: &'s Solution) -> Cow<'s, Solution> {
        if self.is_original() {
            return Cow::Borrowed(solution);
        }
        let mut values = solution.values[..self.original.variables.len()].to_vec();
        for (variable, sum) in &self.digits {
            values[variable.index()] = sum.value(&solution.values);
        }
        let restored = self.original.solution(values);
        Cow::Owned(Solution {
            bound: if self.model.goal.is_some() { solution.bound } else { restored.bound },
            ..restored
        })
    }

    fn write(&mut self, form: Form) -> Result<Model, String> {
        let original = self.original;
        let mut writer = Writer::new(original.with_only(&[]), form, Writer::WIDEST);
        if original.variables.iter().any(|variable| variable.size == 0) {
            for variable in writer.model.variables.iter_mut().filter(|variable| variable.is_wide) {
                *variable = VariableData::new(String::new(), Ranges::default(), false);
            }
            return Ok(writer.model);
        }
        if form == Form::Clauses {
            self.spell_wide_variables(&mut writer)?;
        }
        for constraint in &original.constraints {
            writer.hiding = constraint.variables().iter().any(|variable| original.variables[variable.index()].hidden);
            self.rewrite(constraint, &mut writer)?;
            writer.check()?;
        }
        let mut model = writer.model;
        let stays = |constraint: &&Constraint| constraint.is_encodable() && !self.has_digits(constraint);
        model.implied.extend(original.implied.iter().filter(stays).cloned());
        model.goal = original.goal.clone();
        if let Some(goal) = &mut model.goal {
            goal.sum = self.sum(&goal.sum);
        }
        model.leading.clone_from(&original.leading);
        model.guide.clone_from(&original.guide);
        for tier in &mut model.guide {
            tier.members.retain(|member| match member {
                Decision::Term { variable, .. } | Decision::Truth(Condition { variable, .. }) => {
                    !self.digits.contains_key(variable)
                }
            });
        }
        model.suits_propagators = form == Form::Propagators;
        Ok(model)
    }

    fn spell_wide_variables(&mut self, writer: &mut Writer) -> Result<(), String> {
        for (variable, data) in self.original.variables().zip(&self.original.variables).filter(|(_, data)| data.is_wide)
        {
            let VariableData { name, domain, hidden, .. } = data;
            if !domain.is_bounded() {
                return Err(format!("`{name}` has no bounds, and this needs clauses, which cannot do without"));
            }
            let (low, high) = domain.ends().unwrap_or_default();
            writer.model.variables[variable.index()] = VariableData::new(name.clone(), Ranges::of_values([low]), false);
            writer.hiding = *hidden;
            let digits = writer.digits(name, low, high);
            writer.within(&digits, domain, Guards::only(TRUE));
            self.digits.insert(variable, digits);
        }
        Ok(())
    }

    fn has_digits(&self, constraint: &Constraint) -> bool {
        !self.digits.is_empty() && constraint.variables().iter().any(|variable| self.digits.contains_key(variable))
    }

    fn number(&self, variable: Variable) -> Sum {
        self.digits.get(&variable).cloned().unwrap_or_else(|| variable.into())
    }

    /// A variable with one value becomes a constant, as the writer expects.
    fn sum(&self, sum: &Sum) -> Sum {
        let term = |&(weight, variable): &(i64, Variable)| {
            let single = self.original.variables[variable.index()].domain.single();
            single.map_or_else(|| self.number(variable), Sum::from) * weight
        };
        sum.terms.iter().map(term).sum::<Sum>() + sum.constant
    }

    fn truth(&self, condition: Condition, writer: &mut Writer) -> Truth {
        let Some(digits) = self.digits.get(&condition.variable) else { return Truth::If(condition) };
        let (low, high) = writer.ends(digits);
        let near = |value: i64| i128::from(value).clamp(low - 1, high + 1) as i64;
        let passes = match condition.test {
            Test::Is(value) => writer.is_zero(digits.clone() - near(value)),
            Test::AtMost(bound) => writer.is_at_most_zero(digits.clone() - near(bound)),
        };
        if condition.holds { passes } else { !passes }
    }

    fn rewrite(&self, constraint: &Constraint, writer: &mut Writer) -> Result<(), String> {
        let is_open = writer.form == Form::Propagators || self.has_digits(constraint);
        let number = |&variable: &Variable| self.sum(&variable.into());
        match constraint {
            Constraint::Arithmetic(operation, operands) => {
                writer.arithmetic(*operation, operands.each_ref().map(|sum| self.sum(sum)))?;
            }
            Constraint::Maximum { items, result } => {
                writer.maximum(&items.iter().map(|item| self.sum(item)).collect::<Vec<_>>(), &self.sum(result));
            }
            Constraint::Cumulative { tasks, capacity } => {
                let tasks: Vec<[Sum; 3]> = tasks.iter().map(|task| task.each_ref().map(|sum| self.sum(sum))).collect();
                writer.cumulative(&tasks, &self.sum(capacity))?;
            }
            Constraint::Disjunctive(tasks) => {
                let tasks: Vec<[Sum; 2]> = tasks.iter().map(|task| task.each_ref().map(|sum| self.sum(sum))).collect();
                writer.disjunctive(&tasks)?;
            }
            Constraint::Linear(Linear { guard, sum, comparison }) if is_open => {
                let guards = Guards::only(guard.map_or(TRUE, |guard| self.truth(guard, writer)));
                let sum = self.sum(sum);
                match comparison {
                    Comparison::Equal => writer.compare(sum, true, guards),
                    Comparison::NotEqual => writer.compare(sum, true, !guards),
                    Comparison::AtMost => writer.compare(sum, false, guards),
                    Comparison::Greater => writer.compare(sum, false, !guards),
                    Comparison::AtLeast => writer.compare(-sum, false, guards),
                    Comparison::Less => writer.compare(-sum, false, !guards),
                }
            }
            Constraint::Element { index, first, array, result } if is_open => {
                self.element(*index, *first, &array.iter().map(number).collect::<Vec<_>>(), &number(result), writer);
            }
            _ if !self.has_digits(constraint) => writer.model.add(constraint.clone()),
            Constraint::Clause(conditions) => {
                let truths: Vec<Truth> = conditions.iter().map(|&condition| self.truth(condition, writer)).collect();
                writer.clause(truths);
            }
            Constraint::Cardinality { conditions, least, most } => {
                let truths: Vec<Truth> = conditions.iter().map(|&condition| self.truth(condition, writer)).collect();
                let count: Sum = truths.into_iter().map(|truth| writer.indicator(truth)).sum();
                let [least, most] = [least, most].map(|&bound| bound.min(conditions.len() + 1) as i64);
                writer.at_most_zero_if(TRUE, Sum::from(least) - count.clone());
                writer.at_most_zero_if(TRUE, count - most);
            }
            Constraint::AllDifferent(members) => {
                writer.all_different(
                    &members.iter().map(|(member, offset)| number(member) + *offset).collect::<Vec<_>>(),
                )?;
            }
            _ => return Err(format!("a {} constraint has a variable with too many values", constraint.name())),
        }
        Ok(())
    }

    /// The writer wants an index that has only values within the array.
    fn element(&self, index: Variable, first: i64, items: &[Sum], result: &Sum, writer: &mut Writer) {
        let within = Ranges::between(first.into(), i128::from(first) + items.len() as i128 - 1);
        let domain = writer.domain(index).intersection(&within);
        if domain.size() == 0 {
            return writer.clause([]);
        }
        let mut own = self.sum(&index.into());
        if domain != *writer.domain(index) {
            let kept = writer.integer("index", &domain, false);
            writer.zero_if(TRUE, own - kept.clone());
            own = kept;
        }
        writer.element(&(own - first + 1), items, result);
    }
}
