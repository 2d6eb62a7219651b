"""What a model gives back: solutions, and clauses for other solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Final, Literal, NamedTuple, TypeVar

from . import _core
from ._arguments import integers
from ._builder import Builder, ForeignError, Sum
from ._expressions import Constraint, Expression, Variable

# As the bound of a solution that is known to be a best one.
OWN: Final = "own"
Found = TypeVar("Found")


def best_so_far(solve: Callable[[], Found]) -> Found:
    """What `solve` gives, or at its timeout the solution that it had by then."""
    try:
        return solve()
    except TimeoutError as stop:
        best: Found | None = vars(stop).get("solution")
        if best is None:
            raise
        return best


class Snapshot(NamedTuple):
    """A model's variables and objective when a search began."""

    builder: Builder
    variables: dict[str, Variable]
    objective: Sum | None


class Solution(Mapping[str, int]):
    """A value for each variable of a `Model`, by its name. A variable, an expression or a constraint is a key too."""

    def __init__(self, snapshot: Snapshot, values: list[int], bound: int | Literal["own"] | None = None) -> None:
        self._snapshot, self._values, self._bound = snapshot, values, bound

    @property
    def objective(self) -> int | None:
        """The objective's value, if the model has one."""
        return None if self._snapshot.objective is None else self._snapshot.objective.value(self._values)

    @property
    def bound(self) -> int | None:
        """The best value that the objective can have, as far as that has been proved."""
        return self.objective if isinstance(self._bound, str) else self._bound

    @property
    def gap(self) -> int | None:
        """The distance between the objective and its bound. It is 0 for a solution that is proved best."""
        objective, bound = self.objective, self.bound
        return None if objective is None or bound is None else abs(objective - bound)

    def __getitem__(self, key: str | Expression) -> int:
        expression = key if isinstance(key, Expression) else self._snapshot.variables[key]
        variable = expression if isinstance(expression, Variable) else None
        if expression._builder is not self._snapshot.builder:
            try:
                expression = expression._moved(self._snapshot.builder)
            except ForeignError as error:
                raise KeyError(str(error)) from None
        try:
            value = self._evaluate(expression)
        except IndexError:
            self._catch_up()
            value = self._evaluate(expression)
        return value if variable is None else variable._typed(value)

    def _evaluate(self, expression: Expression) -> int:
        if isinstance(expression, Constraint):
            return expression._holds(self._values)
        return expression._sum().value(self._values)

    def _catch_up(self) -> None:
        """Works out the products and the like that have been made since the search."""
        builder = self._snapshot.builder
        for number in range(len(self._values), builder.core.size()):
            origin = builder.origins.get(number)
            if origin is not None and origin.definition is None:
                raise KeyError("the model has got a new variable since this solution was found")
            self._values.append(origin.definition.value(self._values) if origin and origin.definition else 0)

    def __iter__(self) -> Iterator[str]:
        return iter(self._snapshot.variables)

    def __len__(self) -> int:
        return len(self._snapshot.variables)

    def __repr__(self) -> str:
        return f"Solution({dict(self)})"

    def __copy__(self) -> Solution:
        return self

    def __deepcopy__(self, memo: object) -> Solution:
        return self

    def __reduce__(self) -> tuple[type[Solution], tuple[dict[str, int], int | None, int | None]]:
        return _Unpickled, (dict(self), self.objective, self.bound)


class _Unpickled(Solution):
    """A solution without its model, which knows a variable by its name."""

    def __init__(self, named: dict[str, int], objective: int | None, bound: int | None = None) -> None:
        self._named, self._objective, self._bound = named, objective, bound

    @property
    def objective(self) -> int | None:
        return self._objective

    def __getitem__(self, key: str | Expression) -> int:
        if isinstance(key, Expression) and not isinstance(key, Variable):
            raise KeyError(
                "a solution that is projected or has been pickled has values for variables and their names only"
            )
        return self._named[key.name if isinstance(key, Variable) else key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._named)

    def __len__(self) -> int:
        return len(self._named)


def projected(shown: Mapping[str, Variable], values: list[int]) -> Solution:
    """The solution that has values for these variables alone."""
    return _Unpickled({name: own._typed(values[own._number]) for name, own in shown.items()}, None)


class Encoded:
    """A model's constraints as clauses, which PySAT's solvers and ternsat's own verbs take as they are."""

    clauses: list[list[int]]
    """The clauses, as lists of DIMACS literals. Iterating gives them too."""
    nv: int
    """The number of variables, under PySAT's name for it."""
    projection: list[int] | None
    """The variables that tell solutions apart, if auxiliaries would else multiply them."""

    def __init__(self, snapshot: Snapshot, encoded: _core.Encoded) -> None:
        self._snapshot, self._encoded = snapshot, encoded
        self.clauses, self.nv, self.projection = encoded.formula()
        # Not every solver takes an empty clause.
        if not all(self.clauses):
            self.clauses, self.nv = [[1], [-1]], max(self.nv, 1)

    def decode(self, literals: Iterable[int]) -> Solution:
        """The solution that a solver's model stands for, checked against the constraints; `ValueError` if it is none.

        Variables that were added to the clauses afterwards are ignored.
        """
        own = [one for one in integers(literals, "literals") if 0 < abs(one) <= self.nv]
        return Solution(self._snapshot, self._encoded.decode(own))

    def __iter__(self) -> Iterator[list[int]]:
        return iter(self.clauses)
