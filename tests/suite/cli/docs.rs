//! Runs the commands that the manual shows, and compares what they print.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::outcome;

/// Each `$ command` of the page's `console` blocks, with the lines after it.
fn transcripts(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let entries = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    entries.map(|entry| entry.split_once('\n').unwrap_or((entry, ""))).collect()
}

#[cfg(unix)]
#[test]
fn transcripts_are_true() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let binaries = Path::new(env!("CARGO_BIN_EXE_ternsat")).parent().unwrap();
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|end| end == "md")).chain([root.join("README.md")]) {
        let scratch = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(root.join("examples"), scratch.path().join("examples")).unwrap();
        for (line, expected) in transcripts(&fs::read_to_string(&page).unwrap()) {
            let mut shell = Command::new("sh");
            shell.arg("-c").arg(format!("exec 2>&1; {}", line.replace("cargo run --release -q --", "ternsat")));
            shell
                .current_dir(scratch.path())
                .env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
            assert_eq!(outcome(shell, "").stdout.trim_end(), expected.trim_end(), "{}: {line}", page.display());
            commands += 1;
        }
    }
    assert!(commands > 5);
}
