"""Why there is no solution."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Citation(NamedTuple):
    """A constraint in the terms of its input."""

    number: int
    """Its place among the input's clauses or constraints, counted from 1."""
    line: int | None
    """Its line in the file, or in the program that has added it to a `Model`."""
    text: str
    """What it says, or the name that it was given."""


@dataclass(frozen=True)
class Explanation:
    """Assumptions and constraints that cannot all hold, although any fewer of them can. `str` lays them out."""

    assumptions: Sequence[Any]
    """A formula's literals, a model's constraints, or a problem's assumptions as text."""
    constraints: Sequence[Citation]
    """In the order of the input."""
    needs_optimum: bool = False
    """Whether they can hold together after all, but not in a best solution of the problem."""
    _assumed: Sequence[str] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        rows = [("assumed", text) for text in self._assumed]
        rows += [("optimum", "the solution is a best one")] if self.needs_optimum else []
        rows += [
            (f"constraint {number}" if line is None else f"line {line}", text)
            for number, line, text in self.constraints
        ]
        if not rows:
            return "there is no solution, even without any assumption or constraint"
        width = max(len(place) for place, _ in rows)
        return "\n".join(["these cannot hold together:", *(f"{place:{width}}  {text}" for place, text in rows)])
