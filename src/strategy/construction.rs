//! From a formula to its decision diagram, in turns. As a rival it gives up when memory runs short; alone it stops the run.

use num_bigint::BigUint;

use crate::cnf::Reduced;
use crate::engine::diagram::{Builder, Diagram};
use crate::error::StopReason;
use crate::preprocess::{Candidates, Recovered};
use crate::search::Budget;

/// A rival goes on only while there is room for this many times its nodes, and they take no more than this.
const MARGIN: usize = 3;
const MOST_BYTES: usize = 1 << 30;
/// About the effort of recovering gates, for each literal.
const EFFORT_PER_LITERAL: u64 = 250;

pub(super) struct Construction<'a> {
    formula: &'a Reduced,
    candidates: Candidates,
    recovered: Option<Recovered>,
    builder: Option<Builder>,
    /// The builder's memory when room was last found for it.
    granted: usize,
    is_given_up: bool,
    effort: u64,
}

impl<'a> Construction<'a> {
    pub(super) fn new(formula: &'a Reduced, candidates: Candidates) -> Self {
        Self { formula, candidates, recovered: None, builder: None, granted: 0, is_given_up: false, effort: 0 }
    }

    /// Builds it with no rival.
    pub(super) fn finish(&mut self, budget: &Budget) -> Result<Diagram, StopReason> {
        let recovered = self.recovered.insert(Recovered::new(self.formula, self.candidates, budget)?);
        let mut builder = Builder::new(&recovered.circuit, budget)?;
        loop {
            budget.ask_for(builder.bytes())?;
            if let Some(diagram) = builder.advance(u64::MAX, budget)? {
                return Ok(diagram);
            }
        }
    }

    /// `None` if there is no room for it.
    pub(super) fn recovered(&mut self, budget: &Budget) -> Result<Option<&Recovered>, StopReason> {
        if self.recovered.is_none() && !self.is_given_up {
            self.is_given_up = !budget.has_room_for(MARGIN * Recovered::bytes(self.formula));
            if !self.is_given_up {
                self.recovered = Some(Recovered::new(self.formula, self.candidates, budget)?);
            }
        }
        Ok(self.recovered.as_ref())
    }

    /// Whether the gates have been recovered, and are most of the variables.
    pub(super) fn is_circuit(&self) -> bool {
        self.recovered.as_ref().is_some_and(|recovered| recovered.is_circuit(self.formula.variables()))
    }

    pub(super) fn is_given_up(&self) -> bool {
        self.is_given_up
    }

    pub(super) fn effort(&self) -> u64 {
        self.effort
    }

    /// A rival's turn. Once it has returned the diagram, it counts as given up.
    pub(super) fn advance(&mut self, effort: u64, budget: &Budget) -> Result<Option<Diagram>, StopReason> {
        let Some(builder) = &mut self.builder else {
            self.builder = self.recovered(budget)?.map(|found| Builder::new(&found.circuit, budget)).transpose()?;
            self.effort =
                EFFORT_PER_LITERAL * self.formula.size() as u64 + self.builder.as_ref().map_or(0, Builder::effort);
            return Ok(None);
        };
        let (bytes, before) = (builder.bytes(), builder.effort());
        let fits = bytes <= self.granted || bytes <= MOST_BYTES && budget.has_room_for(MARGIN * bytes);
        self.granted = self.granted.max(bytes);
        let diagram = if fits { builder.advance(effort, budget)? } else { None };
        self.effort += builder.effort() - before;
        if !fits || diagram.is_some() {
            (self.builder, self.is_given_up) = (None, true);
        }
        Ok(diagram)
    }

    /// The formula's solutions, from the diagram that this has built.
    pub(super) fn count(&self, diagram: &Diagram, budget: &Budget) -> Result<BigUint, StopReason> {
        Ok(diagram.count(budget)? >> self.recovered.as_ref().map_or(0, |recovered| recovered.shown_gates))
    }
}
