//! Measures this process's resident memory, in bytes.

/// 0 on a system that does not tell.
pub(crate) fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The most that was ever resident; what is resident now on a system that keeps no record.
#[cfg(feature = "cli")]
pub(crate) fn peak() -> u64 {
    reported("self", "VmHWM:").unwrap_or_else(resident)
}

/// A field of Linux's status of any process.
#[cfg(feature = "cli")]
pub(crate) fn reported(process: impl std::fmt::Display, field: &str) -> Option<u64> {
    let status = std::fs::read(format!("/proc/{process}/status")).ok()?;
    let status = String::from_utf8_lossy(&status);
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(field))?;
    kibibytes.trim().trim_end_matches(" kB").parse::<u64>().ok().map(|kibibytes| kibibytes * 1024)
}
