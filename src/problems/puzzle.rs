//! A Sudoku's grid and clues.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Puzzle {
    pub(crate) size: usize,
    /// Row by row; 0 is a blank.
    pub(crate) clues: Vec<u8>,
    /// The file's character for each number from 1; empty if it writes numbers.
    pub(crate) symbols: String,
}

impl Puzzle {
    /// The height of a box, which is as near to a square as can be; `None` if there is no Sudoku of this size.
    pub(crate) fn box_height(size: usize) -> Option<usize> {
        (2..=size.isqrt()).rev().find(|&height| size.is_multiple_of(height) && size <= 25)
    }

    /// A puzzle that comes out of a variable map may be anything.
    pub(crate) fn validated(&self) -> Result<&Self> {
        let fits = Self::box_height(self.size).is_some() && self.clues.len() == self.size * self.size;
        let is_sound = fits && self.clues.iter().all(|&clue| usize::from(clue) <= self.size) && self.symbols.is_ascii();
        is_sound.then_some(self).ok_or_else(|| Error::Invalid("the clues do not make a Sudoku".into()))
    }

    pub(crate) fn blank(size: usize) -> Self {
        Self { size, clues: vec![0; size * size], symbols: String::new() }
    }

    pub(crate) fn symbol(&self, number: i64) -> String {
        self.symbols.get(number as usize - 1..number as usize).map_or_else(|| number.to_string(), str::to_owned)
    }

    pub(super) fn cell_name(&self, cell: usize) -> String {
        format!("r{}c{}", cell / self.size + 1, cell % self.size + 1)
    }

    /// The cell's row, column and box, numbered one after another.
    pub(super) fn units(&self, cell: usize) -> [usize; 3] {
        let (size, height) = (self.size, Self::box_height(self.size).unwrap_or(1));
        [cell / size, size + cell % size, 2 * size + cell / size / height * height + cell % size / (size / height)]
    }

    /// Names two clues that cannot both hold, if there are any.
    pub(crate) fn clash(&self) -> Option<String> {
        let mut holder = vec![u16::MAX; 3 * self.size * self.size];
        for (cell, &clue) in self.clues.iter().enumerate().filter(|(_, clue)| **clue > 0) {
            for unit in self.units(cell) {
                let other = std::mem::replace(&mut holder[unit * self.size + usize::from(clue) - 1], cell as u16);
                if other != u16::MAX {
                    let (kind, number) = (["row", "column", "box"][unit / self.size], unit % self.size + 1);
                    return Some(format!(
                        "the clues {} and {} clash: both are {} in {kind} {number}",
                        self.cell_name(other.into()),
                        self.cell_name(cell),
                        self.symbol(clue.into())
                    ));
                }
            }
        }
        None
    }
}
