//! The program that a reader is building, and the names that it has declared so far.

use std::rc::Rc;

use hashbrown::HashMap;

use super::floats::{Floats, Number};
use crate::error::ParseError;
use crate::flatzinc::{
    Atom, Control, Declaration, Int, Output, Program, Rule, Set, SetRelation, Statement, Type, element_names,
};
use crate::model::Ranges;

/// No number may be further from 0, except at the end of a range, where it means that there is none.
const MAX_MAGNITUDE: u128 = 1 << 61;
/// The most numbers and variables that all declarations and constraints together can hold, an array counting at each use.
const MAX_SIZE: usize = 50_000_000;
const MAX_VARIABLES: usize = 5_000_000;

pub(super) type Checked<T> = Result<T, String>;

#[derive(Clone)]
pub(super) enum Argument {
    Atom(Atom),
    Array(Rc<[Atom]>),
    /// The floats from one to another.
    Interval(f64, f64),
    /// A string or a set of floats, or an array of them. It may be declared, but not used.
    Foreign,
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) program: Program,
    pub(super) floats: Floats,
    names: HashMap<String, Argument>,
    size: usize,
}

pub(super) fn number(value: i128) -> Checked<i64> {
    if value.unsigned_abs() <= MAX_MAGNITUDE {
        Ok(value as i64)
    } else {
        Err("a number is further from 0 than 2^61".into())
    }
}

impl Scope {
    pub(super) fn look_up(&self, name: &str) -> Checked<Argument> {
        self.names.get(name).cloned().ok_or_else(|| format!("`{}` has not been declared", name.escape_debug()))
    }

    pub(super) fn bind(&mut self, name: &str, value: Argument) -> Checked<()> {
        self.names
            .insert(name.to_owned(), value)
            .map_or(Ok(()), |_| Err(format!("`{}` is declared twice", name.escape_debug())))
    }

    /// Counts an argument towards the limit, as it is about to be copied.
    pub(super) fn spend(&mut self, argument: &Argument) -> Checked<()> {
        let size = |atom: &Atom| if let Atom::Set(ranges) = atom { 1 + ranges.ranges().len() } else { 1 };
        self.size += match argument {
            Argument::Atom(atom) => size(atom),
            Argument::Array(atoms) => atoms.iter().map(size).sum(),
            Argument::Interval(..) | Argument::Foreign => 0,
        };
        if self.size > MAX_SIZE {
            Err(format!("the constraints can have at most {MAX_SIZE} arguments in all"))
        } else {
            Ok(())
        }
    }

    /// An array of these items.
    pub(super) fn array(&mut self, items: Vec<Argument>) -> Checked<Argument> {
        let mut atoms = Vec::with_capacity(items.len());
        for item in items {
            match item {
                Argument::Atom(atom) => atoms.push(atom),
                Argument::Array(_) => return Err("an array cannot hold an array".into()),
                Argument::Interval(..) | Argument::Foreign => return Ok(Argument::Foreign),
            }
        }
        Ok(Argument::Array(atoms.into()))
    }

    /// Makes a variable, without binding its name.
    pub(super) fn variable(&mut self, name: String, line: u64, kind: Type, domain: Option<&Ranges>) -> Checked<Atom> {
        if self.program.variables.len() >= MAX_VARIABLES {
            return Err(format!("there can be at most {MAX_VARIABLES} variables"));
        }
        let domain =
            domain.cloned().unwrap_or_else(|| if kind == Type::Bool { Ranges::between(0, 1) } else { Ranges::all() });
        self.spend(&Argument::Atom(Atom::Set(domain.clone())))?;
        self.program.variables.push(Declaration {
            name,
            label: None,
            line,
            kind,
            domain,
            scale: (kind != Type::Float).into(),
        });
        Ok(Atom::Variable(self.program.variables.len() - 1))
    }

    /// Makes a float variable within these bounds.
    pub(super) fn float(&mut self, name: String, line: u64, bounds: (f64, f64)) -> Checked<Atom> {
        self.floats.variables.push((self.program.variables.len(), bounds));
        let variable = self.variable(name, line, Type::Float, None)?;
        if bounds.0 == bounds.1 {
            self.assign(line, &variable, Argument::Atom(Atom::Float(bounds.0)))?;
        }
        Ok(variable)
    }

    /// A float or an integer.
    pub(super) fn number(&self, atom: &Atom) -> Option<Number> {
        match *atom {
            Atom::Float(value) => Some(Number::Fixed(value)),
            Atom::Int(value) => Some(Number::Fixed(value as f64)),
            Atom::Variable(number) => {
                matches!(self.kind(atom), Type::Int | Type::Float).then_some(Number::Variable(number))
            }
            Atom::Bool(_) | Atom::Set(_) => None,
        }
    }

    /// Lets messages call the variables that MiniZinc has named by their places in one of the user's arrays.
    pub(super) fn label(&mut self, array: &Output) {
        let is_made_up = |name: &str| name.starts_with("X_INTRODUCED_");
        if is_made_up(&array.name) {
            return;
        }
        for (item, label) in array.items.iter().zip(element_names(std::slice::from_ref(array))) {
            if let Atom::Variable(number) = *item {
                let variable = &mut self.program.variables[number];
                variable.label = variable.label.take().or(is_made_up(&variable.name).then_some(label));
            }
        }
    }

    /// The program, once all of it has been read.
    pub(super) fn finish(mut self) -> Result<Program, ParseError> {
        self.floats.resolve(&mut self.program).map(|()| self.program)
    }

    pub(super) fn kind(&self, atom: &Atom) -> Type {
        match atom {
            Atom::Bool(_) => Type::Bool,
            Atom::Int(_) => Type::Int,
            Atom::Float(_) => Type::Float,
            Atom::Set(_) => Type::Set,
            Atom::Variable(number) => self.program.variables[*number].kind,
        }
    }

    /// `None` unless the atom has this type, which is not `Set`.
    pub(super) fn int(&self, atom: &Atom, kind: Type) -> Option<Int> {
        match *atom {
            _ if self.kind(atom) != kind => None,
            Atom::Bool(truth) => Some(Int::Fixed(truth.into())),
            Atom::Int(value) => Some(Int::Fixed(value)),
            Atom::Variable(number) => Some(Int::Variable(number)),
            Atom::Float(_) | Atom::Set(_) => None,
        }
    }

    pub(super) fn set(&self, atom: &Atom) -> Option<Set> {
        match atom {
            Atom::Set(ranges) => Some(Set::Fixed(ranges.clone())),
            Atom::Variable(number) if self.kind(atom) == Type::Set => Some(Set::Variable(*number)),
            _ => None,
        }
    }

    /// Says that a variable is what its declaration assigns to it.
    pub(super) fn assign(&mut self, line: u64, variable: &Atom, value: Argument) -> Checked<()> {
        let name = ["bool_eq", "int_eq", "set_eq", "float_eq"][self.kind(variable) as usize];
        self.constrain(line, name, &[Argument::Atom(variable.clone()), value])
            .map_err(|_| "the value does not have the variable's type".into())
    }

    /// Says that an item of an array keeps to the array's type and domain.
    pub(super) fn confine(&mut self, line: u64, item: &Atom, kind: Type, domain: Option<&Ranges>) -> Checked<()> {
        if self.kind(item) != kind {
            return Err("a value does not have the declared type".into());
        }
        let Some(domain) = domain else { return Ok(()) };
        self.spend(&Argument::Atom(Atom::Set(domain.clone())))?;
        let statement = match self.set(item) {
            Some(set) => Some(Statement::Sets(SetRelation::Subset, set, Set::Fixed(domain.clone()))),
            None => self.int(item, kind).map(|int| Statement::Member(int, Set::Fixed(domain.clone()))),
        };
        self.program.rules.extend(statement.map(|statement| (line, Rule::Tied(statement, Control::ALWAYS))));
        Ok(())
    }

    /// Says that an item of an array is a float within these bounds.
    pub(super) fn confine_float(&mut self, line: u64, item: &Atom, (low, high): (f64, f64)) -> Checked<()> {
        self.number(item).ok_or("a value does not have the declared type")?;
        for (name, bound) in [("float_ge", low), ("float_le", high)].into_iter().filter(|side| side.1.is_finite()) {
            self.constrain(line, name, &[Argument::Atom(item.clone()), Argument::Atom(Atom::Float(bound))])?;
        }
        Ok(())
    }

    /// `ranges` are an array's index ranges.
    pub(super) fn output(&mut self, name: &str, ranges: Vec<(i64, i64)>) -> Checked<()> {
        let value = self.look_up(name)?;
        self.spend(&value)?;
        let (shape, items) = match value {
            Argument::Atom(atom) => (None, vec![atom]),
            Argument::Array(atoms) => (Some(ranges), atoms.to_vec()),
            _ => {
                return Err(format!("`{}` is no number, Boolean or set, and cannot be an output", name.escape_debug()));
            }
        };
        let output = Output { name: name.to_owned(), shape, items };
        self.label(&output);
        self.program.outputs.push(output);
        Ok(())
    }

    pub(super) fn optimize(&mut self, line: u64, objective: &Argument, maximize: bool) -> Checked<()> {
        const WANTED: &str = "the objective must be a number";
        let Argument::Atom(atom) = objective else { return Err(WANTED.into()) };
        let int = match *atom {
            Atom::Float(value) => {
                let constant = self.float("the objective".into(), line, (value, value))?;
                self.int(&constant, Type::Float).ok_or(WANTED)?
            }
            _ => {
                [Type::Int, Type::Bool, Type::Float].into_iter().find_map(|kind| self.int(atom, kind)).ok_or(WANTED)?
            }
        };
        self.program.goal = Some((int, maximize));
        Ok(())
    }
}
