//! Clause learning over integers, also known as lazy clause generation.
//!
//! Integers are kept as bounds. Propagators tighten those and explain themselves to the learner, and a bound gets a literal
//! only when a clause needs one. `Solver` is the search. The tactics drive it towards an optimum, each in its own way, and
//! `Enumeration` through all solutions.

mod analyze;
mod bound;
mod branch;
mod clauses;
mod cores;
mod cycles;
mod descent;
mod edges;
mod enumeration;
mod inequality;
mod load;
mod neighbourhoods;
mod network;
mod outline;
mod relaxation;
mod relaxed;
mod rules;
mod solver;
mod standing;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use cores::Cores;
pub(crate) use descent::Descent;
pub(crate) use enumeration::{Enumeration, Step};
pub(crate) use load::load;
pub(crate) use neighbourhoods::Neighbourhoods;
pub(crate) use relaxed::Relaxed;
pub(crate) use solver::Solver;
pub(crate) use standing::{Standing, Tactic};
