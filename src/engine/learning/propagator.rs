//! Clauses under a partial assignment: the trail, its levels, and the reason for each literal.

use bytemuck::{Pod, Zeroable};

use super::ClauseRef;
use super::arena::{Arena, HEADER};
use super::watches::{List, Watches};
use crate::cnf::{Jagged, Lit, Proof, Var};

/// Why a literal is true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reason {
    /// It was decided, or holds at level 0.
    None,
    /// It follows through binary clauses from the negation of this false literal.
    Binary(Lit),
    /// It is the first literal of this clause, whose others are false.
    Long(ClauseRef),
}

impl Reason {
    #[inline(always)]
    pub(super) fn pack(self) -> u32 {
        match self {
            Self::None => u32::MAX,
            Self::Binary(other) => (other.index() as u32) << 1 | 1,
            Self::Long(clause) => clause.0 << 1,
        }
    }
}

/// A clause whose literals are all false.
#[derive(Clone, Copy)]
pub(crate) enum Conflict {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

/// What a variable is to the problem. A search can filter all variables past some role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Original,
    /// An auxiliary variable that is worth deciding on.
    Hint,
    Auxiliary,
}

/// Meaningful while the variable is assigned.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Assigned {
    pub(super) level: u32,
    /// Its place on the trail.
    pub(super) position: u32,
    pub(super) reason: u32,
}

pub(crate) struct Propagator {
    /// For each literal: 1 if true, -1 if false, 0 if free.
    pub(super) values: Vec<i8>,
    pub(super) assigned: Vec<Assigned>,
    /// The true literals, oldest first. It has room for every variable.
    pub(super) trail: Vec<Lit>,
    /// For each level from 1, where it starts on the trail.
    level_starts: Vec<u32>,
    /// The consequences of `trail[..propagated]` are on the trail.
    pub(super) propagated: usize,
    pub(crate) arena: Arena,
    pub(super) watches: Watches,
    pub(crate) roles: Vec<Role>,
    /// Variables with a later role than this are filtered.
    pub(crate) scope: Role,
    pub(crate) proof: Proof,
    /// The literals `trail[..proved]` of level 0 are unit clauses of the proof.
    proved: usize,
    pub(crate) propagations: u64,
    /// A measure of time that is the same on every run: about one for each cache line touched.
    pub(crate) ticks: u64,
}

impl Propagator {
    pub(crate) fn new(variables: usize) -> Self {
        let mut propagator = Self {
            values: Vec::new(),
            assigned: Vec::new(),
            trail: Vec::new(),
            level_starts: Vec::new(),
            propagated: 0,
            arena: Arena::default(),
            watches: Watches::default(),
            roles: Vec::new(),
            scope: Role::Auxiliary,
            proof: Proof::default(),
            proved: 0,
            propagations: 0,
            ticks: 0,
        };
        propagator.grow(variables);
        propagator
    }

    /// The least memory that it takes with these clauses: their literals, two watches for each, and two lists for each variable.
    pub(crate) fn bytes(variables: usize, clauses: &Jagged<Lit>) -> usize {
        let words = |clause: &[Lit]| if clause.len() > 2 { HEADER + clause.len() + 4 } else { 2 };
        clauses.iter().map(words).sum::<usize>() * size_of::<u32>()
            + variables * (size_of::<Assigned>() + 2 * size_of::<List>())
    }

    /// The memory that its clauses hold.
    pub(crate) fn clause_bytes(&self) -> usize {
        (self.arena.words.len() + self.watches.pool.len()) * size_of::<u32>()
    }

    /// Adds variables until there are this many.
    pub(crate) fn grow(&mut self, variables: usize) {
        fn extend<T: Zeroable + Clone>(items: &mut Vec<T>, length: usize) {
            // A fresh zeroed allocation costs nothing until it is written to.
            if items.is_empty() { *items = bytemuck::zeroed_vec(length) } else { items.resize(length, T::zeroed()) }
        }
        extend(&mut self.values, 2 * variables);
        extend(&mut self.assigned, variables);
        extend(&mut self.watches.lists, 2 * variables);
        self.roles.resize(variables, Role::Original);
        self.trail.reserve(variables - self.trail.len());
    }

    /// Replaces all clauses by these, each of two or more different variables, and with a glue if it is
    /// learnt. It must be level 0. Everything on the trail will be propagated again.
    pub(crate) fn load<'a>(&mut self, clauses: impl Iterator<Item = (&'a [Lit], Option<u32>)> + Clone) {
        self.settle_root();
        (self.arena, self.watches, self.propagated) = (Arena::default(), Watches::default(), 0);
        clauses.clone().filter(|(lits, _)| lits.len() > 2).for_each(|(lits, glue)| _ = self.arena.add(lits, glue));
        assert!(
            self.arena.iter().flat_map(|clause| self.arena.lits(clause)).all(|lit| lit.index() < self.values.len())
        );
        let binary = clauses.filter(|(lits, _)| lits.len() == 2).map(|(lits, _)| (lits, None));
        // Narrowed to one lifetime, so that both kinds of clause can be chained.
        let binary = binary.map(|(lits, place): (&[Lit], _)| (&lits[..2], place));
        let long = self.arena.iter().map(|clause| (self.arena.lits(clause), Some(clause)));
        self.watches = Watches::new(self.variables(), binary.chain(long));
    }

    /// Adds a clause of two or more different variables, watching the first two, and returns what
    /// would be the reason for the first.
    pub(crate) fn attach(&mut self, lits: &[Lit], glue: Option<u32>) -> Reason {
        assert!(lits.iter().all(|lit| lit.index() < self.values.len()));
        if let [first, second] = *lits {
            self.watches.push_binary(first, second);
            self.watches.push_binary(second, first);
            return Reason::Binary(second);
        }
        let clause = self.arena.add(lits, glue);
        self.watches.push_long(lits[0], lits[1], clause);
        self.watches.push_long(lits[1], lits[0], clause);
        Reason::Long(clause)
    }

    /// Takes out a clause, given its first literal and what `attach` has returned for it. It must be no reason.
    pub(crate) fn detach(&mut self, first: Lit, attached: Reason) {
        let words = match attached {
            Reason::None => 0,
            Reason::Binary(second) => {
                self.watches.remove_binary(first, second) + self.watches.remove_binary(second, first)
            }
            Reason::Long(clause) => {
                self.arena.mark_garbage(clause);
                self.arena.lits(clause)[..2].iter().map(|&lit| self.watches.remove_long(lit, clause)).sum()
            }
        };
        self.ticks += 1 + u64::from(words) / 16;
    }

    /// Adds a clause that the analysis has derived, and assigns its first literal. The others must be
    /// false, the latest of them second. A unit clause is only assigned.
    pub(crate) fn learn(&mut self, lits: &[Lit], glue: u32) {
        self.proof.add(lits);
        let reason = if lits.len() == 1 { Reason::None } else { self.attach(lits, Some(glue)) };
        self.assign(lits[0], reason);
    }

    pub(crate) fn variables(&self) -> usize {
        self.assigned.len()
    }

    #[inline(always)]
    pub(crate) fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline(always)]
    pub(crate) fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline(always)]
    pub(crate) fn is_free(&self, var: Var) -> bool {
        self.values[var.lit(true).index()] == 0
    }

    #[inline(always)]
    pub(crate) fn is_filtered(&self, var: Var) -> bool {
        self.scope < Role::Auxiliary && self.roles[var.index()] > self.scope
    }

    /// The number of decisions.
    #[inline(always)]
    pub(crate) fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    #[inline(always)]
    pub(crate) fn level_of(&self, var: Var) -> u32 {
        self.assigned[var.index()].level
    }

    #[inline(always)]
    pub(crate) fn reason(&self, var: Var) -> Reason {
        match self.assigned[var.index()].reason {
            u32::MAX => Reason::None,
            packed if packed & 1 == 1 => Reason::Binary(Lit::new(packed as usize >> 1)),
            packed => Reason::Long(ClauseRef(packed >> 1)),
        }
    }

    /// The false literals from which the variable's value follows. `spare` holds that of a binary reason.
    #[inline(always)]
    pub(crate) fn antecedents<'a>(&'a self, var: Var, spare: &'a mut Lit) -> &'a [Lit] {
        match self.reason(var) {
            Reason::None => &[],
            Reason::Binary(other) => {
                *spare = other;
                std::slice::from_ref(spare)
            }
            Reason::Long(clause) => &self.arena.lits(clause)[1..],
        }
    }

    pub(crate) fn conflict_lits<'a>(&'a self, conflict: &'a Conflict) -> &'a [Lit] {
        match conflict {
            Conflict::Binary(lits) => lits,
            Conflict::Long(clause) => self.arena.lits(*clause),
        }
    }

    pub(crate) fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The length of the trail up to the end of this level.
    pub(crate) fn level_end(&self, level: u32) -> usize {
        self.level_starts.get(level as usize).map_or(self.trail.len(), |&start| start as usize)
    }

    /// The first literal of a level from 1; `None` if the level is empty.
    pub(crate) fn decision(&self, level: u32) -> Option<Lit> {
        self.trail[self.level_end(level - 1)..self.level_end(level)].first().copied()
    }

    /// The literals that `lit` implies through one binary clause.
    #[inline(always)]
    pub(crate) fn implied_by(&self, lit: Lit) -> &[Lit] {
        self.watches.binaries(!lit)
    }

    /// Each binary clause once.
    pub(crate) fn binary_clauses(&self) -> impl Iterator<Item = [Lit; 2]> + Clone + '_ {
        let with = |lit: Lit| {
            self.watches.binaries(lit).iter().filter(move |&&other| lit < other).map(move |&other| [lit, other])
        };
        Lit::below(self.variables()).flat_map(with)
    }

    pub(crate) fn open_level(&mut self) {
        self.level_starts.push(self.trail.len() as u32);
    }

    pub(crate) fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.assign(lit, Reason::None);
    }

    /// Makes a free literal true at the current level.
    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        assert!(self.is_free(lit.var()));
        (self.values[lit.index()], self.values[(!lit).index()]) = (1, -1);
        self.assigned[lit.var().index()] =
            Assigned { level: self.level(), position: self.trail.len() as u32, reason: reason.pack() };
        self.trail.push(lit);
    }

    /// Undoes the levels past `level`, showing `undone` each of their literals.
    #[inline]
    pub(crate) fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let length = self.level_end(level);
        for lit in self.trail.drain(length..) {
            self.values[lit.index() & !1..][..2].fill(0);
            undone(lit);
        }
        self.level_starts.truncate(level as usize);
        self.propagated = self.propagated.min(length);
    }

    /// Frees the literals of level 0 from their reasons, so that those may be deleted.
    pub(crate) fn settle_root(&mut self) {
        for at in self.proved..self.level_end(0) {
            self.proof.add(&self.trail[at..=at]);
            self.assigned[self.trail[at].var().index()].reason = Reason::None.pack();
        }
        self.proved = self.level_end(0);
    }

    /// Whether the clause is the reason for a literal.
    pub(crate) fn is_reason(&self, clause: ClauseRef) -> bool {
        let first = self.arena.lits(clause)[0];
        self.is_true(first) && self.reason(first.var()) == Reason::Long(clause)
    }

    /// Removes the clauses marked as garbage. None may be a reason past level 0.
    pub(crate) fn collect_garbage(&mut self) {
        self.settle_root();
        for clause in self.arena.with_garbage().filter(|&clause| self.arena.is_garbage(clause)) {
            self.proof.delete(self.arena.lits(clause));
        }
        self.arena.compact(|first, old, new| {
            let reason = &mut self.assigned[first.var().index()].reason;
            if self.values[first.index()] > 0 && *reason == Reason::Long(old).pack() {
                *reason = Reason::Long(new).pack();
            }
        });
        self.watches.clear_long();
        for clause in self.arena.iter() {
            let lits = self.arena.lits(clause);
            self.watches.push_long(lits[0], lits[1], clause);
            self.watches.push_long(lits[1], lits[0], clause);
        }
    }
}
