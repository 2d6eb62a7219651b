//! Sudoku of any size whose boxes are rectangles: a variable for each cell.

use super::{Built, Puzzle, View};
use crate::model::{Element, Model, Variable};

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
            let variable = model.int(self.cell_name(cell), if clue > 0 { clue..=clue } else { 1..=size as i64 });
            self.units(cell).into_iter().for_each(|unit| units[unit].push(variable));
        }
        units.into_iter().for_each(|unit| model.all_different(unit));
        let cells: Vec<Variable> = model.variables().collect();
        Built::new(model, |solution| self.view(solution.values())).with_elements(move || self.elements(&cells))
    }

    /// A cell's values are the symbols of the puzzle's file.
    fn elements(&self, cells: &[Variable]) -> Vec<Element> {
        let symbols = (1..=self.size as i64).map(|number| self.symbol(number));
        let labels = [String::new()].into_iter().chain(symbols).collect();
        let element = |(cell, &variable)| Element::of_variable(self.cell_name(cell), variable).labelled(&labels);
        cells.iter().enumerate().map(element).collect()
    }
}
