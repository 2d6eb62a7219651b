//! The literals that speak of a variable's value. Those that its coding does not have by itself are made when they are
//! first asked for, and are fully determined by the variable's own.

use super::Coding;
use super::clauses::FALSE;
use super::encoder::Encoder;
use crate::cnf::Lit;
use crate::model::{Condition, Test, Variable};

impl Encoder<'_> {
    /// That the variable's value is at this place.
    #[inline]
    pub(super) fn is_at(&mut self, variable: Variable, place: usize) -> Lit {
        let layout = self.layouts[variable.index()];
        if layout.coding == Coding::Direct {
            return layout.bit(place);
        }
        *self
            .equalities
            .entry((variable, place))
            .or_insert_with(|| !self.out.or(&layout.differs(place).collect::<Vec<_>>()))
    }

    /// That the variable has this value.
    pub(super) fn is(&mut self, variable: Variable, value: i64) -> Lit {
        self.model.variables[variable.index()].place(value).map_or(FALSE, |place| self.is_at(variable, place))
    }

    /// That the variable's value is at this place or higher.
    pub(super) fn at_least(&mut self, variable: Variable, place: usize) -> Lit {
        let layout = self.layouts[variable.index()];
        if layout.coding == Coding::Order || place == 0 || place >= layout.places {
            return layout.step(place);
        }
        if !self.ladders.contains_key(&variable) {
            let mut ladder = vec![FALSE; layout.places + 1];
            for place in (1..layout.places).rev() {
                let here = self.is_at(variable, place);
                ladder[place] = self.out.or(&[here, ladder[place + 1]]);
                // These follow from the rest, and let a bound remove the values below it.
                let below = self.is_at(variable, place - 1);
                self.out.add([!ladder[place], !below]);
            }
            let lowest = self.is_at(variable, 0);
            self.out.add([ladder[1], lowest]);
            self.ladders.insert(variable, ladder);
        }
        self.ladders[&variable][place]
    }

    pub(super) fn condition(&mut self, Condition { variable, test, holds }: Condition) -> Lit {
        let passes = match test {
            Test::Is(value) => self.is(variable, value),
            Test::AtMost(bound) => {
                !self.at_least(variable, self.model.domain(variable).partition_point(|&value| value <= bound))
            }
        };
        if holds { passes } else { !passes }
    }
}
