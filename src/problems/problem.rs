//! Any problem, with all its data.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Built, CoverTable, Graph, MaxSat, Puzzle, View, all_interval, bishops, color, euler, hamilton, knight, latin,
    pigeons, queens, round_robin, vertex_sets,
};
use crate::encode::Encoding;
use crate::error::{Error, Result};
use crate::flatzinc::{Program, Target};

/// As JSON it is part of the variable map, so its shape is versioned with that.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Problem {
    Queens {
        n: usize,
        pawns: usize,
    },
    Bishops {
        rows: usize,
        columns: usize,
        most: bool,
    },
    Knight {
        rows: usize,
        columns: usize,
        closed: bool,
        by_steps: bool,
    },
    Sudoku(Puzzle),
    Color {
        graph: Graph,
        colors: Option<usize>,
    },
    Hamilton {
        graph: Graph,
        cycle: bool,
        by_steps: bool,
    },
    Euler(Graph),
    DominatingSet(Graph),
    IndependentSet(Graph),
    NodeBasis(Graph),
    Pigeons {
        n: usize,
    },
    AllInterval {
        n: usize,
    },
    Latin {
        n: usize,
        pandiagonal: bool,
    },
    RoundRobin {
        n: usize,
    },
    Cover(CoverTable),
    #[serde(rename = "flatzinc")]
    FlatZinc(Program),
    #[serde(rename = "maxsat")]
    MaxSat(MaxSat),
}

impl Problem {
    /// A named encoding is about binary constraints, so it gets a model made of those, where the problem has one.
    pub(crate) fn suit(&mut self, encoding: Encoding) {
        if let Self::Knight { by_steps, .. } | Self::Hamilton { by_steps, .. } = self {
            *by_steps = encoding != Encoding::Auto;
        }
    }

    /// With `break_symmetry`, solutions may be left out or repeated, as long as one that is as good remains.
    pub(crate) fn build(&self, break_symmetry: bool) -> Result<Built<'_>> {
        self.built(break_symmetry, true, Target::Clauses)
    }

    /// The same for a search that stores nothing of the model, which can therefore have the form that suits that search.
    pub(crate) fn build_for(&self, break_symmetry: bool, target: Target) -> Result<Built<'_>> {
        self.built(break_symmetry, true, target)
    }

    /// The same with variables that a user can name, since they do not depend on the encoding.
    pub(crate) fn build_for_questions(&self, break_symmetry: bool) -> Result<Built<'_>> {
        self.built(break_symmetry, false, Target::Clauses)
    }

    fn built(&self, break_symmetry: bool, may_step: bool, target: Target) -> Result<Built<'_>> {
        let built = match *self {
            Self::Queens { n, pawns: 0 } => queens::plain(within("queens", n, 4000)?),
            Self::Queens { n, pawns } => queens::with_pawns(within("queens with pawns", n, 100)?, pawns),
            Self::Bishops { rows, columns, most } => {
                bishops::build(within("bishops", rows, 100)?, within("bishops", columns, 100)?, most)
            }
            Self::Knight { rows, columns, closed, by_steps } => knight::build(
                within("knight", rows, 60)?,
                within("knight", columns, 60)?,
                closed,
                by_steps && may_step,
            )?,
            Self::Sudoku(ref puzzle) => puzzle.validated()?.build(),
            Self::Color { ref graph, colors } => color::build(graph.validated()?, colors, break_symmetry),
            Self::Hamilton { ref graph, cycle, by_steps } => {
                hamilton::build(graph.validated()?, cycle, by_steps && may_step)?
            }
            Self::Euler(ref graph) => euler::build(graph.validated()?)?,
            Self::DominatingSet(ref graph) => vertex_sets::build(graph.validated()?, vertex_sets::dominating),
            Self::IndependentSet(ref graph) => vertex_sets::build(graph.validated()?, vertex_sets::independent),
            Self::NodeBasis(ref graph) => vertex_sets::build(graph.validated()?, vertex_sets::basis),
            Self::Cover(ref table) => table.build()?,
            Self::FlatZinc(ref program) => of_program(program, !break_symmetry, target)?,
            Self::MaxSat(ref formula) => formula.build()?,
            Self::Pigeons { n } => pigeons::build(within("pigeons", n, 4000)?),
            Self::AllInterval { n } => all_interval::build(within("all-interval", n, 200)?),
            Self::Latin { n, pandiagonal } => latin::build(within("latin", n, 200)?, pandiagonal, break_symmetry),
            Self::RoundRobin { n } => round_robin::build(within("round-robin", n, 40)?, break_symmetry)?,
        };
        built.model.validate().map(|()| built)
    }
}

fn within(problem: &str, size: usize, most: usize) -> Result<usize> {
    if (1..=most).contains(&size) {
        Ok(size)
    } else {
        Err(Error::Invalid(format!("the size of {problem} must be from 1 to {most}, not {size}")))
    }
}

fn of_program(program: &Program, projects: bool, target: Target) -> Result<Built<'_>> {
    let (model, outputs) = program.compile(projects, target)?;
    let outputs = Arc::new(outputs);
    let [shown, named] = [(); 2].map(|()| Arc::clone(&outputs));
    let built = Built::new(model, move |solution| View::Outputs(&program.outputs, shown.values(solution)));
    Ok(Built {
        measure: "objective",
        divisor: program.objective_scale(),
        outputs: Some(Box::new(move || outputs.readings(program))),
        elements: Some(Box::new(move || named.elements(program))),
        ..built
    })
}
