//! Makes the decisions that a modeller has asked for, in turns with those by activity.
//!
//! The guide usually finds a good first solution, and activity the proof. Both learn into the same clauses.

use std::cmp::Reverse;

use crate::cnf::{Lit, Number, Pick, Tier};
use crate::engine::learning::Propagator;

/// Conflicts in the guide's first turn. Each of its turns is a quarter longer than the last.
const FIRST_TURN: u64 = 300;
/// Solutions that are each a little better come without conflicts, so each counts as this many.
const CONFLICTS_PER_MODEL: u64 = 40;
/// A turn by activity has this many times the ticks of the guide's turn before it.
const ACTIVITY_FACTOR: u64 = 2;

#[derive(Default)]
pub(super) struct Guide {
    tiers: Vec<Tier<Number>>,
    /// For each level, the first tier and member that it may have left open.
    cursors: Vec<(usize, usize)>,
    turn: Turn,
    /// The conflicts of the guide's last turn.
    length: u64,
}

#[derive(Clone, Copy, Default)]
enum Turn {
    /// There is no guide.
    #[default]
    None,
    Guide {
        first_tick: u64,
        last_conflict: u64,
    },
    Activity {
        last_tick: u64,
    },
}

/// The places of the lowest and the highest value that a number has left, and how many values it has.
struct Left {
    lowest: usize,
    highest: usize,
    count: usize,
}

/// `None` if the number is settled.
fn left(number: &Number, propagator: &mut Propagator) -> Option<Left> {
    let lits = &number.lits;
    if number.is_by_bounds() {
        propagator.ticks += 1;
        let lowest = lits.partition_point(|&lit| propagator.is_false(lit));
        let highest = lowest + lits[lowest..].partition_point(|&lit| !propagator.is_true(lit));
        return (lowest < highest).then(|| Left { lowest, highest, count: highest - lowest + 1 });
    }
    propagator.ticks += 1 + lits.len() as u64 / 16;
    let mut left = None;
    for (place, &lit) in lits.iter().enumerate().filter(|&(_, &lit)| !propagator.is_false(lit)) {
        if propagator.is_true(lit) {
            return None;
        }
        let left = left.get_or_insert(Left { lowest: place, highest: place, count: 0 });
        (left.highest, left.count) = (place, left.count + 1);
    }
    left
}

/// The tier's next decision, if it has one. `first` moves past the members that are settled.
fn choose(tier: &Tier<Number>, first: &mut usize, propagator: &mut Propagator) -> Option<Lit> {
    let members = tier.members.iter().enumerate().skip(*first);
    let mut open = members.filter_map(|(at, number)| Some((at, number, left(number, propagator)?))).peekable();
    *first = open.peek()?.0;
    let (_, number, left) = match tier.pick {
        Pick::First => open.next(),
        Pick::FewestValues => open.min_by_key(|(.., left)| left.count),
        Pick::MostValues => open.min_by_key(|(.., left)| Reverse(left.count)),
        Pick::LowestValue => open.min_by_key(|(_, number, left)| number.values[left.lowest]),
        Pick::HighestValue => open.min_by_key(|(_, number, left)| Reverse(number.values[left.highest])),
    }?;
    Some(match tier.descends {
        false => number.lits[left.lowest],
        true if number.is_by_bounds() => !number.lits[left.highest - 1],
        true => number.lits[left.highest],
    })
}

impl Guide {
    /// It has the first turn.
    pub(super) fn new(tiers: &[Tier<Number>]) -> Self {
        let turn = Turn::Guide { first_tick: 0, last_conflict: FIRST_TURN };
        Self { tiers: tiers.to_vec(), cursors: Vec::new(), turn, length: FIRST_TURN }
    }

    pub(super) fn turn_is_over(&self, conflicts: u64, ticks: u64) -> bool {
        match self.turn {
            Turn::None => false,
            Turn::Guide { last_conflict, .. } => conflicts >= last_conflict,
            Turn::Activity { last_tick } => ticks > last_tick,
        }
    }

    pub(super) fn change_turns(&mut self, conflicts: u64, ticks: u64) {
        self.turn = if let Turn::Guide { first_tick, .. } = self.turn {
            Turn::Activity { last_tick: ticks + ACTIVITY_FACTOR * (ticks - first_tick) }
        } else {
            self.length += self.length / 4;
            Turn::Guide { first_tick: ticks, last_conflict: conflicts + self.length }
        };
    }

    pub(super) fn leads(&self) -> bool {
        matches!(self.turn, Turn::Guide { .. })
    }

    pub(super) fn note_model(&mut self) {
        if let Turn::Guide { last_conflict, .. } = &mut self.turn {
            *last_conflict = last_conflict.saturating_sub(CONFLICTS_PER_MODEL);
        }
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        self.cursors.truncate(level as usize + 1);
    }

    /// A free literal; `None` if it is not the guide's turn, or every member is settled.
    pub(super) fn decision(&mut self, propagator: &mut Propagator) -> Option<Lit> {
        if !self.leads() {
            return None;
        }
        let last = self.cursors.last().copied().unwrap_or_default();
        self.cursors.resize(propagator.level() as usize + 1, last);
        let (tier, member) = self.cursors.last_mut()?;
        loop {
            if let Some(lit) = choose(self.tiers.get(*tier)?, member, propagator) {
                return propagator.is_free(lit.var()).then_some(lit);
            }
            (*tier, *member) = (*tier + 1, 0);
        }
    }
}
