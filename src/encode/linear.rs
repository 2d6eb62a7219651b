//! Cardinality and linear constraints, as bounds on a total.

use super::clauses::{Clauses, FALSE, TRUE};
use super::encoder::Encoder;
use super::total::{Counter, Total, Wanted};
use super::unary::Unary;
use crate::cnf::Lit;
use crate::error::Result;
use crate::model::{Comparison, Linear, Sum};

impl Clauses {
    /// Adds that the sum of the terms is from `least` to `most`, unless the literal `unless` holds.
    pub(super) fn bound_sum(
        &mut self,
        mut terms: Vec<Unary>,
        mut least: i64,
        mut most: i64,
        unless: Lit,
        counter: Counter,
    ) -> Result<()> {
        let max: i64 = terms.iter().map(Unary::max).sum();
        (least, most) = (least.max(0), most.min(max));
        if least > most {
            self.add([unless]);
            return Ok(());
        }
        // Counting down from the top needs fewer values if the bounds are nearer to it.
        let cap = |least: i64, most: i64| if most < max { most + 1 } else { least };
        if cap(max - most, max - least) < cap(least, most) {
            terms = terms.iter().map(Unary::mirrored).collect();
            (least, most) = (max - most, max - least);
        }
        let nonzero = terms.iter().filter_map(|term| term.at_least.get(1).copied());
        match (least, most) {
            (0, _) if most == max => {}
            (0, 0) => nonzero.for_each(|lit| self.add([unless, !lit])),
            (1, _) if most == max => self.add(nonzero.chain([unless])),
            _ => {
                let wanted = Wanted { upper: most < max, lower: least > 0, cap: cap(least, most), counter };
                if let Some([a, b]) = self.halves(&terms, wanted)? {
                    for (&value, &reached) in a.values.iter().zip(&a.at_least) {
                        if wanted.upper {
                            self.add([unless, !reached, !b.reaches(most - value + 1)]);
                        }
                        self.add([unless, a.reaches(value + 1), b.reaches(least - value)]);
                    }
                    return Ok(());
                }
                let total = self.total(terms, wanted)?;
                if most < max {
                    total.at_most(most, &[unless], self);
                }
                total.at_least(least, &[unless], self);
            }
        }
        Ok(())
    }
}

impl Encoder<'_> {
    pub(super) fn cardinality(&mut self, mut lits: Vec<Lit>, least: usize, most: usize) -> Result<()> {
        let known = lits.iter().filter(|&&lit| lit == TRUE).count() as i64;
        lits.retain(|&lit| lit != TRUE && lit != FALSE);
        let [least, most] = [least, most].map(|bound| bound.min(1 << 40) as i64 - known);
        if most == 1 && least <= 1 {
            if least == 1 {
                self.out.add(lits.iter().copied());
            }
            return self.at_most_one(&lits);
        }
        self.out.bound_sum(
            lits.into_iter().map(|lit| Unary::step(1, lit)).collect(),
            least,
            most,
            FALSE,
            Counter::Totalizer,
        )
    }

    /// Terms that start at 0, and the constant to add to them.
    pub(super) fn terms(&mut self, sum: &Sum) -> Result<(Vec<Unary>, i64)> {
        let (mut terms, mut constant) = (Vec::new(), sum.constant);
        for &(weight, variable) in &sum.terms {
            let domain = self.model.domain(variable);
            self.out.reserve(8 * domain.len())?;
            let values = domain.iter().map(|value| (value - domain[0]) * weight.abs()).collect();
            let term =
                Unary { values, at_least: (0..domain.len()).map(|place| self.at_least(variable, place)).collect() };
            constant += weight * domain[if weight > 0 { 0 } else { domain.len() - 1 }];
            terms.extend((domain.len() > 1).then(|| if weight > 0 { term } else { term.mirrored() }));
        }
        Ok((terms, constant))
    }

    pub(super) fn linear(&mut self, Linear { guard, sum, comparison }: &Linear) -> Result<()> {
        let unless = guard.map_or(FALSE, |guard| !self.condition(guard));
        let (terms, constant) = self.terms(sum)?;
        let (least, most) = match (comparison, -constant) {
            (Comparison::Less, bound) => (0, bound - 1),
            (Comparison::AtMost, bound) => (0, bound),
            (Comparison::Equal, bound) => (bound, bound),
            (Comparison::AtLeast, bound) => (bound, i64::MAX),
            (Comparison::Greater, bound) => (bound + 1, i64::MAX),
            (Comparison::NotEqual, bound) => return self.sum_differs(terms, bound, unless),
        };
        self.out.bound_sum(terms, least, most, unless, Counter::Totalizer)
    }

    fn sum_differs(&mut self, terms: Vec<Unary>, value: i64, unless: Lit) -> Result<()> {
        if !(0..=terms.iter().map(Unary::max).sum()).contains(&value) {
            return Ok(());
        }
        let total: Total =
            self.out.total(terms, Wanted { upper: true, lower: true, cap: value + 1, counter: Counter::Totalizer })?;
        let below = self.out.fresh();
        self.out.add([!unless, !below]);
        total.at_most(value - 1, &[unless, !below], &mut self.out);
        total.at_least(value + 1, &[unless, below], &mut self.out);
        Ok(())
    }
}
