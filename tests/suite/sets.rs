//! Every set operation against truth tables.

use rand::RngExt;
use rand::seq::SliceRandom;
use ternsat::{BigUint, Cube, CubeSet, Error};

use crate::support::{Rng, expand_all, rng};

/// A few columns of a wide cube. All other columns are dashes, so a truth table over these is whole.
struct Window {
    width: usize,
    columns: Vec<usize>,
}

type Table = Vec<bool>;

impl Window {
    fn cube(&self, symbols: &[u8]) -> Cube {
        let mut text = vec![b'-'; self.width];
        self.columns.iter().zip(symbols).for_each(|(&column, &symbol)| text[column] = symbol);
        String::from_utf8(text).unwrap().parse().unwrap()
    }

    fn points(&self) -> std::ops::Range<usize> {
        0..1 << self.columns.len()
    }

    fn covers(symbols: &[u8], point: usize) -> bool {
        symbols.iter().enumerate().all(|(at, &symbol)| symbol != b"10"[point >> at & 1])
    }

    fn set(&self, cubes: &[Vec<u8>]) -> (CubeSet, Table) {
        let table = self.points().map(|point| cubes.iter().any(|cube| Self::covers(cube, point))).collect();
        (CubeSet::from_cubes(self.width, cubes.iter().map(|cube| self.cube(cube))).unwrap(), table)
    }

    fn random_set(&self, rng: &mut Rng) -> (CubeSet, Table) {
        let symbols = rng.random_range(2..6);
        let count = rng.random_range(0..[3, 12, 90][5 - symbols.max(3)]);
        let cube = |_| self.columns.iter().map(|_| b"01---"[rng.random_range(0..symbols)]).collect();
        self.set(&(0..count).map(cube).collect::<Vec<_>>())
    }

    /// The set must cover each point of the table exactly once, and no other.
    #[track_caller]
    fn check(&self, set: &CubeSet, expected: impl Fn(usize) -> bool) {
        let mut times = vec![0; self.points().len()];
        for cube in set.cubes() {
            let symbols: Vec<u8> = self.columns.iter().map(|&column| cube.to_string().as_bytes()[column]).collect();
            assert_eq!(cube, self.cube(&symbols));
            self.points().filter(|&point| Self::covers(&symbols, point)).for_each(|point| times[point] += 1);
        }
        assert_eq!(times, self.points().map(|point| usize::from(expected(point))).collect::<Vec<_>>());
        assert_eq!(set.size(), BigUint::from(times.iter().sum::<usize>()) << (self.width - self.columns.len()));
    }

    fn check_binary(&self, (a, p): &(CubeSet, Table), (b, q): &(CubeSet, Table)) {
        self.check(&a.intersection(b).unwrap(), |x| p[x] && q[x]);
        self.check(&a.union(b).unwrap(), |x| p[x] || q[x]);
        self.check(&a.difference(b).unwrap(), |x| p[x] && !q[x]);
        self.check(&a.symmetric_difference(b).unwrap(), |x| p[x] != q[x]);
        assert_eq!(a.is_subset(b).unwrap(), self.points().all(|x| !p[x] || q[x]));
        assert_eq!(a == b, p == q);
    }

    fn check_unary(&self, (a, p): &(CubeSet, Table)) {
        self.check(a, |x| p[x]);
        self.check(&a.complement(), |x| !p[x]);
        assert_eq!(a.complement().complement(), *a);
        assert_eq!(a.is_empty(), !p.contains(&true));

        let mut merged = a.clone();
        merged.merge();
        self.check(&merged, |x| p[x]);
        let rows: Vec<String> = merged.cubes().map(|cube| cube.to_string()).collect();
        for (first, second) in rows.iter().flat_map(|first| rows.iter().map(move |second| (first, second))) {
            let differences: Vec<_> = first.bytes().zip(second.bytes()).filter(|(a, b)| a != b).collect();
            assert_ne!(differences, [(b'0', b'1')], "two rows can still be merged");
        }

        let [u, v] = [0, 1].map(|at| self.columns[at] as u32 + 1);
        let corners = |x: usize| (0..4).map(move |corner| p[x & !3 | corner]);
        self.check(&a.cofactor(&[u as i32, -(v as i32)]).unwrap(), |x| p[x & !3 | 1]);
        self.check(&a.exists(&[u, v]).unwrap(), |x| corners(x).any(|value| value));
        self.check(&a.for_all(&[u, v]).unwrap(), |x| corners(x).all(|value| value));
        self.check(&a.derivative(&[v]).unwrap(), |x| p[x] != p[x ^ 2]);
        self.check(&a.derivative(&[u, v]).unwrap(), |x| corners(x).filter(|&value| value).count() % 2 == 1);
    }
}

#[test]
fn all_functions_of_three_variables() {
    let window = Window { width: 3, columns: vec![0, 1, 2] };
    let minterm = |point: usize| (0..3).map(|at| b"01"[point >> at & 1]).collect();
    let function =
        |bits: usize| window.set(&(0..8).filter(|point| bits >> point & 1 == 1).map(minterm).collect::<Vec<_>>());
    let mut functions: Vec<_> = (0..256).map(function).collect();
    functions.iter().for_each(|function| window.check_unary(function));
    functions.iter_mut().step_by(2).for_each(|function| function.0.merge());
    functions.iter().for_each(|a| functions.iter().step_by(3).for_each(|b| window.check_binary(a, b)));
}

#[test]
fn random_sets_of_many_widths() {
    for width in [7, 31, 32, 33, 63, 64, 65, 127, 128, 129, 511, 512, 513] {
        for seed in 0..12 {
            let rng = &mut rng(100 * width as u64 + seed);
            let mut columns: Vec<usize> = (0..width - 1).collect();
            columns.shuffle(rng);
            columns.truncate(6);
            columns.insert(seed as usize % 3, width - 1);
            let window = Window { width, columns };
            let (a, b) = (window.random_set(rng), window.random_set(rng));
            window.check_unary(&a);
            window.check_binary(&a, &b);
            assert!(a.0.is_subset(&a.0.union(&b.0).unwrap()).unwrap());
        }
    }
}

#[test]
fn iteration_gives_each_assignment_once() {
    let cubes = [format!("-1{}-0-", "0".repeat(29)), format!("1-{}--1", "0".repeat(29))];
    let set = CubeSet::from_cubes(34, cubes.iter().map(|cube| cube.parse().unwrap())).unwrap();
    let mut expected = expand_all(&cubes);
    expected.dedup();
    assert_eq!(expand_all(set.assignments().map(|cube| cube.to_string())), expected);
    let in_order: Vec<String> = "-0-".parse::<Cube>().unwrap().assignments().map(|cube| cube.to_string()).collect();
    assert_eq!(in_order, ["000", "001", "100", "101"]);
    assert_eq!(CubeSet::universe(0).assignments().count(), 1);
}

#[test]
fn misuse_is_an_error() {
    let (narrow, wide) = (CubeSet::universe(3), CubeSet::universe(4));
    let results = [
        narrow.union(&wide),
        narrow.intersection(&wide),
        narrow.exists(&[4]),
        narrow.for_all(&[0]),
        narrow.cofactor(&[1, -1]),
        narrow.cofactor(&[i32::MIN]),
        CubeSet::from_cubes(3, [Cube::universe(2)]),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::Invalid(_)))));
    assert!("01é".parse::<Cube>().is_err());
    assert_ne!(CubeSet::empty(3), CubeSet::empty(4));
}

#[test]
fn cube_files() {
    let read = |text: &str| {
        CubeSet::read(text.as_bytes(), "f").map(|set| set.map(|set| set.to_string())).map_err(|e| e.to_string())
    };
    assert_eq!(read("\u{feff}# note\r\n 1-0\t# more\r\n\r\n00-"), Ok(Some("1-0\n00-\n".into())));
    assert_eq!(read("# nothing\n"), Ok(None));
    assert_eq!(read("1-0\n\n10\n"), Err("f:3: this cube has 2 variables, but that on line 1 has 3".into()));
    assert_eq!(read("1-0\n1x0\n"), Err("f:2: expected one cube of 0, 1 and - on the line, found `x0`".into()));
    assert!(read("1 0\n").is_err());
}
