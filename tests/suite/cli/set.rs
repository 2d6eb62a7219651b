//! `ternsat set`.

use ternsat::BigUint;

use super::{answer, fails, run, warns};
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

#[test]
fn a_witness_is_in_one_set_only() {
    assert_eq!(answer("set subset -e a&b -e a|b --witness", ""), "true\n");
    assert_eq!(answer("set equal -e a^b -e a|b --witness", ""), "false\nonly in -e 'a|b':\n11\n");
    let json = answer("set subset - -e a^b --witness --format json", "a or b");
    let row = answer("all -e a&b --format json", "");
    assert_eq!(json, format!("{{\"result\":false,\"only_in\":\"<stdin>\",\"witness\":{}}}\n", row.trim()));
    fails("set size -e a --witness", "", 2, "does not take --witness");
}

#[test]
fn an_expression_need_not_have_all_variables_but_a_new_one_is_doubted() {
    assert_eq!(answer("set subset -e b&a -e a", ""), "true\n");
    let chosen = answer(&format!("set intersect {BIKE} -e bell&motor"), "");
    assert_eq!(answer("set size -", chosen), answer(&format!("count {BIKE} --assume motor,bell"), ""));
    assert_eq!(answer(&format!("set subset -e motor {BIKE}"), ""), "false\n");
    assert_eq!([answer("set equal -e a|!a -e 1", ""), answer("set union -e false -e a", "")], ["true\n", "1\n"]);
    assert_eq!([answer("set size -e true", ""), answer("set xor - -e true", "0-\n")], ["1\n", "1-\n"]);
    warns(&format!("set intersect {BIKE} -e moter"), "", "only this file has \"moter\"");
    warns(&format!("set intersect -e moter {BIKE}"), "", "only -e 'moter' has \"moter\"");
}

/// A feature model of 60 groups, each with a parent that needs one of its three children. No list of it fits anywhere.
fn product_line(more: &[&str]) -> String {
    let group = |parent: i32| {
        let children = (1..4).map(move |child| format!("-{} {parent} 0\n", parent + child));
        children.chain([format!("-{parent} {} {} {} 0\n", parent + 1, parent + 2, parent + 3)])
    };
    let clauses: Vec<String> =
        (0..60).flat_map(|at| group(4 * at + 1)).chain(more.iter().map(|&clause| clause.into())).collect();
    format!("p cnf 240 {}\n{}", clauses.len(), clauses.concat())
}

#[test]
fn formulas_that_cannot_be_listed_are_sized_and_compared() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("old.cnf");
    std::fs::write(&old, product_line(&[])).unwrap();
    let old = old.display();
    let (same, narrower) = (product_line(&["-2 -7 5 0\n"]), product_line(&["-2 -238 0\n"]));
    assert_eq!(answer(&format!("set size {old}"), ""), format!("{}\n", BigUint::from(1u32) << 180));
    assert_eq!(answer(&format!("set equal {old} -"), same), "true\n");
    assert_eq!(answer(&format!("set subset - {old}"), &narrower[..]), "true\n");
    let refuted = answer(&format!("set equal - {old} --witness"), &narrower[..]);
    let point = refuted.strip_prefix(&format!("false\nonly in {old}:\n")).unwrap().trim();
    assert_eq!((point.len(), &point[1..2], &point[237..238]), (240, "1", "1"));
    assert!(point.as_bytes().chunks(4).all(|group| (group[0] == b'1') == group[1..].contains(&b'1')), "{point}");
    let lost = run(&format!("set difference {old} - --limit 3"), &narrower[..]);
    assert_eq!(lost.stdout.lines().filter(|row| (&row[..2], &row[236..238]) == ("11", "11")).count(), 3);
    let rest = answer("set exists - --vars 3-236,239-240", narrower);
    assert_eq!(answer("set size -", rest), format!("{}\n", BigUint::from(8u32) << 236));
}
