//! Where the library writes to.

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};
use crate::file::{Draft, Place};

pub(super) fn put(out: &mut impl Write, bytes: &[u8]) -> Result<()> {
    out.write_all(bytes).map_err(|error| Error::io("the output", error))
}

/// The file appears whole or not at all.
pub(super) fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>,
) -> Result<()> {
    let failure = |error| Error::io(path.display(), error);
    let draft = Place::file(path).and_then(|target| Draft::new(&target)).map_err(failure)?;
    fill(&mut |bytes| (&draft.file).write_all(bytes).map_err(failure))?;
    draft.commit().map_err(failure)
}
