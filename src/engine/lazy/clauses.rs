//! Clauses over the literals of bounds, with two watches each.

use super::trail::{FALSE, Propagated, Reason, Trail};
use crate::cnf::Lit;
use crate::engine::learning::{Arena, ClauseRef, HEADER, LENGTH, SEARCHED, Watches};

/// Learnt clauses up to this glue are kept for good.
const CORE_GLUE: u32 = 2;
/// A clause that takes part in a conflict survives this many reductions.
const GRACE: u32 = 1;
/// The glue that marks a clause as passing.
const PASSING: u32 = 1 << 20;

#[derive(Clone, Default)]
pub(super) struct Clauses {
    pub(super) arena: Arena,
    watches: Watches,
    /// The given and learnt clauses, and their literals.
    pub(super) count: usize,
    pub(super) size: usize,
}

impl Clauses {
    pub(super) fn grow(&mut self, lits: usize) {
        self.watches.lists.resize(lits, bytemuck::Zeroable::zeroed());
    }

    /// Adds a clause of two or more literals, watching the first two, and returns what would be the reason for the first.
    pub(super) fn attach(&mut self, lits: &[Lit], glue: Option<u32>) -> Reason {
        self.count += 1;
        self.size += lits.len();
        if let [first, second] = *lits {
            self.watches.push_binary(first, second);
            self.watches.push_binary(second, first);
            return Reason::Lit(!second);
        }
        let clause = self.arena.add(lits, glue);
        self.watch(clause);
        Reason::Clause(clause)
    }

    /// Like `attach`, for a learnt clause that goes at the next reduction. Only the arena's clauses can, so it is padded.
    pub(super) fn attach_passing(&mut self, lits: &mut Vec<Lit>) -> Reason {
        lits.resize(lits.len().max(3), FALSE);
        self.attach(lits, Some(PASSING))
    }

    fn watch(&mut self, clause: ClauseRef) {
        let lits = self.arena.lits(clause);
        self.watches.push_long(lits[0], lits[1], clause);
        self.watches.push_long(lits[1], lits[0], clause);
    }

    pub(super) fn note_use(&mut self, clause: ClauseRef) {
        self.arena.set_grace(clause, GRACE);
    }

    /// Visits the clauses in which the negation of a true literal is watched.
    #[inline]
    pub(super) fn propagate(&mut self, trail: &mut Trail, lit: Lit) -> Propagated {
        let falsified = !lit;
        let list = self.watches.lists[falsified.index()];
        trail.ticks += 1 + u64::from(list.end - list.start) / 8;
        for &other in &self.watches.pool[list.start as usize..list.long as usize] {
            trail.assign(Lit::new(other as usize), Reason::Lit(lit))?;
        }
        let (mut read, mut write, end) = (list.long as usize, list.long as usize, list.end as usize);
        let mut result = Ok(());
        while read < end && result.is_ok() {
            let pool = &mut self.watches.pool;
            let [blocker, place] = [pool[read], pool[read + 1]];
            (pool[write], pool[write + 1]) = (blocker, place);
            (read, write) = (read + 2, write + 2);
            if trail.values[blocker as usize] > 0 {
                continue;
            }
            trail.ticks += 1;
            let (header, rest) = self.arena.words[place as usize..].split_at_mut(HEADER);
            let lits = &mut rest[..header[LENGTH] as usize];
            let other = lits[0] ^ lits[1] ^ falsified.index() as u32;
            pool[write - 2] = other;
            if trail.values[other as usize] > 0 {
                continue;
            }
            // Going on where the last search ended keeps long clauses linear.
            let searched = header[SEARCHED] as usize;
            let is_live = |&lit: &u32| trail.values[lit as usize] >= 0;
            let later = lits[searched..].iter().position(is_live).map(|at| searched + at);
            (lits[0], lits[1]) = (other, falsified.index() as u32);
            if let Some(at) = later.or_else(|| lits[2..searched].iter().position(is_live).map(|at| 2 + at)) {
                trail.ticks += at.abs_diff(searched) as u64 / 16;
                header[SEARCHED] = at as u32;
                lits.swap(1, at);
                self.watches.push_long(Lit::new(lits[1] as usize), Lit::new(other as usize), ClauseRef(place));
                write -= 2;
            } else {
                result = trail.assign(Lit::new(other as usize), Reason::Clause(ClauseRef(place)));
            }
        }
        self.watches.pool.copy_within(read..end, write);
        self.watches.lists[falsified.index()].end = (write + end - read) as u32;
        result
    }

    /// Deletes the clauses that hold, and the worse half of the learnt ones that have not been used lately. Marks the
    /// variables of those that stay. It must be level 0, with everything propagated.
    pub(super) fn reduce(&mut self, trail: &mut Trail, is_used: &mut [bool]) {
        let mut candidates = Vec::new();
        for clause in self.arena.iter().collect::<Vec<_>>() {
            let lits = self.arena.lits(clause);
            match self.arena.glue(clause) {
                _ if lits.iter().any(|&lit| trail.is_true(lit)) => self.arena.mark_garbage(clause),
                Some(PASSING) => self.arena.mark_garbage(clause),
                Some(_) if self.arena.grace(clause) > 0 => self.arena.set_grace(clause, self.arena.grace(clause) - 1),
                Some(glue) if glue > CORE_GLUE => candidates.push((glue, lits.len(), clause)),
                _ => {}
            }
        }
        candidates.sort_unstable();
        for &(_, _, clause) in &candidates[candidates.len() / 2..] {
            self.arena.mark_garbage(clause);
        }
        self.arena.compact(|_, _, _| {});
        self.watches.clear_long();
        for clause in self.arena.iter().collect::<Vec<_>>() {
            self.watch(clause);
            for lit in self.arena.lits(clause) {
                is_used[lit.var().index()] = true;
            }
        }
        for lit in Lit::below(is_used.len()) {
            is_used[lit.var().index()] |= !self.watches.binaries(lit).is_empty();
        }
        trail.ticks += (self.arena.words.len() + is_used.len()) as u64 / 4;
    }
}
