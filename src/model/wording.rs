//! Constraints in words, for explanations.

use hashbrown::HashMap;

use super::{Comparison, Condition, Constraint, Linear, Model, Quantity, Test, Variable};
use crate::cnf::shortened;

/// A model, and the quantities whose names and values stand for those of its variables.
struct Words<'a> {
    model: &'a Model,
    quantities: HashMap<usize, &'a Quantity>,
}

impl Words<'_> {
    fn name(&self, variable: Variable) -> &str {
        self.quantities
            .get(&variable.index())
            .map_or(&self.model.variables[variable.index()].name, |quantity| &quantity.name)
    }

    fn value(&self, variable: Variable, value: i64) -> String {
        let quantity = self.quantities.get(&variable.index());
        quantity.map_or_else(|| value.to_string(), |quantity| quantity.label(value).to_string())
    }
}

impl Model {
    /// Each quantity must have the values of its variable.
    pub(crate) fn constraint_text<'a>(
        &'a self,
        place: usize,
        quantities: impl IntoIterator<Item = &'a Quantity>,
    ) -> String {
        let quantities = quantities.into_iter().map(|quantity| (quantity.variable.index(), quantity)).collect();
        self.constraints[place].text(&Words { model: self, quantities })
    }
}

impl Condition {
    fn text(self, words: &Words<'_>) -> String {
        let (name, label) = (words.name(self.variable), |value| words.value(self.variable, value));
        match (self.test, self.holds) {
            _ if words.model.variables[self.variable.index()].is_boolean()
                && label(1) == "1"
                && self.is_met_by(0) != self.is_met_by(1) =>
            {
                format!("{}{name}", if self.is_met_by(1) { "" } else { "not " })
            }
            (Test::Is(value), true) => format!("{name} = {}", label(value)),
            (Test::Is(value), false) => format!("{name} != {}", label(value)),
            (Test::AtMost(bound), true) => format!("{name} <= {}", label(bound)),
            (Test::AtMost(bound), false) => format!("{name} > {}", label(bound)),
        }
    }
}

impl Constraint {
    fn text(&self, words: &Words<'_>) -> String {
        let all = |conditions: &[Condition], between: &str| {
            conditions.iter().map(|condition| condition.text(words)).collect::<Vec<_>>().join(between)
        };
        shortened(match self {
            Self::Clause(conditions) | Self::Cardinality { conditions, .. } if conditions.is_empty() => {
                "a choice that has no alternative".into()
            }
            Self::Clause(conditions) => all(conditions, " or "),
            &Self::Cardinality { ref conditions, least, most } => {
                let number = match least {
                    _ if least == most => format!("exactly {least}"),
                    _ if most >= conditions.len() => format!("at least {least}"),
                    0 => format!("at most {most}"),
                    _ => format!("from {least} to {most}"),
                };
                format!("{number} of: {}", all(conditions, ", "))
            }
            Self::AllDifferent(members) => {
                let member = |&(variable, offset): &(Variable, i64)| match offset {
                    0 => words.name(variable).to_owned(),
                    _ => format!(
                        "{} {} {}",
                        words.name(variable),
                        if offset < 0 { '-' } else { '+' },
                        offset.unsigned_abs()
                    ),
                };
                format!("all differ: {}", members.iter().map(member).collect::<Vec<_>>().join(", "))
            }
            Self::Linear(linear) => linear.text(words),
            _ => format!(
                "{} over {}",
                self.name(),
                self.variables().into_iter().map(|variable| words.name(variable)).collect::<Vec<_>>().join(", ")
            ),
        })
    }
}

impl Linear {
    fn text(&self, words: &Words<'_>) -> String {
        let mut sum = String::new();
        for &(weight, variable) in &self.sum.terms {
            sum += [["", "-"], [" + ", " - "]][usize::from(!sum.is_empty())][usize::from(weight < 0)];
            sum.extend((weight.unsigned_abs() != 1).then(|| format!("{} * ", weight.unsigned_abs())));
            sum += words.name(variable);
        }
        let sign = match self.comparison {
            Comparison::Less => "<",
            Comparison::AtMost => "<=",
            Comparison::Equal => "=",
            Comparison::NotEqual => "!=",
            Comparison::AtLeast => ">=",
            Comparison::Greater => ">",
        };
        let guard = self.guard.map(|guard| format!("if {}, then ", guard.text(words))).unwrap_or_default();
        format!("{guard}{} {sign} {}", if sum.is_empty() { "0" } else { &sum }, -self.sum.constant)
    }
}
