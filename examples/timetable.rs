//! Puts five talks into four slots and two rooms. Run it with `cargo run --example timetable`.

use ternsat::{Comparison, Model, Options};

fn main() -> ternsat::Result<()> {
    let mut model = Model::new();
    let talks = ["opening", "cubes", "encodings", "proofs", "covers"].map(|name| model.int(name, 1..=4));
    let [opening, cubes, encodings, proofs, covers] = talks;

    for slot in 1..=4 {
        model.at_most(2, talks.map(|talk| talk.is(slot)));
    }
    for talk in [cubes, encodings, proofs, covers] {
        model.linear(opening, Comparison::Less, talk);
    }
    // One speaker gives three of the talks, and another needs a break between two.
    model.all_different([cubes, encodings, covers]);
    model.predicate(cubes, proofs, |a, b| (a - b).abs() > 1);
    println!("timetables: {}", model.count(&Options::new())?);

    model.minimize(2 * proofs + encodings);
    if let Some(best) = model.solve(&Options::new())? {
        for talk in talks {
            println!("slot {}: {}", best[talk], model.name(talk).unwrap_or_default());
        }
    }
    Ok(())
}
