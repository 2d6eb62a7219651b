//! Where a long run's listing goes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::checkpoint::{beside, sync_folder};
use crate::error::{Error, Result};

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
    file: File,
    length: u64,
    path: PathBuf,
    target: PathBuf,
}

impl PartialFile {
    /// Keeps the first `length` bytes. If the search is `over`, the last run may have got as far as renaming the file.
    pub(crate) fn open(target: &Path, length: u64, over: bool) -> Result<Self> {
        if fs::metadata(target).is_ok_and(|found| !found.is_file()) {
            return Err(Error::Invalid(format!(
                "with --checkpoint, -o needs a regular file, which {} is not",
                target.display()
            )));
        }
        let target = fs::canonicalize(target).unwrap_or_else(|_| target.to_owned());
        let path = beside(&target, ".partial");
        let size = |path: &Path| fs::metadata(path).map_or(0, |found| found.len());
        let open = || {
            if over && !path.exists() && length > 0 && size(&target) >= length {
                fs::rename(&target, &path)?;
            }
            if size(&path) < length {
                return Err(io::Error::other(format!(
                    "the checkpoint counts on {length} bytes of this file, and it has {}",
                    size(&path)
                )));
            }
            let file = File::options().append(true).create(true).open(&path)?;
            file.set_len(length).map(|()| file)
        };
        Ok(Self { file: open().map_err(|error| Error::io(path.display(), error))?, length, path, target })
    }

    fn failed(&self, error: io::Error) -> Error {
        Error::io(self.path.display(), error)
    }
}

impl Spool for PartialFile {
    fn append(&mut self, text: &[u8]) -> Result<()> {
        self.file.write_all(text).map(|()| self.length += text.len() as u64).map_err(|error| self.failed(error))
    }

    fn commit(mut self: Box<Self>) -> Result<()> {
        self.sync()?;
        fs::rename(&self.path, &self.target).map(|()| sync_folder(&self.target)).map_err(|error| self.failed(error))
    }

    fn length(&self) -> u64 {
        self.length
    }

    fn sync(&mut self) -> Result<()> {
        self.file.sync_data().map_err(|error| self.failed(error))
    }

    fn truncate(&mut self, length: u64) -> Result<()> {
        self.file.set_len(length).map(|()| self.length = length).map_err(|error| self.failed(error))
    }
}
