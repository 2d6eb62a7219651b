//! The program's search annotations as the model's order of decisions.

use super::lowering::Terms;
use super::program::{Int, Program, Type};
use crate::cnf::{Pick, Tier};
use crate::lower::{Form, Truth, Writer};
use crate::model::{Decision, Model};
use crate::sorting::Arrange;

/// A variable may be named in many annotations, so the values of all are limited.
const MAX_VALUES: usize = Model::MAX_VALUES;

pub(super) fn guide(program: &Program, terms: &Terms<'_>, writer: &Writer) -> Vec<Tier<Decision>> {
    let (mut tiers, mut values) = (Vec::new(), 0);
    for search in &program.searches {
        let mut tier = search.with(Vec::new());
        for &variable in &search.members {
            let mut sum = terms.int(Int::Variable(variable));
            let elements = terms.elements(variable);
            let size = |term: &(i64, _)| if writer.form == Form::Clauses { writer.size_of(term.1) } else { 1 };
            values += elements.len() + sum.terms.iter().map(size).sum::<usize>();
            if values > MAX_VALUES {
                break;
            }
            // Digits and elements are decided one by one, and cannot be ranked against whole numbers.
            if sum.terms.len() > 1 || program.variables[variable].kind == Type::Set {
                tier.pick = Pick::First;
            }
            sum.terms.arrange_by_key(|&(weight, _)| std::cmp::Reverse(weight.unsigned_abs()));
            tier.members.extend(sum.terms.iter().map(|&(weight, variable)| match writer.condition_of(variable) {
                Some(condition) => Decision::Truth(if weight > 0 { condition } else { !condition }),
                None => Decision::Term { weight, variable, offset: sum.constant },
            }));
            // A set takes its least element first, or its greatest.
            let mut truths: Vec<Truth> = elements.iter().map(|element| element.1).collect();
            if search.descends {
                truths.reverse();
            }
            tier.members.extend(truths.into_iter().filter_map(|truth| match truth {
                Truth::If(condition) => Some(Decision::Truth(if search.descends { condition } else { !condition })),
                Truth::Known(_) => None,
            }));
        }
        tiers.push(tier);
    }
    tiers
}
