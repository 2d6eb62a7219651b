"""The verbs on a formula."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ._explanation import Explanation
from ._loaded import Loaded
from ._settings import Seeded, Settings, sample_size, seed_or_new, started
from ._sources import Names, Source, Weights, load, load_formula

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Where a result has `Any` among its types, it has another one if there are weights, or if the source is a problem.


def count(
    source: Source,
    *,
    weights: Weights | None = None,
    exact: bool = True,
    project: Names | None = None,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Seeded],
) -> int | Any:
    """The exact number of solutions. With weights it is their weighted sum, as a `Fraction`.

    `source` is clauses of DIMACS literals, a PySAT `CNF`, a `BooleanExpression`, or a path or `File` in any format that
    the command reads. A doubt about a file is a warning, and the variables of files and expressions also go by name.
    It may also be a PySAT `Formula`, whose variables are its atoms; results then have a `Literal` for each.
    A FlatZinc or WCNF file is a `Problem`, and the arguments and results are then those of its methods.

    `project` names the variables that tell solutions apart, in place of a file's projection. `assume` keeps only the
    solutions that have these literals. The formula has at least `variables` variables, whether clauses use them or not.

    `weights` maps literals to numbers, in place of a file's weights. A literal without one weighs 1, and a solution
    weighs the product of its literals. With `exact=False` the sum is rounded to 20 digits, which can be much faster.

    After `timeout` seconds, `TimeoutError` is raised, and `MemoryError` if the process would pass `max_memory` bytes.
    `threads` defaults to all cores. `engine` names the solving method, and `seed` seeds its random choices.

    >>> count([[1, 2], [2, 3]]), count([[1, 2], [2, 3]], project=[1, 2]), count([[1, 2]], variables=100).bit_length()
    (5, 3, 100)
    >>> count([[1, 2]], weights={1: 0.3, -1: 0.7, 2: "1/3", -2: "2/3"})
    Fraction(8, 15)
    """
    loaded = load(source, project, assume, variables, weights, started(settings))
    return loaded.count(exact) if isinstance(loaded, Loaded) else loaded.count()


def solve(
    source: Source,
    *,
    project: Names | None = None,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Seeded],
) -> list[int] | Any | None:
    """One solution, as a literal for each (projected) variable; `None` if there is none. The arguments are `count`'s.

    >>> solve([[1, 2], [-1]]), solve([[1, 2], [-1]], assume=[-2])
    ([-1, 2], None)
    """
    return load(source, project, assume, variables, None, started(settings)).solve()


def cubes(
    source: Source,
    *,
    project: Names | None = None,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Seeded],
) -> Iterator[list[int]]:
    """Disjoint cubes that hold each solution once, as they are found. The arguments are `count`'s.

    A cube is a list of literals, and a (projected) variable that it leaves out may have either value.

    >>> list(cubes([[2]], variables=3))
    [[2]]
    """
    return load_formula(source, project, assume, variables, started(settings), "cubes").cubes()


def solutions(
    source: Source,
    *,
    project: Names | None = None,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Seeded],
) -> Iterator[list[int] | Any]:
    """Each solution once, as it is found: a literal for each (projected) variable. The arguments are `count`'s.

    >>> sorted(solutions([[1, 2], [-1, -2]]))
    [[-1, 2], [1, -2]]
    """
    return load(source, project, assume, variables, None, started(settings)).solutions()


def sample(
    source: Source,
    n: int = 1,
    *,
    seed: int | None = None,
    weights: Weights | None = None,
    project: Names | None = None,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Settings],
) -> list[list[int]] | Any:
    """`n` independent solutions, or none if there is none. The other arguments are `count`'s.

    Each solution is exactly as likely, or with weights as likely as its weight says. A `seed` repeats them.

    >>> sample([[1, 2], [-1]], 2)
    [[-1, 2], [-1, 2]]
    """
    search = started(settings, seed=seed_or_new(seed))
    return load(source, project, assume, variables, weights, search).sample(sample_size(n))


def count_each(
    source: Source,
    *,
    weights: Weights | None = None,
    exact: bool = True,
    project: Names | None = None,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Seeded],
) -> dict[Any, Any]:
    """For each (projected) variable, the `count` of the solutions in which it is true. Names are keys too.

    >>> count_each([[1, 2], [-1, 2], [2, 3]])
    {1: 2, 2: 4, 3: 2}
    >>> count_each("examples/bike.cnf")["motor"]
    14
    """
    loaded = load(source, project, assume, variables, weights, started(settings))
    return loaded.count_each(exact) if isinstance(loaded, Loaded) else loaded.count_each()


def backbone(
    source: Source,
    *,
    project: Names | None = None,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Seeded],
) -> list[int] | Any | None:
    """The literals that hold in every solution; `None` if there is none. It needs no count.

    Of a feature model, the positive ones are the core features and the negative ones are the dead.

    >>> backbone([[1, 2], [-1, 2], [-2, -3]])
    [2, -3]
    """
    return load(source, project, assume, variables, None, started(settings)).backbone()


def explain(
    source: Source,
    *,
    assume: Names = (),
    variables: int = 0,
    **settings: Unpack[Seeded],
) -> Explanation | None:
    """A minimal set of assumptions and constraints that cannot hold together; `None` if there is a solution.

    >>> why = explain([[-1, 2], [3, 4], [-2, 5]], assume=[1, 3, -5])
    >>> why.assumptions, [clause.number for clause in why.constraints]
    ([1, -5], [1, 3])
    """
    return load(source, None, assume, variables, None, started(settings)).explain()
