//! Asks a few questions about the bikes of `bike.cnf`. Run it with `cargo run --example configure`.

use ternsat::{CubeSet, DimacsReader, Options};

fn main() -> ternsat::Result<()> {
    let cnf = DimacsReader::new().read(include_str!("bike.cnf").as_bytes(), "bike.cnf")?;
    println!("bikes: {}", ternsat::count(&cnf, &Options::new())?);
    println!("with a motor: {}", ternsat::count(&cnf, &Options::new().assume([6]))?);

    let bikes = ternsat::solutions(&cnf, &Options::new())?;
    let in_stock = CubeSet::from_cubes(9, ["-----0---".parse()?, "---1-----".parse()?])?;
    let mut to_order = bikes.difference(&in_stock)?;
    to_order.merge();
    print!("these need parts ordered:\n{to_order}");
    Ok(())
}
