//! Measures this process's memory, in bytes.

/// Both are 0 on a system that does not tell.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub(crate) resident: u64,
    /// The address space in use, touched or not.
    pub(crate) mapped: u64,
}

pub(crate) fn usage() -> Usage {
    let usage = |stats: memory_stats::MemoryStats| Usage {
        resident: stats.physical_mem as u64,
        mapped: stats.virtual_mem as u64,
    };
    memory_stats::memory_stats().map(usage).unwrap_or_default()
}

/// The most that was ever resident; what is resident now on a system that keeps no record.
pub(crate) fn peak() -> u64 {
    reported("self", "VmHWM:").unwrap_or_else(|| usage().resident)
}

/// A field of Linux's status of any process.
pub(crate) fn reported(process: impl std::fmt::Display, field: &str) -> Option<u64> {
    let status = std::fs::read(format!("/proc/{process}/status")).ok()?;
    number_after(field, &String::from_utf8_lossy(&status)).map(|kibibytes| kibibytes << 10)
}

/// The number that follows `label` at the start of a line, as Linux lays out its reports.
pub(super) fn number_after(label: &str, report: &str) -> Option<u64> {
    let rest = report.lines().find_map(|line| line.strip_prefix(label).filter(|rest| rest.starts_with([' ', '\t'])))?;
    rest.split_whitespace().next()?.parse().ok()
}
