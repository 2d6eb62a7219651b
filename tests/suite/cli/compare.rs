//! `ternsat compare`, with shell scripts standing in for other solvers.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::stopping::signal;
use super::{Outcome, command, outcome};

/// A folder to run in, with `bin` on the `PATH` and `tmp` for temporary files.
pub struct Lab(tempfile::TempDir);

impl Lab {
    pub fn new() -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        ["bin", "tmp"].iter().for_each(|folder| fs::create_dir(lab.path(folder)).unwrap());
        lab.solver("honest", "exec ternsat solve \"$1\"");
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn solver(&self, name: &str, script: &str) {
        let path = self.path("bin").join(name);
        fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn command(&self, args: &str, more: &[&str]) -> Command {
        let mut command = command(&format!("compare {args}"));
        let binaries = Path::new(env!("CARGO_BIN_EXE_ternsat")).parent().unwrap();
        let path = format!("{}:{}:{}", self.path("bin").display(), binaries.display(), std::env::var("PATH").unwrap());
        command.args(more).current_dir(self.0.path()).env("PATH", path).env("TMPDIR", self.path("tmp"));
        command
    }

    pub fn run(&self, args: &str, more: &[&str]) -> Outcome {
        let outcome = outcome(self.command(args, more), "");
        assert_eq!(fs::read_dir(self.path("tmp")).unwrap().count(), 0, "{args} leaves files");
        outcome
    }

    #[track_caller]
    pub fn runs(&self, args: &str, more: &[&str]) -> Vec<Value> {
        let outcome = self.run(&format!("{args} --format json"), more);
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn field<'a>(runs: &'a [Value], name: &str) -> Vec<&'a str> {
    runs.iter().map(|run| run[name].as_str().unwrap_or("")).collect()
}

#[test]
fn the_grid_is_run_and_measured() {
    let lab = Lab::new();
    let args = "queens 3..4 --encodings direct,maximal --amos pairwise --branches all,original --solvers cdcl,honest --seeds 2";
    let runs = lab.runs(args, &[]);
    // Only cdcl has branching modes.
    assert_eq!(runs.len(), 2 * 2 * (2 + 1) * 2);
    for run in &runs {
        assert_eq!(run["status"], if run["size"] == 4 { "sat" } else { "unsat" });
        assert!(run["peak_bytes"].as_u64() > Some(100_000) && run["encoding_seconds"].as_f64() > Some(0.0), "{run}");
        assert_eq!(run["conflicts"].is_u64(), run["solver"] == "cdcl");
        if run["size"] == 4 && run["encoding"] == "direct" {
            // Eight lines have a queen, and 76 pairs of squares attack each other.
            assert_eq!([&run["variables"], &run["clauses"], &run["literals"]], [16, 8 + 76, 8 * 4 + 76 * 2]);
        }
    }
    let walked = lab.runs("queens 8 --solvers walk --seed 7", &[]);
    assert!(walked[0]["flips"].as_u64() > Some(0) && walked[0]["seed"] == 7);
}

#[test]
fn only_an_input_is_enough_and_the_flags_can_be_pasted() {
    let lab = Lab::new();
    let text = lab.run("queens 6 --seeds 1", &[]).stdout;
    assert!(["support", "sequential", "walk"].iter().all(|choice| text.contains(choice)), "{text}");
    assert!(text.contains("within the noise") || text.contains("Best: "), "{text}");
    let kind = |choice: &str| text.lines().find_map(|line| line.strip_prefix(choice)?.split_whitespace().next());
    assert_eq!(["support ", "sequential ", "walk "].map(kind), ["encoding", "at-most-one", "solver"].map(Some));
    assert!(text.lines().all(|line| line.len() <= 80) && text.contains("conflicts"), "{text}");
    let flags = text.lines().last().unwrap();
    let verb = if flags.contains("--engine") { "solve" } else { "encode" };
    assert_ne!(super::answer(&format!("{verb} queens 6 {flags}"), ""), "");
}

#[test]
fn long_names_fit_the_table_and_the_times_say_what_they_include() {
    let lab = Lab::new();
    let solvers = format!("cdcl,honest {{cnf}} {}", "--an-argument ".repeat(9));
    let args = "queens 5 --seeds 1 --encodings maximal-support --amos pairwise,sequential --symmetries break,keep";
    let text = lab.run(&format!("{args} --report r.html"), &["--solvers", &solvers]).stdout;
    assert!(text.lines().rev().skip(1).all(|line| line.len() <= 80), "{text}");
    assert!(text.replace('\n', " ").contains("starting the program"), "{text}");
    // One size gets bars, and several get lines.
    assert!(lab.read("r.html").matches("class=\"bar s0 ").count() > 2 && !lab.read("r.html").contains("against size"));
    let text = lab.run("queens 4,5 --seeds 1 --solvers cdcl --report r.html", &[]).stdout;
    assert!(lab.read("r.html").contains("Clauses against size") && !text.contains("program"), "{text}");
}

#[test]
fn runs_of_another_build_are_not_reused_silently() {
    let (lab, args) = (Lab::new(), "queens 4,5 --solvers cdcl --seeds 1 --results r");
    lab.run(args, &[]);
    let again = lab.run(args, &[]);
    assert!(!(again.stderr + &again.stdout).contains("another version"));
    fs::write(lab.path("r"), lab.read("r").replacen("\"ternsat\":\"", "\"ternsat\":\"9", 1)).unwrap();
    let mixed = lab.run(args, &[]);
    for text in [mixed.stderr, mixed.stdout] {
        assert!(text.contains("1 of the 2 saved runs were made by another version"), "{text}");
    }
}

#[test]
fn each_failure_is_shown_as_what_it_is() {
    let lab = Lab::new();
    let solvers = [
        ("liar", "echo 's SATISFIABLE'; echo 'v 1 2 3 0'", "wrong"),
        ("denier", "echo 's UNSATISFIABLE'; exit 20", "disagreement"),
        ("crasher", "echo oops >&2; kill -SEGV $$", "crash"),
        ("failer", "exit 7", "crash"),
        ("quitter", "echo 's UNKNOWN'", "no-answer"),
        ("mute", "echo 's SATISFIABLE'", "no-answer"),
        (
            "minilike",
            "echo SATISFIABLE; [ -z \"$2\" ] || { echo SAT; ternsat solve \"$1\" | sed -n 's/^v //p'; } >\"$2\"; exit 10",
            "sat",
        ),
    ];
    solvers.iter().for_each(|(name, script, _)| lab.solver(name, script));
    let args = format!("queens 5 --seeds 1 --solvers {}", solvers.map(|solver| solver.0).join(","));
    let runs = lab.runs(&args, &[]);
    assert_eq!(field(&runs, "outcome"), solvers.map(|solver| solver.2));
    assert!(field(&runs, "detail")[2].ends_with("oops"));
    let text = lab.run(&args, &[]).stdout;
    assert!(text.contains("wrong answer: queens 5; liar") && text.contains("Best: minilike"), "{text}");

    lab.solver("sleeper", "sleep 600");
    let late = lab.runs("pigeons 14 --solvers cdcl,sleeper --seeds 1 --timeout 0.2", &[]);
    assert_eq!(field(&late, "outcome"), ["timeout"; 2]);
    let large = lab.runs("queens 200 --amos pairwise --seeds 1 --max-memory 30M --timeout 100", &[]);
    assert_eq!(field(&large, "outcome"), ["out-of-memory"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_takes_in_a_solvers_children() {
    let lab = Lab::new();
    lab.solver("hog", "(head -c 200000000 /dev/zero; sleep 600) | tail -n 1");
    let runs = lab.runs("queens 4 --solvers hog --seeds 1 --max-memory 50M --timeout 100", &[]);
    assert_eq!(field(&runs, "outcome"), ["out-of-memory"]);
}

#[test]
fn a_model_of_an_unsound_encoding_is_a_wrong_answer() {
    let lab = Lab::new();
    fs::write(lab.path("triangle"), "a b\nb c\nc a\n").unwrap();
    let grid = "--symmetries keep --encodings maximal-support-relaxed --solvers cdcl,honest --seeds 1";
    assert_eq!(field(&lab.runs(&format!("color triangle --colors 2 {grid}"), &[]), "outcome"), ["unsat", "wrong"]);
}

#[test]
fn an_objective_is_optimised_by_every_solver() {
    let lab = Lab::new();
    fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/petersen.txt"), lab.path("petersen")).unwrap();
    // It answers its first question, and denies the rest.
    lab.solver("lazy", "[ -e asked ] && { echo 's UNSATISFIABLE'; exit; }; touch asked; exec ternsat solve \"$1\" --assume -1,-2,-3,-4,-5,-6,-7");
    let runs = lab.runs("independent-set petersen --solvers auto,honest,lazy --seeds 1", &[]);
    assert_eq!(field(&runs, "outcome"), ["optimal", "optimal", "disagreement"]);
    assert_eq!([&runs[0]["objective"], &runs[1]["objective"]], [4, 4]);
    for (bound, status) in [(4, "sat"), (5, "unsat")] {
        let runs = lab.runs(&format!("independent-set petersen --bound {bound} --solvers auto,honest --seeds 1"), &[]);
        assert_eq!(field(&runs, "status"), [status; 2]);
    }
}

#[test]
fn a_command_is_run_without_a_shell() {
    let lab = Lab::new();
    lab.solver("logger", "printf '%s|' \"$1\" \"$2\" >>log; ternsat solve \"$3\" >\"$4\"; echo 'c conflicts: 42'");
    let runs = lab.runs("queens 4 --seeds 5,9", &["--solvers", "logger '$(touch x),;' -s{seed} {cnf} {result}"]);
    assert_eq!((field(&runs, "status"), &runs[0]["conflicts"]), (vec!["sat"; 2], &42.into()));
    assert_eq!(lab.read("log"), "$(touch x),;|-s5|$(touch x),;|-s9|");
    assert!(!lab.path("x").exists());
}

#[test]
fn bad_usage_is_reported_before_anything_starts() {
    let lab = Lab::new();
    fs::write(lab.path("a.cnf"), "1 2 0\n").unwrap();
    let cases = [
        ("queens 8 --solvers cdcl,nosuchsolver", 2, "\"nosuchsolver\" is neither an engine nor a program"),
        ("queens 8 --solvers components", 2, "does not give one"),
        ("queens 9..8", 2, "rising range"),
        ("queens 1..99999999999", 2, "at most 10000"),
        ("queens 8,0", 2, "from 1 to 4000"),
        ("queens 8 --seeds 0", 2, "at least one seed"),
        ("queens 8 --bound 3", 2, "objective"),
        ("queens 8 --solvers walk --branches all", 2, "needs engine auto or cdcl"),
        ("queens 8 --results r --report r", 2, "a file of its own"),
        ("a.cnf --report a.cnf", 2, "--report needs a file of its own"),
        ("queens 8 --report r -o r", 2, "-o needs a file of its own"),
        ("a.cnf --encodings log", 2, "not to a CNF file"),
        ("a.cnf b.cnf", 1, "b.cnf"),
        ("queens 8 --results a.cnf", 1, "a.cnf:1: this is no results file"),
        ("", 2, "give a problem or files"),
    ];
    for (args, status, message) in cases {
        let outcome = lab.run(args, &[]);
        assert!(outcome.status == status && outcome.stderr.contains(message), "{args}: {}", outcome.stderr);
    }
    assert_eq!((fs::read_dir(lab.path("")).unwrap().count(), lab.read("a.cnf")), (3, "1 2 0\n".into()));
}

#[test]
fn an_interrupted_comparison_is_cleaned_up_and_resumes() {
    interrupt_and_resume("INT");
    // Tests that run under nohup pass that on to the command, which then rightly goes on.
    if fs::read_to_string("/proc/self/status").is_ok_and(|status| {
        status.lines().any(|line| line.starts_with("SigIgn") && line.ends_with(['0', '2', '4', '6']))
    }) {
        interrupt_and_resume("HUP");
    }
}

fn interrupt_and_resume(name: &str) {
    let lab = Lab::new();
    // Its third run hangs, with a child that holds a pipe open.
    assert!(Command::new("mkfifo").arg(lab.path("pipe")).status().unwrap().success());
    lab.solver("staller", "echo >>calls; [ $(wc -l <calls) != 3 ] || sleep 600 >pipe; exec ternsat solve \"$1\"");
    let args = "queens 4..7 --solvers staller --seeds 1 --timeout 600 --results r";
    let child = lab.command(args, &[]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let pipe = fs::File::open(lab.path("pipe")).unwrap();
    assert!(outcome(lab.command(args, &[]), "").stderr.contains("in use by another comparison"));
    signal(child.id(), name);
    // This ends only when the solver's child is gone.
    assert_eq!(std::io::read_to_string(pipe).unwrap(), "");
    let stopped = child.wait_with_output().unwrap();
    assert_eq!(stopped.status.code(), Some(3));
    assert!(String::from_utf8(stopped.stdout).unwrap().contains("the ranking covers 2 instances"));

    fs::write(lab.path("r"), lab.read("r") + "{\"run\":{\"key\":{\"inst").unwrap();
    let runs = lab.runs(args, &[]);
    assert_eq!((field(&runs, "status"), lab.read("calls").len()), (vec!["sat"; 4], 5));
    assert_eq!(lab.runs("--results r", &[]), runs);
    // A solver that has changed is run again.
    lab.solver("staller", "exit 1");
    assert_eq!(field(&lab.runs(args, &[]), "outcome"), ["crash"; 4]);
}

#[test]
fn stored_results_of_version_1_open_whole() {
    let (lab, stored) = (Lab::new(), include_str!("queens.results"));
    fs::write(lab.path("r"), format!("\u{feff}{}", stored.replace('\n', "\r\n"))).unwrap();
    let runs = lab.runs("--results r", &[]);
    assert_eq!(field(&runs, "outcome"), ["sat", "crash", "sat", "crash"]);
    let resumed = lab.run("queens 4,5 --solvers cdcl --seeds 1 --results r", &[]);
    assert!(resumed.stderr.contains("2 runs, with 2 taken from r"), "{}", resumed.stderr);
    assert!(resumed.stderr.contains("warning: 2 of the 2 saved runs"), "{}", resumed.stderr);
    for (text, message) in [
        (stored.replacen(":1}", ":2}", 1), "r:1: these results are of version 2"),
        (stored.replacen("\"seed\"", "", 1), "r:3: the line is damaged"),
    ] {
        fs::write(lab.path("r"), &text).unwrap();
        let outcome = lab.run("queens 4 --results r", &[]);
        assert!(outcome.status == 1 && outcome.stderr.contains(message), "{}", outcome.stderr);
        assert_eq!(lab.read("r"), text);
    }
}

/// The results of two solvers with these times, one for each seed.
fn verdict(times: [[f64; 3]; 2]) -> String {
    let lab = Lab::new();
    lab.runs("queens 4 --solvers cdcl,walk --results r", &[]);
    let timed = |line: &str| {
        let mut line: Value = serde_json::from_str(line).unwrap();
        if let Some(run) = line.get_mut("run") {
            let (solver, seed) =
                (usize::from(run["key"]["setup"]["solver"] == "walk"), run["key"]["seed"].as_u64().unwrap());
            run["record"]["solving_seconds"] = times[solver][seed as usize].into();
            run["record"]["encoding_seconds"] = 0.into();
        }
        format!("{line}\n")
    };
    fs::write(lab.path("r"), lab.read("r").lines().map(timed).collect::<String>()).unwrap();
    lab.run("--results r", &[]).stdout.split("time limit.\n").nth(1).unwrap().to_owned()
}

#[test]
fn a_best_choice_is_named_only_beyond_the_noise() {
    assert_eq!(
        verdict([[3.0, 4.0, 5.0], [1.0, 2.0, 2.5]]),
        "Best: walk. The next takes 2.0 times as long.\n--encoding auto --engine walk\n"
    );
    assert!(verdict([[3.0, 4.0, 5.0], [1.0, 2.0, 3.5]]).starts_with("The difference is within the noise"));
    assert!(verdict([[0.001; 3], [0.0001; 3]]).starts_with("The difference is within the noise"));
}

const MARKUP: &str = "=<img src=x onerror=alert(1)>\"&amp;.cnf";

/// A comparison whose file name and solver's message are markup. Its report is `report.html`.
fn hostile(lab: &Lab, format: &str) -> String {
    fs::write(lab.path(MARKUP), "1 2 0 -1 2 0 1 -2 0\n%\n0\n").unwrap();
    fs::write(lab.path("b.cnf"), "1 2 0 -1 0 -2 0\n").unwrap();
    lab.solver("rude", "printf '</li><script>alert(1)</script>\\033[2J' >&2; exit 1");
    lab.run(&format!("--solvers cdcl,honest,rude --report report.html --format {format}"), &[MARKUP, "b.cnf"]).stdout
}

#[test]
fn names_and_messages_stay_text() {
    let lab = Lab::new();
    assert!(hostile(&lab, "text").contains("</script>\\u{1b}[2J"));
    let text = hostile(&lab, "csv");
    let rows: Vec<csv::StringRecord> =
        csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!((rows.len(), &rows[0][1]), (18, &format!("'{MARKUP}")[..]));
    let page = lab.read("report.html");
    assert!(!page.contains("<img") && !page.contains("<script") && page.contains("&#60;script&#62;"));
}

/// A frame lets a script look at the report as the browser has laid it out.
#[test]
#[ignore = "needs Chromium"]
fn the_report_works_in_a_browser() {
    let lab = Lab::new();
    hostile(&lab, "text");
    fs::write(lab.path("probe.html"), include_str!("report_probe.html")).unwrap();
    let mut browser = Command::new(std::env::var("CHROMIUM").unwrap_or("chromium".into()));
    browser.args("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking".split(' '));
    browser.args("--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom".split(' '));
    let is_root = std::os::unix::fs::MetadataExt::uid(&lab.path("probe.html").metadata().unwrap()) == 0;
    browser.args(is_root.then_some("--no-sandbox")).arg(format!("--user-data-dir={}", lab.path("profile").display()));
    let page = String::from_utf8(browser.arg(lab.path("probe.html")).output().unwrap().stdout).unwrap();
    let seen = page.split("<pre>").nth(1).and_then(|rest| rest.split("</pre>").next()).expect(&page);
    let seen: Value = serde_json::from_str(seen).unwrap();
    let plots = ["Time", "Cactus:", "Clauses", "Memory", "Decisions", "Conflicts"];
    let expected = serde_json::json!({
        "plots": plots, "outside": 0, "foreign": 0, "rows": 4, "lines": [6, 0], "name": MARKUP,
        "fits": true, "legible": true,
        "message": "exit status: 1; its last line: </li><script>alert(1)</script>\u{fffd}[2J",
    });
    assert_eq!(seen, expected);
}
