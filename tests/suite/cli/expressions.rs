//! Boolean expressions, in files and after `-e`.

use rand::RngExt;
use rand::seq::IndexedRandom;
use ternsat::{Cnf, Options};

use super::{Outcome, answer, command, fails, outcome, run, survives_damage, warns};
use crate::dimacs::packed;
use crate::support::{Rng, expand_all, rng};

/// Each name, and how it is written.
const NAMES: [(&str, &str); 7] = [
    ("a", "a"),
    ("x1", "x1"),
    ("bus[3]", "bus[3]"),
    ("car.door", "car.door"),
    ("größe", "größe"),
    ("or \"so\"", r#""or \"so\"""#),
    ("nota", "\"nota\""),
];

struct Operator {
    precedence: u8,
    /// Its value for the operands 00, 01, 10 and 11.
    values: [u8; 4],
    spellings: &'static [&'static str],
    /// Whether it may stand without parentheses to the left of itself, and to the right.
    chains: [bool; 2],
}

const fn operator(precedence: u8, values: [u8; 4], chains: [bool; 2], spellings: &'static [&str]) -> Operator {
    Operator { precedence, values, spellings, chains }
}

static OPERATORS: [Operator; 10] = [
    operator(5, [0, 0, 0, 1], [true, true], &["&", "&&", "*", "∧", "/\\", " and ", " AND "]),
    operator(5, [1, 1, 1, 0], [false, false], &[" nand ", "↑"]),
    operator(4, [0, 1, 1, 0], [true, true], &["^", "⊕", " Xor "]),
    operator(4, [1, 0, 0, 1], [true, true], &[" xnor "]),
    operator(3, [0, 1, 1, 1], [true, true], &["|", "||", "+", "∨", "\\/", " or "]),
    operator(3, [1, 0, 0, 0], [false, false], &[" NOR ", "↓"]),
    operator(2, [1, 1, 0, 1], [false, true], &["->", "=>", "-->", "→", "⇒", " implies "]),
    operator(2, [1, 0, 1, 1], [true, false], &["<- ", "←"]),
    operator(1, [1, 0, 0, 1], [true, true], &["<->", "<=>", "=", "==", "↔", " iff "]),
    operator(1, [0, 1, 1, 0], [true, true], &["!=", "≠"]),
];

enum Tree {
    Name(usize),
    Constant(bool),
    Not(Box<Tree>),
    Binary(&'static Operator, Box<[Tree; 2]>),
}

impl Tree {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        match rng.random_range(if depth == 0 { 0..8 } else { 6..30 }) {
            0 => Self::Constant(rng.random()),
            1..8 => Self::Name(rng.random_range(0..NAMES.len())),
            8..12 => Self::Not(Self::random(rng, depth - 1).into()),
            _ => Self::Binary(OPERATORS.choose(rng).unwrap(), [(); 2].map(|()| Self::random(rng, depth - 1)).into()),
        }
    }

    fn value(&self, of_name: &dyn Fn(usize) -> bool) -> bool {
        match self {
            Self::Name(name) => of_name(*name),
            Self::Constant(value) => *value,
            Self::Not(inner) => !inner.value(of_name),
            Self::Binary(operator, sides) => {
                operator.values[2 * usize::from(sides[0].value(of_name)) + usize::from(sides[1].value(of_name))] == 1
            }
        }
    }

    /// With few more parentheses than it needs. Adds the names that are new to `order`.
    fn text(&self, needs_parentheses: bool, rng: &mut Rng, order: &mut Vec<usize>) -> String {
        let text = match self {
            Self::Name(name) => {
                order.extend((!order.contains(name)).then_some(*name));
                NAMES[*name].1.to_owned()
            }
            Self::Constant(value) => [["0", "1"], ["false", "TRUE"]].choose(rng).unwrap()[usize::from(*value)].into(),
            Self::Not(inner) => {
                let inner = inner.text(matches!(**inner, Self::Binary(..)), rng, order);
                ["!@", "~@", "-@", "¬@", "not @", "@'"].choose(rng).unwrap().replace('@', &inner)
            }
            Self::Binary(operator, sides) => {
                let [left, right] = [0, 1].map(|side| {
                    let is_looser = |inner: &Operator| {
                        inner.precedence < operator.precedence
                            || inner.precedence == operator.precedence
                                && !(std::ptr::eq(inner, *operator) && operator.chains[side])
                    };
                    sides[side].text(matches!(&sides[side], Self::Binary(inner, _) if is_looser(inner)), rng, order)
                });
                let [before, after] = [(); 2]
                    .map(|()| *["", "", " ", " ", "\t", "\n", " # note\r\n", " /* note */ "].choose(rng).unwrap());
                format!("{left}{before}{}{after}{right}", operator.spellings.choose(rng).unwrap())
            }
        };
        if needs_parentheses || rng.random_ratio(1, 10) { format!("({text})") } else { text }
    }
}

/// A text of some statements, its names in order, and the rows in which it is true.
fn random_case(seed: u64) -> (String, Vec<&'static str>, Vec<String>) {
    let rng = &mut rng(seed);
    let trees: Vec<Tree> = (0..rng.random_range(1..4)).map(|_| Tree::random(rng, 4)).collect();
    let mut order = Vec::new();
    let line = |tree: &Tree| tree.text(false, rng, &mut order) + ["\n", ";\r\n", "\n\n"][seed as usize % 3];
    let text = trees.iter().map(line).collect();
    let holds = |row: &String| {
        let of_name = |name| row.as_bytes()[order.iter().position(|&other| other == name).unwrap()] == b'1';
        trees.iter().all(|tree| tree.value(&of_name))
    };
    let rows = expand_all(["-".repeat(order.len())]).into_iter().filter(holds).collect();
    (text, order.iter().map(|&name| NAMES[name].0).collect(), rows)
}

/// Runs the command with these arguments, and then each of the others as it is.
fn with(args: &str, others: &[&str]) -> Outcome {
    let mut command = command(args);
    command.args(others);
    outcome(command, "")
}

#[test]
fn random_expressions_have_their_truth_tables() {
    for seed in 0..1500 {
        let (text, names, rows) = random_case(seed);
        let cnf = Cnf::from_expression(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!((1..).map_while(|variable| cnf.name(variable)).eq(names), "{text}");
        let options = Options::new().threads(1);
        let set = ternsat::solutions(&cnf, &options).unwrap();
        assert_eq!(expand_all(set.cubes().map(|cube| cube.to_string())), rows, "{text}");
        // Each auxiliary has exactly one value, so the bare clauses have as many solutions.
        let mut bare = Cnf::new(cnf.variables()).unwrap();
        cnf.clauses().for_each(|clause| bare.add_clause(&clause).unwrap());
        assert_eq!(ternsat::count(&bare, &options).unwrap(), rows.len().into(), "{text}");
        // Without any operator but `not`, several lines are a list of words.
        if text.contains(['&', '|', '^', '=', '>']) {
            assert_eq!(Cnf::read(text.as_bytes(), "file").map(|(cnf, _)| cnf).ok(), Some(cnf), "{text}");
        }
    }
}

#[test]
fn every_verb_takes_an_expression() {
    let folder = tempfile::tempdir().unwrap();
    let solved = folder.path().join("solved");
    for (text, _, rows) in (0..12).map(random_case) {
        let expected = format!("{}\n", rows.len());
        assert_eq!(with("count -q -e", &[&text]).stdout, expected, "{text}");
        assert_eq!(expand_all(with("all -q -e", &[&text]).stdout.lines()), rows, "{text}");
        assert_eq!(answer("count -", with("encode -e", &[&text]).stdout), expected, "{text}");
        assert_eq!(answer("set size - -q --input-format expression", &text[..]), expected, "{text}");
        let solution = with("solve -e", &[&text]);
        assert_eq!(solution.status, if rows.is_empty() { 20 } else { 10 });
        std::fs::write(&solved, &solution.stdout).unwrap();
        if !rows.is_empty() {
            assert_eq!(with("decode -e", &[&text, solved.to_str().unwrap()]).stdout, solution.stdout, "{text}");
            assert_eq!(answer(&format!("decode -q - {}", solved.display()), &text[..]), solution.stdout, "{text}");
        }
    }
    fails("decode -e a&b|c&d -", "s SATISFIABLE\nv 1 -2 3 -4 0\n", 1, "does not satisfy");
}

#[cfg(unix)]
#[test]
fn a_comparison_keeps_its_operands_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let results = folder.path().join("results");
    let args = "compare -e a&!a examples/alarm.txt -e a^b --solvers cdcl --seeds 1 --format csv -q --results";
    let table = answer(&format!("{args} {}", results.display()), "");
    let places = [",a&!a,", ",examples/alarm.txt,", ",a^b,"].map(|name| table.find(name).unwrap());
    assert!(places.is_sorted(), "{table}");
    fails("compare queens 4 -e a", "", 2, "-e cannot go with a problem");
}

#[test]
fn the_option_and_the_names() {
    assert_eq!(answer("all -e -a -e !b --expression=c|!c -e d&0|1 --format csv", ""), "a,b,c,d\n0,0,-,-\n");
    assert_eq!(answer("count -e a&b|c --assume !c --project a", ""), "1\n");
    assert_eq!([answer("count -e 0", ""), answer("count -e 1", "")], ["0\n", "1\n"]);
    assert_eq!(answer("count -e é&!e\u{301} --code-page windows-1251", ""), "0\n");
    assert_eq!(answer(r#"all -e "\u00e9\u{e9}\\"&“b” --format csv"#, ""), "éé\\,b\n1,1\n");
    fails("count -e a&b|c&d --assume 5", "", 2, "there is no variable 5: the formula has 4 variables");
    fails("count -e a| -e b", "", 1, "<expression>:1:3: expected a name");
    fails("count -e a -e &b", "", 1, "<expression>:2:1: expected a name");
    fails("count -e a examples/bike.cnf", "", 2, "cannot be used with");
    fails("count a&b", "", 1, "pass an expression with -e");
}

#[test]
fn clauses_are_written_as_they_are() {
    let encoded = answer("encode -", "(a | !b | c) & !(a & c)\nb -> c\na = b & 1\n");
    assert_eq!(encoded, "c 1 a\nc 2 b\nc 3 c\np cnf 3 5\n1 -2 3 0\n-1 -3 0\n-2 3 0\n1 -2 0\n-1 2 0\n");
    let cnf = Cnf::from_expression("a & (b & c) | d").unwrap();
    assert_eq!(cnf.clauses().collect::<Vec<_>>(), [&[1, -5][..], &[2, -5], &[3, -5], &[-1, -2, -3, 5], &[4, 5]]);
}

#[test]
fn files_that_begin_like_other_formats() {
    let files = [
        ("c & d", 1),
        ("p | q\ncat | !q", 4),
        ("set & !reset", 1),
        ("/* note */ array[3] | b;", 3),
        ("% note\n-x1 = x2;", 2),
        ("x | d", 3),
        ("x2\n| x1\n| x10\n", 7),
        ("X1 | X10", 3),
        ("-x1\nx0 | x1", 1),
        ("f = 0", 1),
        ("g = a & b | c\nf = 1\n", 8),
        ("x -> y\nx\n", 1),
        ("!a", 1),
        ("| a & !b\n| \"odd name\" & c\n", 7),
        ("f =\n  | a\n  | b\ng = (\n a\n) \\\n & b", 4),
        ("\u{feff}a or b\r\nnot a\r\n", 1),
    ];
    for (text, count) in files {
        assert_eq!(answer("count -", text), format!("{count}\n"), "{text}");
    }
    assert_eq!(answer("all - --format csv", b"\xacT\xfcr & b\n"), "Tür,b\n0,1\n");
    assert_eq!(answer("count -", format!("// note\n{}b\n", "\"ä, ö\" or ".repeat(10_000))), "3\n");
    for archive in packed(b"a | b\n") {
        assert_eq!(answer("count -", archive), "3\n");
    }
}

#[test]
fn other_files_are_no_expressions() {
    for (text, count) in [("c = note\n1 2 0\n", 3), ("a | b | f\n0 | 0 | 1\n1 | 0 | 0\n1 | 1 | 0\n0 | 1 | 0\n", 1)] {
        assert_eq!(answer("count -", text), format!("{count}\n"), "{text}");
    }
    let others = [
        "To be or not to be",
        "Hello world!",
        "Not Found",
        "ann\nbob\neve\n",
        "R&D,staff\nx,y\n",
        "name;unit\nbob;R&D\n",
        "a -- b\nb -- c\n",
        "1 -> 2\n2 -> 3\n",
        "| a | b |\n| u, v | w |\n",
        "c & d\n2 y 0\n",
        "p cnf 2 1\n1 & 2 0\n",
    ];
    for text in others {
        fails("count -", text, 1, "expected a literal or 0");
    }
    fails("count -", "a -> b 3\nb -> c 4\n", 1, "ternsat solve color FILE");
    fails("count -", "digraph {\na -> b\n}\n", 1, "ternsat solve color FILE");
}

#[test]
fn doubts_are_named() {
    let files = [
        ("Killed\n", "of one word"),
        ("not b\n", "of one word"),
        ("a -> b\nb -> c\n", "not as the edges of a graph"),
        ("name|town\nann|rome\n", "looks like a list"),
        ("ann\nbob\nR&D\neve\nkim\n", "looks like a list"),
        ("x | y\nx -> d\n", "as a truth table, not as a Boolean expression"),
    ];
    for (text, warning) in files {
        warns("count -", text, warning);
        answer("count - --input-format expression", text);
    }
    warns("count -", "a == b && c", "<stdin>:1:3: this comparison takes all");
    warns("count -", "a = b = c", "<stdin>:1:7: taking a chain");
    warns("count -", "A + BC", "<stdin>:1:5: taking `BC` as one variable");
    answer("count -", "(a == b) && c\nf == a & b\n(a = b) = c\na <-> b <-> c\nA + \"BC\"");
}

#[test]
fn faults_have_a_line_and_a_column() {
    let faults = [
        ("a & & b", "1:5: expected a name, 0, 1 or `(` after `&`, found `&`"),
        ("a and\n\n# note", "1:6: expected a name, 0, 1 or `(` after `and`, found the end of the expression"),
        ("# note\n\n   (a | b", "3:4: this `(` is never closed"),
        ("(a | b\nc", "1:1: this `(` is not closed where its line ends"),
        ("(a | b; c)", "1:1: this `(` is not closed before the `;`"),
        ("a | b\r\nc & d)", "2:6: this `)` closes nothing"),
        ("road-frame & b", "1:5: expected an operator between two operands, found `-`"),
        ("A'B + C", "1:3: expected an operator between two operands, found `B`"),
        ("a & 2b", "1:5: `2b` is neither a name nor 0 or 1"),
        ("a & b <= c", "1:7: `<=` is no operator"),
        ("a ∧ b\u{305}", "1:6: `\\u{305}` is no operator"),
        ("a nand b nand c", "1:10: `nand` after `nand` can be read in two ways"),
        ("a -> b <- c", "1:8: `<-` after `->` can be read in two ways"),
        ("a & \"b\nc\"", "1:5: this name lacks its closing quote"),
        ("a & \"b\\q\"", "1:7: this backslash begins no escape"),
        ("a & \"b\\n1 0\"", "1:5: a name cannot be blank, or hold a line end or a null character"),
        ("a & b /* c", "1:7: this comment is never closed"),
    ];
    for (text, message) in faults {
        fails("count -", text, 1, &format!("error: <stdin>:{message}\n"));
    }
    assert_eq!(with("count -e", &[""]).stderr, "error: <expression>:1:1: the expression is empty\n");
    assert_eq!(
        run("count -", "猫\t& \x1b").stderr,
        "error: <stdin>:1:5: `\\u{1b}` is no operator\n  猫 &\n       ^\n  help: it begins a terminal's colour code; save the text without colours\n"
    );
    let long = run("count -", format!("{0}){0}", "a & b | ".repeat(10_000))).stderr;
    assert!(long.starts_with("error: <stdin>:1:80001: ") && long.len() < 250, "{long}");
}

#[test]
fn nesting_has_a_limit_and_chains_have_none() {
    let nested = |depth: usize| format!("{}b{}", "!(a ^ ".repeat(depth), ")".repeat(depth));
    assert_eq!(Cnf::from_expression(&nested(10_000)).unwrap().variables(), 10_001);
    fails("count -", nested(10_001), 1, ":1:60002: parentheses can be nested at most 10000 deep");
    fails("count -", "(".repeat(1_000_000), 1, ":1:10001: parentheses can be nested at most 10000 deep");
    let names: Vec<String> = (0..100_000).map(|number| format!("v{number}")).collect();
    for (operator, clauses) in [(" and ", 100_000), ("\n| ", 1), ("->", 1), ("<-", 1), ("^", 399_994)] {
        let (cnf, warnings) = Cnf::read(names.join(operator).as_bytes(), "chain").unwrap();
        assert_eq!((cnf.clauses().len(), warnings), (clauses, vec![]), "{operator}");
    }
    assert_eq!(answer("all -", format!("{}a{}", "!".repeat(100_001), "'".repeat(100_000))), "0\n");
}

#[test]
fn damaged_expressions_give_an_error_or_an_answer() {
    let samples = [include_str!("../../../examples/alarm.txt"), "(a[1] ∧ \"b\\\"\") <-> c.d' /* e */ xor 1;\n"];
    survives_damage(&samples.map(|sample| ("count", sample)), 60);
    let pieces = [
        "a", "b[", "]", ".", "(", ")", "&", "|", "!", "-", ">", "<", "=", "'", "\"", "\\", "\\u", "{", "}", "1", "é",
        "“", "”", "\u{301}", "/*", "*/", "#", ";", ",", " ", "\n", "\r", "\0", " nor ", "c ", "f", "x",
    ];
    for seed in 0..10_000 {
        let rng = &mut rng(seed);
        let text: String = (0..rng.random_range(0..12)).map(|_| *pieces.choose(rng).unwrap()).collect();
        for read in [Cnf::from_expression(&text).map(drop), Cnf::read(text.as_bytes(), "file").map(drop)] {
            assert!(!matches!(read, Err(ternsat::Error::Internal(_))), "{text:?}");
        }
    }
}
