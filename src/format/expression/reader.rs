//! The ways in to the parser of expressions. Every name in the text is a variable, whatever simplification leaves of it.

use std::io::Cursor;

use super::guess::Guess;
use super::parser::Parsed;
use crate::cnf::Cnf;
use crate::error::{ParseError, Result};
use crate::format::hints::InputFormat;
use crate::format::{Scanner, spelling};

/// What messages call an expression that is in no file.
const NAME: &str = "<expression>";
/// Parts expressions that must each be complete. No argument of a command can hold it.
const BETWEEN_PARTS: &str = "\0\n";

impl Cnf {
    /// The formula whose solutions are the rows of a Boolean expression's truth table in which it is true.
    ///
    /// Its variables are the expression's, in order of first use, and have their names. Any further ones are
    /// auxiliaries, which are never listed or counted. The operators are `!`, `&`, `^`, `|`, `->` and `<->`, from the
    /// one that binds most tightly, or the words for them. Lines are joined by "and".
    ///
    /// ```
    /// use ternsat::{Cnf, Options};
    ///
    /// let cnf = Cnf::from_expression("(a & b) | (!a & c)")?;
    /// assert_eq!((ternsat::count(&cnf, &Options::new())?, cnf.name(3)), (4u32.into(), Some("c")));
    ///
    /// let error = Cnf::from_expression("a & (b | c").unwrap_err();
    /// assert_eq!(error.to_string(), "<expression>:1:5: this `(` is never closed");
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn from_expression(expression: &str) -> Result<Self> {
        Self::__from_expression(expression).map(|(cnf, _)| cnf)
    }

    /// For the Python package: with the warnings.
    #[doc(hidden)]
    pub fn __from_expression(expression: &str) -> Result<(Self, Vec<ParseError>)> {
        let mut text = Scanner::of_expressions(&[expression.to_owned()]);
        Ok((read_expression(&mut text, 0, &Guess::default())?, text.take_warnings()))
    }
}

impl Scanner<'static> {
    /// A text that is read as the conjunction of these expressions. Each begins on a line of its own.
    pub(crate) fn of_expressions(parts: &[String]) -> Self {
        let mut text = Self::of_plain_text(Box::new(Cursor::new(parts.join(BETWEEN_PARTS))), NAME);
        text.hints.format = Some(InputFormat::Expression);
        text
    }
}

/// So many blanks of the current line have been consumed.
pub(crate) fn read_expression(text: &mut Scanner<'_>, indentation: usize, guess: &Guess) -> Result<Cnf, ParseError> {
    let first_line = text.line();
    let mut source = text.rest()?;
    source.insert_str(0, &" ".repeat(indentation));
    let mut parsed = Parsed::default();
    parsed.line = first_line;
    let mut start = 0;
    for part in source.split(BETWEEN_PARTS) {
        parsed.add(&source[..start + part.len()], start).map_err(|mut fault| {
            fault.help = guess.help.or(fault.help);
            fault.placed(&source, first_line, text)
        })?;
        start += part.len() + BETWEEN_PARTS.len();
    }
    if let Some(doubt) = guess.doubt {
        text.warn(first_line, doubt.cause, doubt.help);
    }
    for doubt in parsed.doubts.raised(&parsed.names, &source) {
        text.note(doubt.placed(&source, first_line, text));
    }
    let (mut line, mut counted) = (first_line, 0);
    let with_lines = parsed.names.iter().map(|(at, name)| {
        line += source[std::mem::replace(&mut counted, *at)..*at].matches('\n').count() as u64;
        (line, &name[..])
    });
    spelling::check_code_page(with_lines, text);
    let names: Vec<String> = parsed.names.into_iter().map(|(_, name)| name.into_owned()).collect();
    let cnf = Cnf::new(names.len()).and_then(|_| parsed.statements.into_clauses(Cnf::with_names(names.len(), &names)));
    cnf.map_err(|error| text.error(error.to_string()))
}
