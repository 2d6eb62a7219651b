//! For each literal, what has to be looked at when it becomes false. All lists share one allocation.
//!
//! A list starts with the other literal of each binary clause, one word each. Then come two words for
//! each longer clause that watches the literal: a *blocker* (some other literal of the clause; if it is
//! true the clause need not be read) and the clause's place.

use bytemuck::{Pod, Zeroable, cast_slice};

use super::ClauseRef;
use crate::cnf::Lit;

/// Offsets into the pool: binary clauses are `start..long`, watches `long..end`, free room `end..limit`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct List {
    pub(crate) start: u32,
    pub(crate) long: u32,
    pub(crate) end: u32,
    limit: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Watches {
    pub(crate) lists: Vec<List>,
    pub(crate) pool: Vec<u32>,
}

impl Watches {
    /// Lists with exactly the room for these clauses, given by their literals and, if long, their place.
    pub(crate) fn new<'a>(
        variables: usize,
        clauses: impl Iterator<Item = (&'a [Lit], Option<ClauseRef>)> + Clone,
    ) -> Self {
        let mut lists: Vec<List> = bytemuck::zeroed_vec(2 * variables);
        clauses.clone().for_each(|(lits, place)| {
            for lit in &lits[..2] {
                let list = &mut lists[lit.index()];
                if place.is_some() { list.limit += 2 } else { list.long += 1 }
            }
        });
        let mut total = 0;
        for list in &mut lists {
            // Binary clauses are filled in backwards, which brings `start` to its place.
            let long = total + list.long;
            total = long + list.limit;
            *list = List { start: long, long, end: long, limit: total };
        }
        let mut watches = Self { lists, pool: vec![0; total as usize] };
        clauses.for_each(|(lits, place)| {
            for (lit, other) in [(lits[0], lits[1]), (lits[1], lits[0])] {
                if let Some(clause) = place {
                    watches.push_long(lit, other, clause);
                } else {
                    watches.lists[lit.index()].start -= 1;
                    watches.pool[watches.lists[lit.index()].start as usize] = other.index() as u32;
                }
            }
        });
        watches
    }

    /// The other literals of the binary clauses with `lit`.
    #[inline(always)]
    pub(crate) fn binaries(&self, lit: Lit) -> &[Lit] {
        let list = self.lists[lit.index()];
        cast_slice(&self.pool[list.start as usize..list.long as usize])
    }

    pub(crate) fn push_binary(&mut self, lit: Lit, other: Lit) {
        if self.lists[lit.index()].end == self.lists[lit.index()].limit {
            self.relocate(lit);
        }
        let list = &mut self.lists[lit.index()];
        self.pool.copy_within(list.long as usize..list.end as usize, list.long as usize + 1);
        self.pool[list.long as usize] = other.index() as u32;
        list.long += 1;
        list.end += 1;
    }

    /// Other lists keep their offsets, but the pool may move.
    #[inline(always)]
    pub(crate) fn push_long(&mut self, lit: Lit, blocker: Lit, clause: ClauseRef) {
        if self.lists[lit.index()].end + 2 > self.lists[lit.index()].limit {
            self.relocate(lit);
        }
        let list = &mut self.lists[lit.index()];
        self.pool[list.end as usize..][..2].copy_from_slice(&[blocker.index() as u32, clause.0]);
        list.end += 2;
    }

    /// Returns the length of the list.
    pub(crate) fn remove_binary(&mut self, lit: Lit, other: Lit) -> u32 {
        let list = &mut self.lists[lit.index()];
        let own = &mut self.pool[list.start as usize..list.long as usize];
        if let Some(at) = own.iter().position(|&word| word == other.index() as u32) {
            own.swap(0, at);
            list.start += 1;
        }
        list.end - list.start
    }

    /// Returns the length of the list.
    pub(crate) fn remove_long(&mut self, lit: Lit, clause: ClauseRef) -> u32 {
        let list = &mut self.lists[lit.index()];
        let (own, _) = self.pool[list.long as usize..list.end as usize].as_chunks_mut::<2>();
        if let Some(at) = own.iter().position(|&[_, place]| place == clause.0) {
            own.swap(at, own.len() - 1);
            list.end -= 2;
        }
        list.end - list.start
    }

    /// Moves a full list to the end of the pool, with more room.
    #[cold]
    fn relocate(&mut self, lit: Lit) {
        let List { start, long, end, .. } = self.lists[lit.index()];
        let (new, room) = (self.pool.len(), (end - long + (long - start) / 8 + 4) as usize);
        self.pool.extend_from_within(start as usize..end as usize);
        self.pool.resize(self.pool.len() + room, 0);
        assert!(self.pool.len() < u32::MAX as usize - 2, "the watch lists take more than 16 GiB");
        let shift = new as u32 - start;
        self.lists[lit.index()] =
            List { start: new as u32, long: long + shift, end: end + shift, limit: self.pool.len() as u32 };
    }

    /// Forgets all long clauses. The lists keep their room.
    pub(crate) fn clear_long(&mut self) {
        self.lists.iter_mut().for_each(|list| list.end = list.long);
    }
}
