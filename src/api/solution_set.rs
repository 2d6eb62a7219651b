//! Set algebra on formulas whose solutions are too many to list.

use std::fmt;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::Options;
use crate::cnf::Cnf;
use crate::cube::{Cube, CubeSet};
use crate::error::Result;
use crate::strategy::{Change, Combination, Inclusion, Job, Set, Settings, Visitor};

/// A set of assignments that is kept as a formula if it is too large for a [`CubeSet`].
///
/// Its operations are those of a `CubeSet`, but may have to search, so each takes [`Options`]. They ignore its
/// assumptions, and only [`all`](Self::all) heeds its limit. Variables count from 1, in the order of the columns.
///
/// ```
/// use ternsat::{Cnf, Options, SolutionSet};
///
/// let pairs = (0..50).map(|pair| [2 * pair + 1, 2 * pair + 2]); // its list would have 2^50 rows
/// let (mut cnf, options) = (Cnf::from_clauses(pairs)?, Options::new());
/// let old = SolutionSet::new(&cnf, &options)?;
/// cnf.add_clause(&[-1, -3])?;
/// let new = SolutionSet::new(&cnf, &options)?;
/// assert!(new.is_subset(&old, &options)?);
/// let lost = old.point_outside(&new, &options)?.expect("the clause forbids something");
/// assert_eq!((lost.value(1), lost.value(3)), (Some(true), Some(true)));
/// assert_eq!(old.difference(&new, &options)?.size(&options)?, ternsat::BigUint::from(3u32).pow(48) * 4u32);
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone)]
pub struct SolutionSet(Set);

impl SolutionSet {
    /// The solutions of a formula under the assumptions of `options`, with a column for each variable of its
    /// [projection](Cnf::projection).
    pub fn new(cnf: &Cnf, options: &Options) -> Result<Self> {
        options.run(|job| job.solution_set(cnf)).map(Self)
    }

    /// The number of variables.
    pub fn width(&self) -> usize {
        self.0.width()
    }

    /// Its cubes, if it is kept as a list.
    pub fn as_cubes(&self) -> Option<&CubeSet> {
        self.0.list()
    }

    /// The exact number of assignments.
    pub fn size(&self, options: &Options) -> Result<BigUint> {
        run(options, |job| job.size(&self.0))
    }

    /// Calls `visit` with disjoint cubes that make up the set, as [`all`](crate::all) does for a formula.
    pub fn all(&self, options: &Options, visit: impl FnMut(&Cube) -> ControlFlow<()> + Send) -> Result<()> {
        run(options, |job| {
            let visitor = Visitor::new(visit, Job::new(&options.settings, job.budget));
            job.list_merged(&self.0, options.settings.limit, &|| Box::new(&visitor)).map(drop)
        })
    }

    /// Whether every assignment of this set is in `other`.
    pub fn is_subset(&self, other: &Self, options: &Options) -> Result<bool> {
        run(options, |job| Ok(matches!(job.inclusion(&self.0, &other.0, false)?, Inclusion::Holds)))
    }

    /// An assignment of this set that is not in `other`; `None` if it is a subset.
    pub fn point_outside(&self, other: &Self, options: &Options) -> Result<Option<Cube>> {
        run(options, |job| match job.inclusion(&self.0, &other.0, true)? {
            Inclusion::Holds => Ok(None),
            Inclusion::Fails(point) => Ok(point),
        })
    }

    /// The assignments in both sets.
    pub fn intersection(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Combination::Intersection, other, options)
    }

    /// The assignments in either set.
    pub fn union(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Combination::Union, other, options)
    }

    /// The assignments in this set and not in `other`.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Combination::Difference, other, options)
    }

    /// The assignments in exactly one of the sets.
    pub fn symmetric_difference(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Combination::SymmetricDifference, other, options)
    }

    /// The assignments that are not in the set.
    pub fn complement(&self, options: &Options) -> Result<Self> {
        self.change(Change::Complement, options)
    }

    /// The set with these DIMACS literals put in as true. It no longer depends on their variables.
    pub fn cofactor(&self, literals: &[i32], options: &Options) -> Result<Self> {
        self.change(Change::Cofactor(literals), options)
    }

    /// The assignments that are in the set for some values of these variables.
    pub fn exists(&self, variables: &[u32], options: &Options) -> Result<Self> {
        self.change(Change::Exists(variables), options)
    }

    /// The assignments that are in the set for all values of these variables.
    pub fn for_all(&self, variables: &[u32], options: &Options) -> Result<Self> {
        self.change(Change::ForAll(variables), options)
    }

    /// The Boolean derivative by each of these variables in turn.
    pub fn derivative(&self, variables: &[u32], options: &Options) -> Result<Self> {
        self.change(Change::Derivative(variables), options)
    }

    fn combine(&self, combination: Combination, other: &Self, options: &Options) -> Result<Self> {
        run(options, |job| job.combine(combination, &self.0, &other.0)).map(Self)
    }

    fn change(&self, change: Change<'_>, options: &Options) -> Result<Self> {
        run(options, |job| job.change(&self.0, change)).map(Self)
    }
}

/// An operation both solves and counts, so of the settings only those that suit both are kept.
fn run<T>(options: &Options, work: impl FnOnce(Job<'_>) -> Result<T>) -> Result<T> {
    let settings = Settings { threads: options.settings.threads, seed: options.settings.seed, ..Settings::default() };
    settings.validate()?;
    options.run(|job| work(Job::new(&settings, job.budget)))
}

impl From<CubeSet> for SolutionSet {
    fn from(cubes: CubeSet) -> Self {
        Self(cubes.into())
    }
}

impl fmt::Debug for SolutionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SolutionSet").field("width", &self.width()).field("cubes", &self.as_cubes()).finish()
    }
}
