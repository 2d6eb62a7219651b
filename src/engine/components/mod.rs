//! Exact counting by components: what is left of a formula falls into parts without common variables, whose
//! counts multiply and are remembered.
//!
//! The search goes only into branches that are known to have a solution. So a learnt clause never cuts a
//! solution off a component, every count in the cache is exact, and all threads can share it. Threads run the
//! same search, and one that meets another in a component takes the other branch first.
//!
//! A long and narrow formula is not searched, but summed along its tree decomposition. What is computed, a count or
//! any other sum of products, is up to a `Measure` and the variables' `Factors`.

mod cache;
mod counting;
mod decompose;
mod part;
mod rows;
mod search;
mod strengthen;
mod summation;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use counting::{Counting, Progress, Settings};
pub(crate) use search::Search;
