//! Runs the commands that the manual and `--help` show, and compares what they print.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Outcome, answer, outcome};

/// Each `$ command` of the page's blocks of this kind, with the lines after it.
fn transcripts<'a>(page: &'a str, kind: &str) -> Vec<(&'a str, &'a str)> {
    let fence = format!("```{kind}");
    let blocks = page.split(&fence[..]).skip(1).map(|rest| rest.split("```").next().unwrap());
    let entries = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    entries.map(|entry| entry.split_once('\n').unwrap_or((entry, ""))).collect()
}

/// A folder with the examples, in which shell commands find this build.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        std::os::unix::fs::symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/examples"), desk.0.path().join("examples"))
            .unwrap();
        desk
    }

    fn run(&self, line: &str) -> Outcome {
        let binaries = Path::new(env!("CARGO_BIN_EXE_ternsat")).parent().unwrap();
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("exec 2>&1; {}", line.replace("cargo run --release -q --", "ternsat")));
        shell
            .current_dir(self.0.path())
            .env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        shell.env("HOME", self.0.path());
        #[cfg(feature = "mpi")]
        shell.envs(super::mpi::ENVIRONMENT);
        outcome(shell, "")
    }
}

fn pages(root: &Path) -> impl Iterator<Item = PathBuf> {
    let files = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|end| end == "md")).chain([root.join("README.md")])
}

/// Checks the blocks of this kind on every page, and returns the number of commands.
fn check_transcripts(kind: &str) -> usize {
    let mut commands = 0;
    for page in pages(Path::new(env!("CARGO_MANIFEST_DIR"))) {
        let desk = Desk::new();
        for (line, expected) in transcripts(&fs::read_to_string(&page).unwrap(), kind) {
            let printed = desk.run(line).stdout.replace(desk.0.path().to_str().unwrap(), "~");
            assert_eq!(printed.trim_end(), expected.trim_end(), "{}: {line}", page.display());
            commands += 1;
        }
    }
    commands
}

#[test]
fn transcripts_are_true() {
    assert!(check_transcripts("console") > 5);
}

#[cfg(feature = "mpi")]
#[test]
#[ignore = "needs MiniZinc, MiniSat and mpirun"]
fn transcripts_with_other_programs_are_true() {
    assert!(check_transcripts("shell-session") > 2);
}

#[test]
fn every_verbs_help_has_examples_that_work() {
    let help = answer("--help", "");
    let verbs = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let verbs = verbs.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    let verbs: Vec<&str> =
        verbs.filter(|&verb| verb != "help").chain(["", "minizinc install", "minizinc run"]).collect();
    assert!(verbs.len() > 10);
    for verb in verbs {
        let (help, desk) = (answer(&format!("{verb} --help-all"), ""), Desk::new());
        // A long example is wrapped.
        let examples =
            help.split("Examples:").nth(1).expect(verb).replace("\n  ternsat", "\0ternsat").replace('\n', " ");
        assert!(examples.contains(&format!("ternsat {verb}")), "{verb}");
        for line in examples.split('\0').skip(1) {
            let outcome = desk.run(line);
            assert!([0, 10, 20].contains(&outcome.status), "{line}: {}", outcome.stdout);
        }
    }
}

#[test]
fn help_fits_a_screen_and_has_a_problems_options_only_for_it() {
    let verbs = "solve all count sample backbone explain compile encode decode compare set minimize";
    for verb in verbs.split(' ') {
        let [short, full] = ["--help", "--help-all"].map(|flag| answer(&format!("{verb} {flag}"), ""));
        assert!(short.lines().count() <= 30 && short.contains("Examples:"), "{short}");
        assert_eq!(short, answer(&format!("{verb} -h"), ""));
        let options = full.lines().filter_map(|line| line.trim_start().strip_prefix("--")?.split([' ', ']']).next());
        assert_eq!(options.filter(|option| !short.contains(&format!("--{option}"))).collect::<Vec<_>>(), [""; 0]);
        assert!(!full.contains("--pandiagonal") && !full.contains("--graph-format"), "{full}");
    }
    let shown =
        |words: &str| ["--pawns <", "--colors <", "--graph-format"].map(|option| answer(words, "").contains(option));
    assert_eq!(shown("count queens 8 --help"), [true, false, false]);
    assert_eq!([shown("solve color -h"), shown("help solve color")], [[false, true, true]; 2]);
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let anchor = |heading: &str| -> String {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|&symbol| symbol.is_alphanumeric() || " -_".contains(symbol));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    for page in pages(root) {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_place = |text: String| {
                place.is_empty() || text.lines().any(|line| line.starts_with('#') && anchor(line) == place)
            };
            assert!(fs::read_to_string(target).is_ok_and(has_place), "{}: {link}", page.display());
        }
    }
}

#[test]
fn completions_know_the_verbs_and_their_values() {
    let desk = Desk::new();
    let complete = |words: &str| {
        let call = format!(
            "COMP_WORDS=(ternsat {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _ternsat ternsat ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}"
        );
        desk.run(&format!("ternsat completions bash > script; bash -c '. ./script; {call}; echo ${{COMPREPLY[@]}}'"))
            .stdout
    };
    assert_eq!([complete("s"), complete("count --engine tw")], ["solve sample set\n", "two-phase\n"]);
}
