"""A formula that is ready to be searched, and the way from the results to what the verbs give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from . import _core
from ._explanation import Citation, Explanation
from ._pysat import Circuit, Literal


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
        return list(map(self.__getitem__, literals) if self.names else literals)


class ByVariable(dict[Any, Any]):
    """A dictionary by variable, in which a variable's name is a key too."""

    @cached_property
    def _named(self) -> dict[str, int]:
        return {str(key.name).strip('"'): key for key in self if isinstance(key, Literal)}

    def __missing__(self, name: object) -> Any:
        if not isinstance(name, str) or name.strip('"') not in self._named:
            raise KeyError(name)
        return self[self._named[name.strip('"')]]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or (isinstance(key, str) and key.strip('"') in self._named)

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
