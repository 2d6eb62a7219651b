//! The names that a file gives to its variables, as feature models do.

use super::{Cnf, Var};
use crate::error::{Error, Result};

/// A name is suggested for one that is at least this much like it, on a scale from 0 to 1.
const LEAST_LIKENESS: f64 = 0.6;
/// Comparing takes time by the product of the lengths.
const LONGEST_COMPARED: usize = 200;

/// Feature models put a name in quotes if it is no identifier.
pub(crate) fn unquoted(name: &str) -> &str {
    ['"', '\''].into_iter().find_map(|quote| name.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(name)
}

/// The name as one word of a PLA, where a `#` before a word begins a comment.
pub(crate) fn label(name: &str) -> String {
    let word = name.replace(|symbol: char| symbol.is_whitespace() || symbol.is_control(), "_");
    word.strip_prefix('#').map(|rest| format!("_{rest}")).unwrap_or(word)
}

impl Cnf {
    /// A formula without clauses. `names` has one for each variable, or none at all.
    pub(crate) fn with_names(variables: usize, names: &[String]) -> Self {
        debug_assert!(names.is_empty() || names.len() == variables);
        Self { variables, names: Var::below(variables).zip(names.iter().cloned()).collect(), ..Self::default() }
    }

    /// For each column of the formula's cubes, its variable's name, or `x12` for want of one. Empty if none has a name.
    pub(crate) fn column_names(&self) -> Vec<String> {
        if self.names.is_empty() {
            return Vec::new();
        }
        let variables = self.projection().unwrap_or_else(|| (1..=self.variables as u32).collect());
        let name = |&variable: &u32| self.name(variable).map_or_else(|| format!("x{variable}"), str::to_owned);
        if variables.iter().any(|&variable| self.name(variable).is_some()) {
            variables.iter().map(name).collect()
        } else {
            Vec::new()
        }
    }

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

    /// The variable that has this name, with or without the quotes that the file puts round it. Fails if none has, or if
    /// several have.
    pub fn variable_named(&self, name: &str) -> Result<u32> {
        match self.bearers(name)[..] {
            [variable] => Ok(variable),
            [first, second, ..] => {
                Err(Error::Invalid(format!("variables {first} and {second} are both named {name:?}; use a number")))
            }
            [] => Err(unknown_name(name, self.names.iter().map(|(_, other)| unquoted(other)))),
        }
    }

    /// The variables that have exactly this name, or else those that have it in quotes.
    pub(crate) fn bearers(&self, name: &str) -> Vec<u32> {
        let spelt = |spelling: fn(&str) -> &str| -> Vec<u32> {
            let bearers = self.names.iter().filter(|(_, other)| spelling(other) == name);
            bearers.map(|(var, _)| var.index() as u32 + 1).collect()
        };
        Some(spelt(|other| other)).filter(|exact| !exact.is_empty()).unwrap_or_else(|| spelt(unquoted))
    }
}

/// The one of these names that may have been meant.
pub(crate) fn likest<'a>(name: &str, names: impl DoubleEndedIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = Some(name.to_lowercase()).filter(|typed| (1..=LONGEST_COMPARED).contains(&typed.len()))?;
    let likeness = |other: &str| {
        let other = other.to_lowercase();
        let likeness = strsim::normalized_damerau_levenshtein(&typed, &other);
        // A part of a long name, such as one without its `CONFIG_`, is as good as a close miss.
        if typed.len() > 2 && other.contains(&typed) { likeness.max(LEAST_LIKENESS + likeness / 4.0) } else { likeness }
    };
    let rated = names.rev().filter(|other| other.len() <= LONGEST_COMPARED).map(|other| (likeness(other), other));
    rated.filter(|(likeness, _)| *likeness >= LEAST_LIKENESS).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// The error for a name that is none of these.
pub(crate) fn unknown_name<'a>(name: &str, names: impl DoubleEndedIterator<Item = &'a str>) -> Error {
    let suggestion = likest(name, names).map(|other| format!("; did you mean {other:?}?"));
    Error::Invalid(format!("no variable is named {name:?}{}", suggestion.unwrap_or_default()))
}
