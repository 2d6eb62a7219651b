//! Unit propagation with two watched literals: the loop in which a solver spends its time.
//!
//! It reads without bounds checks. That is safe because `load` and `attach` admit only literals of
//! known variables, a watch is made only for a clause in the arena and is remade when the arena moves,
//! and the trail has room for every variable.

use super::arena::{HEADER, LENGTH, SEARCHED};
use super::propagator::Assigned;
use super::{ClauseRef, Conflict, Propagator, Reason};
use crate::cnf::Lit;

impl Propagator {
    /// Assigns every literal that a clause forces. Afterwards either a clause is false and is
    /// returned, or every clause watches a true literal, is blocked by one, or watches two free ones.
    pub(crate) fn propagate(&mut self) -> Option<Conflict> {
        let first = self.propagated;
        let mut conflict = None;
        while conflict.is_none()
            && let Some(&lit) = self.trail.get(self.propagated)
        {
            self.propagated += 1;
            // SAFETY: see the top of the file; `lit` is on the trail, so its variable is known.
            conflict = unsafe { self.propagate_binary(lit).or_else(|| self.propagate_long(!lit)) };
        }
        self.propagations += (self.propagated - first) as u64;
        self.ticks += (self.propagated - first) as u64;
        conflict
    }

    #[inline(always)]
    unsafe fn value_unchecked(&self, lit: u32) -> i8 {
        // SAFETY: the caller passes a literal of a known variable.
        unsafe { *self.values.get_unchecked(lit as usize) }
    }

    #[inline(always)]
    unsafe fn assign_unchecked(&mut self, lit: u32, level: u32, reason: u32) {
        let (lit, position) = (lit as usize, self.trail.len());
        debug_assert!(self.values[lit] == 0 && position < self.trail.capacity());
        // SAFETY: the caller passes a free literal of a known variable, so the trail is not full.
        unsafe {
            *self.values.get_unchecked_mut(lit) = 1;
            *self.values.get_unchecked_mut(lit ^ 1) = -1;
            *self.assigned.get_unchecked_mut(lit >> 1) = Assigned { level, position: position as u32, reason };
            self.trail.as_mut_ptr().add(position).write(Lit::new(lit));
            self.trail.set_len(position + 1);
        }
    }

    #[inline(always)]
    unsafe fn propagate_binary(&mut self, lit: Lit) -> Option<Conflict> {
        // SAFETY: see the top of the file.
        unsafe {
            let list = *self.watches.lists.get_unchecked((!lit).index());
            if list.start == list.long {
                return None;
            }
            // A filtered variable passes its own cause on, so that analysis never walks along a counter.
            let inherited = self.is_filtered(lit.var()).then(|| self.reason(lit.var()));
            let reason =
                inherited.filter(|reason| matches!(reason, Reason::Binary(_))).unwrap_or(Reason::Binary(!lit)).pack();
            let level = self.level();
            self.ticks += u64::from(list.long - list.start) / 8;
            for at in list.start..list.long {
                let other = *self.watches.pool.get_unchecked(at as usize);
                match self.value_unchecked(other) {
                    0 => self.assign_unchecked(other, level, reason),
                    1.. => {}
                    _ => return Some(Conflict::Binary([!lit, Lit::new(other as usize)])),
                }
            }
            None
        }
    }

    /// Visits the clauses that watch `falsified`, and keeps those that find no other watch.
    #[inline(always)]
    unsafe fn propagate_long(&mut self, falsified: Lit) -> Option<Conflict> {
        // SAFETY: see the top of the file. `push_long` is called for other literals only, so this
        // list keeps its offsets; the pool's address is read again after each call.
        unsafe {
            let list = *self.watches.lists.get_unchecked(falsified.index());
            if list.long == list.end {
                return None;
            }
            let (mut read, mut write, end) = (list.long as usize, list.long as usize, list.end as usize);
            let (arena, mut pool) = (self.arena.words.as_mut_ptr(), self.watches.pool.as_mut_ptr());
            let (level, false_lit) = (self.level(), falsified.index() as u32);
            let mut ticks = (end - read) as u64 / 16;
            let mut conflict = None;
            while read < end {
                let [blocker, place] = pool.add(read).cast::<[u32; 2]>().read();
                pool.add(write).cast::<[u32; 2]>().write([blocker, place]);
                (read, write) = (read + 2, write + 2);
                if self.value_unchecked(blocker) > 0 {
                    continue;
                }
                ticks += 1;
                let clause = arena.add(place as usize);
                let lits = clause.add(HEADER);
                let other = *lits ^ *lits.add(1) ^ false_lit;
                let other_value = self.value_unchecked(other);
                if other_value > 0 {
                    *pool.add(write - 2) = other;
                    continue;
                }
                // Going on where the last search ended keeps long clauses linear.
                let (length, searched) = (*clause.add(LENGTH) as usize, *clause.add(SEARCHED) as usize);
                let is_live = |&at: &usize| self.value_unchecked(*lits.add(at)) >= 0;
                if let Some(at) = (searched..length).find(is_live).or_else(|| (2..searched).find(is_live)) {
                    let replacement = *lits.add(at);
                    *clause.add(SEARCHED) = at as u32;
                    if self.value_unchecked(replacement) > 0 {
                        *pool.add(write - 2) = replacement;
                        continue;
                    }
                    (*lits, *lits.add(1), *lits.add(at)) = (other, replacement, false_lit);
                    self.watches.push_long(Lit::new(replacement as usize), Lit::new(other as usize), ClauseRef(place));
                    pool = self.watches.pool.as_mut_ptr();
                    write -= 2;
                } else if other_value == 0 {
                    (*lits, *lits.add(1)) = (other, false_lit);
                    self.assign_unchecked(other, level, Reason::Long(ClauseRef(place)).pack());
                } else {
                    conflict = Some(Conflict::Long(ClauseRef(place)));
                    std::ptr::copy(pool.add(read), pool.add(write), end - read);
                    write += end - read;
                    break;
                }
            }
            self.watches.lists.get_unchecked_mut(falsified.index()).end = write as u32;
            self.ticks += ticks;
            conflict
        }
    }
}
