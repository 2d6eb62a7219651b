//! The verbs of a problem.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use num_bigint::BigUint;

use super::solution::Modelled;
use super::{Problem, ProblemSolution};
use crate::api::model::best_so_far;
use crate::api::output::{put, write_file};
use crate::api::{Iter, Options};
use crate::error::{Error, Result};
use crate::format::compiled::{self, StoredProblem};
use crate::model::{Label, Quantity, Solution};
use crate::problems::{self, Assumed, Posed};
use crate::strategy::{Asked, Explanation, Job, Precompiled, Spelt, Visitor};

/// Something for each variable, by its name.
type ByName<T> = Vec<(String, T)>;

impl Problem {
    /// One solution; `None` if there is none. With an objective, a proved best one.
    pub fn solve(&self, options: &Options) -> Result<Option<ProblemSolution>> {
        self.optimize(options, |_| {})
    }

    /// Like [`solve`](Self::solve), and shows `improved` the best solution whenever it or its bound has improved.
    pub fn optimize(
        &self,
        options: &Options,
        mut improved: impl FnMut(&ProblemSolution),
    ) -> Result<Option<ProblemSolution>> {
        options.run(|job| {
            let (modelled, circuit) = match self.compiled {
                Some(_) => self.modelled(job)?,
                None => {
                    let modelled = Modelled::new(&self.problem, |problem| {
                        Posed::for_solving(problem, &self.assumed, self.shown.as_deref(), true, job.solving_target())
                    });
                    (modelled?, None)
                }
            };
            let show = &mut |better: &Solution| improved(&modelled.present(better.clone()));
            let found = job.solve_either(modelled.model(), circuit.as_ref(), show)?;
            Ok(found.map(|found| modelled.present(found)))
        })
    }

    /// Like [`solve`](Self::solve), but a search that is stopped gives its best solution so far, if it has one.
    pub fn best(&self, options: &Options) -> Result<Option<ProblemSolution>> {
        best_so_far(|improved| self.optimize(options, improved))
    }

    /// The exact number of solutions; with an objective, of the best ones.
    pub fn count(&self, options: &Options) -> Result<BigUint> {
        options.run(|job| match self.is_whole() {
            true => job.count_model(&self.problem.build_for(false, job.listing_target())?.model),
            false => self.pose(&self.problem, job)?.count(job),
        })
    }

    /// Calls `visit` with each solution exactly once, as [`Model::all`](crate::Model::all) does.
    pub fn all(&self, options: &Options, visit: impl FnMut(&ProblemSolution) -> ControlFlow<()> + Send) -> Result<()> {
        options.run(|job| self.list(job, visit))
    }

    /// The solutions of [`all`](Self::all), found as they are asked for.
    pub fn iter(&self, options: &Options) -> Iter<ProblemSolution> {
        let own = self.clone();
        Iter::start(options, move |job, visit| own.list(job, visit))
    }

    /// For each variable, each of its values with the number of solutions that have it. A FlatZinc output with more than
    /// 10,000 values may be left out, here and in a backbone.
    pub fn count_each(&self, options: &Options) -> Result<ByName<Vec<(Label, BigUint)>>> {
        options.run(|job| {
            let mut asked = self.pose(&self.problem, job)?;
            let spelt = asked.take_circuit(job)?;
            by_value(&asked.posed, &job.count_values(&asked.posed.built.model, &spelt)?.counts, job)
        })
    }

    /// For each variable, the values that it has in some solution; `None` if there is none. It needs no count.
    pub fn backbone(&self, options: &Options) -> Result<Option<ByName<Vec<Label>>>> {
        options.run(|job| {
            let asked = self.pose(&self.problem, job)?;
            let Some(possible) = asked.possible_values(job)? else { return Ok(None) };
            let possible_ones = |(name, cases): (String, Vec<(Label, bool)>)| {
                (name, cases.into_iter().filter_map(|(value, is_possible)| is_possible.then_some(value)).collect())
            };
            Ok(Some(by_value(&asked.posed, &possible, job)?.into_iter().map(possible_ones).collect()))
        })
    }

    /// So many independent solutions, each exactly as likely, or none if there is none.
    pub fn sample(&self, count: usize, options: &Options) -> Result<Vec<ProblemSolution>> {
        options.run(|job| {
            let (modelled, circuit) = self.modelled(job)?;
            let spelt = circuit.map_or_else(|| job.compile_model(modelled.model()), Ok)?;
            let samples = job.model_samples(modelled.model(), &spelt, count)?;
            Ok(samples.into_iter().map(|sample| modelled.present(sample)).collect())
        })
    }

    /// Why there is no solution, or no best one that meets the assumptions; `None` if there is one.
    pub fn explain(&self, options: &Options) -> Result<Option<Explanation>> {
        options.settings.refuse_assumptions()?;
        let earlier = self.compiled.iter().flat_map(|compiled| &compiled.restriction.assumed);
        let assumed: Vec<Assumed> = earlier.chain(&self.assumed).cloned().collect();
        Ok(options.run(|job| job.explain_problem(&self.problem, &assumed))?.map(|clash| Explanation {
            assumptions: Vec::new(),
            assumed: clash.assumed.iter().map(|&at| assumed[at].to_string()).collect(),
            constraints: clash.constraints,
            needs_optimum: clash.optimum.is_some(),
            may_have_needless: !clash.is_minimal,
        }))
    }

    /// The same problem with its solutions as a circuit, which answers later questions without a search. With an objective
    /// it holds the best solutions, and every later assumption selects among those.
    pub fn compile(&self, options: &Options) -> Result<Self> {
        options.run(|job| Ok(self.with_circuit(self.pose(&self.problem, job)?.compile(job)?)))
    }

    /// Writes what [`compile`](Self::compile) has made, as `ternsat compile` does. A [`Reader`](crate::Reader) reads it.
    /// It fails on a problem that has not been compiled, or has been narrowed since.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        self.store(&mut |bytes| put(&mut out, bytes))
    }

    /// Like [`write`](Self::write), to a file that appears whole or not at all.
    pub fn write_file(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), |write| self.store(write))
    }

    fn store(&self, write: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let Some(Precompiled { restriction, spelling, circuit }) =
            self.compiled.as_deref().filter(|_| !self.is_narrowed())
        else {
            return Err(Error::Invalid("only a problem that has just been compiled can be written".into()));
        };
        let stored = StoredProblem {
            problem: problems::Problem::clone(&self.problem),
            restriction: restriction.clone(),
            spelling: spelling.clone(),
        };
        compiled::write_problem(&stored, circuit, write)
    }

    fn is_narrowed(&self) -> bool {
        !self.assumed.is_empty() || self.shown.is_some()
    }

    /// Whether no variable needs a name, so that the model can have the form that suits the search.
    fn is_whole(&self) -> bool {
        self.compiled.is_none() && !self.is_narrowed()
    }

    fn pose<'a>(&self, problem: &'a problems::Problem, job: Job<'_>) -> Result<Asked<'a>> {
        job.settings.refuse_assumptions()?;
        job.pose(problem, self.compiled.as_deref(), &self.assumed, self.shown.clone())
    }

    /// The posed model, and its circuit if that is at hand.
    fn modelled(&self, job: Job<'_>) -> Result<(Arc<Modelled>, Option<Spelt>)> {
        let mut circuit = None;
        let modelled = Modelled::new(&self.problem, |problem| {
            let asked = self.pose(problem, job)?;
            circuit = asked.circuit;
            Ok(asked.posed.built)
        })?;
        Ok((modelled, circuit))
    }

    fn list(&self, job: Job<'_>, mut visit: impl FnMut(&ProblemSolution) -> ControlFlow<()> + Send) -> Result<()> {
        let (modelled, circuit) = match self.is_whole() {
            true => (Modelled::new(&self.problem, |problem| problem.build_for(false, job.listing_target()))?, None),
            false => self.modelled(job)?,
        };
        let visitor = Visitor::new(|found: &Solution| visit(&modelled.present(found.clone())), job);
        job.list_either(modelled.model(), circuit.as_ref(), &|| Box::new(&visitor)).map(drop)
    }
}

/// What the lists say of each value of the model's variables, by the names and values that the user knows. A value that
/// the model has ruled out gets the default.
fn by_value<T: Clone + Default>(posed: &Posed<'_>, lists: &[Vec<T>], job: Job<'_>) -> Result<ByName<Vec<(Label, T)>>> {
    job.budget.ask_for(posed.shown().map(Quantity::size).sum::<usize>() * size_of::<(Label, T)>())?;
    let cases = |quantity: &Quantity| {
        let list = &lists[quantity.variable.index()];
        let cases =
            quantity.values().map(|(value, place)| (value, place.map_or_else(T::default, |at| list[at].clone())));
        (quantity.name.clone(), cases.collect())
    };
    Ok(posed.shown().map(cases).collect())
}
