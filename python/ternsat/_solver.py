"""An incremental solver that stands in for PySAT's."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from typing import Any

from . import _core
from ._arguments import integers, unencoded
from ._pysat import is_formula
from ._sources import checked_clause

# After so many models, one listing of the rest is faster than a search for each.
MODELS_BY_SEARCH = 64


class Solver:
    """A clause-learning solver that keeps what it has learnt, with the methods of `pysat.solvers.Solver`.

    `bootstrap_with` is clauses, or a PySAT formula. `name`, `use_timer` and `incr` are taken so that a script can
    switch by its import: there is one solver, which always keeps the time and is incremental. It writes no proof.

    >>> with Solver(bootstrap_with=[[-1, 2], [-2, 3]]) as solver:
    ...     solver.solve(assumptions=[1]), solver.get_model()
    ...     solver.solve(assumptions=[1, -3]), solver.get_core()
    (True, [1, 2, 3])
    (False, [1, -3])
    """

    def __init__(
        self,
        name: str = "ternsat",
        bootstrap_with: Iterable[Iterable[int]] | None = None,
        use_timer: bool = False,
        *,
        incr: bool = False,
        with_proof: bool = False,
    ) -> None:
        if not isinstance(name, str):
            raise TypeError("the first argument is a solver's name, as in PySAT; pass clauses as `bootstrap_with`")
        if with_proof:
            raise NotImplementedError("this solver writes no proof; the command `ternsat solve --proof` does")
        self._alive: _core.Solver | None = _core.Solver()
        self._status: bool | None = None
        # The model, or the failed assumptions.
        self._literals: list[int] = []
        self._last_seconds = 0.0
        self._all_seconds = 0.0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    @property
    def _solver(self) -> _core.Solver:
        if self._alive is None:
            raise RuntimeError("the solver has been deleted, by `delete` or at the end of its `with`")
        return self._alive

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """Adds a clause for good. With `no_return=False`, it solves, and says whether there still is a solution."""
        self._solver.add_clauses([checked_clause(clause)])
        return None if no_return else self._is_solvable()

    def append_formula(self, formula: Iterable[Iterable[int]], no_return: bool = True) -> bool | None:
        """Adds each of these clauses, as `add_clause` does."""
        if getattr(formula, "atmosts", None) or hasattr(formula, "soft"):
            raise NotImplementedError("the solver takes clauses alone; the functions take cardinality constraints")
        # Iterating over a PySAT formula gives its clauses.
        clauses = formula if is_formula(formula) else unencoded(formula, "clauses")
        self._solver.add_clauses(map(checked_clause, clauses))
        return None if no_return else self._is_solvable()

    def _is_solvable(self) -> bool:
        answer = self._solver.solve([], False)
        return answer is not None and answer[0]

    def _search(self, assumptions: Iterable[int], heeds_interrupt: bool) -> bool | None:
        self._status = None
        started = time.perf_counter()
        answer = self._solver.solve(integers(assumptions, "assumptions"), heeds_interrupt)
        self._last_seconds = time.perf_counter() - started
        self._all_seconds += self._last_seconds
        if answer is not None:
            self._status, self._literals = answer
        return self._status

    def solve(self, assumptions: Iterable[int] = ()) -> bool:
        """Whether there is a solution in which these literals hold."""
        return bool(self._search(assumptions, heeds_interrupt=False))

    def solve_limited(self, assumptions: Iterable[int] = (), expect_interrupt: bool = False) -> bool | None:
        """Like `solve`, but it gives `None` once another thread calls `interrupt`, whether that was expected or not."""
        return self._search(assumptions, heeds_interrupt=True)

    def interrupt(self) -> None:
        """Stops `solve_limited`, now and until `clear_interrupt`."""
        # A timer may well go off after the solver has been deleted.
        if self._alive:
            self._alive.set_interrupted(True)

    def clear_interrupt(self) -> None:
        """Lets `solve_limited` search again."""
        self._solver.set_interrupted(False)

    def get_status(self) -> bool | None:
        """The answer of the last search; `None` if it had none."""
        return self._status

    def get_model(self) -> list[int] | None:
        """If the last search has found a solution, a literal for each variable."""
        return list(self._literals) if self._status else None

    def get_core(self) -> list[int] | None:
        """If the last search has found no solution, assumptions that no solution has all of; `None` if it took none."""
        return list(self._literals) if self._status is False and self._literals else None

    def enum_models(self, assumptions: Iterable[int] = ()) -> Iterator[list[int]]:
        """Each solution once. As in PySAT, each is then forbidden by a clause, and clauses may be added meanwhile.

        `ternsat.solutions` is faster, and changes nothing.
        """
        assumed = integers(assumptions, "assumptions")
        undisturbed = 0
        while self.solve(assumed):
            models: Iterable[list[int]] = [list(self._literals)]
            if undisturbed >= MODELS_BY_SEARCH:
                models = self._solver.formula().stream(_core.Search(threads=1).assuming(assumed), True)
            for model in models:
                self._status, self._literals = True, list(model)
                self._solver.add_clauses([[-literal for literal in model]])
                size = self._solver.size()
                yield model
                undisturbed = undisturbed + 1 if self._solver.size() == size else 0
                if not undisturbed:
                    break

    def nof_vars(self) -> int:
        """The largest variable so far."""
        return self._solver.size()[0]

    def nof_clauses(self) -> int:
        """The number of clauses that have been added."""
        return self._solver.size()[1]

    def supports_atmost(self) -> bool:
        """False, since it takes clauses alone."""
        return False

    def time(self) -> float:
        """The seconds that the last search took."""
        return self._last_seconds

    def time_accum(self) -> float:
        """The seconds that all searches took."""
        return self._all_seconds

    def delete(self) -> None:
        """Frees the clauses. It cannot be used afterwards."""
        self._alive = self._status = None

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *exception: Any) -> None:
        self.delete()
