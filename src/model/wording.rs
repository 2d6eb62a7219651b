//! Constraints in words, for explanations.

use super::{Comparison, Condition, Constraint, Linear, Model, Test, Variable};
use crate::cnf::shortened;

type Names<'a, 'n> = &'a dyn Fn(Variable) -> &'n str;

impl Condition {
    fn text(self, model: &Model, name: Names<'_, '_>) -> String {
        let name = name(self.variable);
        match (self.test, self.holds) {
            _ if model.domain(self.variable) == [0, 1] && self.is_met_by(0) != self.is_met_by(1) => {
                format!("{}{name}", if self.is_met_by(1) { "" } else { "not " })
            }
            (Test::Is(value), true) => format!("{name} = {value}"),
            (Test::Is(value), false) => format!("{name} != {value}"),
            (Test::AtMost(bound), true) => format!("{name} <= {bound}"),
            (Test::AtMost(bound), false) => format!("{name} > {bound}"),
        }
    }
}

impl Constraint {
    pub(crate) fn text(&self, model: &Model, name: Names<'_, '_>) -> String {
        let all = |conditions: &[Condition], between: &str| {
            conditions.iter().map(|condition| condition.text(model, name)).collect::<Vec<_>>().join(between)
        };
        shortened(match self {
            Self::Clause(conditions) if conditions.is_empty() => "one of no alternatives".into(),
            Self::Clause(conditions) => all(conditions, " or "),
            Self::Cardinality { conditions, least, most } => {
                format!("from {least} to {} of: {}", conditions.len().min(*most), all(conditions, ", "))
            }
            Self::AllDifferent(members) => {
                let member = |&(variable, offset): &(Variable, i64)| match offset {
                    0 => name(variable).to_owned(),
                    _ => format!("{} {} {}", name(variable), if offset < 0 { '-' } else { '+' }, offset.unsigned_abs()),
                };
                format!("all differ: {}", members.iter().map(member).collect::<Vec<_>>().join(", "))
            }
            Self::Linear(linear) => linear.text(model, name),
            _ => format!(
                "{} over {}",
                self.name(),
                self.variables().into_iter().map(name).collect::<Vec<_>>().join(", ")
            ),
        })
    }
}

impl Linear {
    fn text(&self, model: &Model, name: Names<'_, '_>) -> String {
        let mut sum = String::new();
        for &(weight, variable) in &self.sum.terms {
            sum += [["", "-"], [" + ", " - "]][usize::from(!sum.is_empty())][usize::from(weight < 0)];
            sum.extend((weight.unsigned_abs() != 1).then(|| format!("{} * ", weight.unsigned_abs())));
            sum += name(variable);
        }
        let sign = match self.comparison {
            Comparison::Less => "<",
            Comparison::AtMost => "<=",
            Comparison::Equal => "=",
            Comparison::NotEqual => "!=",
            Comparison::AtLeast => ">=",
            Comparison::Greater => ">",
        };
        let guard = self.guard.map(|guard| format!("if {}, then ", guard.text(model, name))).unwrap_or_default();
        format!("{guard}{} {sign} {}", if sum.is_empty() { "0" } else { &sum }, -self.sum.constant)
    }
}
