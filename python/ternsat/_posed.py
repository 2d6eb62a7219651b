"""A problem under assumptions and a projection, and its solutions."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from . import _core
from ._arguments import equation, items, refusal, warn
from ._explanation import Citation, Explanation

Value = int | str
Assumptions = Mapping[Any, Value] | Iterable[str]


def _plain(number: Fraction | None) -> int | Fraction | None:
    return number.numerator if number is not None and number.denominator == 1 else number


class ProblemSolution(Mapping[str, Value]):
    """A solution of a `Problem`: each variable's value by its name. `str` gives it as the command prints it."""

    def __init__(self, presented: _core._Presented) -> None:
        values, self._text, self._json, self._objective, self._bound = presented
        self._values = dict(values)

    @property
    def data(self) -> Any:
        """The solution in the problem's own shape, such as a Sudoku's rows. It is `solution` in the command's JSON."""
        return json.loads(self._json)

    @property
    def objective(self) -> int | Fraction | None:
        """The objective's value, if the problem has one."""
        return _plain(self._objective)

    @property
    def bound(self) -> int | Fraction | None:
        """The best value that the objective can have, as far as that has been proved."""
        return _plain(self._bound)

    @property
    def gap(self) -> int | Fraction | None:
        """The distance between the objective and its bound. It is 0 for a solution that is proved best."""
        return None if self._objective is None or self._bound is None else _plain(abs(self._objective - self._bound))

    def __getitem__(self, name: object) -> Value:
        """A vertex or a set is a key too."""
        return self._values[str(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def __repr__(self) -> str:
        return f"ProblemSolution({self._values})"

    def __reduce__(self) -> tuple[type[ProblemSolution], tuple[_core._Presented]]:
        return ProblemSolution, ((list(self._values.items()), self._text, self._json, self._objective, self._bound),)


def _names(given: Iterable[object], wanted: str) -> list[str]:
    names = []
    for name in items(given, wanted):
        if not isinstance(name, str):
            raise refusal(wanted, name, "a problem's variables go by name, and `count_each` lists them")
        names.append(name)
    return names


def _assumed(assume: Mapping[str, Value] | Iterable[object]) -> list[tuple[str, str, bool]]:
    if not isinstance(assume, Mapping):
        return list(map(equation, _names(assume, "assumptions such as 'x=3'")))
    names = map(str, assume)
    texts = (str(value).lower() if isinstance(value, bool) else str(value) for value in assume.values())
    return [(name, text, True) for name, text in zip(names, texts, strict=True)]


class Posed:
    """It has the methods of `Loaded`, so that a verb need not know what a file holds."""

    def __init__(
        self, problem: _core.Problem, assume: Iterable[object], project: Iterable[object] | None, search: _core.Search
    ) -> None:
        self._problem = problem.narrowed(_assumed(assume), None if project is None else _names(project, "names"))
        self._search = search

    def solve(self) -> ProblemSolution | None:
        try:
            found = self._problem.solve(self._search)
        except BaseException as stop:
            if vars(stop).get("solution"):
                vars(stop)["solution"] = ProblemSolution(vars(stop)["solution"])
            raise
        return None if found is None else ProblemSolution(found)

    def count(self) -> int:
        return self._problem.count(self._search)

    def solutions(self) -> Iterator[ProblemSolution]:
        return map(ProblemSolution, self._problem.stream(self._search))

    def sample(self, size: int) -> list[ProblemSolution]:
        return list(map(ProblemSolution, self._problem.sample(size, self._search)))

    def count_each(self) -> dict[str, dict[Value, int]]:
        return {name: dict(counts) for name, counts in self._problem.count_each(self._search)}

    def backbone(self) -> dict[str, list[Value]] | None:
        possible = self._problem.backbone(self._search)
        return None if possible is None else dict(possible)

    def explain(self) -> Explanation | None:
        reasons = self._problem.explain(self._search)
        if reasons is None:
            return None
        _, assumed, constraints, needs_optimum, may_have_needless = reasons
        if may_have_needless:
            warn("some of these constraints may be needless: they bound a variable, and could not be left out")
        return Explanation(assumed, [Citation(*cited) for cited in constraints], needs_optimum, assumed)

    def compile(self) -> _core.Problem:
        return self._problem.compile(self._search)
