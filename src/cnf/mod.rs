//! Literals, clauses and formulas in conjunctive normal form.

mod formula;
mod jagged;
mod lit;
mod reduce;

pub use formula::Cnf;
pub(crate) use jagged::Jagged;
pub(crate) use lit::{Lit, Var};
pub(crate) use reduce::Reduced;
