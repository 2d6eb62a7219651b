//! The verbs of a formula.

use std::io::Write;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::{Iter, Options};
use crate::cnf::{Cnf, Proof};
use crate::cube::{Cube, CubeSet};
use crate::error::{Error, Result};
use crate::format::drat;

/// One solution, as a cube without dashes; `None` if there is none.
///
/// If a limit ends the search first, or local search gives up, the result is
/// [`Error::Stopped`](crate::Error::Stopped). To ask many related questions, use a [`Solver`](crate::Solver).
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let cnf = Cnf::from_clauses([[1, 2], [-1, 2], [-1, -2]])?;
/// assert_eq!(ternsat::solve(&cnf, &Options::new())?, Some("01".parse()?));
/// assert_eq!(ternsat::solve(&cnf, &Options::new().assume([1]))?, None);
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn solve(cnf: &Cnf, options: &Options) -> Result<Option<Cube>> {
    options.run(|job| job.solve(cnf, None))
}

/// Like [`solve`], and writes a DRAT proof in text form. If there is no solution, it ends in the empty clause.
///
/// It takes no assumptions, and needs [`Engine::Auto`](crate::Engine::Auto) or [`Engine::Cdcl`](crate::Engine::Cdcl).
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let cnf = Cnf::from_clauses([[1, 2], [-1, 2], [1, -2], [-1, -2]])?;
/// let mut proof = Vec::new();
/// assert_eq!(ternsat::solve_with_proof(&cnf, &Options::new(), &mut proof)?, None);
/// assert!(proof.ends_with(b"\n0\n"));
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn solve_with_proof(cnf: &Cnf, options: &Options, mut proof: impl Write) -> Result<Option<Cube>> {
    let mut write = |steps: &mut Proof| {
        proof.write_all(&drat::text(steps)).and_then(|()| proof.flush()).map_err(|error| Error::io("the proof", error))
    };
    options.run(|job| job.solve(cnf, Some(&mut write)))
}

/// The exact number of solutions, or of their projections if the formula has a [projection](Cnf::projection).
///
/// A search that ends early returns [`Error::Stopped`](crate::Error::Stopped) with a lower bound,
/// so a partial count cannot be mistaken for the answer. A formula with weights is refused:
/// call [`weighted_count`](crate::weighted_count), or [`Cnf::clear_weights`] first.
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let cnf = Cnf::from_clauses([[1, -2, -3], [2, -4, -5], [-1, 4, 5], [2, 3, -5]])?;
/// assert_eq!(ternsat::count(&cnf, &Options::new())?, 18u32.into());
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn count(cnf: &Cnf, options: &Options) -> Result<BigUint> {
    options.run(|job| job.count(cnf))
}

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
    options.run(|job| job.visit(cnf, visit))
}

/// The cubes of [`all`], found as they are asked for. It works on a copy of the formula.
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let pairs = Cnf::from_clauses((0..50).map(|pair| [2 * pair + 1, 2 * pair + 2]))?; // it has 2^50 cubes
/// let first = ternsat::iter(&pairs, &Options::new()).take(3).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(first.len(), 3);
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn iter(cnf: &Cnf, options: &Options) -> Iter<Cube> {
    let cnf = cnf.clone();
    Iter::start(options, move |job, visit| job.visit(&cnf, visit))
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
    options.run(|job| job.solutions(cnf))
}
