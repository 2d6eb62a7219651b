//! The incremental solver.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::task::Poll;
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use ternsat::{Answer, Error, Options, StopReason};

use crate::formula::{Formula, read_clauses};
use crate::search::{Search, TICK, exception};

/// Between two attempts to get at a solver that is busy.
const PAUSE: Duration = Duration::from_millis(1);

#[pyclass(frozen)]
#[derive(Default)]
pub(crate) struct Solver {
    solver: Arc<Mutex<ternsat::Solver>>,
    is_interrupted: AtomicBool,
}

fn lock(solver: &Mutex<ternsat::Solver>) -> MutexGuard<'_, ternsat::Solver> {
    solver.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Solver {
    /// While another thread searches, it waits without the GIL, so that the search can still be interrupted.
    fn at_rest(&self, py: Python<'_>) -> PyResult<MutexGuard<'_, ternsat::Solver>> {
        loop {
            match self.solver.try_lock() {
                Ok(solver) => return Ok(solver),
                Err(TryLockError::Poisoned(poisoned)) => return Ok(poisoned.into_inner()),
                Err(TryLockError::WouldBlock) => py.detach(|| thread::sleep(PAUSE)),
            }
            py.check_signals()?;
        }
    }

    fn answer(&self, py: Python<'_>, assumptions: Vec<i32>, heeds_interrupt: bool) -> PyResult<Option<Answer>> {
        let is_stopped = || heeds_interrupt && self.is_interrupted.load(Relaxed);
        if is_stopped() {
            return Ok(None);
        }
        // Most questions are answered in less time than a thread takes to start.
        let briefly = Options::new().assume(assumptions.clone()).timeout(TICK);
        match py.detach(|| lock(&self.solver).solve(&briefly)) {
            Err(Error::Stopped(stop)) if stop.reason == StopReason::Timeout => {}
            answer => return answer.map(Some).map_err(exception),
        }
        let solver = Arc::clone(&self.solver);
        let search = Search::default().assuming(assumptions);
        let mut job =
            search.start(1, move |options, _, send| lock(&solver).solve(options).map(|answer| _ = send(answer)))?;
        while !is_stopped() {
            if let Poll::Ready(answer) = job.poll(py)? {
                return Ok(answer);
            }
        }
        Ok(None)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add_clauses(&self, clauses: &Bound<'_, PyAny>) -> PyResult<()> {
        read_clauses(clauses, |literals| self.at_rest(clauses.py())?.add_clause(literals).map_err(exception))
    }

    /// Whether there is a solution, with its literals or else the failed assumptions; `None` after an interrupt.
    fn solve(
        &self,
        py: Python<'_>,
        assumptions: Vec<i32>,
        heeds_interrupt: bool,
    ) -> PyResult<Option<(bool, Vec<i32>)>> {
        py.check_signals()?;
        Ok(self.answer(py, assumptions, heeds_interrupt)?.map(|answer| match answer {
            Answer::Sat(model) => (true, model.literals().collect()),
            Answer::Unsat(failed) => (false, failed),
        }))
    }

    fn set_interrupted(&self, is_interrupted: bool) {
        self.is_interrupted.store(is_interrupted, Relaxed);
    }

    /// The numbers of variables and of clauses.
    fn size(&self, py: Python<'_>) -> PyResult<(usize, usize)> {
        let solver = self.at_rest(py)?;
        Ok((solver.cnf().variables(), solver.cnf().clauses().len()))
    }

    fn formula(&self, py: Python<'_>) -> PyResult<Formula> {
        Ok(self.at_rest(py)?.cnf().clone().into())
    }
}
