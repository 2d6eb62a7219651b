//! Searches that are stopped, and options that are refused.

use std::ops::ControlFlow;
use std::time::Duration;

use ternsat::__tuning::Tuning;
use ternsat::{BigUint, Cnf, Engine, Error, Monitor, Options, StopReason, Stopped};

use crate::support::formulas::Formula;

fn stopped<T: std::fmt::Debug>(result: ternsat::Result<T>) -> Stopped {
    match result {
        Err(Error::Stopped(stopped)) => stopped,
        other => panic!("expected a stop, got {other:?}"),
    }
}

#[test]
fn each_limit_stops_an_endless_search() {
    let endless = Formula::queens(30).cnf();
    for engine in [Engine::Auto, Engine::Isc, Engine::Dif, Engine::TwoPhase, Engine::Cdcl, Engine::Components] {
        let reason = |options: Options| stopped(ternsat::count(&endless, &options.engine(engine))).reason;
        assert_eq!(reason(Options::new().timeout(Duration::from_millis(30))), StopReason::Timeout);
        assert_eq!(reason(Options::new().max_memory(1000)), StopReason::Memory);
        let monitor = Monitor::new();
        monitor.interrupt();
        assert_eq!(reason(Options::new().monitor(&monitor)), StopReason::Interrupt);
    }
}

#[test]
fn a_count_limit_stops_exactly_when_there_are_more_solutions() {
    let mut formula = Formula::queens(8);
    formula.variables += 2;
    for threads in [1, 3] {
        let count = |limit| ternsat::count(&formula.cnf(), &Options::new().threads(threads).limit(limit));
        assert_eq!(count(368).unwrap(), 368u32.into());
        for limit in [0, 100, 367] {
            let stop = stopped(count(limit));
            assert_eq!(stop.reason, StopReason::Limit);
            assert!(BigUint::from(limit) < stop.lower_bound && stop.lower_bound <= 368u32.into());
        }
    }
}

#[test]
fn a_visitor_gets_no_more_than_it_wants() {
    let cnf = Formula::queens(11).cnf();
    let visit = |options: Options, wanted: u32| {
        let mut calls = 0;
        let result = ternsat::all(&cnf, &options.threads(4), |_| {
            calls += 1;
            if calls < wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        (calls, result.is_ok())
    };
    assert_eq!(visit(Options::new(), 2000), (2000, false));
    assert_eq!(visit(Options::new().limit(2679), u32::MAX), (2679, false));
    assert_eq!(visit(Options::new().limit(2680), u32::MAX), (2680, true));
}

#[test]
fn progress_rises_through_the_whole_range() {
    for (engine, queens) in [(Engine::Dif, 9), (Engine::TwoPhase, 11)] {
        let (monitor, mut seen) = (Monitor::new(), Vec::new());
        let options = Options::new().engine(engine).threads(1).split_limit(16).monitor(&monitor);
        let note = |_: &ternsat::Cube| {
            seen.push(monitor.fraction_done());
            ControlFlow::Continue(())
        };
        ternsat::all(&Formula::queens(queens).cnf(), &options, note).unwrap();
        assert!(seen.is_sorted() && seen[0] < 0.9 && seen[seen.len() - 1] > 0.9, "{engine:?}: {seen:?}");
        assert!(seen[seen.len() / 2] < 1.0);
    }
}

#[test]
fn a_panicking_visitor_does_not_leave_threads_waiting() {
    let mut calls = 0;
    let visit = move |_: &ternsat::Cube| {
        calls += 1;
        assert_ne!(calls, 2000, "the visitor gives up");
        ControlFlow::Continue(())
    };
    let search = || ternsat::all(&Formula::queens(11).cnf(), &Options::new().threads(3), visit);
    assert!(std::panic::catch_unwind(search).is_err());
}

#[test]
fn bad_arguments_are_errors() {
    let cnf = Formula::pigeons(2).cnf();
    let bad = [
        Options::new().threads(0),
        Options::new().split_limit(0),
        Options::new().assume([7]),
        Options::new().assume([0]),
    ];
    for options in bad {
        assert!(matches!(ternsat::count(&cnf, &options), Err(Error::Invalid(_))), "{options:?}");
    }
    assert!(matches!(Cnf::from_clauses([[1, 0]]), Err(Error::Invalid(_))));
    assert!(matches!(Cnf::from_clauses([[i32::MIN]]), Err(Error::TooLarge(_))));
    assert!(matches!(Cnf::new(usize::MAX), Err(Error::TooLarge(_))));
}
