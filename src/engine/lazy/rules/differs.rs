//! A sum that must not have one value. It acts once all its terms but one are fixed.

use super::rule::{Region, Rule};
use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::trail::{Propagated, Trail};

pub(crate) struct Differs {
    pub(crate) guard: Bound,
    pub(crate) terms: Vec<(i64, Side)>,
    pub(crate) value: i64,
    /// For each term, none or all of its values in rising order, each with the bound that says that it has it.
    pub(crate) equalities: Vec<Vec<(i64, Bound)>>,
}

impl Rule for Differs {
    fn triggers(&self) -> Vec<Side> {
        self.terms.iter().flat_map(|&(_, side)| [side, -side]).chain([self.guard.side]).collect()
    }

    fn propagate(&self, trail: &mut Trail) -> Propagated {
        trail.ticks += 2;
        let (mut rest, mut open) = (i128::from(self.value), None);
        for (&(weight, side), cases) in self.terms.iter().zip(&self.equalities) {
            if trail.is_fixed(side) {
                rest = rest.saturating_sub(i128::from(weight) * i128::from(trail.lower(side)));
            } else if open.replace((i128::from(weight), side, cases)).is_some() {
                return Ok(());
            }
        }
        let (conclusion, further) = match open {
            None if rest == 0 => (!self.guard, [Bound::TRUE; 2]),
            Some((weight, side, cases)) if trail.holds(self.guard) && rest % weight == 0 => {
                match i64::try_from(rest / weight) {
                    Ok(value) if value == trail.lower(side) => {
                        (side.at_least(value + 1), [self.guard, trail.now(side)])
                    }
                    Ok(value) if value == trail.upper(side) => {
                        (side.at_most(value - 1), [self.guard, trail.now(-side)])
                    }
                    Ok(value) => {
                        let Ok(place) = cases.binary_search_by_key(&value, |case| case.0) else { return Ok(()) };
                        (!cases[place].1, [self.guard, Bound::TRUE])
                    }
                    Err(_) => return Ok(()),
                }
            }
            _ => return Ok(()),
        };
        let fixed = self.terms.iter().filter(|term| trail.is_fixed(term.1));
        let reasons: Vec<Bound> =
            fixed.flat_map(|term| [trail.now(term.1), trail.now(-term.1)]).chain(further).collect();
        trail.imply(conclusion, &reasons)
    }

    fn admits(&self, region: &Region<'_>) -> bool {
        let term = |(&(weight, side), cases): (&(i64, Side), &Vec<(i64, Bound)>)| {
            let told = cases.iter().find(|case| !region.allows(!case.1)).map(|case| case.0.into());
            Some(i128::from(weight) * told.or(Some(region.lower(side)).filter(|&lower| lower == region.upper(side)))?)
        };
        let total: Option<i128> = self.terms.iter().zip(&self.equalities).map(term).sum();
        region.allows(!self.guard) || total != Some(self.value.into())
    }
}
