"""A solution set that is stored for many questions."""

from __future__ import annotations

from collections.abc import Iterator
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _core, _formulas
from ._files import restored
from ._posed import Posed
from ._problem import Problem
from ._pysat import Circuit
from ._settings import Seeded, Settings, started
from ._sources import Names, Prepared, Source, Weights, load

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Compiled(Prepared):
    """The solutions of a formula as a circuit, which answers without a search. `ternsat.compile` makes one.

    Its methods are the functions of the same names. Any assumptions and weights are answered from the circuit, while
    another projection, or an assumption outside the projection, takes a new search.
    """

    @property
    def names(self) -> dict[int, object]:
        """The variables that have a name, with that name."""
        return dict(self._naming.names)

    def count(
        self,
        *,
        weights: Weights | None = None,
        exact: bool = True,
        project: Names | None = None,
        assume: Names = (),
        **settings: Unpack[Seeded],
    ) -> int | Any:
        """The number of solutions, or their weighted sum."""
        return _formulas.count(self, weights=weights, exact=exact, project=project, assume=assume, **settings)

    def count_each(
        self,
        *,
        weights: Weights | None = None,
        exact: bool = True,
        project: Names | None = None,
        assume: Names = (),
        **settings: Unpack[Seeded],
    ) -> dict[Any, Any]:
        """For each variable, the count of the solutions in which it is true."""
        return _formulas.count_each(self, weights=weights, exact=exact, project=project, assume=assume, **settings)

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        weights: Weights | None = None,
        project: Names | None = None,
        assume: Names = (),
        **settings: Unpack[Settings],
    ) -> list[list[int]]:
        """`n` independent solutions, uniform or by weight."""
        return _formulas.sample(self, n, seed=seed, weights=weights, project=project, assume=assume, **settings)

    def backbone(
        self, *, project: Names | None = None, assume: Names = (), **settings: Unpack[Seeded]
    ) -> list[int] | None:
        """The literals that hold in every solution; `None` if there is none."""
        return _formulas.backbone(self, project=project, assume=assume, **settings)

    def solve(
        self, *, project: Names | None = None, assume: Names = (), **settings: Unpack[Seeded]
    ) -> list[int] | None:
        """One solution; `None` if there is none."""
        return _formulas.solve(self, project=project, assume=assume, **settings)

    def solutions(
        self, *, project: Names | None = None, assume: Names = (), **settings: Unpack[Seeded]
    ) -> Iterator[list[int]]:
        """Each solution once."""
        return _formulas.solutions(self, project=project, assume=assume, **settings)

    def cubes(
        self, *, project: Names | None = None, assume: Names = (), **settings: Unpack[Seeded]
    ) -> Iterator[list[int]]:
        """Disjoint cubes that hold each solution once."""
        return _formulas.cubes(self, project=project, assume=assume, **settings)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a file that every function here and the command read. The names of PySAT's atoms are not kept."""
        self._formula.save(path)

    def __reduce__(self) -> tuple[Any, tuple[bytes, Circuit | None]]:
        return _unpickled, (self._formula.to_bytes(), self._naming.circuit)


def _unpickled(content: bytes, circuit: Circuit | None) -> Compiled:
    formula = restored(content)
    assert isinstance(formula, _core.Formula)
    return Compiled(formula, circuit)


def compile(
    source: Source,
    *,
    weights: Weights | None = None,
    project: Names | None = None,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Seeded],
) -> Compiled | Any:
    """Compiles the solutions for many questions. The arguments are `count`'s, and hold for all those questions.

    A file that has been compiled is only read. A FlatZinc or WCNF file gives a compiled `Problem`.

    >>> bikes = compile("examples/bike.cnf")
    >>> bikes.count(), bikes.count(assume=["motor"]), bikes.count(assume=["motor", "!bell"])
    (34, 14, 7)
    """
    loaded = load(source, project, assume, variables, weights, started(settings))
    return Problem(loaded.compile()) if isinstance(loaded, Posed) else Compiled(loaded.compile(), loaded.naming.circuit)
