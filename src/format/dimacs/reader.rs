//! The ways in to the DIMACS parser.

use std::io::Read;
use std::path::Path;

use super::annotations::Annotations;
use super::parser::parse;
use crate::cnf::Cnf;
use crate::error::{ParseError, Result};
use crate::format::foreign::{Kind, naming_the_format, recognize};
use crate::format::variable_map::VariableMap;
use crate::format::{Scanner, sniff, source};

/// Reads DIMACS CNF, plain or packed with gzip, xz or bzip2.
///
/// [`Cnf::read`] takes other formats too, and gives the warnings that the command would print.
///
/// ```
/// use ternsat::DimacsReader;
///
/// let text = "p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n";
/// let cnf = DimacsReader::new().read(text.as_bytes(), "example.cnf")?;
/// assert_eq!(cnf.clauses().collect::<Vec<_>>(), [[1, -2], [2, 3]]);
///
/// let error = DimacsReader::new().read("p cnf 3 2\n1 -2 0\n".as_bytes(), "cut.cnf").unwrap_err();
/// assert_eq!(error.to_string(), "cut.cnf:1: the header announces 2 clauses, but the file has 1");
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DimacsReader {
    ignore_header: bool,
}

impl DimacsReader {
    /// A reader that checks the file against its header.
    pub fn new() -> Self {
        Self::default()
    }

    /// Accepts any number of clauses, and variables past the header's.
    pub fn ignore_header(self, ignore: bool) -> Self {
        Self { ignore_header: ignore }
    }

    /// Reads the file at `path`.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Cnf> {
        let path = path.as_ref();
        self.read(source::open(path)?, &path.display().to_string())
    }

    /// Reads a stream to its end. Errors call it `name`.
    pub fn read(&self, stream: impl Read, name: &str) -> Result<Cnf> {
        let mut text = Scanner::new(Box::new(stream), name)?;
        text.hints.ignore_header = self.ignore_header;
        read_dimacs(&mut text).map(|(cnf, _)| cnf)
    }
}

/// The formula, and the doubts that matter only to what counts or lists it as the file asks.
pub(crate) fn read_dimacs(text: &mut Scanner<'_>) -> Result<(Cnf, Vec<ParseError>)> {
    read(text, &mut Annotations::default())
}

pub(crate) fn read_dimacs_with_map(text: &mut Scanner<'_>) -> Result<(Cnf, VariableMap)> {
    let mut annotations = Annotations::default();
    annotations.map = Some(VariableMap::default());
    let (cnf, _) = read(text, &mut annotations)?;
    Ok((cnf, annotations.map.unwrap_or_default()))
}

fn read(text: &mut Scanner<'_>, annotations: &mut Annotations) -> Result<(Cnf, Vec<ParseError>)> {
    let head = text.head();
    if recognize(&head).is_none() {
        sniff::refuse_flatzinc(text)?;
    }
    let parsed = parse(text, annotations).and_then(|mut body| {
        let is_binding = body.header.is_some() && !text.hints.ignore_header;
        body.finish(annotations.task.weights.is_cachets(), text)?;
        let doubts = annotations.attach(&mut body.cnf, is_binding, text)?;
        Ok((body.into_cnf(text)?, doubts))
    });
    let parsed = parsed.map_err(|error| naming_the_format(error, &head, Some(Kind::Cnf)));
    text.finish(parsed)
}
