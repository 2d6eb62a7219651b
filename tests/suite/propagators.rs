//! Arithmetic, schedules and wide integers: propagators and clauses each give what brute force finds.

use std::ops::ControlFlow;
use std::time::Duration;

use rand::RngExt;
use rand::seq::IndexedRandom;
use ternsat::Comparison::{self, AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use ternsat::{Encoding, Engine, Model, Monitor, Options, Solution, Sum, Variable};

use crate::support::{Rng, rng, rounds};

const KINDS: u32 = 17;
/// No variable that the test derives is further from 0, so that products of products stay in range.
const MAX_DERIVED: i64 = 200;

/// A derived variable's value in a row, if it has one.
type Meaning<'a> = dyn Fn(&[i64]) -> Option<i64> + 'a;

/// A weight for some of the case's variables, and a constant.
#[derive(Clone)]
struct Formula(Vec<(i64, usize)>, i64);

impl Formula {
    fn at(&self, row: &[i64]) -> i64 {
        self.1 + self.0.iter().map(|&(weight, at)| weight * row[at]).sum::<i64>()
    }
}

/// A model, and the rows of values that are left when the test applies each constraint by its own means.
struct Case {
    model: Model,
    variables: Vec<Variable>,
    rows: Vec<Vec<i64>>,
    /// So many of the variables can be operands.
    usable: usize,
}

fn compare(comparison: Comparison, left: i64, right: i64) -> bool {
    let truths = [(Less, left < right), (AtMost, left <= right), (Equal, left == right), (NotEqual, left != right)];
    [&truths[..], &[(AtLeast, left >= right), (Greater, left > right)]].concat().contains(&(comparison, true))
}

impl Case {
    /// With a `width`, the variables are declared that wide, or without bounds for 0, and constraints hold them in.
    fn new(rng: &mut Rng, width: Option<i64>) -> Self {
        let (mut model, mut rows, mut variables) = (Model::new(), vec![Vec::new()], Vec::new());
        for name in ["a", "b", "c", "d"] {
            let (low, length) = (rng.random_range(-4..2), *[2, 4, 6, 8].choose(rng).unwrap());
            let values: Vec<i64> = (low..low + length).filter(|&value| value == low || rng.random_bool(0.85)).collect();
            rows = rows.iter().flat_map(|row| values.iter().map(move |&value| [&row[..], &[value]].concat())).collect();
            let variable = match width {
                None => model.int(name, values.clone()),
                Some(0) => model.interval(name, ..),
                Some(width) => model.interval(name, -width..=width),
            };
            if width.is_some() {
                model.clause(values.iter().map(|&value| variable.is(value)));
            }
            variables.push(variable);
        }
        Self { model, variables, rows, usable: if width.is_some() { 4 } else { usize::MAX } }
    }

    fn place(&self, rng: &mut Rng) -> usize {
        rng.random_range(0..self.variables.len().min(self.usable).min(6))
    }

    fn formula(&self, rng: &mut Rng, most_terms: usize) -> Formula {
        let terms = if rng.random_bool(0.15) { 0 } else { rng.random_range(1..=most_terms) };
        let terms = (0..terms).map(|_| (*[1, 1, 1, -1, 2, -3].choose(rng).unwrap(), self.place(rng))).collect();
        Formula(terms, rng.random_range(-1..3))
    }

    /// A duration or a demand, which is more often a constant.
    fn amount(&self, rng: &mut Rng) -> Formula {
        if rng.random_bool(0.3) { self.formula(rng, 1) } else { Formula(Vec::new(), rng.random_range(0..4)) }
    }

    fn sum(&self, formula: &Formula) -> Sum {
        formula.0.iter().map(|&(weight, at)| weight * self.variables[at]).sum::<Sum>() + formula.1
    }

    fn derive(&mut self, variable: Variable, rng: &mut Rng, value: impl Fn(&[i64]) -> Option<i64>) {
        let most = *[MAX_DERIVED, MAX_DERIVED, 5].choose(rng).unwrap();
        self.model.linear(variable, AtMost, most);
        self.model.linear(variable, AtLeast, -MAX_DERIVED);
        self.variables.push(variable);
        self.rows.retain_mut(|row| {
            value(row).filter(|value| (-MAX_DERIVED..=most).contains(value)).map(|value| row.push(value)).is_some()
        });
    }

    fn constrain(&mut self, rng: &mut Rng, kind: u32) {
        let formulas: Vec<Formula> = (0..3).map(|_| self.formula(rng, 2)).collect();
        let (sums, all) = (formulas.iter().map(|formula| self.sum(formula)).collect::<Vec<_>>(), &formulas);
        let (x, y, f, g) = (sums[0].clone(), sums[1].clone(), &formulas[0], &formulas[1]);
        let comparison = *[Less, AtMost, Equal, NotEqual, AtLeast, Greater].choose(rng).unwrap();
        let (exponent, choice) = (rng.random_range(0..3), Formula(vec![(1, self.place(rng))], 1));
        let floor = |row: &[i64]| (g.at(row) != 0).then(|| (f.at(row) as f64 / g.at(row) as f64).floor() as i64);
        let index = self.sum(&choice);
        let model = &mut self.model;
        let (variable, value): (Variable, &Meaning<'_>) = match kind {
            0 => (model.product(x, y), &|row| Some(f.at(row) * g.at(row))),
            1 => (model.quotient(x, y), &|row| f.at(row).checked_div(g.at(row))),
            2 => (model.remainder(x, y), &|row| f.at(row).checked_rem(g.at(row))),
            3 => (model.floor_quotient(x, y), &floor),
            4 => (model.modulo(x, y), &|row| Some(f.at(row) - floor(row)? * g.at(row))),
            5 => (model.power(x, exponent), &|row| Some(f.at(row).pow(exponent))),
            6 => (model.absolute(x), &|row| Some(f.at(row).abs())),
            7 => (model.maximum(sums), &|row| all.iter().map(|item| item.at(row)).max()),
            8 => (model.minimum(sums), &|row| all.iter().map(|item| item.at(row)).min()),
            9 => (model.item(index, sums), &|row| Some(all.get(usize::try_from(choice.at(row)).ok()?)?.at(row))),
            10 => (model.truth(x, comparison, y), &|row| Some(compare(comparison, f.at(row), g.at(row)).into())),
            11 => (model.variable_of(x), &|row| Some(f.at(row))),
            _ => return self.restrict(rng, kind, comparison),
        };
        self.derive(variable, rng, value);
    }

    fn restrict(&mut self, rng: &mut Rng, kind: u32, comparison: Comparison) {
        let tasks: Vec<[Formula; 3]> =
            (0..rng.random_range(2..5)).map(|_| [self.formula(rng, 1), self.amount(rng), self.amount(rng)]).collect();
        let sums: Vec<[Sum; 3]> = tasks.iter().map(|task| task.each_ref().map(|part| self.sum(part))).collect();
        let numbers =
            |row: &[i64]| tasks.iter().map(|task| task.each_ref().map(|part| part.at(row))).collect::<Vec<_>>();
        let places: Vec<usize> = (0..3).map(|_| self.place(rng)).collect();
        let chosen: Vec<Variable> = places.iter().map(|&at| self.variables[at]).collect();
        match kind {
            12 => {
                let capacity = Formula(self.amount(rng).0, rng.random_range(1..5));
                self.model.cumulative(sums.into_iter().map(<(Sum, Sum, Sum)>::from), self.sum(&capacity));
                self.rows.retain(|row| {
                    let tasks = numbers(row);
                    let running =
                        |time: i64| tasks.iter().filter(move |task| (task[0]..task[0] + task[1]).contains(&time));
                    let fits = |task: &[i64; 3]| running(task[0]).map(|task| task[2]).sum::<i64>() <= capacity.at(row);
                    tasks.iter().all(|task| task[1] >= 0 && task[2] >= 0 && fits(task)) && capacity.at(row) >= 0
                });
            }
            13 => {
                self.model.disjunctive(sums.into_iter().map(|[start, duration, _]| (start, duration)));
                self.rows.retain(|row| {
                    let tasks = numbers(row);
                    let are_apart = |a: [i64; 3], b: [i64; 3]| a[0] + a[1] <= b[0] || b[0] + b[1] <= a[0];
                    (0..tasks.len()).all(|i| tasks[i][1] >= 0 && (0..i).all(|j| are_apart(tasks[i], tasks[j])))
                });
            }
            14 => {
                self.model.all_different_with_offsets(chosen.into_iter().zip(0..));
                let value = |row: &[i64], at: usize| row[places[at]] + at as i64;
                self.rows.retain(|row| (0..3).all(|i| (0..i).all(|j| value(row, i) != value(row, j))));
            }
            15 => {
                let (formula, guard) = (self.formula(rng, 4), rng.random_range(-5..1));
                self.model.linear_if(chosen[0].at_least(guard), self.sum(&formula), comparison, 1);
                self.rows.retain(|row| row[places[0]] < guard || compare(comparison, formula.at(row), 1));
            }
            _ => {
                let (conditions, is_any) = (chosen.iter().map(|variable| variable.at_most(0)), rng.random());
                let truth = if is_any { self.model.any_of(conditions) } else { self.model.all_of(conditions) };
                let held = |row: &[i64]| places.iter().filter(|&&at| row[at] <= 0).count();
                self.derive(truth, rng, |row| Some((held(row) >= if is_any { 1 } else { 3 }).into()));
            }
        }
    }

    fn optimize(&mut self, rng: &mut Rng) {
        let (objective, sign) = (self.formula(rng, 4), if rng.random() { 1 } else { -1 });
        if sign > 0 {
            self.model.minimize(self.sum(&objective))
        } else {
            self.model.maximize(self.sum(&objective))
        }
        let best = self.rows.iter().map(|row| sign * objective.at(row)).min();
        self.rows.retain(|row| Some(sign * objective.at(row)) == best);
    }

    /// Returns whether the propagators have listed it.
    fn check(&self, options: Options, seed: u64) -> bool {
        let row = |solution: &Solution| self.variables.iter().map(|&variable| solution[variable]).collect::<Vec<_>>();
        let (mut listed, monitor) = (Vec::new(), Monitor::new());
        let keep = |solution: &Solution| {
            listed.push(row(solution));
            ControlFlow::Continue(())
        };
        self.model.all(&options.clone().monitor(&monitor), keep).unwrap();
        listed.sort();
        assert_eq!(listed, self.rows, "seed {seed}, {options:?}");
        assert_eq!(self.model.count(&options).unwrap(), self.rows.len().into(), "seed {seed}, {options:?}");
        let found = self.model.solve(&options).unwrap();
        assert!(found.map_or(listed.is_empty(), |found| listed.contains(&row(&found))), "seed {seed}, {options:?}");
        monitor.stats().get("engine").is_some_and(|engine| engine.contains("propagators"))
    }
}

pub fn one_thread() -> Options {
    Options::new().threads(1)
}

#[test]
fn each_constraint_alone() {
    for kind in 0..KINDS {
        let (mut solutions, mut by_propagators) = (0, 0);
        for seed in 0..rounds(60) {
            let rng = &mut rng(seed << 8 | u64::from(kind));
            let width = [None, Some(0), Some(100_000)][seed as usize % 3];
            let mut case = Case::new(rng, width);
            case.constrain(rng, kind);
            by_propagators += usize::from(case.check(one_thread().engine(Engine::Cdcl), seed));
            if width.is_none() {
                assert!(!case.check(one_thread().encoding(Encoding::Order), seed));
            }
            solutions += case.rows.len();
        }
        assert!(solutions > 500 && by_propagators >= 40, "kind {kind}: {solutions}, {by_propagators}");
    }
}

#[test]
fn mixtures_give_one_set_and_optimum_in_every_way() {
    let mut solvable = 0;
    for seed in 0..rounds(400) {
        let rng = &mut rng(seed);
        let width = [None, None, Some(0), Some(70_000)][seed as usize % 4];
        let mut case = Case::new(rng, width);
        for _ in 0..rng.random_range(2..5) {
            let kind = rng.random_range(0..KINDS);
            case.constrain(rng, kind);
        }
        if seed % 3 == 0 {
            case.optimize(rng);
        }
        case.check(one_thread().engine(Engine::Cdcl), seed);
        case.check(Options::new().threads(2), seed);
        if width.is_none() {
            let encoding = *[Encoding::Direct, Encoding::Order, Encoding::Log].choose(rng).unwrap();
            assert!(!case.check(one_thread().encoding(encoding), seed));
        }
        solvable += u64::from(!case.rows.is_empty());
    }
    assert!(solvable > rounds(150), "{solvable} models have solutions");
}

/// The optimum is found under the given options, and each bound on the way is true. Returns the statistics.
fn check_optimum(model: &Model, least: i64, options: Options) -> ternsat::Stats {
    let (monitor, mut seen) = (Monitor::new(), Vec::new());
    let note = |solution: &Solution| seen.push((solution.objective().unwrap(), solution.bound()));
    let best = model.optimize(&options.monitor(&monitor), note).unwrap().unwrap();
    assert_eq!((best.objective(), best.bound(), best.gap()), (Some(least), Some(least), Some(0)));
    assert!(seen.iter().all(|&(cost, bound)| bound <= Some(least) && least <= cost), "{seen:?}");
    monitor.stats()
}

#[test]
fn knapsacks_have_the_optima_of_dynamic_programming() {
    let mut relaxed = 0;
    for seed in 0..rounds(12) {
        let (rng, mut model) = (&mut rng(seed), Model::new());
        let items: Vec<(usize, i64)> = (0..60)
            .map(|_| rng.random_range(20..400))
            .collect::<Vec<usize>>()
            .into_iter()
            .map(|weight| (weight, weight as i64 + rng.random_range(0..90)))
            .collect();
        let (capacity, most) = (4000, 1 + seed as i64 % 3);
        let mut best = vec![0; capacity + 1];
        for &(weight, value) in items.iter().flat_map(|item| (0..most).map(move |_| item)) {
            (weight..=capacity).rev().for_each(|room| best[room] = best[room].max(best[room - weight] + value));
        }
        let taken: Vec<Variable> = (0..items.len()).map(|item| model.int(format!("x{item}"), 0..=most)).collect();
        let total = |of: fn(&(usize, i64)) -> i64| items.iter().zip(&taken).map(|(item, &x)| of(item) * x).sum::<Sum>();
        model.linear(total(|item| item.0 as i64), AtMost, capacity as i64);
        model.minimize(total(|item| -item.1));
        let stats = check_optimum(&model, -best[capacity], Options::new().threads(1 + seed as usize % 2).seed(seed));
        relaxed += u64::from(stats.get("pivots").is_some_and(|pivots| pivots != "0"));
    }
    assert!(relaxed >= rounds(10), "{relaxed}");
}

#[test]
fn assignments_have_the_optima_of_dynamic_programming() {
    const SIZE: usize = 16;
    for seed in 0..rounds(6) {
        let (rng, mut model) = (&mut rng(seed), Model::new());
        let costs = [(); SIZE].map(|()| [(); SIZE].map(|()| rng.random_range(10_000..99_999i64)));
        let mut least = vec![0; 1 << SIZE];
        for done in 1..1usize << SIZE {
            let last = |job: usize| least[done ^ 1 << job] + costs[done.count_ones() as usize - 1][job];
            least[done] = (0..SIZE).filter(|job| done >> job & 1 == 1).map(last).min().unwrap();
        }
        let jobs: Vec<Variable> = (0..SIZE).map(|worker| model.int(format!("job{worker}"), 0..SIZE as i64)).collect();
        model.all_different(jobs.clone());
        let total: Sum = jobs.iter().zip(costs).map(|(&job, row)| 1 * model.item(job, row)).sum();
        model.minimize(total);
        check_optimum(&model, least[(1 << SIZE) - 1], Options::new().threads(1 + seed as usize % 2));
    }
}

#[test]
fn bins_are_as_few_as_by_dynamic_programming() {
    const ITEMS: usize = 16;
    const ROOM: i64 = 150;
    for seed in 0..rounds(8) {
        let (rng, mut model) = (&mut rng(seed), Model::new());
        let sizes = [(); ITEMS].map(|()| rng.random_range(10 + 5 * (seed as i64 % 8)..=100));
        // For each set of items, the fewest full bins, and then the least load of the last one.
        let mut least = vec![(0, 0); 1 << ITEMS];
        for packed in 1..1usize << ITEMS {
            let last = |item: usize| match least[packed ^ 1 << item] {
                (bins, load) if load + sizes[item] > ROOM => (bins + 1, sizes[item]),
                (bins, load) => (bins, load + sizes[item]),
            };
            least[packed] = (0..ITEMS).filter(|item| packed >> item & 1 == 1).map(last).min().unwrap();
        }
        let used: [Variable; ITEMS] = std::array::from_fn(|bin| model.bool(format!("used{bin}")));
        let inside: [[Variable; ITEMS]; ITEMS] =
            std::array::from_fn(|item| std::array::from_fn(|bin| model.bool(format!("inside{item},{bin}"))));
        for bin in 0..ITEMS {
            model.exactly(1, inside[bin]);
            let load: Sum = inside.iter().zip(sizes).map(|(item, size)| size * item[bin]).sum();
            model.linear(load, AtMost, ROOM * used[bin]);
            // Item 0 is in the first bin, item 1 in one of the first two, and so on.
            inside[..bin].iter().for_each(|item| model.clause([!item[bin]]));
        }
        model.minimize(used.iter().map(|&used| 1 * used).sum::<Sum>());
        check_optimum(&model, least[(1 << ITEMS) - 1].0 + 1, one_thread());
    }
}

/// Each job's route is its machines with their times.
fn job_shop(routes: &[Vec<(usize, i64)>]) -> Model {
    let (mut model, mut machines) = (Model::new(), vec![Vec::new(); routes[0].len()]);
    let mut ends = Vec::new();
    for (job, route) in routes.iter().enumerate() {
        let mut end = Sum::from(0);
        for &(machine, time) in route {
            let start = model.interval(format!("start{job},{machine}"), 0..);
            model.linear(std::mem::replace(&mut end, start + time), AtMost, start);
            machines[machine].push((start, time));
        }
        ends.push(end);
    }
    machines.into_iter().for_each(|tasks| model.disjunctive(tasks));
    let makespan = model.maximum(ends);
    model.minimize(makespan);
    model
}

/// Fisher and Thompson's shop of six jobs and six machines has the optimum 55.
#[test]
fn a_job_shop_has_its_published_optimum() {
    let routes = [
        [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
        [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
        [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
        [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
        [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
        [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
    ];
    for unit in [1, 86_400_000] {
        let routes = routes.map(|route| route.map(|(machine, time)| (machine, unit * time)).to_vec());
        check_optimum(&job_shop(&routes), 55 * unit, one_thread());
    }
}

#[test]
fn a_stopped_optimisation_gives_its_best_solution_bound_and_gap() {
    let rng = &mut rng(1);
    let mut route = || {
        let machines = rand::seq::index::sample(rng, 15, 15).into_vec();
        machines.into_iter().map(|machine| (machine, rng.random_range(1..100))).collect()
    };
    let routes: Vec<Vec<(usize, i64)>> = (0..20).map(|_| route()).collect();
    let model = job_shop(&routes);
    let best = model.best(&one_thread().timeout(Duration::from_secs(1))).unwrap().unwrap();
    let (cost, bound) = (best.objective().unwrap(), best.bound().unwrap());
    let longest_job = routes.iter().map(|route| route.iter().map(|task| task.1).sum()).max().unwrap();
    assert!(model.check(best.values()).is_ok() && (longest_job..cost).contains(&bound), "{cost}, {bound}");
    assert_eq!(best.gap(), Some(cost.abs_diff(bound)));
}
