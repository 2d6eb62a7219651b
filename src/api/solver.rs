//! The incremental solver.

use super::Options;
use crate::cnf::{Cnf, Lit, Naming};
use crate::cube::Cube;
use crate::engine::cdcl::{Cdcl, Verdict};
use crate::error::{Error, Result};
use crate::search::Stats;
use crate::strategy::{Job, checked};

/// A clause-learning solver that keeps what it has learnt from one question to the next.
///
/// ```
/// use ternsat::{Answer, Options, Solver};
///
/// let mut solver = Solver::new();
/// solver.add_clause(&[-1, 2])?;
/// solver.add_clause(&[-2, 3])?;
/// assert_eq!(solver.solve(&Options::new().assume([1]))?, Answer::Sat("111".parse()?));
/// assert_eq!(solver.solve(&Options::new().assume([1, 2, -3]))?, Answer::Unsat(vec![1, -3]));
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Default)]
pub struct Solver {
    /// Every clause so far, as the user gave it.
    cnf: Cnf,
    naming: Naming,
    /// Made at the first question, so that it sees the counters among the clauses so far.
    cdcl: Option<Cdcl>,
}

/// What a [`Solver`] has found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A solution: a cube without dashes, over all variables named so far.
    Sat(Cube),
    /// The failed assumptions: no solution has them all. They come in the order they were given in.
    /// If there are none, the clauses have no solution at all.
    Unsat(Vec<i32>),
}

impl From<Cnf> for Solver {
    fn from(cnf: Cnf) -> Self {
        Self { cnf, ..Self::default() }
    }
}

impl Solver {
    /// A solver without clauses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a clause for good, and any variables up to the largest one in it.
    pub fn add_clause(&mut self, literals: &[i32]) -> Result<()> {
        self.cnf.add_clause(literals)?;
        if let Some(cdcl) = &mut self.cdcl {
            cdcl.add_clause(&inner(&mut self.naming, literals));
        }
        Ok(())
    }

    /// The clauses so far, as they were given.
    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    /// Solves under the assumptions and limits of `options`, on the calling thread.
    ///
    /// The first call's `branch` and `seed` hold for all later ones. A call that is stopped, as by
    /// [`Monitor::interrupt`](crate::Monitor::interrupt), leaves the solver fit for the next.
    pub fn solve(&mut self, options: &Options) -> Result<Answer> {
        options.run(|job| self.search(job, options.monitor.is_some()))
    }

    fn search(&mut self, Job { settings, budget, .. }: Job<'_>, is_watched: bool) -> Result<Answer> {
        settings.validate_for_solving(false)?;
        if !settings.learns() {
            return Err(Error::Invalid("only engine cdcl solves incrementally".into()));
        }
        self.cnf.admit(&settings.assumptions)?;
        if let Some(cdcl) = &mut self.cdcl {
            cdcl.expect_an_easy_search();
        }
        let cdcl = self.cdcl.get_or_insert_with(|| {
            let inner = self.naming.rename(&self.cnf);
            Cdcl::new(inner.variables(), &inner.clauses, &inner.directives, settings.cdcl_config())
        });
        let assumptions = inner(&mut self.naming, &settings.assumptions);
        let verdict = cdcl.solve_under(&assumptions, budget);
        if is_watched {
            let mut stats = Stats::default();
            stats.add("engine", "cdcl");
            cdcl.describe(&mut stats);
            budget.monitor.publish(stats);
        }
        match verdict? {
            Verdict::Model(model) => {
                checked(&self.cnf, &self.naming.outer_model(&model, self.cnf.variables())).map(Answer::Sat)
            }
            Verdict::Refuted(failed) => {
                let mut failed: hashbrown::HashSet<Lit> = failed.into_iter().collect();
                let given = assumptions.iter().zip(&settings.assumptions);
                Ok(Answer::Unsat(given.filter(|(lit, _)| failed.remove(*lit)).map(|(_, &literal)| literal).collect()))
            }
        }
    }
}

fn inner(naming: &mut Naming, literals: &[i32]) -> Vec<Lit> {
    literals.iter().map(|&literal| naming.inner(Lit::from_dimacs(literal))).collect()
}
