//! This very program: how to start it again, and what tells its build from others.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;

use crate::error::{Error, Result};

/// Set if the command runs within another program, as it does when Python has installed it.
static HOSTED: OnceLock<Program> = OnceLock::new();

#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) path: OsString,
    /// What has to come before the verb.
    pub(crate) arguments: Vec<OsString>,
    /// The file that holds its machine code.
    pub(crate) code: PathBuf,
}

impl Program {
    pub(crate) fn own() -> Result<Self> {
        if let Some(hosted) = HOSTED.get() {
            return Ok(hosted.clone());
        }
        let code = std::env::current_exe().map_err(|error| Error::io("the ternsat program", error))?;
        Ok(Self { path: code.clone().into(), arguments: Vec::new(), code })
    }

    pub(crate) fn declare_own(self) {
        HOSTED.get_or_init(|| self);
    }
}

/// The version, and the size of the code, which also tells apart two builds of one version and survives a copying.
pub(super) fn build() -> &'static str {
    static BUILD: OnceLock<String> = OnceLock::new();
    BUILD.get_or_init(|| {
        let size = Program::own().ok().and_then(|own| own.code.metadata().ok()).map_or(0, |found| found.len());
        format!("{}+{size}", env!("CARGO_PKG_VERSION"))
    })
}
