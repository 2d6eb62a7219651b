//! Encodes a whole model: picks each variable's coding, and hands each constraint to its encoding.

use hashbrown::HashMap;

use super::auto::{self, Choices};
use super::clauses::{Clauses, FALSE};
use super::total::{Counter, Total, Unary, Wanted};
use super::{Amo, Coding, Layout};
use crate::cnf::{Cnf, Jagged, Lit, Var, normalize};
use crate::error::Result;
use crate::model::{Constraint, Model, Solution, Variable};
use crate::search::Limits;

/// How a [`Model`] becomes clauses. It changes the time, and never the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Encoding {
    /// For each variable and constraint, what suits its shape.
    #[default]
    Auto,
    /// A Boolean for each value, and a clause for each forbidden pair.
    Direct,
    /// A Boolean for each value, and clauses that give each value a compatible one.
    Support,
    /// Like direct, but each value is on unless a conflicting one is.
    Maximal,
    /// Like maximal, with the support clauses too.
    MaximalSupport,
    /// Like maximal-support, with a forbidden pair's clause only once a model has violated it.
    MaximalSupportRelaxed,
    /// A Boolean for each "at least this value".
    Order,
    /// A Boolean for each bit of the value's number.
    Log,
}

impl Encoding {
    pub(super) fn is_maximal(self) -> bool {
        matches!(self, Self::Maximal | Self::MaximalSupport | Self::MaximalSupportRelaxed)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Any model will do, and the objective's cost can be bounded afterwards. `learns` is whether the engine does.
    Solve { learns: bool },
    /// The shown variables must tell each solution once. `groups` allows at-most-one groups to stay whole,
    /// and `by_values` asks for a Boolean for each value wherever there are more than two.
    Enumerate { groups: bool, by_values: bool },
    /// The clauses are for another solver.
    Export,
}

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) encoding: Encoding,
    pub(crate) amo: Amo,
    /// Whether to write clauses that follow from the others.
    pub(crate) implied: bool,
    pub(crate) purpose: Purpose,
}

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
    /// The solution that a model of the CNF stands for, unchecked; `None` if it spells no value for some variable.
    pub(crate) fn decode(&self, model: &Model, is_true: impl Fn(usize) -> bool) -> Option<Solution> {
        self.read(model, |layout, _| layout.read(&is_true))
    }

    /// Like `decode`, from the shown Boolean variables alone. A hidden variable gets its least value.
    pub(crate) fn decode_shown(&self, model: &Model, is_true: impl Fn(usize) -> bool) -> Option<Solution> {
        self.read(model, |layout, hidden| if hidden { Some(0) } else { layout.read(&is_true) })
    }

    fn read(&self, model: &Model, place: impl Fn(&Layout, bool) -> Option<usize>) -> Option<Solution> {
        let mut values = Vec::with_capacity(self.layouts.len());
        for (layout, variable) in self.layouts.iter().zip(&model.variables) {
            values.push(variable.domain[place(layout, variable.hidden)?]);
        }
        Some(model.solution(values))
    }

    /// Adds the cost's total to the CNF, wherever that has gone. A low cap keeps it small.
    pub(crate) fn add_cost(&self, cnf: &mut Cnf, cap: i64) -> Result<Cost> {
        let ((terms, constant), mut out) = (self.cost.clone(), Clauses { cnf: std::mem::take(cnf), loose: false });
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

pub(super) struct Encoder<'a> {
    pub(super) model: &'a Model,
    pub(super) settings: Settings,
    pub(super) limits: &'a Limits,
    pub(super) out: Clauses,
    pub(super) layouts: Vec<Layout>,
    /// Literals that have been made for "this value" and for "at least this value".
    pub(super) equalities: HashMap<(Variable, usize), Lit>,
    pub(super) ladders: HashMap<Variable, Vec<Lit>>,
    /// The largest group that is pairwise under `Amo::Auto`.
    pairwise: usize,
    /// At-most-one groups that stay whole, or get their pairs written at the end so that none is written twice.
    groups: Jagged<Lit>,
    pub(super) withheld: Jagged<Lit>,
}

pub(crate) fn translate(model: &Model, settings: Settings, limits: &Limits) -> Result<Translation> {
    model.validate()?;
    let constraints: Vec<&Constraint> =
        model.constraints.iter().chain(model.implied.iter().filter(|_| settings.implied)).collect();
    let (layouts, equalities, ladders, groups, withheld) = Default::default();
    let Choices { codings, plural, pairwise, tight } =
        auto::choose(model, &constraints, settings.encoding, settings.purpose);
    let mut encoder = Encoder {
        model,
        settings,
        limits,
        out: Clauses::default(),
        layouts,
        equalities,
        ladders,
        pairwise,
        groups,
        withheld,
    };
    let (read, own) = encoder.lay_out(&codings, &plural)?;
    let mut cost = Default::default();
    if model.variables.iter().all(|variable| !variable.domain.is_empty()) {
        encoder.constraints(&constraints, &plural)?;
        if let Purpose::Solve { .. } = settings.purpose {
            encoder.out.cnf.directives.guide = encoder.guide();
            if let Some(goal) = &model.goal {
                cost = encoder.terms(&(goal.sum.clone() * if goal.maximize { -1 } else { 1 }))?;
            }
        }
    }
    encoder.finish_groups()?;
    let exact = !plural.contains(&true) || matches!(settings.purpose, Purpose::Enumerate { .. });
    encoder.out.filter_counters(own);
    let mut cnf = encoder.out.cnf;
    let shown = read
        .iter()
        .zip(&model.variables)
        .filter(|(_, variable)| !variable.hidden)
        .map(|(layout, _)| layout.width())
        .sum();
    cnf.projection = (exact && cnf.variables > shown).then(|| Var::below(shown).collect());
    cnf.trusted = !model.hides();
    if cnf.variables > own && settings.purpose == Purpose::Export {
        cnf.directives.branch = Var::below(own).collect();
    }
    let tight = tight.iter().map(|variable| read[variable.index()]).filter(|layout| layout.coding == Coding::Direct);
    cnf.directives.values = tight.flat_map(Layout::bits).map(Lit::var).collect();
    cnf.directives.leading =
        model.leading.iter().flat_map(|variable| read[variable.index()].bits()).map(Lit::var).collect();
    Ok(Translation { cnf, layouts: read, exact, withheld: encoder.withheld, cost, own })
}

impl Encoder<'_> {
    /// Makes the variables' Boolean variables and the clauses of their codings. Returns where values are
    /// read, and the number of Boolean variables that are no auxiliaries.
    fn lay_out(&mut self, codings: &[Coding], plural: &[bool]) -> Result<(Vec<Layout>, usize)> {
        let mut allot = |coding: Coding, places: usize| {
            let layout = Layout { coding, first: self.out.cnf.variables, places };
            self.out.cnf.variables += layout.width();
            layout
        };
        let mut read: Vec<Layout> = codings.iter().map(|&coding| Layout { coding, first: 0, places: 0 }).collect();
        for hidden in [false, true] {
            let variables =
                read.iter_mut().zip(&self.model.variables).filter(|(_, variable)| variable.hidden == hidden);
            variables.for_each(|(layout, variable)| *layout = allot(layout.coding, variable.domain.len()));
        }
        // Products overlap. To tell each solution once, a second set of Booleans picks one value that is on.
        let picks = matches!(self.settings.purpose, Purpose::Enumerate { .. });
        let on = |(&layout, &plural): (&Layout, &bool)| {
            if plural && picks { allot(Coding::Direct, layout.places) } else { layout }
        };
        self.layouts = read.iter().zip(plural).map(on).collect();
        let own = self.out.cnf.variables;
        for (index, layout) in read.iter().enumerate() {
            let bits: Vec<Lit> = layout.bits().collect();
            match layout.coding {
                _ if layout.places == 0 => self.out.add([FALSE]),
                Coding::Order => bits.windows(2).for_each(|pair| self.out.add([!pair[1], pair[0]])),
                Coding::Log => self.out.bits_at_most(&bits, layout.places as i64 - 1, &[]),
                Coding::Direct => {
                    self.out.add(bits.iter().copied());
                    if !plural[index] || picks {
                        self.at_most_one(&bits)?;
                    }
                    if plural[index] && picks {
                        bits.iter()
                            .zip(self.layouts[index].bits())
                            .for_each(|(&picked, on)| self.out.add([!picked, on]));
                        self.out.add(self.layouts[index].bits());
                    }
                }
            }
        }
        Ok((read, own))
    }

    fn constraints(&mut self, constraints: &[&Constraint], plural: &[bool]) -> Result<()> {
        let encoding = self.settings.encoding;
        let in_network = |constraint: &Constraint| match encoding {
            Encoding::Auto | Encoding::Order | Encoding::Log => false,
            Encoding::Direct => constraint.is_binary() && matches!(constraint, Constraint::Table(_)),
            _ => constraint.is_binary(),
        };
        let binary: Vec<&Constraint> =
            constraints.iter().copied().filter(|constraint| in_network(constraint)).collect();
        if !binary.is_empty() || encoding.is_maximal() {
            self.network(&binary, plural)?;
        }
        for &constraint in constraints {
            self.limits.check()?;
            self.out.reserve(0)?;
            match constraint {
                Constraint::Clause(conditions) => {
                    let lits: Vec<Lit> = conditions.iter().map(|&condition| self.condition(condition)).collect();
                    self.out.add(lits);
                }
                Constraint::Cardinality { conditions, least, most } => {
                    let lits = conditions.iter().map(|&condition| self.condition(condition)).collect();
                    self.cardinality(lits, *least, *most)?;
                }
                Constraint::Table(_) if in_network(constraint) => {}
                Constraint::Table(table) => self.table(table)?,
                Constraint::AllDifferent(members) => self.all_different(members, !in_network(constraint))?,
                Constraint::Linear(linear) => self.linear(linear)?,
                Constraint::Element { index, first, array, result } => self.element(*index, *first, array, *result)?,
                Constraint::Circuit { successors, first } => self.circuit(successors, *first)?,
            }
        }
        Ok(())
    }

    fn keeps_groups(&self) -> bool {
        self.settings.amo == Amo::Auto && matches!(self.settings.purpose, Purpose::Enumerate { groups: true, .. })
    }

    pub(super) fn at_most_one(&mut self, lits: &[Lit]) -> Result<()> {
        let (lits, mut sorted) = (self.out.without_constants(lits), Vec::new());
        let amo = if self.settings.amo == Amo::Auto && lits.len() <= self.pairwise {
            Amo::Pairwise
        } else {
            self.settings.amo
        };
        let stays = self.keeps_groups() || amo.is_pairwise_for(lits.len());
        if stays && lits.len() > 1 && normalize(&lits, &mut sorted) && sorted.len() == lits.len() {
            self.groups.push(sorted);
            return Ok(());
        }
        self.out.at_most_one(&lits, amo)
    }

    fn finish_groups(&mut self) -> Result<()> {
        let groups = std::mem::take(&mut self.groups);
        if self.keeps_groups() {
            self.out.cnf.groups = groups;
            return Ok(());
        }
        self.out.reserve(groups.iter().map(|group| group.len().pow(2) / 2 * 3).sum())?;
        let memberships = groups.transposed(if groups.len() == 0 { 0 } else { self.out.cnf.variables });
        // For each literal, the last one with which it has been paired.
        let mut paired = vec![FALSE; memberships.len()];
        for (lit, member_of) in memberships.iter().enumerate().map(|(index, groups)| (Lit::new(index), groups)) {
            for &other in member_of.iter().flat_map(|&group| &groups[group as usize]).filter(|&&other| other > lit) {
                if std::mem::replace(&mut paired[other.index()], lit) != lit {
                    self.out.add([!lit, !other]);
                }
            }
        }
        Ok(())
    }
}
