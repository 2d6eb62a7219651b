//! Phase 1 of the form by domains: what each value rules out, and a rule for each constraint that says more than that.

use super::rules::{Cell, Guarded, Rule, Term};
use crate::cnf::{Jagged, Lit};
use crate::model::{Comparison, Condition, Constraint, Linear, Model, Table, Variable};

/// A row is copied at each split, and the stack has as many rows as there are variables.
const MAX_VARIABLES: usize = 1024;
/// The most words that all tables together may take.
const MAX_TABLE_WORDS: usize = 1 << 22;

/// A value, and the literal that says that the variable has it.
type Value = (i64, Option<Lit>);

#[derive(Debug)]
pub(crate) struct Rulebook {
    /// For each variable and bit. A domain that spans few numbers has a bit for each.
    pub(super) values: Vec<Vec<Option<Value>>>,
    pub(super) hidden: Vec<bool>,
    pub(super) root: Vec<u64>,
    /// For variable `x` and bit `b`, list `64 x + b` has what is left of other variables once `x` has that value.
    pub(super) effects: Jagged<Cell>,
    pub(super) rules: Vec<Rule>,
    /// For each variable, its rules.
    pub(super) watchers: Jagged<u32>,
}

struct Builder<'a> {
    model: &'a Model,
    rulebook: Rulebook,
    effects: Vec<(usize, Cell)>,
    watched: Vec<(usize, u32)>,
}

impl Rulebook {
    /// Whether the model fits this form, and has a constraint that gains by it.
    pub(crate) fn suits(model: &Model) -> bool {
        let size = |variable: &Variable| model.domain(*variable).len();
        let (mut gains, mut words) = (false, 0);
        for constraint in &model.constraints {
            match constraint {
                Constraint::Element { .. } | Constraint::Circuit { .. } => return false,
                Constraint::Linear(Linear { sum, .. }) => {
                    gains |= sum.terms.len() > 2 && sum.terms.iter().any(|term| size(&term.1) > 2)
                }
                Constraint::Table(table) => {
                    gains |= table.allowed && table.variables.len() > 2;
                    words += 2 * table.tuples.len()
                        + table.variables.iter().map(|variable| 64 * size(variable)).sum::<usize>();
                }
                Constraint::AllDifferent(members) => {
                    words += 2 * members.len() * members.iter().map(|member| size(&member.0)).sum::<usize>()
                }
                _ => {}
            }
        }
        let fits = model.variables.len() <= MAX_VARIABLES
            && model.variables().all(|variable| (1..=64).contains(&size(&variable)));
        gains && fits && words <= MAX_TABLE_WORDS && model.leading.is_empty()
    }

    /// `lit` gives the literal for a variable's value at a place, unless that is its only one.
    pub(crate) fn new(model: &Model, lit: impl Fn(Variable, usize) -> Option<Lit>) -> Self {
        let bits = |variable: Variable| {
            let (domain, mut bits) = (model.domain(variable), Vec::new());
            for (place, &value) in domain.iter().enumerate() {
                bits.resize(
                    if domain[domain.len() - 1] - domain[0] < 64 { (value - domain[0]) as usize } else { place },
                    None,
                );
                bits.push(Some((value, lit(variable, place))));
            }
            bits
        };
        let (values, hidden) =
            (model.variables().map(bits).collect(), model.variables.iter().map(|variable| variable.hidden).collect());
        let (root, effects, rules, watchers) = Default::default();
        let rulebook = Self { values, hidden, root, effects, rules, watchers };
        let mut builder = Builder { model, rulebook, effects: Vec::new(), watched: Vec::new() };
        builder.rulebook.root = model.variables().map(|variable| builder.cell(variable, |_| true).mask).collect();
        model.constraints.iter().for_each(|constraint| builder.add(constraint));
        let Builder { rulebook, effects, watched, .. } = builder;
        let count = model.variables.len();
        Self {
            effects: Jagged::grouped(64 * count, effects.iter().copied()),
            watchers: Jagged::grouped(count, watched.iter().copied()),
            ..rulebook
        }
    }
}

impl Builder<'_> {
    /// The variable's bits, and their values.
    fn bits(&self, variable: Variable) -> impl Iterator<Item = (usize, i64)> + '_ {
        self.rulebook.values[variable.index()]
            .iter()
            .enumerate()
            .filter_map(|(bit, value)| Some((bit, value.as_ref()?.0)))
    }

    fn cell(&self, variable: Variable, keeps: impl Fn(i64) -> bool) -> Cell {
        Cell {
            variable: variable.index(),
            mask: self.bits(variable).filter(|&(_, value)| keeps(value)).map(|(bit, _)| 1 << bit).sum(),
        }
    }

    fn cells(&self, conditions: &[Condition]) -> Vec<Cell> {
        conditions.iter().map(|condition| self.cell(condition.variable, |value| condition.is_met_by(value))).collect()
    }

    fn rule(&mut self, rule: Rule, variables: &[Variable]) {
        self.watched.extend(variables.iter().map(|variable| (variable.index(), self.rulebook.rules.len() as u32)));
        self.rulebook.rules.push(rule);
    }

    fn add(&mut self, constraint: &Constraint) {
        let variables = constraint.variables();
        let rule = match constraint {
            Constraint::Clause(conditions) => Rule::Count { cells: self.cells(conditions), least: 1, most: usize::MAX },
            Constraint::Cardinality { conditions, least, most } => {
                Rule::Count { cells: self.cells(conditions), least: *least, most: *most }
            }
            Constraint::Linear(linear) => Rule::Linear(self.linear(linear)),
            Constraint::Table(table) => return self.table(table),
            Constraint::AllDifferent(members) => return self.all_different(members),
            _ => return,
        };
        self.rule(rule, &variables);
    }

    fn linear(&self, Linear { guard, sum, comparison }: &Linear) -> Guarded {
        let (least, most) = match comparison {
            Comparison::Less => (None, Some(-1)),
            Comparison::AtMost => (None, Some(0)),
            Comparison::Equal | Comparison::NotEqual => (Some(0), Some(0)),
            Comparison::AtLeast => (Some(0), None),
            Comparison::Greater => (Some(1), None),
        };
        let term = |&(weight, variable): &(i64, Variable)| {
            let amounts =
                self.rulebook.values[variable.index()].iter().map(|value| weight * value.map_or(0, |value| value.0));
            Term { variable: variable.index(), rises: weight > 0, amounts: amounts.collect() }
        };
        Guarded {
            guard: self.cells(guard.as_slice()).pop(),
            terms: sum.terms.iter().map(term).collect(),
            least: least.map_or(-(1 << 62), |least: i64| least - sum.constant),
            most: most.map_or(1 << 62, |most: i64| most - sum.constant),
            differs: *comparison == Comparison::NotEqual,
        }
    }

    fn table(&mut self, table: &Table) {
        let bits: Vec<Vec<usize>> =
            table.variables.iter().map(|&variable| self.bits(variable).map(|(bit, _)| bit).collect()).collect();
        let rows: Vec<Vec<usize>> = table
            .rows()
            .map(|row| row.iter().zip(&bits).map(|(&place, bits)| bits[place as usize]).collect())
            .collect();
        let columns: Vec<usize> = table.variables.iter().map(|variable| variable.index()).collect();
        let rule = match columns[..] {
            [x, y] if !table.allowed => {
                for row in &rows {
                    self.effects.push((64 * x + row[0], Cell { variable: y, mask: !(1 << row[1]) }));
                    self.effects.push((64 * y + row[1], Cell { variable: x, mask: !(1 << row[0]) }));
                }
                return;
            }
            _ if !table.allowed => {
                Rule::Forbidden { columns, rows: rows.concat().into_iter().map(|bit| bit as u8).collect() }
            }
            [x, y] => {
                let mut partners = vec![0; 64];
                rows.iter().for_each(|row| partners[row[0]] |= 1 << row[1]);
                Rule::Pair { columns: [x, y], partners }
            }
            [x, y, z] => {
                let widths = [x, y, z].map(|variable| self.rulebook.values[variable].len());
                let thirds = [0, 1, 2].map(|turn| {
                    let mut thirds = vec![0; widths[turn] * widths[(turn + 1) % 3]];
                    rows.iter().for_each(|row| {
                        thirds[row[turn] * widths[(turn + 1) % 3] + row[(turn + 1) % 3]] |= 1 << row[(turn + 2) % 3]
                    });
                    thirds
                });
                Rule::Triple { columns: [x, y, z], widths, thirds }
            }
            _ => Rule::Allowed { columns, rows: rows.concat().into_iter().map(|bit| bit as u8).collect() },
        };
        self.rule(rule, &table.variables);
    }

    fn all_different(&mut self, members: &[(Variable, i64)]) {
        let mut takers: Vec<(i64, usize, usize)> = Vec::new();
        for &(variable, offset) in members {
            takers.extend(self.bits(variable).map(|(bit, value)| (value + offset, variable.index(), bit)));
        }
        takers.sort_unstable();
        for same in takers.chunk_by(|a, b| a.0 == b.0) {
            for (at, &(_, variable, bit)) in same.iter().enumerate() {
                let rivals = same[..at].iter().chain(&same[at + 1..]);
                self.effects.extend(
                    rivals.map(|&(_, rival, its)| (64 * variable + bit, Cell { variable: rival, mask: !(1 << its) })),
                );
            }
        }
        let (Some(first), Some(last)) = (takers.first(), takers.last()) else { return };
        if last.0 - first.0 < 64 && takers.chunk_by(|a, b| a.0 == b.0).count() <= members.len() {
            let shifted = |&(variable, offset): &(Variable, i64)| {
                (variable.index(), (self.model.domain(variable)[0] + offset - first.0) as u32)
            };
            let rule = Rule::Permutation(members.iter().map(shifted).collect());
            self.rule(rule, &members.iter().map(|member| member.0).collect::<Vec<_>>());
        }
    }
}
