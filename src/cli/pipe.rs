//! A stream, written so that a pipe holds whole lines even if the process is ended while it waits for the reader.

use std::io::{self, Write};
#[cfg(not(target_os = "linux"))]
use std::marker::Sized as Stream;
#[cfg(target_os = "linux")]
use std::os::fd::AsFd as Stream;

/// A write of this many bytes to a pipe happens whole or not at all.
const ATOMIC_BYTES: usize = 4096;

pub(super) struct WholeLines<S> {
    stream: S,
    /// `None` if it is no pipe, or the system does not tell.
    capacity: Option<usize>,
}

impl<S: Stream> WholeLines<S> {
    #[cfg(target_os = "linux")]
    pub(super) fn new(stream: S) -> Self {
        /// A larger pipe lets the reader work while the next lines are found.
        const PIPE_BYTES: usize = 1 << 20;
        let _ = rustix::pipe::fcntl_setpipe_size(&stream, PIPE_BYTES);
        Self { capacity: rustix::pipe::fcntl_getpipe_size(&stream).ok(), stream }
    }

    #[cfg(not(target_os = "linux"))]
    pub(super) fn new(stream: S) -> Self {
        Self { capacity: None, stream }
    }

    /// The bytes that can be written without waiting halfway. At worst, each page of a pipe is only half full.
    fn room(&self) -> usize {
        self.capacity
            .map_or(usize::MAX, |capacity| (capacity / 2).saturating_sub(unread(&self.stream)).max(ATOMIC_BYTES))
    }
}

#[cfg(target_os = "linux")]
fn unread(stream: &impl Stream) -> usize {
    rustix::io::ioctl_fionread(stream).unwrap_or(0) as usize
}

#[cfg(not(target_os = "linux"))]
fn unread(_stream: &impl Stream) -> usize {
    0
}

impl<S: Stream + Write> Write for WholeLines<S> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let room = if text.len() > ATOMIC_BYTES { self.room() } else { usize::MAX };
        let last_line_end = text.get(..room).and_then(|head| head.iter().rposition(|&byte| byte == b'\n'));
        let length = last_line_end.map_or(text.len(), |end| end + 1);
        self.stream.write_all(&text[..length]).map(|()| length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
