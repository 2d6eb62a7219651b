//! Turns rows over a reduced formula's variables into cubes over the shown variables of its source.

use super::{Reduced, Shown};
use crate::cube::{Cube, row};

pub(crate) struct Widener {
    /// For each shown variable of the reduced formula, its column in the cube.
    columns: Vec<usize>,
    /// The last row's shown part, which `cube` stands for.
    last: Vec<u64>,
    /// The bits of the last word of that part that belong to no shown variable.
    padding: u64,
    cube: Cube,
}

impl Widener {
    pub(crate) fn new(formula: &Reduced, shown: Shown<'_>) -> Self {
        let mut cube = Cube::universe(shown.len());
        for lit in &formula.fixed {
            shown.column(lit.var()).into_iter().for_each(|column| row::set(cube.row_mut(), column, Some(lit.value())));
        }
        let columns = formula.originals[..formula.shown].iter().filter_map(|&var| shown.column(var)).collect();
        let words = row::words(formula.shown);
        let padding = row::DASHES.unbounded_shl(2 * (formula.shown - (words - 1) * row::COLUMNS) as u32);
        Self { columns, last: vec![row::DASHES; words], padding, cube }
    }

    #[inline]
    pub(crate) fn widen(&mut self, found: &[u64]) -> &Cube {
        let (words, same_columns) = (self.last.len(), self.columns.len() == self.cube.width());
        let wide = self.cube.row_mut();
        if same_columns {
            wide.copy_from_slice(&found[..words]);
            wide[words - 1] |= self.padding;
            return &self.cube;
        }
        // One solution is much like the last, so only the changes are carried over.
        for (at, (last, &word)) in self.last.iter_mut().zip(found).enumerate() {
            let word = if at + 1 == words { word | self.padding } else { word };
            for bit in row::bits(std::mem::replace(last, word) ^ word) {
                let bit = 2 * self.columns[at * row::COLUMNS + bit / 2] + bit % 2;
                wide[bit / 64] ^= 1 << (bit % 64);
            }
        }
        &self.cube
    }
}
