"""Finite-domain constraint problems."""

from __future__ import annotations

import builtins
import copy
import operator
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _core
from ._arguments import keys, ordered, warn
from ._builder import MAX_MAGNITUDE, MAX_TERMS, Builder, Sum, listed, single
from ._explanation import Citation, Explanation
from ._expressions import Constraint, Expression, Variable, as_constraint, as_sum, expressions, junction
from ._questions import Assumptions, CompiledModel, PosedModel, Projection, Questions, assumed, independent, pose
from ._results import Encoded, Snapshot
from ._settings import Settings, started

if TYPE_CHECKING:
    from typing_extensions import Unpack

Integer = Expression | int
Truth = Expression | bool
_Ends = tuple[int | None, int | None]


def _row(row: Iterable[int]) -> Iterable[int]:
    return expressions(ordered(row, "a row"), "a row")


def _flattened(given: Iterable[Truth | Iterable[Truth]]) -> Iterator[Truth]:
    for item in given:
        if isinstance(item, Iterable):
            yield from _flattened(expressions(item, "constraints"))
        else:
            yield item


def _cited(builder: Builder, place: int) -> Citation:
    line, subject = builder.statements[place]
    if isinstance(subject, tuple):
        method, sums = subject
        subject = f"{method}({listed([builder.text(total) for total in sums[: MAX_TERMS + 1]], ', ')})"
    return Citation(place + 1, line, str(subject))


class Model(Questions):
    """A finite-domain constraint problem. Searching it never changes it, and it may grow between searches.

    >>> model = Model()
    >>> x, y = model.int("x", range(1, 5)), model.int("y", range(1, 5))
    >>> model.add(x + 2 * y <= 7, x != y)
    >>> model.count()
    6
    >>> model.maximize(x * y)
    >>> model.solve()
    Solution({'x': 3, 'y': 2})
    """

    def __init__(self) -> None:
        self._builder = Builder()
        self._variables: dict[str, Variable] = {}
        self._objective: Sum | None = None

    def __copy__(self) -> Model:
        """A model that grows by itself from here on. The variables made so far serve both."""
        twin = type(self).__new__(type(self))
        vars(twin).update(vars(self))
        twin._builder, twin._variables, _ = independent(self._snapshot())
        return twin

    def __deepcopy__(self, memo: dict[builtins.int, object]) -> Model:
        twin = memo[id(self)] = self.__copy__()
        # What a subclass has added.
        for name in vars(self).keys() - {"_builder", "_variables", "_objective"}:
            vars(twin)[name] = copy.deepcopy(vars(self)[name], memo)
        return twin

    def int(
        self,
        name: str,
        values: Iterable[builtins.int] | None = None,
        *,
        low: builtins.int | None = None,
        high: builtins.int | None = None,
    ) -> Variable:
        """A new variable with these values, such as `range(1, 10)` or `{-1, 0, 5}`.

        Without them it has all values from `low` to `high`, both included. Either end may be left out.
        """
        if values is None:
            return self._declare(name, (low, high), is_boolean=False)
        if low is not None or high is not None:
            raise TypeError("give either the values, or `low` and `high`")
        if isinstance(values, range) and values and abs(values.step) == 1:
            return self._declare(name, (min(values[0], values[-1]), max(values[0], values[-1])), is_boolean=False)
        is_tuple = isinstance(values, tuple)
        try:
            given = list(map(operator.index, islice(values, _core.MAX_VALUES + 1)))
        except TypeError as error:
            raise TypeError(f"the values of {name!r} must be integers, such as range(5) or [0, 2]: {error}") from None
        if is_tuple and len(given) == 2 and given[0] + 1 < given[1]:
            low, high = given
            warn(
                f"the domain ({low}, {high}) of {name!r} is two values; write {{{low}, {high}}} if that is meant,"
                f" or range({low}, {high + 1}) for all from {low} to {high}"
            )
        return self._declare(name, given, is_boolean=False)

    def bool(self, name: str) -> Variable:
        """A new Boolean variable. In arithmetic it is 0 or 1."""
        return self._declare(name, (0, 1), is_boolean=True)

    def _declare(self, name: str, domain: _Ends | list[builtins.int], is_boolean: builtins.bool) -> Variable:
        if name in self._variables:
            raise ValueError(f"there already is a variable named {name!r}")
        if any(value is not None and abs(operator.index(value)) > MAX_MAGNITUDE for value in domain):
            raise ValueError(f"the values of {name!r} must stay within 2**61 of 0")
        take = self._builder.take
        number = take("interval", name, *domain) if isinstance(domain, tuple) else take("variable", name, domain)
        self._variables[name] = Variable(self._builder, self._builder.register(number, name), name, is_boolean)
        return self._variables[name]

    def add(self, *constraints: Truth | Iterable[Truth], name: str | None = None) -> None:
        """Makes each of these constraints or Boolean variables hold, also those in lists.

        With a `name`, an explanation takes them as one constraint, and calls it that. The other rules take one too.
        """
        parts = [as_constraint(self._builder, constraint) for constraint in _flattened(constraints)]
        for part in parts if name is None else [self.all_of(parts)]:
            self._builder.state(part if name is None else name, partial(part._enforce, None))

    def _state(self, name: str | None, subject: str, sums: Iterable[Sum], method: str, *arguments: object) -> Any:
        """Makes a rule hold, which an explanation calls by its name, or else `subject(sums)`."""
        return self._builder.state(name or (subject, list(sums)), partial(self._builder.take, method, *arguments))

    def any_of(self, constraints: Iterable[Truth]) -> Constraint:
        """The constraint that at least one of these holds."""
        return junction(self._builder, constraints, is_any=True)

    def all_of(self, constraints: Iterable[Truth]) -> Constraint:
        """The constraint that each of these holds."""
        return junction(self._builder, constraints, is_any=False)

    def _sums(self, items: Iterable[Integer]) -> list[Sum]:
        given = expressions(ordered(items, "expressions"), "expressions")
        return [self._builder.checked(as_sum(self._builder, item)) for item in given]

    def _plain(self, items: Iterable[Integer]) -> list[builtins.int]:
        return [self._builder.plain(total) for total in self._sums(items)]

    def all_different(self, items: Iterable[Integer], *, name: str | None = None) -> None:
        """Makes the items all differ."""
        sums = [self._builder.checked(as_sum(self._builder, item)) for item in expressions(items, "expressions")]
        variables = [self._builder.plain(Sum(total.terms, 0)) for total in sums]
        self._state(name, "all_different", sums, "all_different", variables, [total.constant for total in sums])

    def allowed(
        self, items: Iterable[Integer], rows: Iterable[Iterable[builtins.int]], *, name: str | None = None
    ) -> None:
        """Makes the items take the values of one of the rows."""
        self._table(items, rows, name, allowed=True)

    def forbidden(
        self, items: Iterable[Integer], rows: Iterable[Iterable[builtins.int]], *, name: str | None = None
    ) -> None:
        """Makes the items take the values of none of the rows."""
        self._table(items, rows, name, allowed=False)

    def _table(
        self, items: Iterable[Integer], rows: Iterable[Iterable[builtins.int]], name: str | None, allowed: builtins.bool
    ) -> None:
        variables = self._plain(items)
        given = islice(expressions(keys(rows, "rows"), "rows"), _core.MAX_VALUES + 1)
        table = [list(row if type(row) in (list, tuple) else _row(row)) for row in given]
        if len(table) > _core.MAX_VALUES or any(len(row) != len(variables) for row in table):
            raise ValueError(f"each row must have {len(variables)} values, and there can be {_core.MAX_VALUES} rows")
        self._state(
            name, "allowed" if allowed else "forbidden", map(single, variables), "table", variables, table, allowed
        )

    def circuit(self, successors: Iterable[Integer], *, name: str | None = None) -> None:
        """Makes one cycle pass through all nodes, going from each node `i` to `successors[i]`. Nodes count from 0."""
        variables = self._plain(successors)
        self._state(name, "circuit", map(single, variables), "circuit", variables)

    def element(self, index: Integer, items: Iterable[Integer]) -> Expression:
        """`items[index]`. The index counts from 0, and is from now on kept within the items."""
        operands = self._sums([index]) + self._sums(items)
        # Since it binds the index, an explanation may have to cite it.
        result = self._state(None, "element", operands, "function", "element", operands)
        return Expression(self._builder, single(self._builder.register(result, "element(...)")))

    def maximum(self, items: Iterable[Integer]) -> Expression:
        """The greatest of the items, of which there must be one."""
        return self._extreme("maximum", items)

    def minimum(self, items: Iterable[Integer]) -> Expression:
        """The least of the items, of which there must be one."""
        return self._extreme("minimum", items)

    def _extreme(self, name: str, items: Iterable[Integer]) -> Expression:
        sums = [as_sum(self._builder, item) for item in expressions(items, "expressions")]
        return Expression(self._builder, single(self._builder.function(name, sums)))

    def _tasks(self, *columns: Iterable[Integer]) -> list[tuple[Sum, ...]]:
        sums = [self._sums(column) for column in columns]
        if any(len(column) != len(sums[0]) for column in sums):
            raise ValueError("each task needs one number from each list, but their lengths differ")
        return list(zip(*sums, strict=True))

    def cumulative(
        self,
        starts: Iterable[Integer],
        durations: Iterable[Integer],
        demands: Iterable[Integer],
        capacity: Integer,
        *,
        name: str | None = None,
    ) -> None:
        """Makes the tasks that run at any one time demand at most the capacity. Only starts can be negative."""
        tasks = self._tasks(starts, durations, demands)
        self._state(name, "cumulative", (task[0] for task in tasks), "cumulative", tasks, self._sums([capacity])[0])

    def disjunctive(self, starts: Iterable[Integer], durations: Iterable[Integer], *, name: str | None = None) -> None:
        """Makes one of any two tasks end before the other starts, or at that time. No duration can be negative."""
        tasks = self._tasks(starts, durations)
        self._state(name, "disjunctive", (task[0] for task in tasks), "disjunctive", tasks)

    def minimize(self, objective: Integer) -> None:
        """From now on, only the solutions in which this is smallest count."""
        self._optimize(objective, maximize=False)

    def maximize(self, objective: Integer) -> None:
        """From now on, only the solutions in which this is largest count."""
        self._optimize(objective, maximize=True)

    def _optimize(self, objective: Integer, maximize: builtins.bool) -> None:
        self._objective = self._builder.checked(as_sum(self._builder, objective))
        self._builder.take("optimize", self._objective, maximize)

    def _snapshot(self) -> Snapshot:
        return Snapshot(self._builder, dict(self._variables), self._objective)

    def _pose(self, assume: Assumptions, project: Projection | None, search: _core.Search) -> PosedModel:
        return pose(self._snapshot(), assume, project)

    def explain(self, *, assume: Assumptions = (), **settings: Unpack[Settings]) -> Explanation | None:
        """A minimal set of assumptions and constraints that cannot hold together; `None` if there is a solution.

        The domains always hold, and an objective plays no part.

        >>> model = Model()
        >>> x, y = model.int("x", range(5)), model.int("y", range(5))
        >>> model.add(y > x, x != 1)
        >>> model.add(y <= 3, name="y is small")
        >>> why = model.explain(assume={"x": 3})
        >>> why.assumptions, [cited.text for cited in why.constraints]
        ([x == 3], ['y > x', 'y is small'])
        """
        search = started(settings)
        constraints = assumed(self._snapshot(), assume)
        builder = self._builder.copy()
        own = len(builder.statements)
        for constraint in constraints:
            builder.state(constraint, partial(as_constraint(builder, constraint)._enforce, None))
        core, groups = builder.replayed()
        kept = core.clashing(groups, search)
        if kept is None:
            return None
        needed = [constraints[place - own] for place in kept if place >= own]
        cited = [_cited(builder, place) for place in kept if place < own]
        return Explanation(needed, cited, False, list(map(repr, needed)))

    def compile(
        self, *, project: Projection | None = None, assume: Assumptions = (), **settings: Unpack[Settings]
    ) -> CompiledModel:
        """Stores the solutions that `count` counts, for many questions. Later changes to the model do not reach it."""
        search = started(settings)
        return CompiledModel(independent(pose(self._snapshot(), assume, None).snapshot), project, search)

    def encode(self, *, encoding: str = "auto", amo: str = "auto") -> Encoded:
        """The constraints as clauses for another solver. An objective is left out, since clauses cannot state one."""
        return Encoded(self._snapshot(), self._builder.core.encode(_core.Search(encoding=encoding, amo=amo)))
