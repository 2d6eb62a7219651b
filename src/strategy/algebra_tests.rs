//! The algebra on formulas against truth tables. The sets are small, and are kept from being listed.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::{Change, Combination, Inclusion, Job, Set, Settings};
use crate::cnf::Cnf;
use crate::cube::{Cube, CubeSet, row};
use crate::search::Budget;

const WIDTH: usize = 6;

/// A bit for each assignment, where variable `v` is bit `v - 1` of its number.
type Table = u64;

fn table(holds: impl Fn(usize) -> bool) -> Table {
    (0..1 << WIDTH).filter(|&point| holds(point)).map(|point| 1 << point).sum()
}

fn table_of(cube: &Cube) -> Table {
    table(|point| row::fixed(cube.row()).all(|(column, value)| (point >> column & 1 == 1) == value))
}

fn cofactor(of: Table, variable: u32, value: bool) -> Table {
    table(|point| of >> (point & !(1 << (variable - 1)) | usize::from(value) << (variable - 1)) & 1 == 1)
}

/// With up to three hidden variables, which may or may not be gates.
fn random_formula(rng: &mut Rng) -> (Cnf, Table) {
    let variables = WIDTH + rng.random_range(0..4);
    let mut cnf = Cnf::new(variables).unwrap();
    for _ in 0..rng.random_range(0..2 * variables) {
        let length = rng.random_range(1..9usize).clamp(1, 3);
        let mut literal = |_| rng.random_range(1..=variables as i32) * if rng.random() { 1 } else { -1 };
        cnf.add_clause(&(0..length).map(&mut literal).collect::<Vec<_>>()).unwrap();
    }
    cnf.project(1..=WIDTH as u32).unwrap();
    let is_model =
        |point: usize| cnf.first_violated(&Vec::from_iter((0..variables).map(|at| point >> at & 1 == 1))).is_none();
    let expected = table(|point| (0..1 << (variables - WIDTH)).any(|hidden| is_model(point | hidden << WIDTH)));
    (cnf, expected)
}

fn random_set(rng: &mut Rng, job: Job<'_>) -> (Set, Table) {
    let (cnf, expected) = random_formula(rng);
    let set = match rng.random_range(0..4) {
        0 => job.solutions(&cnf).unwrap().into(),
        _ => Set::from(&job.circuit(&cnf.into(), false).unwrap()),
    };
    (set, expected)
}

#[track_caller]
fn check(job: Job<'_>, set: &Set, expected: Table) {
    let list = set.list.clone().unwrap_or_else(|| job.solutions(set.formula.as_ref().unwrap()).unwrap());
    assert_eq!(list.cubes().map(|cube| table_of(&cube)).fold(0, |all, cube| all | cube), expected);
    assert_eq!([list.size(), job.size(set).unwrap()], [expected.count_ones(); 2].map(Into::into));
}

fn for_seeds(test: impl Fn(&mut Rng, Job<'_>)) {
    let (settings, budget) = (Settings { threads: Some(1), ..Settings::default() }, Budget::default());
    (0..300).for_each(|seed| test(&mut Rng::seed_from_u64(seed), Job::new(&settings, &budget)));
}

#[test]
fn operations_agree_with_truth_tables() {
    for_seeds(|rng, job| {
        let ((a, of_a), (b, of_b)) = (random_set(rng, job), random_set(rng, job));
        for (combination, expected) in [
            (Combination::Intersection, of_a & of_b),
            (Combination::Union, of_a | of_b),
            (Combination::Difference, of_a & !of_b),
            (Combination::SymmetricDifference, of_a ^ of_b),
        ] {
            let result = job.combine(combination, &a, &b).unwrap();
            check(job, &result, expected);
            check(job, &job.change(&result, Change::Complement).unwrap(), !expected);
        }
        let variables = [rng.random_range(1..4), rng.random_range(4..7)];
        let fold = |join: fn(Table, Table) -> Table| {
            variables
                .iter()
                .fold(of_a, |set, &variable| join(cofactor(set, variable, false), cofactor(set, variable, true)))
        };
        for (change, expected) in [
            (Change::Exists(&variables), fold(|low, high| low | high)),
            (Change::ForAll(&variables), fold(|low, high| low & high)),
            (Change::Derivative(&variables), fold(|low, high| low ^ high)),
            (Change::Cofactor(&[-2, 5]), cofactor(cofactor(of_a, 2, false), 5, true)),
        ] {
            check(job, &job.change(&a, change).unwrap(), expected);
        }
        let reversed = job.rearranged(&a, WIDTH, &Vec::from_iter((0..WIDTH).rev())).unwrap();
        check(job, &reversed, table(|point| of_a >> ((point as u8).reverse_bits() >> 2) & 1 == 1));
    });
}

#[test]
fn a_failed_inclusion_has_a_point_that_shows_it() {
    for_seeds(|rng, job| {
        let ((a, of_a), (b, of_b)) = (random_set(rng, job), random_set(rng, job));
        let both = job.combine(Combination::Intersection, &a, &b).unwrap();
        for (inner, outer, outside) in [(&a, &b, of_a & !of_b), (&both, &b, 0), (&a, &both, of_a & !of_b)] {
            match job.inclusion(inner, outer, true).unwrap() {
                Inclusion::Holds => assert_eq!(outside, 0),
                Inclusion::Fails(point) => assert_eq!((table_of(&point.unwrap()) & outside).count_ones(), 1),
            }
        }
    });
}

#[test]
fn a_formulas_cover_is_prime_and_irredundant() {
    for_seeds(|rng, job| {
        let (cnf, expected) = random_formula(rng);
        let cubes: Vec<Cube> = job.cover(cnf).unwrap().chunks(1).map(|row| Cube::from_row(WIDTH, row)).collect();
        let without = |left_out: usize| {
            cubes.iter().enumerate().filter(|(at, _)| *at != left_out).fold(0, |all, (_, cube)| all | table_of(cube))
        };
        assert_eq!(without(cubes.len()), expected);
        for (at, cube) in cubes.iter().enumerate() {
            assert_ne!(without(at), expected);
            for (column, value) in row::fixed(cube.row()) {
                assert_ne!(cofactor(table_of(cube), column as u32 + 1, value) & !expected, 0);
            }
        }
    });
}

#[test]
fn shortening_joins_what_merging_cannot() {
    // No two of these differ in one column only, yet together they are everything.
    let cubes = ["000", "111", "01-", "-01", "1-0"].map(|cube| cube.parse().unwrap());
    let (settings, budget) = (Settings::default(), Budget::default());
    let short = Job::new(&settings, &budget).shortened(CubeSet::from_cubes(3, cubes).unwrap()).unwrap();
    assert_eq!(short.to_string(), "---\n");
}
