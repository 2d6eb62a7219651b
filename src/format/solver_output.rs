//! Reads what a SAT solver has answered: `s` and `v` lines as in the SAT Competition, or MiniSat's result file.

use super::Scanner;
use crate::cnf::{Cnf, Lit, Var};
use crate::error::{ParseError, Result};

pub(crate) enum Claim {
    /// The literals that were listed.
    Satisfiable(Vec<Lit>),
    /// Satisfiable, with nothing to show for it.
    WithoutModel(ParseError),
    Unsatisfiable,
    Unknown,
}

pub(crate) fn read_claim(text: &mut Scanner<'_>) -> Result<Claim> {
    let parsed = parse(text);
    text.finish(parsed)
}

fn parse(text: &mut Scanner<'_>) -> Result<Claim, ParseError> {
    let (mut claim, mut lits, mut ended) = (None, Vec::new(), false);
    while let Some(byte) = text.peek_over_lines() {
        text.keyword("s");
        if ["satisfiable", "sat"].iter().any(|word| text.keyword(word)) {
            claim = Some(Claim::Satisfiable(Vec::new()));
        } else if ["unsatisfiable", "unsat"].iter().any(|word| text.keyword(word)) {
            claim = Some(Claim::Unsatisfiable);
        } else if ["unknown", "indet", "indeterminate"].iter().any(|word| text.keyword(word)) {
            claim.get_or_insert(Claim::Unknown);
        } else if text.keyword("v")
            || (byte == b'-' || byte.is_ascii_digit()) && matches!(claim, Some(Claim::Satisfiable(_)))
        {
            // A solver that lists several models is taken at its first.
            while !ended && let Some(word) = text.word() {
                match word.integer().filter(|literal| literal.unsigned_abs() <= Cnf::MAX_VARIABLES as u64) {
                    Some(0) => ended = true,
                    Some(literal) => lits.push(Lit::from_dimacs(literal as i32)),
                    None => return Err(text.error(format!("expected a literal, found {word}"))),
                }
            }
        }
        text.next_line();
    }
    match claim {
        Some(Claim::Satisfiable(_)) if lits.is_empty() && !ended => Ok(Claim::WithoutModel(
            text.error("the solver says satisfiable, but gives no model")
                .help("for MiniSat, run `minisat FILE.cnf RESULT` and pass RESULT"),
        )),
        Some(Claim::Satisfiable(_)) => Ok(Claim::Satisfiable(lits)),
        None if ended => Ok(Claim::Satisfiable(lits)),
        Some(claim) => Ok(claim),
        None => Err(text.error_at(1, "this is no solver's answer: it says neither satisfiable nor unsatisfiable")),
    }
}

/// A value for each variable, checked against the clauses. Those that the solver has left out are false, but for
/// auxiliaries, which a solver that reads XOR lines does not know of.
pub(crate) fn assignment(cnf: &Cnf, lits: &[Lit]) -> Result<Vec<bool>, String> {
    let mut values = vec![None; cnf.variables()];
    for lit in lits {
        let variable = lit.var().index() + 1;
        let value = values
            .get_mut(variable - 1)
            .ok_or_else(|| format!("the model names variable {variable}, and the CNF has {}", cnf.variables()))?;
        if *value.get_or_insert(lit.value()) != lit.value() {
            return Err(format!("the model has variable {variable} both true and false"));
        }
    }
    for var in Var::below(cnf.variables()).filter(|&var| !cnf.is_auxiliary(var)) {
        values[var.index()].get_or_insert(false);
    }
    // Each auxiliary is defined by what comes before it.
    for clause in cnf.clauses.iter() {
        let mut open = clause.iter().filter(|lit| values[lit.var().index()] != Some(!lit.value()));
        if let (Some(lit), None) = (open.next(), open.next()) {
            values[lit.var().index()] = Some(lit.value());
        }
    }
    let values: Vec<bool> = values.into_iter().map(|value| value == Some(true)).collect();
    cnf.first_violated(&values)
        .map_or(Ok(()), |clause| Err(format!("the model does not satisfy clause {}", clause + 1)))?;
    Ok(values)
}
