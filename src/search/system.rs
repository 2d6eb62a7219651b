//! The memory that the system allows this process: what the machine and each control group around the process have
//! left, and `ulimit -v` and `-d`. Only Linux tells; elsewhere nothing is known.

use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::lock;
use super::memory::{self, Usage, number_after};

/// Other processes come and go, so the system is asked again after this long.
const VALIDITY: Duration = Duration::from_millis(250);
/// A run stops this fraction short of a ceiling, and at most this many bytes, so that it can still end in good order.
const MARGIN_DIVISOR: u64 = 8;
const MAX_MARGIN: u64 = 512 << 20;

/// Where each version of control groups keeps its figures.
struct GroupFiles {
    /// As `/proc/self/cgroup` names it, and where it is mounted.
    controller: &'static str,
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The parts of the usage that are cached files, which the system drops before it runs out.
    cached: [&'static str; 2],
}

const GROUP_VERSIONS: [GroupFiles; 2] = [
    GroupFiles {
        controller: "memory",
        mount: "sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cached: ["total_active_file", "total_inactive_file"],
    },
    GroupFiles {
        controller: "",
        mount: "sys/fs/cgroup",
        limit: "memory.max",
        usage: "memory.current",
        cached: ["active_file", "inactive_file"],
    },
];

/// A run is stopped at `soft` bytes. The command does not let itself pass `hard`, which is still short of the system's limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ceiling {
    pub(crate) soft: u64,
    pub(crate) hard: u64,
}

impl Ceiling {
    fn below(limit: Option<u64>) -> Self {
        let limit = limit.unwrap_or(u64::MAX);
        let margin = (limit / MARGIN_DIVISOR).min(MAX_MARGIN);
        Self { soft: limit - margin, hard: limit - margin / 2 }
    }
}

/// The ceilings on the two measures of `Usage`.
#[derive(Clone, Copy)]
pub(crate) struct Allowed {
    pub(crate) resident: Ceiling,
    pub(crate) mapped: Ceiling,
}

impl Allowed {
    pub(crate) fn now() -> Self {
        static KNOWN: Mutex<Option<(Instant, Allowed)>> = Mutex::new(None);
        let known = || lock(&KNOWN);
        let valid = known().filter(|(asked, _)| asked.elapsed() < VALIDITY);
        valid.map(|(_, allowed)| allowed).unwrap_or_else(|| {
            let allowed = Self::read(Path::new("/"), memory::usage());
            *known() = Some((Instant::now(), allowed));
            allowed
        })
    }

    fn read(root: &Path, usage: Usage) -> Self {
        let machine = text(&root.join("proc/meminfo"));
        let swap = number_after("SwapFree:", &machine).unwrap_or(0);
        let in_machine = number_after("MemAvailable:", &machine).map(|kibibytes| (kibibytes + swap) << 10);
        let groups = text(&root.join("proc/self/cgroup"));
        let in_groups = GROUP_VERSIONS.iter().filter_map(|files| files.least_room(root, &groups));
        let resident = in_groups.chain(in_machine).min().map(|room| room.saturating_add(usage.resident));

        let ulimits = text(&root.join("proc/self/limits"));
        // Code and stacks are mapped, but are no data.
        let by_data = number_after("Max data size", &ulimits).and_then(|limit| {
            let data = number_after("VmData:", &text(&root.join("proc/self/status")))? << 10;
            Some(limit.saturating_add(usage.mapped.saturating_sub(data)))
        });
        let mapped = number_after("Max address space", &ulimits).into_iter().chain(by_data).min();
        Self { resident: Ceiling::below(resident), mapped: Ceiling::below(mapped) }
    }
}

impl GroupFiles {
    /// The least room in the process's group and those around it. A container shows only the inner ones, from its mount on.
    fn least_room(&self, root: &Path, groups: &str) -> Option<u64> {
        let own = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == self.controller).then(|| path.trim_start_matches('/'))
        })?;
        Path::new(own).ancestors().filter_map(|group| self.room(&root.join(self.mount).join(group))).min()
    }

    fn room(&self, folder: &Path) -> Option<u64> {
        let number = |name: &str| text(&folder.join(name)).trim().parse::<u64>().ok();
        // Version 1 writes "no limit" as a number near 2^63.
        let limit = number(self.limit).filter(|&limit| limit < 1 << 62)?;
        let figures = text(&folder.join("memory.stat"));
        let cached = self.cached.iter().filter_map(|name| number_after(name, &figures)).sum();
        Some(limit.saturating_sub(number(self.usage)?.saturating_sub(cached)))
    }
}

/// Empty if there is no such file.
fn text(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MEBIBYTE: u64 = 1 << 20;

    /// The soft ceilings in MiB on a machine with 8 GiB to spare, for a process that holds 32 and has mapped 100.
    fn ceilings(files: &[(&str, &str)]) -> [u64; 2] {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in [("proc/meminfo", "MemFree: 1 kB\nMemAvailable:    8388608 kB\n")].iter().chain(files) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        let allowed = Allowed::read(root.path(), Usage { resident: 32 * MEBIBYTE, mapped: 100 * MEBIBYTE });
        [allowed.resident.soft / MEBIBYTE, allowed.mapped.soft / MEBIBYTE]
    }

    #[test]
    fn the_machine_sets_the_ceiling_where_nothing_else_does() {
        let unlimited = [
            ("proc/self/limits", "Max data size    unlimited  unlimited  bytes\n"),
            ("proc/self/cgroup", "0::/job\n"),
            ("sys/fs/cgroup/job/memory.max", "max\n"),
        ];
        let [resident, mapped] = ceilings(&unlimited);
        assert!(resident == 8192 + 32 - 512 && mapped > 1 << 40);
    }

    #[test]
    fn the_tightest_group_counts_without_its_cached_files() {
        // 800 MiB, of which 64 are in use and 32 of those are cached files.
        let [limit, usage] = ["838860800\n", "67108864\n"];
        let version_2 = [
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "2000000000\n"),
            ("sys/fs/cgroup/job/step/memory.current", usage),
            ("sys/fs/cgroup/job/memory.max", limit),
            ("sys/fs/cgroup/job/memory.current", usage),
            ("sys/fs/cgroup/job/memory.stat", "inactive_file 16777216\nactive_file 16777216\n"),
        ];
        let version_1_in_a_container = [
            ("proc/self/cgroup", "5:pids:/\n4:cpu,memory:/outside/name\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", limit),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", usage),
            ("sys/fs/cgroup/memory/memory.stat", "inactive_file 5\ntotal_inactive_file 33554432\n"),
        ];
        assert_eq!([ceilings(&version_2)[0], ceilings(&version_1_in_a_container)[0]], [700, 700]);
    }

    #[test]
    fn the_lower_ulimit_bounds_the_address_space() {
        let status = ("proc/self/status", "VmData:\t   20480 kB\n");
        let limits = |data: u64, space: u64| {
            format!("Max data size  {}  unlimited\nMax address space  {}  unlimited\n", data << 20, space << 20)
        };
        assert_eq!(ceilings(&[status, ("proc/self/limits", &limits(320, 800))])[1], 350);
        assert_eq!(ceilings(&[status, ("proc/self/limits", &limits(900, 800))])[1], 700);
    }
}
