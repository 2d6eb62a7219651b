"""What the operators make of a model's variables: integer expressions, and constraints, which also count as 0 or 1."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import NoReturn, TypeVar

from ._arguments import items
from ._builder import MAX_DEPTH, MAX_TERMS, Builder, ForeignError, Sum, Test, is_true, listed, negated, single

Item = TypeVar("Item")
NOTHING = Sum((), 0)


def as_sum(builder: Builder, value: Expression | int) -> Sum:
    """Refuses what is no integer, or belongs to another model."""
    if not isinstance(value, Expression):
        return Sum((), operator.index(value))
    return (value if value._builder is builder else value._moved(builder))._sum()


def expressions(given: Iterable[Item], wanted: str) -> Iterable[Item]:
    """A mapping stands for its keys only if those are expressions, which are far more often its values."""
    if isinstance(given, Mapping) and all(isinstance(key, Expression) for key in given):
        return given
    return items(given, wanted)


def _home(first: Expression, second: Expression | int) -> Builder:
    """The model that has the variables of both. Where a copy's meet those of its original, that is the copy."""
    if not isinstance(second, Expression) or second._builder is first._builder:
        return first._builder
    try:
        second._moved(first._builder)
    except ForeignError:
        return second._builder
    return first._builder


def as_constraint(builder: Builder, value: Expression | bool) -> Constraint:
    """A constraint, a Boolean variable or a truth value."""
    if isinstance(value, bool):
        return _Junction(builder, [], is_any=not value)
    if isinstance(value, Constraint):
        return value if value._builder is builder else value._moved(builder)
    total = as_sum(builder, value)
    if isinstance(value, Variable) and builder.core.ends(total) == (0, 1):
        return _Comparison(builder, total.plus(Sum((), -1)), True, True)
    raise TypeError(
        "expected a constraint or a Boolean variable; compare an integer, as in `x != 0`, negate with `~`,"
        " and put parentheses round comparisons, as in `(x == 1) & (y == 1)`"
    )


def junction(builder: Builder, parts: Iterable[Expression | bool], is_any: bool) -> Constraint:
    """That one of the parts holds, or that all do."""
    flat: list[Constraint] = []
    for part in (as_constraint(builder, part) for part in expressions(parts, "constraints")):
        flat += part._parts if isinstance(part, _Junction) and part._is_any == is_any else [part]
    return _Junction(builder, flat, is_any)


class Expression:
    """An integer that depends on a model's variables.

    It has `+`, `-`, `*`, `//`, `%`, `abs`, and `**` by a constant, as for `int`. Comparing gives a `Constraint`.
    """

    def __init__(self, builder: Builder, total: Sum) -> None:
        self._builder, self._total = builder, total

    def _sum(self) -> Sum:
        return self._total

    def _moved(self, builder: Builder) -> Expression:
        """The same in another model, if that has its variables from a copying."""
        return Expression(builder, builder.adopt_sum(self._builder, self._total))

    def _apply(self, name: str, *operands: Expression | int) -> Expression:
        """The named function of the operands, of which this is one."""
        home = _home(self, operands[-1] if operands[0] is self else operands[0])
        sums = [as_sum(home, operand) for operand in operands]
        if name in ("quotient", "remainder"):
            low, high = home.core.ends(home.checked(sums[1]))
            if low == high == 0:
                raise ZeroDivisionError("integer division or modulo by zero")
            if low <= 0 <= high:
                raise ValueError("a divisor must be always positive or always negative, by the domains alone")
        return Expression(home, single(home.function(name, sums)))

    def _compared(self, is_equality: bool) -> Constraint:
        """That it is 0, or at most 0."""
        return _Comparison(self._builder, self._sum(), is_equality, True)

    def __add__(self, other: Expression | int) -> Expression:
        home = _home(self, other)
        return Expression(home, as_sum(home, self).plus(as_sum(home, other)))

    __radd__ = __add__

    def __neg__(self) -> Expression:
        return self * -1

    def __sub__(self, other: Expression | int) -> Expression:
        home = _home(self, other)
        return Expression(home, as_sum(home, self).plus(as_sum(home, other).times(-1)))

    def __rsub__(self, other: int) -> Expression:
        return -self + other

    def __mul__(self, other: Expression | int) -> Expression:
        if isinstance(other, Expression):
            return self._apply("product", self, other)
        return Expression(self._builder, self._sum().times(operator.index(other)))

    __rmul__ = __mul__

    def __floordiv__(self, divisor: Expression | int) -> Expression:
        return self._apply("quotient", self, divisor)

    def __rfloordiv__(self, dividend: int) -> Expression:
        return self._apply("quotient", dividend, self)

    def __mod__(self, divisor: Expression | int) -> Expression:
        return self._apply("remainder", self, divisor)

    def __rmod__(self, dividend: int) -> Expression:
        return self._apply("remainder", dividend, self)

    def __pow__(self, exponent: int) -> Expression:
        if isinstance(exponent, Expression):
            raise TypeError("the right side of ** must be a constant integer, and not depend on a variable")
        if not 0 <= operator.index(exponent) <= 64:
            raise ValueError("an exponent must be from 0 to 64")
        return self._apply("power", self, exponent)

    def __abs__(self) -> Expression:
        return self._apply("absolute", self)

    def __eq__(self, other: Expression | int) -> Constraint:  # type: ignore[override]
        return (self - other)._compared(is_equality=True)

    def __ne__(self, other: Expression | int) -> Constraint:  # type: ignore[override]
        return ~(self == other)

    def __le__(self, other: Expression | int) -> Constraint:
        return (self - other)._compared(is_equality=False)

    def __lt__(self, other: Expression | int) -> Constraint:
        return self + 1 <= other

    def __ge__(self, other: Expression | int) -> Constraint:
        return ~(self < other)

    def __gt__(self, other: Expression | int) -> Constraint:
        return ~(self <= other)

    def __and__(self, other: Expression | bool) -> Constraint:
        return junction(_home(self, other), [self, other], is_any=False)

    __rand__ = __and__

    def __or__(self, other: Expression | bool) -> Constraint:
        return junction(_home(self, other), [self, other], is_any=True)

    __ror__ = __or__

    def __xor__(self, other: Expression | bool) -> Constraint:
        home = _home(self, other)
        return as_constraint(home, self) != as_constraint(home, other)

    __rxor__ = __xor__

    def __invert__(self) -> Constraint:
        return as_constraint(self._builder, self)._negated()

    def implies(self, other: Expression | bool) -> Constraint:
        """That the other holds wherever this constraint or Boolean variable does."""
        return ~self | other

    def __repr__(self) -> str:
        return self._text(0)

    def _text(self, depth: int) -> str:
        return self._builder.text(self._total.collected(), depth)

    def __hash__(self) -> int:
        return id(self)

    def __deepcopy__(self, memo: object) -> Expression:
        """Its meaning never changes, and it serves its model's copies too."""
        return self

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "this has no truth value yet; write &, | and ~ for and, or and not, split `a < b < c` in two,"
            " and use the model's `maximum`, `minimum`, `any_of` and `all_of`"
        )


class Variable(Expression):
    """A variable of a `Model`. A Boolean one is also a constraint: that it is true."""

    def __init__(self, builder: Builder, number: int, name: str, is_boolean: bool) -> None:
        super().__init__(builder, single(number))
        self._number, self._name, self._is_boolean = number, name, is_boolean

    @property
    def name(self) -> str:
        """Its key in a `Solution`."""
        return self._name

    def _typed(self, value: int) -> int:
        return bool(value) if self._is_boolean else value

    def __repr__(self) -> str:
        return self._name


class Constraint(Expression, ABC):
    """A statement about a model's variables. It binds only once it is given to `Model.add`.

    It has `&`, `|`, `^`, `~` and `implies`. In arithmetic it is 1 where it holds and 0 elsewhere.
    """

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder, NOTHING)

    @abstractmethod
    def _negated(self) -> Constraint: ...

    @abstractmethod
    def _enforce(self, guard: Test | None) -> None:
        """Makes it hold wherever the guard does."""

    @abstractmethod
    def _holds(self, values: list[int]) -> bool: ...

    @abstractmethod
    def _moved(self, builder: Builder) -> Constraint: ...

    @abstractmethod
    def _inputs(self) -> Iterator[tuple[Builder, int]]: ...

    def _test(self) -> Test:
        return is_true(self._sum().terms[0][1])

    def _own_test(self) -> Test | None:
        """What it says, if that is a condition on one variable."""
        return None

    def _flat(self) -> Constraint:
        """The same, made of comparisons alone, so that it and its negation share whatever is nested."""
        return self

    def _sum(self) -> Sum:
        if not self._total.terms:
            flat = self._flat()
            with self._builder.defining():
                truth = self._builder.register(self._builder.take("variable", "truth", (0, 1)), "truth", _Truth(flat))
                flat._enforce(is_true(truth))
                flat._negated()._enforce(negated(is_true(truth)))
            self._total = single(truth)
        return self._total


class _Truth:
    """The definition of a variable that is 1 where a constraint holds."""

    def __init__(self, constraint: Constraint) -> None:
        self._constraint = constraint

    def inputs(self) -> Iterator[tuple[Builder, int]]:
        return self._constraint._inputs()

    def remake(self, other: Builder) -> int:
        return self._constraint._moved(other)._sum().terms[0][1]

    def value(self, values: list[int]) -> int:
        return self._constraint._holds(values)

    def text(self, depth: int) -> str:
        return f"({self._constraint._text(depth + 1)})"


class _Comparison(Constraint):
    def __init__(self, builder: Builder, difference: Sum, is_equality: bool, holds: bool) -> None:
        super().__init__(builder)
        self._difference, self._is_equality, self._truth = builder.checked(difference), is_equality, holds

    def _negated(self) -> Constraint:
        return _Comparison(self._builder, self._difference, self._is_equality, not self._truth)

    def _moved(self, builder: Builder) -> Constraint:
        difference = builder.adopt_sum(self._builder, self._difference)
        return _Comparison(builder, difference, self._is_equality, self._truth)

    def _inputs(self) -> Iterator[tuple[Builder, int]]:
        return ((self._builder, variable) for _, variable in self._difference.terms)

    def _enforce(self, guard: Test | None) -> None:
        self._builder.take("compare", guard, self._difference[:], self._is_equality, self._truth)

    def _holds(self, values: list[int]) -> bool:
        value = self._difference.value(values)
        return (value == 0 if self._is_equality else value <= 0) == self._truth

    def _test(self) -> Test:
        return self._own_test() or super()._test()

    def _own_test(self) -> Test | None:
        is_test = self._builder.core.is_test(self._difference, self._is_equality)
        return (self._difference[:], self._is_equality, self._truth) if is_test else None

    def _text(self, depth: int) -> str:
        terms, constant = self._difference
        left = Sum(tuple(term for term in terms if term[0] > 0), 0)
        right = Sum(tuple((-weight, variable) for weight, variable in terms if weight < 0), -constant)
        if self._is_equality:
            sign = "==" if self._truth else "!="
        elif constant == 1 or (not self._truth and not right.terms and constant):
            # Whole numbers let `a < b` be kept as `a + 1 <= b`, and `a >= b` as its negation.
            sign, right = "<" if self._truth else ">=", Sum(right.terms, right.constant + 1)
        else:
            sign = "<=" if self._truth else ">"
        return f"{self._builder.text(left, depth)} {sign} {self._builder.text(right, depth)}"


class _Junction(Constraint):
    def __init__(self, builder: Builder, parts: list[Constraint], is_any: bool) -> None:
        super().__init__(builder)
        self._parts, self._is_any = parts, is_any

    def _negated(self) -> Constraint:
        return _Junction(self._builder, [part._negated() for part in self._parts], not self._is_any)

    def _moved(self, builder: Builder) -> Constraint:
        return _Junction(builder, [part._moved(builder) for part in self._parts], self._is_any)

    def _inputs(self) -> Iterator[tuple[Builder, int]]:
        return (one for part in self._parts for one in part._inputs())

    def _enforce(self, guard: Test | None) -> None:
        if self._is_any:
            tests = [part._test() for part in self._parts] + ([negated(guard)] if guard else [])
            self._builder.take("clause", tuple(tests))
        else:
            for part in self._parts:
                part._enforce(guard)

    def _flat(self) -> Constraint:
        parts = [part if isinstance(part, _Comparison) else part == 1 for part in self._parts]
        return _Junction(self._builder, parts, self._is_any)

    def _holds(self, values: list[int]) -> bool:
        return (any if self._is_any else all)(part._holds(values) for part in self._parts)

    def _text(self, depth: int) -> str:
        if depth > MAX_DEPTH:
            return "..."
        if len(self._parts) < 2:
            return self._parts[0]._text(depth) if self._parts else str(not self._is_any)
        texts = [f"({part._text(depth + 1)})" for part in self._parts[: MAX_TERMS + 1]]
        return listed(texts, " | " if self._is_any else " & ")
