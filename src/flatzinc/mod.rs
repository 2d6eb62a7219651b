//! A FlatZinc program as a model. Its solutions are the program's, told apart by their outputs.

mod aliases;
mod bounds;
mod compile;
mod guide;
mod lowering;
mod outputs;
mod plan;
mod program;
mod sets;
mod shown;

pub(crate) use outputs::{Outputs, Value, element_names};
pub(crate) use plan::Target;
pub(crate) use program::{
    Atom, Control, Declaration, Int, Output, Program, Rule, Set, SetOperation, SetRelation, Statement, Type,
};
