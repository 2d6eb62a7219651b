//! The comments in which an encoded CNF says how to decode its models. Version 2:
//!
//! ```text
//! c ternsat map 2
//! c ternsat problem {"flatzinc":"var 1..8: x :: output_var; solve satisfy;"}
//! c ternsat variable {"name":"x","values":[[1,8]],"coding":"direct","first":1}
//! c ternsat output ["x",{"constant":0,"terms":[{"weight":1,"variable":0}]}]
//! ```
//!
//! The problem line is optional. Only FlatZinc has outputs, and version 1 has none.

use super::Scanner;
use crate::encode::{Entry, Layout};
use crate::error::ParseError;
use crate::model::{Model, Reading};

const VERSION: i64 = 2;

#[derive(Default)]
pub(crate) struct VariableMap {
    /// The line of the version, if there is a map at all.
    pub(crate) line: Option<u64>,
    pub(crate) problem: Option<String>,
    pub(crate) entries: Vec<Entry>,
    /// `None` in version 1.
    pub(crate) outputs: Option<Vec<(String, Reading)>>,
}

pub(crate) fn text(problem: Option<&str>, model: &Model, layouts: &[Layout], outputs: &[(String, Reading)]) -> String {
    let mut text = format!("c ternsat map {VERSION}\n");
    text.extend(problem.map(|problem| format!("c ternsat problem {problem}\n")));
    for entry in Entry::of_all(model, layouts) {
        text.extend(["c ternsat variable ", &serde_json::to_string(&entry).unwrap_or_default(), "\n"]);
    }
    for output in outputs {
        text.extend(["c ternsat output ", &serde_json::to_string(output).unwrap_or_default(), "\n"]);
    }
    text
}

impl VariableMap {
    /// Reads what follows `c ternsat`.
    pub(super) fn read(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let damaged = |text: &Scanner<'_>, error| text.error(format!("the variable map is damaged: {error}"));
        if text.keyword("map") {
            self.line = Some(text.line());
            let Some(version @ 1..=VERSION) = text.word().and_then(|word| word.integer()) else {
                return Err(text
                    .error(format!("this variable map is not of version 1 or {VERSION}"))
                    .help("a newer ternsat may read it"));
            };
            self.outputs = (version > 1).then(Vec::new);
        } else if text.keyword("problem") {
            self.problem = Some(text.rest_of_line()?);
        } else if text.keyword("variable") {
            self.entries.push(serde_json::from_str(&text.rest_of_line()?).map_err(|error| damaged(text, error))?);
        } else if let Some(outputs) = &mut self.outputs
            && text.keyword("output")
        {
            outputs.push(serde_json::from_str(&text.rest_of_line()?).map_err(|error| damaged(text, error))?);
        }
        Ok(())
    }
}
