"""Writes sums and tests to the compiled model. Whatever is wrong is refused first, so that the model stays usable.

Each variable that is made here follows from those that it is made for, so none adds a solution.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from . import _core

MAX_MAGNITUDE = 2**61
# The most pairs of values that a product, or the working out of a sum's values, may go through.
MAX_PAIRS = 1_000_000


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


class Test(NamedTuple):
    """That a variable equals a value, or is at most that; or unless it `holds`, the opposite."""

    variable: int
    is_equality: bool
    value: int
    holds: bool

    def negated(self) -> Test:
        return self._replace(holds=not self.holds)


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
        self.domains: list[list[int]] = []
        # How to work out each variable that follows from earlier ones, for solutions found before it was made.
        self.rules: dict[int, Callable[[list[int]], int]] = {}
        self._results: dict[tuple[Callable[..., int], tuple[int, ...]], int] = {}
        self._size = 0
        self._origins: list[Origin] = []
        self._numbers: dict[Origin, int] = {}

    def copy(self) -> Builder:
        twin = copy.copy(self)
        twin.core = self.core.copy()
        twin.domains = self.domains.copy()
        twin.rules = self.rules.copy()
        twin._results = self._results.copy()
        twin._origins = self._origins.copy()
        twin._numbers = self._numbers.copy()
        return twin

    def adopt(self, owner: Builder, variable: int) -> int:
        """The number here of a variable of this model, of a copy, or of what this was copied from."""
        origin = owner._origins[variable]
        if origin not in self._numbers:
            if origin.remake is None:
                raise ForeignError
            self._numbers[origin] = origin.remake(self)
        return self._numbers[origin]

    def adopt_sum(self, owner: Builder, total: Sum) -> Sum:
        return Sum(tuple((weight, self.adopt(owner, variable)) for weight, variable in total.terms), total.constant)

    def variable(self, name: str, values: Sequence[int], remake: Callable[[Builder], int] | None = None) -> int:
        if len(values[: _core.MAX_VALUES + 1]) > _core.MAX_VALUES - self._size:
            raise ValueError(f"with {name!r} the domains would hold more than {_core.MAX_VALUES} values")
        domain = sorted(set(values))
        if max(map(abs, domain[:1] + domain[-1:]), default=0) > MAX_MAGNITUDE:
            raise ValueError(f"the values of {name!r} must stay within 2**61 of 0")
        number = self.core.variable(name, domain)
        self.domains.append(domain)
        self._size += len(domain)
        self._origins.append(Origin(remake))
        self._numbers[self._origins[-1]] = number
        return number

    def checked(self, total: Sum) -> Sum:
        """The sum, collected, if it cannot overflow."""
        total = total.collected()
        reaches = (abs(weight) * max([1, *map(abs, self._ends(variable))]) for weight, variable in total.terms)
        if abs(total.constant) + sum(reaches) > MAX_MAGNITUDE:
            raise ValueError("a sum must stay within 2**61 of 0")
        return total

    def _ends(self, variable: int) -> list[int]:
        return self.domains[variable][:1] + self.domains[variable][-1:]

    def plain(self, total: Sum) -> int:
        """A variable that equals the sum."""
        total = self.checked(total)
        if total.constant == 0 and [weight for weight, _ in total.terms] == [1]:
            return total.terms[0][1]
        if len(total.terms) <= 2 and prod(len(self.domains[variable]) for _, variable in total.terms) <= 2500:
            weights, variables = [term[0] for term in total.terms], [term[1] for term in total.terms]
            return self.function(lambda *values: total.constant + sum(map(int.__mul__, weights, values)), variables)
        # The equation below has the sum on both sides.
        self.checked(total.times(2))
        values = {total.constant}
        for weight, variable in total.terms:
            if len(values) * len(self.domains[variable]) > MAX_PAIRS:
                raise ValueError(f"this sum has too many values to stand where a variable is needed: over {MAX_PAIRS}")
            values = {value + weight * own for value in values for own in self.domains[variable]}
        result = self.variable("sum", list(values), lambda other: other.plain(other.adopt_sum(self, total)))
        self.rules[result] = total.value
        self.compare(total.plus(single(result).times(-1)), True, True, None)
        return result

    def function(self, function: Callable[..., int], operands: list[int]) -> int:
        """A variable that is this function of the others."""
        if (known := self._results.get((function, tuple(operands)))) is not None:
            return known
        domains = [self.domains[operand] for operand in operands]
        if prod(map(len, domains)) > MAX_PAIRS:
            raise ValueError(f"the operands can have at most {MAX_PAIRS} combinations of values")
        rows = [[*values, function(*values)] for values in product(*domains)]

        def remake(other: Builder) -> int:
            return other.function(function, [other.adopt(self, operand) for operand in operands])

        result = self.variable("result", [row[-1] for row in rows], remake)
        self.core.table([*operands, result], rows, True)
        self.rules[result] = lambda values: function(*(values[operand] for operand in operands))
        self._results[function, tuple(operands)] = result
        return result

    def test(self, total: Sum, is_equality: bool, holds: bool) -> Test | None:
        """A collected sum's comparison with 0, if it is about one variable."""
        if len(total.terms) != 1:
            return None
        ((weight, variable),), constant = total
        if is_equality:
            return Test(variable, True, -constant // weight if constant % weight == 0 else 2 * MAX_MAGNITUDE, holds)
        if weight > 0:
            return Test(variable, False, -constant // weight, holds)
        return Test(variable, False, (constant - 1) // -weight, not holds)

    def clause(self, tests: list[Test]) -> None:
        self.core.cardinality(list(tests), 1, len(tests))

    def compare(self, total: Sum, is_equality: bool, holds: bool, guard: Test | None) -> None:
        """Where the guard holds, whether the sum is 0, or at most 0, is `holds`."""
        total = self.checked(total)
        weights, variables = [term[0] for term in total.terms], [term[1] for term in total.terms]
        if test := self.test(total, is_equality, holds):
            self.clause([test, guard.negated()] if guard else [test])
        elif not guard and is_equality and not holds and sorted(weights) == [-1, 1]:
            self.core.all_different(variables, [total.constant if weight > 0 else 0 for weight in weights])
        elif not guard and (holds or not is_equality) and self._counts(total):
            tests = [Test(variable, True, 1, weight > 0) for weight, variable in total.terms]
            bound = weights.count(-1) - total.constant
            least, most = (bound if is_equality else 0, bound) if holds else (bound + 1, len(tests))
            self.core.cardinality(list(tests), *((max(least, 0), most) if most >= 0 else (len(tests) + 1,) * 2))
        else:
            self.core.linear(guard, (list(total.terms), total.constant), is_equality, holds)

    def _counts(self, total: Sum) -> bool:
        return all(abs(weight) == 1 and self.domains[variable] == [0, 1] for weight, variable in total.terms)
