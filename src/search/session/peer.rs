//! One rank's part in sharing out a search. It only turns messages into messages, so a simulation runs the same code.
//!
//! Subtasks go straight from rank to rank: an idle one asks another at random. Rank 0 learns how things stand by *waves*,
//! which go down a tree of the ranks and are echoed up it. A rank echoes a *quiet* wave once it is idle. It echoes a
//! *holding* wave at once, with its account, and gives nothing away until the next quiet one. If as many gifts have then
//! been received as sent, the accounts together are a state of the whole search that loses and repeats nothing.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use super::state::Best;
use crate::error::StopReason;
use crate::search::{Schedule, Subtask};

/// The children that a rank has in the tree.
const FAN_OUT: usize = 32;
/// Between two holding waves there is at least this long, and this many times what the last took.
pub(super) const PERIOD: Duration = Duration::from_millis(100);
const PERIODS_PER_WAVE: u32 = 20;
/// One that has brought this much text is followed by the next at once.
const MUCH_TEXT: usize = 1 << 20;
/// A rank that has been refused asks again after this fraction of the time for which it has been idle, or after this long.
const RETRY_DIVISOR: u32 = 8;
const LONGEST_RETRY: Duration = Duration::from_millis(20);

pub(super) fn children(rank: usize, ranks: usize) -> Range<usize> {
    (FAN_OUT * rank + 1).min(ranks)..(FAN_OUT * (rank + 1) + 1).min(ranks)
}

/// All that one or more ranks have done, and still hold.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Account {
    /// Terms whose sum is what they have found.
    pub(crate) found: Vec<String>,
    pub(crate) open: Vec<Subtask>,
    pub(crate) cubes: u64,
    pub(crate) steps: u64,
    pub(crate) subtasks: u64,
    pub(crate) best: Best,
    /// The lines that they have listed since their last account.
    #[serde(skip)]
    pub(crate) text: Vec<u8>,
}

impl Account {
    fn add(&mut self, mut other: Self) {
        self.found.append(&mut other.found);
        self.open.append(&mut other.open);
        self.cubes += other.cubes;
        self.steps += other.steps;
        self.subtasks += other.subtasks;
        self.best = self.best.take().into_iter().chain(other.best).min();
        self.text.append(&mut other.text);
    }
}

/// What holds a rank's subtasks, and works on them.
pub(crate) trait Holder {
    fn is_idle(&self) -> bool;

    fn take(&mut self, subtasks: Vec<Subtask>);

    /// Gives up subtasks that it can do without, if it has any.
    fn spare(&mut self) -> Vec<Subtask>;

    fn account(&mut self) -> Result<Account, StopReason>;

    /// Takes the best cover that any rank has found.
    fn offer(&mut self, _best: Best) {}
}

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    Ask,
    /// With no subtask, it is a refusal.
    Gift(Vec<Subtask>),
    Wave {
        number: u64,
        is_holding: bool,
        best: Best,
    },
    Echo(Echo),
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Echo {
    number: u64,
    /// The gifts that have been sent, less those that have been received.
    under_way: i64,
    pub(super) account: Account,
}

pub(super) type Outbox = Vec<(usize, Message)>;

pub(super) struct Peer {
    rank: usize,
    ranks: usize,
    schedule: Schedule,
    dist_limit: usize,
    /// On rank 0 under `on-demand`, the subtasks that nobody has had yet, largest first.
    reserve: VecDeque<Subtask>,
    under_way: i64,
    /// Since when it has been idle, and when it asks next. That is never while it waits for an answer.
    idle_since: Option<Duration>,
    next_ask: Duration,
    /// Those who wait for an answer.
    askers: Vec<usize>,
    is_held: bool,
    wave: Option<Wave>,
    /// On rank 0: the number of the latest wave, when the holding began or is next due, and what its waves have brought.
    waves: u64,
    hold_at: Duration,
    text: Vec<u8>,
    best: Best,
    rng: Xoshiro256PlusPlus,
}

/// One that this rank has not echoed yet.
struct Wave {
    echo: Echo,
    /// The children that have not echoed, and whether its own part is in.
    awaited: usize,
    has_own: bool,
}

impl Peer {
    pub(super) fn new(rank: usize, ranks: usize, schedule: Schedule, dist_limit: usize, now: Duration) -> Self {
        let asks = ranks > 1 && (schedule == Schedule::Steal || schedule == Schedule::OnDemand && rank > 0);
        Self {
            rank,
            ranks,
            schedule,
            dist_limit,
            reserve: VecDeque::new(),
            under_way: 0,
            idle_since: None,
            next_ask: if asks { now } else { Duration::MAX },
            askers: Vec::new(),
            is_held: false,
            wave: None,
            waves: 0,
            hold_at: now + PERIOD,
            text: Vec::new(),
            best: None,
            rng: Xoshiro256PlusPlus::seed_from_u64(rank as u64),
        }
    }

    /// On rank 0, begins the search of these subtasks, which come largest first.
    pub(super) fn start(&mut self, subtasks: Vec<Subtask>, holder: &mut dyn Holder, out: &mut Outbox) {
        match self.schedule {
            Schedule::Steal => holder.take(subtasks),
            Schedule::OnDemand => self.reserve = subtasks.into(),
            Schedule::Equal => {
                let mut hands = vec![Vec::new(); self.ranks];
                for (number, subtask) in subtasks.into_iter().enumerate() {
                    hands[number / self.dist_limit % self.ranks].push(subtask);
                }
                holder.take(std::mem::take(&mut hands[0]));
                for (rank, hand) in hands.into_iter().enumerate().skip(1) {
                    self.give(rank, hand, out);
                }
            }
        }
        self.send_wave(false, out);
    }

    pub(super) fn receive(
        &mut self,
        from: usize,
        message: Message,
        holder: &mut dyn Holder,
        now: Duration,
        out: &mut Outbox,
    ) {
        match message {
            Message::Ask => self.askers.push(from),
            Message::Gift(subtasks) if subtasks.is_empty() => {
                if self.schedule == Schedule::Steal {
                    let idle = now - self.idle_since.unwrap_or(now);
                    self.next_ask = now + (idle / RETRY_DIVISOR).min(LONGEST_RETRY);
                }
            }
            Message::Gift(subtasks) => {
                self.under_way -= 1;
                self.idle_since = None;
                if self.schedule != Schedule::Equal {
                    self.next_ask = now;
                }
                holder.take(subtasks);
            }
            Message::Wave { number, is_holding, best } => {
                holder.offer(best.clone());
                (self.waves, self.best) = (number - 1, best);
                self.send_wave(is_holding, out);
            }
            Message::Echo(echo) => {
                // A holding wave overtakes a quiet one, whose echoes then mean nothing.
                if let Some(wave) = self.wave.as_mut().filter(|wave| wave.echo.number == echo.number) {
                    wave.awaited -= 1;
                    wave.echo.under_way += echo.under_way;
                    wave.echo.account.add(echo.account);
                }
            }
        }
    }

    /// Does all that is due. On rank 0, it returns a state of the whole search when it has one. If nothing in that is
    /// open, the search is over.
    pub(super) fn act(
        &mut self,
        holder: &mut dyn Holder,
        now: Duration,
        out: &mut Outbox,
    ) -> Result<Option<Account>, StopReason> {
        if self.rank == 0 && !self.is_held && now >= self.hold_at {
            self.hold_at = now;
            self.send_wave(true, out);
        }
        self.deal(holder, now, out);
        while let Some(echo) = self.echo(holder)? {
            if self.rank > 0 {
                out.push(((self.rank - 1) / FAN_OUT, Message::Echo(echo)));
            } else if let Some(account) = self.judge(echo, now, out) {
                holder.offer(account.best.clone());
                self.deal(holder, now, out);
                return Ok(Some(account));
            }
        }
        Ok(None)
    }

    /// When it next has something to do that no message brings about.
    pub(super) fn next_act(&self, holder: &dyn Holder) -> Duration {
        let hold = if self.rank == 0 && !self.is_held { self.hold_at } else { Duration::MAX };
        if holder.is_idle() { hold.min(self.next_ask) } else { hold }
    }

    fn give(&mut self, rank: usize, subtasks: Vec<Subtask>, out: &mut Outbox) {
        self.under_way += i64::from(!subtasks.is_empty());
        out.push((rank, Message::Gift(subtasks)));
    }

    fn portion(&mut self) -> Vec<Subtask> {
        self.reserve.drain(..self.dist_limit.min(self.reserve.len())).collect()
    }

    /// Answers those who ask, and asks.
    fn deal(&mut self, holder: &mut dyn Holder, now: Duration, out: &mut Outbox) {
        while !self.is_held
            && let Some(asker) = self.askers.pop()
        {
            let subtasks = if self.schedule == Schedule::Steal { holder.spare() } else { self.portion() };
            self.give(asker, subtasks, out);
        }
        if holder.is_idle() && !self.reserve.is_empty() {
            holder.take(self.portion());
        }
        if holder.is_idle() && now >= self.next_ask {
            let other = (self.rank + self.rng.random_range(1..self.ranks)) % self.ranks;
            out.push((if self.schedule == Schedule::Steal { other } else { 0 }, Message::Ask));
            self.idle_since.get_or_insert(now);
            self.next_ask = Duration::MAX;
        }
    }

    fn send_wave(&mut self, is_holding: bool, out: &mut Outbox) {
        self.waves += 1;
        let (number, children) = (self.waves, children(self.rank, self.ranks));
        self.is_held = is_holding;
        self.wave = Some(Wave { echo: Echo { number, ..Echo::default() }, awaited: children.len(), has_own: false });
        out.extend(children.map(|child| (child, Message::Wave { number, is_holding, best: self.best.clone() })));
    }

    /// That of the wave at hand, once it is whole.
    fn echo(&mut self, holder: &mut dyn Holder) -> Result<Option<Echo>, StopReason> {
        if let Some(wave) = self.wave.as_mut().filter(|wave| !wave.has_own && (self.is_held || holder.is_idle())) {
            wave.has_own = true;
            wave.echo.under_way += self.under_way;
            if self.is_held {
                wave.echo.account.add(holder.account()?);
                wave.echo.account.open.extend(self.reserve.iter().cloned());
            }
        }
        Ok(self.wave.take_if(|wave| wave.has_own && wave.awaited == 0).map(|wave| wave.echo))
    }

    /// On rank 0, follows a wave with the next, unless the search is over.
    fn judge(&mut self, Echo { under_way, mut account, .. }: Echo, now: Duration, out: &mut Outbox) -> Option<Account> {
        if !self.is_held {
            self.hold_at = if under_way == 0 { now } else { self.hold_at };
            self.send_wave(under_way == 0, out);
            return None;
        }
        debug_assert!(under_way >= 0, "a gift was made during a holding wave");
        self.text.append(&mut account.text);
        self.best.clone_from(&account.best);
        if under_way > 0 {
            self.send_wave(true, out);
            return None;
        }
        account.text = std::mem::take(&mut self.text);
        if !account.open.is_empty() {
            let wait = PERIOD.max(PERIODS_PER_WAVE * (now - self.hold_at));
            self.hold_at = if account.text.len() < MUCH_TEXT { now + wait } else { now };
            self.send_wave(false, out);
        }
        Some(account)
    }
}
