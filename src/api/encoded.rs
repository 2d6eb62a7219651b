//! A model as clauses for another solver.

use std::io::Write;

use super::Options;
use super::output::put;
use crate::cnf::Cnf;
use crate::encode::Translation;
use crate::error::Result;
use crate::format::dimacs::writer;
use crate::format::variable_map;
use crate::lower::{Form, Lowered};
use crate::model::{Model, Solution};

/// The clauses of a [`Model`], and the way back from their models to its solutions.
///
/// ```
/// use ternsat::{Encoding, Model, Options};
///
/// let mut model = Model::new();
/// let [x, y] = ["x", "y"].map(|name| model.int(name, 1..=3));
/// model.predicate(x, y, |x, y| x == y + 2);
/// let encoded = model.encode(&Options::new().encoding(Encoding::Support))?;
///
/// let assignment = ternsat::solve(encoded.cnf(), &Options::new())?.expect("there is a model");
/// let solution = encoded.decode(assignment.literals())?;
/// assert_eq!((solution[x], solution[y]), (3, 1));
/// # Ok::<(), ternsat::Error>(())
/// ```
pub struct Encoded<'a> {
    lowered: Lowered<'a>,
    translation: Translation,
}

impl Model {
    /// Encodes the constraints. An objective is left out, since clauses cannot state one.
    pub fn encode(&self, options: &Options) -> Result<Encoded<'_>> {
        let lowered = Lowered::new(self, Form::Clauses)?;
        Ok(Encoded { translation: options.run(|job| job.encode(&lowered.model))?, lowered })
    }
}

impl Encoded<'_> {
    /// The clauses.
    pub fn cnf(&self) -> &Cnf {
        &self.translation.cnf
    }

    /// Whether counting the clauses' models, under their projection, counts the solutions. Under the
    /// maximal encodings it does not.
    pub fn preserves_count(&self) -> bool {
        self.translation.exact
    }

    /// Whether every model of the clauses stands for a solution. Under
    /// [`Encoding::MaximalSupportRelaxed`](crate::Encoding::MaximalSupportRelaxed) it need not.
    pub fn is_sound(&self) -> bool {
        self.translation.is_sound()
    }

    /// The solution that these true DIMACS literals stand for. Fails if it does not pass the model's check.
    pub fn decode(&self, literals: impl IntoIterator<Item = i32>) -> Result<Solution> {
        let mut values = vec![false; self.cnf().variables()];
        for literal in literals {
            values[self.cnf().lit(literal)?.var().index()] = literal > 0;
        }
        Ok(self.lowered.restore(&self.translation.solution(&self.lowered.model, &values)?).into_owned())
    }

    /// Writes DIMACS, with the variable map that `ternsat decode` reads.
    pub fn write_dimacs(&self, mut out: impl Write) -> Result<()> {
        let mut write = |text: &[u8]| put(&mut out, text);
        write(variable_map::text(None, &self.lowered.model, &self.translation.layouts, &[]).as_bytes())?;
        writer::write(self.cnf(), &mut write)
    }
}
