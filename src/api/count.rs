//! Counting.

use num_bigint::BigUint;

use super::Options;
use super::job::Job;
use crate::cnf::{Cnf, Shown};
use crate::error::Result;
use crate::search::Limits;

/// The exact number of solutions, or of their projections if the formula has a [projection](Cnf::projection).
///
/// A search that ends early returns [`Error::Stopped`](crate::Error::Stopped) with a lower bound,
/// so a partial count cannot be mistaken for the answer.
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let cnf = Cnf::from_clauses([[1, -2, -3], [2, -4, -5], [-1, 4, 5], [2, 3, -5]])?;
/// assert_eq!(ternsat::count(&cnf, &Options::new())?, 18u32.into());
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn count(cnf: &Cnf, options: &Options) -> Result<BigUint> {
    count_within(cnf, options, &options.start_limits())
}

pub(super) fn count_within(cnf: &Cnf, options: &Options, limits: &Limits) -> Result<BigUint> {
    let projection = cnf.shown();
    Job::new(cnf, Shown::of(cnf, &projection), options, limits)?.count()
}
