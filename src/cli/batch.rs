//! Goes through the problems of one input in order. Sudokus of one size share one prepared search.

use crate::Result;
use crate::problems::{Problem, Puzzle};
use crate::strategy::{Case, Cases, Job};

/// Puzzles that are answered before any of them is printed.
const BLOCK: usize = 512;

/// Shows `emit` each problem's number and answer. `together` answers a block of puzzles, and `alone` any other problem.
pub(super) fn each<'a, T>(
    problems: &'a [Problem],
    job: Job<'_>,
    together: impl Fn(&Cases<'_>, &[Case], &[&'a Puzzle]) -> Vec<Result<T>>,
    alone: impl FnMut(&'a Problem) -> Result<T>,
    mut emit: impl FnMut(usize, T, bool) -> Result<()>,
) -> Result<()> {
    let puzzle = |problem: &'a Problem| if let Problem::Sudoku(puzzle) = problem { Some(puzzle) } else { None };
    let puzzles: Vec<&Puzzle> = problems.iter().filter_map(puzzle).collect();
    if puzzles.len() > 1 && puzzles.iter().all(|puzzle| puzzle.size == puzzles[0].size) {
        let model = Puzzle::blank(puzzles[0].size).build().model;
        if let Some(cases) = Cases::new(&model, job)? {
            for (first, block) in (0..).step_by(BLOCK).zip(puzzles.chunks(BLOCK)) {
                let givens: Vec<Case> = block.iter().map(|puzzle| puzzle.givens(&model)).collect();
                for (at, answer) in together(&cases, &givens, block).into_iter().enumerate() {
                    emit(first + at, answer?, at + 1 == block.len())?;
                }
            }
            return Ok(());
        }
    }
    one_by_one(problems, alone, emit)
}

pub(super) fn one_by_one<'a, T>(
    problems: &'a [Problem],
    mut alone: impl FnMut(&'a Problem) -> Result<T>,
    mut emit: impl FnMut(usize, T, bool) -> Result<()>,
) -> Result<()> {
    problems.iter().enumerate().try_for_each(|(number, problem)| emit(number, alone(problem)?, true))
}
