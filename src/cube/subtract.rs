//! Subtracts any number of cubes from one cube.
//!
//! The cube is halved on the column that the cubes to be removed fix most often, until a piece is
//! inside one of them or meets none. Pieces come from halving alone, so they are orthogonal.

use super::cancel::is_cancelled;
use super::index::Index;
use super::row;

/// Appends to `out` the part of `cube` outside the rows of `holes` whose number `counts` accepts.
///
/// Looking at a hole for a piece takes one of the `steps`. If none is left afterwards, the result is not whole.
pub(super) fn subtract(
    cube: &[u64],
    holes: &Index<'_>,
    counts: impl Fn(usize) -> bool,
    steps: &mut u64,
    out: &mut Vec<u64>,
) {
    if *steps == 0 || is_cancelled() {
        return;
    }
    let mut met = Vec::new();
    holes.meeting(cube, |number| met.extend(counts(number).then(|| holes.row(number))));
    if met.is_empty() {
        out.extend_from_slice(cube);
        return;
    }
    let mut votes = Vec::new();
    let mut pieces = vec![(cube.to_vec(), met)];
    while let Some((piece, met)) = pieces.pop().filter(|_| *steps > 0 && !is_cancelled()) {
        *steps = steps.saturating_sub(met.len() as u64 + 1);
        if met.is_empty() {
            out.extend_from_slice(&piece);
        } else if !met.iter().any(|hole| row::contains(hole, &piece)) {
            let column = busiest_column(&piece, &met, &mut votes);
            for value in [true, false] {
                let mut half = piece.clone();
                row::set(&mut half, column, Some(value));
                let still_met = met.iter().copied().filter(|hole| row::get(hole, column) != Some(!value));
                pieces.push((half, still_met.collect()));
            }
        }
    }
}

/// The free column of `piece` that the holes fix most. Large holes weigh more: they end a branch sooner.
fn busiest_column(piece: &[u64], holes: &[&[u64]], votes: &mut Vec<f32>) -> usize {
    votes.clear();
    votes.resize(piece.len() * row::COLUMNS, 0.0);
    for hole in holes {
        let length = row::narrowed_by(piece, hole).count() as f32;
        for (column, _) in row::narrowed_by(piece, hole) {
            votes[column] += length.powi(-3);
        }
    }
    // Among equals the last is returned, so go backwards to prefer the first column.
    (0..votes.len()).rev().max_by(|&a, &b| votes[a].total_cmp(&votes[b])).unwrap_or(0)
}
