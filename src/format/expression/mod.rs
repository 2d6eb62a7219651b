//! Boolean expressions as people type them: `lexer` cuts the text up, `parser` builds a circuit of it, `doubts` finds
//! what may have been meant otherwise, and `guess` tells whether a file is an expression at all.

mod doubts;
mod fault;
mod guess;
mod lexer;
mod parser;
mod reader;

pub(super) use guess::{Guess, guess};
pub(super) use reader::read_expression;
