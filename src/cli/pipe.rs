//! Standard output, written so that a pipe holds whole lines even if the process is ended while it waits for the reader.

use std::io::{self, Write};

/// A write of this many bytes to a pipe happens whole or not at all.
const ATOMIC_BYTES: usize = 4096;

pub(super) struct Stdout {
    /// `None` if it is no pipe, or the system does not tell.
    capacity: Option<usize>,
}

impl Stdout {
    #[cfg(target_os = "linux")]
    pub(super) fn new() -> Self {
        /// A larger pipe lets the reader work while the next lines are found.
        const PIPE_BYTES: usize = 1 << 20;
        let _ = rustix::pipe::fcntl_setpipe_size(io::stdout(), PIPE_BYTES);
        Self { capacity: rustix::pipe::fcntl_getpipe_size(io::stdout()).ok() }
    }

    #[cfg(not(target_os = "linux"))]
    pub(super) fn new() -> Self {
        Self { capacity: None }
    }

    /// The bytes that can be written without waiting halfway. At worst, each page of a pipe is only half full.
    fn room(&self) -> usize {
        self.capacity.map_or(usize::MAX, |capacity| (capacity / 2).saturating_sub(unread()).max(ATOMIC_BYTES))
    }
}

#[cfg(target_os = "linux")]
fn unread() -> usize {
    rustix::io::ioctl_fionread(io::stdout()).unwrap_or(0) as usize
}

#[cfg(not(target_os = "linux"))]
fn unread() -> usize {
    0
}

impl Write for Stdout {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let room = if text.len() > ATOMIC_BYTES { self.room() } else { usize::MAX };
        let last_line_end = text.get(..room).and_then(|head| head.iter().rposition(|&byte| byte == b'\n'));
        let length = last_line_end.map_or(text.len(), |end| end + 1);
        io::stdout().write_all(&text[..length]).map(|()| length)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
