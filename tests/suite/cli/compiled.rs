//! A compiled file answers as its input does.

use std::fs;

use super::{answer, fails, run, warns};

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort_unstable();
    lines
}

#[test]
fn every_verb_gives_the_inputs_answer() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file").display().to_string();
    let on_all = [
        "count",
        "count --each --format json",
        "backbone --format json",
        "all --expand --format csv",
        "sample -n 9 --seed 2",
    ];
    for (input, restriction, first, second) in [
        ("examples/coffee.uvl", "", "--assume Frother,-Timer", "--project Filter,Compact"),
        ("examples/bike.cnf", "--assume -2 --project 1-6", "--assume 7", "--project 5-9"),
        ("examples/rain.cnf", "", "--assume wet", "--project 1"),
        ("examples/digits.pla --pla-output 1", "", "--assume -1", "--project 2,3"),
        ("examples/pigeons.cnf", "", "--assume 1", "--project 1"),
        ("examples/coins.fzn", "--assume ones!=1", "--assume twos=0", "--project fives"),
        ("dominating-set examples/petersen.txt", "", "", ""),
        ("latin 4 --encoding order", "--project r1c1,r2c2", "--assume r1c1!=2", "--assume r3c3=1"),
    ] {
        assert_eq!(answer(&format!("compile {input} {restriction} -o {file}"), ""), "");
        for (verb, further) in on_all.iter().flat_map(|verb| ["", first, second].map(|further| (verb, further))) {
            if verb.starts_with("sample") && !further.is_empty() {
                continue;
            }
            let own = if further.starts_with("--project") {
                restriction.split("--project").next().unwrap()
            } else {
                restriction
            };
            let (expected, found) =
                (run(&format!("{verb} {input} {own} {further}"), ""), run(&format!("{verb} {file} {further}"), ""));
            assert_eq!(
                (found.status, sorted(&found.stdout)),
                (0, sorted(&expected.stdout)),
                "{verb} {input} {further}"
            );
        }
        assert_eq!(run(&format!("solve {file}"), "").status, run(&format!("solve {input}"), "").status, "{input}");
        ["explain", "encode"]
            .iter()
            .for_each(|verb| fails(&format!("{verb} {file}"), "", 2, "does not read a compiled file"));
    }
    fails(&format!("set size {file}"), "", 1, "this is a compiled problem");
    answer(&format!("compile examples/coffee.uvl -o {file}"), "");
    assert_eq!(answer(&format!("set equal {file} examples/coffee.uvl"), ""), "true\n");
    assert_eq!(
        answer(&format!("minimize {file}"), "").lines().count(),
        answer("minimize examples/coffee.uvl", "").lines().count()
    );
    assert!(run(&format!("count {file} --stats"), "").stderr.contains("the compiled circuit gives the answer"));
    assert_eq!(
        run(&format!("solve {file} --assume Compact,-Timer,-Cappuccino"), "").stdout,
        "s SATISFIABLE\nv 1 2 -3 4 5 6 -7 -8 -9 -10 11 -12 0\n"
    );
}

#[test]
fn queries_are_answered_line_by_line() {
    fails("count examples/coffee.uvl --queries -", "# a remark\n", 1, "the file has no query");
    fails("count tests/suite/cli/stored/coffee.compiled --pla-output f", "", 2, "which holds one output");
    let queries = "# a remark\nGrinder\n\n3 -10 0\n0\nFilter,Capsules\n";
    assert_eq!(answer("count examples/coffee.uvl --queries -", queries), "16\n8\n24\n0\n");
    assert_eq!(
        answer("count examples/coffee.uvl --queries - --assume Compact --project Timer", "Capsules\nFrother\n"),
        "2\n0\n"
    );
    assert_eq!(answer("count examples/rain.cnf --queries - --exact --assume wet", "rain\n-rain\n"), "1/5\n4/15\n");
    fails(
        "count examples/coffee.uvl --queries -",
        "Grinder\nGrindr\n",
        1,
        "<stdin>:2: no variable is named \"Grindr\"",
    );
}

#[test]
fn the_file_appears_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("kept.nnf").display().to_string();
    warns(&format!("compile examples/bike.cnf -o {file}"), "", "for that of d4, pass --format nnf");
    let before = fs::read(&file).unwrap();
    assert_eq!(run(&format!("compile pigeons 16 -o {file} --timeout 0.1"), "").status, 3);
    assert_eq!((fs::read(&file).unwrap(), fs::read_dir(folder.path()).unwrap().count()), (before.clone(), 1));
    fails("count -", &before[..before.len() - 1], 1, "<stdin>:1: this compiled file is damaged or cut off");
    fails("count -", [&before[..18], b"2", &before[19..]].concat(), 1, "a newer ternsat may read it");
}

/// Under a right checksum, the description says another assumption than the circuit was made under.
#[test]
fn a_circuit_that_is_not_its_problems_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pair.tsc");
    answer(&format!("compile color - --colors 2 --assume a=1 -o {}", path.display()), "a b\n");
    let mut file = std::fs::read(&path).unwrap();
    let (mark, body) = (br#""value":1"#, file.len() - 4);
    let at = file.windows(mark.len()).position(|window| window == mark).unwrap();
    file[at + mark.len() - 1] = b'2';
    let mut crc = flate2::Crc::new();
    crc.update(&file[..body]);
    file[body..].copy_from_slice(&crc.sum().to_le_bytes());
    ["all -", "sample -", "solve -"].iter().for_each(|verb| fails(verb, &file[..], 2, "that is damaged"));
}
