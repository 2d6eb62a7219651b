//! Feature models in UVL.

use std::fmt::Write;

use rand::RngExt;
use ternsat::{Cnf, Options};

use super::{answer, fails, survives_damage, warns};
use crate::conformance::listed;
use crate::support::{Rng, rng};

type Test = Box<dyn Fn(u32) -> bool>;

/// A model's text, and what it says of a set of features, which has a bit for each.
#[derive(Default)]
struct Family {
    text: String,
    features: u32,
    tests: Vec<Test>,
}

impl Family {
    fn add_feature(&mut self, rng: &mut Rng, depth: usize, most: u32) -> u32 {
        let own = self.features;
        self.features += 1;
        let attributes =
            ["", "", " {abstract}", " {price 3, note 'a, b}', more {x [1, 2]}} // a remark"][rng.random_range(0..4)];
        writeln!(self.text, "{}\"f {own}\"{attributes}", "\t".repeat(depth)).unwrap();
        while self.features < most && (own == 0 || rng.random_ratio(1, 3)) {
            let (low, high) = (rng.random_range(0..4), rng.random_range(0..3));
            let (keyword, range) = match rng.random_range(0..9) {
                0 => ("mandatory".into(), None),
                1 | 2 => ("optional".into(), Some(0..=99)),
                3 => ("or".into(), Some(1..=99)),
                4 => ("alternative".into(), Some(1..=1)),
                5 => (format!("[{low}]"), Some(low..=low)),
                6 => (format!("[{low}..*]"), Some(low..=99)),
                _ => (format!("[{}..{}]", low / 2, low / 2 + high), Some(low / 2..=low / 2 + high)),
            };
            writeln!(self.text, "{}{keyword}", "\t".repeat(depth + 1)).unwrap();
            let mut members = 0u32;
            while members == 0 || self.features < most && rng.random_ratio(3, 4) {
                members |= 1 << self.add_feature(rng, depth + 2, most);
            }
            self.tests.push(Box::new(move |set| match &range {
                _ if set >> own & 1 == 0 => set & members == 0,
                None => set & members == members,
                Some(range) => range.contains(&(set & members).count_ones()),
            }));
        }
        own
    }

    /// With its precedence, from 0 for `<=>`. It has parentheses only where they are needed.
    fn constraint(&self, rng: &mut Rng, depth: usize) -> (String, usize, Test) {
        if depth == 0 || rng.random_ratio(1, 4) {
            let feature = rng.random_range(0..self.features);
            return (format!("\"f {feature}\""), 4, Box::new(move |set| set >> feature & 1 == 1));
        }
        let operator = rng.random_range(0..5);
        let mut operand = |least: usize| {
            let (text, precedence, test) = self.constraint(rng, depth - 1);
            (if precedence < least { format!("({text})") } else { text }, test)
        };
        let ((left, a), (right, b)) = (operand(operator), operand(operator + 1));
        let apply: [fn(bool, bool) -> bool; 5] =
            [|a, b| a == b, |a, b| !a || b, |a, b| a || b, |a, b| a && b, |a, _| !a];
        let text =
            ["<=>", "=>", "|", "&"].get(operator).map_or(format!("!{left}"), |sign| format!("{left} {sign} {right}"));
        (text, operator, Box::new(move |set| apply[operator](a(set), b(set))))
    }
}

#[test]
fn random_models_against_their_meaning() {
    let mut solvable = 0;
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let mut family = Family { text: "namespace Shop\n/* a\nremark */\nfeatures\n".into(), ..Family::default() };
        family.add_feature(rng, 1, 2 + seed as u32 % 10);
        family.text += "\nconstraints\n";
        for _ in 0..rng.random_range(0..3) {
            let (text, _, test) = family.constraint(rng, 3);
            writeln!(family.text, "\t{text}").unwrap();
            family.tests.push(test);
        }
        let products =
            (0..1 << family.features).filter(|set| set & 1 == 1 && family.tests.iter().all(|test| test(*set)));
        let mut expected: Vec<String> =
            products.map(|set| (0..family.features).map(|at| (set >> at & 1).to_string()).collect()).collect();
        expected.sort();
        let (cnf, _) = Cnf::read(family.text.as_bytes(), "f").unwrap();
        assert_eq!(listed(&cnf, &Options::new()), expected, "{}", family.text);
        assert_eq!(ternsat::explain(&cnf, &Options::new()).unwrap().is_some(), expected.is_empty(), "{}", family.text);
        solvable += usize::from(!expected.is_empty());
    }
    assert!(solvable > 150, "{solvable}");
}

#[test]
fn large_groups_show_no_helper() {
    let model = |group: &str| {
        format!("features\n R\n  {group}\n{}", (0..40).map(|at| format!("   F{at}\n")).collect::<String>())
    };
    for (group, count) in
        [("alternative", 40u64), ("[2..3]", 780 + 9880), ("[39..*]", 41), ("[41]", 0), ("or", (1 << 40) - 1)]
    {
        assert_eq!(answer("count -", model(group)), format!("{count}\n"));
    }
    assert_eq!(answer("sample -", model("alternative")).trim().len(), 41);
    assert_eq!(
        answer("explain - --assume F3,F30,!F7", model("alternative")),
        "these cannot hold together:\nassumed  F3\nassumed  F30\nline 3   R allows at most 1 of F0, F1, F2, F3, F4, F5, F6, F7 and 32 more\n"
    );
}

const PAIR: &str = "features\n\tR\n\t\toptional\n\t\t\ta\n\t\t\tb\n";

#[test]
fn what_files_have() {
    for (text, count) in [
        (format!("\u{feff}// a remark\n\ninclude\n\tBoolean.group-cardinality\n{PAIR}").replace('\n', "\r\n"), 4),
        (PAIR.replace('\t', "  ").replace("  a", "  Boolean a") + "constraints\n", 4),
        (PAIR.replace("\tR", "\tR {constraint a => b}"), 3),
        (PAIR.replace("\tR", "\tR {\n x 1,\n constraints [a | b, !(a & b)]\n}"), 2),
        (format!("namespace N\n{PAIR}constraints\n\t(N.a |\n\"b\")"), 3),
        ("features\n\t\"or\"\n\t\tor\n\t\t\tfeatures\n\t\t\tgröße".into(), 3),
    ] {
        assert_eq!(answer("count -", &text[..]), format!("{count}\n"), "{text}");
    }
    assert_eq!(
        warns("count -", format!("{PAIR}constraints\n\ta => b => a"), ":7:9: in UVL `a => b => c` means"),
        "2\n"
    );
    assert_eq!(answer("minimize - --format expression", format!("{PAIR}constraints\n\ta")), "R & a\n");
    // These are expressions.
    assert_eq!(answer("count -", "features & namespace\n") + &answer("count -", "features\nbell | horn\n"), "1\n3\n");
}

#[test]
fn faults_and_higher_levels_are_refused() {
    let constrained = |constraint: &str| format!("{PAIR}constraints\n\t{constraint}\n");
    for (text, cause) in [
        (format!("include\n\tArithmetic.*\n{PAIR}"), ":2:2: what this line includes belongs to UVL's Arithmetic level"),
        (PAIR.replace("\ta", "\t#remark\n\t\t\ta"), ":4:4: "),
        (PAIR.replace("\n\t", "\n"), ":2:1: expected a section"),
        (PAIR.replace("\ta", "\tInteger a"), ":4:4: a feature of type Integer belongs to UVL's Type level"),
        (
            PAIR.replace("\ta", "\ta cardinality [1..3]"),
            ":4:6: a feature cardinality belongs to UVL's Arithmetic level",
        ),
        (constrained("a.price + b.price < 5"), "the operator `+` belongs to UVL's Arithmetic level"),
        (constrained("sum(price) < 5"), "the function `sum` belongs to UVL's Arithmetic level"),
        (constrained("a == 'x'"), "a constraint on a string belongs to UVL's Type level"),
        (format!("imports\n\tother as o\n{PAIR}"), ":2:2: ternsat does not read a model that imports others"),
        (constrained("a => c"), ":7:7: no feature is named \"c\""),
        (constrained("a =>"), ":7:4: the constraint ends after `=>`"),
        (constrained("(a | b"), ":7:2: this `(` is never closed"),
        (constrained("a b"), ":7:4: expected `&`, `|`, `=>` or `<=>`"),
        (constrained(&"(".repeat(20_000)), "nested at most 10000 deep"),
        (format!("{PAIR}a => b\n"), ":6:1: expected a section"),
        (format!("{PAIR}\tS\n"), ":6:2: this is a second root"),
        (format!("{PAIR}\t\t\ta\n"), ":6:4: line 4 has a feature named \"a\" already"),
        (format!("{PAIR}\t\t c\n"), ":6:4: this line is indented like none"),
        (format!("{PAIR}\t\t\t\tc\n"), ":6:5: expected mandatory, optional"),
        (format!("{PAIR}\t\tor\n"), ":6:3: this group has no feature"),
        (PAIR.replace("optional", "[3..1]"), ":3:3: expected a rising range"),
        (PAIR.replace("\tR", "\tR {x 1 constraint a}"), ":2:9: expected an attribute `constraint"),
        ("namespace N\n".into(), "the file ends without a feature"),
    ] {
        fails("count -", text, 1, cause);
    }
    survives_damage(
        &[
            ("count", include_str!("../../../examples/coffee.uvl")),
            ("count", &PAIR.replace("\tR", "\tR {constraints [a, !b], x 'y'}")),
        ],
        60,
    );
}
