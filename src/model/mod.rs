//! Finite-domain constraint problems: variables, constraints, solutions, and the checker.

mod builder;
mod check;
mod constraint;
mod expression;
mod solution;

pub(crate) use builder::Decision;
pub use builder::Model;
pub(crate) use constraint::{Constraint, Linear, Table};
pub(crate) use expression::Test;
pub use expression::{Comparison, Condition, Sum, Variable};
pub use solution::Solution;
