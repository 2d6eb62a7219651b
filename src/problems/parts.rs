//! The parts of a problem that an explanation may name: a Sudoku's clues, a graph's edges, the lines of a FlatZinc program,
//! and otherwise the constraints of its model. With fewer of them, it never has fewer solutions.

use super::hamilton::DIRECTION;
use super::{Assumed, Graph, MaxSat, Posed, Problem, Puzzle};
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
    /// With the places of the hard clauses.
    Clauses(&'a MaxSat, Vec<usize>),
    /// With its model and its quantities.
    Constraints(&'a Problem, Posed<'a>),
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
            Problem::MaxSat(formula) => Self::Clauses(
                formula,
                (0..formula.clauses.len()).filter(|&at| formula.clauses[at].weight.is_none()).collect(),
            ),
            _ => Self::Constraints(problem, Posed::new(problem.build_for_questions(false)?, None).named()),
        })
    }

    /// Why there is no solution, if that needs no search.
    pub(crate) fn obstacle(&self) -> Option<&'static str> {
        if let Self::Constraints(_, posed) = self { posed.built.obstacle } else { None }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Clues(_, cells) => cells.len(),
            Self::Edges(graph, _) => graph.arcs.len(),
            Self::Lines(_, lines) => lines.len(),
            Self::Clauses(_, hard) => hard.len(),
            Self::Constraints(_, posed) => posed.built.model.constraints.len(),
        }
    }

    /// A part's line and text.
    pub(crate) fn cited(&self, part: usize) -> (Option<u64>, String) {
        match self {
            Self::Clues(puzzle, cells) => {
                let cell = cells[part];
                (None, format!("{} = {}", puzzle.cell_name(cell), puzzle.symbol(puzzle.clues[cell].into())))
            }
            Self::Edges(graph, _) => {
                let (from, to) = graph.arcs[part];
                (None, format!("{} and {} differ in colour", graph.names[from], graph.names[to]))
            }
            Self::Lines(program, lines) => (Some(lines[part]), shortened(item_from(&program.source, lines[part]))),
            Self::Clauses(formula, hard) => {
                let clause = &formula.clauses[hard[part]];
                let words = clause
                    .literals
                    .iter()
                    .map(|&literal| format!("{}x{}", if literal < 0 { "not " } else { "" }, literal.unsigned_abs()));
                let text = words.collect::<Vec<_>>().join(" or ");
                (Some(clause.line), shortened(if text.is_empty() { "the empty clause".into() } else { text }))
            }
            Self::Constraints(Problem::Hamilton { .. } | Problem::Knight { .. }, _) if part > 0 => {
                (None, DIRECTION.into())
            }
            Self::Constraints(_, posed) => (None, posed.built.model.constraint_text(part, posed.shown())),
        }
    }

    /// The model of these parts, which are in rising order, under these assumptions and this bound on the objective.
    pub(crate) fn model<'s>(
        &self,
        kept: &[usize],
        assumed: impl ExactSizeIterator<Item = &'s Assumed>,
        bound: Option<i64>,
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
                let mut program = Program { goal: bound.and(program.goal), searches: Vec::new(), ..(*program).clone() };
                program.rules.retain(|(line, _)| kept.binary_search_by_key(line, |&part| lines[part]).is_ok());
                Problem::FlatZinc(program)
            }
            Self::Clauses(formula, hard) => {
                let soft = formula.clauses.iter().filter(|clause| bound.is_some() && clause.weight.is_some());
                let clauses = kept.iter().map(|&part| &formula.clauses[hard[part]]).chain(soft).cloned().collect();
                Problem::MaxSat(MaxSat { clauses, variables: formula.variables })
            }
            Self::Constraints(problem, ..) => (*problem).clone(),
        };
        let is_generic = matches!(self, Self::Constraints(..));
        // Breaking a symmetry is sound only if no assumption tells the symmetric solutions apart.
        let mut built = fewer.build_for_questions(assumed.len() == 0 && !is_generic)?;
        if is_generic {
            let goal = built.model.goal.take();
            built.model = built.model.with_only(kept);
            built.model.goal = goal;
        }
        let mut posed = Posed::new(built, bound);
        if assumed.len() > 0 {
            posed = posed.named();
        }
        for assumed in assumed {
            posed.assume(assumed)?;
        }
        posed.built.model.validate().map(|()| posed.built.model)
    }
}

/// The item of FlatZinc that begins on this line, as one line. It ends with a semicolon, or in JSON with its brace.
fn item_from(source: &str, line: u64) -> String {
    const MAX_LINES: usize = 500;
    let (is_json, mut words, mut depth) = (source.trim_start().starts_with('{'), Vec::new(), 0);
    for line in source.lines().skip((line as usize).saturating_sub(1)).take(MAX_LINES) {
        words.extend(line.split_whitespace());
        depth += line.matches('{').count() as isize - line.matches('}').count() as isize;
        if if is_json { depth <= 0 } else { line.contains(';') } {
            break;
        }
    }
    words.join(" ")
}
