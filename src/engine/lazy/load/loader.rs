//! The state of loading one model, and the literals that speak of its variables.

use hashbrown::HashMap;

use crate::cnf::Lit;
use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::network::Network;
use crate::engine::lazy::outline::{Outline, Row, side_of};
use crate::engine::lazy::trail::{FALSE, TRUE};
use crate::model::{Condition, INFINITY, MAX_MAGNITUDE, Model, Test, Variable, finite};
use crate::search::Budget;

/// The relaxation's rows have at most this many terms in all.
const MAX_ROW_TERMS: usize = 2_000_000;
/// A group of at most this many literals is written as pairs.
const MAX_PAIRWISE: usize = 4;

pub(super) struct Loader<'a> {
    pub(super) model: &'a Model,
    pub(super) budget: &'a Budget,
    pub(super) network: Network,
    pub(super) outline: Outline,
    /// For each of the model's variables, some of its values in rising order, each with the literal that it has it.
    pub(super) equalities: Vec<Vec<(i64, Lit)>>,
    pub(super) constants: HashMap<i64, Side>,
    /// Boolean variables that stand for bounds of integers.
    pub(super) booleans: HashMap<Lit, Side>,
    pub(super) row_terms: usize,
    /// The starts of tasks that have variables for their order.
    pub(super) sequenced: Vec<Side>,
}

impl Loader<'_> {
    pub(super) fn lit(&mut self, bound: Bound) -> Lit {
        self.network.named_lit(bound)
    }

    pub(super) fn meaning(&self, lit: Lit) -> Bound {
        self.network.trail.meaning(lit)
    }

    pub(super) fn fresh_lit(&mut self) -> Lit {
        let side = self.network.add_variable(0, 1);
        self.lit(side.at_least(1))
    }

    pub(super) fn constant(&mut self, value: i64) -> Side {
        *self.constants.entry(value).or_insert_with(|| self.network.add_variable(value, value))
    }

    pub(super) fn span(&self, side: Side) -> i64 {
        self.network.trail.upper(side).saturating_sub(self.network.trail.lower(side))
    }

    /// That the variable has this value.
    pub(super) fn is(&mut self, variable: Variable, value: i64) -> Lit {
        let (data, side) = (&self.model.variables[variable.index()], side_of(variable));
        if !data.domain.contains(value) || value.abs() > MAX_MAGNITUDE {
            return FALSE;
        } else if data.size == 1 {
            return TRUE;
        } else if data.is_boolean() {
            return self.lit(side.at_least(1)).negated_if(value == 0);
        }
        let place = match self.equalities[variable.index()].binary_search_by_key(&value, |known| known.0) {
            Ok(place) => return self.equalities[variable.index()][place].1,
            Err(place) => place,
        };
        let [reaches, stays] = [side.at_least(value), side.at_most(value)].map(|bound| self.lit(bound));
        let lit = self.fresh_lit();
        for clause in [&[!lit, reaches][..], &[!lit, stays], &[lit, !reaches, !stays]] {
            self.network.add_clause(clause);
        }
        self.equalities[variable.index()].insert(place, (value, lit));
        lit
    }

    /// For each value of a variable that is not wide, that it has it.
    pub(super) fn cases(&mut self, variable: Variable) -> Vec<(i64, Lit)> {
        let values = self.model.domain(variable);
        if self.equalities[variable.index()].len() < values.len() && values.len() > 2 {
            let mut bounds: Vec<i64> = values.iter().flat_map(|&value| [value, value + 1]).collect();
            bounds.dedup();
            self.network.trail.make_lits(side_of(variable), bounds.into_iter());
        }
        values.iter().map(|&value| (value, self.is(variable, value))).collect()
    }

    pub(super) fn condition(&mut self, Condition { variable, test, holds }: Condition) -> Lit {
        let passes = match test {
            Test::Is(value) => self.is(variable, value),
            Test::AtMost(bound) => self.lit(side_of(variable).at_most(bound.clamp(-MAX_MAGNITUDE - 1, MAX_MAGNITUDE))),
        };
        passes.negated_if(!holds)
    }

    /// A side, and what to add to it to get 1 where the literal holds and 0 elsewhere.
    pub(super) fn indicator(&mut self, lit: Lit) -> (Side, i64) {
        let Bound { side, value } = self.meaning(lit);
        if self.network.trail.is_true(lit) || self.network.trail.is_false(lit) {
            return (Side::ZERO, self.network.trail.is_true(lit).into());
        } else if self.span(side) == 1 {
            return (side, 1 - value);
        } else if let Some(&side) = self.booleans.get(&lit) {
            return (side, 0);
        }
        let twin = self.fresh_lit();
        self.clause(&[!lit, twin]);
        self.clause(&[lit, !twin]);
        self.booleans.insert(lit, self.meaning(twin).side);
        (self.meaning(twin).side, 0)
    }

    pub(super) fn clause(&mut self, lits: &[Lit]) {
        self.note_clause(lits);
        self.network.add_clause(lits);
    }

    /// The literals must be of different variables.
    pub(super) fn at_most_one(&mut self, lits: &[Lit]) {
        if lits.len() > MAX_PAIRWISE {
            return self.network.add_group(lits);
        }
        for (at, &lit) in lits.iter().enumerate() {
            for &other in &lits[..at] {
                self.network.add_clause(&[!lit, !other]);
            }
        }
    }

    pub(super) fn wants_rows(&self) -> bool {
        self.row_terms < MAX_ROW_TERMS
    }

    pub(super) fn note_row(&mut self, terms: Vec<(i64, Side)>, least: i64, most: i64) {
        if self.wants_rows() {
            self.row_terms += terms.len();
            self.outline.rows.push(Row { terms, least, most });
        }
    }

    /// Where none of the literals holds, the terms add up to at most `most`. That is linear if the literals are Boolean.
    pub(super) fn note_unless(&mut self, lits: &[Lit], terms: &[(i64, Side)], most: i64) {
        let trail = &self.network.trail;
        let highest = |&(weight, side): &(i64, Side)| {
            weight.abs().checked_mul(Some(trail.upper(side.signed_as(weight))).filter(|&upper| upper < INFINITY)?)
        };
        let open = || lits.iter().filter(|&&lit| !trail.is_false(lit)).map(|&lit| trail.meaning(lit));
        let row = || {
            let (mut row, mut limit) = (terms.to_vec(), most);
            for Bound { side, value } in open() {
                let excess = terms.iter().try_fold(-most, |total, term| total.checked_add(highest(term)?))?;
                row.push((-Some(excess).filter(|&excess| excess > 0 && self.span(side) == 1)?, side));
                limit = finite(limit.checked_add(excess.checked_mul(1 - value)?)?.into())?;
            }
            Some((row, limit))
        };
        if let Some((row, limit)) =
            (self.wants_rows() && !lits.iter().any(|&lit| trail.is_true(lit))).then(row).flatten()
        {
            self.note_row(row, -INFINITY, limit);
        }
    }

    /// The side has the value of the one case that holds.
    pub(super) fn note_cases(&mut self, side: Side, cases: &[(i64, Lit)]) {
        let lowest = cases.iter().map(|case| case.0).min().unwrap_or(0);
        let (mut terms, mut total) = (vec![(1, side)], i128::from(lowest));
        for &(value, lit) in cases {
            let (indicator, offset) = self.indicator(lit);
            terms.push((lowest - value, indicator));
            total += i128::from(value - lowest) * i128::from(offset);
        }
        if total.abs() < INFINITY.into() {
            self.note_row(terms, total as i64, total as i64);
        }
    }

    /// One of its literals may be the bound of an integer.
    fn note_clause(&mut self, lits: &[Lit]) {
        let Some(widest) = (0..lits.len()).max_by_key(|&at| self.span(self.meaning(lits[at]).side)) else { return };
        let Bound { side, value } = self.meaning(lits[widest]);
        if self.wants_rows() {
            self.note_unless(&[&lits[..widest], &lits[widest + 1..]].concat(), &[(-1, side)], -value);
        }
    }
}
