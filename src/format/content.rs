//! Reads a file that holds a function or a model, in whichever format its content shows.

use std::io::Read;

use super::aiger::read_aiger;
use super::compiled::{Stored, Subject, is_compiled, read_compiled};
use super::cube_list::read_cube_list;
use super::dimacs::{read_dimacs, read_dimacs_with_map};
use super::expression::{Guess, read_expression};
use super::foreign::{Kind, naming_the_format};
use super::hints::InputFormat;
use super::pla::Pla;
use super::pla_reader::read_pla;
use super::truth_table::read_table;
use super::uvl::read_uvl;
use super::variable_map::VariableMap;
use super::{Scanner, bit_rows, read_flatzinc, sniff, wcnf};
use crate::cnf::{Cnf, Function};
use crate::error::{Error, ParseError, Result};
use crate::flatzinc::Program;
use crate::problems::MaxSat;

pub(crate) enum Content {
    FlatZinc(Program),
    MaxSat(MaxSat),
    /// With the doubts that matter only to what counts or lists it as the file asks.
    Cnf(Cnf, Vec<ParseError>),
    Compiled(Stored),
    Pla(Pla),
    /// The width and the rows; `None` for a list without cubes, whose width is unknown.
    Cubes(Option<(usize, Vec<u64>)>),
}

/// What a file is taken for if it has no mark of any format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unmarked {
    Clauses,
    Cubes,
}

impl Cnf {
    /// Reads a function in any format that the command takes: DIMACS CNF, a Boolean expression, AIGER, UVL, a compiled
    /// formula, or a PLA, a truth table or a list of cubes with one output.
    ///
    /// It comes with a warning for each doubt about the reading. Both they and errors call the stream `name`.
    ///
    /// ```
    /// use ternsat::{Cnf, Options};
    ///
    /// let (cnf, _) = Cnf::read("a,b,f\n0,0,0\n0,1,1\n1,0,1\n1,1,1\n".as_bytes(), "or.csv")?;
    /// assert_eq!((ternsat::count(&cnf, &Options::new())?, cnf.name(2)), (3u32.into(), Some("b")));
    ///
    /// let (_, warnings) = Cnf::read("p cnf 2 1\n1".as_bytes(), "cut.cnf")?;
    /// assert_eq!(warnings[0].to_string(), "cut.cnf:2: the last clause has no closing 0, so the file may be cut off");
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn read(stream: impl Read, name: &str) -> Result<(Self, Vec<ParseError>)> {
        let mut text = Scanner::new(Box::new(stream), name)?;
        let (cnf, doubts) = read_content(&mut text, Unmarked::Clauses)?.into_cnf(&text)?;
        Ok((cnf, [text.take_warnings(), doubts].concat()))
    }
}

/// What the beginning of a file shows.
struct Opening {
    /// The blanks before the head, in its first line.
    indentation: usize,
    head: String,
    format: Option<InputFormat>,
    guess: Guess,
}

impl Opening {
    fn of(text: &mut Scanner<'_>) -> Self {
        let indentation = text.skip_to_content();
        let head = text.head();
        let (format, guess) = sniff::format_of(&head, &bit_rows::content_lines(&head).collect::<Vec<_>>(), text);
        Self { indentation, head, format, guess }
    }
}

pub(crate) fn read_content(text: &mut Scanner<'_>, unmarked: Unmarked) -> Result<Content> {
    if is_compiled(text) {
        let parsed = read_compiled(text);
        return text.finish(parsed).map(Content::Compiled);
    }
    read_after(Opening::of(text), text, unmarked)
}

/// What a solver's answer can be about: DIMACS with any variable map, an expression, a circuit or a feature model.
pub(crate) fn read_with_map(text: &mut Scanner<'_>) -> Result<(Cnf, VariableMap)> {
    let opening = Opening::of(text);
    if !matches!(opening.format, Some(InputFormat::Expression | InputFormat::Aiger | InputFormat::Uvl)) {
        return read_dimacs_with_map(text);
    }
    let (function, _) = read_after(opening, text, Unmarked::Clauses)?.into_function(None, text)?;
    Ok((function.cnf, VariableMap::default()))
}

fn read_after(opening: Opening, text: &mut Scanner<'_>, unmarked: Unmarked) -> Result<Content> {
    let Opening { indentation, head, format, guess } = opening;
    let lines: Vec<&str> = bit_rows::content_lines(&head).collect();
    let is_bare_list = lines.iter().take(2).all(|line| line.bytes().all(|byte| b"01-".contains(&byte)));
    let parsed = match format {
        Some(InputFormat::Flatzinc) => match read_flatzinc(text) {
            Err(Error::Parse(error)) => Err(error),
            read => return read.map(Content::FlatZinc),
        },
        Some(InputFormat::Expression) => {
            // It has been chosen over any format whose mark it happens to have.
            let parsed = read_expression(text, indentation, &guess);
            return text.finish(parsed).map(|cnf| Content::Cnf(cnf, Vec::new()));
        }
        Some(InputFormat::Aiger) => {
            // Its comments and its binary gates may look like anything.
            let parsed = read_aiger(text);
            return text.finish(parsed).map(|cnf| Content::Cnf(cnf, Vec::new()));
        }
        Some(InputFormat::Uvl) => {
            let parsed = read_uvl(text, indentation);
            return text.finish(parsed).map(|cnf| Content::Cnf(cnf, Vec::new()));
        }
        Some(InputFormat::Wcnf) => {
            let parsed = wcnf::read_wcnf(text);
            return text.finish(parsed).map(Content::MaxSat);
        }
        Some(InputFormat::Pla) => read_pla(text).map(Content::Pla),
        Some(InputFormat::TruthTable) => read_table(text).map(Content::Pla),
        Some(InputFormat::Cubes) if text.hints.format.is_some() && !is_bare_list => read_table(text).map(Content::Pla),
        Some(InputFormat::Cubes) => {
            if unmarked == Unmarked::Clauses
                && text.hints.format.is_none()
                && matches!(lines[..], [only] if sniff::is_number(only))
            {
                let help = "if it is a clause, end it with 0; if not, pass --input-format cubes";
                text.warn(text.line(), "taking this line as a cube, not as a literal", help);
            }
            read_cube_list(text).map(Content::Cubes)
        }
        None if unmarked == Unmarked::Cubes => read_cube_list(text).map(Content::Cubes),
        Some(InputFormat::Cnf) | None => return read_dimacs(text).map(|(cnf, doubts)| Content::Cnf(cnf, doubts)),
    };
    let own = (format == Some(InputFormat::Pla)).then_some(Kind::Pla);
    text.finish(parsed.map_err(|error| naming_the_format(error, &head, own)))
}

impl Content {
    /// The function as clauses, with the doubts about its projection and its weights.
    pub(crate) fn into_cnf(self, text: &Scanner<'_>) -> Result<(Cnf, Vec<ParseError>)> {
        let (function, mut doubts) = self.into_function(text.hints.output.as_deref(), text)?;
        doubts.extend(function.cnf.weights.iter().flat_map(|weights| weights.warnings()));
        Ok((function.into_clauses()?, doubts))
    }

    /// Of several outputs, the one with this name or number is taken. The doubts are those of a CNF.
    pub(crate) fn into_function(self, output: Option<&str>, text: &Scanner<'_>) -> Result<(Function, Vec<ParseError>)> {
        let function = match self {
            Self::FlatZinc(_) => return Err(sniff::flatzinc_refusal(text).into()),
            Self::MaxSat(_) => return Err(wcnf::refusal(text).into()),
            Self::Cnf(cnf, doubts) => return Ok((cnf.into(), doubts)),
            Self::Compiled(Stored { subject: Subject::Formula(cnf), .. }) => cnf.into(),
            Self::Compiled(_) => {
                let refusal = text.error_at(1, "this is a compiled problem, and a Boolean function is needed here");
                return Err(refusal.help("`ternsat encode` makes a CNF of the problem itself").into());
            }
            Self::Pla(pla) => {
                Function::of_cubes(pla.inputs, pla.required(pla.output_named(output, text.name())?), &pla.input_names)
            }
            Self::Cubes(Some((width, rows))) => Function::of_cubes(width, rows, &[]),
            Self::Cubes(None) => {
                return Err(text.error_at(1, "the file holds no cube, so its width is unknown").into());
            }
        };
        Ok((function, Vec::new()))
    }
}
