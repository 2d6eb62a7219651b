//! The form of two-phase for models with arithmetic: a row has a word for each variable, and a bit for each value.
//!
//! As clauses, a sum or a table of three variables is thousands of requirements. Here it stays one rule, which narrows
//! whole words at a time. The clauses are still what the other engines and the subtasks speak of.

mod narrowing;
mod rulebook;
mod rules;
mod search;

pub(crate) use rulebook::Rulebook;
pub(crate) use search::Domains;
