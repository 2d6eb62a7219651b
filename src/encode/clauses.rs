//! The formula that an encoding writes to, with constants for the literals whose value is known.

use crate::cnf::{Cnf, Lit, Var};
use crate::error::{Error, Result};

/// Literals of a variable past all real ones. No clause that is written holds them.
pub(super) const TRUE: Lit = Lit::new(2 * (Cnf::MAX_VARIABLES + 1));
pub(super) const FALSE: Lit = Lit::new(2 * (Cnf::MAX_VARIABLES + 1) + 1);

/// The most literals that an encoding may write: about a gigabyte.
const MAX_SIZE: usize = 250_000_000;

#[derive(Default)]
pub(super) struct Clauses {
    pub(super) cnf: Cnf,
    /// Whether some auxiliary can have either value in a solution.
    pub(super) loose: bool,
}

impl Clauses {
    pub(super) fn fresh(&mut self) -> Lit {
        self.cnf.variables += 1;
        Var::new(self.cnf.variables - 1).lit(true)
    }

    pub(super) fn fresh_many(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Adds the clause without `FALSE`, unless it has `TRUE`.
    #[inline]
    pub(super) fn add(&mut self, lits: impl IntoIterator<Item = Lit>) {
        for lit in lits {
            match lit {
                TRUE => return self.cnf.clauses.discard_unfinished(),
                FALSE => {}
                _ => self.cnf.clauses.push_item(lit),
            }
        }
        self.cnf.clauses.close();
    }

    /// A literal that is true exactly if one of these is.
    pub(super) fn or(&mut self, lits: &[Lit]) -> Lit {
        let lits: Vec<Lit> = lits.iter().copied().filter(|&lit| lit != FALSE).collect();
        match lits[..] {
            _ if lits.contains(&TRUE) => TRUE,
            [] => FALSE,
            [only] => only,
            _ => {
                let any = self.fresh();
                lits.iter().for_each(|&lit| self.add([!lit, any]));
                self.add(lits.into_iter().chain([!any]));
                any
            }
        }
    }

    /// Counters are filtered. The auxiliaries of sums are worth deciding on, since they speak of many variables at once.
    pub(super) fn filter_counters(&mut self, own: usize) {
        if self.loose && !self.cnf.directives.prefer.is_empty() {
            self.cnf.directives.branch = Var::below(own).collect();
        }
    }

    /// Fails if this many more literals would take the formula past the limits.
    pub(super) fn reserve(&self, literals: usize) -> Result<()> {
        let size = (self.cnf.size() + self.cnf.groups.items().len()).saturating_add(literals);
        if size > MAX_SIZE || self.cnf.variables + literals / 8 > Cnf::MAX_VARIABLES {
            return Err(Error::TooLarge(format!("this encoding of the problem needs more than {MAX_SIZE} literals")));
        }
        Ok(())
    }
}
