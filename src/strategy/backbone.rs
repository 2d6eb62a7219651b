//! What holds in every solution, by clause learning alone.
//!
//! The full solver finds the first model. A light search then tests one candidate after another, and if one of those tests
//! turns out to be hard, the full solver takes over the rest.

use super::{Job, Settings};
use crate::cnf::{Cnf, Directives, Lit, Reduced, Shown, Var};
use crate::compiled::Dnnf;
use crate::cube::row;
use crate::encode::{Purpose, Translation, translate};
use crate::engine::cdcl::{Cdcl, Verdict};
use crate::engine::learning::{Backbone, Subsearch};
use crate::error::Result;
use crate::model::Model;
use crate::search::Stats;

/// Ticks between two looks at the budget: about a millisecond.
const SLICE: u64 = 1 << 16;
/// A test with more conflicts than this is hard.
const MAX_LIGHT_CONFLICTS: u64 = 10_000;

impl Job<'_> {
    /// The literals of shown variables that hold in every solution, by rising variable; `None` if there is no solution.
    /// A `circuit` must be the formula's under the assumptions, and spares the search.
    pub(crate) fn backbone(self, cnf: &Cnf, circuit: Option<&Dnnf>) -> Result<Option<Vec<Lit>>> {
        self.settings.validate_for_learning()?;
        let projection = cnf.shown();
        let Some(circuit) = circuit else { return self.backbone_of(cnf, Shown::of(cnf, &projection)) };
        let variable = |column: Var| projection.as_ref().map_or(column, |shown| shown[column.index()]);
        Ok(circuit.backbone().map(|lits| lits.into_iter().map(|lit| variable(lit.var()).lit(lit.value())).collect()))
    }

    /// For each variable and each of its values, whether some solution has it; `None` if there is no solution. With an
    /// objective, only the best solutions count. A hidden variable has no values.
    pub(crate) fn possible_values(self, model: &Model) -> Result<Option<Vec<Vec<bool>>>> {
        self.settings.validate_for_learning()?;
        let Some(model) = self.at_optimum(model)? else { return Ok(None) };
        let settings = self.settings.for_encoder(Purpose::Enumerate { groups: false, by_values: false })?;
        let Translation { mut cnf, layouts, .. } = translate(&model, settings, self.budget)?;
        let mut tests: Vec<Vec<Lit>> = Vec::new();
        for (variable, layout) in model.variables.iter().zip(layouts) {
            self.budget.check()?;
            let places = 0..if variable.hidden { 0 } else { layout.places };
            tests.push(places.map(|place| cnf.conjunction(&layout.cube(place))).collect::<Result<_>>()?);
        }
        let mut asked: Vec<Var> = tests.iter().flatten().map(|lit| lit.var()).collect();
        asked.sort_unstable();
        asked.dedup();
        let Some(fixed) = self.backbone_of(&cnf, Shown::Listed(&asked))? else { return Ok(None) };
        let possible = |lits: Vec<Lit>| lits.into_iter().map(|lit| fixed.binary_search(&!lit).is_err()).collect();
        Ok(Some(tests.into_iter().map(possible).collect()))
    }

    fn backbone_of(self, cnf: &Cnf, asked: Shown<'_>) -> Result<Option<Vec<Lit>>> {
        let budget = self.budget;
        // One thread, since most formulas that have a backbone of interest are solved before another would have started.
        let alone = Settings { threads: self.settings.threads.or(Some(1)), ..self.settings.clone() };
        let Some(first) = Job::new(&alone, budget).solve(cnf, None)? else { return Ok(None) };
        let assumptions: Vec<Lit> =
            self.settings.assumptions.iter().map(|&literal| Lit::from_dimacs(literal)).collect();
        budget.ask_for(Reduced::bytes(cnf))?;
        let Some(formula) = Reduced::projected(cnf, &assumptions, asked) else { return Ok(None) };
        budget.ask_for(Cdcl::bytes(formula.variables(), &formula.clauses))?;
        let model: Vec<bool> = formula.originals.iter().map(|var| row::has_bit(first.row(), 2 * var.index())).collect();
        let mut backbone = Backbone::new(&model, Var::below(formula.shown));
        let mut search = Subsearch::new(formula.variables(), &formula.clauses);
        search.phases = model;
        let mut next_check = 0;
        while backbone.open() > 0 && backbone.conflicts(&search) < MAX_LIGHT_CONFLICTS {
            backbone.advance(&mut search, SLICE);
            if search.propagator.ticks >= next_check {
                next_check = search.propagator.ticks + SLICE;
                self.report_open(backbone.open(), &formula)?;
            }
        }
        let mut stats = Stats::default();
        stats.add("engine", "cdcl");
        stats.count("conflicts", search.conflicts);
        let open = backbone.finish(&mut search);
        let mut proved = search.propagator.trail().to_vec();
        drop(search);
        if !open.is_empty() {
            self.settle(&formula, open, &mut proved, &mut stats)?;
        }
        budget.monitor.publish(stats);
        let proved = proved.into_iter().map(|lit| formula.originals[lit.var().index()].lit(lit.value()));
        let mut fixed: Vec<Lit> = proved.chain(formula.fixed.iter().copied()).collect();
        fixed.retain(|lit| asked.column(lit.var()).is_some());
        fixed.sort_unstable();
        fixed.dedup();
        budget.monitor.set_done(1.0);
        Ok(Some(fixed))
    }

    /// Tests the `open` candidates with the full solver, and adds those that hold to `proved`.
    fn settle(self, formula: &Reduced, mut open: Vec<Lit>, proved: &mut Vec<Lit>, stats: &mut Stats) -> Result<()> {
        let mut cdcl =
            Cdcl::new(formula.variables(), &formula.clauses, &Directives::default(), self.settings.cdcl_config());
        proved.iter().for_each(|&lit| cdcl.add_clause(&[lit]));
        while let Some(lit) = open.pop() {
            self.report_open(open.len() + 1, formula)?;
            match cdcl.solve_under(&[!lit], self.budget)? {
                Verdict::Model(model) => open.retain(|other| model[other.var().index()] == other.value()),
                Verdict::Refuted(_) => {
                    cdcl.add_clause(&[lit]);
                    proved.push(lit);
                }
            }
        }
        cdcl.describe(stats);
        Ok(())
    }

    fn report_open(self, open: usize, formula: &Reduced) -> Result<()> {
        self.budget.monitor.set_done(1.0 - open as f64 / formula.shown as f64);
        Ok(self.budget.check()?)
    }
}
