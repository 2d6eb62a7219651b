//! What a path for writing stands for. Only a regular file that is no stream of this process may be replaced.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(crate) const STDOUT: i32 = 1;
/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

pub(crate) enum Place {
    /// A regular file, which need not exist yet, by a path without symbolic links.
    File(PathBuf),
    /// An open descriptor of this process. Whoever has opened it shares its position, and may write there too.
    Descriptor(i32),
    /// A device, a pipe, or another process's descriptor.
    Other,
}

impl Place {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        // The system follows the links first, so that its refusal to follow one holds here too.
        let found = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let place = follow(path)?;
        Ok(match (&place, found) {
            (Self::Descriptor(_), _) | (_, None) => place,
            (_, Some(found)) => match standard_stream(&found) {
                Some(number) => Self::Descriptor(number),
                None if found.is_file() => place,
                None => Self::Other,
            },
        })
    }

    /// The regular file that a path stands for, or an error.
    pub(crate) fn file(path: &Path) -> io::Result<PathBuf> {
        match Self::of(path)? {
            Self::File(file) => Ok(file),
            _ => Err(io::Error::other("this needs a regular file of its own")),
        }
    }
}

/// Follows links one at a time, since the last may dangle, and one on the way may stand for a descriptor.
fn follow(path: &Path) -> io::Result<Place> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return Ok(Place::Other) };
        if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Ok(Place::Other);
        }
        let folder = folder.canonicalize()?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            let is_own = folder.starts_with("/dev") || folder.starts_with(fs::canonicalize("/proc/self")?);
            let number = name.to_str().and_then(|name| name.parse().ok()).filter(|&number| is_own && number >= 0);
            return Ok(number.map_or(Place::Other, Place::Descriptor));
        }
        let file = folder.join(name);
        match fs::read_link(&file) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Place::File(file)),
        }
    }
    Err(io::Error::other("there are too many levels of symbolic links"))
}

/// The descriptor of standard output or standard error, if that goes to this file.
#[cfg(unix)]
fn standard_stream(file: &Metadata) -> Option<i32> {
    use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
    let goes_there = |stream: &BorrowedFd<'_>| {
        let own = stream.try_clone_to_owned().and_then(|own| File::from(own).metadata());
        own.is_ok_and(|own| identity(&own) == identity(file))
    };
    [io::stdout().as_fd(), io::stderr().as_fd()].into_iter().find(goes_there).map(|stream| stream.as_raw_fd())
}

#[cfg(not(unix))]
fn standard_stream(_file: &Metadata) -> Option<i32> {
    None
}

/// Whether the path still names the open file. Where the system does not tell, whether it names any.
pub(crate) fn is_same_file(file: &File, path: &Path) -> bool {
    matches!((file.metadata(), fs::metadata(path)), (Ok(open), Ok(named)) if identity(&open) == identity(&named))
}

#[cfg(unix)]
fn identity(file: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    Some((file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(_file: &Metadata) -> Option<(u64, u64)> {
    None
}
