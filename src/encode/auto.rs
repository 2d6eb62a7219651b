//! What `auto` chooses, from a model's shape. docs/choosing.md has the measurements behind it.

use super::amo::PAIRWISE;
use super::takers::takers;
use super::{Coding, Encoding, Purpose};
use crate::model::{Constraint, Model, Test, Variable};

/// Groups past `PAIRWISE` stay pairwise up to the first figure, if the whole model then has at most the second in pairs:
/// where every all-different uses up its values and every table is binary, so that the search is long and learns better on pairs;
const PAIRWISE_IF_TIGHT: (usize, usize) = (100, 5_000_000);
/// and for the engines that do not learn, which lose their way among a counter's auxiliaries.
const PAIRWISE_WITHOUT_LEARNING: (usize, usize) = (512, 30_000_000);

/// A variable that needs both its values and their order is spelt by values up to this size. Beyond it the order comes
/// first, since that needs no at-most-one clauses.
const MAX_LADDER: usize = 64;

pub(super) struct Choices {
    pub(super) codings: Vec<Coding>,
    /// For each variable, whether it may have several values on.
    pub(super) multivalued: Vec<bool>,
    /// The largest at-most-one group that is pairwise under `Amo::Auto`.
    pub(super) pairwise: usize,
    /// The members of all-differents that use up their values. Giving one a value settles far more than ruling one out.
    pub(super) tight: Vec<Variable>,
}

pub(super) fn choose(model: &Model, constraints: &[&Constraint], encoding: Encoding, purpose: Purpose) -> Choices {
    let by_values = matches!(purpose, Purpose::Enumerate { by_values: true, .. });
    let (codings, multivalued) = codings(model, constraints, if by_values { Encoding::Direct } else { encoding });
    let mut choices = Choices { codings, multivalued, pairwise: PAIRWISE, tight: Vec::new() };
    let Purpose::Solve { learns } = purpose else { return choices };
    let direct = model.variables.iter().zip(&choices.codings).filter(|(_, coding)| **coding == Coding::Direct);
    let (mut pairs, mut is_loose) =
        (direct.map(|(variable, _)| variable.values().len().pow(2) / 2).sum::<usize>(), false);
    for constraint in constraints {
        is_loose |= matches!(constraint, Constraint::Table(_)) && !constraint.is_binary();
        if let Constraint::AllDifferent(members) = constraint {
            let takers = takers(model, members);
            pairs += takers.iter().map(|takers| takers.len().pow(2) / 2).sum::<usize>();
            is_loose |= takers.len() > members.len();
            choices.tight.extend(members.iter().map(|member| member.0).filter(|_| takers.len() <= members.len()));
        }
    }
    choices.tight.sort_unstable();
    choices.tight.dedup();
    let (size, most) = if learns { PAIRWISE_IF_TIGHT } else { PAIRWISE_WITHOUT_LEARNING };
    if pairs <= most && (!learns || !is_loose && !choices.tight.is_empty()) {
        choices.pairwise = size;
    }
    choices
}

fn codings(model: &Model, constraints: &[&Constraint], encoding: Encoding) -> (Vec<Coding>, Vec<bool>) {
    let mut multivalued: Vec<bool> =
        model.variables.iter().map(|variable| encoding.is_maximal() && !variable.hidden).collect();
    let [mut needs_values, mut needs_order] = [(); 2].map(|()| vec![false; model.variables.len()]);
    model.goal.iter().flat_map(|goal| &goal.sum.terms).for_each(|(_, variable)| multivalued[variable.index()] = false);
    for constraint in constraints {
        let variables = constraint.variables();
        variables.iter().for_each(|variable| multivalued[variable.index()] &= constraint.is_binary());
        match constraint {
            Constraint::Linear(_) => variables.iter().for_each(|variable| needs_order[variable.index()] = true),
            Constraint::Clause(conditions) | Constraint::Cardinality { conditions, .. } => {
                conditions.iter().for_each(|condition| {
                    let needs =
                        if matches!(condition.test, Test::Is(_)) { &mut needs_values } else { &mut needs_order };
                    needs[condition.variable.index()] = true;
                });
            }
            _ => variables.iter().for_each(|variable| needs_values[variable.index()] = true),
        }
    }
    let coding = |variable: Variable| match encoding {
        _ if model.domain(variable) == [0, 1] => Coding::Order,
        Encoding::Auto if !needs_values[variable.index()] || model.domain(variable).len() == 2 => Coding::Order,
        Encoding::Auto if needs_order[variable.index()] && model.domain(variable).len() > MAX_LADDER => Coding::Order,
        Encoding::Order => Coding::Order,
        Encoding::Log => Coding::Log,
        _ => Coding::Direct,
    };
    let codings: Vec<Coding> = model.variables().map(coding).collect();
    multivalued.iter_mut().zip(&codings).for_each(|(multivalued, &coding)| *multivalued &= coding == Coding::Direct);
    (codings, multivalued)
}
