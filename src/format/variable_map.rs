//! The comments in which an encoded CNF says how to decode its models. Version 1:
//!
//! ```text
//! c ternsat map 1
//! c ternsat problem {"queens":{"n":8,"pawns":0}}
//! c ternsat variable {"name":"row 1","values":[[1,8]],"coding":"direct","first":1}
//! ```
//!
//! The problem line is optional. `values` are inclusive ranges, and `first` is a DIMACS variable.

use serde::{Deserialize, Serialize};

use super::Scanner;
use crate::encode::{Coding, Layout};
use crate::error::ParseError;
use crate::model::Model;

const VERSION: i64 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) name: String,
    values: Vec<(i64, i64)>,
    coding: Coding,
    first: usize,
}

impl Entry {
    /// The value that an assignment spells; `None` if it spells none, or the entry makes no sense.
    pub(crate) fn read(&self, assignment: &[bool]) -> Option<i64> {
        let length = |&(low, high): &(i64, i64)| usize::try_from(high.checked_sub(low)?).ok()?.checked_add(1);
        let places = self.values.iter().try_fold(0usize, |places, range| places.checked_add(length(range)?))?;
        let layout = Layout { coding: self.coding, first: self.first.checked_sub(1)?, places };
        if places > Model::MAX_VALUES || layout.first.checked_add(layout.width())? > assignment.len() {
            return None;
        }
        self.values.iter().flat_map(|&(low, high)| low..=high).nth(layout.read(|var| assignment[var])?)
    }
}

#[derive(Default)]
pub(crate) struct VariableMap {
    /// The line of the version, if there is a map at all.
    pub(crate) line: Option<u64>,
    pub(crate) problem: Option<String>,
    pub(crate) entries: Vec<Entry>,
}

pub(crate) fn text(problem: Option<&str>, model: &Model, layouts: &[Layout]) -> String {
    let mut text = format!("c ternsat map {VERSION}\n");
    text.extend(problem.map(|problem| format!("c ternsat problem {problem}\n")));
    for (variable, layout) in model.variables.iter().zip(layouts) {
        let values = variable.domain.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect();
        let entry = Entry { name: variable.name.clone(), values, coding: layout.coding, first: layout.first + 1 };
        text.extend(["c ternsat variable ", &serde_json::to_string(&entry).unwrap_or_default(), "\n"]);
    }
    text
}

impl VariableMap {
    /// Reads what follows `c ternsat`.
    pub(super) fn read(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        if text.keyword("map") {
            self.line = Some(text.line());
            if text.word().and_then(|word| word.integer()) != Some(VERSION) {
                return Err(text
                    .error(format!("this variable map is not of version {VERSION}"))
                    .help("a newer ternsat may read it"));
            }
        } else if text.keyword("problem") {
            self.problem = Some(text.rest_of_line()?);
        } else if text.keyword("variable") {
            let entry = serde_json::from_str(&text.rest_of_line()?);
            self.entries.push(entry.map_err(|error| text.error(format!("the variable map is damaged: {error}")))?);
        }
        Ok(())
    }
}
