"""A formula that is ready to be searched, and the way from the results to what the verbs give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from . import _core
from ._explanation import Citation, Explanation
from ._pysat import Circuit, Literal, is_a


class Literals(list[int]):
    """A list in which `in` also finds a literal by its name, as in `"motor"` or `"!bell"`."""

    def __contains__(self, wanted: object) -> bool:
        if not isinstance(wanted, str):
            return super().__contains__(wanted)
        named = (one for one in self if isinstance(one, Literal))
        return any(wanted in ([_name(one)] if one > 0 else [sign + _name(one) for sign in "!-~"]) for one in named)


def _name(given: object) -> str:
    """That of a `Literal`, of a PySAT atom or of a text, without the quotes that a file may put round it."""
    name = given.name if isinstance(given, Literal) else getattr(given, "object", given)
    return str(name).strip('"')


class Naming(dict[int, int]):
    """Gives each literal as a `Literal` if its variable has a name, and makes each only once."""

    def __init__(self, formula: _core.Formula, circuit: Circuit | None) -> None:
        self._formula = formula
        self.circuit = circuit

    @cached_property
    def names(self) -> Mapping[int, object]:
        return self.circuit.names if self.circuit else dict(self._formula.names())

    def __missing__(self, literal: int) -> int:
        self[literal] = Literal(literal, self.names[abs(literal)]) if abs(literal) in self.names else literal
        return self[literal]

    def literals(self, literals: Iterable[int]) -> list[int]:
        return Literals(map(self.__getitem__, literals)) if self.names else list(literals)


class ByVariable(dict[Any, Any]):
    """A dictionary by variable, in which a variable's name or atom is a key too."""

    @cached_property
    def _named(self) -> dict[str, int]:
        return {_name(key): key for key in self if isinstance(key, Literal)}

    def _has_name(self, key: object) -> bool:
        return (isinstance(key, str) or is_a(key, "Atom")) and _name(key) in self._named

    def __missing__(self, key: object) -> Any:
        if not self._has_name(key):
            raise KeyError(key)
        return self[self._named[_name(key)]]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or self._has_name(key)

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401 (this is `get` itself)


@dataclass
class Loaded:
    """A formula of its own, so that the source is never changed, and how to search it."""

    formula: _core.Formula
    search: _core.Search
    naming: Naming
    is_weighted: bool
    has_assumptions: bool
    names_solutions: bool
    """Whether the literals of solutions and cubes have their names too."""

    def _named(self, rows: Iterator[list[int]]) -> Iterator[list[int]]:
        return map(self.naming.literals, rows) if self.names_solutions else rows

    def solve(self) -> list[int] | None:
        found = self.formula.solve(self.search)
        return self.naming.literals(found) if found and self.names_solutions else found

    def count(self, exact: bool = True) -> int | Fraction:
        return self.formula.weigh(self.search, exact) if self.is_weighted else self.formula.count(self.search)

    def cubes(self) -> Iterator[list[int]]:
        return self._named(self.formula.stream(self.search, False))

    def solutions(self) -> Iterator[list[int]]:
        return self._named(self.formula.stream(self.search, True))

    def sample(self, size: int) -> list[list[int]]:
        return list(map(self.naming.literals, self.formula.sample(size, self.search)))

    def count_each(self, exact: bool = True) -> dict[Any, Any]:
        formula = self.formula
        counts = formula.weigh_each(self.search, exact) if self.is_weighted else formula.count_each(self.search)
        return ByVariable(zip(self.naming.literals(formula.columns()), counts, strict=True))

    def backbone(self) -> list[int] | None:
        found = self.formula.backbone(self.search)
        return None if found is None else self.naming.literals(found)

    def explain(self) -> Explanation | None:
        reasons = self.formula.explain(self.search)
        if reasons is None:
            return None
        assumptions, assumed, cited, _, _ = reasons
        assumptions = self.naming.literals(assumptions)
        if self.naming.circuit:
            # The clauses of its gates mean nothing to its owner.
            whole = [Citation(1, None, "the formula")] if cited else []
            return Explanation(assumptions, whole, False, list(map(repr, assumptions)))
        return Explanation(assumptions, [Citation(*one) for one in cited], False, assumed)

    def compile(self) -> _core.Formula:
        if self.formula.is_compiled() and not self.has_assumptions:
            return self.formula
        return self.formula.compile(self.search)
