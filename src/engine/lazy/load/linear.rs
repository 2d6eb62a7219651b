//! Sums and counts: as a clause, a group, an edge or an inequality, whichever is the simplest that says it.

use num_integer::Integer;

use super::loader::Loader;
use crate::cnf::Lit;
use crate::engine::lazy::bound::Side;
use crate::engine::lazy::inequality::Inequality;
use crate::engine::lazy::outline::side_of;
use crate::engine::lazy::rules::{Differs, Effort};
use crate::engine::lazy::trail::TRUE;
use crate::model::{Comparison, INFINITY, Linear, Sum, narrowed};

/// A sum that must differ from a value takes it out of the domains that have at most this many.
const MAX_REMOVED_VALUES: u64 = 256;

pub(super) fn terms_of(sum: &Sum) -> Vec<(i64, Side)> {
    sum.terms.iter().map(|&(weight, variable)| (weight, side_of(variable))).collect()
}

fn negated(terms: &[(i64, Side)]) -> Vec<(i64, Side)> {
    terms.iter().map(|&(weight, side)| (weight, -side)).collect()
}

impl Loader<'_> {
    /// The terms that are not fixed, each variable once and with a positive weight, and the sum of the others.
    pub(super) fn collected(&self, terms: &[(i64, Side)]) -> (Vec<(i64, Side)>, i128) {
        let trail = &self.network.trail;
        let fixed = terms.iter().filter(|term| trail.is_fixed(term.1));
        let constant = fixed.map(|&(weight, side)| i128::from(weight) * i128::from(trail.lower(side))).sum();
        let open = terms.iter().filter(|term| !trail.is_fixed(term.1));
        let mut terms: Vec<(i64, Side)> =
            open.map(|&(weight, side)| (weight * side.sign(), Side::of(side.variable()))).collect();
        terms.sort_unstable_by_key(|term| term.1);
        let total = |same: &[(i64, Side)]| (same.iter().map(|term| term.0).sum::<i64>(), same[0].1);
        let totals = terms.chunk_by(|a, b| a.1 == b.1).map(total).filter(|term| term.0 != 0);
        (totals.map(|(weight, side)| (weight.abs(), side.signed_as(weight))).collect(), constant)
    }

    /// Where the guard holds, the terms add up to at most `most`. The relaxation is not told.
    pub(super) fn enforce(&mut self, guard: Lit, terms: &[(i64, Side)], most: i64) {
        let (mut terms, constant) = self.collected(terms);
        let divisor = terms.iter().fold(0, |divisor, term| term.0.gcd(&divisor)).max(1);
        let most = narrowed((i128::from(most) - constant).div_euclid(divisor.into()));
        for term in &mut terms {
            term.0 /= divisor;
        }
        let trail = &self.network.trail;
        let highest = terms.iter().map(|&(weight, side)| i128::from(weight) * i128::from(trail.upper(side)));
        let excess = highest.fold(-i128::from(most), i128::saturating_add);
        if trail.is_false(guard) || excess <= 0 && terms.iter().all(|term| trail.upper(term.1) < INFINITY) {
            return;
        }
        // Any term that leaves its highest value makes up for the excess.
        let is_clause =
            terms.iter().all(|&(weight, side)| i128::from(weight) >= excess && trail.upper(side) < INFINITY);
        match terms[..] {
            [(_, side)] => {
                let lit = self.lit(side.at_most(most));
                self.network.add_clause(&[!guard, lit]);
            }
            _ if is_clause => {
                let bounds: Vec<_> = terms.iter().map(|term| term.1.at_most(trail.upper(term.1) - 1)).collect();
                let lits: Vec<Lit> = bounds.into_iter().map(|bound| self.lit(bound)).chain([!guard]).collect();
                self.network.add_clause(&lits);
            }
            [(1, from), (1, other)] => {
                self.network.add_edge(guard, from, -most, -other);
                if guard != TRUE && self.span(from).min(self.span(other)) > 1 {
                    self.outline.orders.push((self.meaning(guard), [from, other]));
                }
            }
            _ => self.network.add_sum(Inequality::new(terms, most, guard, trail)),
        }
    }

    pub(super) fn at_most(&mut self, guard: Lit, terms: &[(i64, Side)], most: i64) {
        self.note_unless(&[!guard], terms, most);
        self.enforce(guard, terms, most);
    }

    pub(super) fn equal(&mut self, guard: Lit, terms: &[(i64, Side)], value: i64) {
        let (open, constant) = self.collected(terms);
        let divisor = open.iter().fold(0, |divisor, term| term.0.gcd(&divisor)).max(1);
        if (i128::from(value) - constant) % i128::from(divisor) != 0 {
            return self.clause(&[!guard]);
        }
        if guard == TRUE {
            self.note_row(terms.to_vec(), value, value);
            self.enforce(guard, terms, value);
            self.enforce(guard, &negated(terms), -value);
        } else {
            self.at_most(guard, terms, value);
            self.at_most(guard, &negated(terms), -value);
        }
    }

    pub(super) fn linear(&mut self, Linear { guard, sum, comparison }: &Linear) {
        let (guard, terms, value) = (guard.map_or(TRUE, |guard| self.condition(guard)), terms_of(sum), -sum.constant);
        match comparison {
            Comparison::Less => self.at_most(guard, &terms, value - 1),
            Comparison::AtMost => self.at_most(guard, &terms, value),
            Comparison::AtLeast => self.at_most(guard, &negated(&terms), -value),
            Comparison::Greater => self.at_most(guard, &negated(&terms), -value - 1),
            Comparison::Equal => self.equal(guard, &terms, value),
            Comparison::NotEqual => {
                let mut rule = Differs { guard: self.meaning(guard), terms, value, equalities: Vec::new() };
                for &(_, variable) in &sum.terms {
                    let data = &self.model.variables[variable.index()];
                    let is_listed = guard == TRUE && !data.is_wide && (3..=MAX_REMOVED_VALUES).contains(&data.size);
                    let cases = if is_listed { self.cases(variable) } else { Vec::new() };
                    rule.equalities.push(cases.into_iter().map(|(value, lit)| (value, self.meaning(lit))).collect());
                }
                self.network.add_rule(rule, Effort::Light);
            }
        }
    }

    /// From `least` to `most` of the literals hold.
    pub(super) fn cardinality(&mut self, lits: &[Lit], least: usize, most: usize) {
        let [least, most] = [least, most].map(|bound| bound.min(lits.len() + 1) as i64);
        let indicators: Vec<(Side, i64)> = lits.iter().map(|&lit| self.indicator(lit)).collect();
        let terms: Vec<(i64, Side)> = indicators.iter().map(|indicator| (1, indicator.0)).collect();
        let offset: i64 = indicators.iter().map(|indicator| indicator.1).sum();
        self.note_row(terms.clone(), least - offset, most - offset);
        let (open, constant) = self.collected(&terms);
        let lowest: i64 = open.iter().map(|term| self.network.trail.lower(term.1)).sum();
        if most - offset - constant as i64 - lowest == 1 && open.iter().all(|term| term.0 == 1) {
            let lits: Vec<Lit> =
                open.iter().map(|term| self.lit(term.1.at_least(self.network.trail.upper(term.1)))).collect();
            self.at_most_one(&lits);
        } else {
            self.enforce(TRUE, &terms, most - offset);
        }
        self.enforce(TRUE, &negated(&terms), offset - least);
    }

    /// A side that equals the sum.
    pub(super) fn side(&mut self, sum: &Sum) -> Side {
        match sum.terms[..] {
            [] => self.constant(sum.constant),
            [(weight @ (1 | -1), variable)] if sum.constant == 0 => side_of(variable).signed_as(weight),
            _ => {
                let (low, high) = self.model.ends(sum);
                let side = self.network.add_variable(narrowed(low), narrowed(high));
                self.equal(TRUE, &[terms_of(sum), vec![(1, -side)]].concat(), -sum.constant);
                side
            }
        }
    }
}
