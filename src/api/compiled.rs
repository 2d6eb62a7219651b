//! A solution set that has been compiled, and the questions that it answers.

use std::fmt;
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::output::{put, write_file};
use super::{Iter, Options};
use crate::cnf::{Cnf, Weight};
use crate::compiled::Dnnf;
use crate::cube::Cube;
use crate::error::Result;
use crate::format::compiled::{self, Stored, Subject};
use crate::format::{Content, Scanner, Unmarked, nnf, read_content, source};
use crate::strategy::{Inquiry, Job, Precision, Visitor};

/// The solutions of a formula as a circuit, which answers each question in one or two passes. [`compile`] makes one.
///
/// Every method takes the assumptions of its [`Options`]. Its *columns* are the variables of the formula's
/// [projection](Cnf::projection), or all its variables.
///
/// ```
/// use ternsat::{Cnf, Compiled, Options};
///
/// let (cnf, options) = (Cnf::from_expression("(motor -> battery) & (motor | pedals)")?, Options::new());
/// let mut file = Vec::new();
/// ternsat::compile(&cnf, &options)?.write(&mut file)?;
///
/// let compiled = Compiled::read(&file[..], "bike.tsc")?;
/// let motor = compiled.cnf().variable_named("motor")? as i32;
/// assert_eq!(compiled.count(&Options::new().assume([motor]))?, 2u32.into());
/// assert_eq!(compiled.count_each(&options)?, [2u32.into(), 3u32.into(), 3u32.into()]);
/// assert_eq!(compiled.sample(100, &options.seed(7))?.len(), 100);
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone)]
pub struct Compiled {
    cnf: Cnf,
    circuit: Arc<Dnnf>,
    /// Made at the first count.
    inquiry: Arc<OnceLock<Inquiry>>,
}

/// Compiles the solutions of a formula under the assumptions of `options`. It uses one thread.
pub fn compile(cnf: &Cnf, options: &Options) -> Result<Compiled> {
    let circuit = options.run(|job| job.compile(cnf))?;
    Ok(Compiled::new(cnf.under(&options.settings.assumptions)?.into_owned(), circuit))
}

impl Compiled {
    pub(super) fn new(cnf: Cnf, circuit: Dnnf) -> Self {
        Self { cnf, circuit: circuit.into(), inquiry: Arc::default() }
    }

    /// Reads what [`write`](Self::write) or `ternsat compile` has made of a formula. Errors call the stream `name`.
    pub fn read(stream: impl Read, name: &str) -> Result<Self> {
        let mut text = Scanner::new(Box::new(stream), name)?;
        match read_content(&mut text, Unmarked::Clauses)? {
            Content::Compiled(Stored { circuit, subject: Subject::Formula(cnf) }) => Ok(Self::new(cnf, circuit)),
            _ => Err(text.error_at(1, "this is no compiled formula").into()),
        }
    }

    /// Reads the file at `path`.
    pub fn read_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(source::open(path.as_ref())?, &path.as_ref().display().to_string())
    }

    /// Writes it with its formula, names and weights.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        compiled::write_formula(&self.cnf, &self.circuit, &mut |bytes| put(&mut out, bytes))
    }

    /// Writes the file at `path`, which appears whole or not at all.
    pub fn write_file(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), |write| compiled::write_formula(&self.cnf, &self.circuit, write))
    }

    /// Writes the circuit in the NNF format of d4, with the columns as its variables.
    pub fn write_nnf(&self, mut out: impl Write) -> Result<()> {
        nnf::write(&self.circuit, &mut |bytes| put(&mut out, bytes))
    }

    /// The formula, with the assumptions that it was compiled under as clauses.
    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    /// Gives a literal a weight, as [`Cnf::set_weight`] does. The circuit serves any weights.
    pub fn set_weight(&mut self, literal: i32, weight: Weight) -> Result<()> {
        self.cnf.set_weight(literal, weight)
    }

    /// Drops all weights.
    pub fn clear_weights(&mut self) {
        self.cnf.clear_weights();
    }

    /// As [`solve`](crate::solve) gives it.
    pub fn solve(&self, options: &Options) -> Result<Option<Cube>> {
        options.run(|job| match job.under_assumptions(&self.cnf, Some(&self.circuit))? {
            Some(circuit) => job.solve_by_circuit(&self.cnf.clone().into(), &circuit),
            None => job.solve(&self.cnf, None),
        })
    }

    /// The number of solutions, whatever their weights. A count after the first computes only what its assumptions change.
    pub fn count(&self, options: &Options) -> Result<BigUint> {
        options.run(|job| {
            let inquiry = match self.inquiry.get() {
                Some(inquiry) => inquiry,
                None => job.inquiry(&self.cnf, &self.circuit).map(|made| self.inquiry.get_or_init(|| made))?,
            };
            job.count_under(&self.cnf, &self.circuit, inquiry, &job.settings.assumptions)
        })
    }

    /// For each column, the number of solutions in which it is true.
    pub fn count_each(&self, options: &Options) -> Result<Vec<BigUint>> {
        self.ask(options, |job, circuit| Ok(job.count_each(&self.cnf, circuit)?.parts))
    }

    /// As [`weighted_count`](crate::weighted_count) gives it.
    pub fn weighted_count(&self, options: &Options) -> Result<Weight> {
        self.ask(options, |job, circuit| job.weigh(&self.cnf, Some(circuit), Precision::Digits))
    }

    /// As [`exact_weighted_count`](crate::exact_weighted_count) gives it.
    pub fn exact_weighted_count(&self, options: &Options) -> Result<Weight> {
        self.ask(options, |job, circuit| job.weigh(&self.cnf, Some(circuit), Precision::Exact))
    }

    /// For each column, the weighted count of the solutions in which it is true, rounded to 20 significant digits.
    pub fn weighted_count_each(&self, options: &Options) -> Result<Vec<Weight>> {
        self.ask(options, |job, circuit| Ok(job.weigh_each(&self.cnf, circuit, Precision::Digits)?.parts))
    }

    /// Like [`weighted_count_each`](Self::weighted_count_each), without rounding.
    pub fn exact_weighted_count_each(&self, options: &Options) -> Result<Vec<Weight>> {
        self.ask(options, |job, circuit| Ok(job.weigh_each(&self.cnf, circuit, Precision::Exact)?.parts))
    }

    /// As [`sample`](crate::sample) draws them.
    pub fn sample(&self, count: usize, options: &Options) -> Result<Vec<Cube>> {
        self.ask(options, |job, circuit| job.samples(circuit, &self.cnf, count))
    }

    /// As [`backbone`](crate::backbone) gives it.
    pub fn backbone(&self, options: &Options) -> Result<Option<Vec<i32>>> {
        let lits = self.ask(options, |job, circuit| job.backbone(&self.cnf, Some(circuit)))?;
        Ok(lits.map(|lits| lits.into_iter().map(|lit| lit.dimacs()).collect()))
    }

    /// Calls `visit` with disjoint cubes, as [`all`](crate::all) does.
    pub fn all(&self, options: &Options, visit: impl FnMut(&Cube) -> ControlFlow<()> + Send) -> Result<()> {
        options.run(|job| self.list(job, visit))
    }

    /// The cubes of [`all`](Self::all), found as they are asked for.
    pub fn iter(&self, options: &Options) -> Iter<Cube> {
        let own = self.clone();
        Iter::start(options, move |job, visit| own.list(job, visit))
    }

    fn list(&self, job: Job<'_>, visit: impl FnMut(&Cube) -> ControlFlow<()> + Send) -> Result<()> {
        let Some(circuit) = job.under_assumptions(&self.cnf, Some(&self.circuit))? else {
            return job.visit(&self.cnf, visit);
        };
        let visitor = Visitor::new(visit, job);
        job.list_circuit(&circuit, &|| Box::new(&visitor)).map(drop)
    }

    /// An assumption about a variable that is no column takes a new compilation.
    fn ask<T>(&self, options: &Options, question: impl FnOnce(Job<'_>, &Dnnf) -> Result<T>) -> Result<T> {
        options.run(|job| match job.under_assumptions(&self.cnf, Some(&self.circuit))? {
            Some(circuit) => question(job, &circuit),
            None => question(job, &job.compile(&self.cnf)?),
        })
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled")
            .field("columns", &self.circuit.columns)
            .field("nodes", &self.circuit.nodes())
            .finish()
    }
}
