//! Random models: each encoding and engine gives exactly the set that brute force finds.

use std::ops::ControlFlow;

use rand::RngExt;
use rand::seq::IndexedRandom;
use ternsat::{Comparison, Condition, Encoding, Engine, Error, Model, Options, Solution, Sum, Variable};

use crate::conformance::{ENGINES, scheduled};
use crate::encodings::AMOS;
use crate::sampling::{fits, uniform};
use crate::support::{Rng, rng};

const ENCODINGS: [Encoding; 8] = [
    Encoding::Auto,
    Encoding::Direct,
    Encoding::Support,
    Encoding::Maximal,
    Encoding::MaximalSupport,
    Encoding::MaximalSupportRelaxed,
    Encoding::Order,
    Encoding::Log,
];

/// A model, and the assignments that are left when the test applies each constraint by its own means.
struct Case {
    model: Model,
    variables: Vec<Variable>,
    left: Vec<Vec<i64>>,
    everything: Vec<Vec<i64>>,
    /// One for each constraint.
    tests: Vec<Test>,
}

type Test = Box<dyn Fn(&[i64]) -> bool>;

impl Case {
    fn new(rng: &mut Rng) -> Self {
        let (mut model, mut everything) = (Model::new(), vec![Vec::new()]);
        let mut add = |number| {
            let domain: Vec<i64> = match rng.random_range(0..6) {
                0 => vec![0, 1],
                1 => (0..rng.random_range(1..7)).collect(),
                2 => (0..4).collect(),
                _ => (-2..5).filter(|&value| value == 2 || rng.random()).collect(),
            };
            everything = everything
                .iter()
                .flat_map(|start: &Vec<i64>| domain.iter().map(move |&value| [&start[..], &[value]].concat()))
                .collect();
            model.int(format!("x{number}"), domain)
        };
        let variables = (0..4).map(&mut add).collect();
        Self { model, variables, left: everything.clone(), everything, tests: Vec::new() }
    }

    fn condition(&self, rng: &mut Rng) -> (Condition, Test) {
        let (at, value) = (rng.random_range(0..4), rng.random_range(-1..4));
        let x = self.variables[at];
        match rng.random_range(0..5) {
            0 => (x.is(value), Box::new(move |values| values[at] == value)),
            1 => (x.is_not(value), Box::new(move |values| values[at] != value)),
            2 => (x.at_most(value), Box::new(move |values| values[at] <= value)),
            3 => (x.at_least(value), Box::new(move |values| values[at] >= value)),
            _ => (!x, Box::new(move |values| values[at] == 0)),
        }
    }

    fn sum(&self, rng: &mut Rng) -> (Sum, impl Fn(&[i64]) -> i64 + use<>) {
        let terms: Vec<(i64, usize)> =
            (0..rng.random_range(0..5)).map(|_| (rng.random_range(-3..=3), rng.random_range(0..4))).collect();
        let sum = terms.iter().map(|&(weight, at)| weight * self.variables[at]).sum::<Sum>() + 1;
        (sum, move |values| 1 + terms.iter().map(|&(weight, at)| weight * values[at]).sum::<i64>())
    }

    fn constrain(&mut self, rng: &mut Rng, binary: bool) {
        let count = if binary { rng.random_range(1..3) } else { rng.random_range(0..5) };
        let places: Vec<usize> = (0..count).map(|_| rng.random_range(0..4)).collect();
        let chosen: Vec<Variable> = places.iter().map(|&at| self.variables[at]).collect();
        let pick = move |values: &[i64]| places.iter().map(|&at| values[at]).collect::<Vec<i64>>();
        let test: Test = match rng.random_range(0..if binary { 4 } else { 9 }) {
            kind @ (0 | 1) => {
                let rows = self.everything.len().min([30, 4][kind]);
                let tuples: Vec<Vec<i64>> =
                    (0..rows).map(|_| pick(self.everything.choose(rng).unwrap())).chain([vec![9; count]]).collect();
                if kind == 0 {
                    self.model.allowed(&chosen, &tuples)
                } else {
                    self.model.forbidden(&chosen, &tuples)
                }
                Box::new(move |values| tuples.contains(&pick(values)) == (kind == 0))
            }
            2 => {
                let (a, b, modulus) = (rng.random_range(0..4), rng.random_range(0..4), rng.random_range(2..5));
                self.model.predicate(self.variables[a], self.variables[b], |x, y| (x + 2 * y) % modulus != 0);
                Box::new(move |values| (values[a] + 2 * values[b]) % modulus != 0)
            }
            3 => {
                let members: Vec<(usize, i64)> =
                    (0..rng.random_range(2..5)).map(|at| (at % (3 + count), rng.random_range(0..3) / 2)).collect();
                self.model.all_different_with_offsets(members.iter().map(|&(at, offset)| (self.variables[at], offset)));
                Box::new(move |values| {
                    (0..members.len()).all(|i| {
                        (0..i).all(|j| values[members[i].0] + members[i].1 != values[members[j].0] + members[j].1)
                    })
                })
            }
            4 | 5 => {
                let (conditions, tests): (Vec<_>, Vec<_>) = (0..count + 3).map(|_| self.condition(rng)).unzip();
                let k = rng.random_range(1..4);
                let range = match rng.random_range(0..4) {
                    0 => (self.model.clause(conditions), 1..=9),
                    1 => (self.model.at_most(k, conditions), 0..=k),
                    2 => (self.model.at_least(k, conditions), k..=9),
                    _ => (self.model.exactly(k, conditions), k..=k),
                };
                Box::new(move |values| range.1.contains(&tests.iter().filter(|test| test(values)).count()))
            }
            6 | 7 => {
                use Comparison::*;
                let ((sum, value), bound, (guard, applies)) =
                    (self.sum(rng), rng.random_range(-2..6), self.condition(rng));
                let compare: [fn(&i64, &i64) -> bool; 6] = [i64::lt, i64::le, i64::eq, i64::ne, i64::ge, i64::gt];
                let (kind, guarded) = (rng.random_range(0..6), rng.random::<bool>());
                let comparison = [Less, AtMost, Equal, NotEqual, AtLeast, Greater][kind];
                if guarded {
                    self.model.linear_if(guard, sum, comparison, bound)
                } else {
                    self.model.linear(sum, comparison, bound)
                }
                Box::new(move |values| guarded && !applies(values) || compare[kind](&value(values), &bound))
            }
            _ => {
                let (index, result) = (rng.random_range(0..4), rng.random_range(0..4));
                self.model.element(self.variables[index], &chosen, self.variables[result]);
                Box::new(move |values| {
                    usize::try_from(values[index]).is_ok_and(|at| pick(values).get(at) == Some(&values[result]))
                })
            }
        };
        self.left.retain(|values| test(values));
        self.tests.push(test);
    }
}

fn all(model: &Model, options: &Options) -> Vec<Vec<i64>> {
    let mut found = Vec::new();
    let keep = |solution: &Solution| {
        found.push(solution.values().to_vec());
        ControlFlow::Continue(())
    };
    model.all(options, keep).unwrap();
    found.sort();
    found
}

fn check_questions(model: &Model, expected: &[Vec<i64>], options: &Options, rng: &mut Rng, seed: u64) {
    let compiling = options.clone().engine(*ENGINES.get(rng.random_range(0..8)).unwrap_or(&Engine::Components));
    let mut possible = Vec::new();
    for (at, counts) in model.count_each(&compiling).unwrap().into_iter().enumerate() {
        for (value, count) in &counts {
            assert_eq!(
                *count,
                expected.iter().filter(|values| values[at] == *value).count().into(),
                "seed {seed}, {compiling:?}"
            );
        }
        assert_eq!(counts.iter().map(|(_, count)| count).sum::<ternsat::BigUint>(), expected.len().into());
        possible.push(counts.into_iter().filter(|(_, count)| count.bits() > 0).map(|(value, _)| value).collect());
    }
    assert_eq!(
        model.backbone(options).unwrap(),
        Some(possible).filter(|_| !expected.is_empty()),
        "seed {seed}, {options:?}"
    );
    let samples = model.sample(20 * expected.len().clamp(1, 20), &compiling).unwrap();
    assert_eq!(samples.is_empty(), expected.is_empty());
    let samples = samples.iter().map(|solution| solution.values().to_vec());
    assert!(fits(samples, &uniform(expected)), "seed {seed}, {compiling:?}");
}

fn check(model: &Model, expected: &[Vec<i64>], rng: &mut Rng, seed: u64) {
    for encoding in ENCODINGS {
        let options = Options::new().encoding(encoding).amo(*AMOS.choose(rng).unwrap()).implied(rng.random());
        check_questions(model, expected, &options, rng, seed);
        for engine in ENGINES {
            let options = scheduled(options.clone().engine(engine), rng);
            assert_eq!(all(model, &options), expected, "seed {seed}, {options:?}");
            assert_eq!(model.count(&options).unwrap(), expected.len().into(), "seed {seed}, {options:?}");
        }
        assert_eq!(
            model.count(&options.clone().engine(Engine::Components)).unwrap(),
            expected.len().into(),
            "seed {seed}, {options:?}"
        );
        for engine in [Engine::Auto, Engine::Cdcl, Engine::TwoPhase] {
            let solution =
                model.solve(&options.clone().engine(engine)).unwrap().map(|solution| solution.values().to_vec());
            assert!(
                solution.map_or(expected.is_empty(), |values| expected.contains(&values)),
                "seed {seed}, {options:?}"
            );
        }
    }
}

#[test]
fn random_models() {
    let mut solvable = 0;
    for seed in 0..260 {
        let rng = &mut rng(seed);
        let mut case = Case::new(rng);
        (0..rng.random_range(1..5)).for_each(|_| case.constrain(rng, seed % 3 == 0));
        let accepted: Vec<Vec<i64>> =
            case.everything.iter().filter(|values| case.model.check(values).is_ok()).cloned().collect();
        assert_eq!(accepted, case.left, "seed {seed}");
        solvable += usize::from(!case.left.is_empty());
        check(&case.model, &case.left, rng, seed);
    }
    assert!((100..250).contains(&solvable), "{solvable} models have solutions");
}

#[test]
fn encoded_models_are_compiled_and_stored() {
    let mut solutions = 0;
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let mut case = Case::new(rng);
        (0..2).for_each(|_| case.constrain(rng, seed % 3 == 0));
        let (options, mut file) = (Options::new(), Vec::new());
        let encoded = case.model.encode(&options).unwrap();
        ternsat::compile(encoded.cnf(), &options).unwrap().write(&mut file).unwrap();
        let compiled = ternsat::Compiled::read(&file[..], "model.tsc").unwrap();
        assert_eq!(compiled.count(&options).unwrap(), case.left.len().into(), "seed {seed}");
        let samples = compiled.sample(400, &options).unwrap();
        let samples = samples.iter().map(|sample| encoded.decode(sample.literals()).unwrap().values().to_vec());
        assert!(fits(samples, &uniform(&case.left)), "seed {seed}");
        solutions += case.left.len();
    }
    assert!(solutions > 1000, "{solutions}");
}

#[test]
fn random_explanations() {
    let mut several = 0;
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let mut case = Case::new(rng);
        (0..6).for_each(|_| case.constrain(rng, seed % 3 == 0));
        let why = case.model.explain(&Options::new().encoding(*ENCODINGS.choose(rng).unwrap())).unwrap();
        assert_eq!(why.is_some(), case.left.is_empty(), "seed {seed}");
        let Some(why) = why else { continue };
        let numbers: Vec<usize> = why.constraints.iter().map(|cited| cited.number).collect();
        for left_out in numbers.iter().copied().chain([0]) {
            let meets =
                |values: &Vec<i64>| numbers.iter().all(|&number| number == left_out || case.tests[number - 1](values));
            assert_eq!(case.everything.iter().any(meets), left_out > 0, "seed {seed}");
        }
        several += usize::from(numbers.len() > 1);
    }
    assert!(several > 20, "{several}");
}

#[test]
fn random_objectives() {
    for seed in 0..80 {
        let rng = &mut rng(seed);
        let mut case = Case::new(rng);
        (0..2).for_each(|_| case.constrain(rng, seed % 3 == 0));
        let (sum, value) = case.sum(rng);
        let sign = if seed % 2 == 0 { (case.model.minimize(sum), 1) } else { (case.model.maximize(sum), -1) }.1;
        let best = case.left.iter().map(|values| sign * value(values)).min();
        case.left.retain(|values| Some(sign * value(values)) == best);
        check(&case.model, &case.left, rng, seed);
        let mut seen = Vec::new();
        case.model.optimize(&Options::new(), |solution| seen.push(sign * solution.objective().unwrap())).unwrap();
        assert!(seen.is_sorted_by(|a, b| a >= b) && seen.last() == best.as_ref(), "seed {seed}");
    }
}

/// A sum of three integers makes two-phase search by domains, with whatever else the model has.
#[test]
fn random_models_by_domains() {
    let mut by_domains = 0;
    for seed in 0..600 {
        let (rng, monitor) = (&mut rng(seed), ternsat::Monitor::new());
        let mut case = Case::new(rng);
        let (weights, bound) = ([(); 4].map(|()| *[-2, -1, 1, 3].choose(rng).unwrap()), rng.random_range(-2..9));
        let sum: Sum = case.variables.iter().zip(weights).map(|(&variable, weight)| weight * variable).sum();
        case.model.linear(sum, if seed % 3 == 0 { Comparison::Equal } else { Comparison::AtMost }, bound);
        let total = |values: &[i64]| values.iter().zip(weights).map(|(value, weight)| value * weight).sum::<i64>();
        case.left.retain(|values| total(values) == bound || seed % 3 != 0 && total(values) < bound);
        (0..rng.random_range(0..3)).for_each(|_| case.constrain(rng, false));
        let options = scheduled(Options::new().engine(Engine::TwoPhase).monitor(&monitor), rng);
        assert_eq!(all(&case.model, &options), case.left, "seed {seed}, {options:?}");
        by_domains += usize::from(monitor.stats().get("form").as_deref() == Some("domains"));
        assert_eq!(case.model.count(&Options::new()).unwrap(), case.left.len().into(), "seed {seed}");
    }
    assert!(by_domains > 300, "{by_domains}");
}

#[test]
fn random_models_with_a_long_sum_have_their_own_gates() {
    let mut solvable = 0;
    for seed in 0..1500 {
        let rng = &mut rng(seed);
        let mut case = Case::new(rng);
        let (conditions, tests): (Vec<_>, Vec<_>) = (0..8).map(|_| case.condition(rng)).unzip();
        case.model.at_least(3, conditions);
        case.left.retain(|values| tests.iter().filter(|test| test(values)).count() >= 3);
        (0..rng.random_range(1..3)).for_each(|_| case.constrain(rng, false));
        solvable += usize::from(!case.left.is_empty());
        let count = case.model.count(&Options::new().engine(Engine::Diagram)).unwrap();
        assert_eq!(count, case.left.len().into(), "seed {seed}");
    }
    assert!(solvable > 700, "{solvable} models have solutions");
}

#[test]
fn knapsacks_are_counted_as_dynamic_programming_does() {
    for (seed, items, most, comparison) in [(0, 60, 1, Comparison::AtMost), (1, 20, 9, Comparison::Equal)] {
        let (rng, mut model) = (&mut rng(seed), Model::new());
        let weights: Vec<usize> = (0..items).map(|_| rng.random_range(1..20)).collect();
        let capacity = weights.iter().sum::<usize>() * most / 2;
        let term =
            |(item, &weight): (usize, &usize)| 100 * weight as i64 * model.int(format!("x{item}"), 0..=most as i64);
        let sum: Sum = weights.iter().enumerate().map(term).sum();
        model.linear(sum, comparison, 100 * capacity as i64);
        model.int("free", 0..=1);
        let ways =
            weights.iter().fold(Vec::from_iter((0..=capacity).map(|total| u128::from(total == 0))), |ways, weight| {
                let with_item =
                    |total: usize| (0..=most).filter_map(|taken| Some(ways[total.checked_sub(taken * weight)?])).sum();
                (0..=capacity).map(with_item).collect()
            });
        let expected: u128 = if comparison == Comparison::Equal { ways[capacity] } else { ways.iter().sum() };
        for engine in [Engine::Auto, Engine::Diagram] {
            assert_eq!(model.count(&Options::new().engine(engine)).unwrap(), (2 * expected).into(), "seed {seed}");
        }
    }
}

#[test]
fn sums_of_integers_in_binary() {
    let (weights, mut model) = ([1009, -2003, 4001, 8009, -16001], Model::new());
    let variables = weights.map(|_| model.int("x", [-3, -1, 0, 1, 2, 4, 7, 8, 13]));
    model.linear(variables.iter().zip(weights).map(|(&x, weight)| weight * x).sum::<Sum>(), Comparison::AtMost, 777);
    let totals = weights.iter().fold(vec![0], |totals, weight| {
        totals
            .iter()
            .flat_map(|total| [-3, -1, 0, 1, 2, 4, 7, 8, 13].map(|value| total + weight * value))
            .collect::<Vec<i64>>()
    });
    let expected = totals.iter().filter(|&&total| total <= 777).count();
    for encoding in [Encoding::Auto, Encoding::Order] {
        assert_eq!(model.count(&Options::new().encoding(encoding)).unwrap(), expected.into());
    }
    model.maximize(variables.iter().zip(weights).map(|(&x, weight)| weight * x).sum::<Sum>());
    assert_eq!(
        model.solve(&Options::new()).unwrap().unwrap().objective(),
        totals.into_iter().filter(|&total| total <= 777).max()
    );
}

#[test]
fn sums_too_large_for_unary() {
    let rng = &mut rng(0);
    for comparison in [Comparison::AtMost, Comparison::Equal, Comparison::NotEqual, Comparison::Greater] {
        let mut model = Model::new();
        let terms: Vec<(i64, Variable)> =
            (0..24).map(|at| (rng.random_range(-1 << 40..1 << 40), model.bool(format!("x{at}")))).collect();
        // Only the first six are free, so that brute force is quick.
        terms[6..].iter().for_each(|&(_, variable)| model.clause([!variable]));
        let totals = (0..64).map(|bits| (0..6).filter(|at| bits >> at & 1 == 1).map(|at| terms[at].0).sum::<i64>());
        let (bound, sum) =
            (terms[0].0 + terms[3].0, terms.iter().map(|&(weight, variable)| weight * variable).sum::<Sum>());
        let meets = |total: &i64| {
            [*total <= bound, *total == bound, *total != bound, *total > bound][[0, 0, 1, 2, 0, 3][comparison as usize]]
        };
        model.linear(sum.clone(), comparison, bound);
        assert_eq!(model.count(&Options::new()).unwrap(), totals.clone().filter(meets).count().into());
        model.maximize(sum);
        assert_eq!(model.solve(&Options::new()).unwrap().unwrap().objective(), totals.filter(meets).max());
    }
}

#[test]
fn circuits() {
    for seed in 0..40 {
        let (rng, mut model, nodes) = (&mut rng(seed), Model::new(), 1 + seed as i64 % 6);
        let domains: Vec<Vec<i64>> =
            (0..nodes).map(|_| (-1..=nodes).filter(|_| rng.random_bool(0.7)).collect()).collect();
        let next: Vec<Variable> = domains.iter().map(|domain| model.int("next", domain.clone())).collect();
        model.circuit(&next);
        let extend = |tours: Vec<Vec<i64>>, _| {
            tours
                .iter()
                .flat_map(|tour| {
                    (1..nodes).filter(|node| !tour.contains(node)).map(move |node| [&tour[..], &[node]].concat())
                })
                .collect()
        };
        let successors = |tour: &Vec<i64>| {
            (0..nodes)
                .map(|node| tour[(tour.iter().position(|&other| other == node).unwrap() + 1) % tour.len()])
                .collect()
        };
        let mut expected: Vec<Vec<i64>> = (1..nodes).fold(vec![vec![0]], extend).iter().map(successors).collect();
        expected.retain(|values| values.iter().zip(&domains).all(|(value, domain)| domain.contains(value)));
        expected.sort();
        check(&model, &expected, rng, seed);
    }
}

#[test]
fn exported_clauses_count_and_decode() {
    for seed in 0..80 {
        let rng = &mut rng(seed);
        let mut case = Case::new(rng);
        (0..3).for_each(|_| case.constrain(rng, seed % 2 == 0));
        for encoding in ENCODINGS {
            let encoded =
                case.model.encode(&Options::new().encoding(encoding).amo(*AMOS.choose(rng).unwrap())).unwrap();
            if encoded.preserves_count() {
                assert_eq!(
                    ternsat::count(encoded.cnf(), &Options::new()).unwrap(),
                    case.left.len().into(),
                    "seed {seed}, {encoding:?}"
                );
            }
            match ternsat::solve(encoded.cnf(), &Options::new()).unwrap().map(|model| encoded.decode(model.literals()))
            {
                Some(Ok(solution)) => assert!(case.left.contains(&solution.values().to_vec())),
                Some(Err(_)) => assert!(!encoded.is_sound()),
                None => assert!(case.left.is_empty()),
            }
        }
    }
}

#[test]
fn faults_are_kept_and_returned() {
    let fault = |build: &dyn Fn(&mut Model, Variable)| {
        let mut model = Model::new();
        let x = model.int("x", 0..3);
        build(&mut model, x);
        model.count(&Options::new()).unwrap_err()
    };
    assert!(matches!(fault(&|model, _| model.clause([Model::new().bool("other")])), Error::Invalid(_)));
    assert!(matches!(fault(&|model, x| model.allowed(&[x], [[1, 2]])), Error::Invalid(_)));
    assert!(matches!(fault(&|model, _| _ = model.int("huge", 0..i64::MAX)), Error::TooLarge(_)));
    assert!(matches!(fault(&|model, _| _ = model.int("far", [i64::MIN])), Error::TooLarge(_)));
    assert!(matches!(fault(&|model, x| model.minimize(x * i64::MAX * 2 - x * i64::MAX)), Error::TooLarge(_)));
}
