//! The named problems against published figures, and the ways in which they are printed.

use rand::RngExt;
use serde_json::{Value, json};

use super::{answer, command, fails, outcome, run};

/// Birkhoff's diamond: a ring of six around four more.
pub fn birkhoff() -> String {
    let inner = [
        (1, 7),
        (1, 8),
        (2, 8),
        (2, 9),
        (3, 9),
        (4, 9),
        (4, 10),
        (5, 10),
        (5, 7),
        (6, 7),
        (7, 8),
        (8, 9),
        (9, 10),
        (7, 10),
        (8, 10),
    ];
    (1..=6)
        .map(|vertex| (vertex, vertex % 6 + 1))
        .chain(inner)
        .fold("p edge 10 21\n".into(), |text, (a, b)| format!("{text}e {a} {b}\n"))
}

const K5: &str = "01111\n10111\n11011\n11101\n11110\n";
const TWO_SOLUTIONS: &str = "1.......5....3......2.4..............34...7.....2.6..12....5....7.....3......1...";
const ENCODINGS: [&str; 8] =
    ["auto", "direct", "support", "maximal", "maximal-support", "maximal-support-relaxed", "order", "log"];

pub fn objects(args: &str, stdin: &str) -> Vec<Value> {
    answer(&format!("{args} --format json"), stdin).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn counts(cases: &[(&str, u32)], stdin: &str) {
    for (problem, expected) in cases {
        assert_eq!(answer(&format!("count {problem}"), stdin), format!("{expected}\n"), "{problem}");
    }
}

#[test]
fn known_counts() {
    counts(&[("queens 4", 2), ("queens 8", 92), ("queens 10", 724), ("queens 12", 14_200), ("queens 13", 73_712)], "");
    counts(
        &[
            ("queens 8 --pawns 1", 128),
            ("queens 6 --pawns 2", 0),
            ("queens 7 --pawns 2", 4),
            ("queens 8 --pawns 2", 44),
            ("queens 9 --pawns 2", 280),
        ],
        "",
    );
    counts(
        &[
            ("knight 4", 0),
            ("knight 3x4", 16),
            ("knight 4x5", 164),
            ("knight 5", 1728),
            ("knight 5x6 --closed", 8),
            ("knight 3x10 --closed", 16),
        ],
        "",
    );
    counts(
        &[
            ("latin 4", 576),
            ("latin 5", 161_280),
            ("latin 5 --pandiagonal", 240),
            ("latin 6 --pandiagonal", 0),
            ("latin 7 --pandiagonal", 20_160),
        ],
        "",
    );
    counts(
        &[
            ("all-interval 6", 24),
            ("all-interval 8", 40),
            ("all-interval 10", 296),
            ("pigeons 6", 0),
            ("bishops 8 --most", 256),
            ("sudoku 4", 288),
        ],
        "",
    );
    counts(
        &[("color - --colors 3", 0), ("color - --colors 4", 576), ("color - --colors 5", 40_800), ("color -", 576)],
        &birkhoff(),
    );
    counts(
        &[("hamilton -", 2768), ("hamilton - --cycle", 58), ("dominating-set -", 5), ("independent-set -", 10)],
        &birkhoff(),
    );
    counts(&[("euler -", 2640)], K5);
    counts(&[("sudoku -", 2)], TWO_SOLUTIONS);
}

#[test]
#[ignore = "slow without optimisation"]
fn larger_known_counts() {
    counts(&[("queens 10 --pawns 2", 1304), ("queens 11 --pawns 2", 12_452), ("queens 12 --pawns 2", 105_012)], "");
    counts(&[("knight 6 --closed", 9862), ("bishops 8 --least", 11_664)], "");
    assert_eq!(objects("solve bishops 8 --least", "")[0]["objective"], 8);
}

#[test]
fn the_pawns_distribution() {
    let mut squares = [[0; 8]; 8];
    for object in objects("all queens 8 --pawns 1", "") {
        let place = |at: usize| object["solution"]["pawns"][0][at].as_u64().unwrap() as usize - 1;
        squares[place(0)][place(1)] += 1;
    }
    let half = [[0; 8], [0, 0, 2, 4, 4, 2, 0, 0], [0, 2, 6, 2, 2, 6, 2, 0], [0, 4, 2, 10, 10, 2, 4, 0]];
    assert_eq!(squares, [half[0], half[1], half[2], half[3], half[3], half[2], half[1], half[0]]);
}

#[test]
fn every_encoding_lists_the_same_solutions() {
    let graph = birkhoff();
    let problems = [
        "queens 6",
        "queens 6 --pawns 1",
        "knight 3x4",
        "bishops 3x4 --least",
        "bishops 4 --most",
        "all-interval 6",
        "latin 3",
        "round-robin 2",
    ];
    let on_graphs = [
        "color - --colors 4",
        "color -",
        "hamilton - --cycle",
        "dominating-set -",
        "independent-set -",
        "node-basis -",
    ];
    let cases = problems.into_iter().chain(on_graphs).map(|problem| (problem, &graph[..]));
    for (problem, stdin) in cases.chain([("euler -", "a b\nb c\nc a\nc d\n"), ("sudoku -", "1...\n....\n..2.\n....\n")])
    {
        let list = |options: &str| {
            let mut lines: Vec<String> =
                answer(&format!("all {problem} --format json {options}"), stdin).lines().map(str::to_owned).collect();
            lines.sort();
            lines
        };
        let expected = list("");
        assert!(expected.windows(2).all(|pair| pair[0] != pair[1]) && expected[0].contains("solution"), "{problem}");
        for (encoding, amo) in
            ENCODINGS.iter().zip(["sequential", "commander", "product", "bimander", "pairwise"].iter().cycle())
        {
            let options = format!("--encoding {encoding} --amo {amo}");
            assert_eq!(list(&options), expected, "{problem} {options}");
            let one = answer(&format!("solve {problem} --format json {options}"), stdin);
            assert!(expected.contains(&one.trim_end().to_owned()), "{problem} {options}: {one}");
        }
    }
}

#[test]
fn optima() {
    for (problem, size) in [("color", 4), ("dominating-set", 2), ("independent-set", 3)] {
        let object = &objects(&format!("solve {problem} -"), &birkhoff())[0];
        assert_eq!((&object["status"], &object["objective"]), (&json!("optimal"), &json!(size)));
    }
    assert_eq!(objects("solve bishops 8 --most", "")[0]["objective"], 14);
    // A cycle that nothing enters, one that it enters, and a vertex on its own.
    let bases = objects("all node-basis - --threads 1", "a -> b\nb -> a\nb -> c\nc -> d\nd -> c\ne\n");
    assert!(
        bases.len() == 2
            && [json!(["a", "e"]), json!(["b", "e"])]
                .iter()
                .all(|basis| bases.iter().any(|object| object["solution"] == *basis))
    );
}

#[test]
fn a_schedule_follows_the_rules() {
    counts(&[("round-robin 4", 0)], "");
    for options in ["", "--keep-symmetry"] {
        let weeks: Vec<Vec<[u8; 2]>> =
            serde_json::from_value(objects(&format!("solve round-robin 8 {options}"), "")[0]["solution"].take())
                .unwrap();
        let games: std::collections::BTreeSet<_> = weeks.iter().flatten().filter(|game| game[0] < game[1]).collect();
        assert_eq!((weeks.len(), games.len()), (7, 28));
        for team in 1..=8 {
            assert!(weeks.iter().all(|week| week.iter().filter(|game| game.contains(&team)).count() == 1));
            assert!((0..4).all(|period| weeks.iter().filter(|week| week[period].contains(&team)).count() <= 2));
        }
    }
}

#[test]
fn a_tour_is_made_of_knights_moves() {
    let grid: Vec<Vec<usize>> =
        serde_json::from_value(objects("solve knight 6x8 --closed", "")[0]["solution"].take()).unwrap();
    let place = |step: usize| {
        (0..48usize).map(|square| (square / 8, square % 8)).find(|&(row, column)| grid[row][column] == step).unwrap()
    };
    assert!(
        (1..=48)
            .map(|step| (place(step), place(step % 48 + 1)))
            .all(|(a, b)| a.0.abs_diff(b.0) * a.1.abs_diff(b.1) == 2)
    );
}

#[test]
fn the_smallest_cases() {
    counts(
        &[
            ("queens 1", 1),
            ("queens 1 --pawns 1", 0),
            ("queens 3 --pawns 99", 0),
            ("knight 1", 1),
            ("knight 1 --closed", 0),
            ("knight 9 --closed", 0),
        ],
        "",
    );
    counts(
        &[("latin 1 --pandiagonal", 1), ("all-interval 1", 1), ("bishops 1x3 --least", 1), ("round-robin 2", 1)],
        "",
    );
    counts(
        &[
            ("color -", 1),
            ("color - --colors 0", 0),
            ("color - --colors 3", 27),
            ("hamilton -", 0),
            ("euler -", 3),
            ("node-basis -", 1),
        ],
        "p edge 3 0",
    );
    counts(&[("color -", 1), ("hamilton -", 0), ("dominating-set -", 1)], "p edge 0 0");
    counts(&[("hamilton -", 2), ("hamilton - --cycle", 0), ("euler -", 2)], "a b");
    counts(&[("hamilton -", 3), ("hamilton - --cycle", 1), ("euler -", 3)], "a -> b\nb -> c\nc -> a");
}

#[test]
fn a_stopped_search_prints_the_best_so_far() {
    let rng = &mut crate::support::rng(1);
    let graph: String =
        (0..2500).map(|_| format!("v{} v{}\n", rng.random_range(0..500), rng.random_range(0..500))).collect();
    for problem in ["dominating-set", "independent-set"] {
        let outcome = run(&format!("solve {problem} - --timeout 1 --threads 1"), &graph[..]);
        assert!(
            outcome.status == 3 && outcome.stdout.contains("(the best so far; the bound is "),
            "{}",
            outcome.stdout
        );
    }
    fails("solve pigeons 30 --timeout 0.2", "", 3, "stopped by the time limit");
}

#[test]
fn names_stay_text_in_a_picture() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = command("solve hamilton - --svg");
    command.arg(folder.path().join("g.svg"));
    assert_eq!(outcome(command, "<script>,b&b\nb&b,\u{1b}[0m\n").stdout.matches('\u{1b}').count(), 0);
    let picture = std::fs::read_to_string(folder.path().join("g.svg")).unwrap();
    assert!(
        picture.starts_with("<svg ")
            && picture.contains(">&#60;script&#62;<")
            && picture.contains(">b&#38;b<")
            && !picture.contains('\u{1b}')
    );
}

#[test]
fn misuse_is_explained() {
    fails("count queens", "", 2, "needs a size or a file");
    fails("count kings 8", "", 2, "`kings` is not a problem");
    fails("count queens 0", "", 2, "must be from 1 to 4000");
    fails("count queens 4x5", "", 2, "takes one number");
    fails("count queens 8 --closed", "", 2, "--closed is an option of the problem knight");
    fails("count bishops 8", "", 2, "--least or --most");
    fails("count round-robin 5", "", 2, "even number");
    fails("solve queens 8 --assume 1", "", 2, "no variable is named");
    fails("solve queens 8 --proof p", "", 2, "applies to a CNF file");
    fails("count examples/bike.cnf --assume motor bell", "", 2, "a second argument follows it");
    fails("count - --encoding log", "1 0", 2, "applies to a problem");
    fails("encode queens 2000 --amo pairwise", "", 1, "needs more than");
    fails("count color - --colors 99999999999", "a b", 1, "more than 20000000 values");
}

#[test]
fn solve_finds_the_best_solution_under_assumptions() {
    assert!(answer("solve sudoku 4 --assume r1c1=3,r1c2!=4,r1c3=4,r1c4=2", "").starts_with("3 1 | 4 2\n"));
    // The first puzzle has a 3 there, and the second a 2.
    let puzzles = answer("solve sudoku examples/puzzles.txt --assume r1c1=2", "");
    assert_eq!(puzzles.lines().map(|line| &line[..2]).collect::<Vec<_>>(), ["no", "29", "no"]);
    let formula = "p wcnf 2 3 9\n9 1 2 0\n1 -1 0\n5 -2 0\n";
    let best = run("solve - --assume ~x1", formula);
    assert_eq!((best.status, &best.stdout[..]), (30, "o 5\ns OPTIMUM FOUND\nv 01\n"));
}
