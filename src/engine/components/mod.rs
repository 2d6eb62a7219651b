//! Exact counting by components: what is left of a formula falls into parts without common variables, whose
//! counts multiply and are remembered.
//!
//! The search goes only into branches that are known to have a solution. So a learnt clause never cuts a
//! solution off a component, every count in the cache is exact, and all threads can share it. Threads run the
//! same search, and one that meets another in a component takes the other branch first.
//!
//! A narrow formula is also summed along its tree decomposition. What is computed, a count or any other sum of
//! products, is up to a `Measure` and the variables' `Factors`.

mod cache;
mod component;
mod counting;
mod decompose;
mod layout;
mod part;
mod planner;
mod preparation;
mod refine;
mod rows;
mod search;
mod shape;
mod strengthen;
mod summation;
mod table;
mod tally;
#[cfg(test)]
mod tests;
mod thin;
mod witness;

pub(crate) use counting::{Counting, Dealing};
pub(crate) use part::Part;
pub(crate) use preparation::Prepared;
pub(crate) use search::Search;
pub(crate) use shape::Hard;
pub(crate) use tally::{Context, Phase, Progress, Tally};
