"""The questions about a model, which a compiled model answers too."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from . import _core
from ._arguments import equation, refusal, suggestion, warn
from ._expressions import Constraint, Expression, Variable, as_constraint, expressions
from ._results import OWN, Snapshot, Solution, best_so_far, projected
from ._settings import Seeded, Settings, sample_size, seed_or_new, started

if TYPE_CHECKING:
    from typing_extensions import Unpack

Assumptions = Mapping[Any, int] | Iterable[Expression | str]
Projection = Iterable[Variable | str]
Item = TypeVar("Item")


def _variable(snapshot: Snapshot, given: Variable | str) -> Variable:
    """The model's own variable that this is, or that has this name."""
    if isinstance(given, Variable):
        snapshot.builder.adopt(given._builder, given._number)
        given = given.name
    if not isinstance(given, str):
        raise refusal("a variable or its name", given)
    if given not in snapshot.variables:
        raise ValueError(f"no variable is named {given!r}{suggestion(given, map(str, snapshot.variables))}")
    return snapshot.variables[given]


def _of_text(snapshot: Snapshot, text: str) -> Expression:
    if text in snapshot.variables:
        return snapshot.variables[text]
    name, value, holds = equation(text)
    variable = _variable(snapshot, name)
    if value.lower() in ("true", "false"):
        constraint = as_constraint(snapshot.builder, variable)
        return constraint if holds == (value.lower() == "true") else ~constraint
    try:
        return variable == int(value) if holds else variable != int(value)
    except ValueError:
        raise ValueError(f"{name!r} is a whole number, and {value!r} is none") from None


def assumed(snapshot: Snapshot, assume: Assumptions) -> list[Constraint]:
    """The assumptions as constraints of this model."""
    given: Iterable[Expression | str]
    if isinstance(assume, Mapping):
        given = [_variable(snapshot, name) == operator.index(value) for name, value in assume.items()]
    else:
        given = expressions(assume, "a list of assumptions")
    return [as_constraint(snapshot.builder, _of_text(snapshot, one) if isinstance(one, str) else one) for one in given]


def independent(snapshot: Snapshot) -> Snapshot:
    """A copy that can be changed."""
    builder = snapshot.builder.copy()
    variables = {
        name: Variable(builder, own._number, name, own._is_boolean) for name, own in snapshot.variables.items()
    }
    return Snapshot(builder, variables, snapshot.objective)


class PosedModel(NamedTuple):
    """A model under the assumptions and the projection of one question."""

    snapshot: Snapshot
    core: _core.Model
    shown: dict[str, Variable] | None

    def solution(self, values: list[int]) -> Solution:
        """With an objective, it is a best one."""
        return Solution(self.snapshot, values, OWN) if self.shown is None else projected(self.shown, values)

    def by_name(self, lists: Sequence[list[Item]]) -> Iterator[tuple[Variable, list[Item]]]:
        """The lists of the variables that the user knows, but for those that have too many values to have one."""
        for variable in (self.snapshot.variables if self.shown is None else self.shown).values():
            if lists[variable._number]:
                yield variable, lists[variable._number]
            else:
                warn(f"{variable.name!r} has no values or too many, and is left out")


def pose(snapshot: Snapshot, assume: Assumptions, project: Projection | None) -> PosedModel:
    """The assumptions are added to a copy."""
    if constraints := assumed(snapshot, assume):
        snapshot = independent(snapshot)
        for constraint in constraints:
            as_constraint(snapshot.builder, constraint)._enforce(None)
    if project is None:
        return PosedModel(snapshot, snapshot.builder.core, None)
    shown = {own.name: own for own in (_variable(snapshot, one) for one in expressions(project, "variables"))}
    return PosedModel(snapshot, snapshot.builder.core.projected([own._number for own in shown.values()]), shown)


class Questions(ABC):
    @abstractmethod
    def _pose(self, assume: Assumptions, project: Projection | None, search: _core.Search) -> PosedModel: ...

    def solve(self, *, assume: Assumptions = (), **settings: Unpack[Seeded]) -> Solution | None:
        """One solution, which with an objective is proved best; `None` if there is none.

        `assume` holds for this call alone. It is constraints, texts such as `"x=3"`, `"x!=3"`, `"flag"` and `"!flag"`,
        or a mapping from variables or their names to values.

        After `timeout` seconds, `TimeoutError` is raised, and `MemoryError` if the process would pass `max_memory`
        bytes. Its attribute `solution` is the best so far, or `None`, and so is that of a `KeyboardInterrupt`.
        `threads`, `engine`, `encoding`, `amo` and `seed` change the time, and never the answer.
        """
        search = started(settings)
        posed = self._pose(assume, None, search)
        incumbent = _core.Incumbent()
        try:
            found = posed.core.solve(search, incumbent)
        except (TimeoutError, MemoryError, KeyboardInterrupt) as stop:
            best = incumbent.get()
            vars(stop)["solution"] = best and Solution(posed.snapshot, *best)
            raise
        return None if found is None else posed.solution(found[0])

    def best(self, *, assume: Assumptions = (), **settings: Unpack[Seeded]) -> Solution | None:
        """Like `solve`, but at the `timeout` it gives the best solution so far. Its `gap` is 0 if it is proved best.

        `TimeoutError` is raised only if none has been found by then.
        """
        return best_so_far(lambda: self.solve(assume=assume, **settings))

    def count(
        self, *, project: Projection | None = None, assume: Assumptions = (), **settings: Unpack[Settings]
    ) -> int:
        """The exact number of solutions; with an objective, of the best ones.

        Solutions that agree on the variables or names in `project` count as one. The other arguments are `solve`'s.
        """
        search = started(settings)
        return self._pose(assume, project, search).core.count(search)

    def solutions(
        self, *, project: Projection | None = None, assume: Assumptions = (), **settings: Unpack[Settings]
    ) -> Iterator[Solution]:
        """Each solution that `count` counts, once, as it is found. With `project`, it has only those variables."""
        search = started(settings)
        posed = self._pose(assume, project, search)
        return map(posed.solution, posed.core.stream(search))

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        project: Projection | None = None,
        assume: Assumptions = (),
        **settings: Unpack[Settings],
    ) -> list[Solution]:
        """`n` independent `solutions`, each exactly as likely; none if there is none. A `seed` repeats them."""
        search = started(settings, seed=seed_or_new(seed))
        posed = self._pose(assume, project, search)
        return list(map(posed.solution, posed.core.sample(sample_size(n), search)))

    def count_each(
        self, *, project: Projection | None = None, assume: Assumptions = (), **settings: Unpack[Settings]
    ) -> dict[str, dict[int, int]]:
        """By the name of each variable, the number of solutions with each of its values.

        A variable with more than 65,536 values is left out with a warning, here and in a backbone.
        """
        search = started(settings)
        posed = self._pose(assume, project, search)
        named = posed.by_name(posed.core.count_each(search))
        return {own.name: {own._typed(value): count for value, count in cases} for own, cases in named}

    def backbone(
        self, *, project: Projection | None = None, assume: Assumptions = (), **settings: Unpack[Settings]
    ) -> dict[str, list[int]] | None:
        """By the name of each variable, the values that it has in some solution; `None` if there is no solution."""
        search = started(settings)
        posed = self._pose(assume, project, search)
        possible = posed.core.backbone(search)
        if possible is None:
            return None
        return {own.name: [own._typed(value) for value in values] for own, values in posed.by_name(possible)}


class CompiledModel(Questions):
    """The solutions of a `Model` as a circuit, which answers without a search. `Model.compile` makes one.

    With an objective it holds the best solutions, and assumptions select among those. An assumption that is about
    several variables takes a search, and so does a projection. A pickle holds the model, and is compiled on loading.
    """

    def __init__(self, snapshot: Snapshot, project: Projection | None, search: _core.Search | None = None) -> None:
        self._snapshot = snapshot
        self._held: Snapshot | None = None
        posed = pose(snapshot, (), project)
        self._shown = None if posed.shown is None else list(posed.shown)
        self._compiled = posed._replace(core=posed.core.compile(search or _core.Search()))

    def _at_optimum(self, search: _core.Search) -> Snapshot:
        """A copy that has the best solutions alone."""
        if self._held is None:
            held = independent(self._snapshot)
            core = self._compiled.core if self._shown is None else held.builder.core
            found = held.objective and core.solve(search.for_optimum(), _core.Incumbent())
            if held.objective and found:
                (Expression(held.builder, held.objective) == held.objective.value(found[0]))._enforce(None)
            self._held = held
        return self._held

    def _pose(self, assume: Assumptions, project: Projection | None, search: _core.Search) -> PosedModel:
        constraints = assumed(self._snapshot, assume)
        size = self._compiled.core.size()
        tests = [test for one in constraints if (test := one._own_test())]
        # A variable that an assumption has only just made is not in the circuit.
        tests = [test for test in tests if all(variable < size for _, variable in test[0][0])]
        if project is not None or len(tests) < len(constraints):
            return pose(self._at_optimum(search), constraints, self._shown if project is None else project)
        return self._compiled._replace(core=self._compiled.core.assuming(tests, search)) if tests else self._compiled

    def __reduce__(self) -> tuple[type[CompiledModel], tuple[Snapshot, list[str] | None]]:
        return CompiledModel, (self._snapshot, self._shown)
