//! Writes a circuit in the NNF format of the compiler d4, with column `i` as variable `i`, from 1.
//!
//! A line declares an "or", an "and", true or false, or is an edge with the literals that hold on it. The first node is the
//! root. Free columns are left out, since readers of the format make up for them.

use super::rows::write_literals;
use crate::cnf::{Lit, Var};
use crate::compiled::Dnnf;
use crate::error::Result;

/// Text is handed on in pieces of about this size.
const PIECE_BYTES: usize = 1 << 16;
const ROOT: i32 = 1;

struct Writer {
    text: Vec<u8>,
    nodes: i32,
    /// The node that is true, once it is needed.
    truth: Option<i32>,
}

impl Writer {
    fn node(&mut self, kind: u8) -> i32 {
        self.nodes += 1;
        self.text.extend([kind, b' ']);
        self.line([self.nodes].into_iter());
        self.nodes
    }

    fn line(&mut self, numbers: impl Iterator<Item = i32>) {
        write_literals(numbers, b' ', &mut self.text);
        self.text.extend_from_slice(b"0\n");
    }

    /// An edge to the product of these nodes and literals.
    fn edge(&mut self, from: i32, children: &[i32], lits: &[Lit]) {
        let to = match *children {
            [] => self.truth.unwrap_or_else(|| self.node(b't')),
            [only] => only,
            _ => {
                let product = self.node(b'a');
                children.iter().for_each(|&child| self.line([product, child].into_iter()));
                product
            }
        };
        self.truth = self.truth.or(children.is_empty().then_some(to));
        self.line([from, to].into_iter().chain(lits.iter().map(|lit| lit.dimacs())));
    }
}

pub(crate) fn write(circuit: &Dnnf, write: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let mut out = Writer { text: Vec::new(), nodes: 0, truth: None };
    out.node(b'o');
    if circuit.is_empty() {
        let falsity = out.node(b'f');
        out.edge(ROOT, &[falsity], &[]);
        return write(&out.text);
    }
    let is_reached = circuit.reached();
    // For each node, its number, unless it is left out.
    let mut numbers: Vec<Option<i32>> = vec![None; circuit.nodes()];
    let mut is_named = vec![false; circuit.columns];
    for node in (0..circuit.nodes()).filter(|&node| is_reached[node]) {
        for branch in circuit.branches(node) {
            let children: Vec<i32> =
                circuit.children[branch].iter().filter_map(|&child| numbers[child as usize]).collect();
            let lits = &circuit.lits[branch];
            lits.iter().for_each(|lit| is_named[lit.var().index()] = true);
            if !children.is_empty() || !lits.is_empty() {
                let own = *numbers[node].get_or_insert_with(|| out.node(b'o'));
                out.edge(own, &children, lits);
            }
            if out.text.len() >= PIECE_BYTES {
                write(&std::mem::take(&mut out.text))?;
            }
        }
    }
    // A column that is free throughout is named once, so that a reader need not be told the number of variables.
    let mut factors = Vec::from_iter(numbers[circuit.root()]);
    for var in Var::below(circuit.columns).filter(|var| !is_named[var.index()]) {
        let either = out.node(b'o');
        [true, false].into_iter().for_each(|value| out.edge(either, &[], &[var.lit(value)]));
        factors.push(either);
    }
    out.edge(ROOT, &factors, &[]);
    write(&out.text)
}
