//! A race as a stage of a long run. Each search is a track of the stage, and so is each of the counter's hard parts.
//!
//! Rank 0 prepares the counter's parts, builds the diagram, and says what share each engine has. Every rank gives its
//! turns by those shares to the engines of which it holds subtasks.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::value::to_raw_value;

use super::race::{CDCL, COMPONENTS, DIAGRAM, Race, Reading, TWO_PHASE};
use super::scales::Scales;
use super::stored_parts::StoredParts;
use crate::compiled::Written;
use crate::engine::components::{Prepared, Tally};
use crate::error::{Error, Result, StopReason};
use crate::search::session::{Account, Exchange, Hand, Holder};
use crate::search::{Plan, Schedule, Subtask};

/// The track of the first hard part. Those of the searches come before it, and track 0 is that of `two-phase`.
const FIRST_PART: usize = 2;
/// The names of the stage's notes.
const PARTS: &str = "parts";
const COUNTED: &str = "counted";
/// How often rank 0 tells the shares.
const TELL_EVERY: Duration = Duration::from_millis(100);

fn track_of(engine: usize) -> usize {
    engine - TWO_PHASE
}

pub(super) enum Ending<V> {
    Answer(V),
    /// With what each search is known to have found, and what the counter has of its hard part.
    Stopped {
        of_searches: Vec<V>,
        of_part: V,
    },
}

/// How many hard parts have been counted, and the product of those and of the preparation's factor.
#[derive(Serialize, Deserialize)]
struct Counted {
    parts: usize,
    product: String,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Orders {
    /// For each engine, whether it is a search that has entered.
    entered: [bool; 3],
    /// The number of the hard part at hand.
    part: usize,
}

#[derive(Serialize, Deserialize)]
enum News {
    /// With the number of the first of them.
    Parts(usize, StoredParts),
    Orders(Orders, [f64; 4]),
}

struct Long<'r, 'a, 'e, M: Written> {
    race: &'r mut Race<'a, M>,
    exchange: &'r mut Exchange<'e>,
    plan: &'r Plan,
    /// The number of the first hard part that the counter has had in this run; `None` while it has had none.
    first_part: Option<usize>,
    orders: Orders,
    shares: [f64; 4],
    told_at: Instant,
    winner: Option<usize>,
}

/// Returns the engine that has won, if this rank knows it, and how the race has ended.
pub(super) fn run<M: Written>(
    race: &mut Race<'_, M>,
    exchange: &mut Exchange<'_>,
    plan: &Plan,
    read: Reading<'_, M::Value>,
) -> Result<(Option<usize>, Ending<M::Value>)> {
    let (orders, shares, told_at) = (Orders::default(), [0.0; 4], Instant::now());
    let mut long = Long { race, exchange, plan, first_part: None, orders, shares, told_at, winner: None };
    match long.resume().and_then(|()| long.compete(read)) {
        Ok(()) | Err(Error::Stopped(_)) => {}
        Err(error) => return Err(error),
    }
    let found = |track: usize| long.exchange.track(track).and_then(|own| long.race.measure.read(&own.found));
    let ending = match long.exchange.answer() {
        Some(answer) => Ending::Answer(long.value(answer)?),
        None => Ending::Stopped {
            of_searches: [TWO_PHASE, CDCL].into_iter().filter_map(|engine| found(track_of(engine))).collect(),
            of_part: long.part().and_then(|part| found(FIRST_PART + part)).unwrap_or(long.race.measure.of_solutions(0)),
        },
    };
    Ok((long.winner, ending))
}

impl<M: Written> Long<'_, '_, '_, M> {
    fn value(&self, text: &str) -> Result<M::Value> {
        self.race.measure.read(text).ok_or_else(|| self.exchange.damage())
    }

    /// The number of the counter's hard part at hand.
    fn part(&self) -> Option<usize> {
        Some(self.first_part? + self.race.counting.ended())
    }

    fn tell(&self, news: &News) {
        if !self.exchange.is_alone() {
            self.exchange.tell(&serde_json::to_string(news).unwrap_or_default());
        }
    }

    /// Takes up the parts that the checkpoint has.
    fn resume(&mut self) -> Result<()> {
        let Some(parts) = self.exchange.noted(PARTS) else { return Ok(()) };
        let parts: Option<StoredParts> = serde_json::from_str(parts.get()).ok();
        let counted = self.exchange.noted(COUNTED).and_then(|note| serde_json::from_str(note.get()).ok());
        let (mut parts, Counted { parts: first, product }) =
            parts.zip(counted).ok_or_else(|| self.exchange.damage())?;
        parts.skip(first);
        let prepared = parts.read(self.race.measure).zip(self.race.measure.read(&product));
        let (parts_read, settled) = prepared.ok_or_else(|| self.exchange.damage())?;
        let cubes = self.exchange.track(FIRST_PART + first).map(|track| track.open).unwrap_or_default();
        let shown = parts_read.first().map_or(0, |hard| hard.part.shown);
        if cubes.iter().flat_map(|cube| &cube.lits).any(|lit| lit.var().index() >= shown) {
            return Err(self.exchange.damage());
        }
        self.race.counting.take_up(Prepared { settled, parts: parts_read });
        self.first_part = Some(first);
        self.orders.part = first;
        self.tell(&News::Parts(first, parts));
        Ok(())
    }

    fn compete(&mut self, read: Reading<'_, M::Value>) -> Result<()> {
        while self.exchange.answer().is_none() {
            let mut shares = self.shares;
            for (engine, share) in shares.iter_mut().enumerate() {
                *share *= f64::from(self.has_work(engine));
            }
            let sum: f64 = shares.iter().sum();
            if sum > 0.0 {
                let turn = |until| self.exchange.turn(self.plan, Some(until));
                self.race.take_turn(shares.map(|share| share / sum), self.plan.threads, |_| {}, turn)?;
            } else if self.shares != [0.0; 4] || !self.exchange.is_leader() {
                self.exchange.rest();
            }
            self.race.budget.check()?;
            if self.exchange.is_leader() {
                self.lead(read)?
            } else {
                self.follow()?
            }
            self.attend()?;
        }
        Ok(())
    }

    fn has_work(&mut self, engine: usize) -> bool {
        match engine {
            COMPONENTS => {
                let is_ready = self.exchange.is_leader() || self.first_part.is_some();
                is_ready
                    && self.race.counting.result().is_none()
                    && self.race.counting.hard_tally().is_none_or(|tally| !tally.is_idle())
            }
            DIAGRAM => self.exchange.is_leader(),
            _ => self.race.rivals[engine].as_ref().map_or(self.exchange.is_leader(), |rival| !rival.hand.is_idle()),
        }
    }

    /// Joins the tracks that are new, and attends to all.
    fn attend(&mut self) -> Result<()> {
        let (measure, part) = (self.race.measure, self.part().map(|part| FIRST_PART + part));
        let mut cubes =
            part.zip(self.race.counting.hard_tally()).map(|(track, tally)| (track, Cubes { measure, tally }));
        let mut holders: Vec<(usize, &mut dyn Holder)> = Vec::new();
        if let Some((track, cubes)) = &mut cubes {
            if !self.exchange.has_joined(*track) {
                self.exchange.join(
                    *track,
                    cubes,
                    &Plan { schedule: Schedule::Steal, ..self.plan.clone() },
                    |_, open| Ok(open),
                )?;
            }
            holders.push((*track, cubes));
        }
        for (engine, rival) in self.race.rivals.iter_mut().enumerate() {
            let Some(rival) = rival else { continue };
            if !self.exchange.has_joined(track_of(engine)) {
                let sinks = || rival.scales.as_ref().map(Scales::sink);
                let split = |hand: &mut Hand<'_>, open| Ok(hand.split(open, self.plan, &sinks)?);
                self.exchange.join(track_of(engine), &mut rival.hand, self.plan, split)?;
            }
            rival.hand.weight = rival.scales.as_ref().map(|scales| measure.write(&scales.sum()));
            holders.push((track_of(engine), &mut rival.hand));
        }
        self.exchange.attend(&mut holders)?;
        if self.exchange.answer().is_some() {
            self.winner.get_or_insert(TWO_PHASE);
        } else if self.exchange.is_leader() {
            self.take_tracks()?;
        }
        Ok(())
    }

    /// On rank 0, acts on the tracks as they have been booked.
    fn take_tracks(&mut self) -> Result<()> {
        let part = self.part().map(|part| FIRST_PART + part);
        if let Some(found) = self.exchange.ended(track_of(CDCL)) {
            self.winner = Some(CDCL);
            return self.exchange.conclude(found);
        } else if let Some(found) = part.and_then(|track| self.exchange.ended(track)) {
            let value = self.value(&found)?;
            self.race.counting.end_part(&value);
            self.note_parts()?;
        }
        if !self.exchange.is_alone() {
            let of_part = self.part().and_then(|part| self.exchange.done(FIRST_PART + part));
            let [two_phase, cdcl] = [TWO_PHASE, CDCL].map(|engine| self.exchange.done(track_of(engine)));
            self.race.done_by_all = [of_part.map(|done| self.race.counting.overall(done)), two_phase, cdcl];
        }
        Ok(())
    }

    /// On rank 0, has the checkpoint keep what the counter has prepared or counted since the last call.
    fn note_parts(&mut self) -> Result<()> {
        let measure = self.race.measure;
        if let Some(count) = self.race.counting.result() {
            self.winner = Some(COMPONENTS);
            return self.exchange.conclude(measure.write(count));
        }
        if self.first_part.is_none() {
            let Some(parts) = self.race.counting.waiting_parts() else { return Ok(()) };
            let parts = StoredParts::new(parts, measure);
            if let Ok(note) = to_raw_value(&parts) {
                self.exchange.note(PARTS, note);
            }
            self.tell(&News::Parts(0, parts));
            self.first_part = Some(0);
        } else if self.part() == Some(self.orders.part) {
            return Ok(());
        }
        let counted = Counted { parts: self.part().unwrap_or(0), product: measure.write(self.race.counting.settled()) };
        if let Ok(note) = to_raw_value(&counted) {
            self.exchange.note(COUNTED, note);
        }
        for part in self.orders.part..counted.parts {
            self.exchange.leave(FIRST_PART + part);
        }
        self.orders.part = counted.parts;
        self.tell(&News::Orders(self.orders, self.shares));
        Ok(())
    }

    fn lead(&mut self, read: Reading<'_, M::Value>) -> Result<()> {
        if let Some(diagram) = &self.race.built {
            self.winner = Some(DIAGRAM);
            return self.exchange.conclude(self.race.measure.write(&read(&self.race.construction, diagram)?));
        } else if !self.race.takes_part[COMPONENTS] && self.race.construction.is_given_up() {
            return Err(self.race.budget.stop(StopReason::Memory).into());
        }
        self.note_parts()?;
        self.shares = self.race.shares();
        let entered = self.race.rivals.each_ref().map(Option::is_some);
        if std::mem::replace(&mut self.orders.entered, entered) != entered || self.told_at.elapsed() >= TELL_EVERY {
            self.told_at = Instant::now();
            self.tell(&News::Orders(self.orders, self.shares));
        }
        Ok(())
    }

    fn follow(&mut self) -> Result<()> {
        let measure = self.race.measure;
        for news in self.exchange.news() {
            match serde_json::from_str(&news).map_err(|_| self.exchange.damage())? {
                News::Parts(first, parts) => {
                    let parts = parts.read(measure).ok_or_else(|| self.exchange.damage())?;
                    self.race.counting.take_up(Prepared { settled: measure.of_solutions(1), parts });
                    self.first_part = Some(first);
                }
                News::Orders(orders, shares) => (self.orders, self.shares) = (orders, shares),
            }
        }
        while let Some(part) = self.part().filter(|&part| part < self.orders.part) {
            self.race.counting.end_part(&measure.of_solutions(1));
            self.exchange.leave(FIRST_PART + part);
        }
        for engine in [TWO_PHASE, CDCL] {
            if self.orders.entered[engine] && self.race.rivals[engine].is_none() {
                self.race.enter(engine)?;
            }
        }
        Ok(())
    }
}

/// The counter as the holder of the cubes of its hard part.
struct Cubes<'t, 'a, M: Written> {
    measure: &'a M,
    tally: &'t mut Tally<'a, M>,
}

impl<M: Written> Holder for Cubes<'_, '_, M> {
    fn is_idle(&self) -> bool {
        self.tally.is_idle()
    }

    fn take(&mut self, subtasks: Vec<Subtask>) {
        self.tally.take(subtasks);
    }

    fn spare(&mut self) -> Vec<Subtask> {
        self.tally.spare().into_iter().collect()
    }

    fn account(&mut self) -> std::result::Result<Account, StopReason> {
        let (found, open) = self.tally.account();
        Ok(Account { found: vec![self.measure.write(&found)], open, ..Account::default() })
    }
}
