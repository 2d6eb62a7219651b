//! A DIMACS solver that is another program. Its command is split into words here, and no shell ever sees it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use crate::error::{Error, Result};
use crate::search::session::Fingerprint;

pub(crate) struct External {
    /// The command as it was given.
    pub(crate) text: String,
    program: PathBuf,
    arguments: Vec<String>,
    /// Whether it writes its model to a second file, as MiniSat does. Its first claim without a model decides that.
    pub(super) takes_result_file: OnceLock<bool>,
}

impl External {
    /// Fails if the program is not to be found.
    pub(crate) fn find(text: &str) -> Result<Self> {
        let words = if Path::new(text).is_file() { Some(vec![text.to_owned()]) } else { shlex::split(text) };
        let Some((name, arguments)) = words.as_deref().and_then(<[String]>::split_first) else {
            return Err(Error::Invalid(format!("the solver {text:?} is empty, or has a quote that is not closed")));
        };
        let program = which::which(name).map_err(|_| {
            Error::Invalid(format!(
                "the solver {name:?} is neither an engine nor a program on the PATH that can be run"
            ))
        })?;
        let named = arguments.iter().any(|argument| argument.contains("{result}"));
        let takes_result_file = if named { OnceLock::from(false) } else { OnceLock::new() };
        Ok(Self { text: text.to_owned(), program, arguments: arguments.to_vec(), takes_result_file })
    }

    /// Changes when the program's file does.
    pub(crate) fn fingerprint(&self) -> String {
        let found = self.program.metadata().ok().map(|found| {
            let age = found.modified().ok().and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
            [found.len(), age.unwrap_or_default().as_nanos() as u64]
        });
        Fingerprint::default().numbers(found.into_iter().flatten()).short()
    }

    pub(super) fn command(&self, cnf: &Path, result: &Path, seed: u64, append_result: bool) -> Command {
        let seed = seed.to_string();
        let values = [("cnf}", cnf.as_os_str()), ("result}", result.as_os_str()), ("seed}", seed.as_ref())];
        let fill = |argument: &String| {
            let mut pieces = argument.split('{');
            let mut filled = OsString::from(pieces.next().unwrap_or_default());
            for piece in pieces {
                let known = values.iter().find_map(|&(name, value)| Some((value, piece.strip_prefix(name)?)));
                let (value, rest) = known.unwrap_or(("{".as_ref(), piece));
                filled.extend([value, rest.as_ref()]);
            }
            filled
        };
        let mut command = Command::new(&self.program);
        command.args(self.arguments.iter().map(fill));
        command.args((!self.arguments.iter().any(|argument| argument.contains("{cnf}"))).then_some(cnf));
        command.args(append_result.then_some(result));
        command
    }
}

/// The last count of this name among a solver's statistics, as in `conflicts : 12 (3/sec)` or `c 12 conflicts`.
pub(super) fn count_in(output: &str, names: &[&str]) -> Option<u64> {
    let is_name = |word: &str| names.iter().any(|name| word.eq_ignore_ascii_case(name));
    output.lines().rev().find_map(|line| {
        let mut words = line.strip_prefix("c ").unwrap_or(line).split([' ', '\t', ':']).filter(|word| !word.is_empty());
        match (words.next()?, words.next()?) {
            (name, number) | (number, name) if is_name(name) => number.parse().ok(),
            _ => None,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::count_in;

    #[test]
    fn counts_are_found_in_each_solvers_form() {
        let forms = ["conflicts             : 12  (3 /sec)", "c conflicts:   12   4.0 per second", "c 12 conflicts"];
        for form in forms {
            assert_eq!(count_in(&format!("c conflicts: 5\n{form}\nconflict literals : 7\n"), &["conflicts"]), Some(12));
        }
        assert_eq!(count_in("c seconds conflicts\nc conflicts restarts\n", &["conflicts"]), None);
    }
}
