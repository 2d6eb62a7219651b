//! What can be asked of a formula besides its solutions and their number.

use num_bigint::BigUint;

use super::Options;
use crate::cnf::{Cnf, Weight};
use crate::cube::Cube;
use crate::error::Result;
use crate::strategy::{Explanation, Precision};

/// The sum over all solutions of the product of their literals' [weights](Cnf::set_weight), rounded to 20 significant
/// digits. With a projection, only its variables' weights count. The digits depend on no option.
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let mut cnf = Cnf::from_clauses([[1, 2]])?;
/// for (literal, weight) in [(1, "0.3"), (-1, "0.7"), (2, "1/3"), (-2, "2/3")] {
///     cnf.set_weight(literal, weight.parse()?)?;
/// }
/// assert_eq!(ternsat::weighted_count(&cnf, &Options::new())?.to_string(), "0.53333333333333333333");
/// assert_eq!(ternsat::exact_weighted_count(&cnf, &Options::new())?, "8/15".parse()?);
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn weighted_count(cnf: &Cnf, options: &Options) -> Result<Weight> {
    options.run(|job| job.weigh(cnf, None, Precision::Digits))
}

/// Like [`weighted_count`], without rounding. With many weights that takes longer.
pub fn exact_weighted_count(cnf: &Cnf, options: &Options) -> Result<Weight> {
    options.run(|job| job.weigh(cnf, None, Precision::Exact))
}

/// For each variable of the [projection](Cnf::projection), or of the formula, the number of solutions in which it is true.
///
/// It refuses weights, as [`count`](crate::count) does;
/// [`Compiled::weighted_count_each`](crate::Compiled::weighted_count_each) takes them.
///
/// ```
/// let cnf = ternsat::Cnf::from_clauses([[1, 2], [-1, 2], [2, 3]])?;
/// assert_eq!(ternsat::count_each(&cnf, &ternsat::Options::new())?, [2u32, 4, 2].map(Into::into));
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn count_each(cnf: &Cnf, options: &Options) -> Result<Vec<BigUint>> {
    cnf.refuse_weights()?;
    options.run(|job| Ok(job.count_each(cnf, &job.compile(cnf)?)?.parts))
}

/// So many independent solutions, or none if there is none. Each solution is exactly as likely, or if the formula has
/// weights, as likely as its weight says. A [seed](Options::seed) always gives the same ones, on any number of threads.
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let samples = ternsat::sample(&Cnf::from_clauses([[1, 2], [-1, -2]])?, 50, &Options::new().seed(1))?;
/// assert!(samples.len() == 50 && samples.iter().all(|solution| solution.value(1) != solution.value(2)));
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn sample(cnf: &Cnf, count: usize, options: &Options) -> Result<Vec<Cube>> {
    options.run(|job| job.samples(&job.compile(cnf)?, cnf, count))
}

/// The literals that hold in every solution, by rising variable; `None` if there is no solution. With a
/// [projection](Cnf::projection), only its variables are looked at. It needs no count.
///
/// ```
/// let cnf = ternsat::Cnf::from_expression("(a | b) & (!a | b) & (b -> !c)")?;
/// assert_eq!(ternsat::backbone(&cnf, &ternsat::Options::new())?, Some(vec![2, -3]));
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn backbone(cnf: &Cnf, options: &Options) -> Result<Option<Vec<i32>>> {
    let lits = options.run(|job| job.backbone(cnf, None))?;
    Ok(lits.map(|lits| lits.into_iter().map(|lit| lit.dimacs()).collect()))
}

/// Why there is no solution under the assumptions of `options`; `None` if there is one.
///
/// The constraints are the formula's clauses, or those of the expression, circuit or feature model that it was read from.
///
/// ```
/// use ternsat::{Cnf, Options};
///
/// let cnf = Cnf::from_expression("motor -> battery\n bell | horn\n !(battery & light)")?;
/// let why = ternsat::explain(&cnf, &Options::new().assume([1, 3, 5]))?.expect("there is no solution");
/// assert_eq!(why.assumptions, [1, 5]);
/// assert_eq!((why.constraints[1].line, &why.constraints[1].text[..]), (Some(3), "!(battery & light)"));
/// # Ok::<(), ternsat::Error>(())
/// ```
pub fn explain(cnf: &Cnf, options: &Options) -> Result<Option<Explanation>> {
    options.run(|job| job.explain(cnf))
}
