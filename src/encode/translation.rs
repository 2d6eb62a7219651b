//! Encodes a whole model: picks each variable's coding, and hands each constraint to its encoding.

use super::auto::{self, Choices};
use super::clauses::Clauses;
use super::encoder::Encoder;
use super::total::{Counter, Total, Wanted};
use super::unary::Unary;
use super::{Coding, Encoding, Layout, Purpose, Settings};
use crate::cnf::{Cnf, Jagged, Lit, Var};
use crate::error::{Error, Result};
use crate::model::{Constraint, Model, Solution};
use crate::search::Budget;

/// A model's clauses, and the way back.
pub(crate) struct Translation {
    pub(crate) cnf: Cnf,
    /// For each of the model's variables, where its value is read. These come first among the Boolean variables,
    /// the hidden ones after the others.
    pub(crate) layouts: Vec<Layout>,
    /// Whether the models of the CNF, under its projection, are the solutions one for one.
    pub(crate) exact: bool,
    /// Clauses that a model must satisfy to be a solution, and that the CNF lacks.
    pub(crate) withheld: Jagged<Lit>,
    /// The objective's cost, as terms and a constant to add to them.
    cost: (Vec<Unary>, i64),
    /// The number of Boolean variables that are no auxiliaries.
    own: usize,
}

impl Translation {
    /// The solution that a model of the CNF stands for, checked against the model.
    pub(crate) fn solution(&self, model: &Model, values: &[bool]) -> Result<Solution> {
        let solution = read(model, &self.layouts, |layout, _| layout.read(|var| values[var]))
            .ok_or_else(|| Error::Invalid("a variable has no value".into()))?;
        model.check(&solution.values).map(|()| solution)
    }

    /// Whether every model of the CNF stands for a solution.
    pub(crate) fn is_sound(&self) -> bool {
        self.withheld.len() == 0
    }

    fn names_only_its_variables(&self) -> bool {
        let lists = [&self.cnf.clauses, &self.cnf.groups, &self.withheld];
        lists.into_iter().flat_map(Jagged::items).all(|lit| lit.var().index() < self.cnf.variables)
    }

    fn tiles_own_variables(&self, model: &Model) -> bool {
        let those = |hidden: bool| {
            self.layouts.iter().zip(&model.variables).filter(move |(_, variable)| variable.hidden == hidden)
        };
        let mut layouts = those(false).chain(those(true)).map(|(layout, _)| layout);
        let end = layouts.try_fold(0, |end, layout| (layout.first == end).then(|| end + layout.width()));
        end.is_some_and(|end| end <= self.own)
    }

    /// Adds the cost's total to the CNF, wherever that has gone. A low cap keeps it small.
    pub(crate) fn add_cost(&self, cnf: &mut Cnf, cap: i64) -> Result<Cost> {
        let (terms, constant) = self.cost.clone();
        let mut out = Clauses { cnf: std::mem::take(cnf), loose: false };
        let wanted = Wanted { upper: true, lower: false, cap: (cap - constant).max(1), counter: Counter::Totalizer };
        let total = out.total(terms, wanted)?;
        out.filter_counters(self.own);
        *cnf = out.cnf;
        Ok(Cost { total, constant })
    }
}

pub(crate) struct Cost {
    total: Total,
    constant: i64,
}

impl Cost {
    /// The clauses that bound it. The bound must be below the cap.
    pub(crate) fn at_most(&self, bound: i64) -> Jagged<Lit> {
        let mut out = Clauses::default();
        self.total.at_most(bound - self.constant, &[], &mut out);
        out.cnf.clauses
    }
}

/// The solution that the shown Boolean variables spell, unchecked; `None` if they spell no value for some variable. A
/// hidden variable gets its least value.
pub(crate) fn read_shown(model: &Model, layouts: &[Layout], is_true: impl Fn(usize) -> bool) -> Option<Solution> {
    read(model, layouts, |layout, hidden| if hidden { Some(0) } else { layout.read(&is_true) })
}

fn read(model: &Model, layouts: &[Layout], place: impl Fn(&Layout, bool) -> Option<usize>) -> Option<Solution> {
    let mut values = Vec::with_capacity(layouts.len());
    for (layout, variable) in layouts.iter().zip(&model.variables) {
        values.push(variable.values()[place(layout, variable.hidden)?]);
    }
    Some(model.solution(values))
}

pub(crate) fn translate(model: &Model, settings: Settings, budget: &Budget) -> Result<Translation> {
    model.validate()?;
    debug_assert!(model.is_encodable());
    let constraints: Vec<&Constraint> =
        model.constraints.iter().chain(model.implied.iter().filter(|_| settings.implied)).collect();
    let Choices { codings, multivalued, pairwise, tight } =
        auto::choose(model, &constraints, settings.encoding, settings.purpose);
    let mut encoder = Encoder::new(model, settings, pairwise, budget);
    let (read, own) = encoder.lay_out(&codings, &multivalued)?;
    let mut cost = Default::default();
    if model.variables.iter().all(|variable| !variable.values().is_empty()) {
        encoder.constraints(&constraints, &multivalued)?;
        if let Purpose::Solve { .. } = settings.purpose {
            encoder.out.cnf.directives.guide = encoder.guide();
            if let Some(goal) = &model.goal {
                cost = encoder.terms(&goal.cost())?;
            }
        }
    }
    encoder.finish_groups()?;
    let exact = !multivalued.contains(&true) || matches!(settings.purpose, Purpose::Enumerate { .. });
    encoder.out.filter_counters(own);
    let mut cnf = encoder.out.cnf;
    let shown = read
        .iter()
        .zip(&model.variables)
        .filter(|(_, variable)| !variable.hidden)
        .map(|(layout, _)| layout.width())
        .sum();
    cnf.projection = (exact && cnf.variables > shown).then(|| Var::below(shown).collect());
    cnf.always_extends = !model.hides();
    if cnf.variables > own && settings.purpose == Purpose::Export {
        cnf.directives.branch = Var::below(own).collect();
    }
    let tight = tight.iter().map(|variable| read[variable.index()]).filter(|layout| layout.coding == Coding::Direct);
    cnf.directives.values = tight.flat_map(Layout::bits).map(Lit::var).collect();
    cnf.directives.leading =
        model.leading.iter().flat_map(|variable| read[variable.index()].bits()).map(Lit::var).collect();
    let translation = Translation { cnf, layouts: read, exact, withheld: encoder.withheld, cost, own };
    debug_assert!(translation.names_only_its_variables(), "a clause has a constant, or a variable that was never made");
    debug_assert!(translation.tiles_own_variables(model), "the shown variables are not spelt first, one after another");
    debug_assert!(
        translation.cnf.groups.len() == 0 || matches!(settings.purpose, Purpose::Enumerate { groups: true, .. })
    );
    debug_assert!(translation.is_sound() || settings.encoding == Encoding::MaximalSupportRelaxed);
    Ok(translation)
}
