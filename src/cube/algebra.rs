//! Set algebra and Boolean differential calculus on orthogonal lists.
//!
//! Every result is orthogonal and has its operands' width: a variable that an operation removes
//! becomes a column of dashes.

use num_bigint::BigUint;

use super::cancel::is_cancelled;
use super::index::Index;
use super::subtract::subtract;
use super::vector::{column, same_width};
use super::{Cube, CubeSet, Tally, row};
use crate::error::{Error, Result};

impl CubeSet {
    /// The assignments in both sets.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        same_width(self.width, other.width)?;
        let mut result = Self::empty(self.width);
        self.for_overlaps(other, |a, b| result.words.extend(row::meet(a, b)));
        Ok(result)
    }

    /// The assignments in either set.
    pub fn union(&self, other: &Self) -> Result<Self> {
        let added = other.difference(self)?;
        Ok(Self { width: self.width, words: [&self.words[..], &added.words].concat() })
    }

    /// The assignments in this set and not in `other`.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        same_width(self.width, other.width)?;
        Ok(self.without(other))
    }

    /// The assignments in exactly one of the sets.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self> {
        let mut result = self.difference(other)?;
        result.words.append(&mut other.without(self).words);
        Ok(result)
    }

    /// The assignments that are not in the set.
    pub fn complement(&self) -> Self {
        Self::universe(self.width).without(self)
    }

    /// Whether every assignment of this set is in `other`.
    pub fn is_subset(&self, other: &Self) -> Result<bool> {
        same_width(self.width, other.width)?;
        Ok(self.common_size(other) == self.size())
    }

    /// An assignment of this set that is not in `other`, which must have its width.
    pub(crate) fn point_outside(&self, other: &Self) -> Option<Cube> {
        let index = Index::new(&other.words, other.stride());
        let mut outside = Vec::new();
        for cube in self.rows() {
            subtract(cube, &index, |_| true, &mut { u64::MAX }, &mut outside);
            if let Some(first) = outside.get(..self.stride()) {
                return Some(Cube::from_row(self.width, first).point(self.width));
            }
        }
        None
    }

    /// The function with these DIMACS literals put in as true. It no longer depends on their
    /// variables. Fails on an unknown variable, or on one given with both signs.
    pub fn cofactor(&self, literals: &[i32]) -> Result<Self> {
        let mut fixed = Cube::universe(self.width);
        for &literal in literals {
            let variable = literal.unsigned_abs();
            if fixed.value(variable) == Some(literal < 0) {
                return Err(Error::Invalid(format!("variable {variable} cannot be both true and false")));
            }
            fixed.set(variable, Some(literal > 0))?;
        }
        let mut result = Self::empty(self.width);
        for cube in self.rows().filter(|cube| !row::disjoint(cube, fixed.row())) {
            result.words.extend(cube.iter().zip(fixed.row()).map(|(word, fixed)| word | (row::touched(!fixed) * 3)));
        }
        Ok(result)
    }

    /// The assignments that are in the set for some values of these variables.
    pub fn exists(&self, variables: &[u32]) -> Result<Self> {
        let mut freed = vec![0; self.stride()];
        for &variable in variables {
            row::set(&mut freed, column(variable, self.width)?, None);
        }
        let widened = self.rows().flat_map(|cube| cube.iter().zip(&freed).map(|(word, freed)| word | freed));
        // Many rows become equal, and equal rows would all be compared with each other.
        let widened: Vec<u64> = widened.collect();
        let mut distinct: Vec<&[u64]> = widened.chunks_exact(self.stride()).collect();
        distinct.sort_unstable();
        distinct.dedup();
        Ok(Self::from_overlapping(self.width, &distinct.concat()))
    }

    /// The assignments that are in the set for all values of these variables.
    pub fn for_all(&self, variables: &[u32]) -> Result<Self> {
        self.fold_cofactors(variables, Self::intersection)
    }

    /// The Boolean derivative: the assignments at which flipping the variable enters or leaves
    /// the set. With several variables, the derivative by each in turn.
    pub fn derivative(&self, variables: &[u32]) -> Result<Self> {
        self.fold_cofactors(variables, Self::symmetric_difference)
    }

    /// For each variable in turn, combines the two cofactors.
    fn fold_cofactors(&self, variables: &[u32], combine: fn(&Self, &Self) -> Result<Self>) -> Result<Self> {
        variables.iter().try_fold(self.clone(), |set, &variable| {
            let literal = column(variable, self.width)? as i32 + 1;
            combine(&set.cofactor(&[literal])?, &set.cofactor(&[-literal])?)
        })
    }

    fn without(&self, other: &Self) -> Self {
        Self { width: self.width, words: Self::rows_without(self.width, &self.words, &other.words) }
    }

    /// The size of the intersection, which is never built.
    fn common_size(&self, other: &Self) -> BigUint {
        let mut tally = Tally::default();
        let fixed = |a, b| row::meet(a, b).map(|word| word.count_zeros() as usize).sum::<usize>();
        self.for_overlaps(other, |a, b| tally.add(self.width - fixed(a, b)));
        tally.total()
    }

    fn for_overlaps<'a>(&'a self, other: &'a Self, mut visit: impl FnMut(&'a [u64], &'a [u64])) {
        let index = Index::new(&other.words, other.stride());
        for cube in self.rows().take_while(|_| !is_cancelled()) {
            index.meeting(cube, |number| visit(cube, index.row(number)));
        }
    }
}

impl PartialEq for CubeSet {
    fn eq(&self, other: &Self) -> bool {
        let size = self.size();
        self.width == other.width && size == other.size() && size == self.common_size(other)
    }
}

impl Eq for CubeSet {}
