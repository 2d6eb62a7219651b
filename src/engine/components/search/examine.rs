//! Examines the components of a branch. A small one is counted by its truth table, and one in the cache is known. Any
//! other must be shown to have a solution: by the witness, by mending that, or by clause learning.

use super::{BRANCH_TICKS, Keyed, STEP_TICKS, Search, Shared};
use crate::cnf::Lit;
use crate::compiled::Measure;
use crate::engine::components::component::Component;
use crate::engine::components::table;

impl<M: Measure> Search<'_, M> {
    pub(super) fn examine(&mut self, component: Component) {
        let is_small = component.variables <= table::MAX_VARIABLES;
        if is_small {
            self.list_variables(&component);
        }
        if is_small && !self.variables.iter().any(|&var| self.shared.part.factors.has(var)) {
            let count = self.tabulate(&component).0;
            self.measure.repeat(&mut self.top().product, count);
        } else if self.has_shown(&component) || self.remedy(&component).is_some() {
            let start = self.keys.len();
            self.splitter.nodes(&component).write_key(&mut self.keys);
            let keyed =
                Keyed { component, key: start..self.keys.len(), hash: self.shared.cache.hash(&self.keys[start..]) };
            if let Some(value) = self.cached(&keyed) {
                self.hits += 1;
                self.multiply(&value);
            } else if is_small {
                let shown = self.tabulate(&keyed.component).1;
                let value = self.table.fold(
                    &self.variables[..shown],
                    self.measure,
                    &self.shared.part.factors,
                    &mut self.folded,
                );
                self.subsearch.propagator.ticks += BRANCH_TICKS + self.folded.len() as u64;
                self.remember(&keyed, &value);
                self.multiply(&value);
            } else if self.mend(&keyed.component) {
                self.accept(keyed);
            } else {
                return self.doubt(keyed);
            }
        }
        self.after_examining();
    }

    fn has_shown(&self, component: &Component) -> bool {
        self.splitter.nodes(component).next_within(&self.shared.layout.shown, 64 * component.first).is_some()
    }

    fn list_variables(&mut self, component: &Component) {
        let layout = &self.shared.layout;
        self.variables.clear();
        self.variables.extend(self.splitter.nodes(component).within(&layout.variables).map(|node| layout.var(node)));
    }

    /// The count of a component whose variables have been listed, and how many of those are shown. They come first.
    fn tabulate(&mut self, component: &Component) -> (u32, usize) {
        let (Shared { part, layout, .. }, nodes) = (&*self.shared, self.splitter.nodes(component));
        self.variables.sort_unstable();
        self.table.start(&self.variables);
        for node in nodes.masks().flat_map(|mask| mask.nodes()) {
            self.subsearch.propagator.ticks += 1;
            if !layout.is_variable(node) {
                let lits = layout.clause(node, &part.clauses).iter().copied();
                self.table.add(lits.filter(|&lit| !self.subsearch.propagator.is_false(lit)));
                continue;
            }
            for (lit, value) in
                [false, true].into_iter().flat_map(|own| [false, true].map(|value| (layout.var(node).lit(own), value)))
            {
                for &mask in &layout.partners[usize::from(value)][lit.index()] {
                    for other in nodes.among(mask).nodes().take_while(|&other| other < node) {
                        self.table.add([lit, layout.var(other).lit(value)].into_iter());
                    }
                }
            }
        }
        let shown = self.variables.partition_point(|var| var.index() < part.shown);
        (self.table.count(shown), shown)
    }

    fn remedy(&mut self, component: &Component) -> Option<Lit> {
        let Shared { part, layout, .. } = &*self.shared;
        self.witness.remedy(self.splitter.nodes(component), &part.clauses, layout, &self.subsearch.propagator)
    }

    /// Makes the witness a solution of the component, unless that meets a conflict.
    fn mend(&mut self, component: &Component) -> bool {
        let mut is_mended = true;
        while is_mended && let Some(lit) = self.remedy(component) {
            let before = self.subsearch.propagator.trail().len();
            is_mended = self.subsearch.enter(Some(lit));
            if is_mended {
                self.witness.follow(&self.subsearch.propagator.trail()[before..], &self.shared.layout);
            }
            self.subsearch.propagator.ticks += 2 + component.words.len() as u64 / 8;
        }
        self.subsearch.leave(self.level());
        is_mended
    }

    fn doubt(&mut self, keyed: Keyed) {
        self.list_variables(&keyed.component);
        for &var in &self.variables {
            self.subsearch.phases[var.index()] = self.witness.lit(var, &self.shared.layout).value();
        }
        self.doubted = Some(keyed);
    }

    /// Takes a component that has a solution.
    fn accept(&mut self, keyed: Keyed) {
        if self.has_shown(&keyed.component) {
            self.waiting.push(keyed);
        } else {
            self.remember(&keyed, &self.measure.of_solutions(1));
        }
    }

    /// If there is none, the branch has no solution, which need not be this component's fault.
    pub(super) fn seek_solution(&mut self, keyed: Keyed) {
        let Some(is_satisfiable) = self.subsearch.complete(&self.variables, STEP_TICKS) else {
            self.doubted = Some(keyed);
            return;
        };
        if is_satisfiable {
            let propagator = &self.subsearch.propagator;
            self.witness.follow(&propagator.trail()[propagator.level_end(self.level())..], &self.shared.layout);
        }
        self.subsearch.leave(self.level());
        if is_satisfiable {
            debug_assert!(self.remedy(&keyed.component).is_none(), "a solution is none");
            self.accept(keyed);
        } else {
            self.top().product = self.measure.of_solutions(0);
        }
        self.after_examining();
    }

    /// Ends the examination if that was the last component, or if the branch has come to nothing.
    fn after_examining(&mut self) {
        let Some(frame) = self.frames.last_mut() else { return };
        if self.measure.is_zero(&frame.product) {
            self.splitter.found.clear();
            self.waiting.truncate(frame.waiting);
        }
        if self.splitter.found.is_empty() {
            frame.children = self.waiting.len() - frame.waiting;
            if self.thread % 2 == 1 {
                self.waiting[frame.waiting..].reverse();
            }
        }
    }
}
