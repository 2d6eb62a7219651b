//! Finds literals that have the same value in all models. A *class* has agreed in every model so far. Two of a class are
//! tested by a search for a model in which they differ, which gives the others random values, and so splits many classes.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Subsearch;
use crate::cnf::{Lit, Var};

/// Going through this many variables takes a tick.
const VARIABLES_PER_TICK: u64 = 4;

pub(crate) struct Twins {
    /// Each has two or more literals. The last one of the last class is tested against the first of that class.
    classes: Vec<Vec<Lit>>,
    /// Whether the last has been shown to imply the first.
    is_half_proved: bool,
    /// The order of decisions, and the search's level and conflicts before the test at hand.
    order: Vec<Var>,
    test: Option<(u32, u64)>,
    /// A test is given up after this many conflicts.
    patience: u64,
    rng: Xoshiro256PlusPlus,
    pub(crate) found: Vec<[Lit; 2]>,
}

impl Twins {
    /// For the variables that the search has not fixed.
    pub(crate) fn new(model: &[bool], search: &Subsearch, patience: u64) -> Self {
        let order: Vec<Var> = Var::below(model.len()).filter(|&var| search.propagator.is_free(var)).collect();
        let mut classes = vec![order.iter().map(|var| var.lit(model[var.index()])).collect::<Vec<_>>()];
        classes.retain(|class| class.len() > 1);
        let rng = Xoshiro256PlusPlus::seed_from_u64(0);
        Self { classes, is_half_proved: false, order, test: None, patience, rng, found: Vec::new() }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.classes.is_empty()
    }

    /// Begins the next test, or searches for about so many ticks.
    pub(crate) fn advance(&mut self, search: &mut Subsearch, ticks: u64) {
        let Some([first, .., last]) = self.classes.last().map(|class| &class[..]) else { return };
        let pair = [*first, *last];
        let Some((level, conflicts)) = self.test else { return self.begin(pair, search) };
        let has_model = search.complete(&self.order, ticks);
        if has_model.is_none() && search.conflicts < conflicts + self.patience {
            return;
        }
        if has_model == Some(true) {
            self.split(search);
        }
        self.test = None;
        search.leave(level);
        match has_model {
            Some(true) => {}
            Some(false) => self.take_proof(pair),
            None => self.drop_last(),
        }
    }

    fn begin(&mut self, [first, last]: [Lit; 2], search: &mut Subsearch) {
        let (level, conflicts) = (search.propagator.level(), search.conflicts);
        if ![!first, last].into_iter().all(|lit| search.enter(Some(lit.negated_if(self.is_half_proved)))) {
            search.leave(level);
            return self.take_proof([first, last]);
        }
        for phase in &mut search.phases {
            *phase = self.rng.random();
        }
        let start = self.rng.random_range(0..self.order.len());
        self.order.rotate_left(start);
        self.order.reverse();
        search.propagator.ticks += self.order.len() as u64 / VARIABLES_PER_TICK;
        self.test = Some((level, conflicts));
    }

    fn take_proof(&mut self, pair: [Lit; 2]) {
        if std::mem::replace(&mut self.is_half_proved, true) {
            self.found.push(pair);
            self.drop_last();
        }
    }

    fn drop_last(&mut self) {
        self.is_half_proved = false;
        self.classes.last_mut().and_then(Vec::pop);
        self.classes.pop_if(|class| class.len() < 2);
    }

    /// Splits the classes by the model on the search's trail.
    fn split(&mut self, search: &Subsearch) {
        self.is_half_proved = false;
        for at in 0..self.classes.len() {
            let class = &mut self.classes[at];
            let value = search.propagator.is_true(class[0]);
            let others: Vec<Lit> = class.extract_if(.., |lit| search.propagator.is_true(*lit) != value).collect();
            self.classes.extend((others.len() > 1).then_some(others));
        }
        self.classes.retain(|class| class.len() > 1);
    }

    /// Ends any test.
    pub(crate) fn finish(self, search: &mut Subsearch) -> Vec<[Lit; 2]> {
        if let Some((level, _)) = self.test {
            search.leave(level);
        }
        self.found
    }
}
