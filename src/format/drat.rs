//! Writes the steps of a proof as DRAT text.

use super::rows::write_literals;
use crate::cnf::{Proof, Step};

pub(crate) fn text(proof: &Proof) -> Vec<u8> {
    let mut text = Vec::new();
    for (step, clause) in proof.steps() {
        if step == Step::Delete {
            text.extend_from_slice(b"d ");
        }
        write_literals(clause.iter().map(|lit| lit.dimacs()), b' ', &mut text);
        text.extend_from_slice(b"0\n");
    }
    text
}
