"""The verbs on a formula in CNF."""

from collections.abc import Iterable, Iterator
from os import PathLike
from typing import Protocol

from . import _core
from ._results import Encoded


class HasClauses(Protocol):
    """PySAT's `CNF` and `CNFPlus`."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...


Source = Iterable[Iterable[int]] | HasClauses | str | PathLike[str]


def load(source: Source, project: Iterable[int] | None, variables: int, search: _core.Search) -> _core.Formula:
    """A formula of its own, so that the source is never changed."""
    if isinstance(source, str | PathLike):
        formula = _core.Formula.read(source, search)
    elif hasattr(source, "soft"):
        raise TypeError("weighted formulas are not supported; pass the `hard` clauses if only they matter")
    else:
        clauses = source.clauses if hasattr(source, "clauses") else source
        formula = _core.Formula(clauses, getattr(source, "nv", 0))
    formula.widen(variables)
    for literals, bound, *weights in getattr(source, "atmosts", []):
        formula.add_sum_at_most(list(zip(weights[0] if weights else [1] * len(literals), literals, strict=True)), bound)
    if project is None and isinstance(source, Encoded):
        project = source.projection
    if project is not None:
        project = list(project)
        if min(project, default=1) < 1:
            raise ValueError("a projection names variables, which count from 1")
        formula.project(project)
    return formula


def count(
    source: Source,
    *,
    project: Iterable[int] | None = None,
    assume: Iterable[int] = (),
    variables: int = 0,
    timeout: float | None = None,
    threads: int | None = None,
    engine: str = "auto",
    seed: int = 0,
) -> int:
    """The exact number of solutions.

    `source` is clauses of DIMACS literals, the path of a DIMACS file (plain, gzip, xz or bzip2), or a PySAT `CNF`.
    `project` names the variables that tell solutions apart, in place of a file's projection. `assume` keeps only the
    solutions that have these literals. The formula has at least `variables` variables, whether clauses use them or not.
    After `timeout` seconds, `TimeoutError` is raised. `threads` defaults to all cores.

    >>> count([[1, 2], [2, 3]]), count([[1, 2], [2, 3]], project=[1, 2]), count([[1, 2]], variables=100).bit_length()
    (5, 3, 100)
    """
    search = _core.Search(timeout=timeout, threads=threads, engine=engine, seed=seed, assume=list(assume))
    return load(source, project, variables, search).count(search)


def solve(
    source: Source,
    *,
    project: Iterable[int] | None = None,
    assume: Iterable[int] = (),
    variables: int = 0,
    timeout: float | None = None,
    threads: int | None = None,
    engine: str = "auto",
    seed: int = 0,
) -> list[int] | None:
    """One solution, as a literal for each (projected) variable; `None` if there is none. The arguments are `count`'s.

    >>> solve([[1, 2], [-1]]), solve([[1, 2], [-1]], assume=[-2])
    ([-1, 2], None)
    """
    search = _core.Search(timeout=timeout, threads=threads, engine=engine, seed=seed, assume=list(assume))
    return load(source, project, variables, search).solve(search)


def cubes(
    source: Source,
    *,
    project: Iterable[int] | None = None,
    assume: Iterable[int] = (),
    variables: int = 0,
    timeout: float | None = None,
    threads: int | None = None,
    engine: str = "auto",
    seed: int = 0,
) -> Iterator[list[int]]:
    """Disjoint cubes that hold each solution once, as they are found. The arguments are `count`'s.

    A cube is a list of literals, and a (projected) variable that it leaves out may have either value.

    >>> list(cubes([[2]], variables=3))
    [[2]]
    """
    search = _core.Search(timeout=timeout, threads=threads, engine=engine, seed=seed, assume=list(assume))
    return load(source, project, variables, search).stream(search, False)


def solutions(
    source: Source,
    *,
    project: Iterable[int] | None = None,
    assume: Iterable[int] = (),
    variables: int = 0,
    timeout: float | None = None,
    threads: int | None = None,
    engine: str = "auto",
    seed: int = 0,
) -> Iterator[list[int]]:
    """Each solution once, as it is found: a literal for each (projected) variable. The arguments are `count`'s.

    >>> sorted(solutions([[1, 2], [-1, -2]]))
    [[-1, 2], [1, -2]]
    """
    search = _core.Search(timeout=timeout, threads=threads, engine=engine, seed=seed, assume=list(assume))
    return load(source, project, variables, search).stream(search, True)
