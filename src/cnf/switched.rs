//! A formula in which each of the user's constraints and assumptions holds only where a variable of its own, its
//! *switch*, is true. A clause has one switch at most, negated. Those without one define gates, and rule nothing out.

use super::{Claim, Cnf, Jagged, Lit, Stated, Statements, Var, unquoted};
use crate::error::Result;

/// What a switch stands for.
#[derive(Clone, Copy)]
enum Item<'a> {
    Assumption(Lit),
    /// By its place among the formula's clauses.
    Clause(usize),
    Stated(&'a Stated),
    /// All clauses of a function that was given by its rows.
    Rows,
}

pub(crate) struct Switched<'a> {
    cnf: &'a Cnf,
    /// The assumptions, and then the constraints in the file's order.
    items: Vec<Item<'a>>,
    pub(crate) clauses: Jagged<Lit>,
}

/// An item in the user's terms.
pub(crate) enum Cited {
    Assumption(Lit),
    /// Constraints count from 1.
    Constraint {
        number: usize,
        line: Option<u64>,
        text: String,
    },
}

impl<'a> Switched<'a> {
    pub(crate) fn new(cnf: &'a Cnf, assumptions: &[Lit]) -> Result<Self> {
        let mut items: Vec<Item<'_>> = assumptions.iter().map(|&lit| Item::Assumption(lit)).collect();
        let mut plain = 0..cnf.clauses.len();
        match &cnf.origins.0 {
            Some(origins) => {
                for stated in &origins.stated {
                    let after = if let Claim::Odd { after, .. } = stated.claim { after } else { origins.made.start };
                    items.extend((plain.start..after).map(Item::Clause).chain([Item::Stated(stated)]));
                    plain.start = after;
                }
                items.extend((plain.start..origins.made.start).chain(origins.made.end..plain.end).map(Item::Clause));
            }
            None if cnf.is_translated => items.push(Item::Rows),
            None => items.extend(plain.clone().map(Item::Clause)),
        }
        let mut switched = Self { cnf, items, clauses: Jagged::default() };
        switched.clauses = switched.clauses_of_stated()?;
        for (number, item) in switched.items.iter().enumerate() {
            let off = !Var::new(cnf.variables + number).lit(true);
            let mut add = |lits: &[Lit]| switched.clauses.push(lits.iter().copied().chain([off]));
            match *item {
                Item::Assumption(lit) => add(&[lit]),
                Item::Clause(clause) => add(&cnf.clauses[clause]),
                Item::Rows => cnf.clauses.iter().for_each(add),
                Item::Stated(_) => {}
            }
        }
        Ok(switched)
    }

    fn clauses_of_stated(&self) -> Result<Jagged<Lit>> {
        let own = Cnf::new(self.cnf.variables + self.items.len())?;
        let Some(origins) = &self.cnf.origins.0 else { return Ok(Jagged::default()) };
        let mut statements = Statements::about(origins);
        for (number, item) in self.items.iter().enumerate() {
            let Item::Stated(stated) = item else { continue };
            let holds = match &stated.claim {
                Claim::Wire(wire) => *wire,
                Claim::Odd { lits, .. } => lits.iter().fold(statements.circuit.constant(false), |parity, lit| {
                    let input = statements.input(lit.var()).negated_if(!lit.value());
                    statements.circuit.xor(parity, input)
                }),
            };
            let switch = statements.input(self.switch(number).var());
            let guarded = statements.circuit.or([!switch, holds]);
            statements.require(guarded, stated.line, "");
        }
        Ok(statements.into_clauses(own)?.clauses)
    }

    pub(crate) fn switches(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn switch(&self, number: usize) -> Lit {
        Var::new(self.cnf.variables + number).lit(true)
    }

    /// The number of a clause's switch.
    pub(crate) fn owner(&self, clause: &[Lit]) -> Option<usize> {
        let number = |lit: &Lit| lit.var().index().checked_sub(self.cnf.variables);
        clause.iter().filter_map(number).find(|&number| number < self.items.len())
    }

    pub(crate) fn cited(&self, switch: usize) -> Cited {
        let number =
            (switch + 1).saturating_sub(self.items.partition_point(|item| matches!(item, Item::Assumption(_))));
        let (line, text) = match self.items[switch] {
            Item::Assumption(lit) => return Cited::Assumption(lit),
            Item::Clause(clause) => {
                let origins = self.cnf.origins.0.as_ref().filter(|origins| clause < origins.made.start);
                (origins.and_then(|origins| origins.lines.of(clause)), self.spelt(&self.cnf.clauses[clause], " | "))
            }
            Item::Stated(Stated { claim: Claim::Odd { lits, .. }, line, .. }) => (Some(*line), self.spelt(lits, " ^ ")),
            Item::Stated(Stated { line, text, .. }) => (Some(*line), text.clone()),
            Item::Rows => (None, "the function is 1".into()),
        };
        Cited::Constraint { number, line, text }
    }

    fn spelt(&self, lits: &[Lit], operator: &str) -> String {
        let words: Vec<String> = lits.iter().map(|&lit| self.cnf.spelt(lit)).collect();
        if lits.is_empty() { "the empty clause".into() } else { words.join(operator) }
    }
}

impl Cnf {
    /// A literal by its name, as in `!motor`, or else by its number.
    pub(crate) fn spelt(&self, lit: Lit) -> String {
        let sign = if lit.value() { "" } else { "!" };
        match self.name(lit.dimacs().unsigned_abs()).map(unquoted) {
            Some(name) if name.contains(char::is_whitespace) => format!("{sign}\"{name}\""),
            Some(name) => format!("{sign}{name}"),
            None => lit.dimacs().to_string(),
        }
    }
}
