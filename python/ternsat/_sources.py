"""Makes a formula of what the verbs are given, if its meaning is known."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from os import PathLike
from typing import Any, NamedTuple, Protocol

from . import _core
from ._arguments import integers, keys, refusal, unencoded, warn
from ._boolean import BooleanExpression
from ._pysat import Circuit, declared_variables, is_a, is_formula
from ._results import Encoded

WANTED = "clauses, a path, or a PySAT formula"
# What is known of an object with clauses, from PySAT's `CNF` and `CNFPlus`.
UNDERSTOOD = {"clauses", "nv", "atmosts", "comments"}


class HasClauses(Protocol):
    """PySAT's `CNF`, `CNFPlus` and `Formula`."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...


Source = Iterable[Iterable[int]] | HasClauses | BooleanExpression | str | PathLike[str]


class Loaded(NamedTuple):
    """A formula of its own, so that the source is never changed, and how to search it."""

    formula: _core.Formula
    search: _core.Search
    circuit: Circuit | None

    def solve(self) -> list[int] | None:
        found = self.formula.solve(self.search)
        return self.circuit.named(found) if self.circuit and found else found

    def stream(self, expand: bool) -> Iterator[list[int]]:
        rows = self.formula.stream(self.search, expand)
        return map(self.circuit.named, rows) if self.circuit else rows


def load(
    source: Source, project: Iterable[int | str] | None, assume: Iterable[int | str], variables: int, **settings: Any
) -> Loaded:
    """The settings are those of a `Search`."""
    circuit = Circuit(source, variables) if is_formula(source) else None
    search = _core.Search(**settings)
    numbers: Callable[[Iterable[Any], str], list[int]] = integers
    if circuit:
        numbers = circuit.literals
    elif isinstance(source, BooleanExpression | str | PathLike):
        formula = _of_text(source, search)
        formula.widen(variables)
        numbers = partial(_by_name, formula)
    else:
        formula = _of_clauses(source, variables)
    search = search.assuming(numbers(assume, "literals"))
    shown = None if project is None else numbers(keys(project, "variables"), "variables")
    if shown and min(shown) < 1:
        raise ValueError("a projection names variables, which count from 1")
    if circuit:
        formula = _core.Formula(circuit.clauses, circuit.variables)
        shown = list(circuit.names) if shown is None else shown
    if shown is None and isinstance(source, Encoded):
        shown = source.projection
    if shown is not None:
        formula.project(shown)
    return Loaded(formula, search, circuit)


def _of_text(source: BooleanExpression | str | PathLike[str], search: _core.Search) -> _core.Formula:
    if isinstance(source, BooleanExpression):
        # It has warned of its doubts when it was made.
        return _core.Formula.parse(source.text)[0]
    formula, doubts = _core.Formula.read(source, search)
    for doubt in doubts:
        warn(doubt)
    return formula


def _by_name(formula: _core.Formula, given: Iterable[int | str], wanted: str) -> list[int]:
    """A text is always a name, even if it looks like a number."""
    named = (formula.named(item) if isinstance(item, str) else item for item in unencoded(given, wanted))
    return integers(named, wanted)


def _of_clauses(source: Any, variables: int) -> _core.Formula:
    if hasattr(source, "soft"):
        raise TypeError("weighted formulas are not supported; pass the `hard` clauses if only they matter")
    if type(source).__module__.startswith(f"{__package__}.") and not isinstance(source, Encoded):
        raise refusal(WANTED, source, "a Model and a CubeSet have methods of their own")
    clauses = getattr(source, "clauses", source)
    formula = _core.Formula(map(_checked, unencoded(keys(clauses, "clauses"), WANTED)), declared_variables(source))
    if clauses is not source and not isinstance(source, Encoded) and not is_a(source, "CNF"):
        _warn_of_the_rest(source)
    formula.widen(variables)
    for literals, bound, *weights in getattr(source, "atmosts", []):
        literals = integers(literals, "literals")
        formula.add_sum_at_most(list(zip(weights[0] if weights else [1] * len(literals), literals, strict=True)), bound)
    return formula


def _checked(clause: Iterable[int]) -> Iterable[int]:
    """The compiled part checks the literals."""
    if type(clause) in (list, tuple):
        return clause
    if is_a(clause, "Formula"):
        raise refusal("a clause", clause, "join formulas with And")
    return unencoded(clause, "a clause, as a list of literals")


def _warn_of_the_rest(source: object) -> None:
    """Whatever else an object of an unknown class holds may be further constraints."""
    public = [name for name in dir(source) if not name.startswith("_") and name not in UNDERSTOOD]
    rest = [name for name in public if not inspect.isroutine(inspect.getattr_static(source, name, None))]
    if rest:
        warn(
            f"only the clauses of this {type(source).__name__} are read, and not its {', '.join(rest)};"
            " pass its `clauses` if that is meant"
        )
