//! A model's order of decisions, as literals.

use super::Coding;
use super::clauses::{FALSE, TRUE};
use super::encoder::Encoder;
use crate::cnf::{Number, Tier};
use crate::model::Decision;

impl Encoder<'_> {
    pub(super) fn guide(&mut self) -> Vec<Tier<Number>> {
        let tiers = self.model.guide.iter();
        tiers.map(|tier| tier.with(tier.members.iter().filter_map(|&member| self.number(member)).collect())).collect()
    }

    /// `None` if there is nothing to decide, or no literal for a value or a bound.
    fn number(&mut self, decision: Decision) -> Option<Number> {
        let (weight, variable, offset) = match decision {
            Decision::Term { weight, variable, offset } => (weight, variable, offset),
            Decision::Truth(condition) => {
                let lit = Some(self.condition(condition)).filter(|&lit| lit != TRUE && lit != FALSE)?;
                return Some(Number { values: vec![0, 1], lits: vec![!lit] });
            }
        };
        let layout = Some(self.layouts[variable.index()]).filter(|layout| layout.places > 1)?;
        let value = |value: &i64| weight.saturating_mul(*value).saturating_add(offset).max(-i64::MAX);
        let mut number = Number {
            values: self.model.domain(variable).iter().map(value).collect(),
            lits: match layout.coding {
                Coding::Log if layout.places > 2 => return None,
                Coding::Direct => layout.bits().collect(),
                _ => layout.bits().map(|step| if weight > 0 { !step } else { step }).collect(),
            },
        };
        if weight < 0 {
            number.values.reverse();
            number.lits.reverse();
        }
        Some(number)
    }
}
