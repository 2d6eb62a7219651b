//! A FlatZinc program as a model. Its solutions are the program's, told apart by their outputs.

mod aliases;
mod arithmetic;
mod bounds;
mod compile;
mod globals;
mod guide;
mod linear;
mod lowering;
mod outputs;
mod plan;
mod program;
mod ranges;
mod sets;
mod shown;
mod writer;

pub(crate) use outputs::{Outputs, Value, element_names};
pub(crate) use program::{
    Atom, Control, Declaration, Int, Operation, Output, Program, Rule, Set, SetOperation, SetRelation, Statement, Type,
};
pub(crate) use ranges::{INFINITY, Ranges};
