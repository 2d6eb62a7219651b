//! WCNF files: both of their forms, the lines of the MaxSAT Evaluations, and their faults.

use rand::RngExt;

use crate::cli::{answer, fails, run, survives_damage, warns};
use crate::support::{Rng, rng, rounds};

const TOP: u64 = 1 << 50;

/// Each clause after its weight, which is `TOP` if it is hard.
type Clauses = Vec<(u64, Vec<i32>)>;

fn random_clauses(rng: &mut Rng, variables: i32, count: usize, hard_share: f64, least_length: usize) -> Clauses {
    let heaviest = [1, 9, 1 << 40][rng.random_range(0..3)];
    let clause = |_| {
        let weight = if rng.random_bool(hard_share) { TOP } else { rng.random_range(0..=heaviest) };
        let length = rng.random_range(if weight == TOP { 2 } else { least_length }..4);
        (weight, (0..length).map(|_| rng.random_range(1..=variables) * if rng.random() { 1 } else { -1 }).collect())
    };
    (0..count).map(clause).collect()
}

fn text(variables: i32, clauses: &Clauses, has_header: bool) -> String {
    let line = |(weight, literals): &(u64, Vec<i32>)| {
        let weight = if *weight == TOP && !has_header { "h".into() } else { weight.to_string() };
        format!("{weight} {}0\n", literals.iter().map(|literal| format!("{literal} ")).collect::<String>())
    };
    let first = if has_header {
        format!("p wcnf {variables} {} {TOP}", clauses.len())
    } else {
        format!("h {variables} -{variables} 0")
    };
    format!("c a note\n{first}\n{}", clauses.iter().map(line).collect::<String>())
}

/// At least `TOP` if a hard clause fails.
fn cost(clauses: &Clauses, is_true: impl Fn(usize) -> bool) -> u64 {
    let holds = |literal: &i32| is_true(literal.unsigned_abs() as usize - 1) == (*literal > 0);
    clauses.iter().filter(|clause| !clause.1.iter().any(holds)).map(|clause| clause.0).sum()
}

/// The cost of the `o` line, after a check that the `v` line has it.
fn checked_cost(printed: &str, clauses: &Clauses) -> u64 {
    let rest = |start: &str| printed.lines().find_map(|line| line.strip_prefix(start)).expect(printed);
    let claimed = rest("o ").parse().unwrap();
    assert_eq!(cost(clauses, |variable| rest("v ").as_bytes()[variable] == b'1'), claimed, "{printed}");
    claimed
}

#[test]
fn optima_and_counts_are_those_of_brute_force() {
    let mut refuted = 0;
    for seed in 0..rounds(60) {
        let mut clauses = random_clauses(&mut rng(seed), 13, 90, [0.0, 0.2, 0.45][seed as usize % 3], 0);
        // Soft clauses with opposite literals share a term of the cost.
        for at in (0..seed as usize).filter(|&at| clauses[at % 40].0 < TOP).collect::<Vec<_>>() {
            let (weight, literals) = &clauses[at % 40];
            clauses.push((*weight, literals.iter().rev().map(|literal| -literal).collect()));
        }
        let costs: Vec<u64> = (0..1 << 13).map(|bits| cost(&clauses, |variable| bits >> variable & 1 == 1)).collect();
        let (least, text) =
            (costs.iter().copied().min().filter(|&least| least < TOP), text(13, &clauses, seed % 2 == 0));
        let solved = run(&format!("solve - --threads {}", 1 + seed % 2), &text[..]);
        if least.is_some() {
            assert_eq!((solved.status, Some(checked_cost(&solved.stdout, &clauses))), (30, least), "{text}");
            assert!(solved.stdout.contains("\ns OPTIMUM FOUND\n"));
        } else {
            assert_eq!((solved.status, &solved.stdout[..]), (20, "s UNSATISFIABLE\n"), "{text}");
            refuted += 1;
        }
        let best = costs.iter().filter(|&&cost| Some(cost) == least).count();
        assert_eq!(answer("count -", &text[..]), format!("{best}\n"), "{text}");
    }
    assert!((1..rounds(25)).contains(&refuted), "{refuted}");
}

#[test]
fn a_stopped_run_gives_its_best_solution() {
    let clauses = random_clauses(&mut rng(3), 300, 9000, 0.0, 2);
    let stopped = run("solve - --timeout 1", text(300, &clauses, true));
    assert!(stopped.status == 10 && stopped.stdout.contains("\ns SATISFIABLE\n"), "{}", stopped.stderr);
    assert!(checked_cost(&stopped.stdout, &clauses) > 0);
}

#[test]
fn a_header_without_a_top_weight_makes_every_clause_soft() {
    assert_eq!(run("solve -", "p wcnf 1 2\n9 1 0\n7 -1 0\n").stdout, "o 7\ns OPTIMUM FOUND\nv 1\n");
}

#[test]
fn soft_clauses_alone_need_a_hint() {
    let soft = "1 2 0\n2 -2 0\n";
    assert_eq!(answer("count - --input-format wcnf", soft), "2\n");
    assert_eq!(warns("count -", format!("c {{\"nsofts\": 2}}\n{soft}"), "soft clauses"), "2\n");
}

#[test]
fn faults_have_a_line_and_a_cause() {
    for (text, message) in [
        ("p wcnf 2 2 9\n9 1 0\n", "1: the header announces 2 clauses, but the file has 1"),
        ("p wcnf 2 1 9\n9 3 0\n", "2: the header announces 2 variables"),
        ("p wcnf 2 2 9\n9 1\n1 2 0\n", "2: this clause lacks its closing 0"),
        ("h 1 0\nh 2 0\n1.5 1 0\n", "3: a clause must begin with `h` or a whole weight"),
        ("h 1 0\nh 2 0\n-3 1 0\n", "3: a clause must begin with `h` or a whole weight"),
        ("h 1 0\nh 2 0\n1 x 0\n", "3: expected a literal or 0"),
        ("h 1 0\n2305843009213693952 1 0\n1 1 0\n", "3: the soft clauses can weigh at most 2^61"),
        ("h 99999999 0\n", "1: `99999999` is past the limit"),
    ] {
        fails("solve -", text, 1, &format!("<stdin>:{message}"));
    }
    survives_damage(
        &[("count", "p wcnf 3 3 9\n9 1 2 0\n2 -1 0\n3 -2 3 0\n"), ("count", "h 1 2 0\nh 1 3 0\n2 -1 0\n")],
        40,
    );
}
