//! AIGER circuits without latches, as text or in binary: `parser` reads a file into a `Graph`, which `graph` checks and
//! turns into clauses.

mod graph;
mod parser;

pub(super) use parser::{is_aiger, read_aiger};
