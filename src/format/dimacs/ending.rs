//! Decides, once a DIMACS file has ended, whether it was a whole CNF.

use crate::cnf::{Circuit, Claim, Cnf, Jagged, Lines, Lit, Origins, Stated};
use crate::error::ParseError;
use crate::format::Scanner;
use crate::format::hints::IGNORE_HEADER;

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) variables: usize,
    pub(super) clauses: u64,
    pub(super) line: u64,
}

/// All of a file but its comments, and what its lines have looked like.
#[derive(Default)]
pub(super) struct Body {
    pub(super) header: Option<Header>,
    /// Its `variables` is the largest one named.
    pub(super) cnf: Cnf,
    /// The literals of the XOR lines, and how many such lines there were.
    pub(super) parities: Jagged<Lit>,
    pub(super) parity_lines: u64,
    /// For each of those, the clauses before it and its line.
    pub(super) parity_places: Vec<(usize, u64)>,
    pub(super) lines: Lines,
    /// The line of the first number; and that of the last, while a clause is unfinished.
    pub(super) first_line: Option<u64>,
    pub(super) last_line: u64,
    /// Zeros without literals since the last clause: empty clauses, or strays at the end.
    pub(super) lone_zeros: u64,
    /// The line of the first such zero in the file, and of the first that a number follows on its line.
    pub(super) lone_zero_line: Option<u64>,
    pub(super) leading_zero_line: Option<u64>,
    /// Lines after which a clause went on with further literals.
    pub(super) unended_lines: u64,
    pub(super) first_unended_line: Option<u64>,
}

impl Body {
    pub(super) fn add_empty_clauses(&mut self, count: u64) {
        for _ in 0..count {
            self.cnf.clauses.close();
        }
        self.lone_zeros = 0;
    }

    pub(super) fn close_clause(&mut self, line: u64) {
        self.lines.note(self.cnf.clauses.len(), line);
        self.cnf.clauses.close();
    }

    /// The formula with the clauses of its XOR lines.
    pub(super) fn into_cnf(self, text: &Scanner<'_>) -> Result<Cnf, ParseError> {
        let Self { mut cnf, parities, parity_places, lines, .. } = self;
        let plain = cnf.clauses.len();
        cnf.add_parities(&parities).map_err(|error| text.error(error.to_string()))?;
        let parities = parities.iter().zip(parity_places);
        let stated =
            parities.map(|(lits, (after, line))| Stated::new(Claim::Odd { lits: lits.to_vec(), after }, line, ""));
        let (made, circuit) = (plain..cnf.clauses.len(), Circuit::new(0));
        cnf.origins = Origins { made, lines, stated: stated.collect(), circuit, inputs: Default::default() }.into();
        Ok(cnf)
    }

    /// Cachet does not look at the header's number of clauses, and in files with its weights that is often wrong.
    pub(super) fn finish(&mut self, is_cachets: bool, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        let is_unfinished = !self.cnf.clauses.unfinished().is_empty();
        let is_one_clause = self.header.is_some_and(|header| header.clauses == 1);
        if let Some(line) = self.first_unended_line.filter(|_| self.cnf.clauses.len() == 0 && !is_one_clause) {
            let help = match self.header {
                Some(_) => "the clauses lack their closing 0; add one to each",
                None => {
                    "if these are clauses, end each with 0; if edges, name a problem, as in `ternsat solve color FILE`"
                }
            };
            return Err(text.error_at(line, "no clause is ended by 0").help(help));
        }
        if is_unfinished {
            self.close_clause(self.last_line);
        }
        match self.header {
            Some(header) => self.hold_to(header, is_cachets, text)?,
            None => self.finish_without_header(text)?,
        }
        if is_unfinished && !text.hints.ignore_header {
            text.warn(self.last_line, "the last clause has no closing 0, so the file may be cut off", IGNORE_HEADER);
        }
        Ok(())
    }

    fn hold_to(&mut self, header: Header, is_cachets: bool, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        self.cnf.variables = self.cnf.variables.max(header.variables);
        // Lone zeros are empty clauses if they make up the announced number, and strays otherwise.
        let missing = header.clauses.saturating_sub(self.cnf.clauses.len() as u64 + self.parity_lines);
        let strays = self.lone_zeros.saturating_sub(missing);
        self.add_empty_clauses(if missing <= self.lone_zeros { missing } else { 0 });
        let clauses = self.cnf.clauses.len() as u64;
        let found = clauses + self.parity_lines;
        // Some writers leave the XOR lines out of the header's number.
        let agrees = header.clauses == found || header.clauses == clauses;
        if let Some(line) = self.first_unended_line.filter(|_| !agrees && found + self.unended_lines == header.clauses)
        {
            let more =
                if self.unended_lines > 1 { format!(", as do {} more", self.unended_lines - 1) } else { String::new() };
            let cause = format!("by the header's number of clauses, this one lacks its closing 0{more}");
            if !text.hints.ignore_header {
                return Err(text.error_at(line, cause).help("end each clause with 0"));
            }
            text.warn(line, cause, "it is taken to go on in the next line; if it does not, end it with 0");
        }
        if text.hints.ignore_header {
            return Ok(());
        } else if !agrees {
            let cause = format!("the header announces {} clauses, but the file has {found}", header.clauses);
            if !is_cachets {
                return Err(text.error_at(header.line, cause).help(IGNORE_HEADER));
            }
            text.warn(header.line, cause + "; Cachet does not mind that", IGNORE_HEADER);
        }
        if let Some(line) = self.lone_zero_line.filter(|_| strays > 0) {
            text.warn(
                line,
                "skipped a 0 after the announced clauses; other solvers take it for an empty clause, and find no solution",
                "if it is a clause, count it in the header; if not, remove it or pass --ignore-header",
            );
        }
        Ok(())
    }

    /// Any text of whole numbers would pass for clauses, so it has to look like them too.
    fn finish_without_header(&mut self, text: &mut Scanner<'_>) -> Result<(), ParseError> {
        const IF_CNF: &str = "if it is a CNF, give it a header `p cnf VARIABLES CLAUSES`, or pass --input-format cnf";
        if self.first_line.is_none() {
            return Err(text.error_at(1, "the file has no header and no clauses"));
        }
        let is_mostly_unended = self.unended_lines > self.cnf.clauses.len() as u64;
        self.add_empty_clauses(self.lone_zeros);
        if text.hints.format.is_some() {
            return Ok(());
        }
        let odd_line = self.leading_zero_line.or(self.first_unended_line.filter(|_| is_mostly_unended));
        if let Some(line) = odd_line.filter(|_| self.cnf.clauses.items().iter().all(|lit| lit.value())) {
            let cause = "these numbers are no CNF: there is no header, and the lines are not clauses that end in 0";
            return Err(text.error_at(line, cause).help(IF_CNF));
        }
        if let Some(line) = self.lone_zero_line {
            text.warn(line, "the file has no header, and this 0 is taken for an empty clause", IF_CNF);
        } else if let Some(line) = self.first_unended_line {
            text.warn(
                line,
                "the file has no header, and this line does not end in 0; its clause is taken to go on",
                IF_CNF,
            );
        }
        Ok(())
    }
}
