//! Measures this process's resident memory, in bytes.

/// 0 on a system that does not tell.
pub(crate) fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The most that was ever resident; what is resident now on a system that keeps no record.
#[cfg(feature = "cli")]
pub(crate) fn peak() -> u64 {
    let recorded = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        kibibytes.trim().trim_end_matches(" kB").parse::<u64>().ok()
    };
    recorded().map_or_else(resident, |kibibytes| kibibytes * 1024)
}
