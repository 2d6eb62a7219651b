//! `ternsat encode`.

use super::args::Encodings;
use super::common::Common;
use super::input::{Formula, Input, Loaded};
use super::run::{Run, Verb};
use crate::format::dimacs::writer;
use crate::format::variable_map;
use crate::problems::Decimal;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "The file carries a variable map, from which `ternsat decode` reads a solver's answer.

Examples:
  ternsat encode queens 8 -o queens.cnf
  ternsat encode knight 8 --encoding support")]
pub(super) struct Args {
    #[command(flatten)]
    input: Input,
    /// For a problem with an objective: ask for a value this good or better [default: the optimum, which is found first]
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    bound: Option<Decimal>,
    /// Leave out solutions that are symmetric to others, as `solve` does. The CNF then has fewer
    #[arg(long)]
    break_symmetry: bool,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    encodings: Encodings,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { input, common, encodings, .. } = args;
    let (run, mut output) = Run::start(common, encodings.added_to(common.settings()), Verb::default())?;
    let problems = match input.load(common, encodings.encoding)?.refuse_compiled("encode")? {
        Loaded::Problems(problems) => problems,
        Loaded::Formula(Formula { function, doubts, .. }) => {
            encodings
                .refuse_for_cnf(&[("--bound", args.bound.is_some()), ("--break-symmetry", args.break_symmetry)])?;
            common
                .warn_of(doubts.into_iter().chain(function.cnf.weights.iter().flat_map(|weights| weights.warnings())));
            writer::write(&function.into_clauses()?, &mut |text| output.write(text))?;
            run.answer_is_known();
            return output.commit();
        }
    };
    let [problem] = &problems.list[..] else {
        return Err(Error::Invalid(format!("a CNF holds one puzzle, and the file has {}", problems.list.len())));
    };
    let mut built = problem.build(args.break_symmetry)?;
    let bound = match (built.bound(args.bound)?, &built.model.goal) {
        (None, Some(_)) => run.job().optimum(problem)?,
        (bound, _) => bound,
    };
    bound.into_iter().for_each(|bound| built.model.bound_objective(bound));
    let encoded = run.job().encode(&built.model)?;
    if !encoded.is_sound() {
        common.warn("this encoding is unsound: a model of the CNF may be no solution. `ternsat decode` checks it");
    }
    let recipe = super::decode::Recipe { problem: problem.clone(), bound, break_symmetry: args.break_symmetry };
    let recipe = serde_json::to_string(&recipe).ok();
    output.write(variable_map::text(recipe.as_deref(), &built.model, &encoded.layouts, &built.outputs()).as_bytes())?;
    writer::write(&encoded.cnf, &mut |text| output.write(text))?;
    run.answer_is_known();
    output.commit()
}
