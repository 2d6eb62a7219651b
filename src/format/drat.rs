//! Writes the steps of a proof as DRAT text.

use super::rows::write_literals;
use crate::cnf::Lit;
use crate::engine::learning::Step;

pub(crate) fn write_step(step: Step, clause: impl Iterator<Item = Lit>, text: &mut Vec<u8>) {
    if step == Step::Delete {
        text.extend_from_slice(b"d ");
    }
    write_literals(clause.map(Lit::dimacs), b' ', text);
    text.extend_from_slice(b"0\n");
}
