//! Opens what the user names as a file: a path or standard input, and under MPI what rank 0 has read from that.

use std::io;
use std::path::Path;

use crate::format::{Scanner, source};
use crate::{Error, Result};

/// The input travels to the other ranks in one message.
const MAX_SHARED_BYTES: u64 = 1 << 30;

pub(super) fn open(path: &Path) -> Result<Scanner<'static>> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
    let stream = || {
        if is_stdin {
            Ok(Box::new(io::stdin()) as source::Stream<'_>)
        } else {
            source::open(path).map(|file| Box::new(file) as _)
        }
    };
    let Some(cluster) = super::ranks::cluster() else { return Scanner::new(stream()?, &name) };
    let read = || {
        let mut bytes = Vec::new();
        io::Read::read_to_end(&mut io::Read::take(stream()?, MAX_SHARED_BYTES + 1), &mut bytes)
            .map_err(|error| Error::io(&name, error))?;
        let too_large = || Error::TooLarge(format!("{name}: under --mpi a file can have at most 1 GiB; compress it"));
        if bytes.len() as u64 > MAX_SHARED_BYTES { Err(too_large()) } else { Ok(bytes) }
    };
    Scanner::new(Box::new(io::Cursor::new(cluster.share_input(read)?)), &name)
}
