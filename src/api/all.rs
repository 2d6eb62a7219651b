//! Listing. Each row that an engine finds is widened to the user's variables and handed on at once.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use super::Options;
use super::job::Job;
use crate::cnf::{Cnf, Reduced};
use crate::cube::{Cube, CubeSet, row};
use crate::error::{Result, StopReason};
use crate::search::{Limits, Sink};

/// Calls `visit` with disjoint cubes that together hold every solution exactly once.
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
    super::job::refuse_projection(cnf)?;
    every_variable(cnf, options, visit)
}

/// `all`, whatever projection the formula has.
pub(super) fn every_variable(
    cnf: &Cnf,
    options: &Options,
    visit: impl FnMut(&Cube) -> ControlFlow<()> + Send,
) -> Result<()> {
    let limits = options.start_limits();
    let visitor = Mutex::new(Visitor { visit, left: options.limit, done: false });
    all_in_parallel(cnf, options, &limits, &|| Box::new((&visitor, &limits)))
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
    let mut set = CubeSet::empty(cnf.variables());
    all(cnf, options, |cube| {
        set.push_disjoint(cube);
        ControlFlow::Continue(())
    })?;
    Ok(set)
}

/// One thread's receiver of cubes over the user's variables. It follows the rules of [`Sink`].
pub(crate) trait CubeSink {
    fn accept(&mut self, cube: &Cube);

    fn flush(&mut self, _idle: bool) {}
}

/// Lists the solutions to a sink for each thread. The sinks apply `options.limit` themselves.
pub(crate) fn all_in_parallel<'a>(
    cnf: &Cnf,
    options: &Options,
    limits: &Limits,
    sinks: &(dyn Fn() -> Box<dyn CubeSink + 'a> + Sync),
) -> Result<()> {
    let job = Job::new(cnf, options, limits)?;
    let widen = |formula| Box::new(Widen::new(formula, cnf.variables(), sinks())) as Box<dyn Sink>;
    job.run(&|| job.formula.as_ref().map(widen)).map(drop)
}

/// Turns rows over the reduced variables into cubes over the original ones.
struct Widen<'a> {
    formula: &'a Reduced,
    /// The last row, which `cube` stands for.
    last: Vec<u64>,
    cube: Cube,
    sink: Box<dyn CubeSink + 'a>,
}

impl<'a> Widen<'a> {
    fn new(formula: &'a Reduced, width: usize, sink: Box<dyn CubeSink + 'a>) -> Self {
        let mut cube = Cube::universe(width);
        formula.fixed.iter().for_each(|lit| lit.fix_in(cube.row_mut()));
        Self { formula, last: vec![row::DASHES; row::words(formula.variables())], cube, sink }
    }
}

impl Sink for Widen<'_> {
    fn accept(&mut self, found: &[u64]) {
        let found = &found[..self.last.len()];
        if self.formula.variables() == self.cube.width() {
            self.cube.row_mut().copy_from_slice(found);
        } else {
            // One solution is much like the last, so only the changes are carried over.
            let wide = self.cube.row_mut();
            for (at, (last, &word)) in self.last.iter_mut().zip(found).enumerate() {
                for bit in row::bits(std::mem::replace(last, word) ^ word) {
                    let bit = 2 * self.formula.originals[at * row::COLUMNS + bit / 2].index() + bit % 2;
                    wide[bit / 64] ^= 1 << (bit % 64);
                }
            }
        }
        self.sink.accept(&self.cube);
    }

    fn flush(&mut self, idle: bool) {
        self.sink.flush(idle);
    }
}

struct Visitor<F> {
    visit: F,
    /// How many more cubes the limit allows.
    left: Option<u64>,
    done: bool,
}

impl<F: FnMut(&Cube) -> ControlFlow<()>> CubeSink for (&Mutex<Visitor<F>>, &Limits) {
    fn accept(&mut self, cube: &Cube) {
        let (mut visitor, limits) = (self.0.lock().unwrap_or_else(PoisonError::into_inner), self.1);
        if visitor.done {
            return;
        }
        let flow = if visitor.left == Some(0) {
            ControlFlow::Break(StopReason::Limit)
        } else {
            visitor.left = visitor.left.map(|left| left - 1);
            (visitor.visit)(cube).map_break(|()| StopReason::Interrupt)
        };
        if let ControlFlow::Break(reason) = flow {
            visitor.done = true;
            limits.stop(reason);
        }
    }
}
