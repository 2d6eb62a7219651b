//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

pub(super) enum Output {
    Direct(Direct),
    /// A listing that a long run's session takes care of.
    Session(std::sync::Arc<crate::search::session::Session>),
}

pub(super) struct Direct {
    name: String,
    writer: Box<dyn Write + Send>,
    /// A regular file is written beside its place, and moved there by `commit`.
    draft: Option<Draft>,
}

struct Draft {
    file: File,
    path: TempPath,
    target: PathBuf,
}

impl Output {
    /// `None` and `-` mean standard output.
    pub(super) fn open(path: Option<&Path>) -> Result<Self> {
        Direct::open(path).map(Self::Direct)
    }

    /// The file that must be removed if the process ends without dropping this.
    pub(super) fn draft_path(&self) -> Option<PathBuf> {
        let Self::Direct(direct) = self else { return None };
        direct.draft.as_ref().map(|draft| draft.path.to_path_buf())
    }

    pub(super) fn write(&mut self, text: &[u8]) -> Result<()> {
        match self {
            Self::Direct(direct) => direct.write(text),
            Self::Session(session) => session.write(text),
        }
    }

    /// Puts the file in its place.
    pub(super) fn commit(self) -> Result<()> {
        self.close(true)
    }

    /// Like `commit`, for a listing that may not be `complete`.
    pub(super) fn close(self, complete: bool) -> Result<()> {
        match self {
            Self::Direct(direct) => direct.commit(),
            Self::Session(session) => session.finish_listing(complete),
        }
    }

    /// Writes a whole result.
    pub(super) fn finish(mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.write(text.as_ref())?;
        self.commit()
    }
}

impl Direct {
    fn open(path: Option<&Path>) -> Result<Self> {
        if super::long::is_silent() {
            return Ok(Self { name: String::new(), writer: Box::new(io::sink()), draft: None });
        }
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            // A larger pipe lets the reader work while the next lines are found. On anything else this fails, harmlessly.
            #[cfg(target_os = "linux")]
            let _ = rustix::pipe::fcntl_setpipe_size(io::stdout(), 1 << 20);
            return Ok(Self { name: "standard output".into(), writer: Box::new(io::stdout()), draft: None });
        };
        Self::create(path).map_err(|error| Error::io(path.display(), error))
    }

    fn create(path: &Path) -> io::Result<Self> {
        let name = path.display().to_string();
        let existing = fs::metadata(path).ok();
        // A device, a pipe or a name for an open descriptor cannot be replaced, only written to.
        if existing.as_ref().is_some_and(|existing| !existing.is_file())
            || path.starts_with("/dev/fd")
            || path == Path::new("/dev/stdout")
        {
            return Ok(Self { name, writer: Box::new(OpenOptions::new().append(true).open(path)?), draft: None });
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let create = |path: &Path| File::create_new(path);
        let draft = tempfile::Builder::new().prefix(".ternsat-").make_in(target.parent().unwrap_or(&target), create);
        let (file, path) = draft?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { name, writer: Box::new(file.try_clone()?), draft: Some(Draft { file, path, target }) })
    }

    fn write(&mut self, text: &[u8]) -> Result<()> {
        self.writer.write_all(text).and_then(|()| self.writer.flush()).map_err(|error| Error::io(&self.name, error))
    }

    fn commit(self) -> Result<()> {
        let Some(Draft { file, path, target }) = self.draft else { return Ok(()) };
        file.sync_all().and_then(|()| Ok(path.persist(target)?)).map_err(|error| Error::io(&self.name, error))
    }
}
