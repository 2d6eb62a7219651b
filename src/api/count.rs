//! Counting.

use num_bigint::BigUint;

use super::Options;
use super::job::Job;
use crate::cnf::Cnf;
use crate::error::Result;

/// The exact number of solutions.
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
    super::job::refuse_projection(cnf)?;
    let limits = options.start_limits();
    let mut job = Job::new(cnf, options, &limits)?;
    if let (Some(limit), Some(formula)) = (options.limit, &job.formula) {
        job.plan.solution_limit = limit.unbounded_shr(formula.unconstrained as u32).min(u64::MAX - 1);
    }
    job.run(&|| None)
}
