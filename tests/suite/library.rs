//! What the library has of the command: readers, named problems, compiled models, minimisation, and iterators.

use std::collections::BTreeSet;
use std::time::Duration;

use ternsat::{
    BigUint, Cnf, Comparison, Cube, CubeSet, Error, GraphProblem, Input, Label, LogicFunction, Model, Monitor, Options,
    Problem, Reader, StopReason,
};

fn example(name: &str) -> Reader<'static> {
    Reader::open(format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn text(content: &'static str) -> Reader<'static> {
    Reader::new(content.as_bytes(), "f").unwrap()
}

fn problem_of(reader: Reader<'_>) -> Problem {
    match reader.input().unwrap().0 {
        Input::Problem(problem) => problem,
        other => panic!("{other:?} is no problem"),
    }
}

/// With the numbers of solutions from the literature, or by a formula.
fn known() -> Vec<(Problem, usize)> {
    let petersen = |wanted| example("petersen.txt").graph(wanted).unwrap().0;
    let ring: Vec<(usize, usize)> = (0..5).map(|at| (at, (at + 1) % 5)).collect();
    let on_ring = |wanted, directed| Problem::on_graph(wanted, ["a", "b", "c", "d", "e"], &ring, directed).unwrap();
    vec![
        (Problem::queens(7, 0), 40),
        (Problem::queens(6, 1), 16),
        (Problem::most_bishops(4, 4), 16),
        (Problem::knight(3, 4, false), 16),
        (Problem::latin(3, false), 12),
        (Problem::all_interval(5), 8),
        (Problem::sudoku(&[0; 16]).unwrap(), 288),
        (Problem::pigeons(3), 0),
        (petersen(GraphProblem::Color(None)), 120),
        (petersen(GraphProblem::HamiltonianPath), 240),
        (petersen(GraphProblem::HamiltonianCycle), 0),
        (petersen(GraphProblem::IndependentSet), 5),
        (petersen(GraphProblem::DominatingSet), 10),
        (on_ring(GraphProblem::Euler, false), 10),
        (on_ring(GraphProblem::NodeBasis, true), 5),
        (Problem::cover([("a", 1), ("b", 1), ("both", 2)], &[vec![0, 2], vec![1, 2]]).unwrap(), 2),
        (problem_of(example("coins.fzn")), 5),
        (problem_of(text("p wcnf 2 3 9\n9 1 2 0\n1 -1 0\n1 -2 0\n")), 2),
    ]
}

#[test]
fn problems_have_their_known_solutions_also_when_compiled_and_stored() {
    let options = Options::new();
    for (plain, count) in known() {
        let mut file = Vec::new();
        plain.compile(&options).unwrap().write(&mut file).unwrap();
        for problem in [problem_of(Reader::new(&file[..], "f").unwrap()), plain] {
            let listed: Vec<_> = problem.iter(&options).map(Result::unwrap).collect();
            let texts: BTreeSet<String> = listed.iter().map(ToString::to_string).collect();
            assert_eq!((listed.len(), texts.len(), problem.count(&options).unwrap()), (count, count, count.into()));
            assert_eq!(problem.explain(&options).unwrap().is_some(), count == 0, "{problem:?}");
            let drawn = problem.sample(2, &options).unwrap().into_iter().chain(problem.solve(&options).unwrap());
            let drawn: Vec<_> = drawn.collect();
            assert_eq!(drawn.len(), if count == 0 { 0 } else { 3 });
            for found in drawn {
                let held = found.values().iter().fold(problem.clone(), |held, (name, value)| held.assume(name, value));
                assert!(texts.contains(&found.to_string()) && found.objective() == found.bound());
                assert_eq!(held.count(&options).unwrap(), 1u8.into(), "{found:?}");
            }
            let values: Vec<Vec<(String, Label)>> = listed.iter().map(|found| found.values()).collect();
            for (name, counts) in problem.count_each(&options).unwrap() {
                for (value, times) in counts {
                    let pair = (name.clone(), value);
                    assert_eq!(times, values.iter().filter(|own| own.contains(&pair)).count().into());
                }
            }
        }
    }
}

#[test]
fn problems_are_narrowed_by_name() {
    let (queens, options) = (Problem::queens(6, 0), Options::new());
    let narrowed = queens.assume_not("row 1", 2).project(["row 1"]);
    let possible = vec![("row 1".into(), [3, 4, 5].map(Label::Number).to_vec())];
    assert_eq!(narrowed.backbone(&options).unwrap(), Some(possible));
    assert_eq!(queens.assume("row 1", 1).explain(&options).unwrap().unwrap().assumed, ["row 1 = 1"]);
    assert!(queens.assume("row1", 1).count(&options).unwrap_err().to_string().contains("did you mean"));
    for refused in
        [queens.count(&options.assume([1])).err(), queens.write(Vec::new()).err(), Problem::sudoku(&[1]).err()]
    {
        assert!(matches!(refused, Some(Error::Invalid(_))));
    }
}

#[test]
fn a_reader_takes_the_input_options() {
    let count = |reader: Reader<'_>| match reader.input().unwrap().0 {
        Input::Formula(cnf) => ternsat::count(&cnf, &Options::new()).unwrap(),
        other => panic!("{other:?} is no formula"),
    };
    assert!(matches!(text("p cnf 2 2\n1 2 0\n").input(), Err(Error::Parse(_))));
    assert_eq!(count(text("p cnf 2 2\n1 2 0\n").ignore_header()), 3u8.into());
    assert_eq!(count(text("01\n10\n").format("truth-table")), 1u8.into());
    assert_eq!(count(example("digits.pla").output("e")), 4u8.into());
    let vertices = |is_header| {
        let (problem, _) =
            text("x,y\ny,z\n").first_row_is_header(is_header).graph(GraphProblem::Color(Some(2))).unwrap();
        problem.count_each(&Options::new()).unwrap().len()
    };
    assert_eq!([true, false].map(vertices), [2, 3]);
    let cyrillic = Reader::new(&b"\xe0 \xe1\n"[..], "f").unwrap().code_page("windows-1251").unwrap();
    let (problem, _) = cyrillic.graph(GraphProblem::Color(Some(2))).unwrap();
    assert_eq!(problem.count_each(&Options::new()).unwrap()[0].0, "а");
    assert!(text("a b\n").format("pla").cover().unwrap_err().to_string().contains("unknown format `pla`"));
}

#[test]
fn a_compiled_model_answers_as_its_model_under_any_condition() {
    let (mut model, options) = (Model::new(), Options::new());
    let [x, y, z] = ["x", "y", "z"].map(|name| model.int(name, 0..6));
    let product = model.product(x, y);
    model.linear(product, Comparison::AtLeast, z + 3);
    let triples = || (0..216).map(|code| [code / 36, code / 6 % 6, code % 6]).filter(|[x, y, z]| x * y >= z + 3);
    let [whole, projected] = [model.clone(), model.projected(&[x, y])].map(|model| model.compile(&options).unwrap());
    for bound in 0..7 {
        let conditions = [x.at_most(bound), y.is_not(bound), z.at_least(bound)];
        let truth: BTreeSet<[i64; 3]> = triples().filter(|&[x, y, z]| x <= bound && y != bound && z >= bound).collect();
        let narrowed = whole.assuming(conditions[..1].to_vec(), &options).unwrap();
        let narrowed = narrowed.assuming(conditions[1..].to_vec(), &options).unwrap();
        let listed = narrowed.iter(&options).map(|found| [x, y, z].map(|variable| found.as_ref().unwrap()[variable]));
        assert_eq!(listed.collect::<BTreeSet<_>>(), truth);
        let pairs: BTreeSet<_> = truth.iter().map(|&[x, y, _]| [Some(x), Some(y), None]).collect();
        let narrowed = projected.assuming(conditions, &options).unwrap();
        assert_eq!(narrowed.count(&options).unwrap(), BigUint::from(pairs.len()));
        assert!(
            narrowed.iter(&options).all(|found| pairs.contains(&[x, y, z].map(|own| found.as_ref().unwrap().get(own))))
        );
    }
    assert!(whole.assuming([Model::new().bool("foreign")], &options).is_err());
}

#[test]
fn a_function_is_minimised_with_its_dont_cares() {
    let set = |cubes: &[&str]| CubeSet::from_cubes(3, cubes.iter().map(|cube| cube.parse::<Cube>().unwrap())).unwrap();
    let function = LogicFunction::with_dont_cares(&set(&["110", "011"]), &set(&["010", "111"])).unwrap();
    assert_eq!(function.minimize(&Options::new()).unwrap().to_string(), "x2\n");
    let digits = example("digits.pla").function().unwrap().0.minimize(&Options::new()).unwrap();
    assert!(digits.has_fewest_literals() && digits.terms().len() == 9 && digits.to_pla().contains(".ob a b c d e f g"));
}

#[test]
fn an_iterator_is_lazy_and_ends_in_its_error() {
    let pairs = Cnf::from_clauses((0..60).map(|pair| [2 * pair + 1, 2 * pair + 2])).unwrap();
    let monitor = Monitor::new();
    let options = Options::new().monitor(&monitor);
    // Dropping one leaves the monitor fit for the next.
    for _ in 0..2 {
        assert_eq!(ternsat::iter(&pairs, &options).take(1000).filter(Result::is_ok).count(), 1000);
    }
    let stop = |options: Options| match ternsat::iter(&pairs, &options).last() {
        Some(Err(Error::Stopped(stop))) => stop.reason,
        other => panic!("{other:?} is no stop"),
    };
    assert_eq!(stop(Options::new().limit(500)), StopReason::Limit);
    assert_eq!(stop(Options::new().timeout(Duration::from_millis(50))), StopReason::Timeout);
    // This search finds nothing for hours, and the drop has to end it.
    drop(Problem::pigeons(30).iter(&Options::new()));
}
