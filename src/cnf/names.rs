//! The names that a file gives to its variables, as feature models do.

use super::{Cnf, Var};
use crate::error::{Error, Result};

impl Cnf {
    /// The name that a `c 12 NAME` comment has given to a variable.
    ///
    /// ```
    /// let cnf = ternsat::DimacsReader::new().read("c 2 lights\np cnf 2 0\n".as_bytes(), "f")?;
    /// assert_eq!((cnf.name(2), cnf.name(1)), (Some("lights"), None));
    /// assert_eq!(cnf.variable_named("lights")?, 2);
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn name(&self, variable: u32) -> Option<&str> {
        let var = Var::new(variable.checked_sub(1)? as usize);
        self.names.binary_search_by_key(&var, |(var, _)| *var).ok().map(|place| &self.names[place].1[..])
    }

    /// The variable that has this name. Fails if none has, or if several have.
    pub fn variable_named(&self, name: &str) -> Result<u32> {
        let mut bearers = self.names.iter().filter(|(_, other)| other == name).map(|(var, _)| var.index() as u32 + 1);
        match (bearers.next(), bearers.next()) {
            (Some(variable), None) => Ok(variable),
            (Some(first), Some(second)) => {
                Err(Error::Invalid(format!("variables {first} and {second} are both named {name:?}; use a number")))
            }
            (None, _) => Err(Error::Invalid(format!("no variable is named {name:?}"))),
        }
    }
}
