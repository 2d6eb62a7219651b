//! `ternsat set`: algebra on lists of cubes and on the solutions of formulas.

use clap::ValueEnum;

use super::common::Common;
use super::listing::{Listing, Style};
use super::operands::{self, Operand};
use super::printer::Printer;
use super::run::{Run, Verb};
use super::source::Sources;
use super::{names, values};
use crate::format::rows::{Columns, Ending, RowFormat};
use crate::strategy::{Change, Combination, Inclusion, Job, Set};
use crate::{Cnf, Cube, CubeSet, Error, ParseError, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat set size examples/bike.cnf
  ternsat set intersect examples/bike.cnf examples/in-stock.txt
  ternsat set subset examples/in-stock.txt examples/bike.cnf --witness
  ternsat set equal -e '!(a & b)' -e '!a | !b'
  ternsat set exists examples/bike.cnf --vars motor,bell --format table")]
pub(super) struct Args {
    /// The operation
    #[arg(value_enum)]
    op: Op,
    #[command(flatten)]
    sources: Sources,
    /// The variables of exists, forall and derivative; for example 1,2,5-9 or motor,bell
    #[arg(long, value_name = "VARIABLES")]
    vars: Option<String>,
    /// The literals of cofactor; for example 3,-7 or motor,-bell
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true)]
    assume: Option<String>,
    /// After a false subset or equal, print an assignment that only one of the files holds
    #[arg(long)]
    witness: bool,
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

pub(super) fn run(args: &Args) -> Result<()> {
    args.validate()?;
    let (run, output) = Run::start(&args.common, args.common.settings(), Verb::default())?;
    let printer = Printer::text_or_json(args.style.format == RowFormat::Json);
    let Operands { sets, files, variables } = args.read(&run)?;
    let columns = Columns::shown(&variables, args.style.format);
    let text = match args.op {
        Op::Size => printer.count(&run.search(|job| job.size(&sets[0]))?, false)?,
        Op::Subset | Op::Equal => match run.search(|job| args.compare(&sets, job).map_err(without_bound))? {
            None => printer.truth(true),
            Some((_, None)) => printer.truth(false),
            Some((holder, Some(point))) => args.refutation(&files[holder], &point, &columns),
        },
        _ => {
            let set = args.apply(sets, &variables, run.job()).map_err(without_bound)?;
            return run.search(|job| {
                let listing = Listing::new(&args.style, columns, output, job.budget);
                let listed = job.list_merged(&set, args.style.limit, &|| Box::new(listing.lines()));
                listing.finish(listed)
            });
        }
    };
    output.finish(text)
}

/// A stop in a search along the way, whose solutions say nothing of the answer.
fn without_bound(error: Error) -> Error {
    match error {
        Error::Stopped(stop) => stop.reason.into(),
        _ => error,
    }
}

/// Sets with the same columns, their files, and a formula without clauses that has those columns for its variables.
struct Operands {
    sets: Vec<Set>,
    files: Vec<String>,
    variables: Cnf,
}

impl Args {
    fn validate(&self) -> Result<()> {
        use Op::*;
        let name = values::name_of(&self.op);
        let refuse = |why: &str| Err(Error::Invalid(format!("`set {name}` {why}")));
        match (self.op, self.sources.each().len()) {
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
        if self.witness && !matches!(self.op, Subset | Equal) {
            return refuse("does not take --witness");
        }
        let Style { format, expand, limit } = self.style;
        if matches!(self.op, Subset | Equal | Size)
            && (expand || limit.is_some() || !self.witness && !matches!(format, RowFormat::Cubes | RowFormat::Json))
        {
            return refuse("prints no cubes, so --expand, --limit and the formats of rows do not apply");
        }
        if self.sources.files().iter().filter(|file| file.as_os_str() == "-").count() > 1 {
            return refuse("can read standard input only once");
        }
        Ok(())
    }

    fn read(&self, run: &Run) -> Result<Operands> {
        let read = |source| Operand::read(source, &self.common, run.job());
        let mut operands = self.sources.each().into_iter().map(read).collect::<Result<Vec<_>>>()?;
        let names = if self.by_position {
            operands.iter().map(|operand| &operand.names).find(|names| !names.is_empty()).cloned().unwrap_or_default()
        } else {
            operands::match_by_name(&mut operands, &self.common, run.job())?
        };
        let width = self.width(&operands)?;
        let set_and_file = |Operand { set, file, .. }| match set {
            None => Ok((CubeSet::empty(width).into(), file)),
            Some(constant) if constant.width() < width => Ok((run.job().rearranged(&constant, width, &[])?, file)),
            Some(set) => Ok((set, file)),
        };
        let (sets, files) = operands.into_iter().map(set_and_file).collect::<Result<_>>()?;
        Ok(Operands { sets, files, variables: Cnf::with_names(width, &names) })
    }

    /// A constant has no variables, and fits any width.
    fn width(&self, operands: &[Operand]) -> Result<usize> {
        let known = operands.iter().filter_map(|operand| Some((operand.set.as_ref()?.width(), &operand.file[..])));
        let has_constant = known.clone().any(|(width, _)| width == 0);
        let known = known.filter(|&(width, _)| width > 0);
        let mut known = self.width.map(|width| (width as usize, "--width")).into_iter().chain(known);
        if let Some((width, source)) = known.next() {
            let Some((other, file)) = known.find(|&(other, _)| other != width) else { return Ok(width) };
            return Err(
                ParseError::new(file, 1, format!("this file has {other} variables, but {source} has {width}")).into()
            );
        } else if has_constant {
            return Ok(0);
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

    /// `None` if the answer is true. Otherwise, which set holds something that the other lacks, and that if it is wanted.
    fn compare(&self, sets: &[Set], job: Job<'_>) -> Result<Option<(usize, Option<Cube>)>> {
        for holder in 0..if self.op == Op::Equal { 2 } else { 1 } {
            if let Inclusion::Fails(point) = job.inclusion(&sets[holder], &sets[1 - holder], self.witness)? {
                return Ok(Some((holder, point.filter(|_| self.witness))));
            }
        }
        Ok(None)
    }

    /// The answer false, with a point that only this file holds.
    fn refutation(&self, file: &str, point: &Cube, columns: &Columns) -> String {
        let (format, mut row) = (self.style.format, Vec::new());
        format.write(point, columns, &mut row);
        let row = String::from_utf8_lossy(&row);
        if format == RowFormat::Json {
            let file = serde_json::Value::from(file);
            return format!("{{\"result\":false,\"only_in\":{file},\"witness\":{}}}\n", row.trim_end());
        }
        format!("false\nonly in {file}:\n{}{row}{}", format.opening(columns), format.closing(Ending::Complete))
    }

    /// The result of an operation that gives a set.
    fn apply(&self, mut sets: Vec<Set>, columns: &Cnf, job: Job<'_>) -> Result<Set> {
        let first = sets.remove(0);
        let (vars, literals) = self.lists(columns)?;
        let fold =
            |first, combination| sets.iter().try_fold(first, |so_far, set| job.combine(combination, &so_far, set));
        match self.op {
            Op::Intersect => fold(first, Combination::Intersection),
            Op::Union => fold(first, Combination::Union),
            Op::Difference => fold(first, Combination::Difference),
            Op::Xor => fold(first, Combination::SymmetricDifference),
            Op::Complement => job.change(&first, Change::Complement),
            Op::Merge => job.change(&first, Change::Merge),
            Op::Cofactor => job.change(&first, Change::Cofactor(&literals)),
            Op::Exists => job.change(&first, Change::Exists(&vars)),
            Op::Forall => job.change(&first, Change::ForAll(&vars)),
            Op::Derivative => job.change(&first, Change::Derivative(&vars)),
            Op::Orthogonalize | Op::Subset | Op::Equal | Op::Size => Ok(first),
        }
    }
}
