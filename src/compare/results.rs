//! The results file: JSON lines, of which the first gives the version, and each other an experiment or a run.
//!
//! A line is appended whole as soon as it is known. A last line without its end was cut off, and is dropped.

use std::fs::{File, TryLockError};
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::Experiment;
use super::record::{Key, Record};
use crate::error::{Error, ParseError, Result};
use crate::file::{Draft, Place};
use crate::format::{Scanner, source};

const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[expect(clippy::large_enum_variant, reason = "a line is taken apart as soon as it is read")]
enum Line {
    TernsatResults(u64),
    Experiment(Experiment),
    Run { key: Key, record: Record },
}

impl Line {
    fn text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }
}

#[derive(Default)]
pub(crate) struct Results {
    pub(crate) experiments: Vec<Experiment>,
    pub(super) runs: HashMap<Key, Record>,
}

impl Results {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let mut text = Scanner::new(Box::new(source::open(path)?), &path.display().to_string())?;
        let (results, _) = Self::parse(&mut text)?;
        if results.experiments.is_empty() {
            return Err(text.error_at(1, "the file holds no comparison").into());
        }
        Ok(results)
    }

    /// Also gives the lines that were understood, in plain form.
    fn parse(text: &mut Scanner<'_>) -> Result<(Self, String)> {
        let (mut results, mut plain) = (Self::default(), String::new());
        let parsed = results.read_lines(text, &mut plain);
        text.finish(parsed.map(|()| (results, plain)))
    }

    fn read_lines(&mut self, text: &mut Scanner<'_>, plain: &mut String) -> Result<(), ParseError> {
        while text.peek_over_lines().is_some() {
            let (number, content) = (text.line(), text.rest_of_line()?);
            let is_whole = text.next_line();
            let fault = match (serde_json::from_str(&content), plain.is_empty()) {
                (Ok(Line::TernsatResults(VERSION)), _) => None,
                (Ok(Line::TernsatResults(version)), _) => {
                    Some(format!("these results are of version {version}, and this ternsat reads version {VERSION}"))
                }
                (_, true) => Some("this is no results file of `ternsat compare`".into()),
                (Ok(Line::Experiment(experiment)), _) if !(1..=Experiment::MAX_RUNS).contains(&experiment.runs()) => {
                    Some(format!("an experiment must have from 1 to {} runs", Experiment::MAX_RUNS))
                }
                (Ok(line), _) => {
                    self.take(line);
                    None
                }
                (Err(_), _) if !is_whole => break,
                (Err(error), _) => Some(format!("the line is damaged at column {}", error.column())),
            };
            if let Some(fault) = fault {
                return Err(text.error_at(number, fault).help("the file has been left as it is"));
            }
            plain.extend([content.trim_end(), "\n"]);
        }
        Ok(())
    }

    fn take(&mut self, line: Line) {
        match line {
            Line::Experiment(new) if !self.experiments.iter_mut().any(|known| known.absorb(&new)) => {
                self.experiments.push(new);
            }
            Line::Run { key, record } => _ = self.runs.insert(key, record),
            _ => {}
        }
    }
}

/// Results that are being added to. No other comparison can open the file meanwhile.
pub(crate) struct ResultsFile {
    pub(crate) results: Results,
    path: PathBuf,
    file: File,
}

impl ResultsFile {
    /// Opens or creates the file, and notes the experiment in it.
    pub(crate) fn open(path: &Path, experiment: &Experiment) -> Result<Self> {
        let failed = |error| Error::io(path.display(), error);
        let (mut file, bytes) = lock_and_read(path).map_err(failed)?;
        let mut text = Scanner::new(Box::new(Cursor::new(&bytes)), &path.display().to_string())?;
        let (results, mut plain) = Results::parse(&mut text)?;
        if plain.is_empty() {
            plain = Line::TernsatResults(VERSION).text();
        }
        if plain.as_bytes() != bytes {
            file = replace(path, &plain).map_err(failed)?;
        }
        let (mut opened, line) = (Self { results, path: path.to_owned(), file }, Line::Experiment(experiment.clone()));
        if !plain.contains(&line.text()) {
            opened.append(line)?;
        }
        Ok(opened)
    }

    pub(super) fn add(&mut self, key: Key, record: Record) -> Result<()> {
        self.append(Line::Run { key, record })
    }

    fn append(&mut self, line: Line) -> Result<()> {
        self.file.write_all(line.text().as_bytes()).map_err(|error| Error::io(self.path.display(), error))?;
        self.results.take(line);
        Ok(())
    }
}

fn lock_and_read(path: &Path) -> io::Result<(File, Vec<u8>)> {
    if !matches!(Place::of(path)?, Place::File(_)) {
        return Err(io::Error::other("results need a regular file of their own"));
    }
    let (mut file, mut bytes) = (File::options().read(true).append(true).create(true).open(path)?, Vec::new());
    file.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => io::Error::other("the results are in use by another comparison"),
        TryLockError::Error(error) => error,
    })?;
    file.read_to_end(&mut bytes).map(|_| (file, bytes))
}

/// Puts a locked file with this text in the place of the old one, in one step.
fn replace(path: &Path, text: &str) -> io::Result<File> {
    let draft = Draft::new(&Place::file(path)?)?;
    let mut file = draft.file.try_clone()?;
    file.lock()?;
    file.write_all(text.as_bytes())?;
    draft.commit().map(|()| file)
}
