//! Samples follow the distribution that they should, by a chi-square test that a biased sampler fails.

use std::collections::BTreeMap;

use rand::RngExt;
use ternsat::{Comparison, Engine, Model, Monitor, Options, Sum};

use crate::conformance::ENGINES;
use crate::support::formulas::Formula;
use crate::support::rng;
use crate::support::tasks::Task;

/// For each solution.
const DRAWS: usize = 60;

/// Whether samples fit these probabilities so well that a fair sampler would fail less than once in 100,000 times. Rare
/// solutions are pooled, and the bound is Wilson and Hilferty's.
pub fn fits<T: Ord>(samples: impl IntoIterator<Item = T>, probabilities: &BTreeMap<T, f64>) -> bool {
    let (mut seen, mut all) = (BTreeMap::new(), 0.0);
    for sample in samples {
        assert!(probabilities.get(&sample).is_some_and(|&probability| probability > 0.0), "a sample is impossible");
        *seen.entry(sample).or_insert(0.0) += 1.0;
        all += 1.0;
    }
    let cells = probabilities.iter().map(|(solution, share)| (seen.get(solution).copied().unwrap_or(0.0), share * all));
    let (rare, mut cells): (Vec<_>, Vec<_>) = cells.partition(|&(_, expected)| expected < 10.0);
    let pooled = rare.into_iter().fold((0.0, 0.0), |sum, cell| (sum.0 + cell.0, sum.1 + cell.1));
    cells.extend((pooled.1 >= 10.0).then_some(pooled));
    let chi_square: f64 = cells.iter().map(|(seen, expected)| (seen - expected).powi(2) / expected).sum();
    let freedom = cells.len().max(2) as f64 - 1.0;
    let spread = 2.0 / (9.0 * freedom);
    chi_square < freedom * (1.0 - spread + 4.3 * spread.sqrt()).powi(3)
}

pub fn uniform<T: Ord + Clone>(solutions: &[T]) -> BTreeMap<T, f64> {
    solutions.iter().map(|solution| (solution.clone(), 1.0 / solutions.len() as f64)).collect()
}

#[test]
fn samples_are_uniform_and_a_biased_samplers_are_not() {
    let (mut tested, mut caught) = (0, 0);
    for seed in 0..120 {
        let rng = &mut rng(seed);
        let task = Task::random(rng, 6 + seed as usize % 6, 0);
        let (cnf, solutions) = (task.cnf(), task.solutions(&[]));
        let engine = *ENGINES.get(seed as usize % 10).unwrap_or(&Engine::Components);
        let samples =
            ternsat::sample(&cnf, DRAWS * solutions.len().max(1), &task.options().engine(engine).seed(seed)).unwrap();
        assert_eq!(samples.len(), DRAWS * solutions.len());
        if solutions.len() < 8 {
            continue;
        }
        assert!(fits(samples.iter().map(ToString::to_string), &uniform(&solutions)), "seed {seed}");
        // This one takes each value that can be completed with the same chance, as a randomised search would. On a
        // product of even choices that happens to be fair.
        let biased = (0..samples.len()).map(|_| {
            let mut left = &solutions[..];
            for column in 0..task.shown.len() {
                let (zeros, ones) = left.split_at(left.partition_point(|solution| solution.as_bytes()[column] == b'0'));
                left = if zeros.is_empty() || !ones.is_empty() && rng.random() { ones } else { zeros };
            }
            left[0].clone()
        });
        tested += 1;
        caught += usize::from(!fits(biased, &uniform(&solutions)));
    }
    assert!(tested > 50 && 2 * caught > tested, "{caught} of {tested}");
}

#[test]
fn samples_follow_the_weights() {
    let mut tested = 0;
    for seed in 0..80 {
        let task = Task::random(&mut rng(seed), 5 + seed as usize % 7, 0);
        let solutions = task.solutions(&[]);
        let total = task.weight(&solutions).to_f64();
        let samples = ternsat::sample(&task.weighted_cnf(), 6000, &task.options().seed(seed)).unwrap();
        assert_eq!(samples.is_empty(), total == 0.0, "seed {seed}");
        if total > 0.0 {
            let shares = solutions.iter().map(|solution| (solution.clone(), task.weight([solution]).to_f64() / total));
            assert!(fits(samples.iter().map(ToString::to_string), &shares.collect()), "seed {seed}");
            tested += 1;
        }
    }
    assert!(tested > 40, "{tested}");
}

/// Samples are drawn side by side as the bits of a word, and this one has several words of columns.
#[test]
fn neighbouring_samples_are_independent() {
    let (formula, solutions) =
        (1..).map(|seed| Formula::wide(&mut rng(seed), 100)).find(|(_, all)| (8..20).contains(&all.len())).unwrap();
    let pairs: Vec<[String; 2]> =
        solutions.iter().flat_map(|a| solutions.iter().map(move |b| [a.clone(), b.clone()])).collect();
    let samples = ternsat::sample(&formula.cnf(), 2 * DRAWS * pairs.len(), &Options::new()).unwrap();
    assert!(fits(
        samples.as_chunks().0.iter().map(|pair: &[_; 2]| pair.each_ref().map(ToString::to_string)),
        &uniform(&pairs)
    ));
}

#[test]
fn a_seed_repeats_the_samples_on_any_number_of_threads() {
    let cnf = Formula::queens(9).cnf();
    let draw =
        |count, seed, threads| ternsat::sample(&cnf, count, &Options::new().seed(seed).threads(threads)).unwrap();
    let first = draw(100, 5, 1);
    assert!(first == draw(100, 5, 4) && first[..70] == draw(70, 5, 2) && first != draw(100, 6, 1));
}

/// Only a diagram of its partial totals compiles this in good time. The shares come from dynamic programming.
#[test]
fn a_knapsack_is_sampled_and_counted_by_its_diagram() {
    const CAPACITY: usize = 400;
    let (mut model, monitor) = (Model::new(), Monitor::new());
    let weights: Vec<usize> = (0..30).map(|item| 3 + item * 7 % 23).collect();
    let items: Vec<_> = weights.iter().map(|_| model.int("item", 0..3)).collect();
    model.linear(
        items.iter().zip(&weights).map(|(&item, &weight)| weight as i64 * item).sum::<Sum>(),
        Comparison::AtMost,
        CAPACITY as i64,
    );
    let mut ways = vec![0u128; CAPACITY + 1];
    ways[0] = 1;
    for weight in &weights[1..] {
        ways = (0..=CAPACITY)
            .map(|total| (0..3).filter_map(|times| Some(ways[total.checked_sub(times * weight)?])).sum())
            .collect();
    }
    let counts = [0, 1, 2].map(|times| ways[..=CAPACITY - times * weights[0]].iter().sum::<u128>());
    let each = model.count_each(&Options::new().monitor(&monitor)).unwrap();
    assert_eq!(each[0], [0, 1, 2].map(|times| (times, counts[times as usize].into())));
    assert_eq!(monitor.stats().get("engine").unwrap(), "diagram");
    let shares = (0..3).map(|times| (times, counts[times as usize] as f64 / counts.iter().sum::<u128>() as f64));
    assert!(fits(
        model.sample(3000, &Options::new()).unwrap().iter().map(|solution| solution[items[0]]),
        &shares.collect()
    ));
}
