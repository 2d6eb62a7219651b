//! Tells the comments `c 12 NAME` that name a variable from prose and from clauses that have been commented out.
//!
//! Names come in runs of consecutive variables. Within a run anything is a name, even a number or a sentence.

use crate::cnf::{Cnf, Var, unquoted};
use crate::error::ParseError;
use crate::format::{Scanner, spelling};
use crate::sorting::Arrange;

/// What a remark such as `c 12 clauses` counts.
const COUNTED: [&str; 8] = ["clauses", "clause", "variables", "variable", "vars", "literals", "solutions", "models"];

#[derive(Default)]
pub(super) struct Names {
    /// In the file's order.
    candidates: Vec<Candidate>,
}

struct Candidate {
    var: Var,
    name: String,
    line: u64,
    /// Whether it is in a run with a name that cannot be anything else.
    is_in_run: bool,
}

impl Candidate {
    fn is_numeric(&self) -> bool {
        self.name.chars().all(|symbol| symbol.is_ascii_digit() || symbol.is_whitespace() || symbol == '-')
    }

    fn is_one_word(&self) -> bool {
        !self.name.contains(char::is_whitespace) || unquoted(&self.name) != self.name
    }
}

impl Names {
    /// Reads what follows the `c`. Tools for feature models write `c 12$ NAME` for a variable of their own.
    pub(super) fn read(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let number =
            text.word().and_then(|word| std::str::from_utf8(word.bytes()).ok()?.trim_end_matches('$').parse().ok());
        if let Some(variable @ 1..=Cnf::MAX_VARIABLES) = number {
            let name = text.rest_of_line()?.trim().to_owned();
            let candidate = Candidate { var: Var::new(variable - 1), name, line: text.line(), is_in_run: false };
            let is_clause = candidate.is_numeric() && candidate.name.ends_with(" 0");
            if !candidate.name.is_empty() && !is_clause {
                self.candidates.push(candidate);
            }
        }
        Ok(())
    }

    /// Sorted by variable, with at most one for each.
    pub(super) fn chosen(self, variables: usize, text: &mut Scanner<'_>) -> Vec<(Var, String)> {
        let mut candidates = self.candidates;
        candidates.retain(|candidate| candidate.var.index() < variables);
        if candidates.len() != variables {
            candidates.retain(|candidate| !COUNTED.contains(&candidate.name.trim_end_matches(['.', ','])));
        }
        let words = candidates.iter().filter(|candidate| !candidate.is_numeric()).count();
        // Among few names, one of several words is more likely a remark such as `c 91 clauses in all`.
        let are_few = 2 * words < variables;
        let is_sure = |candidate: &Candidate| !candidate.is_numeric() && (candidate.is_one_word() || !are_few);
        for run in candidates.chunk_by_mut(|a, b| b.var.index() == a.var.index() + 1) {
            let is_in_run = run.len() > 1 && (run.len() == variables && words > 0 || run.iter().any(is_sure));
            run.iter_mut().for_each(|candidate| candidate.is_in_run = is_in_run);
        }
        // Some tools list the names in another order. A number is one of them if no variable is left without.
        let is_complete = words > 0 && candidates.len() == variables;
        candidates
            .retain(|candidate| candidate.is_in_run || is_sure(candidate) || is_complete && candidate.name != "0");
        candidates.arrange_by_key(|candidate| (candidate.var, !candidate.is_in_run, !candidate.is_one_word()));
        candidates.dedup_by_key(|candidate| candidate.var);
        spelling::check_code_page(candidates.iter().map(|candidate| (candidate.line, &candidate.name[..])), text);
        candidates.into_iter().map(|candidate| (candidate.var, candidate.name)).collect()
    }
}
