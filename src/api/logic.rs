//! Two-level minimisation of a function with any number of outputs.

use std::fmt;

use super::Options;
use crate::cnf::{Cnf, Function};
use crate::cube::{Cube, CubeSet};
use crate::engine::minimize::{Output, Term};
use crate::error::{Error, ParseError, Result, StopReason};
use crate::format::pla::Pla;
use crate::format::{Content, Scanner, sum_of_products};
use crate::strategy::{Job, Need};

/// A Boolean function to minimise. It may have several outputs, and points at which its value does not matter.
///
/// It is made from a [`Cnf`], from sets of cubes, or by a [`Reader`](crate::Reader).
///
/// ```
/// use ternsat::{Cnf, LogicFunction, Options};
///
/// let function = LogicFunction::from(Cnf::from_expression("a & b | a & !b | !a & b & c")?);
/// let smallest = function.minimize(&Options::new())?;
/// assert_eq!((smallest.to_string(), smallest.has_fewest_terms()), ("b & c | a\n".into(), true));
/// # Ok::<(), ternsat::Error>(())
/// ```
pub struct LogicFunction(Form);

enum Form {
    /// The outputs, and a PLA without rows that has their sizes and names.
    Table(Pla, Vec<Output>),
    Formula(Box<Function>),
}

impl From<Cnf> for LogicFunction {
    /// It is 1 at the formula's solutions, and its inputs are the variables of the projection.
    fn from(cnf: Cnf) -> Self {
        Self(Form::Formula(Box::new(cnf.into())))
    }
}

impl LogicFunction {
    /// The function that is 1 on `ones`, except that its value on `dont_cares` does not matter. Fails if their widths differ.
    pub fn with_dont_cares(ones: &CubeSet, dont_cares: &CubeSet) -> Result<Self> {
        if ones.width() != dont_cares.width() {
            return Err(Error::Invalid(format!("the sets have {} and {} variables", ones.width(), dont_cares.width())));
        }
        let output = Output { free: dont_cares.words().to_vec(), ..Output::exactly(ones) };
        Ok(Self(Form::Table(Pla::new(ones.width(), 1), vec![output])))
    }

    /// All outputs of a table are taken, unless the user has chosen one. The doubts are those of a CNF.
    pub(crate) fn of(content: Content, text: &Scanner<'_>) -> Result<(Self, Vec<ParseError>)> {
        let Content::Pla(pla) = content else {
            let (function, doubts) = content.into_function(None, text)?;
            return Ok((Self(Form::Formula(function.into())), doubts));
        };
        let chosen = match &text.hints.output {
            Some(output) => vec![pla.output_named(Some(output), text.name())?],
            None => (0..pla.outputs).collect(),
        };
        let mut heading = Pla::new(pla.inputs, chosen.len());
        heading.input_names.clone_from(&pla.input_names);
        heading.output_names = chosen.iter().filter_map(|&output| pla.output_names.get(output).cloned()).collect();
        Ok((Self(Form::Table(heading, chosen.into_iter().map(|output| pla.output(output)).collect())), Vec::new()))
    }

    pub(crate) fn cnf(&self) -> Option<&Cnf> {
        if let Form::Formula(function) = &self.0 { Some(&function.cnf) } else { None }
    }

    /// The outputs, and a PLA that has their sizes and names. With `names_projection`, the inputs of a projected formula
    /// that has no names are named after their variables.
    pub(crate) fn into_table(self, names_projection: bool, job: Job<'_>) -> Result<(Pla, Vec<Output>)> {
        let function = match self.0 {
            Form::Table(heading, outputs) => return Ok((heading, outputs)),
            Form::Formula(function) => *function,
        };
        let shown = function.cnf.projection();
        let mut heading = Pla::new(shown.as_ref().map_or(function.cnf.variables(), Vec::len), 1);
        heading.input_names = function.cnf.column_names();
        if heading.input_names.is_empty() && names_projection {
            heading.input_names.extend(shown.iter().flatten().map(|variable| format!("x{variable}")));
        }
        heading.output_names.extend((!heading.input_names.is_empty()).then(|| "solution".into()));
        let rows = function.cubes.map_or_else(|| job.cover(function.cnf), Ok)?;
        Ok((heading, vec![Output::of_rows(rows)]))
    }

    /// A sum of products with the fewest terms, and among those the fewest literals.
    ///
    /// If a limit comes first, or there is none and the primes are too many to hold, the result is the smallest sum that has
    /// been found. It is always right, and says what is proved of it. There is none, and the result is [`Error::Stopped`],
    /// until all solutions of a formula have been listed.
    pub fn minimize(self, options: &Options) -> Result<SumOfProducts> {
        if !options.settings.assumptions.is_empty() {
            return Err(Error::Invalid("a function is minimised as a whole, without assumptions".into()));
        }
        options.run(|job| {
            let (heading, outputs) = self.into_table(true, job)?;
            match job.minimize(heading.inputs, outputs, Need::AnyCover, &mut |_| {})? {
                (_, Some(Error::Stopped(stop))) if stop.reason == StopReason::Interrupt => Err(stop.into()),
                (best, _) => Ok(SumOfProducts {
                    heading,
                    terms: best.cover.terms(),
                    has_fewest_terms: best.has_fewest_terms(),
                    has_fewest_literals: best.has_fewest_literals(),
                }),
            }
        })
    }
}

/// What [`LogicFunction::minimize`] gives. It displays as an expression with the inputs' names, a line for each output.
pub struct SumOfProducts {
    heading: Pla,
    terms: Vec<Term>,
    has_fewest_terms: bool,
    has_fewest_literals: bool,
}

impl SumOfProducts {
    /// Each product as a cube over the inputs, and for each output whether it is a term of that one.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Cube, &[bool])> {
        self.terms.iter().map(|term| (&term.inputs, &term.outputs[..]))
    }

    /// Whether it is proved that no sum has fewer terms.
    pub fn has_fewest_terms(&self) -> bool {
        self.has_fewest_terms
    }

    /// Whether it is also proved that none with as many terms has fewer literals.
    pub fn has_fewest_literals(&self) -> bool {
        self.has_fewest_literals
    }

    /// The text of a Berkeley PLA.
    pub fn to_pla(&self) -> String {
        self.heading.text(&self.terms)
    }
}

impl fmt::Display for SumOfProducts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&sum_of_products::text(&self.heading, &self.terms))
    }
}

impl fmt::Debug for SumOfProducts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.terms()).finish()
    }
}

impl fmt::Debug for LogicFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LogicFunction").finish_non_exhaustive()
    }
}
