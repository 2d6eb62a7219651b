//! `ternsat set`.

use super::{answer, fails};
use crate::support::expand_all;

const BIKE: &str = "examples/bike.cnf";
const STOCK: &str = "examples/in-stock.txt";

#[test]
fn each_operation_is_the_one_named() {
    let set = |args: &str| expand_all(answer(&format!("set {args}"), "").lines());
    let (bikes, stock) =
        (expand_all(answer(&format!("all {BIKE}"), "").lines()), set(&format!("orthogonalize {STOCK}")));
    let all = expand_all(["---------"]);
    let those = |test: &dyn Fn(&String) -> bool| all.iter().filter(|&point| test(point)).cloned().collect::<Vec<_>>();
    let with_motor = |point: &String, motor: &str| bikes.contains(&format!("{}{motor}{}", &point[..5], &point[6..]));
    assert_eq!(stock, those(&|x| &x[5..6] == "0" || &x[3..4] == "1"));
    assert_eq!(set(&format!("intersect {BIKE} {STOCK}")), those(&|x| bikes.contains(x) && stock.contains(x)));
    assert_eq!(set(&format!("union {BIKE} {STOCK}")), those(&|x| bikes.contains(x) || stock.contains(x)));
    assert_eq!(set(&format!("difference {BIKE} {STOCK}")), those(&|x| bikes.contains(x) && !stock.contains(x)));
    assert_eq!(set(&format!("xor {BIKE} {STOCK}")), those(&|x| bikes.contains(x) != stock.contains(x)));
    assert_eq!(set(&format!("complement {BIKE}")), those(&|x| !bikes.contains(x)));
    assert_eq!(set(&format!("merge {BIKE}")), bikes);
    assert_eq!(set(&format!("cofactor {BIKE} --assume -6")), those(&|x| with_motor(x, "0")));
    assert_eq!(set(&format!("exists {BIKE} --vars 6")), those(&|x| with_motor(x, "0") || with_motor(x, "1")));
    assert_eq!(set(&format!("forall {BIKE} --vars 6")), those(&|x| with_motor(x, "0") && with_motor(x, "1")));
    assert_eq!(set(&format!("derivative {BIKE} --vars 6")), those(&|x| with_motor(x, "0") != with_motor(x, "1")));
}

#[test]
fn the_output_of_all_can_be_worked_on() {
    let listing = answer(&format!("all {BIKE} --expand"), "");
    assert_eq!(answer(&format!("set equal - {BIKE}"), &listing[..]), "true\n");
    assert_eq!(answer(&format!("set subset - {STOCK}"), &listing[..]), "false\n");
    assert_eq!(answer("set size -", &listing[..]), "34\n");
    assert_eq!(answer("set merge -", "00\n01\n11\n10\n"), "--\n");
}

#[test]
fn an_empty_list_takes_the_width_of_the_others() {
    assert_eq!(answer(&format!("set subset - {BIKE}"), ""), "true\n");
    assert_eq!(answer("set size -", ""), "0\n");
    assert_eq!(answer("set exists - --vars 3", ""), "");
    assert_eq!(answer("set complement - --width 3", ""), "---\n");
    fails("set complement -", "", 2, "--width");
}

#[test]
fn misuse_is_explained() {
    fails(
        &format!("set union {BIKE} -"),
        "10\n",
        1,
        "<stdin>:1: this file has 2 variables, but examples/bike.cnf has 9",
    );
    fails(&format!("set union {BIKE}"), "", 2, "takes two or more files");
    fails(&format!("set exists {BIKE}"), "", 2, "needs --vars");
    fails(&format!("set exists {BIKE} --vars 10"), "", 2, "no variable 10");
    fails(&format!("set merge {BIKE} --vars 1"), "", 2, "does not take --vars");
    fails("set size -", "1 -2 0\n", 1, "`p cnf` header");
}
