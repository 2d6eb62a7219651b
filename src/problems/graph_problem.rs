//! What can be asked for in a graph.

use super::{Graph, Problem};

/// What is to be found in a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphProblem {
    /// A colour for each vertex, so that neighbours differ: with this many colours, or else with the fewest.
    Color(Option<usize>),
    /// A path that visits each vertex once.
    HamiltonianPath,
    /// A cycle that visits each vertex once.
    HamiltonianCycle,
    /// A walk that takes each edge once.
    Euler,
    /// The fewest vertices such that every other one is a neighbour of one of them.
    DominatingSet,
    /// The most vertices of which no two are neighbours.
    IndependentSet,
    /// The fewest vertices from which every other one can be reached along the arcs.
    NodeBasis,
}

impl GraphProblem {
    /// As the command spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Color(_) => "color",
            Self::HamiltonianPath | Self::HamiltonianCycle => "hamilton",
            Self::Euler => "euler",
            Self::DominatingSet => "dominating-set",
            Self::IndependentSet => "independent-set",
            Self::NodeBasis => "node-basis",
        }
    }

    pub(crate) fn ignores_directions(self) -> bool {
        matches!(self, Self::Color(_) | Self::DominatingSet | Self::IndependentSet)
    }

    pub(crate) fn counts_vertices(self) -> bool {
        matches!(self, Self::DominatingSet | Self::IndependentSet | Self::NodeBasis)
    }

    pub(crate) fn on(self, mut graph: Graph) -> Problem {
        graph.directed = graph.directed && !self.ignores_directions() || self == Self::NodeBasis;
        match self {
            Self::Color(colors) => Problem::Color { graph, colors },
            Self::HamiltonianPath => Problem::Hamilton { graph, cycle: false, by_steps: false },
            Self::HamiltonianCycle => Problem::Hamilton { graph, cycle: true, by_steps: false },
            Self::Euler => Problem::Euler(graph),
            Self::DominatingSet => Problem::DominatingSet(graph),
            Self::IndependentSet => Problem::IndependentSet(graph),
            Self::NodeBasis => Problem::NodeBasis(graph),
        }
    }
}
