//! A descriptor that the caller has opened, as in `-o /dev/fd/3`.

use std::fs::File;
use std::io;

/// A copy that shares the caller's position in the file. Opening the descriptor's name would, on Linux, give a position
/// of its own, and the two would write over each other.
#[cfg(unix)]
pub(super) fn inherited(number: i32) -> io::Result<File> {
    use rustix::io::{FdFlags, fcntl_getfd};
    let closed = || io::Error::other("no such descriptor was passed to ternsat");
    // SAFETY: the number is not negative, and is only asked for its flags, which fails harmlessly if it is not open. It is
    // copied only if it has come through `exec`, and nothing in this process closes such a descriptor.
    let descriptor = unsafe { std::os::fd::BorrowedFd::borrow_raw(number.max(0)) };
    // Those that this process opens for itself are all marked to be closed by `exec`.
    if fcntl_getfd(descriptor).map_err(|_| closed())?.contains(FdFlags::CLOEXEC) {
        return Err(closed());
    }
    descriptor.try_clone_to_owned().map(File::from)
}

#[cfg(not(unix))]
pub(super) fn inherited(_number: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}
