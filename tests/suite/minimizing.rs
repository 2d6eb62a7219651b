//! Smallest sums of products, against brute force.

use rand::RngExt;
use ternsat::{Cube, CubeSet, Options};

use crate::support::{expand_all, rng};

/// A term's points as bits, and its literals.
type Term = (u64, usize);

pub fn literals(cube: &str) -> usize {
    cube.matches(['0', '1']).count()
}

/// The fewest of these terms that cover `needed`, and the fewest literals that so many can have.
pub fn smallest(terms: &[Term], needed: u64) -> (usize, usize) {
    fn least_literals(terms: &[Term], needed: u64, count: usize) -> Option<usize> {
        if needed == 0 || count == 0 {
            return (needed == 0).then_some(0);
        }
        let useful = terms.iter().filter(|term| term.0 >> needed.trailing_zeros() & 1 == 1);
        useful.filter_map(|term| Some(term.1 + least_literals(terms, needed & !term.0, count - 1)?)).min()
    }
    let is_beaten =
        |term: &Term| terms.iter().any(|other| other != term && term.0 & !other.0 == 0 && other.1 <= term.1);
    let best: Vec<Term> = terms.iter().copied().filter(|term| !is_beaten(term)).collect();
    (0..).find_map(|count| Some((count, least_literals(&best, needed, count)?))).unwrap()
}

/// Every cube of this width, and its points as bits.
pub fn cubes(width: usize) -> Vec<(String, u64)> {
    let text =
        |number: usize| (0..width).map(|at| ['0', '1', '-'][number / 3usize.pow(at as u32) % 3]).collect::<String>();
    let points = |text: &str| expand_all([text]).iter().map(|point| 1 << u8::from_str_radix(point, 2).unwrap()).sum();
    (0..3usize.pow(width as u32)).map(text).map(|text| (text.clone(), points(&text))).collect()
}

#[test]
fn functions_of_five_variables() {
    let cubes = cubes(5);
    for seed in 0..150 {
        let function: u64 = (0..1 + seed % 3)
            .map(|round| u64::from(rng(3 * seed + round).random::<u32>()))
            .fold(0, |any, bits| any | bits);
        let points = (0..32)
            .filter(|point| function >> point & 1 == 1)
            .map(|point| format!("{point:05b}").parse::<Cube>().unwrap());
        let set = CubeSet::from_cubes(5, points).unwrap();
        let terms = set.minimize(&Options::new()).unwrap();
        let implicants = cubes.iter().filter(|cube| cube.1 & !function == 0).map(|cube| (cube.1, literals(&cube.0)));
        let size = (terms.len(), terms.iter().map(|term| literals(&term.to_string())).sum());
        assert_eq!(size, smallest(&implicants.collect::<Vec<_>>(), function), "seed {seed}");
        assert_eq!(CubeSet::from_cubes(5, terms).unwrap(), set);
    }
}
