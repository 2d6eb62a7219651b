//! Runs that end early: signals, limits and closed pipes.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use super::{command, fails};
use crate::support::formulas::Formula;

pub fn spawn(args: &str) -> Child {
    command(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn signal(process: u32, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", "kill -s \"$0\" \"$1\"", name, &process.to_string()])
            .status()
            .unwrap()
            .success()
    );
}

/// Starts a listing that would never end, and waits for its first line.
fn endless_listing(args: &str, text: &str, width: usize) -> Child {
    let mut child = spawn(args);
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut vec![0; width + 1]).unwrap();
    child
}

#[test]
fn a_signal_ends_a_listing_on_a_whole_line() {
    for (name, args, text) in
        [("INT", "all -", Formula::queens(20).dimacs()), ("TERM", "all - --expand", "p cnf 400 0".into())]
    {
        let child = endless_listing(args, &text, 400);
        signal(child.id(), name);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len() % 401), (Some(3), 0));
        assert!(output.stderr.starts_with(b"stopped by an interrupt"));
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = endless_listing("all -", &Formula::queens(20).dimacs(), 400);
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_stopped_count_prints_no_number() {
    fails("count - --timeout 0.2", Formula::queens(20).dimacs(), 3, "stopped by the time limit");
    fails("count - --max-memory 1M", Formula::queens(20).dimacs(), 3, "stopped by the memory limit");
}

#[test]
fn the_time_limit_holds_while_input_is_awaited() {
    let mut child = spawn("count - --timeout 0.1");
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    fails("all examples/bike.cnf -o /dev/full", "", 1, "error: /dev/full: ");
}

#[test]
fn a_long_listing_fits_in_little_memory() {
    // 2^21 cubes of 42 variables: 90 MB of text.
    let pairs = Formula { variables: 42, clauses: (1..=21).map(|pair| vec![2 * pair - 1, 2 * pair]).collect() };
    for engine in ["two-phase", "dif"] {
        let args = format!("all - --engine {engine} --threads 2 --max-memory 40M -o /dev/null");
        assert_eq!(super::answer(&args, pairs.dimacs()), "");
    }
}
