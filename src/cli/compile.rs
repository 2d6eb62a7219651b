//! `ternsat compile`.

use super::args::{Projection, Search, Weighting};
use super::input::{Formula, Loaded};
use super::output::Output;
use super::posing::Posing;
use super::problem::Problems;
use super::run::{Run, Verb};
use crate::format::compiled::{self, StoredProblem};
use crate::format::nnf;
use crate::strategy::Precompiled;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "Every verb but explain and encode reads the file, and answers without a search.

Examples:
  ternsat compile examples/coffee.uvl -o coffee.tsc
  ternsat count coffee.tsc --assume Grinder,-Timer
  ternsat compile examples/bike.cnf --format nnf -o bike.nnf")]
pub(super) struct Args {
    /// The format of the file [default: ternsat]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    weighting: Weighting,
    #[command(flatten)]
    projection: Projection,
    #[command(flatten)]
    search: Search,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The circuit with its names and weights, for ternsat itself.
    Ternsat,
    /// The circuit alone, in the NNF format of d4, which ddnnife reads.
    #[value(alias = "d4")]
    Nnf,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { search, format, .. } = args;
    search.refuse_long_run("compile")?;
    let verb = Verb { progress: Some("the space"), ..Verb::default() };
    let (mut run, mut output) = Run::start(&search.common, search.settings(), verb)?;
    run.job().settings.validate_for_questions()?;
    if output.is_terminal() && !args.is_nnf() {
        return Err(Error::Invalid("a compiled file is no text, so `compile` needs -o FILE".into()));
    } else if format.is_none()
        && search.common.output.as_ref().is_some_and(|path| path.extension() == Some("nnf".as_ref()))
    {
        search.common.warn("the file gets ternsat's own format; for that of d4, pass --format nnf");
    }
    match search.load(&[], &[])? {
        Loaded::Formula(formula) => args.compile_formula(formula, &mut run, &mut output)?,
        Loaded::Problems(problems) => args.compile_problem(&problems, &run, &mut output)?,
    }
    output.commit()
}

impl Args {
    fn is_nnf(&self) -> bool {
        self.format == Some(Format::Nnf)
    }

    fn compile_formula(&self, mut formula: Formula, run: &mut Run, output: &mut Output) -> Result<()> {
        let common = &self.search.common;
        self.search.narrow(&mut formula, &self.projection, run)?;
        self.weighting.apply_to(&mut formula.function.cnf, common)?;
        let function = &formula.function;
        if self.is_nnf() && (function.cnf.has_weights() || function.cnf.multiplier.is_some()) {
            common.warn("the NNF format has neither weights nor a multiplier, so the file's are left out");
        }
        let cnf = (!self.is_nnf()).then(|| function.clauses()).transpose()?;
        let circuit = run.search(|job| job.circuit_of(function, formula.circuit.as_ref()))?;
        let write = &mut |bytes: &[u8]| output.write(bytes);
        match cnf {
            Some(cnf) => compiled::write_formula(&*cnf.under(&run.job().settings.assumptions)?, &circuit, write),
            None => nnf::write(&circuit, write),
        }
    }

    fn compile_problem(&self, problems: &Problems, run: &Run, output: &mut Output) -> Result<()> {
        let [problem] = &problems.list[..] else {
            return Err(Error::Invalid(format!(
                "a compiled file holds one puzzle, and the file has {}",
                problems.list.len()
            )));
        };
        let posing = Posing { problems, search: &self.search, projection: Some(&self.projection) };
        let Precompiled { restriction, spelling, circuit } =
            run.search(|job| posing.pose(problem, job)?.compile(job))?;
        let write = &mut |bytes: &[u8]| output.write(bytes);
        if self.is_nnf() {
            return nnf::write(&circuit, write);
        }
        compiled::write_problem(&StoredProblem { problem: problem.clone(), restriction, spelling }, &circuit, write)
    }
}
