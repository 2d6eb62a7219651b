//! Listing. Each row that an engine finds is widened to the user's variables and handed on at once.

use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::job::Job;
use super::receiver::Visitor;
use super::{Options, Receiver, Receivers};
use crate::cnf::{Cnf, Shown, Widener};
use crate::cube::{Cube, CubeSet};
use crate::error::Result;
use crate::search::{Limits, Sink};

/// Calls `visit` with disjoint cubes that together hold every solution exactly once. Their
/// columns are the variables of the formula's [projection](Cnf::projection), if it has one.
///
/// Nothing is stored, so memory does not grow with the number of solutions. `visit` is called from
/// any of the search's threads, one call at a time. If it breaks, it is not called again, and the
/// result is [`Error::Stopped`](crate::Error::Stopped).
///
/// ```
/// use std::ops::ControlFlow;
/// use ternsat::{Cnf, Options};
///
/// let mut solutions = Vec::new();
/// ternsat::all(&Cnf::from_clauses([[1, 2], [-1, -2]])?, &Options::new(), |cube| {
///     solutions.extend(cube.assignments().map(|solution| solution.to_string()));
///     ControlFlow::Continue(())
/// })?;
/// solutions.sort();
/// assert_eq!(solutions, ["01", "10"]);
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn all(cnf: &Cnf, options: &Options, visit: impl FnMut(&Cube) -> ControlFlow<()> + Send) -> Result<()> {
    visit_cubes(cnf, Shown::of(cnf, &cnf.shown()), options, &options.start_limits(), visit)
}

/// Every solution, as a set to compute with.
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let set = ternsat::solutions(&Cnf::from_clauses([[1, 2], [-1, 3]])?, &Options::new())?;
/// assert_eq!(set.exists(&[1])?.size(), 6u32.into());
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn solutions(cnf: &Cnf, options: &Options) -> Result<CubeSet> {
    let mut set = CubeSet::empty(Shown::of(cnf, &cnf.shown()).len());
    all(cnf, options, |cube| {
        set.push_disjoint(cube);
        ControlFlow::Continue(())
    })?;
    Ok(set)
}

/// `all`, under this projection and these limits.
pub(super) fn visit_cubes(
    cnf: &Cnf,
    shown: Shown<'_>,
    options: &Options,
    limits: &Limits,
    visit: impl FnMut(&Cube) -> ControlFlow<()> + Send,
) -> Result<()> {
    let visitor = Visitor::new(visit, options, limits);
    all_in_parallel(cnf, shown, options, limits, &|| Box::new(&visitor)).map(drop)
}

/// Lists the solutions to a receiver for each thread, and counts them. The receivers apply `options.limit` themselves.
pub(crate) fn all_in_parallel(
    cnf: &Cnf,
    shown: Shown<'_>,
    options: &Options,
    limits: &Limits,
    receivers: &Receivers<'_, Cube>,
) -> Result<BigUint> {
    let job = Job::new(cnf, shown, options, limits)?;
    let widen = |formula| Box::new((Widener::new(formula, shown), receivers())) as Box<dyn Sink>;
    job.list(&|| job.formula.as_ref().map(widen))
}

impl Sink for (Widener, Box<dyn Receiver<Cube> + '_>) {
    fn accept(&mut self, found: &[u64]) {
        self.1.accept(self.0.widen(found));
    }

    fn flush(&mut self, idle: bool) {
        self.1.flush(idle);
    }
}
