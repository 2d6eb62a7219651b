//! Two-level minimisation of a function with several outputs and don't-cares.
//!
//! `Improver` turns the function's own cubes into a good cover, and `Apart` bounds the best one from below. Neither
//! needs a complement or all primes. `Tabulation` finds all primes and the table of their choice, whose cheapest cover
//! is a smallest sum of products. Each works in steps, so that they can take turns.

mod apart;
mod check;
mod cover;
mod dense;
mod expand;
mod function;
mod improve;
mod list;
mod pool;
mod probe;
mod reduce;
mod sparse;
mod split;
mod table;
mod tabulate;
mod tidy;

pub(crate) use apart::Apart;
pub(crate) use check::check;
pub(crate) use cover::{Aim, Cover, Term};
pub(crate) use function::{Function, Output, own_cover};
pub(crate) use improve::Improver;
pub(crate) use tabulate::Tabulation;
pub(crate) use tidy::tidied;
