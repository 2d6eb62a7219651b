//! `ternsat decode`. The answer is checked against the clauses, and then against the problem itself.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::args::Common;
use super::run::{Run, Verb};
use super::show::{Gallery, Score, Show, Svg};
use super::solve::Format;
use super::{input, report};
use crate::format::variable_map::VariableMap;
use crate::format::{Claim, assignment, read_claim};
use crate::problems::Problem;
use crate::{Cube, DimacsReader, Error, ParseError, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat encode queens 8 -o queens.cnf
  ternsat solve queens.cnf | ternsat decode queens.cnf -")]
pub(super) struct Args {
    /// The file that `ternsat encode` wrote
    cnf: PathBuf,
    /// What a solver has printed for it, or MiniSat's result file; - for standard input
    #[arg(id = "answer", value_name = "OUTPUT")]
    answer: PathBuf,
    /// How to print the solution
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    svg: Svg,
    #[command(flatten)]
    common: Common,
}

/// All that is needed to build the encoded model again: the `problem` line of the variable map.
#[derive(Serialize, Deserialize)]
pub(super) struct Recipe {
    #[serde(flatten)]
    pub(super) problem: Problem,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) bound: Option<i64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) break_symmetry: bool,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let Args { common, format, .. } = args;
    let show = Show::new(*format == Format::Json);
    let (run, output) = Run::start(common, common.options(), Verb { unknown: show.unknown(), ..Verb::default() })?;
    let mut text = input::open(&args.cnf)?;
    let (cnf, map) = DimacsReader::new().ignore_header(common.ignore_header).scan_with_map(&mut text)?;
    let in_map = |cause: String| Error::from(text.error_at(map.line.unwrap_or(1), cause));
    let recipe = map.problem.as_deref().map(serde_json::from_str::<Recipe>).transpose();
    let recipe = recipe.map_err(|error| in_map(format!("the variable map's problem is damaged: {error}")))?;
    let show = recipe.as_ref().map_or(show, |recipe| show.of(&recipe.problem));
    if recipe.is_none() && args.svg.svg.is_some() {
        return Err(Error::Invalid("--svg needs a CNF that `ternsat encode` has made from a problem".into()));
    }
    let mut answer = input::open(&args.answer)?;
    let in_answer = |cause: String| Error::from(ParseError::new(&args.answer.display().to_string(), 1, cause));
    let assignment = match read_claim(&mut answer)? {
        Claim::Satisfiable(lits) => assignment(&cnf, &lits).map_err(in_answer)?,
        Claim::WithoutModel(error) => return Err(error.into()),
        Claim::Unsatisfiable => {
            report::warn(common, "the solver says that there is no solution, which cannot be checked");
            return output.finish(show.none()).map(|()| 0);
        }
        Claim::Unknown => {
            report::say("the solver gave no answer");
            return output.finish(show.unknown()).map(|()| report::STOPPED);
        }
    };
    if map.line.is_none() {
        return output.finish(format.model(&cnf, &Cube::from_values(&assignment))).map(|()| 0);
    }
    let values = map
        .entries
        .iter()
        .map(|entry| entry.read(&assignment).ok_or_else(|| in_map(format!("{:?} has no value", entry.name))));
    let values = values.collect::<Result<Vec<i64>>>()?;
    let Some(Recipe { problem, bound, break_symmetry }) = &recipe else {
        return output.finish(named(&map, &values, show.is_json())).map(|()| 0);
    };
    let mut built = problem.build(*break_symmetry).map_err(|error| in_map(error.to_string()))?;
    bound.iter().for_each(|&bound| built.model.bound_objective(bound));
    if !built.model.variables.iter().map(|variable| &variable.name).eq(map.entries.iter().map(|entry| &entry.name)) {
        return Err(in_map("the variable map does not have the problem's variables".into()));
    }
    built
        .model
        .check(&values)
        .map_err(|fault| in_answer(format!("the model satisfies the clauses, but is no solution: {fault}")))?;
    // Nothing is known of other solutions.
    let solution = crate::Solution { bound: None, ..built.model.solution(values) };
    let (view, gallery) = ((built.view)(&solution), Gallery::open(&args.svg, &run)?);
    run.answer_is_known();
    output.finish(show.solution(&view, Score::of(&built, &solution), false))?;
    gallery.add(view);
    gallery.finish().map(|()| 0)
}

/// The values of a model that is no problem of the command's.
fn named(map: &VariableMap, values: &[i64], json: bool) -> String {
    let pairs = map.entries.iter().map(|entry| &entry.name).zip(values);
    if !json {
        return pairs.map(|(name, value)| format!("{} = {value}\n", name.escape_debug())).collect();
    }
    let fields: Vec<String> =
        pairs.map(|(name, value)| format!("{}:{value}", serde_json::Value::from(&name[..]))).collect();
    format!("{{\"status\":\"sat\",\"solution\":{{{}}}}}\n", fields.join(","))
}
