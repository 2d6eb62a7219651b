//! The clauses of three or more literals, one after another in one allocation.

use bytemuck::cast_slice;

use crate::cnf::Lit;

/// A clause's words: its length, its flags and glue, where the last search for a watch ended, its literals.
pub(crate) const LENGTH: usize = 0;
const FLAGS: usize = 1;
pub(crate) const SEARCHED: usize = 2;
pub(crate) const HEADER: usize = 3;

const LEARNT: u32 = 1;
const GARBAGE: u32 = 2;
const VIVIFIED: u32 = 4;
/// Two bits: how many more reductions the clause survives without being used.
const GRACE_SHIFT: u32 = 3;
const GLUE_SHIFT: u32 = 5;

/// A clause's place in the arena. It is valid until the arena is compacted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(pub(crate) u32);

#[derive(Clone, Default)]
pub(crate) struct Arena {
    pub(crate) words: Vec<u32>,
}

impl Arena {
    /// A learnt clause has a glue: the number of decision levels that it joined.
    pub(crate) fn add(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        debug_assert!(lits.len() > 2);
        assert!(self.words.len() + lits.len() < 1 << 31, "the clauses take more than 8 GiB");
        let clause = ClauseRef(self.words.len() as u32);
        let flags = glue.map_or(0, |glue| LEARNT | 1 << GRACE_SHIFT | glue << GLUE_SHIFT);
        self.words.extend([lits.len() as u32, flags, 2]);
        self.words.extend_from_slice(cast_slice(lits));
        clause
    }

    /// The first two are watched.
    #[inline(always)]
    pub(crate) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let at = clause.0 as usize;
        cast_slice(&self.words[at + HEADER..][..self.words[at + LENGTH] as usize])
    }

    /// Every clause that is not garbage, oldest first.
    pub(crate) fn iter(&self) -> impl Iterator<Item = ClauseRef> + Clone + '_ {
        self.with_garbage().filter(|&clause| !self.is_garbage(clause))
    }

    pub(crate) fn with_garbage(&self) -> impl Iterator<Item = ClauseRef> + Clone + '_ {
        let within = |at: usize| (at < self.words.len()).then_some(ClauseRef(at as u32));
        std::iter::successors(within(0), move |&clause| within(clause.0 as usize + HEADER + self.lits(clause).len()))
    }

    #[inline(always)]
    fn flags(&self, clause: ClauseRef) -> u32 {
        self.words[clause.0 as usize + FLAGS]
    }

    #[inline(always)]
    fn set_flags(&mut self, clause: ClauseRef, mask: u32, flags: u32) {
        self.words[clause.0 as usize + FLAGS] = self.flags(clause) & !mask | flags;
    }

    /// `None` for a clause of the formula.
    #[inline(always)]
    pub(crate) fn glue(&self, clause: ClauseRef) -> Option<u32> {
        (self.flags(clause) & LEARNT != 0).then(|| self.flags(clause) >> GLUE_SHIFT)
    }

    pub(crate) fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        self.set_flags(clause, u32::MAX << GLUE_SHIFT, glue << GLUE_SHIFT);
    }

    pub(crate) fn grace(&self, clause: ClauseRef) -> u32 {
        self.flags(clause) >> GRACE_SHIFT & 3
    }

    pub(crate) fn set_grace(&mut self, clause: ClauseRef, grace: u32) {
        self.set_flags(clause, 3 << GRACE_SHIFT, grace << GRACE_SHIFT);
    }

    pub(crate) fn is_garbage(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & GARBAGE != 0
    }

    /// The clause goes on propagating until it is collected.
    pub(crate) fn mark_garbage(&mut self, clause: ClauseRef) {
        self.set_flags(clause, 0, GARBAGE);
    }

    pub(crate) fn is_vivified(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & VIVIFIED != 0
    }

    pub(crate) fn mark_vivified(&mut self, clause: ClauseRef) {
        self.set_flags(clause, 0, VIVIFIED);
    }

    /// Closes the gaps that garbage leaves, and tells `moved` each other clause's first literal, old
    /// place and new place.
    pub(crate) fn compact(&mut self, mut moved: impl FnMut(Lit, ClauseRef, ClauseRef)) {
        let (mut from, mut to) = (0, 0);
        while from < self.words.len() {
            let clause = ClauseRef(from as u32);
            let size = HEADER + self.lits(clause).len();
            if !self.is_garbage(clause) {
                moved(self.lits(clause)[0], clause, ClauseRef(to as u32));
                self.words.copy_within(from..from + size, to);
                to += size;
            }
            from += size;
        }
        self.words.truncate(to);
    }
}
