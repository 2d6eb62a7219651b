"""Sets of assignments, with the operators of Python's sets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from . import _core
from ._arguments import integers, items, keys
from ._sources import Source, load_formula

# A longer set's repr shows only its first cubes.
MAX_SHOWN = 8


class CubeSet:
    """A set of assignments, made of disjoint cubes: strings with `0`, `1` or `-` (either) for each variable.

    It never changes. `&`, `|`, `-`, `^`, `~`, `==`, `<=` and `in` speak of the assignments; iteration gives cubes.

    >>> either, third = CubeSet(["1--", "-1-"]), CubeSet(["--1"])
    >>> (either & third).count(), ~either, "011" in either
    (3, CubeSet(['00-']), True)
    """

    def __init__(self, cubes: Iterable[str] = (), width: int | None = None) -> None:
        """The union of cubes that may overlap. Without any, `width` must give the number of variables."""
        if isinstance(cubes, str):
            raise TypeError("expected a list of cubes, not one string")
        rows = list(items(keys(cubes, "cubes"), "a list of cubes"))
        if width is None and not rows:
            raise ValueError("a set without cubes needs a width")
        self._cubes = _core.Cubes(len(rows[0]) if width is None else width, rows)

    @classmethod
    def _of(cls, cubes: _core.Cubes) -> CubeSet:
        made = cls.__new__(cls)
        made._cubes = cubes
        return made

    @classmethod
    def from_cnf(
        cls,
        source: Source,
        *,
        project: Iterable[int | str] | None = None,
        variables: int = 0,
        timeout: float | None = None,
        threads: int | None = None,
    ) -> CubeSet:
        """A formula's solutions, with a column for each (projected) variable in rising order. See `ternsat.count`.

        If they are too many to list, the set keeps the formula, and later operations search as they need to.
        """
        loaded = load_formula(source, project, (), variables, _core.Search(timeout=timeout, threads=threads), "CubeSet")
        return cls._of(loaded.formula.cubes(loaded.search))

    @property
    def width(self) -> int:
        """The number of variables."""
        return self._cubes.width()

    def count(self) -> int:
        """The exact number of assignments."""
        return self._cubes.size()

    def point_outside(self, other: CubeSet) -> str | None:
        """An assignment of this set that is not in `other`; None if it is a subset.

        >>> CubeSet(["1-"]).point_outside(CubeSet(["-0"]))
        '11'
        """
        if not isinstance(other, CubeSet):
            raise TypeError(f"expected a CubeSet, not {type(other).__name__}")
        return self._cubes.point_outside(other._cubes)

    def exists(self, variables: Iterable[int]) -> CubeSet:
        """What is in the set for some values of these variables, which count from 1."""
        return self._of(self._cubes.exists(integers(keys(variables, "variables"), "variables")))

    def for_all(self, variables: Iterable[int]) -> CubeSet:
        """What is in the set for all values of these variables."""
        return self._of(self._cubes.for_all(integers(keys(variables, "variables"), "variables")))

    def cofactor(self, literals: Iterable[int]) -> CubeSet:
        """The set with these literals put in as true. It no longer depends on their variables."""
        return self._of(self._cubes.cofactor(integers(literals, "literals")))

    def __and__(self, other: CubeSet) -> CubeSet:
        return self._of(self._cubes.intersection(other._cubes)) if isinstance(other, CubeSet) else NotImplemented

    def __or__(self, other: CubeSet) -> CubeSet:
        return self._of(self._cubes.union(other._cubes)) if isinstance(other, CubeSet) else NotImplemented

    def __sub__(self, other: CubeSet) -> CubeSet:
        return self._of(self._cubes.difference(other._cubes)) if isinstance(other, CubeSet) else NotImplemented

    def __xor__(self, other: CubeSet) -> CubeSet:
        if not isinstance(other, CubeSet):
            return NotImplemented
        return self._of(self._cubes.symmetric_difference(other._cubes))

    def __invert__(self) -> CubeSet:
        return self._of(self._cubes.complement())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CubeSet):
            return NotImplemented
        return self.width == other.width and self <= other and other <= self

    def __le__(self, other: CubeSet) -> bool:
        return self._cubes.is_subset(other._cubes) if isinstance(other, CubeSet) else NotImplemented

    def __lt__(self, other: CubeSet) -> bool:
        return self <= other and not other <= self

    def __hash__(self) -> int:
        return hash((self.width, self.count()))

    def __contains__(self, cube: str) -> bool:
        return CubeSet([cube], self.width) <= self

    def __bool__(self) -> bool:
        return not self <= CubeSet(width=self.width)

    def __iter__(self) -> Iterator[str]:
        rows = self._cubes.rows()
        return map(self._spelt, self._cubes.stream()) if rows is None else iter(rows)

    def _spelt(self, literals: list[int]) -> str:
        symbols = ["-"] * self.width
        for literal in literals:
            symbols[abs(literal) - 1] = "1" if literal > 0 else "0"
        return "".join(symbols)

    def __reduce__(self) -> tuple[type[CubeSet], tuple[list[str], int]]:
        return CubeSet, (list(self), self.width)

    def __repr__(self) -> str:
        rows = list(islice(self, MAX_SHOWN + 1))
        if not rows:
            return f"CubeSet(width={self.width})"
        return f"CubeSet([{', '.join(map(repr, rows[:MAX_SHOWN]))}{', ...' if len(rows) > MAX_SHOWN else ''}])"
