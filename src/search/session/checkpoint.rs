//! The checkpoint file, version 3: a line with the version, a line of JSON, and that line's SHA-256.
//!
//! It is only ever replaced by a complete new one. A lock on a file beside it keeps other runs out, and ends with the
//! process however that ends.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::state::State;
use crate::cnf::{Jagged, Lit};
use crate::error::{Error, ParseError, Result};
use crate::file::{Draft, Place, beside, is_same_file};

const MAGIC: &str = "ternsat checkpoint ";
const VERSION: &str = "3";
/// Each version only adds fields, so one reader serves all.
const READABLE: [&str; 3] = ["1", "2", VERSION];

/// A SHA-256 of things that must be the same when a run is resumed. It does not depend on the machine.
#[derive(Default)]
pub(crate) struct Fingerprint(Sha256);

impl Fingerprint {
    pub(crate) fn text(mut self, text: &str) -> Self {
        self.0.update((text.len() as u64).to_le_bytes());
        self.0.update(text);
        self
    }

    pub(crate) fn numbers(mut self, numbers: impl IntoIterator<Item = u64>) -> Self {
        numbers.into_iter().for_each(|number| self.0.update(number.to_le_bytes()));
        self.text("")
    }

    pub(crate) fn lists(self, lists: &Jagged<Lit>) -> Self {
        self.numbers(lists.iter().flat_map(|list| list.iter().map(|lit| lit.index() as u64 + 1).chain([0])))
    }

    pub(crate) fn finish(self) -> String {
        self.0.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// Its first 64 bits.
    pub(crate) fn short(self) -> String {
        self.finish()[..16].to_owned()
    }
}

fn checksum(line: &[u8]) -> String {
    Fingerprint(Sha256::new_with_prefix(line)).finish()
}

pub(crate) struct Checkpoint {
    /// As the user has named it, and where that leads.
    path: PathBuf,
    target: PathBuf,
    _lock: File,
}

impl Checkpoint {
    /// Fails if another run is using the path.
    pub(crate) fn lock(path: &Path) -> Result<Self> {
        let failed = |error| Error::io(path.display(), error);
        let target = Place::file(path).map_err(failed)?;
        let lock_path = beside(&target, ".lock");
        let lock = File::options().append(true).create(true).open(&lock_path).map_err(failed)?;
        match lock.try_lock() {
            // A run that has just ended removes the file, and a lock on that one would keep nobody out.
            Ok(()) if is_same_file(&lock, &lock_path) => Ok(Self { path: path.to_owned(), target, _lock: lock }),
            Ok(()) | Err(TryLockError::WouldBlock) => {
                Err(failed(io::Error::other("the checkpoint is in use by another run")))
            }
            Err(TryLockError::Error(error)) => Err(failed(error)),
        }
    }

    pub(super) fn refusal(&self, line: u64, cause: &str) -> Error {
        ParseError::new(&self.path.display().to_string(), line, cause)
            .help("it has been left as it is; remove it or name another file to start afresh")
            .into()
    }

    /// `None` if there is no file yet.
    pub(super) fn load(&self, run: &str) -> Result<Option<State>> {
        let bytes = match fs::read(&self.target) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(|error| Error::io(self.path.display(), error))?,
        };
        let lines: Vec<&[u8]> = bytes.splitn(4, |&byte| byte == b'\n').map(<[u8]>::trim_ascii_end).collect();
        match lines[0].strip_prefix(MAGIC.as_bytes()) {
            None => return Err(self.refusal(1, "this is not a ternsat checkpoint")),
            Some(version) if !READABLE.iter().any(|known| known.as_bytes() == version) => {
                return Err(self.refusal(1, "the checkpoint is damaged, or of a newer version"));
            }
            Some(_) => {}
        }
        let intact = matches!(lines[..], [_, json, sum, []] if checksum(json).as_bytes() == sum);
        let state: State = intact
            .then(|| serde_json::from_slice(lines[1]).ok())
            .flatten()
            .ok_or_else(|| self.refusal(2, "the checkpoint is damaged"))?;
        if state.run != run {
            return Err(self.refusal(2, "the checkpoint is of another input, verb or output"));
        }
        Ok(Some(state))
    }

    /// On a failure, such as a full disk, the last checkpoint stays.
    pub(super) fn save(&self, state: &State) -> Result<()> {
        let json = serde_json::to_string(state).unwrap_or_default();
        let write = || {
            let mut draft = Draft::at(&self.target, beside(&self.target, ".new"))?;
            for piece in [&format!("{MAGIC}{VERSION}\n"), &json, &format!("\n{}\n", checksum(json.as_bytes()))] {
                draft.file.write_all(piece.as_bytes())?;
            }
            draft.commit()
        };
        write().map_err(|error| Error::io(self.path.display(), error))
    }

    pub(super) fn remove(self) -> Result<()> {
        let _ = fs::remove_file(beside(&self.target, ".new"));
        fs::remove_file(&self.target).or_else(|error| {
            if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(Error::io(self.path.display(), error)) }
        })
    }
}

impl Drop for Checkpoint {
    fn drop(&mut self) {
        let _ = fs::remove_file(beside(&self.target, ".lock"));
    }
}
