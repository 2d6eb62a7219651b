//! The one lowering of expressions, for FlatZinc, Python and Rust. It writes a model in one of two forms.
//!
//! For clauses, every variable has few values or is spelt in binary digits, and every constraint is one that the
//! encodings know. For the propagators, numbers stay whole, and only small constraints become clauses or tables.

mod arithmetic;
mod globals;
mod linear;
mod rewrite;
mod schedules;
mod statements;
mod writer;

pub(crate) use rewrite::Lowered;
pub(crate) use writer::{FALSE, Form, Guards, TRUE, Truth, Writer};
