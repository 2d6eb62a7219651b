"""Finite-domain constraint problems."""

from __future__ import annotations

import builtins
import copy
import operator
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from . import _core
from ._arguments import keys, ordered, refusal, warn
from ._builder import MAX_MAGNITUDE, Builder, Sum, single
from ._expressions import Constraint, Expression, Variable, as_sum, expressions, junction
from ._results import OWN, Encoded, Snapshot, Solution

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


class Model:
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
        twin._builder = self._builder.copy()
        twin._variables = {
            name: Variable(twin._builder, own._number, name, own._is_boolean) for name, own in self._variables.items()
        }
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
        listed = list(map(operator.index, islice(values, _core.MAX_VALUES + 1)))
        if is_tuple and len(listed) == 2 and listed[0] + 1 < listed[1]:
            low, high = listed
            warn(
                f"the domain ({low}, {high}) of {name!r} is two values; write {{{low}, {high}}} if that is meant,"
                f" or range({low}, {high + 1}) for all from {low} to {high}"
            )
        return self._declare(name, listed, is_boolean=False)

    def bool(self, name: str) -> Variable:
        """A new Boolean variable. In arithmetic it is 0 or 1."""
        return self._declare(name, (0, 1), is_boolean=True)

    def _declare(self, name: str, domain: _Ends | list[builtins.int], is_boolean: builtins.bool) -> Variable:
        if name in self._variables:
            raise ValueError(f"there already is a variable named {name!r}")
        if any(value is not None and abs(operator.index(value)) > MAX_MAGNITUDE for value in domain):
            raise ValueError(f"the values of {name!r} must stay within 2**61 of 0")
        core = self._builder.core
        number = core.interval(name, *domain) if isinstance(domain, tuple) else core.variable(name, domain)
        self._variables[name] = Variable(self._builder, self._builder.register(number), name, is_boolean)
        return self._variables[name]

    def add(self, *constraints: Truth | Iterable[Truth]) -> None:
        """Makes each of these constraints or Boolean variables hold, also those in lists."""
        self.all_of(_flattened(constraints))._enforce(None)

    def any_of(self, constraints: Iterable[Truth]) -> Constraint:
        """The constraint that at least one of these holds."""
        return junction(self._builder, constraints, is_any=True)

    def all_of(self, constraints: Iterable[Truth]) -> Constraint:
        """The constraint that each of these holds."""
        return junction(self._builder, constraints, is_any=False)

    def _sums(self, items: Iterable[Integer]) -> list[Sum]:
        listed = expressions(ordered(items, "expressions"), "expressions")
        return [self._builder.checked(as_sum(self._builder, item)) for item in listed]

    def _plain(self, items: Iterable[Integer]) -> list[builtins.int]:
        return [self._builder.plain(total) for total in self._sums(items)]

    def all_different(self, items: Iterable[Integer]) -> None:
        """Makes the items all differ."""
        sums = [self._builder.checked(as_sum(self._builder, item)) for item in expressions(items, "expressions")]
        variables = [self._builder.plain(Sum(total.terms, 0)) for total in sums]
        self._builder.core.all_different(variables, [total.constant for total in sums])

    def allowed(self, items: Iterable[Integer], rows: Iterable[Iterable[builtins.int]]) -> None:
        """Makes the items take the values of one of the rows."""
        self._table(items, rows, allowed=True)

    def forbidden(self, items: Iterable[Integer], rows: Iterable[Iterable[builtins.int]]) -> None:
        """Makes the items take the values of none of the rows."""
        self._table(items, rows, allowed=False)

    def _table(self, items: Iterable[Integer], rows: Iterable[Iterable[builtins.int]], allowed: builtins.bool) -> None:
        variables = self._plain(items)
        listed = islice(expressions(keys(rows, "rows"), "rows"), _core.MAX_VALUES + 1)
        table = [list(row if type(row) in (list, tuple) else _row(row)) for row in listed]
        if len(table) > _core.MAX_VALUES or any(len(row) != len(variables) for row in table):
            raise ValueError(f"each row must have {len(variables)} values, and there can be {_core.MAX_VALUES} rows")
        self._builder.core.table(variables, table, allowed)

    def circuit(self, successors: Iterable[Integer]) -> None:
        """Makes one cycle pass through all nodes, going from each node `i` to `successors[i]`. Nodes count from 0."""
        self._builder.core.circuit(self._plain(successors))

    def element(self, index: Integer, items: Iterable[Integer]) -> Expression:
        """`items[index]`. The index counts from 0, and is from now on kept within the items."""
        result = self._builder.core.function("element", self._sums([index]) + self._sums(items))
        return Expression(self._builder, single(self._builder.register(result)))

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
        self, starts: Iterable[Integer], durations: Iterable[Integer], demands: Iterable[Integer], capacity: Integer
    ) -> None:
        """Makes the tasks that run at any one time demand at most the capacity. Only starts can be negative."""
        self._builder.core.cumulative(self._tasks(starts, durations, demands), self._sums([capacity])[0])

    def disjunctive(self, starts: Iterable[Integer], durations: Iterable[Integer]) -> None:
        """Makes one of any two tasks end before the other starts, or at that time. No duration can be negative."""
        self._builder.core.disjunctive(self._tasks(starts, durations))

    def minimize(self, objective: Integer) -> None:
        """From now on, only the solutions in which this is smallest count."""
        self._optimize(objective, maximize=False)

    def maximize(self, objective: Integer) -> None:
        """From now on, only the solutions in which this is largest count."""
        self._optimize(objective, maximize=True)

    def _optimize(self, objective: Integer, maximize: builtins.bool) -> None:
        self._objective = self._builder.checked(as_sum(self._builder, objective))
        self._builder.core.optimize(self._objective, maximize)

    def _snapshot(self) -> Snapshot:
        return Snapshot(self._builder, dict(self._variables), self._objective)

    def solve(
        self,
        *,
        timeout: float | None = None,
        threads: builtins.int | None = None,
        engine: str = "auto",
        encoding: str = "auto",
        amo: str = "auto",
        seed: builtins.int = 0,
    ) -> Solution | None:
        """One solution, which with an objective is proved best; `None` if there is none.

        After `timeout` seconds, `TimeoutError` is raised. Its attribute `solution` is the best so far, or `None`, and
        so is that of a `KeyboardInterrupt`. The other arguments change the time, and never the answer.
        """
        search = _core.Search(timeout=timeout, threads=threads, engine=engine, encoding=encoding, amo=amo, seed=seed)
        snapshot, incumbent = self._snapshot(), _core.Incumbent()
        try:
            found = self._builder.core.solve(search, incumbent)
        except (TimeoutError, MemoryError, KeyboardInterrupt) as stop:
            best = incumbent.get()
            vars(stop)["solution"] = best and Solution(snapshot, *best)
            raise
        return None if found is None else Solution(snapshot, *found)

    def best(
        self,
        *,
        timeout: float | None = None,
        threads: builtins.int | None = None,
        engine: str = "auto",
        encoding: str = "auto",
        amo: str = "auto",
        seed: builtins.int = 0,
    ) -> Solution | None:
        """Like `solve`, but at the `timeout` it gives the best solution so far. Its `gap` is 0 if it is proved best.

        `TimeoutError` is raised only if none has been found by then.
        """
        try:
            return self.solve(timeout=timeout, threads=threads, engine=engine, encoding=encoding, amo=amo, seed=seed)
        except TimeoutError as stop:
            best: Solution | None = vars(stop)["solution"]
            if best is None:
                raise
            return best

    def count(
        self,
        *,
        project: Iterable[Variable] | None = None,
        timeout: float | None = None,
        threads: builtins.int | None = None,
        engine: str = "auto",
        encoding: str = "auto",
        amo: str = "auto",
    ) -> builtins.int:
        """The exact number of solutions; with an objective, of the best ones.

        Solutions that agree on the variables in `project` count as one. The other arguments are `solve`'s.
        """
        search = _core.Search(timeout=timeout, threads=threads, engine=engine, encoding=encoding, amo=amo)
        core = self._builder.core
        if project is not None:
            core = core.projected([self._number(variable) for variable in expressions(project, "variables")])
        return core.count(search)

    def _number(self, variable: Variable) -> builtins.int:
        if not isinstance(variable, Variable):
            raise refusal("a variable", variable)
        return self._builder.adopt(variable._builder, variable._number)

    def solutions(
        self,
        *,
        timeout: float | None = None,
        threads: builtins.int | None = None,
        engine: str = "auto",
        encoding: str = "auto",
        amo: str = "auto",
    ) -> Iterator[Solution]:
        """Each solution once, as it is found; with an objective, each best one. The arguments are `solve`'s."""
        search = _core.Search(timeout=timeout, threads=threads, engine=engine, encoding=encoding, amo=amo)
        return map(partial(Solution, self._snapshot(), bound=OWN), self._builder.core.stream(search))

    def encode(self, *, encoding: str = "auto", amo: str = "auto") -> Encoded:
        """The constraints as clauses for another solver. An objective is left out, since clauses cannot state one."""
        return Encoded(self._snapshot(), self._builder.core.encode(_core.Search(encoding=encoding, amo=amo)))
