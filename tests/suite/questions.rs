//! Backbones and explanations against brute force.

use rand::RngExt;
use ternsat::{Cnf, Explanation, Monitor, Options};

use crate::support::formulas::{Formula, literal};
use crate::support::rng;
use crate::support::tasks::{Task, with_true};

#[test]
fn random_backbones() {
    let mut literals = 0;
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let mut task = Task::random(rng, 4 + seed as usize % 11, 0);
        task.formula.clauses.extend(Formula::threshold(rng, task.formula.variables).clauses.into_iter().step_by(3));
        let solutions = task.solutions(&[]);
        let fixed = task.shown.iter().enumerate().filter_map(|(column, &variable)| {
            match with_true(&solutions, column).count() {
                0 => Some(-(variable as i32)),
                count => (count == solutions.len()).then_some(variable as i32),
            }
        });
        let expected = (!solutions.is_empty()).then(|| fixed.collect::<Vec<_>>());
        literals += expected.iter().flatten().count();
        assert_eq!(ternsat::backbone(&task.cnf(), &task.options()).unwrap(), expected, "seed {seed}");
        let compiled = ternsat::compile(&task.cnf(), &Options::new()).unwrap();
        assert_eq!(compiled.backbone(&task.options()).unwrap(), expected, "seed {seed}");
    }
    assert!(literals > 500, "{literals}");
}

/// Unless a switch is on, the pigeons need holes. That takes more conflicts than the light search is given.
#[test]
fn a_hard_backbone_goes_to_the_full_solver() {
    let mut formula = Formula::pigeons(9);
    let switch = formula.variables as i32 + 1;
    formula.clauses[..10].iter_mut().for_each(|clause| clause.push(switch));
    formula.clauses.extend([vec![-switch, -switch - 1, switch + 2], vec![-switch, -switch - 1, -switch - 2]]);
    formula.variables += 3;
    let (mut cnf, monitor) = (formula.cnf(), Monitor::new());
    cnf.project(switch as u32..switch as u32 + 3).unwrap();
    assert_eq!(ternsat::backbone(&cnf, &Options::new().monitor(&monitor)).unwrap(), Some(vec![switch, -switch - 1]));
    assert!(monitor.stats().get("restarts").is_some());
}

/// The assumptions and clauses have no solution, and each is needed for that.
#[track_caller]
fn check(why: &Explanation, formula: &Formula, assumed: &[i32], is_solvable: impl Fn(Formula) -> bool) {
    assert!(why.assumptions.iter().all(|literal| assumed.contains(literal)));
    let units = why.assumptions.iter().map(|&literal| vec![literal]);
    let clauses: Vec<Vec<i32>> =
        units.chain(why.constraints.iter().map(|cited| formula.clauses[cited.number - 1].clone())).collect();
    for left_out in 0..=clauses.len() {
        let rest = clauses.iter().enumerate().filter(|(at, _)| *at != left_out).map(|(_, clause)| clause.clone());
        assert_eq!(is_solvable(Formula { clauses: rest.collect(), ..*formula }), left_out < clauses.len(), "{why:?}");
    }
}

#[test]
fn random_explanations_are_minimal() {
    let mut explained = 0;
    for seed in 0..500 {
        let rng = &mut rng(seed);
        let variables = rng.random_range(3..10);
        let mut formula = Formula::random(rng, variables);
        formula.clauses.extend(Formula::threshold(rng, variables).clauses.into_iter().step_by(2));
        formula.clauses.extend((seed % 50 == 0).then(Vec::new));
        let assumed: Vec<i32> = (0..rng.random_range(0..5)).map(|_| literal(rng, variables)).collect();
        let mut whole = formula.clone();
        whole.clauses.extend(assumed.iter().map(|&literal| vec![literal]));
        let why = ternsat::explain(&formula.cnf(), &Options::new().assume(assumed.clone())).unwrap();
        assert_eq!(why.is_none(), !whole.solutions().is_empty(), "seed {seed}");
        if let Some(why) = why {
            check(&why, &formula, &assumed, |formula| !formula.solutions().is_empty());
            explained += 1;
        }
    }
    assert!((200..480).contains(&explained), "{explained}");
}

/// Most of the clauses are dropped, so the solver is made anew on the way.
#[test]
fn larger_explanations_are_minimal() {
    for seed in 0..6 {
        let rng = &mut rng(seed);
        let mut formula = Formula::threshold(rng, 40);
        formula.clauses.extend(Formula::threshold(rng, 40).clauses);
        let why = ternsat::explain(&formula.cnf(), &Options::new().assume([1, -2])).unwrap().unwrap();
        let options = Options::new().engine(ternsat::Engine::TwoPhase).threads(1);
        check(&why, &formula, &[1, -2], |formula| ternsat::solve(&formula.cnf(), &options).unwrap().is_some());
    }
    let pigeons = Formula::pigeons(5);
    assert_eq!(
        ternsat::explain(&pigeons.cnf(), &Options::new()).unwrap().unwrap().constraints.len(),
        pigeons.clauses.len()
    );
}

#[test]
fn clauses_that_are_added_to_a_file_come_after_its_constraints() {
    let mut cnf = Cnf::from_expression("a -> b & c\n\nc | d").unwrap();
    cnf.add_clause(&[-3, -1]).unwrap();
    let why = ternsat::explain(&cnf, &Options::new().assume([4, 1])).unwrap().unwrap();
    let cited: Vec<_> = why.constraints.iter().map(|cited| (cited.number, cited.line, &cited.text[..])).collect();
    assert_eq!((why.assumptions, cited), (vec![1], vec![(1, Some(1), "a -> b & c"), (3, None, "!c | !a")]));
}
