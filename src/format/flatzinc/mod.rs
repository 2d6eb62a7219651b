//! Reads FlatZinc, as text or as JSON, and writes its solutions.
//!
//! Both readers keep each item's line, so that a fault found much later, such as a missing bound, still names its place.

mod builtins;
mod floats;
mod fraction;
mod json;
mod lexer;
mod scope;
mod searches;
pub(super) mod solution;
mod text;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Scanner;
use crate::error::{ParseError, Result};
use crate::flatzinc::Program;

/// The variable map holds the text on one line, which this leaves room for.
const MAX_BYTES: usize = 128 << 20;

pub(crate) fn read_flatzinc(text: &mut Scanner<'_>) -> Result<Program> {
    let mut source = "\n".repeat((text.line() - 1).min(MAX_BYTES as u64) as usize);
    let mut read = || loop {
        source += &text.rest_of_line()?;
        if source.len() > MAX_BYTES {
            return Err(text.error(format!("a FlatZinc file can have at most {} MiB", MAX_BYTES >> 20)));
        }
        if !text.next_line() {
            return Ok(());
        }
        source.push('\n');
    };
    let read = read();
    text.finish(read)?;
    Ok(parse(text.name(), source)?)
}

fn parse(file: &str, source: String) -> Result<Program, ParseError> {
    let parsed = if source.trim_start().starts_with('{') { json::parse(&source) } else { text::parse(&source) };
    match parsed {
        Ok(program) => Ok(Program { file: file.to_owned(), source, ..program }),
        Err(error) if file.ends_with(".mzn") => Err(ParseError { file: file.to_owned(), ..error }
            .help("for a MiniZinc model, run `minizinc --solver ternsat` on it")),
        Err(error) => Err(ParseError { file: file.to_owned(), ..error }),
    }
}

/// A fault whose file `parse` fills in.
fn fault(line: u64, cause: impl Into<String>) -> ParseError {
    ParseError::new("", line, cause)
}

impl Serialize for Program {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.source)
    }
}

impl<'de> Deserialize<'de> for Program {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parse("the stored FlatZinc", String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
