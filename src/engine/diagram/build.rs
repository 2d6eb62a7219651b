//! Builds the diagram of a circuit's output, in steps.
//!
//! A gate is computed only once it is asked for, and kept only while another still needs it. When the nodes pass a limit,
//! the operation under way is given up, the unused nodes go, and if many are left they are sifted.

use super::apply::{BYTES_PER_NODE, Call, Machine};
use super::finished::Diagram;
use super::graph::{Edge, Graph};
use super::plan::{Operation, Plan};
use super::sift::Sifting;
use crate::cnf::{Circuit, Lit, Var};
use crate::error::StopReason;
use crate::search::Budget;

/// The processor cycles, roughly, of a step of an operation, of moving a node, and of planning for an operand.
const EFFORT_PER_STEP: u64 = 100;
const EFFORT_PER_NODE: u64 = 20;
const EFFORT_PER_OPERAND: u64 = 150;
/// The steps between two looks at the budget and the number of nodes.
const STEPS_PER_CHECK: u64 = 1 << 11;
/// The first sifting comes at this many nodes, and each later one when they have grown this many times.
const FIRST_SIFTING: usize = 4000;
const GROWTH: usize = 2;
/// An edge must leave its highest bit free.
const MAX_NODES: usize = 1 << 29;

/// An operation that has joined its first operands.
struct Frame {
    gate: Var,
    taken: usize,
    so_far: Edge,
}

pub(crate) struct Builder {
    plan: Plan,
    columns: usize,
    machine: Machine,
    /// While it lasts it has the graph. With it go the roots.
    sifting: Option<(Sifting, Vec<Edge>)>,
    /// For each input, its level.
    levels: Vec<u32>,
    /// For each gate, its function while that is kept, and the uses that are still to come.
    values: Vec<Option<Edge>>,
    uses: Vec<u32>,
    stack: Vec<Frame>,
    /// The nodes at which to drop the unused ones, and the used ones at which to sift.
    limit: usize,
    sift_at: usize,
    /// Whether the operation under way has been given up before.
    is_retry: bool,
    /// The effort so far, without that of the present machine and sifting.
    settled_effort: u64,
    siftings: u64,
}

impl Builder {
    pub(crate) fn new(circuit: &Circuit, budget: &Budget) -> Result<Self, StopReason> {
        Ok(Self::with_plan(circuit, Plan::new(circuit, None, budget)?))
    }

    /// One that starts with the inputs in this order.
    pub(crate) fn in_order(circuit: &Circuit, order: Vec<Var>, budget: &Budget) -> Result<Self, StopReason> {
        Ok(Self::with_plan(circuit, Plan::new(circuit, Some(order), budget)?))
    }

    fn with_plan(circuit: &Circuit, plan: Plan) -> Self {
        let mut uses = vec![0; plan.operations.len()];
        uses[plan.output.var().index()] = 1;
        for gate in (0..uses.len()).rev() {
            if uses[gate] > 0 {
                plan.operands[gate].iter().for_each(|wire| uses[wire.var().index()] += 1);
            }
        }
        let mut builder = Self {
            columns: circuit.columns(),
            machine: Machine::default(),
            sifting: None,
            levels: vec![0; circuit.len()],
            values: vec![None; uses.len()],
            limit: GROWTH * FIRST_SIFTING + uses.len(),
            sift_at: FIRST_SIFTING.max(GROWTH * plan.order.len()),
            uses,
            stack: Vec::new(),
            is_retry: false,
            settled_effort: EFFORT_PER_OPERAND * circuit.size() as u64,
            siftings: 0,
            plan,
        };
        builder.resume(Graph::new(builder.plan.order.iter().map(|var| var.index() as u32).collect()), &[]);
        builder
    }

    /// The processor cycles so far, as it estimates them.
    pub(crate) fn effort(&self) -> u64 {
        let sifting = self.sifting.as_ref().map_or(0, |(sifting, _)| sifting.effort());
        self.settled_effort + EFFORT_PER_STEP * self.machine.steps + sifting
    }

    /// The memory that it may come to hold before it next drops nodes.
    pub(crate) fn bytes(&self) -> usize {
        BYTES_PER_NODE * self.limit
    }

    /// Works for about this effort. Once it has returned the diagram, it must not be called again.
    pub(crate) fn advance(&mut self, effort: u64, budget: &Budget) -> Result<Option<Diagram>, StopReason> {
        let (end, mut next_check) = (self.effort().saturating_add(effort), 0);
        while self.effort() < end {
            if self.effort() >= next_check {
                budget.check()?;
                next_check = self.effort() + EFFORT_PER_STEP * STEPS_PER_CHECK;
            }
            if let Some((sifting, _)) = &mut self.sifting {
                if !sifting.reduce_nodes(budget) {
                    self.end_sifting();
                }
            } else if self.machine.graph.nodes.len() >= self.limit {
                self.collect();
                // The caller can then see how much memory the next stretch may take.
                return if self.limit > MAX_NODES { Err(budget.stop(StopReason::Memory)) } else { Ok(None) };
            } else if self.machine.is_busy() {
                if let Some(result) = self.machine.run(STEPS_PER_CHECK.min((end - self.effort()) / EFFORT_PER_STEP + 1))
                {
                    self.take(result);
                }
            } else if let Some(root) = self.next_operation() {
                let graph = std::mem::take(&mut self.machine.graph);
                return Ok(Some(Diagram::new(graph, root, self.columns, self.siftings)));
            }
        }
        Ok(None)
    }

    /// Works until it has spent this effort in all, or has no more room.
    pub(crate) fn finish_within(&mut self, effort: f64, budget: &Budget) -> Result<Option<Diagram>, StopReason> {
        while (self.effort() as f64) < effort && budget.has_room_for(self.bytes()) {
            if let Some(diagram) = self.advance(effort as u64 - self.effort(), budget)? {
                return Ok(Some(diagram));
            }
        }
        Ok(None)
    }

    /// The wire's function if it is at hand.
    fn value(&mut self, wire: Lit) -> Option<Edge> {
        let gate = wire.var().index();
        let edge = match self.plan.operations[gate] {
            Operation::Input => self.machine.node(self.levels[gate], Edge::FALSE, Edge::TRUE),
            _ => self.values[gate]?,
        };
        Some(edge.negated_if(!wire.value()))
    }

    /// Starts an operation, or enters or leaves a gate. Returns the output's function once that is known.
    fn next_operation(&mut self) -> Option<Edge> {
        self.settled_effort += EFFORT_PER_STEP / 2;
        let Some(&Frame { gate, taken, so_far }) = self.stack.last() else {
            let root = self.value(self.plan.output);
            if root.is_none() {
                self.enter(self.plan.output.var());
            }
            return root;
        };
        let (operation, operands) = (self.plan.operations[gate.index()], &self.plan.operands[gate.index()]);
        let is_settled = operation != Operation::Xor && so_far == Edge::FALSE;
        match (operands.get(taken).copied().filter(|_| !is_settled), operation) {
            (Some(wire), _) => match self.value(wire) {
                Some(edge) if operation == Operation::Xor => self.machine.start(Call::Xor(so_far, edge)),
                Some(edge) => self.machine.start(Call::And(so_far, edge)),
                None => self.enter(wire.var()),
            },
            (None, Operation::Exists(input)) if taken == operands.len() => {
                self.machine.start(Call::Exists(so_far, self.levels[input.index()]));
            }
            (None, _) => {
                let skipped = operands.iter().skip(taken).map(|wire| wire.var()).collect();
                self.release(skipped);
                self.values[gate.index()] = Some(so_far);
                self.stack.pop();
            }
        }
        None
    }

    fn enter(&mut self, gate: Var) {
        let so_far = Edge::TRUE.negated_if(self.plan.operations[gate.index()] == Operation::Xor);
        self.stack.push(Frame { gate, taken: 0, so_far });
    }

    /// Takes the result of the last frame's operation.
    fn take(&mut self, result: Edge) {
        let Some(frame) = self.stack.last_mut() else { return };
        let operand = self.plan.operands[frame.gate.index()].get(frame.taken).map(|wire| wire.var());
        (frame.so_far, frame.taken, self.is_retry) = (result, frame.taken + 1, false);
        self.release(operand.into_iter().collect());
    }

    /// Counts off a use of each gate. One that was never computed no longer needs its own operands.
    fn release(&mut self, mut gates: smallvec::SmallVec<[Var; 4]>) {
        while let Some(gate) = gates.pop() {
            self.uses[gate.index()] -= 1;
            if self.uses[gate.index()] == 0 && self.values[gate.index()].take().is_none() {
                gates.extend(self.plan.operands[gate.index()].iter().map(|wire| wire.var()));
            }
        }
    }

    fn kept(&mut self) -> impl Iterator<Item = &mut Edge> {
        self.values.iter_mut().flatten().chain(self.stack.iter_mut().map(|frame| &mut frame.so_far))
    }

    /// The parts of an unfinished result are sifted too, since they show what is growing.
    fn collect(&mut self) {
        let mut roots: Vec<Edge> = self.kept().map(|edge| *edge).collect();
        roots.extend(self.machine.parts());
        let is_given_up = self.machine.is_busy();
        let Machine { mut graph, steps, .. } = std::mem::take(&mut self.machine);
        self.settled_effort += EFFORT_PER_STEP * steps + EFFORT_PER_NODE * graph.nodes.len() as u64;
        graph.count_references(&roots);
        graph.compact(&mut roots);
        let least = if self.is_retry { GROWTH * self.limit } else { 0 };
        self.limit = least.max(GROWTH * self.sift_at + self.uses.len());
        self.is_retry = is_given_up;
        if graph.nodes.len() >= self.sift_at {
            self.sifting = Some((Sifting::new(graph), roots));
        } else {
            self.resume(graph, &roots);
        }
    }

    fn end_sifting(&mut self) {
        let Some((sifting, mut roots)) = self.sifting.take() else { return };
        self.settled_effort += sifting.effort();
        let layers = sifting.layers;
        self.siftings += 1;
        self.sift_at = (GROWTH * layers.size).max(FIRST_SIFTING);
        self.limit = self.limit.max(GROWTH * self.sift_at + self.uses.len());
        let graph = layers.into_graph(&mut roots);
        self.resume(graph, &roots);
    }

    /// Goes on with a graph in which the kept functions have these edges.
    fn resume(&mut self, graph: Graph, roots: &[Edge]) {
        self.kept().zip(roots).for_each(|(edge, root)| *edge = *root);
        graph.order.iter().zip(0..).for_each(|(&input, level)| self.levels[input as usize] = level);
        self.machine = Machine::new(graph);
    }
}
