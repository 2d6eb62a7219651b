//! Lists the paths of a diagram that lead to true. It never meets a dead end.
//!
//! A subtask may be any cube. Where it fixes a column, a path has no choice.

use super::finished::Diagram;
use super::graph::Edge;
use crate::cnf::{Lit, Var};
use crate::cube::{CubeSet, row};
use crate::error::StopReason;
use crate::search::{Explorer, Harvest, Method, Stats, Subtask};

/// The processor cycles, roughly, of passing a node and of handing on a cube.
const EFFORT_PER_NODE: u64 = 20;
const EFFORT_PER_CUBE: u64 = 100;
/// More paths than this count as this many, so that their shares stay numbers.
const MOST_PATHS: f64 = 1e300;

pub(crate) struct Paths {
    diagram: Diagram,
    /// For each edge, its paths to true.
    paths: Vec<f64>,
}

impl Paths {
    pub(crate) fn new(diagram: Diagram) -> Self {
        Self { paths: diagram.graph.paths().into_iter().map(|paths| paths.min(MOST_PATHS)).collect(), diagram }
    }
}

impl Diagram {
    /// All its paths, which must be few enough to hold.
    pub(crate) fn into_cubes(self) -> CubeSet {
        let (mut cubes, paths) = (CubeSet::empty(self.columns), Paths::new(self));
        let mut walk = paths.explorer();
        walk.begin(&Subtask::whole_space());
        let walked = walk.advance(u64::MAX, &mut Harvest { sink: Some(Box::new(&mut cubes)), ..Harvest::default() });
        debug_assert!(walked.is_ok());
        cubes
    }
}

impl Method for Paths {
    fn explorer(&self) -> Box<dyn Explorer + '_> {
        let row = vec![row::DASHES; row::words(self.diagram.columns)];
        let (path, forks, is_dead) = Default::default();
        Box::new(Walk { method: self, row, path, forks, is_dead })
    }

    fn describe(&self, stats: &mut Stats) {
        self.diagram.describe(stats);
    }
}

/// An open part: the first literals of the path, perhaps one more, and what lies below them.
#[derive(Clone, Copy)]
struct Fork {
    length: usize,
    lit: Option<Lit>,
    edge: Edge,
    share: f64,
}

struct Walk<'a> {
    method: &'a Paths,
    /// The literals of the subtask and then those chosen, and their cube.
    path: Vec<Lit>,
    row: Vec<u64>,
    /// The deepest last.
    forks: std::collections::VecDeque<Fork>,
    /// For each edge, whether the subtask cuts all its paths to true. It is empty if only the edge to false has none.
    is_dead: Vec<bool>,
}

impl Walk<'_> {
    /// The column that the edge tests, and its two halves.
    #[inline(always)]
    fn test(&self, edge: Edge) -> (usize, [Edge; 2]) {
        let graph = &self.method.diagram.graph;
        (graph.order[graph.level(edge) as usize] as usize, graph.halves(edge, graph.level(edge)))
    }

    #[inline(always)]
    fn is_dead(&self, edge: Edge) -> bool {
        self.is_dead.get(edge.index()).copied().unwrap_or(edge == Edge::FALSE)
    }

    #[inline(always)]
    fn choose(&mut self, lit: Lit) {
        lit.fix_in(&mut self.row);
        self.path.push(lit);
    }

    fn go_back(&mut self, length: usize) {
        for lit in self.path.drain(length..) {
            row::set_bit(&mut self.row, (!lit).index());
        }
    }

    /// Finds the dead edges among those to the nodes up to this one.
    fn find_dead(&mut self, last: usize) {
        self.is_dead.extend([false, true]);
        for edge in (2..2 * (last as u32 + 1)).map(Edge) {
            let (column, halves) = self.test(edge);
            let is_dead = match row::get(&self.row, column) {
                Some(value) => self.is_dead(halves[usize::from(value)]),
                None => halves.iter().all(|&half| self.is_dead(half)),
            };
            self.is_dead.push(is_dead);
        }
    }
}

impl Explorer for Walk<'_> {
    fn begin(&mut self, subtask: &Subtask) {
        self.go_back(0);
        self.is_dead.clear();
        for &lit in &subtask.lits {
            debug_assert!(lit.var().index() < self.method.diagram.columns);
            if !lit.is_live_in(&self.row) {
                return;
            } else if !lit.holds_in(&self.row) {
                self.choose(lit);
            }
        }
        let (mut edge, mut passed) = (self.method.diagram.root, 0);
        while !edge.is_constant() {
            let (column, halves) = self.test(edge);
            let Some(value) = row::get(&self.row, column) else { break };
            (edge, passed) = (halves[usize::from(value)], passed + 1);
        }
        if passed < self.path.len() {
            self.find_dead(edge.node());
        }
        if !self.is_dead(edge) {
            self.forks.push_back(Fork { length: self.path.len(), lit: None, edge, share: subtask.share });
        }
    }

    fn advance(&mut self, effort: u64, harvest: &mut Harvest<'_>) -> Result<(), StopReason> {
        let mut spent = 0;
        while spent < effort
            && let Some(Fork { length, lit, mut edge, mut share }) = self.forks.pop_back()
        {
            self.go_back(length);
            lit.into_iter().for_each(|lit| self.choose(lit));
            while edge != Edge::TRUE {
                let (column, halves) = self.test(edge);
                let value = row::get(&self.row, column).unwrap_or_else(|| {
                    let [low_is_dead, high_is_dead] = halves.map(|half| self.is_dead(half));
                    if !low_is_dead && !high_is_dead {
                        let [low, high] = halves.map(|half| self.method.paths[half.index()]);
                        let (lit, other) = (Some(Var::new(column).lit(true)), share * (high / (low + high)));
                        self.forks.push_back(Fork { length: self.path.len(), lit, edge: halves[1], share: other });
                        share -= other;
                    }
                    self.choose(Var::new(column).lit(low_is_dead));
                    low_is_dead
                });
                edge = halves[usize::from(value)];
                spent += EFFORT_PER_NODE;
            }
            harvest.steps += (self.path.len() - length) as u64;
            harvest.take(&self.row, self.method.diagram.columns - self.path.len());
            spent += EFFORT_PER_CUBE + self.row.len() as u64;
        }
        Ok(())
    }

    fn open_parts(&self) -> usize {
        self.forks.len()
    }

    fn open_share(&self) -> f64 {
        self.forks.iter().map(|fork| fork.share).sum()
    }

    fn take_open(&mut self) -> Option<Subtask> {
        let Fork { length, lit, share, .. } = self.forks.pop_front()?;
        Some(Subtask { lits: self.path[..length].iter().copied().chain(lit).collect(), share })
    }
}
