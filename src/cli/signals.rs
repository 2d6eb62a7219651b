//! Which signals stop a run in good order. One with its default effect would leave drafts behind.

use std::ffi::c_int;
use std::sync::Arc;

use signal_hook::consts::signal;

use crate::Monitor;

/// Makes a write past `ulimit -f` fail like one to a full disk, where it would end the process.
pub(super) fn survive_size_limit() {
    #[cfg(unix)]
    catch(signal::SIGXFSZ, &Monitor::new());
}

/// Ctrl-C, `kill`, a closed terminal, `ulimit -t`, and the warnings of batch systems, which `mpirun` passes on.
pub(super) fn stop_on_request(monitor: &Monitor) {
    catch(signal::SIGINT, monitor);
    catch(signal::SIGTERM, monitor);
    #[cfg(unix)]
    catch_unless_ignored(
        &[signal::SIGHUP, signal::SIGXCPU, signal::SIGALRM, signal::SIGUSR1, signal::SIGUSR2],
        monitor,
    );
}

/// For a run whose child processes are in groups of their own, which the terminal's signals do not reach.
#[cfg(unix)]
pub(super) fn stop_on_quit(monitor: &Monitor) {
    catch_unless_ignored(&[signal::SIGQUIT], monitor);
}

fn catch(signal: c_int, monitor: &Monitor) {
    // Without a handler the signal keeps its default effect, which is no reason to give up.
    let _ = signal_hook::flag::register(signal, Arc::clone(monitor.interrupt_flag()));
}

/// A signal that the caller has ignored, as `nohup` does, stays so. Where the system does not tell which those are,
/// a run without a terminal is taken to be such a one.
#[cfg(unix)]
fn catch_unless_ignored(signals: &[c_int], monitor: &Monitor) {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let has_terminal = std::io::IsTerminal::is_terminal(&std::io::stderr());
    for &signal in signals {
        if ignored.map_or(has_terminal, |mask| mask >> (signal - 1) & 1 == 0) {
            catch(signal, monitor);
        }
    }
}
