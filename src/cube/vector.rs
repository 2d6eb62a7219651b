//! One ternary vector. It is never empty: every column is `0`, `1` or `-`.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use super::row;
use crate::error::{Error, Result};

/// A ternary vector: for each variable `0`, `1`, or `-` for "either".
///
/// A cube with *k* dashes stands for 2^*k* assignments. Variables count from 1, as in DIMACS.
///
/// ```
/// use ternsat::Cube;
///
/// let a: Cube = "1--0".parse()?;
/// assert_eq!(a.size(), 4u32.into());
/// assert_eq!(a.literals().collect::<Vec<_>>(), [1, -4]);
/// assert_eq!(a.intersection(&"-1--".parse()?)?, Some("11-0".parse()?));
/// assert_eq!(a.intersection(&"0---".parse()?)?, None);
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cube {
    width: usize,
    words: Vec<u64>,
}

impl Cube {
    /// The cube of `width` dashes, which holds every assignment.
    pub fn universe(width: usize) -> Self {
        Self { width, words: vec![row::DASHES; row::words(width)] }
    }

    pub(crate) fn from_row(width: usize, row: &[u64]) -> Self {
        Self { width, words: row.to_vec() }
    }

    /// The cube of one assignment.
    pub(crate) fn from_values(values: &[bool]) -> Self {
        let mut cube = Self::universe(values.len());
        for (word, values) in cube.words.iter_mut().zip(values.chunks(row::COLUMNS)) {
            *word =
                !values.iter().enumerate().map(|(column, &value)| 1 << (2 * column + usize::from(value))).sum::<u64>();
        }
        cube
    }

    /// The first `width` columns, with 0 for each dash.
    pub(crate) fn point(&self, width: usize) -> Self {
        Self::from_values(&(0..width).map(|column| row::get(self.row(), column) == Some(true)).collect::<Vec<_>>())
    }

    pub(crate) fn row(&self) -> &[u64] {
        &self.words
    }

    pub(crate) fn row_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// The number of variables.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of variables that are free.
    pub fn dashes(&self) -> usize {
        self.width - row::fixed_count(&self.words)
    }

    /// The number of assignments in the cube.
    pub fn size(&self) -> BigUint {
        BigUint::from(1u8) << self.dashes()
    }

    /// The value that the cube gives to a variable; `None` if it gives none.
    pub fn value(&self, variable: u32) -> Option<bool> {
        row::get(&self.words, column(variable, self.width).ok()?)
    }

    /// Fixes a variable, or frees it with `None`. Fails if there is no such variable.
    pub fn set(&mut self, variable: u32, value: Option<bool>) -> Result<()> {
        row::set(&mut self.words, column(variable, self.width)?, value);
        Ok(())
    }

    /// The fixed variables as DIMACS literals, in rising order.
    pub fn literals(&self) -> impl Iterator<Item = i32> + '_ {
        row::fixed(&self.words).map(|(column, value)| (column as i32 + 1) * if value { 1 } else { -1 })
    }

    /// The assignments in both cubes, if there are any. Fails if the widths differ.
    pub fn intersection(&self, other: &Self) -> Result<Option<Self>> {
        same_width(self.width, other.width)?;
        let meet = || Self { width: self.width, words: row::meet(&self.words, &other.words).collect() };
        Ok((!row::disjoint(&self.words, &other.words)).then(meet))
    }

    /// Whether `other` has the same width and lies within this cube.
    pub fn contains(&self, other: &Self) -> bool {
        self.width == other.width && row::contains(&self.words, &other.words)
    }

    /// Each assignment in the cube, as a cube without dashes, in rising binary order.
    pub fn assignments(&self) -> impl Iterator<Item = Self> + use<> {
        let mut odometer = Odometer::default();
        let mut first = self.clone();
        odometer.start(&mut first);
        std::iter::successors(Some(first), move |last| {
            let mut next = last.clone();
            odometer.step(&mut next).then_some(next)
        })
    }
}

/// Walks through the assignments of a cube in place.
#[derive(Default)]
pub(crate) struct Odometer {
    /// The columns that were dashes.
    wheels: Vec<usize>,
}

impl Odometer {
    /// Turns `cube` into its first assignment.
    pub(crate) fn start(&mut self, cube: &mut Cube) {
        self.wheels.clear();
        for (at, &word) in cube.words.iter().enumerate() {
            let columns = row::bits(row::free(word)).map(|bit| at * row::COLUMNS + bit / 2);
            self.wheels.extend(columns.take_while(|&column| column < cube.width));
        }
        for &column in &self.wheels {
            row::clear_bit(&mut cube.words, 2 * column);
        }
    }

    /// Moves `cube` on to the next assignment; false after the last one.
    #[inline]
    pub(crate) fn step(&self, cube: &mut Cube) -> bool {
        self.wheels.iter().rev().any(|&column| {
            cube.words[column / row::COLUMNS] ^= 3 << (column % row::COLUMNS * 2);
            row::has_bit(&cube.words, 2 * column)
        })
    }
}

/// The column of a variable counted from 1.
pub(super) fn column(variable: u32, width: usize) -> Result<usize> {
    let column = (variable as usize).checked_sub(1).filter(|&column| column < width);
    column.ok_or_else(|| Error::Invalid(format!("there is no variable {variable}: the cubes have {width} variables")))
}

pub(crate) fn same_width(a: usize, b: usize) -> Result<()> {
    if a == b { Ok(()) } else { Err(Error::Invalid(format!("the widths differ: {a} variables and {b}"))) }
}

impl FromStr for Cube {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut cube = Self::universe(text.len());
        for (column, symbol) in text.chars().enumerate() {
            match symbol {
                '0' | '1' => row::set(&mut cube.words, column, Some(symbol == '1')),
                '-' => {}
                _ => return Err(Error::Invalid(format!("expected 0, 1 or - in a cube, found {symbol:?}"))),
            }
        }
        Ok(cube)
    }
}

impl fmt::Display for Cube {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        row::write_text(&self.words, self.width, &mut text);
        f.pad(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Cube {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Cube({self})")
    }
}
