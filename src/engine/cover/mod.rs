//! Unate covering: the cheapest sets of columns that cover every row.
//!
//! A table is reduced and cut into independent blocks. For each block, one search finds the least cost, and a
//! second lists the covers of that cost if they are wanted. Both run under the common scheduler, with a subtask's
//! literals saying which columns are taken and which are ruled out.

mod bound;
mod branch;
#[cfg(feature = "gpu")]
mod device;
#[cfg(feature = "gpu")]
mod gpu;
mod greedy;
mod kind;
mod lagrange;
mod reduce;
mod root;
mod subspaces;
mod table;
mod walk;

pub(crate) use bound::Bound;
pub use bound::ShareBound;
pub(crate) use kind::{Kind, Settings};
pub(crate) use reduce::{Reduction, Ties};
pub(crate) use root::{Root, Standing, tighten, useful_multipliers};
pub(crate) use table::Table;
pub(crate) use walk::Walk;
