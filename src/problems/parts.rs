//! The parts of a problem that an explanation may name: a Sudoku's clues, a graph's edges, the lines of a FlatZinc program,
//! and otherwise the constraints of its model. With fewer of them, it never has fewer solutions.

use super::{Assumed, Graph, Posed, Problem, Puzzle};
use crate::cnf::shortened;
use crate::error::Result;
use crate::flatzinc::Program;
use crate::model::Model;

#[expect(clippy::large_enum_variant, reason = "there is only ever one")]
pub(crate) enum Parts<'a> {
    /// With the cells that have a clue.
    Clues(&'a Puzzle, Vec<usize>),
    Edges(&'a Graph, usize),
    /// With the lines that have a constraint, in rising order.
    Lines(&'a Program, Vec<u64>),
    /// With its model, and the user's name for each variable.
    Constraints(&'a Problem, Model, Vec<String>),
}

impl<'a> Parts<'a> {
    pub(crate) fn of(problem: &'a Problem) -> Result<Self> {
        Ok(match problem {
            Problem::Sudoku(puzzle) => {
                Self::Clues(puzzle, (0..puzzle.clues.len()).filter(|&cell| puzzle.clues[cell] > 0).collect())
            }
            Problem::Color { graph, colors: Some(colors) } => Self::Edges(graph, *colors),
            Problem::FlatZinc(program) => {
                let mut lines: Vec<u64> = program.rules.iter().map(|(line, _)| *line).collect();
                lines.sort_unstable();
                lines.dedup();
                Self::Lines(program, lines)
            }
            _ => {
                let posed = Posed::new(problem.build(false)?, None).named();
                let mut names: Vec<String> = posed.built.model.variables.iter().map(|data| data.name.clone()).collect();
                posed.shown().for_each(|quantity| names[quantity.variable.index()].clone_from(&quantity.name));
                Self::Constraints(problem, posed.built.model, names)
            }
        })
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Clues(_, cells) => cells.len(),
            Self::Edges(graph, _) => graph.arcs.len(),
            Self::Lines(_, lines) => lines.len(),
            Self::Constraints(_, model, _) => model.constraints.len(),
        }
    }

    /// A part's line and text.
    pub(crate) fn cited(&self, part: usize) -> (Option<u64>, String) {
        match self {
            Self::Clues(puzzle, cells) => {
                let (cell, size) = (cells[part], puzzle.size);
                (
                    None,
                    format!("r{}c{} = {}", cell / size + 1, cell % size + 1, puzzle.symbol(puzzle.clues[cell].into())),
                )
            }
            Self::Edges(graph, _) => {
                let (from, to) = graph.arcs[part];
                (None, format!("{} and {} differ in colour", graph.names[from], graph.names[to]))
            }
            Self::Lines(program, lines) => {
                let text = program.source.lines().nth((lines[part] as usize).saturating_sub(1)).unwrap_or_default();
                (Some(lines[part]), shortened(text.trim().into()))
            }
            Self::Constraints(_, model, names) => {
                (None, model.constraints[part].text(model, &|variable| &names[variable.index()]))
            }
        }
    }

    /// The model of these parts, which are in rising order, under these assumptions.
    pub(crate) fn model<'s>(
        &self,
        kept: &[usize],
        assumed: impl ExactSizeIterator<Item = &'s Assumed>,
    ) -> Result<Model> {
        let fewer = match self {
            Self::Clues(puzzle, cells) => {
                let mut clues = vec![0; puzzle.clues.len()];
                kept.iter().for_each(|&part| clues[cells[part]] = puzzle.clues[cells[part]]);
                Problem::Sudoku(Puzzle { clues, ..(*puzzle).clone() })
            }
            Self::Edges(graph, colors) => {
                let arcs = kept.iter().map(|&part| graph.arcs[part]).collect();
                Problem::Color { graph: Graph { arcs, ..(*graph).clone() }, colors: Some(*colors) }
            }
            Self::Lines(program, lines) => {
                let mut program = Program { goal: None, searches: Vec::new(), ..(*program).clone() };
                program.rules.retain(|(line, _)| kept.binary_search_by_key(line, |&part| lines[part]).is_ok());
                Problem::FlatZinc(program)
            }
            Self::Constraints(problem, ..) => (*problem).clone(),
        };
        let is_generic = matches!(self, Self::Constraints(..));
        // Breaking a symmetry is sound only if no assumption tells the symmetric solutions apart.
        let mut posed = Posed::new(fewer.build(assumed.len() == 0 && !is_generic)?, None);
        if is_generic {
            posed.built.model = posed.built.model.with_only(kept);
        }
        if assumed.len() > 0 {
            posed = posed.named();
        }
        for assumed in assumed {
            posed.assume(assumed)?;
        }
        posed.built.model.validate().map(|()| posed.built.model)
    }
}
