//! Comparisons for the Python package, in the forms that FlatZinc's get. They are no part of the interface.

use super::writer::{Form, Guards, TRUE, Truth, Writer};
use crate::model::{Condition, Model, Sum};

impl Model {
    fn write<T>(&mut self, work: impl FnOnce(&mut Writer) -> T) -> T {
        let mut writer = Writer::new(std::mem::take(self), Form::Propagators, Writer::WIDEST);
        let result = work(&mut writer);
        *self = writer.model;
        result
    }

    /// Where the guard holds, whether the sum is 0, or at most 0, is `holds`.
    #[doc(hidden)]
    pub fn __compare(&mut self, guard: Option<Condition>, sum: Sum, is_equation: bool, holds: bool) {
        let (sum, guards) = (self.checked_sum(sum), Guards::only(guard.map_or(TRUE, Truth::If)));
        self.write(|writer| writer.compare(sum, is_equation, if holds { guards } else { !guards }));
    }

    /// That the sum is 0, or at most 0, if that is a condition on one variable.
    #[doc(hidden)]
    pub fn __condition(&mut self, sum: Sum, is_equation: bool) -> Option<Condition> {
        let sum = self.checked_sum(sum);
        match self.write(|writer| writer.plain_truth(&sum, is_equation))? {
            Truth::If(condition) => Some(condition),
            Truth::Known(_) => None,
        }
    }

    /// The least and the greatest value of a sum, by the domains.
    #[doc(hidden)]
    pub fn __ends(&mut self, sum: Sum) -> (i128, i128) {
        let sum = self.checked_sum(sum);
        self.ends(&sum)
    }
}
