//! Finite-domain constraint problems: variables, constraints, solutions, and the checker.

mod builder;
mod check;
mod constraint;
mod derived;
mod domain;
mod expression;
mod fraction;
mod objective;
mod operation;
mod quantity;
mod ranges;
mod reading;
mod rules;
mod solution;
mod tables;
mod wording;

pub(crate) use builder::Decision;
pub use builder::Model;
pub(crate) use constraint::{Constraint, Linear, Table};
pub(crate) use domain::VariableData;
pub(crate) use expression::Test;
pub use expression::{Comparison, Condition, Sum, Variable};
pub(crate) use fraction::simple_fraction;
pub(crate) use operation::{Interval, Operation, reach};
pub use quantity::Label;
pub(crate) use quantity::{Element, MAX_QUANTITY_VALUES, Quantity};
pub(crate) use ranges::{INFINITY, MAX_MAGNITUDE, Ranges, finite, narrowed};
pub(crate) use reading::Reading;
pub use solution::Solution;
