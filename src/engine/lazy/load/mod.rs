//! From a model in the propagators' form to a solver. Each constraint becomes clauses where that takes few, and else a
//! propagator. What is linear is also noted as a row for the relaxation.

mod advice;
mod globals;
mod linear;
mod loader;
mod schedules;
mod tables;
mod whole;

pub(crate) use whole::load;
