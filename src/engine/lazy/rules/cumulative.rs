//! Tasks that share a resource, by the time table: the load of the times at which tasks are sure to be running.
//!
//! An explanation speaks of as short a time as it can, and of no more tasks than it takes to fill the resource.

use super::rule::{Region, Rule};
use crate::engine::lazy::bound::{Bound, Side};
use crate::engine::lazy::trail::{Propagated, Trail};
use crate::model::{INFINITY, narrowed};

#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) start: Side,
    pub(crate) duration: Side,
    pub(crate) demand: Side,
}

/// The tasks are sorted by falling demand.
pub(crate) struct Cumulative {
    pub(crate) tasks: Vec<Task>,
    pub(crate) capacity: Side,
}

/// A time from `begin` to before `end`, and what is taken of the resource during it.
#[derive(Clone, Copy)]
struct Stretch {
    begin: i64,
    end: i64,
    load: i64,
}

impl Stretch {
    fn covers(&self, other: &Self) -> bool {
        self.begin <= other.begin && other.end <= self.end
    }
}

struct Table<'a> {
    rule: &'a Cumulative,
    /// For each task, when it is sure to be running. That may be never.
    parts: Vec<Stretch>,
    /// In the order of time, without the idle ones.
    profile: Vec<Stretch>,
    reasons: Vec<Bound>,
}

impl<'a> Table<'a> {
    fn new(rule: &'a Cumulative, trail: &Trail) -> Self {
        let part = |task: &Task| Stretch {
            begin: trail.upper(task.start),
            end: trail.lower(task.start) + trail.lower(task.duration),
            load: if trail.is_bounded(task.start) { trail.lower(task.demand) } else { 0 },
        };
        let parts: Vec<Stretch> = rule.tasks.iter().map(part).collect();
        let mut changes = Vec::with_capacity(2 * parts.len());
        for part in parts.iter().filter(|part| part.begin < part.end && part.load > 0) {
            changes.extend([(part.begin, part.load), (part.end, -part.load)]);
        }
        changes.sort_unstable_by_key(|change| change.0);
        let (mut profile, mut load) = (Vec::with_capacity(changes.len()), 0i128);
        for pair in changes.windows(2) {
            load += i128::from(pair[0].1);
            if load > 0 && pair[0].0 < pair[1].0 {
                profile.push(Stretch { begin: pair[0].0, end: pair[1].0, load: narrowed(load) });
            }
        }
        Self { rule, parts, profile, reasons: Vec::new() }
    }

    /// Concludes from the further reasons, and from the tasks other than `except` taking this load during a stretch.
    fn imply(
        &mut self,
        trail: &mut Trail,
        conclusion: Bound,
        during: Stretch,
        except: usize,
        further: &[Bound],
    ) -> Propagated {
        self.reasons.clear();
        self.reasons.extend_from_slice(further);
        trail.ticks += self.parts.len() as u64 / 4;
        let mut missing = during.load;
        for (at, (task, part)) in self.rule.tasks.iter().zip(&self.parts).enumerate() {
            if missing > 0 && at != except && part.load > 0 && part.covers(&during) {
                let duration = trail.now(task.duration);
                self.reasons
                    .extend([task.start.at_most(during.begin), task.start.at_least(during.end - duration.value)]);
                self.reasons.extend([duration, task.demand.at_least(part.load.min(missing))]);
                missing -= part.load;
            }
        }
        trail.imply(conclusion, &self.reasons)
    }

    /// What the others take during a stretch of the profile.
    fn load_beside(&self, task: usize, stretch: &Stretch) -> i64 {
        stretch.load - if self.parts[task].covers(stretch) { self.parts[task].load } else { 0 }
    }

    /// Moves the task's earliest start and its latest past the times at which there is no room for it.
    fn shift(&mut self, trail: &mut Trail, at: usize) -> Propagated {
        let Task { start, duration, demand } = self.rule.tasks[at];
        let given = [trail.now(duration), trail.now(demand), trail.now(-self.rule.capacity)];
        let (length, load) = (given[0].value, trail.upper(self.rule.capacity) - given[1].value + 1);
        let mut next = self.profile.partition_point(|stretch| stretch.end <= trail.lower(start));
        while let Some(&stretch) = self.profile.get(next).filter(|stretch| stretch.begin < trail.lower(start) + length)
        {
            if self.load_beside(at, &stretch) >= load {
                let begin = stretch.end.min(trail.lower(start) + length) - 1;
                let further = [given[0], given[1], given[2], start.at_least(begin + 1 - length)];
                self.imply(trail, start.at_least(stretch.end), Stretch { begin, load, ..stretch }, at, &further)?;
            }
            next += 1;
        }
        let mut next =
            self.profile.partition_point(|stretch| stretch.begin < trail.upper(start).saturating_add(length));
        while let Some(&stretch) = self.profile[..next].last().filter(|stretch| stretch.end > trail.upper(start)) {
            if self.load_beside(at, &stretch) >= load {
                let end = stretch.begin.max(trail.upper(start)) + 1;
                let further = [given[0], given[1], given[2], start.at_most(end - 1)];
                self.imply(
                    trail,
                    start.at_most(stretch.begin - length),
                    Stretch { end, load, ..stretch },
                    at,
                    &further,
                )?;
            }
            next -= 1;
        }
        Ok(())
    }

    /// Bounds the task's demand where it is sure to be running, and its duration by the next time without room.
    fn trim(&mut self, trail: &mut Trail, at: usize) -> Propagated {
        let Task { start, duration, demand } = self.rule.tasks[at];
        let (capacity, latest) = (trail.now(-self.rule.capacity), trail.upper(start));
        for next in self.profile.partition_point(|stretch| stretch.end <= latest)..self.profile.len() {
            let (stretch, earliest) = (self.profile[next], trail.lower(start));
            let (time, load) = (stretch.begin.max(latest), self.load_beside(at, &stretch));
            let (during, room) = (Stretch { begin: time, end: time + 1, load }, -capacity.value - load);
            if time >= earliest.saturating_add(trail.upper(duration)) {
                break;
            } else if time < earliest + trail.lower(duration) && trail.upper(demand) > room {
                let begun = start.at_least(time + 1 - trail.lower(duration));
                self.imply(
                    trail,
                    demand.at_most(room),
                    during,
                    at,
                    &[capacity, start.at_most(time), begun, trail.now(duration)],
                )?;
            } else if trail.lower(demand) > room {
                let further = [capacity, start.at_most(time), trail.now(start), trail.now(demand)];
                return self.imply(trail, duration.at_most(time - earliest), during, at, &further);
            }
        }
        Ok(())
    }
}

impl Rule for Cumulative {
    fn triggers(&self) -> Vec<Side> {
        let sides = self.tasks.iter().flat_map(|task| [task.start, -task.start, task.duration, task.demand]);
        sides.chain([-self.capacity]).collect()
    }

    fn propagate(&self, trail: &mut Trail) -> Propagated {
        let mut table = Table::new(self, trail);
        trail.ticks += 8 + 2 * (self.tasks.len() + table.profile.len()) as u64;
        let Some(peak) = table.profile.iter().copied().max_by_key(|stretch| stretch.load) else { return Ok(()) };
        if peak.load > trail.lower(self.capacity) {
            let (begin, load) = (peak.begin.midpoint(peak.end - 1), peak.load.min(trail.upper(self.capacity) + 1));
            table.imply(
                trail,
                self.capacity.at_least(load),
                Stretch { begin, end: begin + 1, load },
                usize::MAX,
                &[],
            )?;
        }
        if trail.upper(self.capacity) == INFINITY {
            return Ok(());
        }
        let room = trail.upper(self.capacity) - peak.load;
        for (at, task) in self.tasks.iter().enumerate() {
            if trail.upper(task.demand) <= room || !trail.is_bounded(task.start) {
                continue;
            }
            if trail.lower(task.demand) > room && trail.lower(task.duration) > 0 && !trail.is_fixed(task.start) {
                trail.ticks += 3;
                table.shift(trail, at)?;
            }
            if !trail.is_fixed(task.demand) || !trail.is_fixed(task.duration) {
                trail.ticks += 3;
                table.trim(trail, at)?;
            }
        }
        Ok(())
    }

    fn admits(&self, region: &Region<'_>) -> bool {
        let part = |task: &Task| {
            (
                region.upper(task.start)..region.lower(task.start) + region.lower(task.duration),
                region.lower(task.demand),
            )
        };
        let parts: Vec<_> = self.tasks.iter().map(part).filter(|part| !part.0.is_empty()).collect();
        let load = |time: i128| parts.iter().filter(|part| part.0.contains(&time)).map(|part| part.1).sum::<i128>();
        parts.iter().all(|part| load(part.0.start) <= region.upper(self.capacity))
    }
}
