//! Weighted counts. They are computed with floats, and again exactly if that leaves a digit in doubt. A negative weight
//! can cancel any number of digits, so with one they are exact from the start.

use super::construction::Construction;
use super::count::Contest;
use super::scales::Scales;
use super::space::Space;
use super::{Engine, Job};
use crate::cnf::{Cnf, DIGITS, Reduced, Shown, Weight};
use crate::compiled::{Arithmetic, Dnnf, Each, Exact, Factors, Floating, Weighing};
use crate::error::{Error, Result};
use crate::search::Stats;
use crate::search::session::{Outlets, Subject};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    /// Rounded to 20 significant digits.
    Digits,
    Exact,
}

impl Precision {
    fn takes_floats(self, cnf: &Cnf) -> bool {
        self == Self::Digits && !cnf.has_negative_weight()
    }

    fn of_exact(self, exact: Weight) -> Weight {
        if self == Self::Digits { exact.rounded(DIGITS).into() } else { exact }
    }
}

fn never_in_doubt<T>(exact: Option<T>) -> Result<T> {
    exact.ok_or_else(|| Error::Internal("exact arithmetic has left a doubt".into()))
}

impl Job<'_> {
    /// A `circuit` must be the formula's under the assumptions, and spares the search.
    pub(crate) fn weigh(self, cnf: &Cnf, circuit: Option<&Dnnf>, precision: Precision) -> Result<Weight> {
        self.settings.validate_for_questions()?;
        if precision.takes_floats(cnf)
            && let Some(weight) = self.weigh_in(&Floating, cnf, circuit)?
        {
            return Ok(weight);
        }
        never_in_doubt(self.weigh_in(&Exact, cnf, circuit)?).map(|exact| precision.of_exact(exact))
    }

    pub(crate) fn weigh_each(self, cnf: &Cnf, circuit: &Dnnf, precision: Precision) -> Result<Each<Weight>> {
        if precision.takes_floats(cnf)
            && let Some(each) = self.weigh_each_in(&Floating, cnf, circuit, |weight| weight)?
        {
            return Ok(each);
        }
        never_in_doubt(self.weigh_each_in(&Exact, cnf, circuit, |exact| precision.of_exact(exact))?)
    }

    fn weigh_each_in<M: Arithmetic>(
        self,
        measure: &M,
        cnf: &Cnf,
        circuit: &Dnnf,
        finish: impl Fn(Weight) -> Weight,
    ) -> Result<Option<Each<Weight>>> {
        let weighing = Weighing::new(measure, cnf)?;
        let Each { total, parts } = circuit.each(measure, &weighing.factors, self.budget)?;
        let mut weights = Vec::with_capacity(parts.len() + 1);
        for sum in parts.into_iter().chain([total]) {
            self.budget.check()?;
            let Some(weight) = weighing.weight(sum)? else { return Ok(None) };
            weights.push(finish(weight));
        }
        Ok(weights.pop().map(|total| Each { total, parts: weights }))
    }

    fn weigh_in<M: Arithmetic>(self, measure: &M, cnf: &Cnf, circuit: Option<&Dnnf>) -> Result<Option<Weight>> {
        let weighing = Weighing::new(measure, cnf)?;
        if let Some(circuit) = circuit {
            return weighing.weight(circuit.total(measure, &weighing.factors, self.budget)?);
        }
        let projection = cnf.shown();
        let space = Space::new(cnf, Shown::of(cnf, &projection), self)?.joined(self)?;
        let Some(formula) = &space.formula else { return weighing.weight(measure.of_solutions(0)) };
        let (factors, settled) = weighing.factors.reduced(measure, formula, space.shown);
        let sum = if factors.is_empty() {
            measure.of_integer((self.count_space(&space)? >> formula.unconstrained).into())
        } else {
            let mut stats = Stats::default();
            let sum = self.sum(measure, &factors, &space, formula, &mut stats);
            self.budget.monitor.publish(stats);
            sum?
        };
        self.budget.monitor.set_done(1.0);
        weighing.weight(measure.product(sum, &settled))
    }

    fn sum<M: Arithmetic>(
        self,
        measure: &M,
        factors: &Factors<M::Value>,
        space: &Space<'_>,
        formula: &Reduced,
        stats: &mut Stats,
    ) -> Result<M::Value> {
        match self.settings.engine {
            _ if self.is_raced(space) => {
                Contest { job: self, space, formula, plan: &self.plan() }.sum(measure, factors, stats)
            }
            Engine::Diagram => {
                let mut construction = Construction::for_summing(formula, factors);
                let diagram = construction.finish(self.budget)?;
                diagram.describe(stats);
                Ok(construction.sum(&diagram, measure, factors, self.budget)?)
            }
            _ => {
                let scales = Scales::new(measure, factors, formula.shown);
                let sinks = &|| Some(scales.sink());
                let Some(session) = self.session else {
                    let found = self.explore(space, formula, self.plan(), Some(sinks), stats)?;
                    return self.conclude(found).map(|_| scales.sum());
                };
                let mut plan = self.plan();
                let method = self.prepare(space, formula, &mut plan)?;
                let (stored, add) = (&|| space.stored(false), |terms: &[String]| measure.add_written(terms));
                let stage = space.stage(formula, Subject::Formula { doublings: None, stored, is_raced: false }, &add);
                let outlets = Outlets { sinks, weight: Some(&|| measure.write(&scales.sum())) };
                let (totals, answer) = session.run(&stage, &*method, &plan, outlets, self.budget)?;
                self.describe_search(&*method, &plan, &totals, stats);
                self.budget.stopped().map_or(Ok(()), Err)?;
                answer.and_then(|sum| measure.read(&sum)).ok_or_else(|| session.refusal("the checkpoint is damaged"))
            }
        }
    }
}
