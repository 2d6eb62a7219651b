//! FlatZinc as an input, and ternsat as a MiniZinc solver.

mod builtins;
mod library;
mod minizinc;
mod numbers;
mod oracle;
mod reading;
mod searches;
