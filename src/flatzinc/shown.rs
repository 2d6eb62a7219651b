//! Finds the variables whose values follow from those of the outputs.
//!
//! Solutions are told apart by their outputs alone. A variable that follows from them can take part in that without
//! changing the count, which lets the search decide on it. Every other variable must be hidden.

use hashbrown::HashSet;

use super::Type;
use super::program::{Atom, Control, Int, Program, Rule, SetRelation, Statement};
use crate::cnf::Jagged;
use crate::model::Ranges;

/// The objective counts as an output, since only solutions with its best value are told.
pub(super) fn shown(program: &Program, domains: &[Ranges], watchers: &Jagged<u32>) -> Vec<bool> {
    let items = program.outputs.iter().flat_map(|output| &output.items);
    let outputs = items.filter_map(|item| if let Atom::Variable(number) = item { Some(*number) } else { None });
    let fixed =
        (0..domains.len()).filter(|&at| domains[at].size() == u64::from(program.variables[at].kind != Type::Set));
    let mut found: Vec<usize> = outputs.chain(fixed).chain(program.goal.and_then(|goal| goal.0.variable())).collect();
    // For each rule, how often it names a variable that is not known to follow.
    let mut unknown = vec![0u32; program.rules.len()];
    watchers.items().iter().for_each(|&rule| unknown[rule as usize] += 1);
    let mut due: Vec<u32> = (0..unknown.len() as u32).filter(|&rule| unknown[rule as usize] == 1).collect();
    // The values of which it is known whether a variable has them, and their number for each variable.
    let (mut known, mut told, mut tellings) = (vec![false; domains.len()], HashSet::new(), vec![0; domains.len()]);
    loop {
        while let Some(variable) = found.pop() {
            for &rule in watchers[variable].iter().filter(|_| !known[variable]) {
                unknown[rule as usize] -= 1;
                due.extend((unknown[rule as usize] == 1).then_some(rule));
            }
            known[variable] = true;
        }
        let Some(rule) = due.pop().map(|rule| &program.rules[rule as usize].1) else { return known };
        let Some(last) = rule.variables().into_iter().find(|&variable| !known[variable]) else { continue };
        if let Some(value) = tested_value(rule, last).filter(|&value| domains[last].contains(value)) {
            tellings[last] += u64::from(told.insert((last, value)));
            found.extend((tellings[last] + 1 >= domains[last].size()).then_some(last));
        }
        found.extend(determines(rule, last).then_some(last));
    }
}

/// The value, if the rule ties a flag to whether the variable has that value.
fn tested_value(rule: &Rule, variable: usize) -> Option<i64> {
    let Rule::Tied(Statement::Linear { terms, is_equation: true, bound }, Control { half: false, .. }) = rule else {
        return None;
    };
    let (mut weight, mut rest) = (0, *bound);
    for &(factor, int) in terms {
        match int {
            Int::Fixed(value) => rest = rest.checked_sub(factor.checked_mul(value)?)?,
            Int::Variable(other) => weight = Some(factor).filter(|_| other == variable)?,
        }
    }
    (rest.checked_rem(weight)? == 0).then(|| rest / weight)
}

/// Whether the rule leaves the variable, which it names once, at most one value when all its others have one.
fn determines(rule: &Rule, variable: usize) -> bool {
    let it = Int::Variable(variable);
    match rule {
        Rule::Tied(_, control) if control.flag == it => !control.half,
        Rule::Tied(Statement::Sets(SetRelation::Equal, ..), control) => control.settled() == Some(true),
        Rule::Tied(..) => {
            rule.equation().is_some_and(|(terms, _)| terms.iter().any(|&(weight, int)| int == it && weight != 0))
        }
        Rule::Odd(_) => true,
        Rule::Arithmetic(_, [.., result])
        | Rule::Extremum { result, .. }
        | Rule::Element { result, .. }
        | Rule::Cardinality(_, result) => *result == it,
        Rule::SetAlgebra(_, [.., result]) | Rule::SetElement { result, .. } => result.variable() == Some(variable),
        Rule::Table { columns, tuples } => columns.iter().position(|&column| column == it).is_some_and(|at| {
            let mut values = hashbrown::HashMap::new();
            tuples
                .chunks(columns.len())
                .all(|row| *values.entry((&row[..at], &row[at + 1..])).or_insert(row[at]) == row[at])
        }),
        Rule::AllDifferent(_) | Rule::Circuit { .. } | Rule::Cumulative { .. } | Rule::Disjunctive(_) => false,
    }
}
