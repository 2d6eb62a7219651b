//! An iterator over a search's results. The search runs a little ahead, and ends when the iterator is dropped.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use ternsat::Options;

use crate::numbers::Fraction;
use crate::search::{Job, Search};

/// Results that wait to be taken: at most this many, and at most about this many numbers in all.
const MAX_WAITING: (usize, usize) = (4096, 1 << 22);

/// A value of a problem's variable.
#[derive(IntoPyObject)]
pub(crate) enum Value {
    Number(i64),
    Name(String),
}

/// A problem's solution: its values by name, its text, its JSON, its objective and the bound on that.
pub(crate) type Presented = (Vec<(String, Value)>, String, String, Option<Fraction>, Option<Fraction>);

#[derive(IntoPyObject)]
pub(crate) enum Row {
    Numbers(Vec<i64>),
    Solution(Presented),
}

/// What one result stands for.
pub(crate) type Rows = Box<dyn Iterator<Item = Row> + Send>;

pub(crate) fn only(row: Row) -> Rows {
    Box::new(std::iter::once(row))
}

#[pyclass]
pub(crate) struct Stream {
    /// `None` once it has failed. The lock is never contended: it only makes the type shareable.
    state: Mutex<Option<(Job<Rows>, Rows)>>,
}

impl Stream {
    /// A row has about `width` numbers.
    pub(crate) fn start(
        search: &Search,
        width: usize,
        work: impl FnOnce(&Options, &(dyn Fn(Rows) -> ControlFlow<()> + Sync)) -> ternsat::Result<()> + Send + 'static,
    ) -> PyResult<Self> {
        let job = search.start((MAX_WAITING.1 / width.max(1)).clamp(1, MAX_WAITING.0), |options, _, send| {
            work(options, &|rows| if send(rows) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        Ok(Self { state: Mutex::new(Some((job, Box::new(std::iter::empty())))) })
    }
}

#[pymethods]
impl Stream {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Row>> {
        let state = self.state.get_mut().unwrap_or_else(PoisonError::into_inner);
        // Ending quietly would pass a part of the solutions off as all of them.
        let (job, rows) =
            state.as_mut().ok_or_else(|| PyRuntimeError::new_err("this search was stopped before its end"))?;
        let mut next = || loop {
            job.check(py)?;
            if let Some(row) = rows.next() {
                return Ok(Some(row));
            }
            let Some(more) = job.next(py)? else { return Ok(None) };
            *rows = more;
        };
        next().inspect_err(|_| *state = None)
    }
}
