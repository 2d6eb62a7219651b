//! The propagators that give their reasons as they go. Each finds a conflict at the latest when all its variables are fixed.

mod choice;
mod circuit;
mod cumulative;
mod differs;
mod holes;
mod product;
mod rule;
mod sequence;

pub(super) use choice::Choice;
pub(super) use circuit::Circuit;
pub(super) use cumulative::{Cumulative, Task};
pub(super) use differs::Differs;
pub(super) use holes::Holes;
pub(super) use product::Product;
pub(super) use rule::{Effort, Rule, audit};
pub(super) use sequence::Sequence;
