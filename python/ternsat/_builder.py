"""Keeps track of a model's variables: which are the same in its copies, and how those that follow from others do so.

The compiled model lowers every expression, and refuses what is wrong before it has changed anything.
"""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple

from . import _core

MAX_MAGNITUDE = 2**61

# What the compiled model knows by these names. They give values to results that were made after a solution was found.
_FUNCTIONS: dict[str, Callable[..., int]] = {
    "sum": operator.pos,
    "absolute": abs,
    "power": operator.pow,
    "product": operator.mul,
    "quotient": operator.floordiv,
    "remainder": operator.mod,
    "maximum": lambda *items: max(items),
    "minimum": lambda *items: min(items),
}


class Sum(NamedTuple):
    """Weights with the numbers of their variables, and a constant."""

    terms: tuple[tuple[int, int], ...]
    constant: int

    def plus(self, other: Sum) -> Sum:
        return Sum(self.terms + other.terms, self.constant + other.constant)

    def times(self, factor: int) -> Sum:
        return Sum(tuple((weight * factor, variable) for weight, variable in self.terms), self.constant * factor)

    def collected(self) -> Sum:
        """With each variable once, and none with weight 0."""
        weights: dict[int, int] = {}
        for weight, variable in self.terms:
            weights[variable] = weights.get(variable, 0) + weight
        return Sum(tuple((weight, variable) for variable, weight in weights.items() if weight), self.constant)

    def value(self, values: Sequence[int]) -> int:
        return self.constant + sum(weight * values[variable] for weight, variable in self.terms)


def single(variable: int) -> Sum:
    return Sum(((1, variable),), 0)


class ForeignError(ValueError):
    def __init__(self) -> None:
        super().__init__("the variable belongs to another model")


class Origin:
    """What makes a variable the same one in a model and in its copies, where it may have other numbers."""

    def __init__(self, remake: Callable[[Builder], int] | None) -> None:
        # Makes a variable that follows from others in a model that has those, but was copied before it was made.
        self.remake = remake


class Builder:
    def __init__(self) -> None:
        self.core = _core.Model()
        # How to work out each variable that follows from earlier ones, for solutions found before it was made.
        self.rules: dict[int, Callable[[list[int]], int]] = {}
        # A variable without one is the compiled model's own, and no expression names it.
        self.origins: dict[int, Origin] = {}
        self._results: dict[tuple[str, tuple[Sum, ...]], int] = {}
        self._numbers: dict[Origin, int] = {}

    def copy(self) -> Builder:
        twin = copy.copy(self)
        twin.core = self.core.copy()
        twin.rules = self.rules.copy()
        twin.origins = self.origins.copy()
        twin._results = self._results.copy()
        twin._numbers = self._numbers.copy()
        return twin

    def adopt(self, owner: Builder, variable: int) -> int:
        """The number here of a variable of this model, of a copy, or of what this was copied from."""
        origin = owner.origins[variable]
        if origin not in self._numbers:
            if origin.remake is None:
                raise ForeignError
            self._numbers[origin] = origin.remake(self)
        return self._numbers[origin]

    def adopt_sum(self, owner: Builder, total: Sum) -> Sum:
        return Sum(tuple((weight, self.adopt(owner, variable)) for weight, variable in total.terms), total.constant)

    def register(self, number: int, remake: Callable[[Builder], int] | None = None) -> int:
        """Takes note of a new variable of the compiled model."""
        self.origins[number] = Origin(remake)
        self._numbers[self.origins[number]] = number
        return number

    def checked(self, total: Sum) -> Sum:
        """The sum, collected, if it cannot overflow."""
        total = total.collected()
        if any(abs(number) > MAX_MAGNITUDE for number in (total.constant, *(weight for weight, _ in total.terms))):
            raise ValueError("a sum must stay within 2**61 of 0")
        self.core.ends(total)
        return total

    def plain(self, total: Sum) -> int:
        """A variable that equals the sum."""
        total = total.collected()
        if total.constant == 0 and [weight for weight, _ in total.terms] == [1]:
            return total.terms[0][1]
        return self.function("sum", [total])

    def function(self, name: str, operands: Sequence[Sum]) -> int:
        """A variable that is the named function of the sums."""
        sums = tuple(map(self.checked, operands))
        if (known := self._results.get((name, sums))) is not None:
            return known

        def remake(other: Builder) -> int:
            return other.function(name, [other.adopt_sum(self, total) for total in sums])

        result = self._results[name, sums] = self.register(self.core.function(name, sums), remake)
        self.rules[result] = lambda values: _FUNCTIONS[name](*(total.value(values) for total in sums))
        return result
