//! `ternsat set`: algebra on lists of cubes and on the solutions of CNF files.

use std::path::PathBuf;

use clap::ValueEnum;

use num_bigint::BigUint;

use super::common::Common;
use super::listing::{Listing, Style};
use super::operands::{self, Operand};
use super::printer::Printer;
use super::run::{Run, Verb};
use super::{input, names, values};
use crate::format::Unmarked;
use crate::format::rows::{Columns, RowFormat};
use crate::{Cnf, CubeSet, Error, ParseError, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat set size examples/bike.cnf
  ternsat set intersect examples/bike.cnf examples/in-stock.txt
  ternsat set exists examples/bike.cnf --vars motor,bell --format table")]
pub(super) struct Args {
    /// The operation
    #[arg(value_enum)]
    op: Op,
    /// Lists of cubes, PLAs, truth tables or CNF files; - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The variables of exists, forall and derivative; for example 1,2,5-9 or motor,bell
    #[arg(long, value_name = "VARIABLES")]
    vars: Option<String>,
    /// The literals of cofactor; for example 3,-7 or motor,-bell
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true)]
    assume: Option<String>,
    /// Match the files' columns by their places, even if they have names
    #[arg(long)]
    by_position: bool,
    /// The number of variables, for files that hold no cube
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=Cnf::MAX_VARIABLES as u64))]
    width: Option<u64>,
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
    let (sets, columns) = args.read(&run)?;
    let text = match args.apply(sets, &columns)? {
        Answer::Set(set) => {
            return run.search(|job| {
                let listing =
                    Listing::new(&args.style, Columns::shown(&columns, args.style.format), output, job.budget);
                let listed = job.list_set(&set, &|| Box::new(listing.lines()));
                listing.finish(listed.map(|_| !set.is_empty()))
            });
        }
        Answer::Truth(truth) => printer.truth(truth),
        Answer::Size(size) => printer.count(&size, false)?,
    };
    run.answer_is_known();
    output.finish(text)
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
            && (expand || limit.is_some() || !matches!(format, RowFormat::Cubes | RowFormat::Json))
        {
            return refuse("prints no cubes, so --expand, --limit and the formats of rows do not apply");
        }
        if self.files.iter().filter(|file| file.as_os_str() == "-").count() > 1 {
            return refuse("can read standard input only once");
        }
        Ok(())
    }

    /// The sets in the files, all with the same columns, and a formula without clauses that has those for its variables.
    fn read(&self, run: &Run) -> Result<(Vec<CubeSet>, Cnf)> {
        let mut operands = Vec::new();
        for file in &self.files {
            let (content, text) = input::read(file, Unmarked::Cubes, &self.common)?;
            operands.push(Operand::new(content, &text, &self.common, run.job())?);
        }
        let names = if self.by_position {
            operands.iter().map(|operand| &operand.names).find(|names| !names.is_empty()).cloned().unwrap_or_default()
        } else {
            operands::match_by_name(&mut operands, &self.common)
        };
        let width = self.width(&operands)?;
        let sets = operands.into_iter().map(|operand| operand.set.unwrap_or(CubeSet::empty(width))).collect();
        Ok((sets, Cnf::with_names(width, &names)))
    }

    fn width(&self, operands: &[Operand]) -> Result<usize> {
        let known = operands.iter().filter_map(|operand| Some((operand.set.as_ref()?.width(), &operand.file[..])));
        let mut known = self.width.map(|width| (width as usize, "--width")).into_iter().chain(known);
        if let Some((width, source)) = known.next() {
            let Some((other, file)) = known.find(|&(other, _)| other != width) else { return Ok(width) };
            return Err(
                ParseError::new(file, 1, format!("this file has {other} variables, but {source} has {width}")).into()
            );
        } else if self.op == Op::Complement || self.style.format == RowFormat::Pla || self.style.format.is_tabular() {
            return Err(Error::Invalid("a file without cubes does not tell its width; give it with --width".into()));
        }
        // The answer is the same at every width that has the variables named.
        let (variables, literals) = self.lists(&Cnf::new(Cnf::MAX_VARIABLES)?)?;
        Ok(literals.into_iter().map(i32::unsigned_abs).chain(variables).max().unwrap_or(0) as usize)
    }

    /// What `--vars` and `--assume` name.
    fn lists(&self, columns: &Cnf) -> Result<(Vec<u32>, Vec<i32>)> {
        let [variables, literals] = [&self.vars, &self.assume].map(|text| text.as_deref().unwrap_or_default());
        Ok((names::variables(variables, columns, &self.common)?, names::literals(literals, columns, &self.common)?))
    }

    fn apply(&self, mut sets: Vec<CubeSet>, columns: &Cnf) -> Result<Answer> {
        let mut first = sets.remove(0);
        let (vars, literals) = self.lists(columns)?;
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
            Op::Cofactor => first.cofactor(&literals)?,
            Op::Exists => first.exists(&vars)?,
            Op::Forall => first.for_all(&vars)?,
            Op::Derivative => first.derivative(&vars)?,
        }))
    }
}
