//! The state of encoding one model. Each kind of constraint adds its methods in a file of its own.

use hashbrown::HashMap;

use super::clauses::{Clauses, FALSE};
use super::{Amo, Coding, Encoding, Layout, Purpose, Settings};
use crate::cnf::{Jagged, Lit, normalize};
use crate::error::{Error, Result};
use crate::model::{Constraint, Model, Variable};
use crate::search::Budget;

pub(super) struct Encoder<'a> {
    pub(super) model: &'a Model,
    pub(super) settings: Settings,
    pub(super) budget: &'a Budget,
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

impl<'a> Encoder<'a> {
    pub(super) fn new(model: &'a Model, settings: Settings, pairwise: usize, budget: &'a Budget) -> Self {
        Self {
            model,
            settings,
            budget,
            out: Clauses::default(),
            layouts: Vec::new(),
            equalities: HashMap::new(),
            ladders: HashMap::new(),
            pairwise,
            groups: Jagged::default(),
            withheld: Jagged::default(),
        }
    }

    /// Makes the variables' Boolean variables and the clauses of their codings. Returns where values are
    /// read, and the number of Boolean variables that are no auxiliaries.
    pub(super) fn lay_out(&mut self, codings: &[Coding], multivalued: &[bool]) -> Result<(Vec<Layout>, usize)> {
        let mut allot = |coding: Coding, places: usize| {
            let layout = Layout { coding, first: self.out.cnf.variables, places };
            self.out.cnf.variables += layout.width();
            layout
        };
        let mut read: Vec<Layout> = codings.iter().map(|&coding| Layout { coding, first: 0, places: 0 }).collect();
        for hidden in [false, true] {
            let variables =
                read.iter_mut().zip(&self.model.variables).filter(|(_, variable)| variable.hidden == hidden);
            variables.for_each(|(layout, variable)| *layout = allot(layout.coding, variable.values().len()));
        }
        // Products overlap. To tell each solution once, a second set of Booleans picks one value that is on.
        let picks = matches!(self.settings.purpose, Purpose::Enumerate { .. });
        let on = |(&layout, &multivalued): (&Layout, &bool)| {
            if multivalued && picks { allot(Coding::Direct, layout.places) } else { layout }
        };
        self.layouts = read.iter().zip(multivalued).map(on).collect();
        let own = self.out.cnf.variables;
        for (index, layout) in read.iter().enumerate() {
            self.budget.check()?;
            let bits: Vec<Lit> = layout.bits().collect();
            match layout.coding {
                _ if layout.places == 0 => self.out.add([FALSE]),
                Coding::Order => bits.windows(2).for_each(|pair| self.out.add([!pair[1], pair[0]])),
                Coding::Log => self.out.bits_at_most(&bits, layout.places as i64 - 1, &[]),
                Coding::Direct => {
                    self.out.add(bits.iter().copied());
                    if !multivalued[index] || picks {
                        self.at_most_one(&bits)?;
                    }
                    if multivalued[index] && picks {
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

    pub(super) fn constraints(&mut self, constraints: &[&Constraint], multivalued: &[bool]) -> Result<()> {
        let encoding = self.settings.encoding;
        let in_network = |constraint: &Constraint| match encoding {
            Encoding::Auto | Encoding::Order | Encoding::Log => false,
            Encoding::Direct => constraint.is_binary() && matches!(constraint, Constraint::Table(_)),
            _ => constraint.is_binary(),
        };
        let binary: Vec<&Constraint> =
            constraints.iter().copied().filter(|constraint| in_network(constraint)).collect();
        if !binary.is_empty() || encoding.is_maximal() {
            self.binary(&binary, multivalued)?;
        }
        for &constraint in constraints {
            self.budget.check()?;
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
                _ => return Err(Error::Internal(format!("a {} constraint has not been lowered", constraint.name()))),
            }
        }
        Ok(())
    }

    fn keeps_groups(&self) -> bool {
        self.settings.amo == Amo::Auto && matches!(self.settings.purpose, Purpose::Enumerate { groups: true, .. })
    }

    pub(super) fn at_most_one(&mut self, lits: &[Lit]) -> Result<()> {
        let (lits, mut sorted) = (self.out.without_constants(lits), Vec::new());
        self.budget.stopped().map_or(Ok(()), Err)?;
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

    pub(super) fn finish_groups(&mut self) -> Result<()> {
        let groups = std::mem::take(&mut self.groups);
        if self.keeps_groups() {
            self.out.cnf.groups = groups;
            return Ok(());
        }
        let size = groups.iter().map(|group| group.len().pow(2) / 2 * 3).sum();
        self.out.reserve(size)?;
        // Groups may share pairs, so the clauses can be fewer.
        self.budget.ask_for(size / 2 * size_of::<Lit>())?;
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
