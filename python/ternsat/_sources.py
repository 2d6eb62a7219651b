"""Makes a formula of what the verbs are given, if its meaning is known."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Rational, Real
from typing import Any, Protocol

from . import _core
from ._arguments import integers, keys, refusal, unencoded, warn
from ._boolean import BooleanExpression
from ._files import PATHS, Path, reader, warned
from ._loaded import Loaded, Naming
from ._posed import Posed
from ._problem import Problem
from ._pysat import Circuit, declared_variables, is_a, is_formula
from ._results import Encoded

WANTED = "clauses, a path, or a PySAT formula"
# What is known of an object with clauses, from PySAT's `CNF` and `CNFPlus`.
UNDERSTOOD = {"clauses", "nv", "atmosts", "comments"}


class HasClauses(Protocol):
    """PySAT's `CNF`, `CNFPlus` and `Formula`."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...


class Prepared:
    """A formula that has been read already."""

    def __init__(self, formula: _core.Formula, circuit: Circuit | None) -> None:
        self._formula = formula
        self._naming = Naming(formula, circuit)


Source = Iterable[Iterable[int]] | HasClauses | BooleanExpression | Path | Prepared | Problem
# Literals or variables: numbers, names, or the atoms of a PySAT formula.
Names = Iterable[Any]
Weights = Mapping[Any, Fraction | Decimal | float | str]
_Numbers = Callable[[Iterable[Any], str], list[int]]


def load(
    source: Source,
    project: Names | None,
    assume: Names,
    variables: int,
    weights: Weights | None,
    search: _core.Search,
) -> Loaded | Posed:
    numbers: _Numbers
    if is_formula(source):
        circuit = Circuit(source, variables)
        source = Prepared(_core.Formula(circuit.clauses, circuit.variables), circuit)
        project, variables = list(circuit.names) if project is None else project, 0
    found = _read(source, search)
    if isinstance(found, _core.Problem):
        if variables or weights is not None:
            raise ValueError("`variables` and `weights` apply to a formula, and this is a problem")
        return Posed(found, assume, project, search)
    formula = found or _of_clauses(source, variables)
    naming = source._naming if isinstance(source, Prepared) else Naming(formula, None)
    if found:
        formula.widen(variables)
        numbers = naming.circuit.literals if naming.circuit else partial(_by_name, formula)
    else:
        numbers = integers
    assumed = numbers(assume, "literals")
    shown = None if project is None else numbers(keys(project, "variables"), "variables")
    if shown and min(shown) < 1:
        raise ValueError("a projection names variables, which count from 1")
    if shown is None and isinstance(source, Encoded):
        shown = source.projection
    if shown is not None and not (formula.is_compiled() and sorted(set(shown)) == formula.columns()):
        formula.project(shown)
    if weights is not None:
        _weigh(formula, weights, numbers, naming)
    is_weighted = weights is not None or formula.has_weights()
    return Loaded(formula, search.assuming(assumed), naming, is_weighted, bool(assumed), isinstance(source, Prepared))


def load_formula(
    source: Source, project: Names | None, assume: Names, variables: int, search: _core.Search, verb: str
) -> Loaded:
    """For the verbs that take no problem."""
    loaded = load(source, project, assume, variables, None, search)
    if not isinstance(loaded, Loaded):
        raise ValueError(f"`{verb}` needs a Boolean formula, and this is a problem")
    return loaded


def _read(source: Source, search: _core.Search) -> _core.Formula | _core.Problem | None:
    """`None` if the source is clauses."""
    if isinstance(source, Prepared):
        return source._formula.copy()
    if isinstance(source, Problem):
        return source._core
    if isinstance(source, BooleanExpression):
        # It has warned of its doubts when it was made.
        return _core.Formula.parse(source.text)[0]
    return warned(reader(source).input(search)) if isinstance(source, PATHS) else None


def _fraction(weight: object) -> Fraction:
    """A float stands for the decimal that it prints as, so that 0.1 is a tenth."""
    if not isinstance(weight, Real | Decimal | str):
        raise refusal("a number as a weight", weight)
    if isinstance(weight, Rational):
        return Fraction(int(weight.numerator), int(weight.denominator))
    try:
        return Fraction(str(weight))
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"the weight {weight!r} is no finite number") from None


def _weigh(formula: _core.Formula, weights: Weights, numbers: _Numbers, naming: Naming) -> None:
    if not isinstance(weights, Mapping):
        raise refusal("a mapping from literals to weights", weights)
    given = dict(zip(numbers(list(weights), "literals"), map(_fraction, weights.values()), strict=True))
    if len(given) < len(weights):
        raise ValueError("a literal has two weights")
    formula.weigh_by([(literal, str(weight)) for literal, weight in given.items()])
    lone = [literal for literal, weight in given.items() if -literal not in given and 0 < weight < 1]
    if lone:
        warn(f"literal {naming[-lone[0]]!r} has no weight, so it weighs 1, and not 1 - {given[lone[0]]}; give both")
    hidden = set(map(abs, given)).difference(formula.columns())
    if hidden:
        warn(f"variable {naming[min(hidden)]!r} is outside the projection, so its weights do not count")


def _by_name(formula: _core.Formula, given: Iterable[int | str], wanted: str) -> list[int]:
    """A text is always a name, even if it looks like a number."""
    named = (formula.named(item) if isinstance(item, str) else item for item in unencoded(given, wanted))
    return integers(named, wanted)


def _of_clauses(source: Any, variables: int) -> _core.Formula:
    if hasattr(source, "soft"):
        raise TypeError("a weighted formula goes by its WCNF file; pass the `hard` clauses if only they matter")
    if type(source).__module__.startswith(f"{__package__}.") and not isinstance(source, Encoded):
        raise refusal(WANTED, source, "a Model and a CubeSet have methods of their own")
    clauses = getattr(source, "clauses", source)
    formula = _core.Formula(
        map(checked_clause, unencoded(keys(clauses, "clauses"), WANTED)), declared_variables(source)
    )
    if clauses is not source and not isinstance(source, Encoded) and not is_a(source, "CNF"):
        _warn_of_the_rest(source)
    formula.widen(variables)
    for literals, bound, *weights in getattr(source, "atmosts", []):
        literals = integers(literals, "literals")
        formula.add_sum_at_most(list(zip(weights[0] if weights else [1] * len(literals), literals, strict=True)), bound)
    return formula


def checked_clause(clause: Iterable[int]) -> Iterable[int]:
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
