//! Integers that are wide or have no bounds: an answer holds for all integers, or the model is refused.

use ternsat::Comparison::{AtLeast, AtMost, Equal, Less};
use ternsat::{Error, Model, Sum};

use crate::propagators::one_thread;

fn optimum(model: &Model) -> Result<Option<i64>, Error> {
    Ok(model.solve(&one_thread())?.and_then(|best| best.objective()))
}

#[test]
fn integers_without_bounds_are_solved_however_far_out() {
    for least in [0, 22, 1 << 31, (1 << 58) + 1] {
        let mut model = Model::new();
        let [x, y] = ["x", "y"].map(|name| model.interval(name, ..));
        model.linear(x - y, AtLeast, least);
        model.linear(x + y, AtLeast, least);
        model.clause([y.at_most(-3), y.at_least(5)]);
        model.minimize(x);
        assert_eq!(optimum(&model).unwrap(), Some(least + 3));
    }
}

#[test]
fn nothing_is_proved_by_a_bound_that_was_made_up() {
    let is_refused = |result: Result<(), Error>| matches!(result, Err(Error::TooLarge(why)) if why.contains("`x`"));
    let mut model = Model::new();
    let x = model.interval("x", 0..);
    assert!(is_refused(model.count(&one_thread()).map(drop)));
    let mut endless = model.clone();
    endless.maximize(x);
    assert!(is_refused(optimum(&endless).map(drop)));
    // It has solutions, but none that 64 bits hold.
    let y = model.interval("y", 1 << 60..=1 << 60);
    let (double, quadruple) = (model.interval("double", 0..), model.interval("quadruple", 0..));
    model.linear(double, AtLeast, y + 0);
    model.linear(quadruple, AtLeast, 2 * double);
    model.linear(x, AtLeast, 16 * quadruple);
    assert!(matches!(model.solve(&one_thread()), Err(Error::TooLarge(_))));
}

/// Minimises the cost over two integers that are not negative. Each row has their weights and the most that they may add up to.
fn linear_program(cost: [i64; 2], rows: &[([i64; 2], i64)]) -> Result<Option<i64>, Error> {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.interval(name, 0..));
    let sum = |[first, second]: [i64; 2]| -> Sum { first * x + second * y };
    rows.iter().for_each(|&(weights, most)| model.linear(sum(weights), AtMost, most));
    model.minimize(sum(cost));
    optimum(&model)
}

#[test]
fn an_objective_that_passes_the_limit_before_its_variables_do_is_not_called_optimal() {
    for scale in [1, 1000] {
        let result = linear_program([-5 * scale, 3 * scale], &[([-5, 7], 67), ([1, -4], 85)]);
        assert!(matches!(&result, Err(Error::TooLarge(why)) if why.contains("`x`")), "{result:?}");
    }
}

#[test]
fn rows_can_bound_together_what_none_does_alone() {
    for (first, second, most) in [(2, 2, 4), (3, 5, 100), (7, 2, 33)] {
        let rows = [([first, -1], most), ([-3, 3 * second + 1], most)];
        let points = (0..200).flat_map(|x| (0..200).map(move |y| (x, y)));
        let allowed = points.filter(|(x, y)| rows.iter().all(|([a, b], most)| a * x + b * y <= *most));
        assert_eq!(linear_program([-2, -3], &rows).unwrap(), allowed.map(|(x, y)| -2 * x - 3 * y).min());
    }
}

/// With these weights, each lap of the two rows would move the bounds by a few steps of a trillion.
#[test]
fn bounds_do_not_creep_through_a_wide_domain() {
    let (mut model, most) = (Model::new(), 1_000_000_000_000);
    let [x, y] = ["x", "y"].map(|name| model.interval(name, 0..=most));
    model.linear(2 * x - 3 * y, AtMost, -1);
    model.linear(3 * y - 2 * x, AtMost, 0);
    assert!(model.solve(&one_thread()).unwrap().is_none());
}

#[test]
fn a_model_without_bounds_can_be_proved_unsatisfiable() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.interval(name, ..));
    let square = model.product(x, x);
    model.linear(y, Less, 0);
    model.linear(square, AtMost, y);
    assert!(model.solve(&one_thread()).unwrap().is_none());
}

#[test]
fn a_cycle_of_precedences_is_refuted_without_walking_the_domains() {
    for width in [Some(1 << 50), None] {
        let mut model = Model::new();
        let [x, y, z] = ["x", "y", "z"].map(|name| match width {
            Some(width) => model.interval(name, 0..=width),
            None => model.interval(name, 0..),
        });
        [(x, y), (y, z), (z, x)].into_iter().for_each(|(first, second)| model.linear(first, Less, second));
        assert!(model.solve(&one_thread()).unwrap().is_none());
    }
}

/// Each task must end before the next starts, unless the choice lets the last one off.
#[test]
fn so_is_a_cycle_through_variable_durations() {
    for (shortest, is_optional) in [(1, false), (1, true), (0, false)] {
        let mut model = Model::new();
        let starts = ["x", "y", "z"].map(|name| model.interval(name, 0..=1 << 50));
        let is_off = model.int("off", 0..=i64::from(is_optional));
        let mut durations = Vec::new();
        for task in 0..3 {
            durations.push(model.interval(format!("duration{task}"), shortest..=1000));
            let overlap = starts[task] + durations[task] - starts[(task + 1) % 3];
            model.linear_if(is_off.at_most(i64::from(task < 2)), overlap, AtMost, 0);
        }
        model.minimize(10_000 * is_off - durations[0]);
        let expected = if shortest == 0 { Some(0) } else { is_optional.then_some(9000) };
        assert_eq!(optimum(&model).unwrap(), expected);
    }
}

#[test]
fn values_near_the_limit_are_exact() {
    let (mut model, prime) = (Model::new(), 1_000_000_007);
    let [x, y] = ["x", "y"].map(|name| model.interval(name, prime - 50..=prime + 50));
    let product = model.product(x, y);
    model.linear(product, Equal, prime * (prime + 4));
    assert_eq!(model.count(&one_thread()).unwrap(), 2u32.into());
    let rest = model.modulo(product, x - 1);
    model.maximize(rest);
    assert_eq!(optimum(&model).unwrap(), [prime - 1, prime + 3].map(|by| prime * (prime + 4) % by).into_iter().max());
    model.product(product, x);
    assert!(matches!(model.solve(&one_thread()), Err(Error::TooLarge(why)) if why.contains("2^61")));
}

#[test]
fn wide_domains_are_counted_past_what_can_be_listed() {
    let (mut model, most) = (Model::new(), 1_000_000u64);
    let [x, y] = ["x", "y"].map(|name| model.interval(name, 1..=most as i64));
    model.linear(x, Less, y);
    assert_eq!(model.count(&one_thread()).unwrap(), (most * (most - 1) / 2).into());
}
