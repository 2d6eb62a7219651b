//! A smallest sum of products.

use super::Options;
use super::cover::Covering;
use crate::cube::{Cube, CubeSet};
use crate::error::{Error, Result};
use crate::minimize::{self, Output, Term};

/// A sum of products that has been checked against its function.
pub(crate) struct Minimized {
    pub(crate) terms: Vec<Term>,
    /// If a limit has stopped the search: why, and how many terms may still be too many.
    pub(crate) stop: Option<(Error, u64)>,
}

/// `searching` is called when the primes have been found, and the search, which looks at the limits, begins.
pub(crate) fn minimize(
    inputs: usize,
    outputs: &[Output],
    options: &Options,
    searching: impl FnOnce(),
) -> Result<Minimized> {
    let limits = options.start_limits();
    let (primes, table) = minimize::prime_table(inputs, outputs)?;
    searching();
    let (mut chosen, mut gap) = (Vec::new(), 0);
    let stop = match Covering::new(table, options, &limits)?
        .optimize(&mut |best| (chosen, gap) = (best.columns.clone(), best.gap))
    {
        Err(error @ Error::Stopped(_)) => Some((error, gap)),
        result => result.map(|_| None)?,
    };
    let mut terms: Vec<Term> = chosen.into_iter().map(|prime| primes[prime as usize].clone()).collect();
    terms.sort_by_cached_key(|term| term.inputs.to_string());
    minimize::check(inputs, outputs, &terms).map(|()| Minimized { terms, stop })
}

impl CubeSet {
    /// The fewest cubes whose union is this set: a smallest sum of products. They may overlap.
    ///
    /// The limits of `options` bind the choice among the primes, not the finding of them.
    ///
    /// ```
    /// use ternsat::{CubeSet, Options};
    ///
    /// let majority = CubeSet::read("011\n101\n110\n111\n".as_bytes(), "majority")?.expect("it has cubes");
    /// let cubes: Vec<String> = majority.minimize(&Options::new())?.iter().map(ToString::to_string).collect();
    /// assert_eq!(cubes, ["-11", "1-1", "11-"]);
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn minimize(&self, options: &Options) -> Result<Vec<Cube>> {
        let Minimized { terms, stop } = minimize(self.width(), &[Output::exactly(self)], options, || {})?;
        stop.map_or_else(|| Ok(terms.into_iter().map(|term| term.inputs).collect()), |(error, _)| Err(error))
    }
}
