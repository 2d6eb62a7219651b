//! The DIMACS reader: what it takes, what it refuses, and that nothing makes it panic.

use std::io::{Read, Write};

use rand::RngExt;
use ternsat::{Cnf, DimacsReader, Error, Options};

use crate::support::formulas::{Formula, literal};
use crate::support::rng;

const CLEAN: &str = "c a note\np cnf 4 3\n1 -2 0\n2 3 -4 0\n-1 4 0\n";

fn read(bytes: impl AsRef<[u8]>) -> ternsat::Result<Cnf> {
    DimacsReader::new().read(bytes.as_ref(), "f.cnf")
}

fn count(text: &str) -> String {
    ternsat::count(&read(text).unwrap(), &Options::new()).unwrap().to_string()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read(bytes).unwrap_err().to_string()
}

pub fn packed(text: &[u8]) -> [Vec<u8>; 3] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1)).unwrap();
    [&mut gzip as &mut dyn Write, &mut bzip, &mut xz].into_iter().for_each(|packer| packer.write_all(text).unwrap());
    [gzip.finish().unwrap(), bzip.finish().unwrap(), xz.finish().unwrap()]
}

#[test]
fn untidy_files_read_as_the_clean_one() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{CLEAN}");
    let texts = [
        format!("{CLEAN}%\n0\n\n"),
        format!("{CLEAN}0\n"),
        format!("{CLEAN}\x1a"),
        format!("p cnf 4 3\n{CLEAN}p cnf 4 3\n"),
        format!("c independent\nc ind is a word\nc p\nc weights are absent\ncomment\n{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', " \n\n "),
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replace(" 0\n", " 0 c why\n"),
        CLEAN.replace("p cnf 4 3", "P  CNF 4 3 2"),
        CLEAN.replace("p cnf 4 3\n", ""),
        CLEAN.replace("2 3 -4", "+2\nc inside\n3\n-4\n"),
        CLEAN.replace("0\n", "0 "),
        CLEAN.trim_end().into(),
        CLEAN.trim_end_matches("0\n").into(),
        marked.clone(),
    ];
    let mut files: Vec<Vec<u8>> = texts.map(String::into_bytes).into();
    files.push([b"c \xff\xfe\0\x80\n", CLEAN.as_bytes()].concat());
    files.extend(
        [&marked, CLEAN].iter().flat_map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]),
    );
    files.extend(packed(CLEAN.as_bytes()));
    files.extend(packed(&utf16(&marked, u16::to_le_bytes)));
    let (first, second) = CLEAN.as_bytes().split_at(22);
    files.extend(packed(first).into_iter().zip(packed(second)).map(|(first, second)| [first, second].concat()));
    let expected = Cnf::from_clauses([&[1, -2][..], &[2, 3, -4], &[-1, 4]]).unwrap();
    for file in files {
        assert_eq!(read(&file).map_err(|error| error.to_string()), Ok(expected.clone()), "{}", file.escape_ascii());
    }
}

#[test]
fn odd_clauses_have_their_logical_meaning() {
    assert_eq!(count("p cnf 2 1\n1 1 2 0\n"), "3");
    assert_eq!(count("p cnf 2 1\n1 -1 0\n"), "4");
    assert_eq!(count("p cnf 2 2\n1 0\n-1 0\n"), "0");
    assert_eq!(count("p cnf 2 2\n1 2 0\n0\n"), "0");
    assert_eq!(count("p cnf 2 2\n0\n1 2 0\n0\n"), "0");
    assert_eq!(count("p cnf 3 0\n"), "8");
    assert_eq!(count("p cnf 3 0\n0\n"), "8");
    assert_eq!(count("p cnf 70 1\n1 0\n"), (1u128 << 69).to_string());
    assert_eq!(count("1 -5 0\n"), "24");
    assert_eq!(count("1 -5\n"), "24");
    assert_eq!(count("1 -5 0\n%\n0\n"), "24");
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        ("c\np cnf 2 3\n1 0\n2 0\n", "2: the header announces 3 clauses, but the file has 2"),
        ("p cnf 2 3\n1 0\n2 0\n%\n0\n", "1: the header announces 3 clauses, but the file has 2"),
        ("p cnf 2 1\n1 0\n2 0\n", "1: the header announces 1 clauses, but the file has 2"),
        (
            "p cnf 2 2\r\n1 0\r\n1 -3 0\r\nc padding\r\n",
            "3: the header announces 2 variables, but the file names variable 3",
        ),
        ("1 0\n-3 0\np cnf 2 2\n", "2: the header announces 2 variables, but the file names variable 3"),
        ("p cnf 2 1\np cnf 3 1\n1 0\n", "2: this header has 3 variables and 1 clauses, but that on line 1 has 2 and 1"),
        ("p cnf 2\n1 0\n", "1: the header must be `p cnf VARIABLES CLAUSES`"),
        ("p cnf -2 1\n", "1: the header must be"),
        ("p cnf 99999999999999999999 1\n", "1: the header announces more than the limit of 100000000 variables"),
        ("p cnf 1 99999999999999\n1 0\n", "1: the header announces 99999999999999 clauses"),
        ("1 -2147483648 0\n", "1: `-2147483648` is past the limit"),
        ("p cnf 2 1\r\r1 2.5 0\r", "3: expected a literal or 0, found `2.5`"),
        ("p cnf 2 1\n1 -0 2 0\nc padding\n", "2: expected a literal or 0, found `-0`"),
        ("p cnf 2 1\n1 0\n%\n2 0\n", "4: found `2` after the closing `%` on line 3"),
        ("p wcnf 2 1 9\n9 1 0\n", "1: this is WCNF"),
        ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "2: quantifiers (QDIMACS) are not supported"),
        ("p cnf 2 1\nc p show 1 -2 0\n1 0\n", "2: expected a variable to project on, found `-2`"),
        ("p cnf 2 1\n1 0\nc ind 3 0\n", "3: the header announces 2 variables, but the projection names variable 3"),
        ("p edge 2 1\ne 1 2\n", "1: this is a DIMACS graph"),
        ("1 2\n-1 3\n", "1: no clause is ended by 0"),
        ("0110\n", "1: expected a literal, found `0110`"),
        ("", "1: the file has no header and no clauses"),
    ];
    for (text, expected) in cases {
        let message = refusal(text);
        assert!(message.starts_with(&format!("f.cnf:{expected}")), "{text:?} gave {message}");
    }
}

#[test]
fn the_header_can_be_ignored() {
    let lenient = |text: &str| DimacsReader::new().ignore_header(true).read(text.as_bytes(), "f").unwrap();
    assert_eq!(lenient("p cnf 2 9\n1 -3 0\n"), Cnf::from_clauses([[1, -3]]).unwrap());
    assert_eq!(lenient("p cnf 5 1\n1 0\n2 0\n").variables(), 5);
    // With the number of clauses wrong, a closing 0 has not been announced as an empty clause.
    assert_eq!(lenient("p cnf 2 9\n1 2 0\n0\n"), Cnf::from_clauses([[1, 2]]).unwrap());
}

#[test]
fn a_cut_off_archive_is_never_a_shorter_formula() {
    let text = Formula::queens(7).dimacs();
    let headless = text.split_once('\n').unwrap().1;
    for archive in packed(headless.as_bytes()) {
        for length in (8..archive.len()).step_by(7).chain([archive.len() - 1]) {
            assert!(read(&archive[..length]).is_err(), "{length} of {} bytes", archive.len());
        }
    }
}

#[test]
fn numbers_survive_every_buffer_boundary() {
    /// Gives a few bytes at a time, as a slow pipe does.
    struct Trickle<'a>(&'a [u8], usize);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let most = buffer.len().min(self.1);
            self.0.read(&mut buffer[..most])
        }
    }
    let rng = &mut rng(1);
    let mut clause = |at: u32| (0..4).map(|_| literal(rng, 10usize.pow(1 + at % 8))).collect();
    let formula = Formula { variables: Cnf::MAX_VARIABLES, clauses: (0..8000).map(&mut clause).collect() };
    let text = formula.dimacs().replace('\n', "\r\n");
    for step in [1, 13, 200, usize::MAX] {
        assert!(DimacsReader::new().read(Trickle(text.as_bytes(), step), "f").unwrap() == formula.cnf());
        let broken = format!("{text}?");
        assert!(
            DimacsReader::new()
                .read(Trickle(broken.as_bytes(), step), "f")
                .unwrap_err()
                .to_string()
                .starts_with("f:8002:")
        );
    }
}

#[test]
fn mutated_files_give_an_error_or_an_answer() {
    let splices: [&[u8]; 14] = [
        b"0",
        b"-",
        b" ",
        b"\n",
        b"\r",
        b"%",
        b"c",
        b"p cnf ",
        b"c ind ",
        b"c p show ",
        b"99999999999",
        b"\xff\xfe",
        b"\0",
        b"7",
    ];
    let mut originals = vec![CLEAN.as_bytes().to_vec(), Formula::queens(4).dimacs().into_bytes()];
    originals.extend(packed(CLEAN.as_bytes()));
    let (mut answers, mut errors) = (0, 0);
    for seed in 0..6000 {
        let rng = &mut rng(seed);
        let mut file = originals[seed as usize % originals.len()].clone();
        for _ in 0..rng.random_range(1..4) {
            let at = rng.random_range(0..file.len());
            let random = [rng.random::<u8>()];
            let splice = if rng.random() { splices[rng.random_range(0..splices.len())] } else { &random };
            file.splice(at..file.len().min(at + rng.random_range(0..4)), splice.iter().copied());
        }
        match DimacsReader::new().ignore_header(rng.random()).read(&file[..], "f") {
            Ok(cnf) if cnf.variables() <= 10 && !cnf.has_weights() && cnf.projection().is_none() => {
                let expected =
                    Formula { variables: cnf.variables(), clauses: cnf.clauses().collect() }.solutions().len();
                assert_eq!(ternsat::count(&cnf, &Options::new()).unwrap(), expected.into(), "seed {seed}");
                answers += 1;
            }
            Ok(_) => {}
            Err(Error::Parse(_) | Error::Io { .. }) => errors += 1,
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
    assert!(answers > 100 && errors > 100, "{answers} answers, {errors} errors");
}
