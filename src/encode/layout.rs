//! How a variable's value is spelt in Boolean variables. A *place* is a value's position in its domain.

use serde::{Deserialize, Serialize};

use super::clauses::{FALSE, TRUE};
use crate::cnf::{Lit, Var};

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
    pub(super) fn step(self, place: usize) -> Lit {
        match place {
            0 => TRUE,
            _ if place >= self.places => FALSE,
            _ => self.bit(place - 1),
        }
    }

    /// The literals that are all true exactly if the value is at `place`.
    pub(crate) fn cube(self, place: usize) -> Vec<Lit> {
        self.differs(place).filter(|&lit| lit != FALSE).map(|lit| !lit).collect()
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
