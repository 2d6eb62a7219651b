//! Carries out a plan: makes the variables, and hands each rule to what writes it.

use super::Value;
use super::outputs::Item;
use super::plan::Plan;
use super::program::{Atom, Control, Int, Program, Rule, Set, SetRelation, Statement, Type};
use super::sets::Elements;
use crate::error::Result;
use crate::lower::{FALSE, Form, Guards, TRUE, Truth, Writer};
use crate::model::{INFINITY, Model, Sum};
use crate::sorting::Arrange;

/// What the program's variables have become.
pub(super) struct Terms<'a> {
    program: &'a Program,
    plan: &'a Plan,
    /// By root.
    integers: Vec<Sum>,
    sets: Vec<Vec<(i64, Truth)>>,
}

pub(super) fn lower<'a>(program: &'a Program, plan: &'a Plan) -> Result<(Terms<'a>, Writer)> {
    let count = program.variables.len();
    let mut terms = Terms { program, plan, integers: vec![Sum::default(); count], sets: vec![Vec::new(); count] };
    let mut writer = Writer::new(Model::new(), plan.form, plan.widest);
    let check = |writer: &Writer, line: u64| writer.check().map_err(|cause| program.error(line, cause));
    for (root, variable) in program.variables.iter().enumerate().filter(|&(at, _)| plan.aliases[at].root == at) {
        writer.hiding = !plan.shown[root];
        // Stored files have the names of the model for clauses.
        let name = if plan.form == Form::Clauses { &variable.name } else { variable.title() };
        let domain = &plan.domains[root];
        if variable.kind == Type::Set {
            terms.sets[root] =
                domain.values().map(|element| (element, writer.fresh_truth(&format!("{element} in {name}")))).collect();
        } else if plan.definitions[root].is_none() {
            terms.integers[root] = writer.integer(name, domain, !plan.whole[root]);
        }
        check(&writer, variable.line)?;
    }
    // The objective's sum may name flags, so it is defined last.
    let mut views: Vec<(usize, usize)> = (0..count).filter_map(|root| Some((root, plan.definitions[root]?))).collect();
    views.arrange_by_key(|&(_, rule)| program.rules[rule].1.equation().is_some());
    for (root, rule) in views {
        let (line, rule) = &program.rules[rule];
        writer.hiding = !terms.is_shown(rule);
        terms.define(root, rule, &mut writer);
        check(&writer, *line)?;
    }
    let rules = || program.rules.iter().zip(&plan.absorbed).filter(|(_, absorbed)| !**absorbed).map(|(rule, _)| rule);
    for (_, rule) in rules().filter(|(_, rule)| plan.form == Form::Clauses && speaks_of_values(rule)) {
        let operands = rule.variables().into_iter().map(|variable| &terms.integers[plan.aliases[variable].root]);
        writer.by_value.extend(operands.flat_map(|sum| &sum.terms).map(|term| term.1));
    }
    if let Some(at) = (0..count).find(|&at| terms.int(Int::Variable(at)).saturated) {
        return Err(program.error(program.variables[at].line, "values, offsets and sums must stay within 2^61 of 0"));
    }
    for (line, rule) in rules() {
        writer.hiding = !terms.is_shown(rule);
        terms.write(rule, &mut writer).map_err(|cause| program.error(*line, cause))?;
        check(&writer, *line)?;
    }
    writer.hiding = false;
    Ok((terms, writer))
}

fn speaks_of_values(rule: &Rule) -> bool {
    match rule {
        Rule::Tied(Statement::Linear { is_equation, .. }, _) => *is_equation && rule.equation().is_none(),
        Rule::Extremum { .. } | Rule::Cardinality(..) | Rule::Cumulative { .. } | Rule::Disjunctive(_) => false,
        _ => true,
    }
}

impl Terms<'_> {
    fn is_shown(&self, rule: &Rule) -> bool {
        rule.variables().into_iter().all(|variable| self.plan.shown[self.plan.aliases[variable].root])
    }

    pub(super) fn int(&self, int: Int) -> Sum {
        match int {
            Int::Fixed(value) => value.into(),
            Int::Variable(variable) => {
                let alias = self.plan.aliases[variable];
                let [scale, offset] = [alias.scale, alias.offset].map(i64::try_from);
                let sum = self.integers[alias.root].clone() * scale.unwrap_or(0) + offset.unwrap_or(0);
                Sum { saturated: sum.saturated || scale.is_err() || offset.is_err(), ..sum }
            }
        }
    }

    /// Those that a set variable may have; none for another variable.
    pub(super) fn elements(&self, variable: usize) -> &[(i64, Truth)] {
        &self.sets[variable]
    }

    fn ints(&self, ints: &[Int]) -> Vec<Sum> {
        ints.iter().map(|&int| self.int(int)).collect()
    }

    fn set<'s>(&'s self, set: &'s Set) -> Elements<'s> {
        match set {
            Set::Fixed(ranges) => Elements::Fixed(ranges),
            Set::Variable(variable) => Elements::Open(&self.sets[*variable]),
        }
    }

    fn truth(&self, int: Int, writer: &mut Writer) -> Truth {
        writer.is_zero(self.int(int) - 1)
    }

    /// The weighted sum less the bound.
    fn excess(&self, terms: &[(i64, Int)], bound: i64) -> Sum {
        terms.iter().map(|&(weight, int)| self.int(int) * weight).sum::<Sum>() - bound
    }

    /// The root counts as 0 until it is defined here.
    fn define(&mut self, root: usize, rule: &Rule, writer: &mut Writer) {
        let Rule::Tied(Statement::Linear { terms, is_equation, bound }, control) = rule else { return };
        let excess = self.excess(terms, *bound);
        let of_root =
            |int: Int| int.variable().map(|variable| self.plan.aliases[variable]).filter(|alias| alias.root == root);
        self.integers[root] = if let Some(alias) = of_root(control.flag) {
            let truth = if *is_equation { writer.is_zero(excess) } else { writer.is_at_most_zero(excess) };
            // Both the flag and its root have two values, so the scale is 1 or -1.
            (writer.indicator(if control.truth { truth } else { !truth }) - alias.offset as i64) * alias.scale as i64
        } else {
            let weight: i128 =
                terms.iter().filter_map(|&(weight, int)| Some(of_root(int)?.scale * i128::from(weight))).sum();
            let (sum, (low, high)) =
                ((excess * -weight as i64).collected(), self.plan.domains[root].ends().unwrap_or_default());
            if low > -INFINITY {
                writer.at_most_zero_if(TRUE, Sum::from(low) - sum.clone());
            }
            if high < INFINITY {
                writer.at_most_zero_if(TRUE, sum.clone() - high);
            }
            sum
        };
    }

    fn write(&self, rule: &Rule, writer: &mut Writer) -> Result<(), String> {
        match rule {
            Rule::Tied(statement, control) => self.statement(statement, *control, writer),
            Rule::Odd(items) => {
                let odd = items.iter().fold(FALSE, |odd, &item| {
                    let difference = writer.indicator(odd) - self.int(item);
                    !writer.is_zero(difference)
                });
                writer.clause([odd]);
            }
            Rule::Arithmetic(operation, operands) => {
                return writer.arithmetic(*operation, operands.map(|int| self.int(int)));
            }
            Rule::Extremum { is_max, items, result } => {
                let signed = |&int: &Int| self.int(int) * if *is_max { 1 } else { -1 };
                writer.maximum(&items.iter().map(signed).collect::<Vec<_>>(), &signed(result));
            }
            Rule::Element { index, items, result } => {
                writer.element(&self.int(*index), &self.ints(items), &self.int(*result))
            }
            Rule::Cardinality(set, size) => {
                let excess = writer.size(self.set(set)) - self.int(*size);
                writer.zero_if(TRUE, excess);
            }
            Rule::SetAlgebra(operation, sets) => {
                writer.set_algebra(*operation, sets.each_ref().map(|set| self.set(set)))
            }
            Rule::SetElement { index, items, result } => {
                for (at, chosen) in writer.cases(&self.int(*index)).unwrap_or_default() {
                    writer.relate_sets(
                        SetRelation::Equal,
                        [self.set(&items[at as usize - 1]), self.set(result)],
                        Guards::only(chosen),
                    );
                    writer.check()?;
                }
            }
            Rule::AllDifferent(members) => return writer.all_different(&self.ints(members)),
            Rule::Table { columns, tuples } => writer.table(&self.ints(columns), tuples),
            Rule::Circuit { successors, first } => writer.circuit(&self.ints(successors), *first),
            Rule::Cumulative { tasks, capacity } => {
                let tasks: Vec<[Sum; 3]> = tasks.iter().map(|task| task.map(|int| self.int(int))).collect();
                return writer.cumulative(&tasks, &self.int(*capacity));
            }
            Rule::Disjunctive(tasks) => {
                return writer.disjunctive(&tasks.iter().map(|task| task.map(|int| self.int(int))).collect::<Vec<_>>());
            }
        }
        Ok(())
    }

    fn statement(&self, statement: &Statement, control: Control, writer: &mut Writer) {
        let flag = self.truth(control.flag, writer);
        let guards = if control.half { Guards::only(flag) } else { Guards::exactly(flag) };
        let guards = if control.truth { guards } else { !guards };
        match statement {
            Statement::Linear { terms, is_equation, bound } => {
                writer.compare(self.excess(terms, *bound), *is_equation, guards)
            }
            Statement::Clause(lits) => {
                let truths: Vec<Truth> =
                    lits.iter().map(|&(int, value)| writer.is_zero(self.int(int) - i64::from(value))).collect();
                writer.any(&truths, guards);
            }
            Statement::Member(item, set) => writer.member(&self.int(*item), self.set(set), guards),
            Statement::Sets(relation, left, right) => {
                writer.relate_sets(*relation, [self.set(left), self.set(right)], guards)
            }
        }
    }

    /// How to find an output's value in a solution.
    pub(super) fn item(&self, atom: &Atom, writer: &Writer) -> Item {
        match *atom {
            Atom::Bool(truth) => Item::Fixed(Value::Bool(truth)),
            Atom::Int(value) => Item::Fixed(Value::Int(value)),
            Atom::Float(value) => Item::Fixed(Value::Float(value)),
            Atom::Set(ref elements) => Item::Fixed(Value::Set(elements.clone())),
            Atom::Variable(variable) => {
                let reading = || writer.reading(&self.int(Int::Variable(variable)));
                match self.program.variables[variable].kind {
                    Type::Bool => Item::Bool(variable, reading()),
                    Type::Int => Item::Int(variable, reading()),
                    Type::Float => Item::Float(variable, reading(), self.program.variables[variable].scale),
                    Type::Set => Item::Set(variable, self.sets[variable].clone()),
                }
            }
        }
    }
}
