"""The verbs on a formula."""

from collections.abc import Iterable, Iterator

from ._sources import Source, load


def count(
    source: Source,
    *,
    project: Iterable[int | str] | None = None,
    assume: Iterable[int | str] = (),
    variables: int = 0,
    timeout: float | None = None,
    threads: int | None = None,
    engine: str = "auto",
    seed: int = 0,
) -> int:
    """The exact number of solutions.

    `source` is clauses of DIMACS literals, a PySAT `CNF`, a `BooleanExpression`, or the path of a DIMACS file, an
    expression, an AIGER circuit, a PLA, a truth table or a list of cubes (plain, gzip, xz or bzip2). A doubt about a
    file is a warning, and the variables of files and expressions also go by name.
    It may also be a PySAT `Formula`, whose variables are its atoms; results then have a `Literal` for each.
    `project` names the variables that tell solutions apart, in place of a file's projection. `assume` keeps only the
    solutions that have these literals. The formula has at least `variables` variables, whether clauses use them or not.
    After `timeout` seconds, `TimeoutError` is raised. `threads` defaults to all cores.

    >>> count([[1, 2], [2, 3]]), count([[1, 2], [2, 3]], project=[1, 2]), count([[1, 2]], variables=100).bit_length()
    (5, 3, 100)
    """
    loaded = load(source, project, assume, variables, timeout=timeout, threads=threads, engine=engine, seed=seed)
    return loaded.formula.count(loaded.search)


def solve(
    source: Source,
    *,
    project: Iterable[int | str] | None = None,
    assume: Iterable[int | str] = (),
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
    loaded = load(source, project, assume, variables, timeout=timeout, threads=threads, engine=engine, seed=seed)
    return loaded.solve()


def cubes(
    source: Source,
    *,
    project: Iterable[int | str] | None = None,
    assume: Iterable[int | str] = (),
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
    loaded = load(source, project, assume, variables, timeout=timeout, threads=threads, engine=engine, seed=seed)
    return loaded.stream(expand=False)


def solutions(
    source: Source,
    *,
    project: Iterable[int | str] | None = None,
    assume: Iterable[int | str] = (),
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
    loaded = load(source, project, assume, variables, timeout=timeout, threads=threads, engine=engine, seed=seed)
    return loaded.stream(expand=True)
