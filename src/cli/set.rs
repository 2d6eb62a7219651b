//! `ternsat set`: algebra on lists of cubes and on the solutions of CNF files.

use std::path::PathBuf;

use clap::ValueEnum;

use num_bigint::BigUint;

use super::common::Common;
use super::files;
use super::input::{self, Function};
use super::listing::{Listing, Style};
use super::output::Output;
use super::printer::Printer;
use super::run::{Run, Verb};
use super::values::{self, Literals, Variables};
use crate::format::pla::Pla;
use crate::format::rows::{Columns, RowFormat};
use crate::search::Budget;
use crate::strategy::Receiver;
use crate::{Cnf, CubeSet, Error, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat set size examples/bike.cnf
  ternsat set intersect examples/bike.cnf examples/in-stock.txt
  ternsat set exists examples/bike.cnf --vars 5-9")]
pub(super) struct Args {
    /// The operation
    #[arg(value_enum)]
    op: Op,
    /// Lists of cubes, PLAs or CNF files, all of one width; - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The variables of exists, forall and derivative; for example 1,2,5-9
    #[arg(long, value_name = "VARIABLES", value_parser = values::variables)]
    vars: Option<Variables>,
    /// The literals of cofactor; for example 3,-7
    #[arg(long, value_name = "LITERALS", value_parser = values::literals, allow_hyphen_values = true)]
    assume: Option<Literals>,
    /// The number of variables, for files that hold no cube
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=Cnf::MAX_VARIABLES as u64))]
    width: Option<u64>,
    /// The output to take of a PLA that has several: its number from 1, or its name
    #[arg(long, value_name = "OUTPUT")]
    pla_output: Option<String>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Op {
    /// What is in every file.
    #[value(aliases = ["intersection", "and"])]
    Intersect,
    /// What is in any file.
    #[value(alias = "or")]
    Union,
    /// What is in the first file and in no other.
    #[value(aliases = ["diff", "subtract"])]
    Difference,
    /// What is in an odd number of the files.
    #[value(aliases = ["symmetric-difference", "symdiff"])]
    Xor,
    /// What is not in the file.
    #[value(alias = "not")]
    Complement,
    /// Whether the first file lies within the second: true or false.
    Subset,
    /// Whether two files hold the same set: true or false.
    #[value(alias = "equals")]
    Equal,
    /// The same set, as disjoint cubes.
    #[value(alias = "orthogonalise")]
    Orthogonalize,
    /// The same set, with neighbouring cubes joined.
    Merge,
    /// The set with the literals of --assume put in.
    Cofactor,
    /// What is in the set for some values of --vars.
    Exists,
    /// What is in the set for all values of --vars.
    #[value(alias = "for-all")]
    Forall,
    /// Where flipping each of --vars in turn changes the set.
    Derivative,
    /// The exact number of assignments.
    #[value(alias = "count")]
    Size,
}

enum Answer {
    Set(CubeSet),
    Truth(bool),
    Size(BigUint),
}

pub(super) fn run(args: &Args) -> Result<()> {
    args.validate()?;
    let (run, output) = Run::start(&args.common, args.common.settings(), Verb::default())?;
    let printer = Printer::text_or_json(args.style.format == RowFormat::Json);
    let text = match args.apply(args.read(&run)?)? {
        Answer::Set(set) => return run.search(|job| print(&set, &args.style, output, job.budget)),
        Answer::Truth(truth) => printer.truth(truth),
        Answer::Size(size) => printer.count(&size, false)?,
    };
    run.answer_is_known();
    output.finish(text)
}

fn print(set: &CubeSet, style: &Style, output: Output, budget: &Budget) -> Result<()> {
    let listing = Listing::new(style, Columns::plain(set.width()), output, budget);
    let mut lines = listing.lines();
    for cube in set.cubes().take_while(|_| budget.stopped().is_none()) {
        lines.accept(&cube);
    }
    lines.flush(true);
    listing.finish(budget.stopped().map_or(Ok(!set.is_empty()), |reason| Err(reason.into())))
}

impl Args {
    fn validate(&self) -> Result<()> {
        use Op::*;
        let name = values::name_of(&self.op);
        let refuse = |why: &str| Err(Error::Invalid(format!("`set {name}` {why}")));
        match (self.op, self.files.len()) {
            (Intersect | Union | Difference | Xor, 2..) | (Subset | Equal, 2) => {}
            (Intersect | Union | Difference | Xor, _) => return refuse("takes two or more files"),
            (Subset | Equal, _) => return refuse("takes two files"),
            (_, 2..) => return refuse("takes one file"),
            _ => {}
        }
        let needs = [
            ("--vars", self.vars.is_some(), matches!(self.op, Exists | Forall | Derivative)),
            ("--assume", self.assume.is_some(), self.op == Cofactor),
        ];
        if let Some((option, _, needed)) = needs.into_iter().find(|(_, given, needed)| given != needed) {
            return refuse(&format!("{} {option}", if needed { "needs" } else { "does not take" }));
        }
        let Style { format, expand, limit } = self.style;
        if matches!(self.op, Subset | Equal | Size)
            && (expand || limit.is_some() || matches!(format, RowFormat::Pla | RowFormat::Dimacs))
        {
            return refuse("prints no cubes, so --expand, --limit and the formats pla and dimacs do not apply");
        }
        if self.files.iter().filter(|file| file.as_os_str() == "-").count() > 1 {
            return refuse("can read standard input only once");
        }
        Ok(())
    }

    /// The sets in the files, all of one width.
    fn read(&self, run: &Run) -> Result<Vec<CubeSet>> {
        let mut known = self.width.map(|width| (width as usize, "--width".to_owned()));
        let mut sets = Vec::new();
        for file in &self.files {
            let mut text = files::open(file)?;
            let set = match input::read_function(&mut text, &self.common, run.job())? {
                Function::Set(set) => set,
                Function::Pla(pla) => Some(self.on_set(&pla, text.name())?),
            };
            if let Some(set) = &set {
                let (width, source) = known.get_or_insert_with(|| (set.width(), text.name().to_owned()));
                if set.width() != *width {
                    let cause = format!("this file has {} variables, but {source} has {width}", set.width());
                    return Err(text.error_at(1, cause).into());
                }
            }
            sets.push(set);
        }
        let width = match known {
            Some((width, _)) => width,
            None if self.op == Op::Complement || self.style.format == RowFormat::Pla => {
                return Err(Error::Invalid(
                    "a file without cubes does not tell its width; give it with --width".into(),
                ));
            }
            // The answer is the same at every width that has the variables named.
            None => {
                let assumed = self.assume.iter().flat_map(|literals| &literals.0).map(|literal| literal.unsigned_abs());
                let named = assumed.chain(self.vars.iter().flat_map(|vars| vars.0.iter().copied()));
                named.max().map_or(0, |variable| Cnf::MAX_VARIABLES.min(variable as usize))
            }
        };
        Ok(sets.into_iter().map(|set| set.unwrap_or(CubeSet::empty(width))).collect())
    }

    /// Where the chosen output must be 1.
    fn on_set(&self, pla: &Pla, file: &str) -> Result<CubeSet> {
        let named = |name: &String| {
            pla.output_names
                .iter()
                .position(|other| other == name)
                .or_else(|| name.parse::<usize>().ok()?.checked_sub(1))
        };
        let number = if pla.outputs.len() == 1 { Some(0) } else { self.pla_output.as_ref().and_then(named) };
        let output = number.and_then(|number| pla.outputs.get(number));
        let output = output.ok_or_else(|| {
            Error::Invalid(format!("{file} has {} outputs; choose one of them with --pla-output", pla.outputs.len()))
        })?;
        Ok(CubeSet::from_overlapping(pla.inputs, &output.required))
    }

    fn apply(&self, mut sets: Vec<CubeSet>) -> Result<Answer> {
        let mut first = sets.remove(0);
        let vars = self.vars.as_ref().map_or(&[][..], |vars| &vars.0);
        let fold = |first, op: fn(&CubeSet, &CubeSet) -> Result<CubeSet>| {
            sets.iter().try_fold(first, |so_far, set| op(&so_far, set))
        };
        Ok(Answer::Set(match self.op {
            Op::Subset => return first.is_subset(&sets[0]).map(Answer::Truth),
            Op::Equal => return Ok(Answer::Truth(first == sets[0])),
            Op::Size => return Ok(Answer::Size(first.size())),
            Op::Intersect => fold(first, CubeSet::intersection)?,
            Op::Union => fold(first, CubeSet::union)?,
            Op::Difference => fold(first, CubeSet::difference)?,
            Op::Xor => fold(first, CubeSet::symmetric_difference)?,
            Op::Complement => first.complement(),
            Op::Orthogonalize => first,
            Op::Merge => {
                first.merge();
                first
            }
            Op::Cofactor => first.cofactor(self.assume.as_ref().map_or(&[], |literals| &literals.0))?,
            Op::Exists => first.exists(vars)?,
            Op::Forall => first.for_all(vars)?,
            Op::Derivative => first.derivative(vars)?,
        }))
    }
}
