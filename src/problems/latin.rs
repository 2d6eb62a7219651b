//! Latin squares. A pandiagonal one also has each number once on every broken diagonal.

use super::{Built, View};
use crate::model::Model;

/// Renaming the numbers keeps a square Latin, so symmetry is broken by putting the first row in order.
pub(super) fn build<'a>(n: usize, pandiagonal: bool, break_symmetry: bool) -> Built<'a> {
    let mut model = Model::new();
    let domain =
        |cell: usize| if break_symmetry && cell < n { cell as i64 + 1..=cell as i64 + 1 } else { 1..=n as i64 };
    let cells: Vec<_> =
        (0..n * n).map(|cell| model.int(format!("r{}c{}", cell / n + 1, cell % n + 1), domain(cell))).collect();
    cells.chunks(n).for_each(|row| model.all_different(row.iter().copied()));
    for slope in [0, 1, n - 1].into_iter().take(if pandiagonal { 3 } else { 1 }) {
        (0..n).for_each(|column| model.all_different((0..n).map(|row| cells[row * n + (column + slope * row) % n])));
    }
    Built::new(model, move |solution| View::Grid { columns: n, numbers: solution.values().to_vec(), puzzle: None })
}
