//! A FlatZinc program, with its hundred builtins reduced to a dozen rules. A Boolean is an integer that is 0 or 1.

use crate::cnf::Tier;
use crate::error::{Error, ParseError};
use crate::model::{Operation, Ranges};

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) file: String,
    /// The text that it was read from, which is also how it is stored.
    pub(crate) source: String,
    pub(crate) variables: Vec<Declaration>,
    /// Each with its line.
    pub(crate) rules: Vec<(u64, Rule)>,
    pub(crate) outputs: Vec<Output>,
    /// The search annotations, with the variables' numbers.
    pub(crate) searches: Vec<Tier<usize>>,
    /// The objective, and whether it is to be maximised.
    pub(crate) goal: Option<(Int, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Bool,
    Int,
    Set,
    /// An integer that counts fractions.
    Float,
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) name: String,
    /// What the user calls it, if MiniZinc has made up its name.
    pub(crate) label: Option<String>,
    pub(crate) line: u64,
    pub(crate) kind: Type,
    /// For a set, the elements that it may have.
    pub(crate) domain: Ranges,
    /// For a float, how many of its units make 1.
    pub(crate) scale: i64,
}

impl Declaration {
    /// Its name for messages.
    pub(crate) fn title(&self) -> &str {
        self.label.as_ref().unwrap_or(&self.name)
    }
}

/// A literal, or a variable's number.
#[derive(Clone, Debug)]
pub(crate) enum Atom {
    Bool(bool),
    Int(i64),
    Float(f64),
    Set(Ranges),
    Variable(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub(crate) name: String,
    /// `None` unless it is an array. An array's index ranges, if the file gives them.
    pub(crate) shape: Option<Vec<(i64, i64)>>,
    pub(crate) items: Vec<Atom>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Int {
    Fixed(i64),
    Variable(usize),
}

#[derive(Clone, Debug)]
pub(crate) enum Set {
    Fixed(Ranges),
    Variable(usize),
}

/// Ties a statement to a Boolean. Where `flag` is true, the statement's truth is `truth`. Where it is false, it is the
/// opposite, or if the tie is `half`, anything.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Control {
    pub(crate) flag: Int,
    pub(crate) truth: bool,
    pub(crate) half: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    /// The weighted sum equals the bound, or is at most that.
    Linear {
        terms: Vec<(i64, Int)>,
        is_equation: bool,
        bound: i64,
    },
    /// One of the Booleans has the value beside it.
    Clause(Vec<(Int, bool)>),
    Member(Int, Set),
    Sets(SetRelation, Set, Set),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetRelation {
    Equal,
    Subset,
    /// In the lexicographic order of their sorted lists.
    AtMost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetOperation {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

/// Where a rule has a result, that comes last. Arrays count from 1.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Tied(Statement, Control),
    /// An odd number of the Booleans is true.
    Odd(Vec<Int>),
    Arithmetic(Operation, [Int; 3]),
    Extremum {
        is_max: bool,
        items: Vec<Int>,
        result: Int,
    },
    Element {
        index: Int,
        items: Vec<Int>,
        result: Int,
    },
    Cardinality(Set, Int),
    SetAlgebra(SetOperation, [Set; 3]),
    SetElement {
        index: Int,
        items: Vec<Set>,
        result: Set,
    },
    AllDifferent(Vec<Int>),
    /// The tuples one after another. There is at least one column.
    Table {
        columns: Vec<Int>,
        tuples: Vec<i64>,
    },
    /// The nodes are numbered from `first`.
    Circuit {
        successors: Vec<Int>,
        first: i64,
    },
    /// Each task's start, duration and demand.
    Cumulative {
        tasks: Vec<[Int; 3]>,
        capacity: Int,
    },
    /// Each task's start and duration.
    Disjunctive(Vec<[Int; 2]>),
}

impl Program {
    /// How many of the objective's units make 1.
    pub(crate) fn objective_scale(&self) -> i64 {
        self.goal.and_then(|goal| goal.0.variable()).map_or(1, |variable| self.variables[variable].scale)
    }

    pub(super) fn error(&self, line: u64, cause: impl Into<String>) -> Error {
        ParseError::new(&self.file, line, cause).into()
    }
}

impl Int {
    pub(super) fn variable(&self) -> Option<usize> {
        if let Self::Variable(number) = *self { Some(number) } else { None }
    }
}

impl Set {
    pub(super) fn variable(&self) -> Option<usize> {
        if let Self::Variable(number) = *self { Some(number) } else { None }
    }
}

impl Control {
    pub(crate) const ALWAYS: Self = Self { flag: Int::Fixed(1), truth: true, half: false };

    /// The statement's truth, if the flag is a literal that settles it.
    pub(crate) fn settled(self) -> Option<bool> {
        match self.flag {
            Int::Fixed(1) => Some(self.truth),
            Int::Fixed(_) if !self.half => Some(!self.truth),
            _ => None,
        }
    }
}

impl Rule {
    /// The terms and the bound, if it is a linear equation that always holds.
    pub(super) fn equation(&self) -> Option<(&[(i64, Int)], i64)> {
        match self {
            Self::Tied(Statement::Linear { terms, is_equation: true, bound }, control)
                if control.settled() == Some(true) =>
            {
                Some((terms, *bound))
            }
            _ => None,
        }
    }

    /// Each as often as it is named.
    pub(super) fn variables(&self) -> Vec<usize> {
        let ints = |ints: &[Int]| ints.iter().filter_map(Int::variable).collect::<Vec<_>>();
        let sets = |sets: &[Set]| sets.iter().filter_map(Set::variable).collect::<Vec<_>>();
        let (most, more) = match self {
            Self::Tied(statement, Control { flag, .. }) => {
                let own = match statement {
                    Statement::Linear { terms, .. } => terms.iter().filter_map(|term| term.1.variable()).collect(),
                    Statement::Clause(lits) => lits.iter().filter_map(|lit| lit.0.variable()).collect(),
                    Statement::Member(item, set) => item.variable().into_iter().chain(set.variable()).collect(),
                    Statement::Sets(_, left, right) => left.variable().into_iter().chain(right.variable()).collect(),
                };
                (own, [flag.variable(), None])
            }
            Self::Odd(items) | Self::AllDifferent(items) => (ints(items), [None; 2]),
            Self::Table { columns: items, .. } | Self::Circuit { successors: items, .. } => (ints(items), [None; 2]),
            Self::Arithmetic(_, items) => (ints(items), [None; 2]),
            Self::Extremum { items, result, .. } => (ints(items), [result.variable(), None]),
            Self::Element { index, items, result } => (ints(items), [index.variable(), result.variable()]),
            Self::Cumulative { tasks, capacity } => (ints(tasks.as_flattened()), [capacity.variable(), None]),
            Self::Disjunctive(tasks) => (ints(tasks.as_flattened()), [None; 2]),
            Self::Cardinality(set, size) => (Vec::new(), [set.variable(), size.variable()]),
            Self::SetAlgebra(_, items) => (sets(items), [None; 2]),
            Self::SetElement { index, items, result } => (sets(items), [index.variable(), result.variable()]),
        };
        most.into_iter().chain(more.into_iter().flatten()).collect()
    }
}
