//! Sorts out the DIMACS comments that mean something: what to count, names, branching directives and the variable map.
//!
//! Directives only steer, so whatever makes no sense in them is passed over.

use super::names::Names;
use super::task::Task;
use crate::cnf::{Cnf, Directives, Lit};
use crate::error::ParseError;
use crate::format::Scanner;
use crate::format::variable_map::VariableMap;

#[derive(Default)]
pub(super) struct Annotations {
    pub(super) task: Task,
    directives: Directives,
    names: Names,
    /// `None` if the map is not wanted.
    pub(super) map: Option<VariableMap>,
}

impl Annotations {
    /// Reads a line that starts with `c`, as far as it means something.
    pub(super) fn read(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        if !text.keyword("c") {
            self.task.look_for_other_dialect(text);
        } else if text.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            self.names.read(text)?;
        } else if text.keyword("branch") {
            self.directives.branch.extend(literals(text).map(Lit::var));
        } else if text.keyword("prefer") {
            self.directives.prefer.extend(literals(text));
        } else if !text.keyword("ternsat") {
            self.task.read(text)?;
        } else if let Some(map) = &mut self.map {
            map.read(text)?;
        }
        Ok(())
    }

    /// Adds the annotations to the formula, and returns the doubts about what is to be counted. If the number of variables
    /// `is_binding`, a projection cannot raise it.
    pub(super) fn attach(
        &mut self,
        cnf: &mut Cnf,
        is_binding: bool,
        text: &mut Scanner<'_>,
    ) -> Result<Vec<ParseError>, ParseError> {
        let doubts = std::mem::take(&mut self.task).attach(cnf, is_binding, text)?;
        self.directives.branch.retain(|var| var.index() < cnf.variables);
        self.directives.prefer.retain(|lit| lit.var().index() < cnf.variables);
        cnf.directives = std::mem::take(&mut self.directives);
        cnf.names = std::mem::take(&mut self.names).chosen(cnf.variables, text);
        Ok(doubts)
    }
}

/// The literals on the rest of the line, up to the first word that is not a number.
fn literals<'a>(text: &'a mut Scanner<'_>) -> impl Iterator<Item = Lit> + 'a {
    let numbers = std::iter::from_fn(|| text.word()?.integer());
    numbers
        .filter(|number| (1..=Cnf::MAX_VARIABLES as u64).contains(&number.unsigned_abs()))
        .map(|number| Lit::from_dimacs(number as i32))
}
