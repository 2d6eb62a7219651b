//! The command, as a user runs it.

mod aiger;
#[cfg(unix)]
mod compare;
mod compiled;
mod covering;
mod dialects;
#[cfg(unix)]
mod docs;
mod encode;
mod expressions;
mod flatzinc;
mod functions;
mod graphs;
#[cfg(target_os = "linux")]
mod large;
#[cfg(unix)]
mod long_runs;
mod maxsat;
mod minimize;
#[cfg(feature = "mpi")]
mod mpi;
mod names;
#[cfg(target_os = "linux")]
mod output;
mod problems;
mod public_problems;
mod questions;
mod readers;
mod search;
mod set;
mod solve;
#[cfg(unix)]
mod stopping;
#[cfg(unix)]
mod stored;
mod tables;
mod uvl;
mod weights;

use std::io::Write;
use std::process::{Command, Stdio};

use rand::RngExt;

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The command with these blank-separated arguments, in the project's root.
pub fn command(args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ternsat"));
    command.args(args.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

pub fn outcome(mut command: Command, stdin: impl Into<Vec<u8>>) -> Outcome {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut pipe, input) = (child.stdin.take().unwrap(), stdin.into());
    // The command may end without reading all of it.
    std::thread::spawn(move || pipe.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn run(args: &str, stdin: impl Into<Vec<u8>>) -> Outcome {
    outcome(command(args), stdin)
}

/// The output of a run that must succeed without a word on standard error.
#[track_caller]
pub fn answer(args: &str, stdin: impl Into<Vec<u8>>) -> String {
    let outcome = run(args, stdin);
    assert_eq!((outcome.status, &outcome.stderr[..]), (0, ""), "{args}");
    outcome.stdout
}

/// A run that must print nothing but a message with this text, and end with this status.
#[track_caller]
pub fn fails(args: &str, stdin: impl Into<Vec<u8>>, status: i32, message: &str) {
    let outcome = run(args, stdin);
    assert_eq!((outcome.status, &outcome.stdout[..]), (status, ""), "{args}: {}", outcome.stderr);
    assert!(outcome.stderr.contains(message), "{args}: {}", outcome.stderr);
}

/// The output of a run that must succeed, with a warning that has this text.
#[track_caller]
pub fn warns(args: &str, stdin: impl Into<Vec<u8>>, warning: &str) -> String {
    let outcome = run(args, stdin);
    assert!([0, 10, 20].contains(&outcome.status), "{args}: {}", outcome.stderr);
    assert!(
        outcome.stderr.starts_with("warning: ") && outcome.stderr.contains(warning),
        "{args}: {:?}",
        outcome.stderr
    );
    outcome.stdout
}

/// Damages each sample in a few places, many times over. The command must answer, or say where the fault is.
pub fn survives_damage(samples: &[(&str, &str)], rounds: u64) {
    const SYMBOLS: &[u8] = b"0129,.;:|\n \"'-#[]{}()<>=aXc\xe9\t";
    for seed in 0..rounds * samples.len() as u64 {
        let rng = &mut crate::support::rng(seed);
        let (args, sample) = samples[seed as usize % samples.len()];
        let mut file = sample.as_bytes().to_vec();
        for _ in 0..rng.random_range(1..4) {
            let at = rng.random_range(0..file.len());
            file.splice(at..file.len().min(at + rng.random_range(0..3)), [SYMBOLS[rng.random_range(0..SYMBOLS.len())]]);
        }
        let outcome = run(&format!("{args} - -q"), &file[..]);
        let is_explained = outcome.stderr.starts_with("error: <stdin>");
        assert!(outcome.status == 0 || is_explained, "{args} on {}: {}", file.escape_ascii(), outcome.stderr);
    }
}
