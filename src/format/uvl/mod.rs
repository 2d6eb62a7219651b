//! Feature models in the Universal Variability Language: its Boolean level, with group cardinalities.
//!
//! Each feature is a variable, in the order of the file. `lexer` cuts the text into lines of tokens, `model` reads the
//! sections and the tree, `group` says what a group asks for, and `constraint` reads the other constraints.

mod constraint;
mod group;
mod lexer;
mod model;

pub(super) use model::{is_uvl, read_uvl};
