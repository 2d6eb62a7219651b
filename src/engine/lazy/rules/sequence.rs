//! Tasks that run one at a time, by overload checking and edge finding. With durations of 1 this is an all-different, and
//! the windows that it finds are Hall's intervals.
//!
//! If a task does not fit into a window together with those that must lie there, it comes after them all. Each task counts
//! with its least duration. The same is done with time running backwards.

use super::rule::{Region, Rule};
use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::trail::{Propagated, Trail};
use crate::model::INFINITY;

pub(crate) struct Sequence {
    /// Each task's start and duration.
    pub(crate) tasks: Vec<(Side, Side)>,
}

/// A task in one direction of time. It begins at `side + shift`.
#[derive(Clone, Copy)]
struct Piece {
    side: Side,
    shift: i64,
    duration: Bound,
    earliest: i64,
    /// Its latest end.
    deadline: i64,
    /// The durations of the window's tasks that cannot begin before this one.
    work: i64,
}

impl Piece {
    fn begins_from(&self, time: i64) -> Bound {
        self.side.at_least(time - self.shift)
    }

    fn ends_by(&self, time: i64) -> Bound {
        self.side.at_most(time - self.duration.value - self.shift)
    }

    /// When the window's tasks from this one on have ended at the earliest.
    fn finish(&self) -> i64 {
        self.earliest.saturating_add(self.work)
    }
}

/// Why the tasks that have this deadline lie between the first one's beginning and `end`, and those from `later` on no
/// earlier than that one.
fn window(pieces: &[Piece], deadline: i64, end: i64, later: usize) -> Vec<Bound> {
    let reasons = |(at, piece): (usize, &Piece)| {
        let time = pieces[if at < later { 0 } else { later }].earliest;
        [piece.begins_from(time), piece.ends_by(end), piece.duration]
    };
    pieces.iter().enumerate().filter(|(_, piece)| piece.deadline <= deadline).flat_map(reasons).collect()
}

/// The pieces are sorted by their earliest beginning.
fn find_edges(pieces: &mut [Piece], deadline: i64, trail: &mut Trail) -> Propagated {
    let (mut work, mut last) = (0i64, None::<usize>);
    for at in (0..pieces.len()).rev() {
        work = work.saturating_add(if pieces[at].deadline <= deadline { pieces[at].duration.value } else { 0 });
        pieces[at].work = work;
        if pieces[at].deadline <= deadline && last.is_none_or(|last| pieces[at].finish() > pieces[last].finish()) {
            last = Some(at);
            if pieces[at].finish() > deadline {
                return trail.imply(Bound::FALSE, &window(&pieces[at..], deadline, deadline, 0));
            }
        }
    }
    let Some(last) = last else { return Ok(()) };
    let mut tightest = None::<usize>;
    for (at, piece) in pieces.iter().enumerate() {
        if tightest.is_none_or(|tightest| piece.finish() >= pieces[tightest].finish()) && piece.work > 0 {
            tightest = Some(at);
        }
        let Some(first) = tightest.filter(|_| piece.deadline > deadline) else { continue };
        let end = pieces[first].finish() + piece.duration.value - 1;
        if end < deadline || piece.earliest >= pieces[last].finish() {
            continue;
        }
        let inside = (first..pieces.len()).filter(|&other| pieces[other].deadline <= deadline);
        let Some(later) = inside.max_by_key(|&other| pieces[other].finish()) else { continue };
        let conclusion = piece.begins_from(pieces[later].finish());
        if !trail.holds(conclusion) {
            let mut reasons = window(&pieces[first..], deadline, end, later - first);
            reasons.extend([piece.begins_from(pieces[first].earliest), piece.duration]);
            trail.imply(conclusion, &reasons)?;
        }
    }
    Ok(())
}

impl Rule for Sequence {
    fn triggers(&self) -> Vec<Side> {
        self.tasks.iter().flat_map(|&(start, duration)| [start, -start, duration]).collect()
    }

    fn propagate(&self, trail: &mut Trail) -> Propagated {
        let (mut pieces, mut deadlines) = (Vec::with_capacity(self.tasks.len()), Vec::with_capacity(self.tasks.len()));
        for direction in [1, -1] {
            pieces.clear();
            for &(start, duration) in self.tasks.iter().filter(|task| trail.lower(task.1) > 0) {
                let (side, duration) = (start.signed_as(direction), trail.now(duration));
                let shift = direction.min(0) * duration.value;
                if trail.lower(side) > -INFINITY {
                    let is_open = trail.upper(side) == INFINITY;
                    let deadline = if is_open { i64::MAX } else { trail.upper(side) + shift + duration.value };
                    pieces.push(Piece {
                        side,
                        shift,
                        duration,
                        earliest: trail.lower(side) + shift,
                        deadline,
                        work: 0,
                    });
                }
            }
            pieces.sort_unstable_by_key(|piece| piece.earliest);
            deadlines.clear();
            deadlines.extend(pieces.iter().map(|piece| piece.deadline).filter(|&deadline| deadline < i64::MAX));
            deadlines.sort_unstable();
            deadlines.dedup();
            trail.ticks += 4 * pieces.len() as u64;
            for &deadline in &deadlines {
                let begun = pieces.partition_point(|piece| piece.earliest < deadline);
                trail.ticks += 1 + begun as u64 / 3;
                find_edges(&mut pieces[..begun], deadline, trail)?;
            }
        }
        Ok(())
    }

    fn admits(&self, region: &Region<'_>) -> bool {
        let task = |&(start, duration): &(Side, Side)| {
            (region.upper(start) + region.lower(duration), region.lower(start), region.lower(duration))
        };
        let mut tasks: Vec<(i128, i128, i128)> = self.tasks.iter().map(task).filter(|task| task.2 > 0).collect();
        tasks.sort_unstable();
        tasks.iter().all(|&(_, begin, _)| {
            let mut time = begin;
            tasks.iter().filter(|task| task.1 >= begin).all(|&(deadline, _, duration)| {
                time += duration;
                time <= deadline
            })
        })
    }
}
