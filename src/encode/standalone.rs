//! The encodings of cardinality and weighted sums, for use on a plain formula.
//!
//! The formula remembers the auxiliaries. It refuses a later clause that names one, and leaves them out of
//! its projection, so they neither collide nor show.

use super::clauses::{Clauses, FALSE};
use super::unary::Unary;
use super::{Amo, Counter};
use crate::cnf::{Cnf, Lit};
use crate::error::{Error, Result};

impl Cnf {
    /// Adds that at most one of the literals is true.
    ///
    /// Auxiliaries are numbered after all variables so far, so declare yours first, with [`Cnf::new`], or
    /// get later ones from [`Cnf::new_variable`]. They are not counted, and have no column in a cube.
    ///
    /// ```
    /// use ternsat::{Amo, Cnf, Options};
    ///
    /// let mut cnf = Cnf::new(5)?;
    /// cnf.add_at_most_one(&[1, 2, 3, 4, 5], Amo::Sequential)?;
    /// assert_eq!((cnf.variables(), cnf.clauses().len()), (9, 11));
    /// assert_eq!(ternsat::count(&cnf, &Options::new())?, 6u32.into());
    /// assert!(cnf.add_clause(&[6]).is_err());
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn add_at_most_one(&mut self, literals: &[i32], amo: Amo) -> Result<()> {
        self.encode(literals, |out, lits| out.at_most_one(&lits, amo))
    }

    /// Adds that at most `count` of the literals are true. For "at least", negate them.
    ///
    /// ```
    /// use ternsat::{Cnf, Counter, Options};
    ///
    /// let mut cnf = Cnf::new(5)?;
    /// cnf.add_at_most(2, &[1, 2, 3, 4, 5], Counter::Totalizer)?;
    /// assert_eq!(ternsat::count(&cnf, &Options::new())?, 16u32.into());
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn add_at_most(&mut self, count: usize, literals: &[i32], counter: Counter) -> Result<()> {
        let most = count.min(literals.len()) as i64;
        self.encode(literals, |out, lits| {
            out.bound_sum(lits.into_iter().map(|lit| Unary::step(1, lit)).collect(), 0, most, FALSE, counter)
        })
    }

    /// Adds that the weights of the true literals add up to at most `bound`. A term is a weight, which may
    /// be negative, and a literal. A totalizer is used, or binary adders if that would be too large.
    ///
    /// ```
    /// use ternsat::{Cnf, Options};
    ///
    /// let mut cnf = Cnf::new(3)?;
    /// cnf.add_sum_at_most(&[(5, 1), (3, 2), (-2, 3)], 3)?;
    /// assert_eq!(ternsat::count(&cnf, &Options::new())?, 5u32.into());
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn add_sum_at_most(&mut self, terms: &[(i64, i32)], bound: i64) -> Result<()> {
        if terms.iter().map(|(weight, _)| u128::from(weight.unsigned_abs())).sum::<u128>() > 1 << 61 {
            return Err(Error::TooLarge("the weights must add up to at most 2^61".into()));
        }
        let most = bound.saturating_sub(terms.iter().map(|&(weight, _)| weight.min(0)).sum());
        self.encode(&terms.iter().map(|term| term.1).collect::<Vec<_>>(), |out, lits| {
            let step = |(&(weight, _), lit): (&(i64, i32), Lit)| {
                Unary::step(weight.abs(), if weight > 0 { lit } else { !lit })
            };
            out.bound_sum(
                terms.iter().zip(lits).filter(|(term, _)| term.0 != 0).map(step).collect(),
                0,
                most,
                FALSE,
                Counter::Totalizer,
            )
        })
    }

    /// On an error no clause is added.
    fn encode(&mut self, literals: &[i32], write: impl FnOnce(&mut Clauses, Vec<Lit>) -> Result<()>) -> Result<()> {
        self.admit(literals)?;
        let mut out = Clauses { cnf: Self::new(self.variables)?, loose: false };
        write(&mut out, literals.iter().map(|&literal| Lit::from_dimacs(literal)).collect())?;
        self.check_room(out.cnf.size(), out.cnf.variables)?;
        out.cnf.clauses.iter().for_each(|clause| self.clauses.push(clause.iter().copied()));
        self.directives.prefer.extend(out.cnf.directives.prefer);
        self.auxiliaries.extend(Some(self.variables..out.cnf.variables).filter(|added| !added.is_empty()));
        self.variables = out.cnf.variables;
        Ok(())
    }
}
