//! Preprocesses a connected formula, in steps: simplifies it, strengthens it, simplifies it again, and cuts it into parts.
//!
//! A deep refinement repeats that for as long as the formula shrinks.

use super::part::Part;
use super::strengthen::Strengthener;
use crate::cnf::{Lit, Reduced, Var};
use crate::compiled::{Factors, Measure};
use crate::engine::learning::Propagator;
use crate::error::StopReason;
use crate::preprocess::{Occurrences, Refuted, Simplified, pieces};
use crate::search::{Budget, Stats};

/// A deep refinement has this many passes at most, and ends with the first that takes off less than this fraction of the literals.
const MAX_PASSES: usize = 4;
const LEAST_GAIN: f64 = 0.03;

pub(super) struct Refinement<V> {
    source: Reduced,
    factors: Factors<V>,
    simplified: Simplified,
    strengthener: Strengthener,
    /// Values for the source's variables, which satisfy the simplified formula once the first pass has found them.
    model: Vec<bool>,
    /// If it is deep: the ticks that a phase may take, and the passes that are left.
    depth: Option<(u64, usize)>,
}

pub(super) enum Refined<V> {
    Unfinished(Box<Refinement<V>>),
    Refuted,
    /// The formula's value is the product of this factor and of those of the parts.
    Done(V, Vec<Part<V>>),
}

impl<V: Clone> Refinement<V> {
    pub(super) fn quick(
        source: Reduced,
        factors: Factors<V>,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Refined<V>, StopReason> {
        let mut simplified = unsimplified(&source, &factors, budget)?;
        let Ok(merged) = simplified.merge_gates(budget).and_then(|merged| simplified.simplify(budget).map(|()| merged))
        else {
            return Ok(Refined::Refuted);
        };
        stats.count("clauses from like gates", merged as u64);
        budget.ask_for(Propagator::bytes(simplified.formula.variables(), &simplified.formula.clauses))?;
        let (strengthener, model) = (Strengthener::quick(&simplified.formula), vec![false; source.variables()]);
        Ok(Refined::Unfinished(Box::new(Self { source, factors, simplified, strengthener, model, depth: None })))
    }

    /// Each phase of each pass may take so many ticks.
    pub(super) fn deep(part: Part<V>, ticks: u64, budget: &Budget) -> Result<Refined<V>, StopReason> {
        let (source, Part { model, factors, .. }) = (part.formula(), part);
        let simplified = unsimplified(&source, &factors, budget)?;
        let (strengthener, depth) =
            (Strengthener::deep(&source, model.clone(), ticks, true), Some((ticks, MAX_PASSES)));
        Ok(Refined::Unfinished(Box::new(Self { source, factors, simplified, strengthener, model, depth })))
    }

    /// The literals of the formula as it stands.
    pub(super) fn size(&self) -> usize {
        self.simplified.formula.size()
    }

    pub(super) fn advance<M: Measure<Value = V>>(
        mut self: Box<Self>,
        measure: &M,
        budget: &Budget,
        stats: &mut Stats,
    ) -> Result<Refined<V>, StopReason> {
        match self.strengthener.advance(&self.simplified.formula.clauses, budget) {
            Ok(false) => return Ok(Refined::Unfinished(self)),
            Err(Refuted) => return Ok(Refined::Refuted),
            Ok(true) => {}
        }
        let Self { source, mut factors, mut simplified, strengthener, mut model, depth } = *self;
        let may_search = strengthener.may_search;
        let (before, (found, clauses, units)) = (simplified.formula.size(), strengthener.finish(stats));
        for (var, value) in simplified.formula.originals.iter().zip(found) {
            model[var.index()] = value;
        }
        if simplified.replace(clauses, &units).and_then(|()| simplified.simplify(budget)).is_err() {
            debug_assert!(false, "a formula with a model has been refuted");
            return Ok(Refined::Refuted);
        }
        budget.check()?;
        debug_assert!(leads_back(&simplified, &model, &source), "the way back does not lead to a solution");
        let left = &simplified.formula;
        if let Some((ticks, passes @ 2..)) = depth
            && (1..(before as f64 * (1.0 - LEAST_GAIN)) as usize).contains(&left.size())
        {
            let own = left.originals.iter().map(|var| model[var.index()]).collect();
            let (strengthener, depth) = (Strengthener::deep(left, own, ticks, may_search), Some((ticks, passes - 1)));
            return Ok(Refined::Unfinished(Box::new(Self { source, factors, simplified, strengthener, model, depth })));
        }
        let settled = settle(&simplified, &mut factors, measure);
        let to_part = |mut piece: Reduced| {
            for var in &mut piece.originals {
                *var = left.originals[var.index()];
            }
            Part::within(piece, &model, &factors)
        };
        let pieces = pieces(&left.clauses, left.variables(), left.shown);
        Ok(Refined::Done(settled, pieces.into_iter().filter(|piece| piece.shown > 0).map(to_part).collect()))
    }
}

fn unsimplified<V: Clone>(source: &Reduced, factors: &Factors<V>, budget: &Budget) -> Result<Simplified, StopReason> {
    budget.ask_for(Occurrences::bytes(&source.clauses, source.variables()))?;
    Ok(Simplified::new(source, Var::below(source.variables()).map(|var| factors.has(var)).collect()))
}

/// Merges the factors of equivalent variables, and returns the product of those of the variables that are fixed or free.
fn settle<M: Measure>(simplified: &Simplified, factors: &mut Factors<M::Value>, measure: &M) -> M::Value {
    for merged in &simplified.merged {
        factors.merge(measure, merged.replaced, merged.kept);
    }
    let free = simplified.free.iter().map(|&var| factors.of_free(var));
    let fixed = simplified.fixed.iter().filter_map(|&lit| factors.of_lit(lit));
    let mut product = measure.product_of(free.clone().flatten().chain(fixed).cloned());
    measure.double(&mut product, free.filter(Option::is_none).count());
    product
}

fn leads_back(simplified: &Simplified, model: &[bool], source: &Reduced) -> bool {
    let mut model = model.to_vec();
    simplified.lift(&mut model);
    source.clauses.iter().all(|clause: &[Lit]| clause.iter().any(|lit| lit.is_true_in(&model)))
}
