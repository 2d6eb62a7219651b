//! Runs a process within limits, and leaves nothing of it behind.
//!
//! The process leads a group of its own, so that the limits and the final kill take in whatever it has started.

use std::fs;
use std::io;
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::error::StopReason;
use crate::search::{Monitor, memory};

/// The limits are looked at after an eighth of the time so far, but within these bounds.
const LOOKS: (Duration, Duration) = (Duration::from_micros(500), Duration::from_millis(10));
/// Finding a group's members means reading about every process of the system, so it is done this rarely.
const CENSUS: Duration = Duration::from_millis(100);

pub(super) struct Ended {
    /// How it has exited, or why it was killed.
    pub(super) status: Result<ExitStatus, StopReason>,
    pub(super) seconds: f64,
    pub(super) peak_bytes: u64,
}

pub(super) fn supervise(command: &mut Command, seconds: f64, bytes: u64, monitor: &Monitor) -> io::Result<Ended> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let started = Instant::now();
    let mut child = command.spawn()?;
    let mut group = Group { leader: child.id(), members: vec![child.id()], counted: started };
    #[cfg(target_os = "linux")]
    group.confine(seconds);
    let (sender, exit) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send((child.wait4(), started.elapsed())))?;
    let (mut stop, mut sampled) = (None, 0);
    let (usage, elapsed) = loop {
        sampled = group.peak_bytes().max(sampled);
        let reasons = [
            (monitor.is_interrupted(), StopReason::Interrupt),
            (sampled > bytes, StopReason::Memory),
            (started.elapsed().as_secs_f64() > seconds, StopReason::Timeout),
        ];
        stop = stop.or(reasons.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason));
        if stop.is_some() {
            group.kill();
        }
        match exit.recv_timeout((started.elapsed() / 8).clamp(LOOKS.0, LOOKS.1)) {
            Ok(exited) => break exited,
            Err(RecvTimeoutError::Timeout) => {}
            Err(error) => return Err(io::Error::other(error)),
        }
    };
    let usage = usage?;
    // The system's record starts from what this process held at the spawn, so below that only the samples tell.
    let recorded = Some(usage.rusage.maxrss).filter(|&recorded| sampled == 0 || recorded > memory::peak());
    let peak_bytes = sampled.max(recorded.unwrap_or(0));
    let stop = stop.or((peak_bytes > bytes).then_some(StopReason::Memory));
    Ok(Ended { status: stop.map_or(Ok(usage.status), Err), seconds: elapsed.as_secs_f64(), peak_bytes })
}

struct Group {
    leader: u32,
    members: Vec<u32>,
    counted: Instant,
}

impl Group {
    /// The leader's own peak, or what all members hold now if that is more; 0 on a system without `/proc`.
    fn peak_bytes(&mut self) -> u64 {
        if self.counted.elapsed() > CENSUS {
            let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
            let numbers = processes.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
            self.members = numbers.filter(|&process| group_of(process) == Some(self.leader)).collect();
            self.counted = Instant::now();
        }
        let now: u64 = self.members.iter().filter_map(|process| memory::reported(process, "VmRSS:")).sum();
        now.max(memory::reported(self.leader, "VmHWM:").unwrap_or(0))
    }

    /// Limits that hold even if the comparison itself is killed: on processor time, and on the size of what it prints.
    #[cfg(target_os = "linux")]
    fn confine(&self, seconds: f64) {
        use rustix::process::{Pid, Resource, Rlimit, prlimit};
        let cores = thread::available_parallelism().map_or(1, usize::from) as f64;
        let limits =
            [(Resource::Cpu, (cores * (seconds + 2.0)) as u64), (Resource::Fsize, 4 << 30), (Resource::Core, 0)];
        for (resource, limit) in limits {
            // A process that has already ended, or has a stricter limit, needs none.
            let _ = prlimit(
                Pid::from_raw(self.leader as i32),
                resource,
                Rlimit { current: Some(limit), maximum: Some(limit) },
            );
        }
    }

    #[cfg(unix)]
    fn kill(&self) {
        use rustix::process::{Pid, Signal, kill_process_group};
        // It fails only if no member is left.
        let _ = Pid::from_raw(self.leader as i32).map(|group| kill_process_group(group, Signal::KILL));
    }

    #[cfg(not(unix))]
    fn kill(&self) {
        let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &self.leader.to_string()]).output();
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
    }
}

fn group_of(process: u32) -> Option<u32> {
    // After the name in brackets come the state, the parent and the group.
    let stat = fs::read(format!("/proc/{process}/stat")).ok()?;
    String::from_utf8_lossy(&stat).rsplit_once(')')?.1.split_whitespace().nth(2)?.parse().ok()
}
