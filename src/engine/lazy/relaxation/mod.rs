//! The linear relaxation: a bound on the cost, bounds on variables by their reduced costs, and a guide for branching.
//!
//! The simplex method works in floating point, and nothing that it says is believed. Its multipliers are rounded to
//! integers, and the rows are added up with those exactly. Whatever the rounding has done, that sum is a true inequality,
//! and it is propagated and explained like any other.

mod basis;
mod branching;
mod cuts;
mod packing;
mod program;
mod propagation;
mod simplex;

pub(super) use propagation::Relaxation;
