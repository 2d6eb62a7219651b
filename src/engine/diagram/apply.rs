//! Computes one operation on diagrams at a time. Its stack is a list, so it can pause anywhere and be of any depth.

use super::graph::{Edge, Graph, Node, mix};

/// The tables have room for this many nodes at first, and double as they fill.
const FIRST_ROOM: usize = 1 << 7;
/// For each node: itself, up to four places in `unique`, up to two in `cache`, and its copy when it is moved.
pub(super) const BYTES_PER_NODE: usize = 2 * size_of::<Node>() + 4 * size_of::<u32>() + 2 * size_of::<Entry>();
/// Marks a level in the place of an edge.
const LEVEL: u32 = 1 << 31;

/// An operation in the one form under which it is remembered. The order of the operands tells "and" from "xor".
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Key(u32, u32);

#[derive(Clone, Copy)]
pub(super) enum Call {
    And(Edge, Edge),
    Xor(Edge, Edge),
    /// For some value of the variable on this level.
    Exists(Edge, u32),
}

#[derive(Clone, Copy, Default)]
struct Entry {
    key: Key,
    result: Edge,
}

/// A call that waits for its halves.
#[derive(Clone, Copy)]
struct Frame {
    key: Key,
    level: u32,
    negates: bool,
    stage: Stage,
}

#[derive(Clone, Copy)]
enum Stage {
    /// With the call for the high half.
    Low(Call),
    /// With the low half.
    High(Edge),
    /// It has handed its work to one other call.
    Whole,
}

#[derive(Default)]
pub(super) struct Machine {
    pub(super) graph: Graph,
    /// The nodes by their contents, with 0 for a gap. Its length is a power of two, and at least half of it is gaps.
    unique: Vec<u32>,
    /// Half as long.
    cache: Vec<Entry>,
    /// How far a hash is shifted to give a place in `unique`.
    shift: u32,
    stack: Vec<Frame>,
    /// What the operation under way does next.
    next: Option<Call>,
    /// The calls that had to be split.
    pub(super) steps: u64,
}

impl Machine {
    pub(super) fn new(graph: Graph) -> Self {
        let mut machine = Self { graph, ..Self::default() };
        machine.index();
        machine
    }

    /// The edge of the function with these halves.
    #[inline(always)]
    pub(super) fn node(&mut self, level: u32, low: Edge, high: Edge) -> Edge {
        if low == high {
            return low;
        }
        let negates = high.negates();
        let (low, high) = (low.negated_if(negates), high.negated_if(negates));
        let mut place = self.place(level, low, high);
        while self.unique[place] != 0 {
            let node = &self.graph.nodes[self.unique[place] as usize];
            if node.low == low && node.high == high && node.level == level {
                return Edge::to(self.unique[place] as usize).negated_if(negates);
            }
            place = (place + 1) & (self.unique.len() - 1);
        }
        let new = self.graph.nodes.len();
        self.unique[place] = new as u32;
        self.graph.nodes.push(Node { low, high, level, references: 0 });
        if 2 * new >= self.unique.len() {
            self.index();
        }
        Edge::to(new).negated_if(negates)
    }

    pub(super) fn is_busy(&self) -> bool {
        self.next.is_some()
    }

    pub(super) fn start(&mut self, call: Call) {
        debug_assert!(!self.is_busy() && self.stack.is_empty());
        self.next = Some(call);
    }

    /// The parts of the result that the operation under way has finished.
    pub(super) fn parts(&self) -> impl Iterator<Item = Edge> + '_ {
        self.stack.iter().filter_map(|frame| if let Stage::High(low) = frame.stage { Some(low) } else { None })
    }

    /// Goes on with the operation for at most so many steps, and returns its result if it ends.
    pub(super) fn run(&mut self, steps: u64) -> Option<Edge> {
        let (mut call, end) = (self.next.take()?, self.steps + steps);
        while self.steps < end {
            let mut result = match self.split(call) {
                Ok(result) => result,
                Err(low) => {
                    call = low;
                    continue;
                }
            };
            call = loop {
                let Some(frame) = self.stack.last_mut() else { return Some(result) };
                let Frame { key, level, negates, stage } = *frame;
                match stage {
                    Stage::Low(high) => {
                        frame.stage = Stage::High(result);
                        break high;
                    }
                    Stage::High(low) => result = self.node(level, low, result),
                    Stage::Whole => result = !result,
                }
                *self.entry(key) = Entry { key, result };
                self.stack.pop();
                result = result.negated_if(negates);
            };
        }
        self.next = Some(call);
        None
    }

    /// The result if it is plain or remembered. Otherwise the call goes on the stack, and the next is returned.
    #[inline(always)]
    fn split(&mut self, call: Call) -> Result<Edge, Call> {
        let (key, negates) = match call {
            Call::And(a, b) => match (a.min(b), a.max(b)) {
                (Edge::TRUE, other) => return Ok(other),
                (a, b) if a == b || a == Edge::FALSE => return Ok(a),
                (a, b) if a == !b => return Ok(Edge::FALSE),
                (a, b) => (Key(a.0, b.0), false),
            },
            Call::Xor(a, b) => match (a.max(b), a.min(b)) {
                (a, b) if b.is_constant() => return Ok(a.negated_if(b == Edge::TRUE)),
                (a, b) if a.node() == b.node() => return Ok(Edge::TRUE.negated_if(a == b)),
                (a, b) => (Key(a.0 & !1, b.0 & !1), a.negates() != b.negates()),
            },
            Call::Exists(a, level) if self.graph.level(a) > level => return Ok(a),
            Call::Exists(a, level) => (Key(a.0, level | LEVEL), false),
        };
        let entry = *self.entry(key);
        if entry.key == key {
            return Ok(entry.result.negated_if(negates));
        }
        self.steps += 1;
        let (graph, a, b) = (&self.graph, Edge(key.0), Edge(key.1));
        let level = if let Call::Exists(..) = call { graph.level(a) } else { graph.level(a).min(graph.level(b)) };
        let [a_low, a_high] = graph.halves(a, level);
        let (next, stage) = match call {
            Call::Exists(_, wanted) if wanted == level => (Call::And(!a_low, !a_high), Stage::Whole),
            Call::Exists(_, wanted) => (Call::Exists(a_low, wanted), Stage::Low(Call::Exists(a_high, wanted))),
            Call::And(..) => {
                let [b_low, b_high] = graph.halves(b, level);
                (Call::And(a_low, b_low), Stage::Low(Call::And(a_high, b_high)))
            }
            Call::Xor(..) => {
                let [b_low, b_high] = graph.halves(b, level);
                (Call::Xor(a_low, b_low), Stage::Low(Call::Xor(a_high, b_high)))
            }
        };
        self.stack.push(Frame { key, level, negates, stage });
        Err(next)
    }

    #[inline(always)]
    fn entry(&mut self, key: Key) -> &mut Entry {
        &mut self.cache[(mix(key.0, key.1) >> (self.shift + 1)) as usize]
    }

    #[inline(always)]
    fn place(&self, level: u32, low: Edge, high: Edge) -> usize {
        (mix(low.0.wrapping_add(level.rotate_left(20)), high.0) >> self.shift) as usize
    }

    /// Makes the tables for the nodes that there are.
    #[cold]
    fn index(&mut self) {
        let length = (2 * self.graph.nodes.len().max(FIRST_ROOM) + 1).next_power_of_two();
        self.shift = u64::BITS - length.trailing_zeros();
        self.unique = vec![0; length];
        for (at, node) in self.graph.nodes.iter().enumerate().skip(1) {
            let mut place = self.place(node.level, node.low, node.high);
            while self.unique[place] != 0 {
                place = (place + 1) & (length - 1);
            }
            self.unique[place] = at as u32;
        }
        for entry in std::mem::replace(&mut self.cache, vec![Entry::default(); length / 2]) {
            *self.entry(entry.key) = entry;
        }
    }
}
