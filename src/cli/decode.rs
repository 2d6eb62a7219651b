//! `ternsat decode`. The answer is checked against the clauses, and then against the problem itself.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::common::Common;
use super::gallery::{Gallery, Svg};
use super::printer::Printer;
use super::run::{Run, Verb};
use super::score::Score;
use super::solve::Format;
use super::source::Source;
use super::{files, report};
use crate::format::variable_map::VariableMap;
use crate::format::{Claim, assignment, read_claim, read_with_map};
use crate::problems::{Built, Problem};
use crate::strategy::Job;
use crate::{Cube, Error, ParseError, Result};

#[derive(clap::Args)]
#[command(
    override_usage = "ternsat decode [OPTIONS] <CNF> <OUTPUT>
       ternsat decode [OPTIONS] -e <TEXT> <OUTPUT>",
    after_help = "Examples:
  ternsat encode queens 8 -o queens.cnf
  ternsat solve queens.cnf | ternsat decode queens.cnf -"
)]
pub(super) struct Args {
    /// The file that `ternsat encode` wrote, or the expression or circuit that it was given
    #[arg(value_name = "CNF")]
    first: PathBuf,
    /// What a solver has printed for it, or MiniSat's result file; - for standard input
    #[arg(id = "answer", value_name = "OUTPUT", required_unless_present = "expressions")]
    second: Option<PathBuf>,
    /// A Boolean expression in place of CNF. Several are joined by "and"
    #[arg(
        short = 'e',
        long = "expression",
        value_name = "TEXT",
        allow_hyphen_values = true,
        conflicts_with = "answer"
    )]
    expressions: Vec<String>,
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
    common.refuse_as_output("--svg", args.svg.svg.as_deref())?;
    let printer = Printer::text_or_json(*format == Format::Json);
    let (run, output) = Run::start(common, common.settings(), Verb { unknown: printer.unknown(), ..Verb::default() })?;
    let (source, answer_path) = match &args.second {
        Some(second) => (Source::File(&args.first), second),
        None => (Source::Expressions(&args.expressions), &args.first),
    };
    let mut text = source.open(common)?;
    let (cnf, map) = read_with_map(&mut text)?;
    common.warn_of(text.take_warnings());
    let in_map = |cause: String| Error::from(text.error_at(map.line.unwrap_or(1), cause));
    let recipe = map.problem.as_deref().map(serde_json::from_str::<Recipe>).transpose();
    let recipe = recipe.map_err(|error| in_map(format!("the variable map's problem is damaged: {error}")))?;
    let printer = recipe.as_ref().map_or(printer, |recipe| printer.of(&recipe.problem));
    if recipe.is_none() && args.svg.svg.is_some() {
        return Err(Error::Invalid("--svg needs a CNF that `ternsat encode` has made from a problem".into()));
    }
    let mut answer = files::open(answer_path)?;
    let in_answer = |cause: String| Error::from(ParseError::new(&answer_path.display().to_string(), 1, cause));
    let assignment = match read_claim(&mut answer)? {
        Claim::Satisfiable(lits) => assignment(&cnf, &lits).map_err(in_answer)?,
        Claim::WithoutModel(error) => return Err(error.into()),
        Claim::Unsatisfiable => {
            common.warn("the solver says that there is no solution, which cannot be checked");
            return output.finish(printer.none()).map(|()| 0);
        }
        Claim::Unknown => {
            report::say("the solver gave no answer");
            return output.finish(printer.unknown()).map(|()| report::STOPPED);
        }
    };
    if map.line.is_none() {
        return output
            .finish(printer.assignment(&cnf, &Cube::from_values(&assignment[..cnf.own_variables()])))
            .map(|()| 0);
    }
    let values = map
        .entries
        .iter()
        .map(|entry| entry.read(&assignment).ok_or_else(|| in_map(format!("{:?} has no value", entry.name))));
    let values = values.collect::<Result<Vec<i64>>>()?;
    let Some(Recipe { problem, bound, break_symmetry }) = &recipe else {
        return output.finish(printer.values(named(&map, &values))).map(|()| 0);
    };
    let mut built = problem.build(*break_symmetry).map_err(|error| in_map(error.to_string()))?;
    bound.iter().for_each(|&bound| built.model.bound_objective(bound));
    let values = match in_todays_model(&built, &map, values, run.job())? {
        Decoded::Solution(values) => values,
        Decoded::OtherVariables => return Err(in_map("the variable map does not have the problem's variables".into())),
        Decoded::NoSolution(fault) => {
            return Err(in_answer(format!("the model satisfies the clauses, but is no solution: {fault}")));
        }
    };
    // Nothing is known of other solutions.
    let solution = crate::Solution { bound: None, ..built.model.solution(values) };
    let (view, gallery) = ((built.view)(&solution), Gallery::open(&args.svg)?);
    run.answer_is_known();
    output.finish(printer.solution(&view, Score::of(&built, &solution), false))?;
    gallery.add(view);
    gallery.finish().map(|()| 0)
}

fn named<'a>(map: &'a VariableMap, values: &[i64]) -> impl Iterator<Item = (&'a str, i64)> {
    map.entries.iter().map(|entry| &entry.name[..]).zip(values.iter().copied())
}

enum Decoded {
    /// A value for each of the model's variables.
    Solution(Vec<i64>),
    OtherVariables,
    NoSolution(String),
}

/// Checks the values of the map's variables. If the map was made from another model of the problem, today's is held to
/// what they mean, and solved for its other variables.
fn in_todays_model(built: &Built<'_>, map: &VariableMap, values: Vec<i64>, job: Job<'_>) -> Result<Decoded> {
    let names = built.model.variables.iter().map(|variable| &variable.name);
    let has_same_outputs = map.outputs.as_ref().is_none_or(|outputs| *outputs == built.outputs());
    if names.eq(map.entries.iter().map(|entry| &entry.name)) && has_same_outputs {
        return Ok(match built.model.check(&values) {
            Ok(()) => Decoded::Solution(values),
            Err(fault) => Decoded::NoSolution(fault.to_string()),
        });
    }
    let outputs = map.outputs.as_ref().filter(|outputs| outputs.iter().all(|(_, reading)| reading.fits(values.len())));
    let held = outputs.and_then(|outputs| {
        let outputs = outputs.iter().map(|(name, reading)| (&name[..], reading.value(&values))).collect();
        built.held_to(&named(map, &values).collect(), &outputs)
    });
    let Some(model) = held else { return Ok(Decoded::OtherVariables) };
    Ok(match job.solve_model(&model, &mut |_| {})? {
        Some(solution) => Decoded::Solution(solution.values()[..built.model.variables.len()].to_vec()),
        None => Decoded::NoSolution("the problem has none with these values".into()),
    })
}
