//! Literals, clauses and formulas in conjunctive normal form.

mod circuit;
mod cycles;
mod formula;
mod function;
mod guide;
mod jagged;
mod lit;
mod names;
mod naming;
mod parity;
mod proof;
mod reduce;
mod statements;
mod tseitin;
mod widen;

pub(crate) use circuit::{Circuit, Gate};
pub(crate) use cycles::cycles;
pub use formula::Cnf;
pub(crate) use formula::Directives;
pub(crate) use function::Function;
pub(crate) use guide::{Number, Pick, Tier};
pub(crate) use jagged::Jagged;
pub(crate) use lit::{Lit, Var};
pub(crate) use names::{label, unquoted};
pub(crate) use naming::Naming;
pub(crate) use proof::{Proof, Step};
pub(crate) use reduce::{Reduced, Shown, has_distinct_variables, normalize};
pub(crate) use statements::Statements;
pub(crate) use widen::Widener;
