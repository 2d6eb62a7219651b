//! Where a long run's listing goes.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::error::{Error, Result};
use crate::file::{Draft, Place, beside};

pub(crate) trait Spool: Send {
    fn append(&mut self, text: &[u8]) -> Result<()>;

    /// Puts the listing in its place.
    fn commit(self: Box<Self>) -> Result<()>;

    /// The other three matter only with a checkpoint.
    fn length(&self) -> u64 {
        0
    }

    /// Returns once all that has been appended is on the disk.
    fn sync(&mut self) -> Result<()> {
        Ok(())
    }

    fn truncate(&mut self, _length: u64) -> Result<()> {
        Ok(())
    }
}

/// A listing that grows in `FILE.partial` over as many runs as it takes.
pub(crate) struct PartialFile {
    draft: Draft,
    length: u64,
}

impl PartialFile {
    /// Keeps the first `length` bytes. If the search is `over`, the last run may have got as far as renaming the file.
    pub(crate) fn open(name: &Path, length: u64, over: bool) -> Result<Self> {
        let Place::File(target) = Place::of(name).map_err(|error| Error::io(name.display(), error))? else {
            return Err(Error::Invalid(format!(
                "with --checkpoint, -o needs a regular file of its own, which {} is not",
                name.display()
            )));
        };
        let path = beside(&target, ".partial");
        let size = |path: &Path| fs::metadata(path).map_or(0, |found| found.len());
        let open = || {
            // Release 0.1 keeps the lines beside a link that dangles.
            let beside_link = beside(name, ".partial");
            if length > 0 && !path.exists() && beside_link.exists() {
                fs::rename(beside_link, &path)?;
            }
            if over && !path.exists() && length > 0 && size(&target) >= length {
                fs::rename(&target, &path)?;
            }
            if size(&path) < length {
                return Err(io::Error::other(format!(
                    "the checkpoint counts on {length} bytes of this file, and it has {}",
                    size(&path)
                )));
            }
            let draft = Draft::lasting(&target, path.clone())?;
            draft.file.set_len(length).map(|()| draft)
        };
        Ok(Self { draft: open().map_err(|error| Error::io(path.display(), error))?, length })
    }

    fn failed(&self, error: io::Error) -> Error {
        Error::io(self.draft.path().display(), error)
    }
}

impl Spool for PartialFile {
    fn append(&mut self, text: &[u8]) -> Result<()> {
        self.draft.file.write_all(text).map(|()| self.length += text.len() as u64).map_err(|error| self.failed(error))
    }

    fn commit(self: Box<Self>) -> Result<()> {
        let path = self.draft.path().to_owned();
        self.draft.commit().map_err(|error| Error::io(path.display(), error))
    }

    fn length(&self) -> u64 {
        self.length
    }

    fn sync(&mut self) -> Result<()> {
        self.draft.file.sync_data().map_err(|error| self.failed(error))
    }

    fn truncate(&mut self, length: u64) -> Result<()> {
        self.draft.file.set_len(length).map(|()| self.length = length).map_err(|error| self.failed(error))
    }
}
