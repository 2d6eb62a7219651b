//! Sudoku of any size whose boxes are rectangles: a variable for each cell.

use super::{Built, Puzzle, View};
use crate::model::{Model, Variable};

impl Puzzle {
    /// The clues, as values of the variables of any Sudoku model of this size.
    pub(crate) fn givens(&self, model: &Model) -> Vec<(Variable, i64)> {
        model
            .variables()
            .zip(&self.clues)
            .filter(|(_, clue)| **clue > 0)
            .map(|(cell, &clue)| (cell, clue.into()))
            .collect()
    }

    pub(crate) fn view(&self, numbers: &[i64]) -> View<'_> {
        View::Grid { columns: self.size, numbers: numbers.to_vec(), puzzle: Some(self) }
    }

    pub(crate) fn build(&self) -> Built<'_> {
        let (mut model, size) = (Model::new(), self.size);
        let mut units = vec![Vec::new(); 3 * size];
        for (cell, clue) in self.clues.iter().map(|&clue| i64::from(clue)).enumerate() {
            let variable = model.int(
                format!("r{}c{}", cell / size + 1, cell % size + 1),
                if clue > 0 { clue..=clue } else { 1..=size as i64 },
            );
            self.units(cell).into_iter().for_each(|unit| units[unit].push(variable));
        }
        units.into_iter().for_each(|unit| model.all_different(unit));
        Built::new(model, |solution| self.view(solution.values()))
    }
}
