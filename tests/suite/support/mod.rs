//! Seeded generators, and the brute-force oracle.

pub mod circuits;
pub mod formulas;
pub mod tasks;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

pub type Rng = Xoshiro256PlusPlus;

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// Every assignment of a cube's text, without the library's help.
pub fn expand(cube: &str) -> Vec<String> {
    match cube.find('-') {
        None => vec![cube.to_owned()],
        Some(_) => ["0", "1"].iter().flat_map(|value| expand(&cube.replacen('-', value, 1))).collect(),
    }
}

/// The assignments of all these cubes, sorted. One that two cubes hold comes twice.
pub fn expand_all<S: AsRef<str>>(cubes: impl IntoIterator<Item = S>) -> Vec<String> {
    let mut all: Vec<String> = cubes.into_iter().flat_map(|cube| expand(cube.as_ref())).collect();
    all.sort();
    all
}

/// Tests make this many times more cases if the variable is set.
pub fn rounds(usual: u64) -> u64 {
    usual * std::env::var("TERNSAT_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}
