"""The problems that ternsat models itself."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _core
from ._arguments import items, ordered
from ._explanation import Explanation
from ._files import PATHS, Path, reader, restored, warned
from ._graphs import Graph, numbered
from ._posed import Assumptions, Posed, ProblemSolution, Value
from ._results import best_so_far
from ._settings import Seeded, Settings, sample_size, seed_or_new, started

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A Sudoku has at most so many rows.
MAX_SUDOKU = 25


class Problem:
    """A named puzzle, a problem on a graph, a cover, a FlatZinc program or a MaxSAT problem. It never changes.

    The static methods make one. A graph is a path, pairs of vertices, a mapping from each vertex to its neighbours, or
    a NetworkX graph, and its vertices go by their `str`.

    The variables have the names that the command uses, which `count_each` lists. `assume` is a mapping from names to
    values, or texts such as `"x=3"`, `"x!=3"`, `"flag"` and `"!flag"`. `project` names the variables that tell
    solutions apart. With an objective, `solve` and `best` find the best solution that meets the assumptions; the other
    methods are about the best solutions of the problem itself. The settings are those of `Model.solve`.

    >>> Problem.queens(8).count()
    92
    >>> print(Problem.queens(4).solve(assume={"row 1": 2}))
    . Q . .
    . . . Q
    Q . . .
    . . Q .
    """

    def __init__(self, core: _core.Problem) -> None:
        if not isinstance(core, _core.Problem):
            raise TypeError("make a problem with a static method, such as Problem.queens(8) or Problem.read(path)")
        self._core = core

    @staticmethod
    def read(path: Path) -> Problem:
        """The problem in a FlatZinc or WCNF file, or in a file that `save` or `ternsat compile` has made of one."""
        found = warned(reader(path).input(_core.Search()))
        if not isinstance(found, _core.Problem):
            raise ValueError("the file holds a formula; give its path to a function such as `ternsat.count`")
        return Problem(found)

    @staticmethod
    def queens(size: int, *, pawns: int = 0) -> Problem:
        """On a square board, `size + pawns` queens of which no two attack each other, and so many pawns."""
        return Problem(_core.Problem.of_size("queens", size, pawns))

    @staticmethod
    def bishops(rows: int, columns: int | None = None, *, most: bool) -> Problem:
        """The most bishops that do not attack each other, or else the fewest that cover every square."""
        return Problem(_core.Problem.of_size("bishops", rows, rows if columns is None else columns, most))

    @staticmethod
    def knight(rows: int, columns: int | None = None, *, closed: bool = False) -> Problem:
        """A knight's tour of every square. A closed one returns to its start."""
        return Problem(_core.Problem.of_size("knight", rows, rows if columns is None else columns, closed))

    @staticmethod
    def pigeons(holes: int) -> Problem:
        """One pigeon more than there are holes, each in a hole of its own. It has no solution."""
        return Problem(_core.Problem.of_size("pigeons", holes))

    @staticmethod
    def all_interval(size: int) -> Problem:
        """An order of so many numbers in which all distances between neighbours differ."""
        return Problem(_core.Problem.of_size("all-interval", size))

    @staticmethod
    def latin(size: int, *, pandiagonal: bool = False) -> Problem:
        """A Latin square. In a pandiagonal one, every broken diagonal has each number too."""
        return Problem(_core.Problem.of_size("latin", size, flag=pandiagonal))

    @staticmethod
    def round_robin(teams: int) -> Problem:
        """A schedule in which each team plays each other once, once a week, and at most twice in one period."""
        return Problem(_core.Problem.of_size("round-robin", teams))

    @staticmethod
    def sudoku(rows: Iterable[Iterable[int]] | str | int) -> Problem:
        """The Sudoku with these rows of clues, where 0 is a blank, or as text such as `"53..7...."`.

        A number is the size of an empty grid, and `sudokus` reads a file.
        """
        if isinstance(rows, str):
            puzzles = warned(_core.Reader.of_bytes(rows.encode(), "the text").sudokus())
            if len(puzzles) != 1:
                raise ValueError(f"the text has {len(puzzles)} puzzles, not one")
            return Problem(puzzles[0])
        if isinstance(rows, int):
            rows = [[0] * rows] * rows if 0 < rows <= MAX_SUDOKU else []
        listed = items(ordered(rows, "rows"), "rows of numbers (`Problem.sudokus` reads a file)")
        grid = [list(map(operator.index, items(ordered(row, "a row"), "a row of numbers"))) for row in listed]
        if any(len(row) != len(grid) or not all(0 <= clue <= MAX_SUDOKU for clue in row) for row in grid):
            raise ValueError("the clues do not make a Sudoku")
        return Problem(_core.Problem.sudoku([clue for row in grid for clue in row]))

    @staticmethod
    def sudokus(path: Path) -> list[Problem]:
        """The puzzles in a file."""
        return list(map(Problem, warned(reader(path).sudokus())))

    @staticmethod
    def color(graph: Graph | Path, colors: int | None = None) -> Problem:
        """A colour for each vertex, so that neighbours differ: with this many colours, or else with the fewest."""
        return _on_graph("color", graph, colors=colors)

    @staticmethod
    def hamilton(graph: Graph | Path, *, cycle: bool = False, directed: bool = False) -> Problem:
        """A path or a cycle that visits each vertex once. A file says itself whether it is directed."""
        return _on_graph("cycle" if cycle else "path", graph, directed)

    @staticmethod
    def euler(graph: Graph | Path, *, directed: bool = False) -> Problem:
        """A walk that takes each edge once. An edge that is given twice counts once."""
        return _on_graph("euler", graph, directed)

    @staticmethod
    def dominating_set(graph: Graph | Path) -> Problem:
        """The fewest vertices such that every other one is a neighbour of one of them."""
        return _on_graph("dominating-set", graph)

    @staticmethod
    def independent_set(graph: Graph | Path) -> Problem:
        """The most vertices of which no two are neighbours."""
        return _on_graph("independent-set", graph)

    @staticmethod
    def node_basis(graph: Graph | Path) -> Problem:
        """The fewest vertices from which every other one can be reached along the arcs."""
        return _on_graph("node-basis", graph, directed=not isinstance(graph, PATHS))

    @staticmethod
    def cover(sets: Mapping[Any, Iterable[Hashable]] | Path, costs: Mapping[Any, int] | None = None) -> Problem:
        """A cheapest choice of the named sets that has every element of any, or the cover of a table in a file.

        `costs` has a whole number for each set. Without it, each costs 1.

        >>> shifts = {"early": {8, 12}, "late": {12, 16}, "noon": {12}, "day": {8, 12, 16}}
        >>> print(Problem.cover(shifts, {"early": 3, "late": 3, "noon": 1, "day": 7}).solve())
        early late
        """
        if isinstance(sets, PATHS):
            if costs is not None:
                raise TypeError("a file has its own costs")
            return Problem(warned(reader(sets).cover()))
        if not isinstance(sets, Mapping):
            raise TypeError("expected a path, or a mapping from the name of each set to its elements")
        if costs is not None and (costs.keys() != sets.keys() or min(costs.values(), default=0) < 0):
            raise ValueError("`costs` must have a cost for each set and for nothing else, and none can be negative")
        if costs is not None and not all(hasattr(cost, "__index__") for cost in costs.values()):
            raise TypeError("costs must be whole numbers; count them in a smaller unit, such as cents")
        rows: dict[Hashable, list[int]] = {}
        for column, elements in enumerate(sets.values()):
            for element in items(elements, "a set of elements"):
                rows.setdefault(element, []).append(column)
        columns = [(str(name), 1 if costs is None else costs[name]) for name in sets]
        return Problem(_core.Problem.cover(columns, sorted(rows.values())))

    def solve(
        self,
        *,
        assume: Assumptions = (),
        project: Iterable[str] | None = None,
        **settings: Unpack[Seeded],
    ) -> ProblemSolution | None:
        """One solution, which with an objective is proved best; `None` if there is none.

        A `TimeoutError` or `KeyboardInterrupt` has the best solution so far, or `None`, as its attribute `solution`.
        """
        return Posed(self._core, assume, project, started(settings)).solve()

    def best(
        self,
        *,
        assume: Assumptions = (),
        project: Iterable[str] | None = None,
        **settings: Unpack[Seeded],
    ) -> ProblemSolution | None:
        """Like `solve`, but at the `timeout` it gives the best solution so far, if there is one."""
        return best_so_far(Posed(self._core, assume, project, started(settings)).solve)

    def count(
        self,
        *,
        assume: Assumptions = (),
        project: Iterable[str] | None = None,
        **settings: Unpack[Settings],
    ) -> int:
        """The exact number of solutions."""
        return Posed(self._core, assume, project, started(settings)).count()

    def solutions(
        self,
        *,
        assume: Assumptions = (),
        project: Iterable[str] | None = None,
        **settings: Unpack[Settings],
    ) -> Iterator[ProblemSolution]:
        """Each solution once, as it is found."""
        return Posed(self._core, assume, project, started(settings)).solutions()

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        assume: Assumptions = (),
        project: Iterable[str] | None = None,
        **settings: Unpack[Settings],
    ) -> list[ProblemSolution]:
        """`n` independent solutions, each exactly as likely; none if there is none. A `seed` repeats them."""
        return Posed(self._core, assume, project, started(settings, seed=seed_or_new(seed))).sample(sample_size(n))

    def count_each(
        self,
        *,
        assume: Assumptions = (),
        project: Iterable[str] | None = None,
        **settings: Unpack[Settings],
    ) -> dict[str, dict[Value, int]]:
        """For each variable, the number of solutions with each of its values."""
        return Posed(self._core, assume, project, started(settings)).count_each()

    def backbone(
        self,
        *,
        assume: Assumptions = (),
        project: Iterable[str] | None = None,
        **settings: Unpack[Settings],
    ) -> dict[str, list[Value]] | None:
        """For each variable, the values that it has in some solution; `None` if there is none. It needs no count."""
        return Posed(self._core, assume, project, started(settings)).backbone()

    def explain(
        self,
        *,
        assume: Assumptions = (),
        **settings: Unpack[Settings],
    ) -> Explanation | None:
        """Why there is no solution; `None` if there is one."""
        return Posed(self._core, assume, None, started(settings)).explain()

    def compile(
        self,
        *,
        assume: Assumptions = (),
        project: Iterable[str] | None = None,
        **settings: Unpack[Settings],
    ) -> Problem:
        """The same problem with its solutions stored, so that later questions need no search."""
        return Problem(Posed(self._core, assume, project, started(settings)).compile())

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a compiled problem to a file, which `Problem.read` and the command read."""
        self._core.save(path)

    def __reduce__(self) -> tuple[Any, tuple[str | bytes]]:
        return _unpickled, (self._core.to_json() or self._core.to_bytes(),)


def _unpickled(stored: str | bytes) -> Problem:
    found = _core.Problem.from_json(stored) if isinstance(stored, str) else restored(stored)
    assert isinstance(found, _core.Problem)
    return Problem(found)


def _on_graph(name: str, graph: Graph | Path, directed: bool = False, colors: int | None = None) -> Problem:
    if not isinstance(graph, PATHS):
        return Problem(_core.Problem.on_graph(name, colors, *numbered(graph, directed, repeats_matter=name == "euler")))
    if directed:
        raise TypeError("`directed` does not apply to a file, which says itself whether it is")
    return Problem(warned(reader(graph).graph(name, colors)))
