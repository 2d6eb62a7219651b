//! The verb of a set of cubes.

use super::Options;
use crate::cube::{Cube, CubeSet};
use crate::engine::minimize::Output;
use crate::error::Result;
use crate::strategy::Minimized;

impl CubeSet {
    /// The fewest cubes whose union is this set: a smallest sum of products. They may overlap.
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
        let Minimized { terms, stop } =
            options.run(|job| job.minimize(self.width(), &[Output::exactly(self)], |_| {}))?;
        stop.map_or_else(|| Ok(terms.into_iter().map(|term| term.inputs).collect()), |(error, _)| Err(error))
    }
}
