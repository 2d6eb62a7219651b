//! The circuit of a set, and what is read off that circuit's diagram.

use super::Job;
use super::construction::Construction;
use super::opening::MILLISECOND;
use super::set::{LONG_LIST, Set};
use crate::cnf::{Circuit, Cnf, Reduced, Shown, Var};
use crate::cube::row;
use crate::engine::diagram::Builder;
use crate::error::{Error, Result};
use crate::preprocess::{Candidates, Recovered};

/// The effort for a diagram that a list could stand in for: at first sight of a formula that is no circuit, and at most.
const FIRST_TRY: f64 = 100.0 * MILLISECOND;
const LAST_TRY: f64 = 7000.0 * MILLISECOND;
/// The most words in a sum of products that is read off a diagram.
const LARGEST_COVER: u64 = 1 << 25;

impl Job<'_> {
    /// Cubes that may overlap, and whose union is the formula's solutions: few primes, if its diagram can be built.
    pub(crate) fn cover(self, cnf: Cnf) -> Result<Vec<u64>> {
        let set = Set::from(cnf);
        let circuit = self.circuit(&set, false)?;
        let mut builder = Builder::new(&circuit, self.budget)?;
        let mut diagram = builder.finish_within(FIRST_TRY, self.budget)?;
        if diagram.is_none()
            && set.cnf().variables() <= 2 * set.width()
            && let Some(list) = self.as_list(&set, LONG_LIST)?
        {
            return Ok(list.words().to_vec());
        }
        if diagram.is_none() {
            diagram = builder.finish_within(LAST_TRY, self.budget)?;
        }
        let Some(diagram) = diagram else { return Ok(self.solutions(set.cnf())?.words().to_vec()) };
        let most = LARGEST_COVER / row::words(set.width()) as u64;
        diagram.cover(most, self.budget)?.ok_or_else(|| {
            Error::TooLarge(format!("a sum of products of this function has more than {most} terms to start from"))
        })
    }

    pub(super) fn has_small_diagram(self, set: &Set) -> Result<bool> {
        let mut builder = Builder::new(&self.circuit(set, false)?, self.budget)?;
        Ok(builder.finish_within(FIRST_TRY, self.budget)?.is_some())
    }

    /// A circuit with the set's solutions. If it `is_negated`, it hides nothing.
    pub(super) fn circuit(self, set: &Set, is_negated: bool) -> Result<Circuit> {
        let Some(cnf) = &set.formula else {
            let list = set.list.as_ref().expect("a set without a formula has a list");
            return Ok(Circuit::of_cubes(list));
        };
        let circuit = self
            .over_columns(cnf, |formula| Ok(Some(Recovered::new(formula, Candidates::Hidden, self.budget)?.circuit)))?;
        match (circuit.filter(|circuit| !is_negated || !circuit.hides()), &set.list) {
            (Some(circuit), _) => Ok(circuit),
            (None, Some(list)) => Ok(Circuit::of_cubes(list)),
            (None, None) => self.without_hidden(cnf),
        }
    }

    /// A circuit with the formula's solutions and no hidden input: that of its diagram, or failing that of its list.
    pub(super) fn without_hidden(self, cnf: &Cnf) -> Result<Circuit> {
        let of_diagram = self.over_columns(cnf, |formula| {
            let mut construction = Construction::new(formula, Candidates::Hidden);
            while !construction.is_given_up() && (construction.effort() as f64) < LAST_TRY {
                if let Some(diagram) = construction.advance(MILLISECOND as u64, self.budget)? {
                    return Ok(Some(diagram.circuit()));
                }
            }
            Ok(None)
        })?;
        of_diagram.map_or_else(|| Ok(Circuit::of_cubes(&self.solutions(cnf)?)), Ok)
    }

    /// Reduces the formula, and turns a circuit for what is left into one for the whole.
    fn over_columns(
        self,
        cnf: &Cnf,
        make: impl FnOnce(&Reduced) -> Result<Option<Circuit>>,
    ) -> Result<Option<Circuit>> {
        let projection = cnf.shown();
        let shown = Shown::of(cnf, &projection);
        let mut whole = Circuit::new(shown.len());
        self.budget.ask_for(Reduced::bytes(cnf))?;
        let Some(formula) = Reduced::projected(cnf, &[], shown) else {
            whole.output = whole.constant(false);
            return Ok(Some(whole));
        };
        let Some(part) = make(&formula)? else { return Ok(None) };
        let column = |var: Var, value: bool| Some(Var::new(shown.column(var)?).lit(value));
        let columns: Vec<_> = formula.originals[..formula.shown].iter().filter_map(|&var| column(var, true)).collect();
        let mut conditions = vec![whole.add_copy(&part, &columns)];
        conditions.extend(formula.fixed.iter().filter_map(|lit| column(lit.var(), lit.value())));
        whole.output = whole.and(whole.conjuncts(&conditions));
        Ok(Some(whole))
    }
}
