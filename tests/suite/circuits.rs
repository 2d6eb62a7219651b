//! Circuits, however their clauses are written, list and count as their truth tables say, and in few cubes.

use std::ops::ControlFlow;

use rand::RngExt;
use ternsat::{BigUint, Cnf, Engine, Error, Monitor, Options, StopReason};

use crate::conformance::scheduled;
use crate::support::circuits::{Circuit, Gate, Table, projected, table_of};
use crate::support::rng;

/// Those that know of gates.
const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Cdcl, Engine::Diagram];

pub fn rows(cnf: &Cnf, options: &Options) -> Vec<String> {
    ternsat::solutions(cnf, options).unwrap().cubes().map(|cube| cube.to_string()).collect()
}

fn ones(table: &Table) -> BigUint {
    table.iter().filter(|&&holds| holds).count().into()
}

#[test]
fn random_circuits_in_any_disguise() {
    let mut telling = 0;
    for seed in 0..600 {
        let rng = &mut rng(seed);
        let (inputs, gates) = (rng.random_range(1..11), rng.random_range(1..40));
        let circuit = Circuit::random(rng, inputs, gates);
        let shown = if seed % 3 == 0 { rng.random_range(0..=inputs) } else { inputs };
        let (cnf, expected) = (circuit.disguised(rng, seed % 2 == 0, shown), projected(&circuit.table(), shown));
        telling += usize::from(expected.contains(&true) && expected.contains(&false));
        for engine in ENGINES {
            let options = scheduled(Options::new().engine(engine), rng);
            assert_eq!(table_of(shown, rows(&cnf, &options)), expected, "seed {seed}, {options:?}");
            assert_eq!(ternsat::count(&cnf, &options).unwrap(), ones(&expected), "seed {seed}, {options:?}");
        }
    }
    assert!(telling > 300, "only {telling} circuits are not constant");
}

#[test]
fn a_circuit_without_a_projection_has_a_solution_for_each_good_input() {
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let circuit = Circuit::random(rng, 9, 30);
        let cnf = circuit.disguised(rng, false, 39);
        let count = ternsat::count(&cnf, &Options::new().engine(Engine::Diagram)).unwrap();
        assert_eq!(count, ones(&circuit.table()), "seed {seed}");
    }
}

#[test]
fn a_function_that_is_one_cube_is_one_row() {
    for seed in 0..60 {
        // The distributive law holds of any three gates, and two inputs are fixed.
        let rng = &mut rng(seed);
        let mut circuit = Circuit::random(rng, 40, 60);
        let (a, b, c) = (100, 99, 98);
        let either = circuit.add(Gate::Or(vec![b, c]));
        let whole = circuit.add(Gate::And(vec![a, either]));
        let parts = [b, c].map(|other| circuit.add(Gate::And(vec![a, other]))).to_vec();
        let spread = circuit.add(Gate::Or(parts));
        let differ = circuit.add(Gate::Xor(vec![whole, spread]));
        circuit.outputs = vec![-differ, 2, -5];
        let cnf = circuit.disguised(rng, seed % 2 == 0, 40);
        for engine in [Engine::Auto, Engine::Diagram] {
            assert_eq!(rows(&cnf, &Options::new().engine(engine)), [format!("-1--0{}", "-".repeat(35))], "seed {seed}");
        }
    }
    let every_sign = (0..8).map(|signs| [1, 2, 3].map(|at| (1 + at) * (1 - (signs >> (at - 1) & 1) * 2)));
    let plain = Cnf::from_clauses(every_sign.map(|[a, b, c]| [a, b, c, 1])).unwrap();
    assert_eq!(rows(&plain, &Options::new()), ["1---"]);
}

#[test]
fn an_output_that_one_input_forces_needs_no_diagram() {
    let mut circuit = Circuit::multiplier(24, 23);
    let product = circuit.outputs[0];
    let both = circuit.add(Gate::And(vec![1, product]));
    let only = circuit.add(Gate::And(vec![1, -product]));
    circuit.outputs = vec![circuit.add(Gate::Or(vec![both, only]))];
    let cnf = circuit.disguised(&mut rng(0), false, 48);
    for engine in [Engine::Auto, Engine::Cdcl] {
        assert_eq!(rows(&cnf, &Options::new().engine(engine)), [format!("1{}", "-".repeat(47))]);
    }
    assert_eq!(ternsat::count(&cnf, &Options::new()).unwrap(), BigUint::from(1u64 << 47));
}

#[test]
fn a_diagram_that_must_be_sifted_keeps_its_function() {
    for (seed, shown) in [(0, 18), (1, 18), (2, 15)] {
        let (rng, monitor) = (&mut rng(seed), Monitor::new());
        let circuit = Circuit::multiplier(9, 8 + seed as usize);
        let (cnf, expected) = (circuit.disguised(rng, seed == 1, shown), projected(&circuit.table(), shown));
        let options = Options::new().engine(Engine::Diagram).monitor(&monitor);
        assert_eq!(ternsat::count(&cnf, &options).unwrap(), ones(&expected));
        assert_ne!(monitor.stats().get("siftings").as_deref(), Some("0"));
        assert!(table_of(shown, rows(&cnf, &options.threads(3))) == expected, "seed {seed}");
    }
}

#[test]
fn the_order_is_chosen_for_few_paths() {
    // An address selects one of 16 bits. With the address first there are 16 paths, and with it last half a million.
    let mut circuit = Circuit::new(20);
    let mut wires: Vec<i32> = (1..=16).collect();
    for address in 17..=20 {
        wires = wires.chunks(2).map(|pair| circuit.add(Gate::IfThenElse(address, pair[0], pair[1]))).collect();
    }
    circuit.outputs = wires;
    for seed in 0..10 {
        let rows = rows(&circuit.disguised(&mut rng(seed), false, 20), &Options::new());
        assert_eq!(rows.len(), 16);
        assert!(table_of(20, rows) == circuit.table());
    }
}

#[test]
fn a_deep_diagram_needs_no_deep_stack() {
    let mut circuit = Circuit::new(30_000);
    circuit.outputs = vec![(2..=30_000).fold(1, |so_far, input| circuit.add(Gate::Xor(vec![so_far, input])))];
    let mut cnf = Cnf::from_clauses(circuit.clauses(false)).unwrap();
    cnf.project(1..=30_000).unwrap();
    let count = ternsat::count(&cnf, &Options::new().engine(Engine::Diagram)).unwrap();
    assert_eq!(count, BigUint::from(1u32) << 29_999);
}

#[test]
fn limits_stop_a_diagram_that_grows_without_end() {
    let cnf = Circuit::multiplier(24, 23).disguised(&mut rng(0), false, 48);
    let options = Options::new().engine(Engine::Diagram).timeout(std::time::Duration::from_millis(200));
    assert!(matches!(ternsat::count(&cnf, &options), Err(Error::Stopped(stop)) if stop.reason == StopReason::Timeout));
    let mut cubes = 0;
    let listed = ternsat::all(&cnf, &Options::new().limit(5), |_| {
        cubes += 1;
        ControlFlow::Continue(())
    });
    assert!(matches!(listed, Err(Error::Stopped(stop)) if stop.reason == StopReason::Limit));
    assert_eq!(cubes, 5);
}
