//! All constraints over one trail, and the loop that propagates them: clauses first, then edges, sums and rules.

use std::collections::VecDeque;
use std::sync::Arc;

use super::bound::{Bound, Side};
use super::clauses::Clauses;
use super::cycles::Differences;
use super::edges::Edge;
use super::inequality::{Inequality, Term};
use super::rules::{Effort, Rule, audit};
use super::trail::{Conflict, Event, FALSE, Propagated, Reason, TRUE, Trail};
use crate::cnf::{Jagged, Lit, normalize};
use crate::model::INFINITY;

/// More literals than this for one side are a crowd.
const CROWD: usize = 1000;
/// A rule that only adds strength sits out one more call for each so many in a row that were in vain, up to the second figure.
const FAILURES_PER_SKIP: u32 = 8;
const MAX_SKIPS: u32 = 100;
/// A chain of edges is searched for a cycle when its length is a power of two from this one on.
const FIRST_TRACED: u32 = 16;
/// So are the reasons of a side with this streak of events, for this many ticks.
const TRACED_STREAK: (u32, u64) = (64, 1024);
/// While sums are due, level 0 keeps up to this many events, so that their cycles can be traced.
const MAX_ROOT_EVENTS: usize = 1 << 14;

/// What a side's events concern, other than edges and running sums.
#[derive(Clone, Copy)]
enum Listener {
    /// The side has this edge's guard.
    Edge(u32),
    Sum(u32),
    /// At most one literal of the group is true, and this one is the side's.
    Group(u32, Lit),
    Rule(u32),
}

#[derive(Clone, Default)]
struct Listeners {
    edges: Vec<Edge>,
    /// The sums whose slack it takes up, each with its weight there.
    sums: Vec<(u32, i64)>,
    others: Vec<Listener>,
}

#[derive(Clone, Copy)]
struct SumState {
    /// By the events that have been propagated.
    slack: i64,
    /// With at least this slack, nothing follows. It is `i64::MAX` where the slack is not kept, since a term has no bound.
    widest: i64,
    guard: Lit,
    is_queued: bool,
}

#[derive(Clone)]
struct RuleState {
    rule: Arc<dyn Rule>,
    effort: Effort,
    is_queued: bool,
    failures: u32,
    skips: u32,
}

#[derive(Clone)]
pub(super) struct Network {
    pub(super) trail: Trail,
    pub(super) clauses: Clauses,
    /// Whether the constraints have been found to have no solution.
    pub(super) is_refuted: bool,
    edges: Vec<Edge>,
    sums: Vec<Inequality>,
    sum_states: Vec<SumState>,
    /// The relaxation's inequalities, each with its level.
    derived: Vec<(u32, Inequality)>,
    groups: Jagged<Lit>,
    rules: Vec<RuleState>,
    listeners: Vec<Listeners>,
    /// For each side, whether it has any. Most literals are in clauses alone.
    is_heard: Vec<bool>,
    /// The events and the fresh literals that have been propagated.
    propagated: usize,
    visited: usize,
    due_sums: VecDeque<u32>,
    /// The light ones, and the others.
    due_rules: [VecDeque<u32>; 2],
    /// For each Boolean variable, whether something other than a clause names it.
    is_named: Vec<bool>,
    pub(super) propagations: u64,
}

impl Network {
    pub(super) fn new() -> Self {
        let mut network = Self {
            trail: Trail::new(),
            clauses: Clauses::default(),
            is_refuted: false,
            edges: Vec::new(),
            sums: Vec::new(),
            sum_states: Vec::new(),
            derived: Vec::new(),
            groups: Jagged::default(),
            rules: Vec::new(),
            listeners: vec![Listeners::default(); 2],
            is_heard: vec![false; 2],
            propagated: 0,
            visited: 0,
            due_sums: VecDeque::new(),
            due_rules: Default::default(),
            is_named: Vec::new(),
            propagations: 0,
        };
        network.named_lit(Bound::TRUE);
        network
    }

    pub(super) fn add_variable(&mut self, low: i64, high: i64) -> Side {
        self.is_refuted |= low > high;
        self.listeners.resize(self.listeners.len() + 2, Listeners::default());
        self.is_heard.resize(self.listeners.len(), false);
        self.trail.add_variable(low, high.max(low))
    }

    /// The bound's literal, for as long as a clause has it.
    pub(super) fn lit(&mut self, bound: Bound) -> Lit {
        let lit = self.trail.lit(bound);
        if 2 * self.is_named.len() < self.trail.values.len() {
            self.clauses.grow(self.trail.values.len());
            self.is_named.resize(self.trail.values.len() / 2, false);
        }
        lit
    }

    /// The bound's literal, for good.
    pub(super) fn named_lit(&mut self, bound: Bound) -> Lit {
        let lit = self.lit(bound);
        self.is_named[lit.var().index()] = true;
        lit
    }

    /// Whether the literal is one of so many for its side that climbing past them slows every step.
    pub(super) fn is_in_crowd(&self, lit: Lit) -> bool {
        !self.is_named[lit.var().index()] && self.trail.lit_count(self.trail.meaning(lit).side) > CROWD
    }

    /// Like all that adds a constraint, this is for level 0.
    pub(super) fn require(&mut self, bound: Bound) {
        debug_assert_eq!(self.trail.level(), 0);
        self.is_refuted |= self.trail.raise(bound, Reason::None).is_err();
    }

    pub(super) fn add_clause(&mut self, clause: &[Lit]) {
        let mut lits = Vec::new();
        if !normalize(clause, &mut lits) || lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        lits.retain(|&lit| !self.trail.is_false(lit));
        match lits[..] {
            [] => self.is_refuted = true,
            [unit] => self.is_refuted |= self.trail.assign(unit, Reason::None).is_err(),
            _ => _ = self.clauses.attach(&lits, None),
        }
    }

    /// At most one of these literals, which must be of different variables, is true.
    pub(super) fn add_group(&mut self, lits: &[Lit]) {
        let number = self.groups.len() as u32;
        self.groups.push(lits.iter().copied());
        for &lit in lits {
            self.listen(self.trail.meaning(lit).side, Listener::Group(number, lit));
            if self.trail.is_true(lit) {
                self.is_refuted |= self.exclude_others(number, lit).is_err();
            }
        }
    }

    /// Where the guard holds, `to ≥ from + gap`.
    pub(super) fn add_edge(&mut self, guard: Lit, from: Side, gap: i64, to: Side) {
        for (from, to) in [(from, to), (-to, -from)] {
            let edge = Edge { gap, from, to, guard, number: self.edges.len() as u32 };
            self.edges.push(edge);
            self.listeners_of(from).edges.push(edge);
            if guard != TRUE {
                self.listen(self.trail.meaning(guard).side, Listener::Edge(edge.number));
            }
            self.is_refuted |= self.start_edge(edge.number).is_err();
        }
    }

    pub(super) fn add_sum(&mut self, sum: Inequality) {
        // The slack is kept by events, so none may be waiting.
        while !self.is_refuted && self.propagated < self.trail.events.len() {
            self.is_refuted |= self.propagate_event().is_err();
        }
        let number = self.sums.len() as u32;
        let reach = |term: &Term| {
            term.weight.saturating_mul(self.trail.lower(term.side).abs().max(self.trail.upper(term.side).abs()))
        };
        let is_kept = sum.terms.iter().map(reach).fold(sum.most.abs(), i64::saturating_add) < INFINITY;
        for term in &sum.terms {
            if is_kept {
                self.listeners_of(term.side).sums.push((number, term.weight));
            } else {
                self.listen(term.side, Listener::Sum(number));
            }
        }
        if sum.guard != TRUE {
            self.listen(self.trail.meaning(sum.guard).side, Listener::Sum(number));
        }
        let (slack, widest) = if is_kept {
            (sum.slack(&self.trail), sum.terms.first().map_or(0, |term| term.span))
        } else {
            (0, i64::MAX)
        };
        self.sum_states.push(SumState { slack, widest, guard: sum.guard, is_queued: true });
        self.sums.push(sum);
        self.due_sums.push_back(number);
    }

    pub(super) fn add_rule(&mut self, rule: impl Rule + 'static, effort: Effort) {
        let number = self.rules.len() as u32;
        let mut sides = rule.triggers();
        sides.sort_unstable();
        sides.dedup();
        for side in sides {
            self.listen(side, Listener::Rule(number));
        }
        self.rules.push(RuleState { rule: Arc::new(rule), effort, is_queued: true, failures: 0, skips: 0 });
        self.due_rules[usize::from(effort != Effort::Light)].push_back(number);
    }

    fn listen(&mut self, side: Side, listener: Listener) {
        self.listeners_of(side).others.push(listener);
    }

    fn listeners_of(&mut self, side: Side) -> &mut Listeners {
        self.is_heard[side.index()] = true;
        &mut self.listeners[side.index()]
    }

    /// The constraints that are no clauses.
    pub(super) fn propagators(&self) -> usize {
        self.edges.len() / 2 + self.sums.len() + self.groups.len() + self.rules.len()
    }

    /// Propagates an inequality that follows from the constraints, once.
    pub(super) fn apply(&mut self, inequality: Inequality) -> Propagated {
        let (reason, events) = (Reason::Derived(self.derived.len() as u32), self.trail.events.len());
        let result = inequality.propagate_anew(&mut self.trail, reason, reason);
        if self.trail.level() > 0 && (result.is_err() || self.trail.events.len() > events) {
            self.derived.push((self.trail.level(), inequality));
        }
        result
    }

    /// True once nothing more follows, and false if the ticks have reached `until` before that.
    pub(super) fn propagate(&mut self, until: u64) -> Result<bool, Conflict> {
        loop {
            while let Some(&lit) = self.trail.fresh.get(self.visited) {
                self.visited += 1;
                self.clauses.propagate(&mut self.trail, lit)?;
            }
            self.trail.fresh.clear();
            self.visited = 0;
            if self.trail.ticks >= until {
                return Ok(false);
            } else if self.propagated < self.trail.events.len() {
                self.propagate_event()?;
                continue;
            } else if self.trail.level() == 0 && (self.due_sums.is_empty() || self.propagated > MAX_ROOT_EVENTS) {
                self.trail.forget_root_events();
                self.propagated = 0;
            }
            if let Some(number) = self.due_sums.pop_front() {
                self.propagate_sum(number)?;
            } else if let Some(number) = self.due_rules.iter_mut().find_map(VecDeque::pop_front) {
                self.propagate_rule(number)?;
            } else {
                return Ok(true);
            }
        }
    }

    #[inline(always)]
    fn propagate_event(&mut self) -> Propagated {
        let Event { side, old, new, chain, streak, .. } = self.trail.events[self.propagated];
        self.propagated += 1;
        self.propagations += 1;
        if !self.is_heard[side.index()] {
            self.trail.ticks += 2;
            return Ok(());
        }
        let Listeners { edges, sums, others } = &self.listeners[side.index()];
        self.trail.ticks += 2 + (edges.len() / 2 + sums.len() + others.len()) as u64 / 2;
        for &(number, weight) in sums {
            let state = &mut self.sum_states[number as usize];
            state.slack -= weight * (new - old);
            if state.slack < state.widest && !state.is_queued {
                let truth = self.trail.values[state.guard.index()];
                if truth > 0 || truth == 0 && state.slack < 0 {
                    state.is_queued = true;
                    self.due_sums.push_back(number);
                }
            }
        }
        // A later event of the side will go further.
        if new == self.trail.lower(side) {
            for edge in edges {
                edge.propagate(&mut self.trail, new, chain)?;
            }
        }
        for at in 0..others.len() {
            match self.listeners[side.index()].others[at] {
                Listener::Edge(number) if self.trail.is_true(self.edges[number as usize].guard) => {
                    self.start_edge(number)?
                }
                Listener::Group(number, lit) if self.trail.is_true(lit) => self.exclude_others(number, lit)?,
                Listener::Edge(_) | Listener::Group(..) => {}
                Listener::Sum(number) => {
                    let state = &mut self.sum_states[number as usize];
                    if state.slack < state.widest && !std::mem::replace(&mut state.is_queued, true) {
                        self.due_sums.push_back(number);
                    }
                }
                Listener::Rule(number) => {
                    let state = &mut self.rules[number as usize];
                    if !std::mem::replace(&mut state.is_queued, true) {
                        self.due_rules[usize::from(state.effort != Effort::Light)].push_back(number);
                    }
                }
            }
        }
        let ticks = match chain {
            FIRST_TRACED.. if chain.is_power_of_two() => chain.into(),
            _ if streak == TRACED_STREAK.0 => TRACED_STREAK.1,
            _ => return Ok(()),
        };
        Differences { edges: &self.edges, sums: &self.sums }.refute_cycle(&mut self.trail, side, ticks)
    }

    fn start_edge(&mut self, number: u32) -> Propagated {
        let edge = &self.edges[number as usize];
        match self.trail.lower(edge.from) {
            lower if lower > -INFINITY => edge.propagate(&mut self.trail, lower, 0),
            _ => Ok(()),
        }
    }

    fn exclude_others(&mut self, group: u32, lit: Lit) -> Propagated {
        let group = &self.groups[group as usize];
        self.trail.ticks += group.len() as u64 / 8;
        group.iter().filter(|&&other| other != lit).try_for_each(|&other| self.trail.assign(!other, Reason::Lit(lit)))
    }

    fn propagate_sum(&mut self, number: u32) -> Propagated {
        let (sum, state) = (&self.sums[number as usize], &mut self.sum_states[number as usize]);
        state.is_queued = false;
        debug_assert!(state.widest == i64::MAX || sum.terms.len() > 20 || state.slack == sum.slack(&self.trail));
        if state.widest == i64::MAX {
            sum.propagate_anew(&mut self.trail, Reason::Sum(number), Reason::BrokenSum(number))
        } else if state.slack < 0 {
            self.trail.assign(!sum.guard, Reason::BrokenSum(number))
        } else if self.trail.is_true(sum.guard) {
            sum.propagate(&mut self.trail, state.slack, Reason::Sum(number))
        } else {
            Ok(())
        }
    }

    fn propagate_rule(&mut self, number: u32) -> Propagated {
        let state = &mut self.rules[number as usize];
        state.is_queued = false;
        if state.skips > 0 && self.trail.level() > 0 {
            state.skips -= 1;
            return Ok(());
        }
        let events = self.trail.events.len();
        let result = state.rule.propagate(&mut self.trail);
        if cfg!(debug_assertions) {
            audit(&*state.rule, &self.trail, events, result);
        }
        if state.effort == Effort::Optional {
            state.failures = match result {
                Err(_) => 0,
                Ok(()) if self.trail.events.len() > events => state.failures / 2,
                Ok(()) => state.failures.saturating_add(1),
            };
            state.skips = (state.failures / FAILURES_PER_SKIP).min(MAX_SKIPS);
        }
        result
    }

    /// Adds the bounds from which this one follows. They held before the event. `weights` is scratch space.
    #[inline]
    pub(super) fn explain(
        &self,
        Conflict { bound, reason }: Conflict,
        event: u32,
        is_free: impl Fn(Bound) -> bool,
        out: &mut Vec<Bound>,
        weights: &mut Vec<i64>,
    ) {
        let trail = &self.trail;
        let (sum, conclusion) = match reason {
            Reason::None => return,
            Reason::Lit(lit) => return out.push(trail.meaning(lit)),
            Reason::Clause(clause) => {
                return out.extend(self.clauses.arena.lits(clause)[1..].iter().map(|&lit| trail.meaning(!lit)));
            }
            Reason::Edge(number) => return self.edges[number as usize].explain(trail, bound.value, out),
            Reason::BrokenEdge(number) => return self.edges[number as usize].explain_breach(trail, event, out),
            Reason::Stored(start, end) => return out.extend_from_slice(trail.stored(start, end)),
            Reason::Sum(number) => (&self.sums[number as usize], Some(bound)),
            Reason::BrokenSum(number) => (&self.sums[number as usize], None),
            Reason::Derived(number) => {
                (&self.derived[number as usize].1, Some(bound).filter(|&bound| bound != trail.meaning(FALSE)))
            }
        };
        sum.explain(trail, conclusion, event, is_free, out, weights);
    }

    /// The terms that explaining it goes through, if it is a sum.
    #[inline]
    pub(super) fn terms_of(&self, reason: Reason) -> usize {
        match reason {
            Reason::Sum(number) | Reason::BrokenSum(number) => self.sums[number as usize].terms.len(),
            Reason::Derived(number) => self.derived[number as usize].1.terms.len(),
            _ => 0,
        }
    }

    /// Undoes the levels past `level`, showing `undone` each literal that was true.
    #[inline]
    pub(super) fn backtrack(&mut self, level: u32, undone: impl FnMut(Lit)) {
        if level >= self.trail.level() {
            return;
        }
        let kept = self.trail.level_end(level);
        let events = self.trail.events.get(kept..self.propagated).unwrap_or_default();
        for event in events.iter().filter(|event| self.is_heard[event.side.index()]) {
            for &(number, weight) in &self.listeners[event.side.index()].sums {
                self.sum_states[number as usize].slack += weight * (event.new - event.old);
            }
        }
        self.propagated = self.propagated.min(kept);
        self.visited = 0;
        self.trail.backtrack(level, undone);
        self.derived.truncate(self.derived.partition_point(|derived| derived.0 <= level));
        for number in self.due_sums.drain(..) {
            self.sum_states[number as usize].is_queued = false;
        }
        for number in self.due_rules.iter_mut().flat_map(|due| due.drain(..)) {
            self.rules[number as usize].is_queued = false;
        }
    }

    /// Deletes learnt clauses, and the literals that only they had. It must be level 0, with everything propagated.
    pub(super) fn reduce(&mut self) {
        let mut is_used = self.is_named.clone();
        self.clauses.reduce(&mut self.trail, &mut is_used);
        self.trail.retain_lits(&is_used);
    }
}
