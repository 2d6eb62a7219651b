//! The DIMACS comments that mean something: projections, names, branching directives and the variable map.
//!
//! A projection changes the answer, so a fault in one is an error. Directives only steer, so whatever
//! makes no sense in them is passed over.

use super::scanner::Scanner;
use super::variable_map::VariableMap;
use crate::cnf::{Cnf, Directives, Lit, Var};
use crate::error::ParseError;
use crate::sorting::Arrange;

#[derive(Default)]
pub(super) struct Annotations {
    projection: Option<Vec<Var>>,
    /// The largest projected variable, and its line.
    largest: (usize, u64),
    directives: Directives,
    names: Vec<(Var, String)>,
    /// `None` if the map is not wanted.
    pub(super) map: Option<VariableMap>,
}

impl Annotations {
    /// Reads what follows the `c` of a comment, as far as it means something.
    pub(super) fn read(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let number_follows =
            |text: &mut Scanner<'_>| text.peek().is_some_and(|byte| byte.is_ascii_digit() || byte == b'-');
        let weighted = |text: &Scanner<'_>| Err(text.error("weights (`c p weight`) are not supported"));
        if text.keyword("p") {
            if text.keyword("weight") {
                return weighted(text);
            }
            if text.keyword("show") {
                self.read_projection(text)?;
            }
        } else if text.keyword("weights") {
            if number_follows(text) {
                return weighted(text);
            }
        } else if text.keyword("ind") {
            if number_follows(text) {
                self.read_projection(text)?;
            }
        } else if text.keyword("branch") {
            self.directives.branch.extend(literals(text).map(Lit::var));
        } else if text.keyword("prefer") {
            self.directives.prefer.extend(literals(text));
        } else if let Some(map) = &mut self.map
            && text.keyword("ternsat")
        {
            map.read(text)?;
        } else if number_follows(text) {
            self.read_name(text)?;
        }
        Ok(())
    }

    /// `c 12 NAME`. Tools for feature models write `c 12$ NAME` for a variable of their own.
    fn read_name(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let number =
            text.word().and_then(|word| std::str::from_utf8(word.bytes()).ok()?.trim_end_matches('$').parse().ok());
        if let Some(variable @ 1..=Cnf::MAX_VARIABLES) = number {
            let name = text.rest_of_line()?.trim().to_owned();
            // A clause that has been commented out is no name.
            if name.contains(|symbol: char| !symbol.is_ascii_digit() && !symbol.is_whitespace() && symbol != '-') {
                self.names.push((Var::new(variable - 1), name));
            }
        }
        Ok(())
    }

    fn read_projection(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let projection = self.projection.get_or_insert_default();
        while !matches!(text.peek(), Some(b'c' | b'C'))
            && let Some(word) = text.word()
        {
            match word.integer().and_then(|number| usize::try_from(number).ok()) {
                Some(0) => {}
                Some(variable @ ..=Cnf::MAX_VARIABLES) => {
                    projection.push(Var::new(variable - 1));
                    self.largest = self.largest.max((variable, text.line()));
                }
                _ => return Err(text.error(format!("expected a variable to project on, found {word}"))),
            }
        }
        Ok(())
    }

    /// Adds the annotations to the formula. If its number of variables is `binding`, a projection cannot raise it.
    pub(super) fn attach(mut self, mut cnf: Cnf, binding: bool, text: &Scanner<'_>) -> Result<Cnf, ParseError> {
        let (largest, line) = self.largest;
        if binding && largest > cnf.variables {
            let cause = format!(
                "the header announces {} variables, but the projection names variable {largest}",
                cnf.variables
            );
            return Err(text.error_at(line, cause).help("if the projection is right, pass --ignore-header"));
        }
        cnf.variables = cnf.variables.max(largest);
        if let Some(projection) = &mut self.projection {
            projection.sort_unstable();
            projection.dedup();
        }
        self.directives.branch.retain(|var| var.index() < cnf.variables);
        self.directives.prefer.retain(|lit| lit.var().index() < cnf.variables);
        // Among few names, one of several words is more likely a remark such as `c 91 clauses in all`.
        let few = 2 * self.names.len() < cnf.variables;
        self.names.retain(|(var, name)| var.index() < cnf.variables && !(few && name.contains(char::is_whitespace)));
        self.names.arrange_by_key(|(var, _)| *var);
        self.names.dedup_by_key(|(var, _)| *var);
        Ok(Cnf { names: self.names, projection: self.projection, directives: self.directives, ..cnf })
    }
}

/// The literals on the rest of the line, up to the first word that is not a number.
fn literals<'a>(text: &'a mut Scanner<'_>) -> impl Iterator<Item = Lit> + 'a {
    let numbers = std::iter::from_fn(|| text.word()?.integer());
    numbers
        .filter(|number| (1..=Cnf::MAX_VARIABLES as u64).contains(&number.unsigned_abs()))
        .map(|number| Lit::from_dimacs(number as i32))
}
