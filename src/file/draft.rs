//! A file that is written beside its target, and then takes the target's place in one step.
//!
//! The target is at every moment either the old file or the whole new one, with the old one's owner, group and mode.
//! A draft that is not committed is removed, unless it was opened to last.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The mode bits that let the owner read and write.
const OWNER_ONLY: u32 = 0o600;
/// A thread that holds the list of drafts for longer than this has been stopped for good, as when memory has run out.
const LONGEST_HOLD: Duration = Duration::from_millis(100);

/// The drafts that are to be removed if the process ends now.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to end without dropping its drafts. No other can be made afterwards.
pub(crate) fn remove_drafts() {
    let started = Instant::now();
    while started.elapsed() < LONGEST_HOLD {
        if let Ok(drafts) = UNFINISHED.try_lock() {
            for draft in drafts.iter() {
                let _ = fs::remove_file(draft);
            }
            return std::mem::forget(drafts);
        }
        std::thread::yield_now();
    }
}

/// The path with a suffix added to its name.
pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Every target is the path of a [`Place::File`](super::Place::File).
pub(crate) struct Draft {
    pub(crate) file: File,
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    /// An empty draft with a hidden name that nothing else has.
    pub(crate) fn new(target: &Path) -> io::Result<Self> {
        let mut attempt = 0u32;
        loop {
            match Self::create(target, target.with_file_name(format!(".ternsat-{}-{attempt}", std::process::id()))) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
                created => return created,
            }
        }
    }

    /// An empty draft at a path that the caller has to itself, in place of any that a killed run has left.
    pub(crate) fn at(target: &Path, path: PathBuf) -> io::Result<Self> {
        let _ = fs::remove_file(&path);
        Self::create(target, path)
    }

    /// A draft that is appended to, and stays for a later run if it is not committed.
    pub(crate) fn lasting(target: &Path, path: PathBuf) -> io::Result<Self> {
        let file = options(target).append(true).create(true).open(&path)?;
        Self { file, path, target: target.to_owned() }.shared_like_target()
    }

    fn create(target: &Path, path: PathBuf) -> io::Result<Self> {
        let mut unfinished = unfinished();
        let file = options(target).write(true).create_new(true).open(&path)?;
        unfinished.push(path.clone());
        drop(unfinished);
        Self { file, path, target: target.to_owned() }.shared_like_target()
    }

    /// The owner can open a draft again, also if the target is read-only.
    fn shared_like_target(self) -> io::Result<Self> {
        self.inherit(OWNER_ONLY).map(|()| self)
    }

    fn inherit(&self, added_mode: u32) -> io::Result<()> {
        match fs::metadata(&self.target) {
            Ok(old) if self.file.metadata()?.is_file() => copy_access(&old, &self.file, added_mode),
            _ => Ok(()),
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the target, so that the new file survives a power cut.
    pub(crate) fn commit(self) -> io::Result<()> {
        self.inherit(0)?;
        self.file.sync_all()?;
        fs::rename(&self.path, &self.target)?;
        // Not every system can sync a folder, and the file is in its place either way.
        let _ = self.target.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }

    /// Replaces the target without waiting for the disk, which may take seconds.
    pub(crate) fn commit_at_once(self) -> io::Result<()> {
        self.inherit(0)?;
        fs::rename(&self.path, &self.target)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        let Some(at) = unfinished.iter().position(|path| *path == self.path) else { return };
        unfinished.swap_remove(at);
        // Once the draft has been renamed, its name may be another's.
        if super::is_same_file(&self.file, &self.path) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Nobody else can open the draft of an existing file before it has that file's mode.
#[cfg(unix)]
fn options(target: &Path) -> OpenOptions {
    let mut options = File::options();
    if target.exists() {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, OWNER_ONLY);
    }
    options
}

#[cfg(not(unix))]
fn options(_target: &Path) -> OpenOptions {
    File::options()
}

/// Only a privileged user can give a file away. What the old owner or group was allowed never passes to another.
#[cfg(unix)]
fn copy_access(old: &Metadata, new: &File, added_mode: u32) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    const SET_USER: u32 = 0o4000;
    const SET_GROUP: u32 = 0o2000;
    const GROUP: u32 = 0o070;
    let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    let given = new.metadata()?;
    let mut mode = old.mode() | added_mode;
    if given.uid() != old.uid() {
        mode &= !SET_USER;
    }
    if given.gid() != old.gid() {
        let as_for_others = (mode << 3) & GROUP;
        mode = (mode & !(SET_GROUP | GROUP)) | as_for_others;
    }
    match new.set_permissions(PermissionsExt::from_mode(mode)) {
        // A file system without modes refuses, and so does a draft that another user has begun.
        Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::Unsupported) => Ok(()),
        set => set,
    }
}

#[cfg(not(unix))]
fn copy_access(old: &Metadata, new: &File, _added_mode: u32) -> io::Result<()> {
    new.set_permissions(old.permissions())
}
