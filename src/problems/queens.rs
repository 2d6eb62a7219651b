//! Queens that do not attack each other, with or without pawns to block their lines.

use super::{Built, Piece, View};
use crate::model::{Condition, Model, Variable};

/// A variable for each row, whose value is its queen's column.
pub(super) fn plain<'a>(n: usize) -> Built<'a> {
    let mut model = Model::new();
    let queens: Vec<Variable> = (1..=n).map(|row| model.int(format!("row {row}"), 1..=n as i64)).collect();
    for slope in [0, 1, -1] {
        model.all_different_with_offsets(queens.iter().zip(0..).map(|(&queen, row)| (queen, slope * row)));
    }
    Built::new(model, move |solution| {
        let pieces =
            queens.iter().enumerate().map(|(row, &queen)| (row, solution[queen] as usize - 1, Piece::Queen)).collect();
        View::Board { rows: n, columns: n, pieces }
    })
}

/// K pawns cut the N rows into at most N + K stretches, each with at most one queen. So with N + K queens no
/// stretch is empty, and each has exactly one; the same goes for columns. That replaces counting the queens.
pub(super) fn with_pawns<'a>(n: usize, count: usize) -> Built<'a> {
    let mut model = Model::new();
    let name = |piece: &str, square: usize| format!("{piece} r{}c{}", square / n + 1, square % n + 1);
    let queens: Vec<Variable> = (0..n * n).map(|square| model.bool(name("queen", square))).collect();
    let pawns: Vec<Variable> = (0..n * n).map(|square| model.bool(name("pawn", square))).collect();
    (0..n * n).for_each(|square| model.clause([!queens[square], !pawns[square]]));
    model.exactly(count, pawns.iter().copied());
    model.leading.clone_from(&pawns);
    for (line, straight) in lines(n) {
        let on = |pieces: &[Variable], from: usize, to: usize| {
            line[from..to].iter().map(|&square| pieces[square].into()).collect::<Vec<Condition>>()
        };
        for (from, to) in (0..=line.len()).flat_map(|to| (0..=to).map(move |from| (from, to))) {
            if from < to && to < line.len() {
                model.clause(on(&pawns, from + 1, to).into_iter().chain([!queens[line[from]], !queens[line[to]]]));
            }
            if straight {
                let ends = [from.checked_sub(1), Some(to)]
                    .into_iter()
                    .filter_map(|end| line.get(end?))
                    .map(|&square| !pawns[square]);
                model.clause(on(&queens, from, to).into_iter().chain(ends));
            }
        }
    }
    Built::new(model, move |solution| {
        let piece = |square: usize| {
            [(&queens, Piece::Queen), (&pawns, Piece::Pawn)].into_iter().find(|(all, _)| solution.holds(all[square]))
        };
        let pieces = (0..n * n).filter_map(|square| Some((square / n, square % n, piece(square)?.1))).collect();
        View::Board { rows: n, columns: n, pieces }
    })
}

/// The squares of each line in order, and whether it is a row or column.
fn lines(n: usize) -> Vec<(Vec<usize>, bool)> {
    let mut lines = vec![Vec::new(); 8 * n];
    for (square, row, column) in (0..n * n).map(|square| (square, square / n, square % n)) {
        [row, n + column, 2 * n + row + column, 6 * n + row - column]
            .into_iter()
            .for_each(|line| lines[line].push(square));
    }
    lines
        .into_iter()
        .enumerate()
        .filter(|(_, line)| !line.is_empty())
        .map(|(number, line)| (line, number < 2 * n))
        .collect()
}
