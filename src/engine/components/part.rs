//! A connected formula that has a solution, with the factors of its variables.

use crate::cnf::{Cnf, Jagged, Lit, Reduced, Shown, Var};
use crate::compiled::Factors;
use crate::error::StopReason;
use crate::preprocess::{Cut, Graph, TreeDecomposition};
use crate::search::Budget;

/// Steps that a first tree decomposition may take for each literal, and on top of those. What is left then is one bag.
const STEPS_PER_LITERAL: usize = 200;
const MIN_STEPS: usize = 20_000_000;
/// A wider bag is of no use. A longer clause is a vertex of the part's graph, and not a clique.
pub(super) const MAX_CLIQUE: usize = 160;

#[derive(Clone)]
pub(crate) struct Part<V> {
    pub(crate) clauses: Jagged<Lit>,
    /// The variables below this one are shown.
    pub(crate) shown: usize,
    /// A solution.
    pub(crate) model: Vec<bool>,
    pub(crate) factors: Factors<V>,
}

impl<V: Clone> Part<V> {
    /// That of a formula whose source has this model and these factors.
    pub(super) fn within(formula: Reduced, model: &[bool], factors: &Factors<V>) -> Self {
        let Reduced { clauses, originals, shown, .. } = formula;
        let model = originals.iter().map(|var| model[var.index()]).collect();
        let part = Self { clauses, shown, model, factors: factors.select(originals) };
        debug_assert!(part.is_sound(), "a part's model is none");
        part
    }

    /// Whether its clauses are in the form that the search expects, and hold in its model.
    pub(crate) fn is_sound(&self) -> bool {
        let holds = |clause: &[Lit]| clause.iter().any(|lit| lit.is_true_in(&self.model));
        let has_shown = self.shown > 0 && self.clauses.len() > 0;
        self.formula().is_well_formed() && has_shown && self.clauses.iter().all(holds)
    }

    pub(crate) fn variables(&self) -> usize {
        self.model.len()
    }

    pub(super) fn formula(&self) -> Reduced {
        let originals = Var::below(self.variables()).collect();
        Reduced { clauses: self.clauses.clone(), originals, shown: self.shown, ..Reduced::default() }
    }

    /// The graph in which the clauses that are longer than `longest` are vertices.
    pub(super) fn graph(&self, longest: usize, budget: &Budget) -> Result<Graph, StopReason> {
        let graph = Graph::new(self.variables(), &self.clauses, longest, usize::MAX, budget)?;
        Ok(graph.expect("no density is too high"))
    }

    /// Whether its graphs and their annealers fit, which a count can do without.
    pub(super) fn has_room_to_anneal(&self, budget: &Budget) -> bool {
        const BYTES_PER_LITERAL: usize = 400;
        budget.has_room_for(BYTES_PER_LITERAL * self.clauses.items().len())
    }

    /// A first decomposition of one of its graphs.
    pub(super) fn first_tree(&self, graph: Graph, budget: &Budget) -> Result<TreeDecomposition, StopReason> {
        let steps = STEPS_PER_LITERAL * self.clauses.items().len() + MIN_STEPS;
        TreeDecomposition::by_least_fill(graph, MAX_CLIQUE + 1, steps, budget)
    }

    /// The part with its long clauses cut, and the cut's order of its variables. A new variable is shown if all that define it are.
    pub(super) fn cut(&self, Cut { clauses, definitions, order }: Cut) -> (Self, Vec<u32>) {
        let mut model = self.model.clone();
        let mut is_shown: Vec<bool> = (0..self.variables()).map(|var| var < self.shown).collect();
        for lits in definitions.iter() {
            model.push(lits.iter().any(|lit| lit.is_true_in(&model)));
            is_shown.push(lits.iter().all(|lit| is_shown[lit.var().index()]));
        }
        let shown: Vec<Var> = Var::below(model.len()).filter(|var| is_shown[var.index()]).collect();
        let cnf = Cnf { variables: model.len(), clauses, ..Cnf::default() };
        let formula = Reduced::projected(&cnf, &[], Shown::Listed(&shown)).expect("it has a model");
        let mut names = vec![0; model.len()];
        for (name, var) in (0..).zip(&formula.originals) {
            names[var.index()] = name;
        }
        (Self::within(formula, &model, &self.factors), order.into_iter().map(|var| names[var as usize]).collect())
    }
}
