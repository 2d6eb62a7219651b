//! A formula as the user gave it. Every literal names one of its variables.

use super::{Jagged, Lit, Var};
use crate::error::{Error, Result};

/// A Boolean formula in conjunctive normal form.
///
/// Literals are DIMACS numbers: `3` is variable 3, and `-3` its negation. A variable that no
/// clause uses still belongs to the formula, and doubles its number of solutions.
///
/// ```
/// use ternsat::Cnf;
///
/// let mut cnf = Cnf::from_clauses([[1, -2], [2, 3]])?;
/// cnf.add_clause(&[-1, 4])?;
/// assert_eq!((cnf.variables(), cnf.clauses().len()), (4, 3));
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    pub(crate) variables: usize,
    pub(crate) clauses: Jagged<Lit>,
    /// The variables that solutions are projected on, in rising order; `None` for all.
    pub(crate) projection: Option<Vec<Var>>,
    pub(crate) directives: Directives,
}

/// Advice to the solver. It steers the search and never changes an answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Directives {
    /// The problem's own variables. If there are none, nothing has been said.
    pub(crate) branch: Vec<Var>,
    /// The values to give to variables when they are decided on.
    pub(crate) prefer: Vec<Lit>,
}

impl Cnf {
    /// The most variables that a formula can have.
    pub const MAX_VARIABLES: usize = 100_000_000;
    /// The most literals that a formula's clauses can hold in all, each clause's end counting as one.
    pub const MAX_LITERALS: usize = 1_000_000_000;

    /// A formula with this many variables and no clauses.
    pub fn new(variables: usize) -> Result<Self> {
        check_variables(variables)?;
        Ok(Self { variables, ..Self::default() })
    }

    /// A formula whose variables run up to the largest one that the clauses name.
    pub fn from_clauses<C: AsRef<[i32]>>(clauses: impl IntoIterator<Item = C>) -> Result<Self> {
        let mut cnf = Self::default();
        clauses.into_iter().try_for_each(|clause| cnf.add_clause(clause.as_ref()))?;
        Ok(cnf)
    }

    /// Adds a clause, and any variables up to the largest one in it. On an error nothing is added.
    pub fn add_clause(&mut self, literals: &[i32]) -> Result<()> {
        if self.size() + literals.len() >= Self::MAX_LITERALS {
            return Err(Error::TooLarge(format!("a formula can hold at most {} literals", Self::MAX_LITERALS)));
        }
        self.admit(literals)?;
        self.clauses.push(literals.iter().map(|&literal| Lit::from_dimacs(literal)));
        Ok(())
    }

    /// Checks a user's literals, and adds any variables up to the largest one among them.
    pub(crate) fn admit(&mut self, literals: &[i32]) -> Result<()> {
        if literals.contains(&0) {
            return Err(Error::Invalid("0 is not a literal: variables count from 1".into()));
        }
        let largest = literals.iter().map(|literal| literal.unsigned_abs() as usize).max().unwrap_or(0);
        check_variables(largest)?;
        self.variables = self.variables.max(largest);
        Ok(())
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The clauses, as they were added.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = Vec<i32>> + '_ {
        self.clauses.iter().map(|clause| clause.iter().map(|lit| lit.dimacs()).collect())
    }

    /// What counts towards `MAX_LITERALS`.
    pub(crate) fn size(&self) -> usize {
        self.clauses.items().len() + self.clauses.len()
    }

    /// Checks that a user's literal names one of the formula's variables.
    pub(crate) fn lit(&self, literal: i32) -> Result<Lit> {
        let variable = literal.unsigned_abs() as usize;
        if (1..=self.variables).contains(&variable) {
            Ok(Lit::from_dimacs(literal))
        } else {
            Err(Error::Invalid(format!(
                "there is no variable {variable}: the formula has {} variables",
                self.variables
            )))
        }
    }
}

fn check_variables(variables: usize) -> Result<()> {
    if variables > Cnf::MAX_VARIABLES {
        return Err(Error::TooLarge(format!(
            "{variables} variables are more than the limit of {}",
            Cnf::MAX_VARIABLES
        )));
    }
    Ok(())
}
