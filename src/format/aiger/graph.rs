//! An and-inverter graph as a file gives it. It becomes clauses only if every literal is defined exactly once, and no
//! gate depends on itself.
//!
//! Literal `2v` is variable `v`, and `2v + 1` its negation. Variable 0 is false.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::cnf::{Cnf, Lit, Statements, Var};
use crate::error::ParseError;
use crate::format::Scanner;

/// A literal, with the line that has it.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub(super) literal: u32,
    pub(super) line: u64,
}

pub(super) struct And {
    pub(super) output: Use,
    pub(super) operands: [u32; 2],
}

/// By its place among the inputs or the gates.
#[derive(Clone, Copy)]
pub(super) enum Node {
    Input(usize),
    And(usize),
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) inputs: usize,
    /// For each variable of a text file, what it is and on which line. In a binary file, the inputs and then the gates
    /// count up from 1.
    pub(super) definitions: Option<HashMap<u32, (Node, u64)>>,
    pub(super) gates: Vec<And>,
    /// Then the bad states, which are outputs too.
    pub(super) outputs: Vec<Use>,
    pub(super) constraints: Vec<Use>,
    /// By the input's place.
    pub(super) input_names: BTreeMap<usize, (u64, String)>,
    pub(super) output_names: BTreeMap<usize, (u64, String)>,
}

#[derive(Clone, Copy)]
enum State {
    Unseen,
    /// It waits for its operands.
    Open,
    Built(Lit),
}

struct Builder<'a> {
    graph: &'a Graph,
    text: &'a Scanner<'a>,
    statements: Statements,
    /// One for each gate.
    states: Vec<State>,
}

/// What is known of a literal.
enum Value {
    Known(Lit),
    Awaits { gate: usize },
}

impl Graph {
    /// The formula in which these outputs and all constraints are 1.
    pub(super) fn clauses(&self, outputs: &[Use], text: &Scanner<'_>) -> Result<Cnf, ParseError> {
        let states = vec![State::Unseen; self.gates.len()];
        let mut builder = Builder { graph: self, text, statements: Statements::default(), states };
        for gate in &self.gates {
            builder.wire(gate.output)?;
        }
        for &output in &self.outputs {
            builder.wire(output)?;
        }
        for &required in outputs.iter().chain(&self.constraints) {
            let wire = builder.wire(required)?;
            let place = self.outputs.binary_search_by_key(&required.line, |output| output.line).ok();
            builder.statements.require(wire, required.line, self.requirement(place));
        }
        let names = self.input_names.iter().map(|(&input, (_, name))| (Var::new(input), name.clone())).collect();
        let inputs = Cnf { variables: self.inputs, names, ..Cnf::default() };
        builder.statements.into_clauses(inputs).map_err(|error| text.error(error.to_string()))
    }

    /// In words, that the output at this place is 1, or else a constraint.
    fn requirement(&self, place: Option<usize>) -> String {
        let name =
            |place: usize| self.output_names.get(&place).map_or((place + 1).to_string(), |(_, name)| name.clone());
        place.map_or("this constraint is 1".into(), |place| format!("output {} is 1", name(place)))
    }

    fn node(&self, variable: u32) -> Option<Node> {
        let Some(definitions) = &self.definitions else {
            let place = variable as usize - 1;
            return Some(place.checked_sub(self.inputs).map_or(Node::Input(place), Node::And));
        };
        definitions.get(&variable).map(|(node, _)| *node)
    }
}

impl Builder<'_> {
    /// Builds the gates that the literal depends on, depth first and without recursion.
    fn wire(&mut self, wanted: Use) -> Result<Lit, ParseError> {
        let mut open: Vec<usize> = Vec::new();
        loop {
            let Some(&gate) = open.last() else {
                match self.value(wanted)? {
                    Value::Known(wire) => return Ok(wire),
                    Value::Awaits { gate } => open.push(gate),
                }
                continue;
            };
            self.states[gate] = State::Open;
            let And { output, operands } = self.graph.gates[gate];
            let [a, b] = operands.map(|literal| self.value(Use { literal, line: output.line }));
            match (a?, b?) {
                (Value::Known(a), Value::Known(b)) => {
                    self.states[gate] = State::Built(self.statements.circuit.and(vec![a, b]));
                    open.pop();
                }
                (Value::Awaits { gate }, _) | (_, Value::Awaits { gate }) => open.push(gate),
            }
        }
    }

    fn value(&mut self, Use { literal, line }: Use) -> Result<Value, ParseError> {
        let is_negated = literal % 2 == 1;
        if literal < 2 {
            return Ok(Value::Known(self.statements.circuit.constant(is_negated)));
        }
        match self.graph.node(literal / 2) {
            None => Err(self.text.error_at(line, format!("literal {literal} belongs to no input and no AND gate"))),
            Some(Node::Input(input)) => Ok(Value::Known(self.statements.input(Var::new(input)).negated_if(is_negated))),
            Some(Node::And(gate)) => match self.states[gate] {
                State::Built(wire) => Ok(Value::Known(wire.negated_if(is_negated))),
                State::Unseen => Ok(Value::Awaits { gate }),
                State::Open => {
                    let cause = format!("the AND gate {} depends on itself", literal & !1);
                    Err(self.text.error_at(line, cause))
                }
            },
        }
    }
}
