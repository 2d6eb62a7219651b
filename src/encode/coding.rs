//! How a variable's value is spelt in Boolean variables, and the literals that speak of it.
//!
//! A *place* is a value's position in its domain. Literals that a coding does not have by itself are made
//! when they are first asked for, and are fully determined by the variable's own.

use serde::{Deserialize, Serialize};

use super::clauses::{FALSE, TRUE};
use super::encoder::Encoder;
use crate::cnf::{Lit, Var};
use crate::model::{Condition, Test, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Coding {
    /// One for each place. If several are true, the first counts.
    Direct,
    /// One for each place from 1, saying that the value is there or higher.
    Order,
    /// The bits of the place, lowest first.
    Log,
}

/// A variable's coding, in consecutive Boolean variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) coding: Coding,
    pub(crate) first: usize,
    /// The size of the domain.
    pub(crate) places: usize,
}

impl Layout {
    /// The number of Boolean variables.
    pub(crate) fn width(self) -> usize {
        match self.coding {
            Coding::Direct => self.places,
            Coding::Order => self.places.saturating_sub(1),
            Coding::Log => self.places.next_power_of_two().ilog2() as usize,
        }
    }

    pub(super) fn bit(self, at: usize) -> Lit {
        Var::new(self.first + at).lit(true)
    }

    pub(super) fn bits(self) -> impl Iterator<Item = Lit> {
        (0..self.width()).map(move |at| self.bit(at))
    }

    /// The place that the Boolean variables spell; `None` if they spell none.
    pub(crate) fn read(self, is_true: impl Fn(usize) -> bool) -> Option<usize> {
        let mut set = (0..self.width()).filter(|at| is_true(self.first + at));
        match self.coding {
            Coding::Direct => set.next(),
            Coding::Order => Some(set.count()),
            Coding::Log => Some(set.map(|at| 1 << at).sum()),
        }
        .filter(|&place| place < self.places)
    }

    /// The one literal that says that the value is at `place`, if there is such a one.
    pub(crate) fn lit(self, place: usize) -> Option<Lit> {
        match self.coding {
            Coding::Direct => Some(self.bit(place)),
            _ => (self.places == 2).then(|| self.bit(0).var().lit(place == 1)),
        }
    }

    /// In the order coding, that the value is at `place` or higher.
    fn step(self, place: usize) -> Lit {
        match place {
            0 => TRUE,
            _ if place >= self.places => FALSE,
            _ => self.bit(place - 1),
        }
    }

    /// Literals of which one is true exactly if the value is not at `place`.
    pub(super) fn differs(self, place: usize) -> impl Iterator<Item = Lit> {
        let count = [1, 2, self.width()][self.coding as usize];
        (0..count).map(move |at| match self.coding {
            Coding::Direct => !self.bit(place),
            Coding::Order => [!self.step(place), self.step(place + 1)][at],
            Coding::Log => self.bit(at).var().lit(place >> at & 1 == 0),
        })
    }
}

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
