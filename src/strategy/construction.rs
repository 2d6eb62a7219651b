//! From a formula to its decision diagram, in turns. As a rival it gives up when memory runs short; alone it stops the run.

use num_bigint::BigUint;

use crate::cnf::{Reduced, Var};
use crate::compiled::{Factors, Measure};
use crate::encode::Gates;
use crate::engine::diagram::{Builder, Diagram};
use crate::error::StopReason;
use crate::model::Model;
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
    /// Those of the model that the formula encodes, which then stand in for recovered ones.
    gates: Option<Gates<'a>>,
    builder: Option<Builder>,
    /// The builder's memory when room was last found for it.
    granted: usize,
    is_given_up: bool,
    has_rivals: bool,
    effort: u64,
}

impl<'a> Construction<'a> {
    pub(super) fn new(formula: &'a Reduced, candidates: Candidates) -> Self {
        let (recovered, gates, builder) = Default::default();
        Self {
            formula,
            candidates,
            recovered,
            gates,
            builder,
            granted: 0,
            is_given_up: false,
            has_rivals: true,
            effort: 0,
        }
    }

    /// One whose diagram is good only for `count`.
    pub(super) fn for_counting(formula: &'a Reduced, model: Option<&'a Model>, budget: &Budget) -> Self {
        let gates = model.and_then(Gates::of).filter(|gates| budget.has_room_for(MARGIN * gates.bytes()));
        Self { gates, ..Self::new(formula, Candidates::AllBut(Vec::new())) }
    }

    /// One whose diagram has a column for each shown variable, or if it has a model's gates for each of their digits.
    pub(super) fn for_columns(formula: &'a Reduced, model: Option<&'a Model>, budget: &Budget) -> Self {
        Self { candidates: Candidates::Hidden, ..Self::for_counting(formula, model, budget) }
    }

    /// One whose diagram is good only for `sum` with these factors.
    pub(super) fn for_summing<V: Clone>(formula: &'a Reduced, factors: &Factors<V>) -> Self {
        Self::new(formula, Candidates::AllBut(Var::below(formula.shown).filter(|&var| factors.has(var)).collect()))
    }

    /// Without rivals, its turns may take all the room that there is.
    pub(super) fn among_rivals(self, has_rivals: bool) -> Self {
        Self { has_rivals, ..self }
    }

    fn has_room_for(&self, bytes: usize, budget: &Budget) -> bool {
        budget.has_room_for(if self.has_rivals { MARGIN * bytes } else { bytes })
    }

    pub(super) fn gates(&self) -> Option<&Gates<'a>> {
        self.gates.as_ref()
    }

    /// The steps that its model's gates take.
    pub(super) fn steps(&self) -> u64 {
        self.gates.as_ref().map_or(0, Gates::steps)
    }

    /// `None` if there is no room for it.
    fn builder(&mut self, budget: &Budget) -> Result<Option<Builder>, StopReason> {
        if let Some(gates) = &self.gates {
            let (circuit, order) = gates.circuit(budget)?;
            return Builder::in_order(&circuit, order, budget).map(Some);
        }
        self.recovered(budget)?.map(|found| Builder::new(&found.circuit, budget)).transpose()
    }

    /// Builds it with no rival.
    pub(super) fn finish(&mut self, budget: &Budget) -> Result<Diagram, StopReason> {
        if self.gates.is_none() {
            self.recovered = Some(Recovered::new(self.formula, self.candidates.clone(), budget)?);
        }
        let mut builder = self.builder(budget)?.ok_or_else(|| budget.stop(StopReason::Memory))?;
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
            self.is_given_up = !self.has_room_for(Recovered::bytes(self.formula), budget);
            if !self.is_given_up {
                self.recovered = Some(Recovered::new(self.formula, self.candidates.clone(), budget)?);
            }
        }
        Ok(self.recovered.as_ref())
    }

    /// Whether it has a model's gates, or recovered ones that are most of the variables.
    pub(super) fn is_circuit(&self) -> bool {
        self.gates.is_some()
            || self.recovered.as_ref().is_some_and(|recovered| recovered.is_circuit(self.formula.variables()))
    }

    pub(super) fn is_given_up(&self) -> bool {
        self.is_given_up
    }

    pub(super) fn effort(&self) -> u64 {
        self.effort
    }

    /// A rival's turn. Once it has returned the diagram, it counts as given up.
    pub(super) fn advance(&mut self, effort: u64, budget: &Budget) -> Result<Option<Diagram>, StopReason> {
        let bytes = self.builder.as_ref().map_or(0, Builder::bytes);
        let fits =
            bytes <= self.granted || (bytes <= MOST_BYTES || !self.has_rivals) && self.has_room_for(bytes, budget);
        let Some(builder) = &mut self.builder else {
            self.builder = self.builder(budget)?;
            self.effort =
                EFFORT_PER_LITERAL * self.formula.size() as u64 + self.builder.as_ref().map_or(0, Builder::effort);
            return Ok(None);
        };
        let before = builder.effort();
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
        // A model's gates have the variables that the formula has set aside.
        let doublings =
            self.recovered.as_ref().map_or(self.formula.unconstrained, |recovered| recovered.shown_gates.len());
        Ok(diagram.count(budget)? >> doublings)
    }

    /// Their sum over the factors.
    pub(super) fn sum<M: Measure>(
        &self,
        diagram: &Diagram,
        measure: &M,
        factors: &Factors<M::Value>,
        budget: &Budget,
    ) -> Result<M::Value, StopReason> {
        let mut factors = factors.clone();
        // A gate's column is free in the diagram, and must count once.
        for &var in self.recovered.iter().flat_map(|recovered| &recovered.shown_gates) {
            factors.set(measure, var, [0, 1].map(|count| measure.of_solutions(count)));
        }
        diagram.sum(measure, &factors, budget)
    }
}
