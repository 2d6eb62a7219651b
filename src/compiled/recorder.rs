//! The measure that computes nothing, and records each sum and product. The record of a count is its formula's circuit.
//!
//! Every column must have its factors from `Recorder::factors`. A solution is then a product that no other has, so a part
//! that counts several solutions without a factor can only belong to a product that comes to 0, and is taken as one.

use std::cell::RefCell;

use super::{Dnnf, Factors, Measure};
use crate::cnf::{Lit, Var};
use crate::error::StopReason;
use crate::search::Budget;

/// A term has two bits for its kind.
const KIND_SHIFT: u32 = 30;
/// The run is stopped for want of memory at this many operations, well before their numbers would be too large.
const MAX_OPERATIONS: usize = 7 << (KIND_SHIFT - 3);
const OPERATIONS_PER_CHECK: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// These two have the number of an operation.
    Product,
    Sum,
    /// These two have the index of a literal.
    Lit,
    Free,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Term(u32);

/// The product and the sum of nothing, which share operation 0.
const ONE: Term = Term::new(Kind::Product, 0);
const ZERO: Term = Term::new(Kind::Sum, 0);

impl Term {
    const fn new(kind: Kind, number: usize) -> Self {
        Self((kind as u32) << KIND_SHIFT | number as u32)
    }

    fn kind(self) -> Kind {
        [Kind::Product, Kind::Sum, Kind::Lit, Kind::Free][(self.0 >> KIND_SHIFT) as usize]
    }

    fn number(self) -> usize {
        (self.0 % (1 << KIND_SHIFT)) as usize
    }

    fn operation(self) -> Option<usize> {
        (matches!(self.kind(), Kind::Product | Kind::Sum) && self.number() > 0).then(|| self.number())
    }
}

pub(crate) struct Recorder<'a> {
    /// The operands of each operation, which come before it.
    operations: RefCell<Vec<[Term; 2]>>,
    budget: &'a Budget,
}

/// What the result makes of an operation.
#[derive(Clone, Copy)]
enum Use {
    None,
    /// It is spelt out within the one operation that reads it.
    Inner,
    /// It is a node of this kind, and once it has been written of this number.
    Node(Kind),
    Written(u32),
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { operations: RefCell::new(vec![[ONE; 2]]), budget }
    }

    pub(crate) fn factors(&self, columns: usize) -> Factors<Term> {
        let mut factors = Factors::default();
        for var in Var::below(columns) {
            factors.set(self, var, [false, true].map(|value| Term::new(Kind::Lit, var.lit(value).index())));
        }
        factors
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.operations.borrow()[..])
    }

    /// Gives its memory back. Its terms then mean nothing.
    pub(crate) fn clear(&self) {
        self.operations.replace(vec![[ONE; 2]]);
    }

    #[inline]
    fn record(&self, kind: Kind, operands: [Term; 2]) -> Term {
        let mut operations = self.operations.borrow_mut();
        if operations.len() == MAX_OPERATIONS {
            self.budget.stop(StopReason::Memory);
            return ONE;
        }
        operations.push(operands);
        Term::new(kind, operations.len() - 1)
    }

    /// The circuit of a result. Chains of sums become one node, and chains of products one branch.
    pub(crate) fn finish(&self, result: Term, columns: usize) -> Result<Dnnf, StopReason> {
        self.budget.ask_for(2 * self.bytes())?;
        let mut operations = self.operations.take();
        let mut dnnf = Dnnf::new(columns);
        if result == ZERO {
            dnnf.close_node();
            return Ok(dnnf);
        }
        operations.push([result, ZERO]);
        let mut uses = vec![Use::None; operations.len()];
        uses[operations.len() - 1] = Use::Node(Kind::Sum);
        let mut kinds = vec![Kind::Sum; operations.len()];
        for (number, operands) in operations.iter().enumerate().skip(1).rev() {
            if matches!(uses[number], Use::None) {
                continue;
            }
            for (operand, inner) in operands.iter().filter_map(|operand| Some((operand, operand.operation()?))) {
                let can_merge = kinds[number] == Kind::Sum || operand.kind() == Kind::Product;
                kinds[inner] = operand.kind();
                uses[inner] = match uses[inner] {
                    Use::None if can_merge => Use::Inner,
                    _ => Use::Node(operand.kind()),
                };
            }
        }
        let (mut terms, mut factors) = (Vec::new(), Vec::new());
        for number in 1..operations.len() {
            if number.is_multiple_of(OPERATIONS_PER_CHECK) {
                self.budget.check()?;
            }
            let Use::Node(kind) = uses[number] else { continue };
            uses[number] = Use::Inner;
            let spelt_out = |term: Term, kind: Kind| {
                let inner = term.operation().filter(|&inner| term.kind() == kind && matches!(uses[inner], Use::Inner));
                inner.map(|inner| operations[inner])
            };
            terms.push(Term::new(kind, number));
            while let Some(term) = terms.pop() {
                if let Some([first, second]) = spelt_out(term, Kind::Sum) {
                    terms.extend([second, first].into_iter().filter(|&term| term != ZERO));
                    continue;
                }
                factors.push(term);
                while let Some(factor) = factors.pop() {
                    match (factor.kind(), spelt_out(factor, Kind::Product)) {
                        (_, Some(operands)) => factors.extend(operands),
                        (Kind::Lit, _) => dnnf.lits.push_item(Lit::new(factor.number())),
                        (Kind::Free, _) => dnnf.free.push_item(Lit::new(factor.number())),
                        _ => {
                            if let Use::Written(child) = uses[factor.number()] {
                                dnnf.children.push_item(child);
                            }
                        }
                    }
                }
                dnnf.close_branch();
            }
            uses[number] = Use::Written(dnnf.close_node());
        }
        debug_assert!(dnnf.is_well_formed(), "the record is no smooth circuit");
        Ok(dnnf)
    }
}

impl Measure for Recorder<'_> {
    type Value = Term;

    fn of_solutions(&self, count: u32) -> Term {
        if count == 0 { ZERO } else { ONE }
    }

    fn is_zero(&self, value: &Term) -> bool {
        *value == ZERO
    }

    fn add(&self, sum: &mut Term, term: &Term) {
        *sum = match (*sum, *term) {
            (ZERO, other) | (other, ZERO) => other,
            (a, b) if a.kind() == Kind::Lit && a.0 ^ b.0 == 1 => Term::new(Kind::Free, a.number() & b.number()),
            (a, b) => self.record(Kind::Sum, [a, b]),
        };
    }

    #[inline]
    fn multiply(&self, product: &mut Term, factor: &Term) {
        *product = match (*product, *factor) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            (a, b) => self.record(Kind::Product, [a, b]),
        };
    }

    fn repeat(&self, value: &mut Term, count: u32) {
        self.multiply(value, &self.of_solutions(count));
    }

    fn double(&self, _value: &mut Term, _times: usize) {}

    fn store(&self, value: &Term, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&value.0.to_ne_bytes());
    }

    fn load(&self, bytes: &[u8]) -> Term {
        Term(bytemuck::pod_read_unaligned(bytes))
    }
}
