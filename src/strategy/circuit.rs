//! A function's circuit, and the verbs that read one.

use std::borrow::Cow;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::receiver::{Receiver, Receivers};
use super::space::Space;
use super::{Engine, Job, Settings};
use crate::cnf::{Cnf, Function, Lit, Shown, Var};
use crate::compiled::{Count, Dnnf, Each, Factors, Floating, Queries, Sampler, Weighing};
use crate::cube::{Cube, Tally, row};
use crate::error::{Error, Result, StopReason};
use crate::search::Stats;

/// The words of cubes that are listed between two looks at the budget.
const WORDS_PER_CHECK: usize = 1 << 12;

/// Takes samples until it breaks.
pub(crate) type Taker<'a, T> = dyn FnMut(&T) -> ControlFlow<()> + 'a;

/// What counts a formula's circuit under one set of assumptions after another.
pub(crate) struct Inquiry {
    queries: Queries,
    /// The formula's shown variables, unless all are.
    projection: Option<Vec<Var>>,
}

/// These literals of a formula as literals of its columns; `None` if one is of a hidden variable.
fn in_columns(cnf: &Cnf, shown: Shown<'_>, literals: &[i32]) -> Result<Option<Vec<Lit>>> {
    let lits = literals.iter().map(|&literal| cnf.lit(literal)).collect::<Result<Vec<_>>>()?;
    Ok(lits.into_iter().map(|lit| Some(Var::new(shown.column(lit.var())?).lit(lit.value()))).collect())
}

/// The circuit's solutions in which these literals of its columns hold.
pub(super) fn narrowed<'c>(circuit: &'c Dnnf, lits: &[Lit]) -> Cow<'c, Dnnf> {
    let mut cube = Cube::universe(circuit.columns);
    for lit in lits {
        if !lit.is_live_in(cube.row()) {
            return Cow::Owned(Dnnf::empty(circuit.columns));
        }
        lit.fix_in(cube.row_mut());
    }
    if lits.is_empty() { Cow::Borrowed(circuit) } else { Cow::Owned(circuit.within(&cube)) }
}

impl Job<'_> {
    pub(crate) fn compile(self, cnf: &Cnf) -> Result<Dnnf> {
        self.settings.validate_for_questions()?;
        let projection = cnf.shown();
        Ok(self.compile_space(&Space::new(cnf, Shown::of(cnf, &projection), self)?)?.0)
    }

    /// Whether a stored circuit may answer. It does not if the user has asked for a search.
    pub(crate) fn takes_stored(self) -> bool {
        self.settings.engine == Engine::Auto && self.session.is_none()
    }

    /// What the assumptions leave of a formula's stored circuit; `None` if that cannot answer.
    pub(crate) fn under_assumptions<'c>(self, cnf: &Cnf, stored: Option<&'c Dnnf>) -> Result<Option<Cow<'c, Dnnf>>> {
        let Some(circuit) = stored.filter(|_| self.takes_stored()) else { return Ok(None) };
        self.budget.ask_for(circuit.size() * size_of::<Lit>())?;
        let mut stats = Stats::default();
        stats.add("engine", "none, the compiled circuit gives the answer");
        self.budget.monitor.publish(stats);
        let lits = in_columns(cnf, Shown::of(cnf, &cnf.shown()), &self.settings.assumptions)?;
        Ok(lits.map(|lits| narrowed(circuit, &lits)))
    }

    /// The circuit of a function under the assumptions.
    pub(crate) fn circuit_of<'c>(self, function: &Function, stored: Option<&'c Dnnf>) -> Result<Cow<'c, Dnnf>> {
        self.settings.validate_for_questions()?;
        if let Some(circuit) = self.under_assumptions(&function.cnf, stored)? {
            return Ok(circuit);
        }
        let Some(set) = self.disjoint_cubes(function, 1)? else {
            return self.compile(&*self.budget.guard(|| function.clauses())??).map(Cow::Owned);
        };
        let rows = set.words().chunks_exact(row::words(set.width()));
        Ok(Cow::Owned(Dnnf::of_cubes(set.width(), rows, self.budget)?))
    }

    /// Times the formula's multiplier, if there is a formula.
    pub(crate) fn count_circuit(self, circuit: &Dnnf, cnf: Option<&Cnf>) -> Result<BigUint> {
        self.multiplied(circuit.total(&Count, &Factors::default(), self.budget)?, cnf)
    }

    pub(crate) fn inquiry(self, cnf: &Cnf, circuit: &Dnnf) -> Result<Inquiry> {
        Ok(Inquiry { queries: Queries::new(circuit, self.budget)?, projection: cnf.shown().map(Cow::into_owned) })
    }

    /// The count where these literals hold. Weights play no part, and neither do the run's own assumptions, unless one of
    /// the literals is of a hidden variable and so takes a search.
    pub(crate) fn count_under(self, cnf: &Cnf, circuit: &Dnnf, inquiry: &Inquiry, literals: &[i32]) -> Result<BigUint> {
        match in_columns(cnf, Shown::of(cnf, &inquiry.projection), literals)? {
            Some(lits) => self.multiplied(inquiry.queries.count(circuit, &lits, self.budget)?, Some(cnf)),
            None => self.count(&Cnf { weights: None, ..cnf.under(literals)?.into_owned() }),
        }
    }

    fn multiplied(self, count: BigUint, cnf: Option<&Cnf>) -> Result<BigUint> {
        let count = cnf.iter().flat_map(|cnf| &cnf.multiplier).fold(count, |count, multiplier| count * multiplier);
        if self.settings.limit.is_some_and(|limit| count > limit.into()) {
            self.budget.stop(StopReason::Limit);
        }
        self.conclude(count)
    }

    pub(crate) fn count_each(self, cnf: &Cnf, circuit: &Dnnf) -> Result<Each<BigUint>> {
        let mut each = circuit.each(&Count, &Factors::default(), self.budget)?;
        if let Some(multiplier) = &cnf.multiplier {
            self.budget.ask_for(each.parts.len() * multiplier.bits().div_ceil(8) as usize)?;
            each.parts.iter_mut().chain([&mut each.total]).for_each(|count| *count *= multiplier);
        }
        Ok(each)
    }

    pub(crate) fn list_circuit(self, circuit: &Dnnf, receivers: &Receivers<'_, Cube>) -> Result<BigUint> {
        self.conclude(self.pour(circuit, &mut *receivers()))
    }

    /// Lists until the budget says that the run is stopped. Returns the solutions that were handed on.
    pub(super) fn pour(self, circuit: &Dnnf, receiver: &mut dyn Receiver<Cube>) -> BigUint {
        let (mut tally, mut listed, all) = (Tally::default(), 0, circuit.cubes());
        let per_check = WORDS_PER_CHECK.div_ceil(row::words(circuit.columns));
        circuit.list(&mut |cube| {
            tally.add(cube.dashes());
            receiver.accept(cube);
            listed += 1usize;
            if listed.is_multiple_of(per_check) && self.budget.check().is_ok() {
                receiver.flush(false);
                self.budget.monitor.set_done(listed as f64 / all);
            }
            self.budget.stopped().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        });
        receiver.flush(true);
        tally.total()
    }

    /// One solution with all of the function's variables. The circuit must be its own under the assumptions.
    pub(crate) fn solve_by_circuit(self, function: &Function, circuit: &Dnnf) -> Result<Option<Cube>> {
        let Some(first) = circuit.first() else { return Ok(None) };
        let projection = function.cnf.projection();
        let variable = |column: u32| projection.as_ref().map_or(column, |shown| shown[column as usize - 1]) as i32;
        let chosen = first.literals().map(|literal| literal.signum() * variable(literal.unsigned_abs()));
        let assumptions = chosen.chain(self.settings.assumptions.iter().copied()).collect();
        let found =
            Job::new(&Settings { assumptions, ..self.settings.clone() }, self.budget).solve_function(function, None)?;
        found.map(Some).ok_or_else(|| Error::Internal("the compiled circuit does not agree with its clauses".into()))
    }

    pub(crate) fn samples(self, circuit: &Dnnf, cnf: &Cnf, count: usize) -> Result<Vec<Cube>> {
        let bytes = size_of::<Cube>() + row::words(circuit.columns) * size_of::<u64>();
        self.budget.ask_for(if circuit.is_empty() { 0 } else { count.saturating_mul(bytes) })?;
        let mut samples = Vec::new();
        self.sample(circuit, Some(cnf), count as u64, &mut |cube| {
            samples.push(cube.clone());
            ControlFlow::Continue(())
        })?;
        Ok(samples)
    }

    /// Draws so many solutions, by the formula's weights if there is one with any. False if there is none to draw.
    pub(crate) fn sample(
        self,
        circuit: &Dnnf,
        cnf: Option<&Cnf>,
        count: u64,
        take: &mut Taker<'_, Cube>,
    ) -> Result<bool> {
        let (seed, budget) = (self.settings.seed, self.budget);
        let sampler = match cnf.filter(|cnf| cnf.has_weights()) {
            Some(cnf) => {
                refuse_negative_weights(cnf)?;
                let weighing = Weighing::new(&Floating, cnf)?;
                Sampler::weighted(circuit, &weighing.factors, seed, budget)?.filter(|_| !weighing.is_zero())
            }
            None => Sampler::uniform(circuit, seed, budget)?,
        };
        let Some(mut sampler) = sampler else { return Ok(false) };
        let mut drawn = 0;
        while drawn < count {
            budget.check()?;
            budget.monitor.set_done(drawn as f64 / count as f64);
            for (cube, number) in sampler.draw().iter().zip(drawn..count) {
                if take(cube).is_break() {
                    return Err(budget.stop(StopReason::Interrupt).into());
                }
                drawn = number + 1;
            }
        }
        budget.monitor.set_done(1.0);
        Ok(true)
    }
}

/// For a formula that is to be sampled.
pub(crate) fn refuse_negative_weights(cnf: &Cnf) -> Result<()> {
    cnf.sound_weights()?;
    if cnf.has_negative_weight() {
        return Err(Error::Invalid(
            "a negative weight is no probability, so solutions cannot be drawn by weight".into(),
        ));
    }
    Ok(())
}
