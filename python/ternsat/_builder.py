"""Keeps track of a model's variables: which are the same in its copies, and how those that follow from others do so.

The compiled model lowers every expression, and refuses what is wrong before it has changed anything.
"""

from __future__ import annotations

import copy
import operator
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

from . import _core
from ._arguments import caller

MAX_MAGNITUDE = 2**61
# That of the steps in a pickle.
VERSION = 1
# A text names so many terms of a sum, and goes so deep into what is nested.
MAX_TERMS = 12
MAX_DEPTH = 4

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
_OPERATORS = {"power": "**", "product": "*", "quotient": "//", "remainder": "%"}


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


# What a large model keeps is made of plain tuples, since the garbage collector stops looking at those.
# A condition on one variable: a sum over it, whether that is to be 0 or else at most 0, and whether that holds.
Test = tuple[tuple[tuple[tuple[int, int], ...], int], bool, bool]
# A call that has changed the compiled model: its method, its arguments, and the place of the statement that it is a
# part of. One that defines a variable is of none.
Step = tuple[str, tuple[Any, ...], int | None]
# What the user has stated at one time, for an explanation to cite: its line, and its name, its constraint, or the name
# of a method with the sums that it was given.
Statement = tuple[int | None, object]


def is_true(variable: int) -> Test:
    return (((1, variable),), -1), True, True


def negated(test: Test) -> Test:
    return test[0], test[1], not test[2]


def listed(texts: Sequence[str], separator: str) -> str:
    return separator.join([*texts[:MAX_TERMS], "..."] if len(texts) > MAX_TERMS else texts)


class ForeignError(ValueError):
    def __init__(self) -> None:
        super().__init__("the variable belongs to another model")


class Definition(Protocol):
    """How a variable follows from earlier ones."""

    def inputs(self) -> Iterator[tuple[Builder, int]]:
        """Those earlier variables, each with its model."""

    def remake(self, other: Builder) -> int:
        """Makes the variable in a model that has those, but was copied before it was made."""

    def value(self, values: list[int]) -> int:
        """Its value in a solution that was found before it was made."""

    def text(self, depth: int) -> str: ...


class Result:
    """The definition of a variable that is the named function of some sums."""

    def __init__(self, builder: Builder, name: str, operands: tuple[Sum, ...]) -> None:
        self._builder = builder
        self._name = name
        self._operands = operands

    def inputs(self) -> Iterator[tuple[Builder, int]]:
        return ((self._builder, variable) for total in self._operands for _, variable in total.terms)

    def remake(self, other: Builder) -> int:
        return other.function(self._name, [other.adopt_sum(self._builder, total) for total in self._operands])

    def value(self, values: list[int]) -> int:
        return _FUNCTIONS[self._name](*(total.value(values) for total in self._operands))

    def text(self, depth: int) -> str:
        texts = [self._builder.text(total, depth + 1) for total in self._operands[: MAX_TERMS + 1]]
        if self._name in _OPERATORS:
            return (
                "(" + f" {_OPERATORS[self._name]} ".join(f"({text})" if " " in text else text for text in texts) + ")"
            )
        return {"sum": "", "absolute": "abs"}.get(self._name, self._name) + f"({listed(texts, ', ')})"


class Origin(NamedTuple):
    # What makes a variable the same one in a model, in its copies and in its pickles, where it may have other numbers.
    token: bytes
    name: str
    definition: Definition | None


class Builder:
    def __init__(self) -> None:
        self.core = _core.Model()
        # Taking them again makes the same compiled model, with the same numbers.
        self.steps: list[Step] = []
        self.statements: list[Statement] = []
        # A variable without one is the compiled model's own, and no expression names it.
        self.origins: dict[int, Origin] = {}
        self._statement: int | None = None
        self._results: dict[tuple[str, tuple[Sum, ...]], int] = {}
        self._numbers: dict[bytes, int] = {}

    def copy(self) -> Builder:
        twin = Builder.__new__(Builder)
        vars(twin).update((name, copy.copy(value)) for name, value in vars(self).items() if name != "core")
        twin.core = self.core.copy()
        return twin

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        return VERSION, {name: value for name, value in vars(self).items() if name != "core"}

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        if state[0] != VERSION:
            raise ValueError(f"this model is of version {state[0]}, and this ternsat reads version {VERSION}")
        vars(self).update(state[1])
        self.core, _ = self.replayed()

    def take(self, method: str, *arguments: Any) -> Any:
        """Changes the compiled model."""
        result = getattr(self.core, method)(*arguments)
        self.steps.append((method, arguments, self._statement))
        return result

    def replayed(self) -> tuple[_core.Model, list[list[tuple[int, int]]]]:
        """The compiled model made anew, and for each statement the ranges of its constraints in that."""
        core = _core.Model()
        ranges: list[list[tuple[int, int]]] = [[] for _ in self.statements]
        for method, arguments, statement in self.steps:
            start = core.constraints()
            getattr(core, method)(*arguments)
            if statement is not None:
                ranges[statement].append((start, core.constraints()))
        return core, ranges

    def state(self, subject: object, take_steps: Callable[[], Any]) -> Any:
        """Takes the steps as one statement."""
        self._statement = len(self.statements)
        self.statements.append((caller()[1], subject))
        try:
            return take_steps()
        finally:
            self._statement = None

    @contextmanager
    def defining(self) -> Iterator[None]:
        """The steps taken meanwhile are of no statement, since later ones may rely on them."""
        statement, self._statement = self._statement, None
        try:
            yield
        finally:
            self._statement = statement

    def adopt(self, owner: Builder, variable: int) -> int:
        """The number here of a variable of this model, of a copy, or of what this was copied from."""
        waiting = [owner.origins[variable]]
        while waiting:
            token, _, definition = waiting[-1]
            if token in self._numbers:
                waiting.pop()
            elif definition is None:
                raise ForeignError
            else:
                inputs = (builder.origins[number] for builder, number in definition.inputs())
                missing = [origin for origin in inputs if origin.token not in self._numbers]
                waiting += reversed(missing)
                if not missing:
                    self._numbers[token] = definition.remake(self)
        return self._numbers[owner.origins[variable].token]

    def adopt_sum(self, owner: Builder, total: Sum) -> Sum:
        return Sum(tuple((weight, self.adopt(owner, variable)) for weight, variable in total.terms), total.constant)

    def register(self, number: int, name: str, definition: Definition | None = None) -> int:
        """Takes note of a new variable of the compiled model."""
        self.origins[number] = Origin(os.urandom(16), name, definition)
        self._numbers[self.origins[number].token] = number
        return number

    def text(self, total: Sum, depth: int = 0) -> str:
        """The sum with the names of its variables. A long one is cut short."""
        if depth > MAX_DEPTH:
            return "..."
        parts = []
        for weight, variable in total.terms[:MAX_TERMS]:
            _, name, definition = self.origins[variable]
            factor = "" if abs(weight) == 1 else f"{abs(weight)} * "
            parts.append(f"{'-' if weight < 0 else '+'} {factor}{definition.text(depth) if definition else name}")
        if len(total.terms) > MAX_TERMS:
            parts.append("+ ...")
        if total.constant or not parts:
            parts.append(f"{'-' if total.constant < 0 else '+'} {abs(total.constant)}")
        text = " ".join(parts)
        return text[2:] if text.startswith("+") else f"-{text[2:]}"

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
        with self.defining():
            result = self.register(self.take("function", name, sums), name, Result(self, name, sums))
        self._results[name, sums] = result
        return result
