//! What a long run keeps from one stage to the next: its state, its checkpoint and its listing.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::state::{Progress, State};
use super::{Carried, Checkpoint, Cluster, Spool, Stage, Subject};
use crate::error::{Error, Result};
use crate::search::lock;

/// A rank keeps at most this much text between two accounts.
const MAX_HELD_BYTES: usize = 1 << 30;

/// What only rank 0 has.
#[derive(Default)]
pub(super) struct Books {
    pub(super) state: State,
    pub(super) checkpoint: Option<Checkpoint>,
    /// Whether the state was saved under the method options of this run.
    pub(super) is_same_method: bool,
}

impl Books {
    pub(super) fn refusal(&self, cause: &str) -> Error {
        self.checkpoint.as_ref().map_or_else(|| Error::Invalid(cause.into()), |checkpoint| checkpoint.refusal(2, cause))
    }

    /// Finds the stage's entry, or makes one, and returns its place. Fails if the saved entry is of another search.
    pub(super) fn open_stage(&mut self, stage: &Stage<'_>) -> Result<usize> {
        let stages = &mut self.state.stages;
        let saved = stages.iter().position(|progress| progress.number.is_none_or(|number| number == stage.number));
        let place = saved.unwrap_or(stages.len());
        if saved.is_none() {
            stages.push(Progress::new(stage.fingerprint));
        }
        let progress = &mut stages[place];
        // The count of a formula that has been searched to its end holds under whichever clauses are made today.
        if self.is_same_method && progress.open.is_empty() && progress.doublings.is_some() {
            return Ok(place);
        }
        let subtasks = [0, 1].into_iter().filter_map(|track| progress.open_in(track)).flatten();
        let named = subtasks.flat_map(|subtask| &subtask.lits).map(|lit| lit.var().index());
        let columns = progress.best.iter().flat_map(|best| &best.1).map(|&column| column as usize);
        if progress.fingerprint != stage.fingerprint || named.chain(columns).any(|var| var >= stage.variables) {
            return Err(self.refusal("the checkpoint was made with another encoding or method"));
        }
        progress.number = Some(stage.number);
        if let Subject::Formula { doublings, stored, is_raced } = stage.subject {
            progress.doublings = doublings;
            progress.tracks = progress.tracks.take().or(is_raced.then(Default::default));
            if self.checkpoint.is_some() && !progress.open.is_empty() && progress.formula.is_none() {
                progress.formula = stored();
            }
        }
        stage.offer(progress.best.clone());
        Ok(place)
    }
}

#[derive(Default)]
pub(crate) struct Session {
    pub(super) cluster: Option<&'static Cluster>,
    ranks: usize,
    searches: AtomicUsize,
    carried: Vec<Carried>,
    /// The fingerprints of the stages that one engine has begun alone.
    single: Vec<String>,
    /// Whether rank 0 is in a stage, and so has something to save if the run is stopped.
    pub(super) is_serving: AtomicBool,
    pub(super) books: Mutex<Books>,
    pub(super) spool: Mutex<Option<Box<dyn Spool>>>,
    /// In a cluster, the text that this rank has produced since its last account.
    pub(super) held: Mutex<Vec<u8>>,
}

impl Session {
    /// Takes up the checkpoint's state if it has one, which must be of the `run` with this fingerprint. `method` names the
    /// options that decide which clauses are searched.
    pub(crate) fn new(
        cluster: Option<&'static Cluster>,
        checkpoint: Option<Checkpoint>,
        run: String,
        method: String,
    ) -> Result<Self> {
        let saved = checkpoint.as_ref().map(|checkpoint| checkpoint.load(&run)).transpose()?.flatten();
        let mut state = saved.unwrap_or(State { run, ..State::default() });
        let is_same_method = state.method.as_ref() == Some(&method);
        state.method = Some(method);
        let mut carried = Vec::new();
        for stage in state.stages.iter().filter(|_| is_same_method) {
            if let (Some(number), Some(formula)) = (stage.number, &stage.formula) {
                carried.push(Carried { number, fingerprint: stage.fingerprint.clone(), formula: formula.clone() });
            }
        }
        let single = state.stages.iter().filter(|stage| stage.tracks.is_none() && !stage.open.is_empty());
        let mut single: Vec<String> = single.map(|stage| stage.fingerprint.clone()).collect();
        if let Some(cluster) = cluster {
            let shared = cluster.share_input(|| Ok(serde_json::to_vec(&(&carried, &single)).unwrap_or_default()))?;
            (carried, single) =
                serde_json::from_slice(&shared).map_err(|error| Error::io("a message", error.into()))?;
        }
        let books = Mutex::new(Books { state, checkpoint, is_same_method });
        Ok(Self { cluster, ranks: cluster.map_or(1, Cluster::size), carried, single, books, ..Self::default() })
    }

    /// The number of the run's next search. One that turns out to need no stage has a number too.
    pub(crate) fn next_number(&self) -> usize {
        self.searches.fetch_add(1, Relaxed)
    }

    /// The formula that this search was begun on, if the checkpoint has it.
    pub(crate) fn carried(&self, number: usize) -> Option<&Carried> {
        self.carried.iter().find(|carried| carried.number == number)
    }

    /// The error for a checkpoint that cannot be resumed.
    pub(crate) fn refusal(&self, cause: &str) -> Error {
        lock(&self.books).refusal(cause)
    }

    /// Whether ending the process now would lose what a stop saves, here or on rank 0.
    pub(crate) fn has_unsaved_work(&self) -> bool {
        self.cluster.is_some() || self.is_serving.load(Relaxed)
    }

    /// Whether the checkpoint has a search of this formula that one engine has begun alone, and should end.
    pub(crate) fn has_single_search(&self, fingerprint: &str) -> bool {
        self.single.iter().any(|known| known == fingerprint)
    }

    pub(crate) fn rank(&self) -> usize {
        self.cluster.map_or(0, Cluster::rank)
    }

    pub(crate) fn ranks(&self) -> usize {
        self.ranks
    }

    /// The bytes of output that an earlier run has left, and whether it had searched everything that it had begun.
    pub(crate) fn resumed_output(&self) -> (u64, bool) {
        let state = &lock(&self.books).state;
        (state.output, state.stages.last().is_some_and(|stage| stage.open.is_empty()))
    }

    /// Sends a listing to `spool`, which starts with `opening` unless it has been begun before.
    pub(crate) fn list_to(&self, mut spool: Box<dyn Spool>, opening: &str) -> Result<()> {
        if spool.length() == 0 {
            spool.append(opening.as_bytes())?;
        }
        lock(&self.books).state.output = spool.length();
        *lock(&self.spool) = Some(spool);
        Ok(())
    }

    /// Takes whole lines of the listing, from any thread.
    pub(crate) fn write(&self, text: &[u8]) -> Result<()> {
        if self.cluster.is_none() {
            return self.append(text);
        }
        let mut held = lock(&self.held);
        if held.len() + text.len() > MAX_HELD_BYTES {
            return Err(Error::TooLarge(
                "a rank has found over 1 GiB of lines at one go; list cubes, without --expand".into(),
            ));
        }
        held.extend_from_slice(text);
        Ok(())
    }

    pub(super) fn append(&self, text: &[u8]) -> Result<()> {
        lock(&self.spool).as_mut().map_or(Ok(()), |spool| spool.append(text))
    }

    /// Ends the listing. A run that was cut short and has a checkpoint leaves its lines for the next run.
    pub(crate) fn finish_listing(&self, complete: bool) -> Result<()> {
        let books = lock(&self.books);
        let Some(mut spool) = lock(&self.spool).take() else { return Ok(()) };
        if !complete && books.checkpoint.is_some() {
            return spool.truncate(books.state.output);
        }
        // The closing lines and the renaming can be done again from this state.
        books.checkpoint.iter().try_for_each(|checkpoint| spool.sync().and_then(|()| checkpoint.save(&books.state)))?;
        spool.append(&std::mem::take(&mut *lock(&self.held)))?;
        spool.commit()
    }

    /// The answer has been given, so the checkpoint goes.
    pub(crate) fn finish(&self) -> Result<()> {
        lock(&self.books).checkpoint.take().map_or(Ok(()), Checkpoint::remove)
    }
}
