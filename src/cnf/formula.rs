//! A formula as the user gave it. Every literal names one of its variables.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigUint;

use super::{Jagged, Lit, Number, Provenance, Tier, Var, Weight, Weights};
use crate::error::{Error, Result};

/// A Boolean formula in conjunctive normal form.
///
/// Literals are DIMACS numbers: `3` is variable 3, and `-3` its negation. A variable that no
/// clause uses still belongs to the formula, and doubles its number of solutions.
///
/// ```
/// use ternsat::Cnf;
///
/// let mut cnf = Cnf::from_clauses([[1, -2], [2, 3]])?;
/// cnf.add_clause(&[-1, 4])?;
/// assert_eq!((cnf.variables(), cnf.clauses().len()), (4, 3));
/// # Ok::<(), ternsat::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    pub(crate) variables: usize,
    pub(crate) clauses: Jagged<Lit>,
    /// The variables that solutions are projected on, in rising order; `None` for all.
    pub(crate) projection: Option<Vec<Var>>,
    pub(crate) directives: Directives,
    /// Sorted by variable, with at most one for each.
    pub(crate) names: Vec<(Var, String)>,
    /// The variables that encodings have made, in rising order. They are never shown.
    pub(crate) auxiliaries: Vec<Range<usize>>,
    /// At most one literal of each group is true. Each is sorted and names no variable twice. Only the
    /// encoder of models makes groups, and only for engines that take them as they are.
    pub(crate) groups: Jagged<Lit>,
    /// Whether the variables that are not shown have values whenever unit propagation finds no conflict.
    pub(crate) always_extends: bool,
    /// Whether some clauses stand for a file's XOR lines, cubes or gates. The file does not know of their auxiliaries.
    pub(crate) is_translated: bool,
    /// How many solutions of another formula each solution stands for, if a preprocessor has said so.
    pub(crate) multiplier: Option<BigUint>,
    /// They do not bear on which solutions there are.
    pub(crate) weights: Option<Box<Weights>>,
    pub(crate) origins: Provenance,
}

/// Advice to the solver. It steers the search and never changes an answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Directives {
    /// The problem's own variables. If there are none, nothing has been said.
    pub(crate) branch: Vec<Var>,
    /// The values to give to variables when they are decided on.
    pub(crate) prefer: Vec<Lit>,
    /// Variables that a complete search should decide before all others.
    pub(crate) leading: Vec<Var>,
    /// Variables that each stand for a value, and are better tried as true than as false.
    pub(crate) values: Vec<Var>,
    pub(crate) guide: Vec<Tier<Number>>,
}

impl Cnf {
    /// The most variables that a formula can have.
    pub const MAX_VARIABLES: usize = 100_000_000;
    /// The most literals that a formula's clauses can hold in all, each clause's end counting as one.
    pub const MAX_LITERALS: usize = 1_000_000_000;

    /// A formula with this many variables and no clauses.
    pub fn new(variables: usize) -> Result<Self> {
        check_variables(variables)?;
        Ok(Self { variables, ..Self::default() })
    }

    /// A formula whose variables run up to the largest one that the clauses name.
    pub fn from_clauses<C: AsRef<[i32]>>(clauses: impl IntoIterator<Item = C>) -> Result<Self> {
        let mut cnf = Self::default();
        clauses.into_iter().try_for_each(|clause| cnf.add_clause(clause.as_ref()))?;
        Ok(cnf)
    }

    /// Adds a clause, and any variables up to the largest one in it. On an error nothing is added.
    pub fn add_clause(&mut self, literals: &[i32]) -> Result<()> {
        self.check_room(literals.len() + 1, 0)?;
        self.admit(literals)?;
        self.clauses.push(literals.iter().map(|&literal| Lit::from_dimacs(literal)));
        Ok(())
    }

    /// Checks that the formula can grow by this size, and to this many variables.
    pub(crate) fn check_room(&self, size: usize, variables: usize) -> Result<()> {
        if self.size() + size > Self::MAX_LITERALS {
            return Err(Error::TooLarge(format!("a formula can hold at most {} literals", Self::MAX_LITERALS)));
        }
        check_variables(variables)
    }

    /// Checks a user's literals, and adds any variables up to the largest one among them.
    pub(crate) fn admit(&mut self, literals: &[i32]) -> Result<()> {
        if literals.contains(&0) {
            return Err(Error::Invalid("0 is not a literal: variables count from 1".into()));
        }
        let largest = literals.iter().map(|literal| literal.unsigned_abs() as usize).max().unwrap_or(0);
        check_variables(largest)?;
        if let Some(literal) = literals.iter().find(|&&literal| self.is_auxiliary(Lit::from_dimacs(literal).var())) {
            let variable = literal.unsigned_abs();
            return Err(Error::Invalid(format!(
                "variable {variable} is an encoding's auxiliary; get a free one from `new_variable`"
            )));
        }
        self.variables = self.variables.max(largest);
        Ok(())
    }

    /// Adds a variable that no clause or encoding has used, and returns its positive literal.
    pub fn new_variable(&mut self) -> Result<i32> {
        check_variables(self.variables + 1)?;
        self.variables += 1;
        Ok(self.variables as i32)
    }

    /// Projects on these variables: solutions that agree on them count as one, and cubes have a column for
    /// each of them only, in rising order. Fails on a variable that the formula does not have.
    ///
    /// A file's `c MUST MULTIPLY BY` goes with the file's own projection, and is dropped.
    ///
    /// ```
    /// let mut cnf = ternsat::Cnf::from_clauses([[1, 2], [2, 3]])?;
    /// cnf.project([1, 2])?;
    /// assert_eq!(ternsat::count(&cnf, &ternsat::Options::new())?, 3u32.into());
    /// # Ok::<(), ternsat::Error>(())
    /// ```
    pub fn project(&mut self, variables: impl IntoIterator<Item = u32>) -> Result<()> {
        let var = |variable: u32| self.lit(variable.min(i32::MAX as u32) as i32).map(Lit::var);
        let mut projection = variables.into_iter().map(var).collect::<Result<Vec<_>>>()?;
        projection.sort_unstable();
        projection.dedup();
        self.projection = Some(projection);
        self.multiplier = None;
        if let Some(weights) = &mut self.weights {
            (weights.factor, weights.hidden) = (None, None);
        }
        Ok(())
    }

    /// The variables that solutions are projected on, in rising order; `None` if that is all of them.
    ///
    /// Unless a projection has been set, the auxiliaries of encodings are left out.
    pub fn projection(&self) -> Option<Vec<u32>> {
        self.shown().map(|shown| shown.iter().map(|var| var.index() as u32 + 1).collect())
    }

    pub(crate) fn shown(&self) -> Option<Cow<'_, [Var]>> {
        let own = || Var::below(self.variables).filter(|&var| !self.is_auxiliary(var)).collect();
        self.projection.as_deref().map(Cow::Borrowed).or_else(|| (!self.auxiliaries.is_empty()).then(own))
    }

    pub(crate) fn is_auxiliary(&self, var: Var) -> bool {
        let range = self.auxiliaries.partition_point(|range| range.end <= var.index());
        self.auxiliaries.get(range).is_some_and(|range| range.contains(&var.index()))
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// How many variables come before the first auxiliary. In a formula from a file, those are the file's own.
    pub(crate) fn own_variables(&self) -> usize {
        self.auxiliaries.first().map_or(self.variables, |range| range.start)
    }

    /// For the Python package.
    #[doc(hidden)]
    pub fn __own_variables(&self) -> usize {
        self.own_variables()
    }

    /// Adds a variable that is never shown.
    pub(super) fn new_auxiliary(&mut self) -> Result<Lit> {
        let lit = Lit::from_dimacs(self.new_variable()?);
        match self.auxiliaries.last_mut().filter(|range| range.end == lit.var().index()) {
            Some(range) => range.end += 1,
            None => self.auxiliaries.push(lit.var().index()..self.variables),
        }
        Ok(lit)
    }

    /// A literal that is true exactly where all these are. Unless they are one, it is a new auxiliary.
    pub(crate) fn conjunction(&mut self, lits: &[Lit]) -> Result<Lit> {
        if let [only] = *lits {
            return Ok(only);
        }
        self.check_room(4 * lits.len() + 2, 0)?;
        let all = self.new_auxiliary()?;
        lits.iter().for_each(|&lit| self.clauses.push([lit, !all]));
        self.clauses.push(lits.iter().map(|&lit| !lit).chain([all]));
        Ok(all)
    }

    /// Gives a literal a weight, for [`weighted_count`](crate::weighted_count) and [`sample`](crate::sample). A literal
    /// without one weighs 1. Fails on a variable that the formula does not have.
    pub fn set_weight(&mut self, literal: i32, weight: Weight) -> Result<()> {
        let lit = self.lit(literal)?;
        let pairs = &mut self.weights.get_or_insert_default().pairs;
        pairs.entry(lit.var()).or_insert_with(|| [Weight::one(), Weight::one()])[usize::from(lit.value())] = weight;
        Ok(())
    }

    /// Whether it has weights, from its file or from [`set_weight`](Self::set_weight).
    pub fn has_weights(&self) -> bool {
        self.weights.is_some()
    }

    /// Drops all weights.
    pub fn clear_weights(&mut self) {
        self.weights = None;
    }

    /// Its weights, unless its file has a fault in them.
    pub(crate) fn sound_weights(&self) -> Result<Option<&Weights>> {
        match self.weights.as_deref() {
            Some(Weights { fault: Some(fault), .. }) => Err(fault.clone().into()),
            weights => Ok(weights),
        }
    }

    /// Refuses a count that would drop the weights.
    pub(crate) fn refuse_weights(&self) -> Result<()> {
        const CAUSE: &str = "the formula has weights, which this count would drop; \
            `weighted_count` takes them, and so do `count` in Python and on the command line";
        if self.has_weights() { Err(Error::Invalid(CAUSE.into())) } else { Ok(()) }
    }

    /// The formula in which these literals hold too.
    pub(crate) fn under(&self, literals: &[i32]) -> Result<Cow<'_, Self>> {
        let mut whole = Cow::Borrowed(self);
        for &literal in literals {
            whole.to_mut().clauses.push([self.lit(literal)?]);
        }
        Ok(whole)
    }

    /// The clauses, as they were added.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = Vec<i32>> + '_ {
        self.clauses.iter().map(|clause| clause.iter().map(|lit| lit.dimacs()).collect())
    }

    /// The number of the first clause that these values leave false.
    pub(crate) fn first_violated(&self, values: &[bool]) -> Option<usize> {
        self.clauses.iter().position(|clause| !clause.iter().any(|lit| lit.is_true_in(values)))
    }

    /// What counts towards `MAX_LITERALS`.
    pub(crate) fn size(&self) -> usize {
        self.clauses.items().len() + self.clauses.len()
    }

    /// Checks that a user's literal names one of the formula's variables.
    pub(crate) fn lit(&self, literal: i32) -> Result<Lit> {
        let variable = literal.unsigned_abs() as usize;
        let is_hidden = || self.is_translated && self.is_auxiliary(Lit::from_dimacs(literal).var());
        if (1..=self.variables).contains(&variable) && !is_hidden() {
            return Ok(Lit::from_dimacs(literal));
        }
        let variables = if self.is_translated { self.own_variables() } else { self.variables };
        Err(Error::Invalid(format!("there is no variable {variable}: the formula has {variables} variables")))
    }
}

fn check_variables(variables: usize) -> Result<()> {
    if variables > Cnf::MAX_VARIABLES {
        return Err(Error::TooLarge(format!(
            "{variables} variables are more than the limit of {}",
            Cnf::MAX_VARIABLES
        )));
    }
    Ok(())
}
