//! A set of assignments as an orthogonal list: no two rows share an assignment.

use std::fmt;

use num_bigint::BigUint;

use super::index::Index;
use super::subtract::subtract;
use super::vector::same_width;
use super::{Cube, Tally, merge, row};
use crate::error::Result;

/// A set of assignments, stored as pairwise disjoint [`Cube`]s of one width.
///
/// Two sets are equal when they hold the same assignments, however these are cut into cubes.
/// Operations on two sets fail if the widths differ. Variables count from 1.
///
/// ```
/// use ternsat::CubeSet;
///
/// let a = CubeSet::from_cubes(3, ["1--".parse()?, "-1-".parse()?])?; // x1 or x2
/// let b = CubeSet::from_cubes(3, ["--1".parse()?])?; // x3
/// assert_eq!(a.size(), 6u32.into());
/// assert_eq!(a.intersection(&b)?.size(), 3u32.into());
/// assert_eq!(a.complement().to_string(), "00-\n");
/// assert_eq!(a.exists(&[1])?, CubeSet::universe(3));
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone)]
pub struct CubeSet {
    pub(super) width: usize,
    /// The rows, one after another, each of `stride()` words.
    pub(super) words: Vec<u64>,
}

impl CubeSet {
    /// The set with no assignment.
    pub fn empty(width: usize) -> Self {
        Self { width, words: Vec::new() }
    }

    /// The set of all assignments.
    pub fn universe(width: usize) -> Self {
        Self { width, words: vec![row::DASHES; row::words(width)] }
    }

    /// The union of cubes that may overlap: orthogonalisation. Fails if one has another width.
    ///
    /// Cubes that are already disjoint stay as they are, in their order.
    pub fn from_cubes(width: usize, cubes: impl IntoIterator<Item = Cube>) -> Result<Self> {
        let mut words = Vec::new();
        for cube in cubes {
            same_width(width, cube.width())?;
            words.extend_from_slice(cube.row());
        }
        Ok(Self::from_overlapping(width, &words))
    }

    pub(crate) fn from_overlapping(width: usize, words: &[u64]) -> Self {
        Self::from_overlapping_within(width, words, u64::MAX).unwrap_or(Self::empty(width))
    }

    /// Of two rows that overlap, the larger stays whole. `None` if that takes more than so many steps.
    pub(crate) fn from_overlapping_within(width: usize, words: &[u64], mut steps: u64) -> Option<Self> {
        let mut set = Self::empty(width);
        if words.is_empty() {
            return Some(set);
        }
        let index = Index::new(words, set.stride());
        let rank = |number: usize| (row::fixed_count(index.row(number)), number);
        for (number, cube) in words.chunks_exact(set.stride()).enumerate() {
            subtract(cube, &index, |other| rank(other) < rank(number), &mut steps, &mut set.words);
        }
        (steps > 0).then_some(set)
    }

    /// Adds a cube of the set's width that is disjoint from every row.
    pub(crate) fn push_disjoint(&mut self, cube: &Cube) {
        debug_assert_eq!(cube.width(), self.width);
        self.words.extend_from_slice(cube.row());
    }

    /// The rows, one after another.
    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// The part of `rows` outside `holes`. Each list may overlap within itself, and so may the result.
    pub(crate) fn rows_without(width: usize, rows: &[u64], holes: &[u64]) -> Vec<u64> {
        Self::rows_without_within(width, rows, holes, u64::MAX).unwrap_or_default()
    }

    /// The same; `None` if it takes more than so many steps.
    pub(crate) fn rows_without_within(width: usize, rows: &[u64], holes: &[u64], mut steps: u64) -> Option<Vec<u64>> {
        let (holes, mut left) = (Index::new(holes, row::words(width)), Vec::new());
        for cube in rows.chunks_exact(row::words(width)) {
            subtract(cube, &holes, |_| true, &mut steps, &mut left);
        }
        (steps > 0).then_some(left)
    }

    /// The same set over `width` columns, among which each of its own goes to its place. The others are free.
    pub(crate) fn rearranged(&self, width: usize, places: &[usize]) -> Self {
        Self { width, words: row::moved(&self.words, self.width, width, |column| Some(places[column])) }
    }

    /// Whether the union of `outer` contains that of `inner`.
    pub(crate) fn covers(width: usize, outer: &[u64], inner: &[u64]) -> bool {
        Self::rows_without(width, inner, outer).is_empty()
    }

    pub(super) fn stride(&self) -> usize {
        row::words(self.width)
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, u64> {
        self.words.chunks_exact(self.stride())
    }

    /// The number of variables.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Whether the set holds no assignment.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The exact number of assignments.
    pub fn size(&self) -> BigUint {
        let mut tally = Tally::default();
        self.rows().for_each(|cube| tally.add(self.width - row::fixed_count(cube)));
        tally.total()
    }

    /// The disjoint cubes that make up the set.
    pub fn cubes(&self) -> impl ExactSizeIterator<Item = Cube> + '_ {
        self.rows().map(|cube| Cube::from_row(self.width, cube))
    }

    /// Each assignment once, as a cube without dashes.
    pub fn assignments(&self) -> impl Iterator<Item = Cube> + '_ {
        self.cubes().flat_map(|cube| cube.assignments())
    }

    /// Joins cubes that differ in one variable until no such pair is left. The set stays the same.
    pub fn merge(&mut self) {
        let stride = self.stride();
        merge::merge(&mut self.words, stride);
    }
}

/// A cube a line.
impl fmt::Display for CubeSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cubes().try_for_each(|cube| writeln!(f, "{cube}"))
    }
}

impl fmt::Debug for CubeSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.cubes()).finish()
    }
}
