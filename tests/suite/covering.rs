//! Cheapest covers, against brute force.

use std::ops::ControlFlow;

use rand::RngExt;
use ternsat::__tuning::{ShareBound, Tuning};
use ternsat::{BigUint, Engine, Model, Monitor, Options, Solution, Sum};

use crate::conformance::scheduled;
use crate::support::{Rng, rng};

struct Table {
    /// Each row's columns, as bits.
    rows: Vec<u64>,
    costs: Vec<i64>,
}

impl Table {
    fn random(rng: &mut Rng, columns: usize, rows: usize) -> Self {
        let (length, costs) = (rng.random_range(2..7), [1..=1, 1..=3, 0..=4, 1..=100][rng.random_range(0..4)].clone());
        let row = |_| (0..length).fold(0, |bits, _| bits | 1 << rng.random_range(0..columns));
        Self {
            rows: (0..rows).map(row).collect(),
            costs: (0..columns).map(|_| rng.random_range(costs.clone())).collect(),
        }
    }

    fn model(&self) -> Model {
        let mut model = Model::new();
        let columns: Vec<_> = self.costs.iter().map(|_| model.bool("column")).collect();
        self.rows
            .iter()
            .for_each(|row| model.clause((0..columns.len()).filter(|at| row >> at & 1 == 1).map(|at| columns[at])));
        model.minimize(columns.iter().zip(&self.costs).map(|(&column, &cost)| cost * column).sum::<Sum>());
        model
    }

    /// The least cost, and the covers that have it, by brute force.
    fn cheapest(&self) -> (i64, Vec<u64>) {
        let cost =
            |cover: u64| (0..self.costs.len()).filter(|at| cover >> at & 1 == 1).map(|at| self.costs[at]).sum::<i64>();
        let covers = (0..1u64 << self.costs.len()).filter(|cover| self.rows.iter().all(|row| row & cover != 0));
        let least = covers.clone().map(cost).min().unwrap();
        (least, covers.filter(|&cover| cost(cover) == least).collect())
    }
}

fn check(model: &Model, (cost, covers): &(i64, Vec<u64>), options: &Options, seed: u64) {
    let bits = |solution: &Solution| solution.values().iter().rev().fold(0, |bits, &value| bits << 1 | value as u64);
    let best = model.solve(options).unwrap().unwrap();
    assert!(
        covers.contains(&bits(&best)) && [best.objective(), best.bound()] == [Some(*cost); 2],
        "seed {seed}, {options:?}"
    );
    assert_eq!(model.count(options).unwrap(), covers.len().into(), "seed {seed}, {options:?}");
    let found = all(model, options);
    assert_eq!(
        found.iter().map(bits).collect::<std::collections::BTreeSet<_>>().into_iter().collect::<Vec<_>>(),
        *covers,
        "seed {seed}, {options:?}"
    );
    assert_eq!(found.len(), covers.len());
}

fn all(model: &Model, options: &Options) -> Vec<Solution> {
    let mut found = Vec::new();
    let keep = |solution: &Solution| {
        found.push(solution.clone());
        ControlFlow::Continue(())
    };
    model.all(options, keep).unwrap();
    found
}

#[test]
fn random_tables_under_every_method() {
    for seed in 0..250 {
        let rng = &mut rng(seed);
        let table = Table::random(rng, 1 + seed as usize % 15, seed as usize % 47);
        let (model, expected) = (table.model(), table.cheapest());
        for (engine, sharing) in [Engine::Auto, Engine::Dif]
            .into_iter()
            .flat_map(|engine| [ShareBound::All, ShareBound::Workers, ShareBound::Off].map(|sharing| (engine, sharing)))
        {
            check(&model, &expected, &scheduled(Options::new().engine(engine).share_bound(sharing), rng), seed);
        }
    }
}

#[test]
fn larger_tables_agree_with_the_difference_method() {
    let mut searched = 0;
    for seed in 0..40 {
        let (rng, monitor) = (&mut rng(seed), Monitor::new());
        let model = Table::random(rng, 26, 90).model();
        let answer =
            |options: Options| (model.solve(&options).unwrap().unwrap().objective(), model.count(&options).unwrap());
        assert_eq!(answer(Options::new().monitor(&monitor)), answer(Options::new().engine(Engine::Dif)), "seed {seed}");
        searched += usize::from(monitor.stats().get("steps").unwrap().parse::<u64>().unwrap() > 20);
    }
    assert!(searched > 10, "only {searched} tables needed a search");
}

#[test]
fn independent_blocks_multiply() {
    let mut model = Model::new();
    let pairs: Vec<_> = (0..100).map(|_| [model.bool("a"), model.bool("b")]).collect();
    pairs.iter().for_each(|&pair| model.clause(pair));
    model.minimize(pairs.concat().into_iter().sum::<Sum>());
    assert_eq!(model.count(&Options::new()).unwrap(), BigUint::from(1u8) << 100);
}

#[cfg(feature = "gpu")]
#[test]
#[ignore = "needs a GPU adapter"]
fn the_gpu_equals_the_cpu() {
    let gpu = Options::new().engine(Engine::Gpu);
    for seed in (0..45).step_by(2) {
        let table = Table::random(&mut rng(seed), 1 + seed as usize % 15, seed as usize % 47);
        check(&table.model(), &table.cheapest(), &gpu, seed);
    }
    // Many rows strain the bound on a launch's loops, and many columns use every word of a set.
    for (seed, columns, rows, length) in [(1, 28, 256, 6), (2, 19, 3000, 9), (3, 100, 50, 25)] {
        let (rng, mut model) = (&mut rng(seed), Model::new());
        let columns: Vec<_> = (0..columns).map(|_| model.bool("column")).collect();
        (0..rows).for_each(|_| model.clause((0..length).map(|_| columns[rng.random_range(0..columns.len())])));
        model.minimize(columns.iter().copied().sum::<Sum>());
        let answer =
            |options: &Options| (model.solve(options).unwrap().unwrap().objective(), model.count(options).unwrap());
        assert_eq!(answer(&gpu), answer(&Options::new()));
    }
    let mut wide = Model::new();
    let ring: Vec<_> = (0..201).map(|_| wide.bool("column")).collect();
    (0..201).for_each(|at| wide.clause([ring[at], ring[(at + 1) % 201]]));
    wide.minimize(ring.into_iter().sum::<Sum>());
    assert!(wide.solve(&gpu).unwrap_err().to_string().contains("at most 16384 rows and 128 columns"));
}
