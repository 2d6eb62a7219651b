//! The cardinality and sum encodings on their own: their solutions and their sizes.

use rand::RngExt;
use ternsat::{Amo, Cnf, Counter, DimacsReader, Options};

use crate::conformance::listed;
use crate::support::formulas::{holds, literal};
use crate::support::{expand, rng};

pub const AMOS: [Amo; 6] = [Amo::Auto, Amo::Pairwise, Amo::Sequential, Amo::Commander, Amo::Product, Amo::Bimander];

/// The formula must have exactly the assignments whose true literals weigh at most `bound`, also after a trip through DIMACS.
fn check(cnf: &Cnf, variables: usize, terms: &[(i64, i32)], bound: i64) {
    let weight = |text: &String| {
        let values: Vec<bool> = text.bytes().map(|byte| byte == b'1').collect();
        terms.iter().filter(|term| holds(term.1, &values)).map(|term| term.0).sum::<i64>()
    };
    let expected: Vec<String> =
        expand(&"-".repeat(variables)).into_iter().filter(|text| weight(text) <= bound).collect();
    let mut text = Vec::new();
    cnf.write_dimacs(&mut text).unwrap();
    for cnf in [cnf, &DimacsReader::new().read(&text[..], "f").unwrap()] {
        assert_eq!(listed(cnf, &Options::new().threads(1)), expected, "{terms:?} <= {bound}");
    }
}

#[test]
fn cardinalities_have_the_right_solutions() {
    for seed in 0..120 {
        let (rng, count) = (&mut rng(seed), seed as usize % 12);
        let distinct = (1..=count as i32).map(|variable| variable * literal(rng, 1)).collect();
        let literals: Vec<i32> =
            if seed % 5 > 0 { distinct } else { (0..count).map(|_| literal(rng, count)).collect() };
        let terms: Vec<(i64, i32)> = literals.iter().map(|&literal| (1, literal)).collect();
        for amo in AMOS {
            let mut cnf = Cnf::new(count).unwrap();
            cnf.add_at_most_one(&literals, amo).unwrap();
            check(&cnf, count, &terms, 1);
        }
        for counter in [Counter::Totalizer, Counter::Sequential] {
            let (mut cnf, most) = (Cnf::new(count).unwrap(), rng.random_range(0..count + 2));
            cnf.add_at_most(most, &literals, counter).unwrap();
            check(&cnf, count, &terms, most as i64);
        }
    }
}

#[test]
fn weighted_sums_have_the_right_solutions() {
    for seed in 0..150 {
        let rng = &mut rng(seed);
        // Many large weights have too many sums for the totalizer, and go to the adders.
        let (count, scale) = if seed % 10 == 0 { (30, 1 << 40) } else { (7, 9) };
        let terms: Vec<(i64, i32)> = (0..count).map(|_| (rng.random_range(-scale..=scale), literal(rng, 6))).collect();
        let (mut cnf, bound) = (Cnf::new(6).unwrap(), rng.random_range(-2 * scale..=2 * scale));
        cnf.add_sum_at_most(&terms, bound).unwrap();
        check(&cnf, 6, &terms, bound);
    }
}

#[test]
fn sizes_for_a_hundred_literals() {
    let size = |amo| {
        let mut cnf = Cnf::new(100).unwrap();
        cnf.add_at_most_one(&(1..=100).collect::<Vec<_>>(), amo).unwrap();
        assert_eq!(ternsat::count(&cnf, &Options::new()).unwrap(), 101u32.into());
        (cnf.variables() - 100, cnf.clauses().len())
    };
    assert_eq!(size(Amo::Pairwise), (0, 100 * 99 / 2));
    assert_eq!(size(Amo::Sequential), (99, 3 * 100 - 4));
    // Ten groups of ten, numbered in four bits.
    assert_eq!(size(Amo::Bimander), (4, 10 * 45 + 100 * 4));
    // A 10x10 grid, each of whose sides is a 3x4 grid.
    assert_eq!(size(Amo::Product), (20 + 2 * 7, 200 + 2 * (20 + 3 + 6)));
    // 33, 11 and 4 commanders of three, with seven clauses each; the last four are pairwise.
    assert_eq!(size(Amo::Commander), (48, 48 * 7 + 6));
}

#[test]
fn auxiliaries_cannot_collide() {
    let mut cnf = Cnf::new(3).unwrap();
    cnf.add_at_most_one(&[1, 2, 3], Amo::Sequential).unwrap();
    assert!(cnf.add_clause(&[4]).is_err() && cnf.add_at_most_one(&[1, -5], Amo::Auto).is_err());
    let later = cnf.new_variable().unwrap();
    cnf.add_at_most_one(&[later, 1, 2], Amo::Sequential).unwrap();
    assert_eq!(cnf.projection(), Some(vec![1, 2, 3, 6]));
    assert_eq!(listed(&cnf, &Options::new()), ["0000", "0001", "0010", "0011", "0100", "1000"]);
}
