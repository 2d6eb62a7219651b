//! Chooses the form in which a hard part is searched: as it is, or with its long clauses cut. Both of its graphs are
//! decomposed and annealed for a while, and the clauses are cut if that makes the tree clearly cheaper.

use super::part::{MAX_CLIQUE, Part};
use crate::error::StopReason;
use crate::preprocess::{Annealer, Cut, TreeDecomposition};
use crate::search::{Budget, Stats};

/// A tree that starts wider than this is not annealed.
const MAX_WIDTH: usize = 200;
/// A longer clause may be cut.
const MAX_UNCUT: usize = 5;
/// The moves for each graph, and in all for that with the clauses as vertices, if it is the cheaper. A cut is final.
const TRIAL_MOVES: u64 = 1 << 20;
const CUTTING_MOVES: u64 = 4 << 20;
/// The bits by which the cost must fall.
const LEAST_GAIN: f64 = 2.0;

/// A part that a first search has not counted.
#[derive(Clone)]
pub(crate) struct Hard<V> {
    pub(crate) part: Part<V>,
    /// An order in which to eliminate the vertices of its graph; none if no order is of use.
    pub(crate) order: Vec<u32>,
}

pub(super) struct Shaping<V> {
    part: Part<V>,
    /// For the graphs in which long clauses are cliques, and vertices. `None` if one is too wide, or the same as the other.
    whole: Option<Annealer>,
    apart: Option<Annealer>,
    /// The part as the second has cut it.
    cut: Option<(Part<V>, Annealer)>,
}

fn cost(annealer: Option<&Annealer>) -> f64 {
    annealer.map_or(f64::INFINITY, Annealer::cost)
}

impl<V: Clone> Shaping<V> {
    /// If it `is_eager`, it cuts whatever the gain.
    pub(super) fn new(part: Part<V>, is_eager: bool, budget: &Budget) -> Result<Self, StopReason> {
        let annealer = |longest: usize| {
            let graph = part.graph(longest, budget)?;
            let tree = part.first_tree(graph.clone(), budget)?;
            Ok((tree.width() <= MAX_WIDTH).then(|| Annealer::new(graph, tree.order())))
        };
        let has_long = part.clauses.iter().any(|clause| clause.len() > MAX_UNCUT);
        let (whole, apart) = (annealer(MAX_CLIQUE)?, if has_long { annealer(MAX_UNCUT)? } else { None });
        let whole = whole.filter(|_| !(is_eager && has_long));
        Ok(Self { part, whole, apart, cut: None })
    }

    /// Takes a step, and returns whether it is done.
    pub(super) fn advance(&mut self, budget: &Budget) -> Result<bool, StopReason> {
        let is_cut_cheaper = cost(self.apart.as_ref()) + LEAST_GAIN < cost(self.whole.as_ref());
        let annealers = [self.whole.as_mut(), self.apart.as_mut(), self.cut.as_mut().map(|(_, annealer)| annealer)];
        let moves = [TRIAL_MOVES, if is_cut_cheaper { CUTTING_MOVES } else { TRIAL_MOVES }, TRIAL_MOVES];
        if let Some(due) =
            annealers.into_iter().zip(moves).find_map(|(own, moves)| own.filter(|own| own.is_worth(moves)))
        {
            due.advance();
            return Ok(false);
        }
        let Some(apart) = self.apart.take().filter(|_| is_cut_cheaper) else { return Ok(true) };
        let (part, mut order) =
            self.part.cut(Cut::new(&self.part.clauses, self.part.variables(), &apart.tree(), MAX_UNCUT));
        let graph = part.graph(MAX_CLIQUE, budget)?;
        order.extend(part.variables() as u32..graph.vertices() as u32);
        if TreeDecomposition::in_order(&graph, &order, 2 * MAX_WIDTH).is_some() {
            self.cut = Some((part, Annealer::new(graph, order)));
        }
        Ok(false)
    }

    pub(super) fn finish(self, stats: &mut Stats) -> Hard<V> {
        match self.cut.filter(|(_, annealer)| annealer.cost() < cost(self.whole.as_ref())) {
            Some((part, annealer)) => {
                stats.count("variables for cuts", (part.variables() - self.part.variables()) as u64);
                Hard { part, order: annealer.order() }
            }
            None => Hard { part: self.part, order: self.whole.as_ref().map(Annealer::order).unwrap_or_default() },
        }
    }
}
