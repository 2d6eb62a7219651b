//! The verb of a set of cubes.

use super::Options;
use crate::cube::{Cube, CubeSet};
use crate::engine::minimize::Output;
use crate::error::Result;
use crate::strategy::Need;

impl CubeSet {
    /// The fewest cubes whose union is this set: a smallest sum of products. They may overlap.
    ///
    /// Among such lists it has the fewest literals, unless the time limit comes first. Without one, the search for those
    /// ends after about a second without a gain. It fails if the cubes are not proved to be the fewest: with
    /// [`Error::Stopped`](crate::Error::Stopped), or with [`Error::TooLarge`](crate::Error::TooLarge) if there is no
    /// time limit and the primes are too many to hold.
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
        let (best, failure) = options
            .run(|job| job.minimize(self.width(), vec![Output::exactly(self)], Need::FewestTerms, &mut |_| {}))?;
        failure.map_or_else(|| Ok(best.cover.terms().into_iter().map(|term| term.inputs).collect()), Err)
    }
}
