//! Files that the command writes: redirected logs, links, owners and modes, and what a signal or a limit leaves.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::long_runs::{run_in, wait_for};
use super::stopping::signal;
use super::{Outcome, outcome};

/// A shell in the folder, which has the command as `ternsat` and as `$0`.
fn shell(folder: &Path, script: &str) -> Command {
    // The tests may themselves run under `nohup`, and no shell can undo that.
    let mut shell = Command::new("env");
    shell.args([
        "--default-signal",
        "sh",
        "-c",
        &format!("ternsat() {{ \"$0\" \"$@\"; }}; {script}"),
        env!("CARGO_BIN_EXE_ternsat"),
    ]);
    shell.current_dir(folder);
    shell
}

fn sh(folder: &Path, script: &str) -> Outcome {
    outcome(shell(folder, script), "")
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_redirected_log_gets_the_answer_in_its_turn() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    symlink("/dev/stderr", folder.join("errors")).unwrap();
    symlink("/dev/fd", folder.join("descriptors")).unwrap();
    for (name, descriptor) in [
        ("/dev/stdout", 1),
        ("/dev/../dev/stdout", 1),
        ("/dev/stderr", 2),
        ("/dev/fd/1", 1),
        ("/dev/fd/5", 5),
        ("/proc/self/fd/2", 2),
        ("/proc/thread-self/fd/5", 5),
        ("/proc/$$/fd/1", 1),
        ("errors", 2),
        ("descriptors/5", 5),
        ("log", 1),
        ("./log", 2),
    ] {
        for (redirection, kept) in [(">", ""), (">>", "old\n")] {
            fs::write(folder.join("log"), "old\n").unwrap();
            let steps = format!("echo a >&{descriptor}; ternsat count queens 8 -o {name}; echo b >&{descriptor}");
            sh(folder, &format!("{{ {steps}; }} {descriptor}{redirection} log"));
            assert_eq!(read(folder, "log"), format!("{kept}a\n92\nb\n"), "{name} {redirection}");
        }
    }
    sh(folder, "echo 'p cnf 2 0' | ternsat all - --expand --limit 1 -o /dev/stdout > log 2>&1");
    assert!(read(folder, "log").split_once('\n').is_some_and(|(row, rest)| row.len() == 2 && rest.starts_with("stop")));
}

#[test]
fn what_must_be_a_file_refuses_a_log_and_a_descriptor_must_be_the_callers() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (task, message) in [
        ("all queens 6 --checkpoint state -o /dev/stdout", "regular file of its own"),
        ("count queens 6 --checkpoint /dev/stdout", "regular file of its own"),
        ("compare queens 4 --results /dev/stdout", "regular file of their own"),
        ("solve queens 6 -o answer --svg /dev/fd/3 3>&-", "no such descriptor"),
        ("count queens 6 -o /dev/fd/77", "no such descriptor"),
        ("count queens 6 -o missing/", "error: missing/: "),
    ] {
        let refused = sh(folder, &format!("ternsat {task} >> log"));
        assert!(refused.status != 0 && refused.stderr.contains(message), "{task}: {}", refused.stderr);
        assert_eq!((names(folder), read(folder, "log")), (vec!["log".into()], String::new()), "{task}");
    }
}

/// Each writes `FILE`.
const WRITERS: [&str; 6] = [
    "count queens 6 -o FILE",
    "solve queens 6 --svg FILE",
    "solve EXAMPLES/pigeons.cnf --proof FILE",
    "all queens 6 --checkpoint state -o FILE",
    "compare queens 4 --encodings direct --solvers cdcl --results FILE",
    "compare queens 4 --encodings direct --solvers cdcl --report FILE",
];

fn write_with(writer: &str, folder: &Path, file: &str) {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
    let written = run_in(folder, &writer.replace("FILE", file).replace("EXAMPLES", examples));
    assert!(matches!(written.status, 0 | 20), "{writer}: {}", written.stderr);
}

#[test]
fn links_are_followed_and_a_file_keeps_its_owner_and_mode() {
    for writer in WRITERS {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        fs::create_dir(folder.join("below")).unwrap();
        symlink("below/second", folder.join("first")).unwrap();
        symlink("file", folder.join("below/second")).unwrap();
        let file = folder.join("below/file");
        write_with(writer, folder, "first");
        assert!(fs::metadata(&file).unwrap().len() > 0, "{writer}");

        fs::write(&file, "").unwrap();
        fs::set_permissions(&file, PermissionsExt::from_mode(0o660)).unwrap();
        // Only a privileged user can give it away.
        let _ = chown(&file, Some(12), Some(34));
        let old = fs::metadata(&file).unwrap();
        write_with(writer, folder, "first");
        let new = fs::metadata(&file).unwrap();
        assert!(new.len() > 0 && folder.join("first").is_symlink(), "{writer}");
        assert_eq!((new.uid(), new.gid(), new.mode()), (old.uid(), old.gid(), old.mode()), "{writer}");
        assert_eq!(names(&folder.join("below")), ["file", "second"], "{writer}");
    }
}

fn start(folder: &Path, script: &str) -> Child {
    shell(folder, script).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn a_checkpoint_is_saved_and_locked_where_its_link_leads() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    symlink("state", folder.join("link")).unwrap();
    let mut child = start(folder, "exec \"$0\" count queens 22 --engine two-phase --checkpoint link");
    wait_for(&folder.join("link"), &mut child);
    let second = run_in(folder, "count queens 22 --engine two-phase --checkpoint state --timeout 1");
    signal(child.id(), "HUP");
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert!(second.stderr.contains("in use") && folder.join("link").is_symlink(), "{}", second.stderr);
    assert_eq!(names(folder), ["link", "state"]);
}

/// A count that has made its draft, and waits for its input.
fn waiting_count(folder: &Path, before: &str) -> Child {
    let mut child = start(folder, &format!("{before} exec \"$0\" count - -o answer"));
    wait_for(&folder.join(format!(".ternsat-{}-0", child.id())), &mut child);
    child
}

#[test]
fn a_signal_leaves_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["HUP", "INT", "TERM", "XCPU", "ALRM", "USR1", "USR2"] {
        let mut child = waiting_count(folder.path(), "");
        let _open = child.stdin.take();
        signal(child.id(), name);
        assert_eq!((child.wait().unwrap().code(), names(folder.path())), (Some(3), vec![]), "{name}");
    }
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = waiting_count(folder.path(), "trap '' HUP;");
    signal(child.id(), "HUP");
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), b"p cnf 2 1\n1 2 0\n").unwrap();
    assert_eq!((child.wait().unwrap().code(), read(folder.path(), "answer")), (Some(0), "3\n".into()));
}

#[test]
fn the_file_size_limit_is_an_error_that_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("old"), "old\n").unwrap();
    for task in ["all queens 9 -o old", "encode queens 9 -o old", "solve queens 20 --svg old"] {
        let failed = sh(folder, &format!("ulimit -f 1; ternsat {task}"));
        assert!(failed.status == 1 && failed.stderr.contains("old: File too large"), "{task}: {}", failed.stderr);
        assert_eq!((names(folder), read(folder, "old")), (vec!["old".into()], "old\n".into()), "{task}");
    }
    assert_eq!(sh(folder, "ulimit -f 0; ternsat minizinc install --dir .").status, 1);
    assert!(names(&folder.join("ternsat-library")).is_empty());
}

#[test]
fn two_results_cannot_go_to_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path().display();
    for (args, option) in [("solve examples/pigeons.cnf", "--proof"), ("all queens 4", "--svg")] {
        super::fails(&format!("{args} -o {at}/a {option} {at}/./a"), "", 2, "names the same file as -o");
    }
}
