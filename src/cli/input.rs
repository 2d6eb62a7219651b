//! What the user names as input: a file, which its content tells apart, an expression, or a problem.

use std::path::PathBuf;

use super::common::{Common, refuse};
use super::problem::{Kind, Problems, Rules};
use super::source::Source;
use crate::cnf::Function;
use crate::compiled::Dnnf;
use crate::format::compiled::{Stored, StoredProblem, Subject};
use crate::format::{Content, Scanner, Unmarked, read_content};
use crate::problems::Problem;
use crate::strategy::Precompiled;
use crate::{Cnf, Encoding, Error, ParseError, Result};

#[derive(clap::Args)]
pub(super) struct Input {
    /// A file, - for standard input, or a problem's name. The file holds DIMACS CNF, WCNF, a Boolean expression, AIGER,
    /// UVL, FlatZinc, a PLA, a truth table, a list of cubes or a compiled set, plain or in gzip, xz or bzip2
    #[arg(required_unless_present = "expressions")]
    input: Option<PathBuf>,
    /// The problem's size or file
    #[arg(value_name = "SIZE|FILE")]
    argument: Option<PathBuf>,
    /// A Boolean expression in place of INPUT; for example '(a & b) | !c'. Several are joined by "and"
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "input")]
    expressions: Vec<String>,
    #[command(flatten)]
    rules: Rules,
}

#[expect(clippy::large_enum_variant, reason = "there is only ever one")]
pub(super) enum Loaded {
    Formula(Formula),
    Problems(Problems),
}

pub(super) struct Formula {
    pub(super) function: Function,
    /// They matter only to what counts or lists it as the file asks.
    pub(super) doubts: Vec<ParseError>,
    /// That of a compiled file.
    pub(super) circuit: Option<Dnnf>,
}

impl Loaded {
    /// For the verbs that are about an input's constraints.
    pub(super) fn refuse_compiled(self, verb: &str) -> Result<Self> {
        match &self {
            Self::Formula(Formula { circuit: Some(_), .. }) | Self::Problems(Problems { compiled: Some(_), .. }) => {
                Err(Error::Invalid(format!(
                    "`{verb}` does not read a compiled file; give it the input that was compiled"
                )))
            }
            _ => Ok(self),
        }
    }
}

impl Input {
    /// Whether it is a problem by name. A file may still turn out to hold one.
    pub(super) fn is_named(&self) -> bool {
        self.argument.is_some()
    }

    /// Reads the input. A problem gets the model that suits the encoding.
    pub(super) fn load(&self, common: &Common, encoding: Encoding) -> Result<Loaded> {
        let Some(input) = &self.input else {
            self.rules.validate(None, common)?;
            return load(Source::Expressions(&self.expressions), common);
        };
        let kind = Kind::of(input, self.argument.is_some())?;
        self.rules.validate(kind, common)?;
        let Some((kind, argument)) = kind.zip(self.argument.as_ref()) else {
            return load(input.into(), common);
        };
        let mut problems = self.rules.problems(kind, argument, common)?;
        problems.list.iter_mut().for_each(|problem| problem.suit(encoding));
        Ok(Loaded::Problems(problems))
    }
}

/// Reads a file or an expression, and warns of the doubts that matter to every verb.
pub(super) fn read<'a>(
    source: impl Into<Source<'a>>,
    unmarked: Unmarked,
    common: &Common,
) -> Result<(Content, Scanner<'static>)> {
    let mut text = source.into().open(common)?;
    let content = read_content(&mut text, unmarked)?;
    common.warn_of(text.take_warnings());
    Ok((content, text))
}

pub(super) fn load(source: Source<'_>, common: &Common) -> Result<Loaded> {
    let (content, text) = read(source, Unmarked::Clauses, common)?;
    let is_chosen = matches!(content, Content::Compiled(_)) && common.pla_output.is_some();
    refuse(&[("--pla-output", is_chosen)], "cannot go with a compiled file, which holds one output")?;
    Ok(match content {
        Content::FlatZinc(program) => {
            if program.outputs.is_empty() {
                common.warn(format_args!("{}: no variable is an output, so all solutions count as one", text.name()));
            }
            Loaded::Problems(Problem::FlatZinc(program).into())
        }
        Content::MaxSat(formula) => Loaded::Problems(Problem::MaxSat(formula).into()),
        Content::Compiled(Stored { circuit, subject: Subject::Formula(cnf) }) => {
            Loaded::Formula(Formula { function: cnf.into(), doubts: Vec::new(), circuit: Some(circuit) })
        }
        Content::Compiled(Stored {
            circuit,
            subject: Subject::Problem(StoredProblem { problem, restriction, spelling }),
        }) => Loaded::Problems(Problems {
            compiled: Some(Precompiled { restriction, spelling, circuit }),
            ..problem.into()
        }),
        _ => {
            let (function, doubts) = content.into_function(common.pla_output.as_deref(), &text)?;
            Loaded::Formula(Formula { function, doubts, circuit: None })
        }
    })
}

/// For the verbs that work on a formula's own solutions.
pub(super) fn warn_of_multiplier(cnf: &Cnf, common: &Common) {
    if cnf.multiplier.is_some() {
        common.warn("the file has been preprocessed: each of its solutions stands for several, and only `count` multiplies by `c MUST MULTIPLY BY`");
    }
}
