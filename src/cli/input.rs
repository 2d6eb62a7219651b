//! Opens what the user named as input.

use std::io;
use std::path::Path;

use super::args::Common;
use crate::format::{Scanner, source};
use crate::{Cnf, DimacsReader, Result};

pub(super) fn open(path: &Path) -> Result<Scanner<'static>> {
    if path == Path::new("-") {
        Scanner::new(Box::new(io::stdin()), "<stdin>")
    } else {
        Scanner::new(Box::new(source::open(path)?), &path.display().to_string())
    }
}

pub(super) fn read_cnf(text: &mut Scanner<'_>, common: &Common) -> Result<Cnf> {
    DimacsReader::new().ignore_header(common.ignore_header).scan(text)
}

pub(super) fn refuse_projection(cnf: &Cnf, path: &Path) -> Result<()> {
    let unsupported = || io::Error::other("projection (`c p show`, `c ind`) is not supported in counting and listing");
    cnf.projection.as_ref().map_or(Ok(()), |_| Err(crate::Error::io(path.display(), unsupported())))
}
