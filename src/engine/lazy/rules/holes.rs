//! Keeps a variable's bounds out of the holes of its domain, where those are too many for a clause each.

use super::rule::{Region, Rule};
use crate::engine::lazy::bound::Side;
use crate::engine::lazy::trail::{Propagated, Trail};
use crate::model::Ranges;

pub(crate) struct Holes {
    pub(crate) variable: Side,
    pub(crate) domain: Ranges,
}

impl Rule for Holes {
    fn triggers(&self) -> Vec<Side> {
        vec![self.variable, -self.variable]
    }

    fn propagate(&self, trail: &mut Trail) -> Propagated {
        let (ranges, variable) = (self.domain.ranges(), self.variable);
        trail.ticks += 8;
        for value in [trail.lower(variable), trail.upper(variable)] {
            let next = ranges.partition_point(|range| range.1 < value);
            if value < ranges[next].0 {
                let [begun, ended] = [variable.at_least(ranges[next - 1].1 + 1), variable.at_least(ranges[next].0)];
                if trail.holds(begun) { trail.imply(ended, &[begun])? } else { trail.imply(!begun, &[!ended])? }
            }
        }
        Ok(())
    }

    fn admits(&self, region: &Region<'_>) -> bool {
        let highest = self.domain.floor(region.upper(self.variable) as i64);
        highest.is_some_and(|value| i128::from(value) >= region.lower(self.variable))
    }
}
